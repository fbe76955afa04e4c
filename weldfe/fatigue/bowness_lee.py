"""M_k of a semi-elliptical crack at the sharp toe of a 45° T-butt weld.

Bowness and Lee (2000), as simplified in BS 7910 Annex M. With depth a, surface length 2c, thickness B and
toe-to-toe footprint L, the fits take x = a/B, r = a/c and l = L/B. They multiply Newman and Raju's Y.
"""

import numpy as np

from weldfe.arrays import Floats
from weldfe.fatigue.crack_inputs import Numbers, UnitLoad, outside

DEPTHS = (0.005, 0.9)
ASPECTS = (0.1, 1.0)
FOOTPRINTS = (0.5, 2.75)


def bowness_lee(
    load: UnitLoad, relative_depth: Numbers, aspect: Numbers, relative_footprint: Numbers
) -> Floats:
    """M_k [deepest point or surface point, ...], at least 1, and held at the ends of each range."""
    held = (
        np.clip(relative_depth, *DEPTHS),
        np.clip(aspect, *ASPECTS),
        np.clip(relative_footprint, *FOOTPRINTS),
    )
    return np.maximum(fitted(load, *held), 1.0)


def outside_bowness_lee(relative_depth: Numbers, aspect: Numbers, relative_footprint: Numbers) -> list[str]:
    """A warning for each value that is out of range."""
    ranges = (
        ("a/t", relative_depth, DEPTHS),
        ("a/c", aspect, ASPECTS),
        ("footprint/t", relative_footprint, FOOTPRINTS),
    )
    effect = "M_k is held at the nearer limit"
    return [
        note for name, value, ends in ranges if (note := outside("bowness-lee", name, value, *ends, effect))
    ]


def fitted(load: UnitLoad, x: Numbers, r: Numbers, footprint: Numbers) -> Floats:
    """The bare fits [deepest point or surface point, ...], with no floor and no limits."""
    fits = (
        (_deepest_membrane, _surface_membrane) if load == "membrane" else (_deepest_bending, _surface_bending)
    )
    return np.stack([fit(np.asarray(x), np.asarray(r), np.asarray(footprint)) for fit in fits])


def _poly(variable: Floats, *coefficients: Numbers) -> Floats:
    """Highest power first. Unlike NumPy's, the coefficients may be arrays."""
    total = np.asarray(coefficients[0])
    for coefficient in coefficients[1:]:
        total = total * variable + coefficient
    return total


def _deepest_membrane(x: Floats, r: Floats, length: Floats) -> Floats:
    g1 = _poly(r, -1.0343, -0.15657, 1.3409)
    g2 = 1.3218 * r**-0.61153
    g3 = _poly(r, -0.87238, 1.2788)
    g4 = _poly(r, -0.46190, 0.67090, -0.37571, 4.6511)
    g5 = _poly(length, -0.015647, 0.090889, -0.17180, -0.24587)
    g6 = _poly(length, -0.20136, 0.93311, -0.41496)
    g7 = _poly(length, 0.20188, -0.97857, 0.068225)
    g8 = _poly(length, -0.027338, 0.12551, -11.218)
    f1 = 0.43358 * x ** (g1 + (g2 * x) ** g3) + 0.93163 * np.exp(x**-0.050966) + g4
    f2 = -0.21521 * (1 - x) ** 176.4199 + 2.8141 * x ** (-0.10740 * x)
    f3 = 0.33994 * x**g5 + 1.9493 * x**0.23003 + _poly(x, g6, g7, g8)
    return np.asarray(f1 + f2 + f3)


def _deepest_bending(x: Floats, r: Floats, length: Floats) -> Floats:
    g1 = _poly(r, -0.014992, -0.021401, -0.23851)
    g2 = 0.61775 * r**-1.0278
    g3 = _poly(r, 0.00013242, -1.4744)
    g4 = _poly(r, -0.28783, 0.58706, -0.37198, -0.89887)
    g5 = _poly(x, -17.195, 12.468, -0.51662)
    g6 = _poly(length, -0.059798, 0.38091, -0.8022020, 0.31906)
    g7 = _poly(length, -0.35848, 1.3975, -1.7535)
    g8 = _poly(length, 0.31288, -1.3599, 1.6611)
    g9 = _poly(length, -0.001470, -0.0025074, -0.0089846)
    f1 = 0.065916 * x ** (g1 + (g2 * x) ** g3) + 0.52086 * np.exp(x**-0.10364) + g4
    f2 = -0.021950 * (1 - x) ** 2.8086 + 0.021403 * x**g5
    f3 = 0.23344 * x**g6 - 0.14827 * x**-0.20077 + _poly(x, g7, g8, g9)
    return np.asarray(f1 + f2 + f3)


def _surface_membrane(x: Floats, r: Floats, length: Floats) -> Floats:
    q = 1 / r
    g1 = _poly(q, 0.0078157, -0.070664, 1.8508)
    g2 = _poly(length, -0.000054546, 0.00013651, -0.00047844)
    g3 = _poly(length, 0.00049192, -0.0013595, 0.011400)
    g4 = _poly(length, 0.0071654, -0.033399, -0.25064)
    g5 = _poly(q, -0.018640, 0.24311, -1.7644)
    g6 = _poly(length, -0.0016713, 0.0090620, -0.016479)
    g7 = _poly(length, -0.0031615, -0.010944, 0.13967)
    g8 = _poly(length, -0.045206, 0.32380, -0.68935, 1.4954)
    g9 = _poly(r, -0.25473, 0.40928, 0.0021892)
    g10 = _poly(r, 37.423, -15.741, 64.903)
    g11 = _poly(length, -0.10553, 0.59894, -1.0942, -1.2650)
    g12 = _poly(length, 0.043891, -0.24898, 0.44732, 0.60136)
    g13 = _poly(r, -0.011411, 0.004369, 0.51732)
    f1 = g1 * x ** _poly(q, g2, g3, g4) + g5 * (1 - x) ** _poly(q, g6, g7, g8)
    f2 = _poly(r, -0.28639, 0.35411, 1.6430) * x**g9 + 0.27449 * (1 - x) ** g10
    f3 = g11 * x**0.75429 + g12 * np.exp(x**g13)
    return np.asarray(f1 * f2 * f3)


def _surface_bending(x: Floats, r: Floats, length: Floats) -> Floats:
    q = 1 / r
    g1 = _poly(q, 0.0023232, -0.00037156, 4.5985)
    g2 = _poly(length, -0.000044010, 0.00014425, -0.00086706)
    g3 = _poly(length, 0.00039951, -0.0013715, 0.014251)
    g4 = _poly(length, 0.0046169, -0.017917, -0.16335)
    g5 = _poly(q, -0.018524, 0.27810, -5.4253)
    g6 = _poly(length, -0.00037981, 0.0025078, 0.00014693)
    g7 = _poly(length, -0.0038508, 0.0023212, -0.026862)
    g8 = _poly(length, -0.011911, 0.082625, -0.16086, 1.2302)
    g9 = _poly(x, 0.27798, -1.2144, -2.4680, 0.099981)
    g10 = _poly(r, -0.25922, 0.39566, 0.011759)
    g11 = _poly(r, 6.5964, 55.787, 37.053)
    g12 = _poly(length, -0.14895, 0.815, -1.4795, -0.89808)
    g13 = _poly(length, 0.055459, -0.30180, 0.54154, 0.53433)
    g14 = _poly(r, -0.01343, 0.0066702, 0.75939)
    f1 = g1 * x ** _poly(q, g2, g3, g4) + g5 * (1 - x) ** _poly(q, g6, g7, g8) + g9
    f2 = _poly(r, -0.35006, 0.40768, 1.7053) * x**g10 + 0.24988 * (1 - x) ** g11
    f3 = g12 * x**0.94761 + g13 * np.exp(x**g14)
    return np.asarray(f1 * f2 * f3)
