"""Gurney's method on synthetic tests with a known exponent, and the codes' rules."""

import numpy as np
import pytest
from scipy import stats

from weldfe import InputError
from weldfe.fatigue.gurney import strength_at, thickness_exponent
from weldfe.fatigue.series import series
from weldfe.fatigue.thickness_rules import RULES

RANGES = np.array([100, 100, 150, 200, 200])


def synthetic(thickness, scatter=0.0, slope=None):
    """FAT 80 at 25 mm, slope 3, exponent 0.25."""
    cycles = 2e6 * (80 * (25 / thickness) ** 0.25 / RANGES) ** 3 * np.exp(scatter)
    return strength_at(2e6, thickness, series(RANGES, cycles), slope)


def test_exact_tests_give_their_exponent_and_a_factor_removes_its_own():
    strengths = [synthetic(t) for t in (25, 50, 100)]
    assert (strengths[0].stress_range, strengths[0].slope) == pytest.approx((80, 3))
    assert thickness_exponent(strengths).value == pytest.approx(0.25)
    assert thickness_exponent(strengths, [t**0.1 for t in (25, 50, 100)]).value == pytest.approx(0.15)


def test_the_interval_of_scattered_strengths_is_that_of_scipy_s_regression():
    strengths = [synthetic(t, shift) for t, shift in ((10, 0.2), (20, -0.3), (40, 0.1), (80, 0.25))]
    line = stats.linregress(np.log([10, 20, 40, 80]), np.log([row.stress_range for row in strengths]))
    expected = stats.t.interval(0.95, 2, -line.slope, line.stderr)
    assert thickness_exponent(strengths).interval == pytest.approx(expected)


@pytest.mark.parametrize(
    ("thicknesses", "slope"), [((16, 70), None), ((16, 70), 3), ((16, 25, 40, 70), None)]
)
def test_the_interval_holds_the_truth_about_as_often_as_it_says(thicknesses, slope):
    random, held = np.random.default_rng(0), 0
    for _ in range(500):
        strengths = [synthetic(t, random.normal(0, 0.2, 5), slope) for t in thicknesses]
        low, high = thickness_exponent(strengths).interval
        held += low < 0.25 < high
    assert 0.92 < held / 500 < (0.98 if len(thicknesses) == 2 else 1.001)  # three binomial deviations


def test_one_stress_level_needs_a_slope():
    tests = series([100, 101], [1e6, 1e6])
    with pytest.raises(InputError, match="--slope"):
        strength_at(2e6, 20, tests)
    assert strength_at(8e6, 20, tests, 3).stress_range == pytest.approx(np.sqrt(100 * 101) / 2)


def test_the_codes():
    by_code = {rule.code: rule for rule in reversed(RULES)}
    assert by_code["IIW 1996, 2008"].factor(50) == pytest.approx(0.8123, abs=5e-5)  # 0.5^0.3
    assert [by_code["BS 7608 1993"].factor(t) for t in (10, 256)] == [1, 0.5]
