"""An edge crack in a plain strip whose ends are free to rotate: K = Y·σ·√(πa)."""

import numpy as np

from weldfe.arrays import Floats
from weldfe.fatigue.crack_inputs import Numbers, UnitLoad


def tada(load: UnitLoad, relative_depth: Numbers) -> Floats:
    """Y at 0 < a/t < 1 (Tada, Paris and Irwin). Up to 0.7 % high in tension and 2.3 % low in bending."""
    beta = np.pi / 2 * np.asarray(relative_depth)
    if load == "membrane":
        fit = 0.752 + 2.02 * relative_depth + 0.37 * (1 - np.sin(beta)) ** 3
    else:
        fit = 0.923 + 0.199 * (1 - np.sin(beta)) ** 4
    return np.asarray(np.sqrt(np.tan(beta) / beta) * fit / np.cos(beta))


plain_strip = tada
