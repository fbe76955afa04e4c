"""The two-dimensional M_k of BS 7910 Annex M: a straight-fronted crack at the sharp toe of a 45° weld."""

import numpy as np

from weldfe.arrays import Floats
from weldfe.fatigue.crack_inputs import Numbers, UnitLoad

SURFACE_DEPTH = 0.15  # mm: the ends of a semi-elliptical crack take the M_k of this depth
FLANK_ANGLES = (25.0, 65.0)


def bs7910_mk(load: UnitLoad, relative_depth: Numbers, relative_footprint: Numbers) -> Floats:
    """M_k = max(1, v·(z/B)^w) at depth z, in a plate of thickness B with a toe-to-toe footprint L."""
    x, length = np.asarray(relative_depth), np.asarray(relative_footprint)
    if load == "membrane":
        is_short = length <= 2
        knee = np.where(is_short, 0.05 * length**0.55, 0.073)
        shallow = np.where(is_short, 0.51 * length**0.27, 0.615)
        deep = 0.83 * x ** np.where(is_short, -0.15 * length**0.46, -0.20)
    else:
        length = np.minimum(length, 1.0)
        knee, shallow, deep = 0.03 * length**0.55, 0.45 * length**0.21, 0.68 * x ** (-0.19 * length**0.21)
    return np.asarray(np.maximum(np.where(x <= knee, shallow * x**-0.31, deep), 1.0))


def flank_angle_factor(relative_depth: Numbers, flank_angle: Numbers) -> Floats:
    """A factor on that M_k for flanks of 25° to 65°, at 0.001 ≤ z/B ≤ 0.1, and held beyond those ranges.

    f = (10·z/B)^(−0.5·log₁₀A). It is in common use with the table, but is no part of the standard.
    """
    angle = np.clip(flank_angle, *FLANK_ANGLES)
    base = 0.013096 + 0.028199 * angle - 0.00013945 * angle**2
    return np.asarray((10 * np.clip(relative_depth, 0.001, 0.1)) ** (-0.5 * np.log10(base)))
