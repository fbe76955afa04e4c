"""Exact solutions and Peterson's factors (Pilkey). `fe` is an independent solver's value, good to 0.1 %."""

import numpy as np
import pytest
from scipy.optimize import brentq

import weldfe as wf
from tests.shapes import peak_stress, stepped_bar, strip_with_hole, strip_with_notches
from weldfe.meshing.plane import mesh_section
from weldfe.meshing.sizes import Grading
from weldfe.solver.elasticity import solve


def test_kirsch_hole():
    # A width of 200 diameters adds 0.01 % to the infinite plate's 3 (Howland).
    assert peak_stress(strip_with_hole(1, 200)) == pytest.approx(3, rel=1e-3)


def test_semicircular_notch_in_a_half_plane():
    assert peak_stress(strip_with_notches(1, 2000)) == pytest.approx(3.065, rel=2e-3)


@pytest.mark.parametrize(
    ("share", "fe"), [(0.1, 2.733), (0.2, 2.522), (0.3, 2.362), (0.5, 2.174), (0.7, 2.096)]
)
def test_hole_in_a_strip(share, fe):
    net = peak_stress(strip_with_hole(share, 1)) * (1 - share)
    x = 1 - share
    assert net == pytest.approx(fe, rel=2e-3)
    # Peterson's fit is up to 1.4 % low.
    assert net == pytest.approx(2 + 0.284 * x - 0.6 * x**2 + 1.32 * x**3, rel=0.015)


@pytest.mark.parametrize(
    ("share", "fe"), [(0.1, 2.745), (0.2, 2.429), (0.3, 2.134), (0.5, 1.624), (0.7, 1.261)]
)
def test_opposite_notches(share, fe):
    net = peak_stress(strip_with_notches(share, 1)) * (1 - share)
    assert net == pytest.approx(fe, rel=2e-3)
    # Peterson's fit is good to 0.6 %, and the solve to 0.2 %.
    assert net == pytest.approx(3.065 - 3.472 * share + 1.009 * share**2 + 0.405 * share**3, rel=0.008)


@pytest.mark.parametrize(
    ("wide", "radius", "fe"),
    [
        (1.1, 0.05, 2.059),
        (1.2, 0.1, 1.968),
        (1.5, 0.25, 1.750),
        (1.5, 0.125, 2.139),
        (1.5, 0.05, 2.898),
        (1.5, 0.025, 3.735),
        (2, 0.25, 1.848),
    ],
)
def test_shoulder_fillet(wide, radius, fe):
    assert peak_stress(stepped_bar(wide, radius)) == pytest.approx(fe, rel=3e-3)


@pytest.mark.parametrize("flank_angle", [30, 45, 60])
def test_williams_exponent_at_a_sharp_toe(flank_angle):
    material_angle = np.radians(180 + flank_angle)
    eigenvalue = brentq(lambda root: np.sin(root * material_angle) + root * np.sin(material_angle), 0.5, 0.99)
    model = wf.Cruciform(thickness=20, flank_angle=flank_angle, toe_radius=0)._model()
    solution = solve(model, mesh_section(model, Grading(0.5, singular=1e-6)), 4, wf.Material(), ["membrane"])
    depths = np.geomspace(1e-3, 1e-2, 9)
    # On the bisector the hoop stress has no share of the second, antisymmetric mode.
    tilt = np.radians(flank_angle) / 2
    points = model.sites["toe"].plate.at(-depths * np.sin(tilt), depths * np.cos(tilt))[0]
    hoop = np.array([np.cos(tilt), -np.sin(tilt), 0])
    stress = solution.stress(points)[0] @ hoop @ hoop
    assert np.polyfit(np.log(depths), np.log(stress), 1)[0] == pytest.approx(eigenvalue - 1, abs=0.003)
