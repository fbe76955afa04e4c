from dataclasses import astuple

import numpy as np
import pytest
from scipy.optimize import brentq

from weldfe.errors import InputError
from weldfe.fatigue import initiation

STEEL = initiation.uniform_material_law("steel", 500, 210_000)


def test_uniform_material_law_of_baumel_and_seeger():
    steel = initiation.uniform_material_law("steel", 1000, 200_000)
    assert astuple(steel)[1:] == pytest.approx((1500, -0.087, 0.4425, -0.58, 1650, 0.15))
    assert STEEL.ductility_coefficient == 0.59
    aluminium = initiation.uniform_material_law("aluminium", 300, 70_000)
    assert astuple(aluminium)[1:] == pytest.approx((501, -0.095, 0.35, -0.69, 483, 0.11))
    with pytest.raises(InputError, match="does not cover"):
        initiation.uniform_material_law("steel", 2300, 210_000)


def test_peterson():
    assert initiation.peterson_length(700) == pytest.approx(0.1788, abs=5e-5)
    assert initiation.fatigue_notch_factor(2.2, 1, 700) == pytest.approx(2.018, abs=5e-4)


def strain(stress):
    return stress / 210_000 + (stress / 825) ** (1 / 0.15)


@pytest.mark.parametrize(
    ("size", "mean", "residual"), [(450, 467, 0), (300, 150, 355), (2000, 0, 0), (400, -500, 0)]
)
def test_strain_life_against_the_equations_solved_one_by_one(size, mean, residual):
    peak = brentq(lambda s: s * strain(s) - (abs(mean + residual) + size / 2) ** 2 / 210_000, 0, 1e4)
    local = brentq(lambda s: s * 2 * strain(s / 2) - size**2 / 210_000, 0, 1e4)
    middle = (peak - local / 2) * (-1 if mean < 0 else 1)
    n = 2 * initiation.strain_life(size, mean, STEEL, residual)
    assert (750 - middle) / 210_000 * n**-0.087 + 0.59 * n**-0.58 == pytest.approx(
        strain(local / 2), rel=1e-8
    )


def test_low_stress_gives_basquin_and_none_gives_no_crack():
    assert initiation.strain_life([20, 0], 0, STEEL) == pytest.approx(
        [(10 / 750) ** (-1 / 0.087) / 2, np.inf], rel=1e-5
    )


def test_dang_van_in_torsion_and_tension():
    shear, tension = np.array([[0, 100, 0], [100, 0, 0], [0, 0, 0]]), np.diag([300, 0, 0])
    assert initiation.dang_van(shear, -shear) == pytest.approx(100)
    assert initiation.dang_van(tension, tension / 3) == pytest.approx(50 + 0.33 * 100)
    uniaxial = initiation.dang_van_life(2 * 750 * 2e6**-0.087, 0, STEEL, poisson_ratio=0)
    assert uniaxial == pytest.approx(1e6)
    plane_strain = ((100 / 2 + 0.33 * 1.3 * 350 / 3) / 0.61 / 750) ** (-1 / 0.087) / 2
    assert initiation.dang_van_life(200, 200, STEEL, 50) == pytest.approx(plane_strain)
