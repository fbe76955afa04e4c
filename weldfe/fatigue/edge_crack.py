"""An edge crack in a plain strip whose ends are free to rotate: K = Y·σ·√(πa)."""

import numpy as np

from weldfe.arrays import Floats
from weldfe.fatigue.crack_inputs import Numbers, UnitLoad

# Y·(1 − a/t)^1.5 in rising powers of a/t: a least-squares fit to weldfe's own cracked strip at 24 depths.
_STRIP = {
    "membrane": (1.12142, -1.66309, 7.96498, -24.08378, 52.93835, -78.86515, 73.76211, -38.71167, 8.65955),
    "bending": (1.1214, -3.02447, 9.86733, -29.20455, 64.51522, -96.23193, 90.10419, -47.42163, 10.64974),
}


def tada(load: UnitLoad, relative_depth: Numbers) -> Floats:
    """Y at 0 < a/t < 1 (Tada, Paris and Irwin). Up to 0.7 % high in tension and 2.3 % low in bending."""
    beta = np.pi / 2 * np.asarray(relative_depth)
    if load == "membrane":
        fit = 0.752 + 2.02 * relative_depth + 0.37 * (1 - np.sin(beta)) ** 3
    else:
        fit = 0.923 + 0.199 * (1 - np.sin(beta)) ** 4
    return np.asarray(np.sqrt(np.tan(beta) / beta) * fit / np.cos(beta))


def plain_strip(load: UnitLoad, relative_depth: Numbers) -> Floats:
    """Y within 0.02 % up to a/t = 0.95. M_k is divided by this, for which the handbook's fit is too rough."""
    x = np.asarray(relative_depth)
    return np.asarray(np.polynomial.polynomial.polyval(x, _STRIP[load]) / (1 - x) ** 1.5)
