"""Gurney's method (Li and Wu 2010, section 5.1): an S-N line for each thickness, the strengths at one life,
and a power law through them, strength ∝ t⁻ⁿ."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import stdtrit

from weldfe.arrays import Floats
from weldfe.errors import InputError
from weldfe.fatigue.series import Series

CONFIDENCE = 0.95


@dataclass(frozen=True)
class Strength:
    """What the tests of one thickness give at the chosen life."""

    thickness: float
    tests: int
    slope: float
    stress_range: float  # MPa
    extrapolated: bool  # the life lies outside those of the tests
    squares: float  # of the residuals of ln N
    freedom: int
    leverage: float  # the variance of ln(stress_range) over that of one test's ln N


@dataclass(frozen=True)
class Exponent:
    """n, with its 95 % confidence interval where the tests can give one."""

    value: float
    interval: tuple[float, float] | None


def strength_at(life: float, thickness: float, tests: Series, slope: float | None = None) -> Strength:
    """From least squares of log N on log Δσ over the failures, with a free or a given slope.

    Unlike `basquin.least_squares` it needs no scatter, so two points of a published mean line will do.
    """
    failures = tests.failures
    cycles = failures.cycles
    if not len(cycles):
        raise InputError(f"Every test of thickness {thickness:g} is a run-out. Add failures, or remove them.")
    x, y = np.log(failures.stress_ranges), np.log(cycles)
    spread, free = float(((x - x.mean()) ** 2).sum()), slope is None
    if slope is None:
        if len(failures.levels) < 2:
            raise InputError(
                f"The failures of thickness {thickness:g} all have one stress range, which gives no slope. "
                "Give --slope 3, or add tests at another range."
            )
        slope = -float((x - x.mean()) @ y) / spread
        if slope < 0.5:
            raise InputError(
                f"The tests of thickness {thickness:g} give the slope {slope:.2g}: life hardly falls, or "
                "rises, with stress. Check them, or give --slope 3."
            )
    offset = float(y.mean() - math.log(life)) / slope
    return Strength(
        thickness,
        len(x),
        slope,
        math.exp(x.mean() + offset),
        not cycles.min() <= life <= cycles.max(),
        float(((y - y.mean() + slope * (x - x.mean())) ** 2).sum()),
        len(x) - 1 - free,
        (1 / len(x) + (offset**2 / spread if free else 0)) / slope**2,
    )


def slope_weights(thicknesses: Sequence[float]) -> Floats:
    """The slope of a least-squares line over ln t is these weights times the ordinates."""
    centred = np.log(thicknesses) - np.log(thicknesses).mean()
    return np.asarray(centred / (centred @ centred))


def thickness_exponent(strengths: Sequence[Strength], factors: Sequence[float] | None = None) -> Exponent:
    """Of the nominal strengths, or of the strengths times a stress factor for each thickness.

    There are two estimates of its uncertainty: from how far the strengths lie off the power law, and from
    the scatter of the tests about their S-N lines. Either can be small by chance or be missing, so the
    interval is the wider one.
    """
    thicknesses = [strength.thickness for strength in strengths]
    weights = slope_weights(thicknesses)
    y = np.log([strength.stress_range for strength in strengths]) + np.log(factors or 1.0)
    exponent = -float(weights @ y)
    residuals = y + exponent * np.log(thicknesses)
    estimates = (
        (len(y) - 2, ((residuals - residuals.mean()) ** 2).sum() * (weights @ weights)),
        (
            sum(strength.freedom for strength in strengths),
            sum(s.squares for s in strengths) * (weights**2 @ [s.leverage for s in strengths]),
        ),
    )
    halves = [
        float(stdtrit(freedom, (1 + CONFIDENCE) / 2)) * math.sqrt(squares / freedom)
        for freedom, squares in estimates
        if freedom > 0
    ]
    return Exponent(exponent, (exponent - max(halves), exponent + max(halves)) if halves else None)
