from functools import cache

import numpy as np
import pytest

import weldfe as wf
from weldfe.meshing.ladder import meshes
from weldfe.postprocess.readings import read_notch
from weldfe.postprocess.superposition import crack_face_stress
from weldfe.postprocess.through_thickness import path_stress
from weldfe.solver.elasticity import solve

SPECIMEN = {
    "thickness": 12.7,
    "width": 101.6,
    "attachment_length": 152.4,
    "attachment_height": 50.8,
    "leg": 12.7,
}


def quadratic(load="membrane", **changes):
    """One quadratic solve: good to about 2 %, which is enough for a trend."""
    model = wf.Longitudinal(**SPECIMEN | changes)._model()
    return model, solve(model, next(meshes(model))[0], 2, wf.Material(), [load])


@cache
def mk(load="membrane", **changes):
    """At 0.1, 1 and 4 mm on the centre line, but for the plain plate's share in bending."""
    model, solution = quadratic(load, **changes)
    return crack_face_stress(path_stress(solution, model.sites["toe"].plate), np.array([0.1, 1, 4]))[0, -1]


@pytest.mark.parametrize(
    "worse",
    [
        {"width": 250},
        {"attachment_length": 400},
        {"flank_angle": 60},
        {"leg": 6.35},
        {"attachment_thickness": 20},
    ],
    ids=str,
)
def test_dimitrakis_3_3_what_raises_mk(worse):
    assert (
        mk(**worse)[-1 if "attachment_thickness" in worse else 0]
        > 1.003 * mk()[-1 if "attachment_thickness" in worse else 0]
    )


def test_dimitrakis_3_3_the_toe_radius_matters_to_short_cracks_alone():
    short, _, long = mk(toe_radius=0.25) / mk()
    assert short > 1.15
    assert long == pytest.approx(1, abs=0.04)


def test_dimitrakis_3_3_height_has_no_effect_and_length_levels_off():
    assert mk(attachment_height=76) == pytest.approx(mk(), rel=0.02)
    assert mk()[1] - mk(attachment_length=40)[1] > 3 * abs(mk(attachment_length=400)[1] - mk()[1])


def test_dimitrakis_3_3_one_side_and_bending_are_milder():
    assert mk(sides=1)[1] < 0.9 * mk()[1]
    assert mk("bending")[0] < 0.98 * mk()[0]


def worst_notches(**changes):
    model, solution = quadratic(**changes)
    return {
        name: read_notch(solution, site.notch)["notch"].max()
        for name, site in model.sites.items()
        if site.notch
    }


def test_a_cold_laps_notch_factor_grows_as_its_radius_to_minus_a_half():
    """Creager and Paris (1967); the next term of their series makes it a little less."""
    blunt, sharp = (
        worst_notches(cold_lap={"root_radius": radius})["cold_lap"] for radius in (0.025, 0.00625)
    )
    assert np.log(sharp / blunt) / np.log(0.25) == pytest.approx(-0.5, abs=0.03)


def test_the_default_diffuser_meets_dimitrakis_23_percent():
    notches = worst_notches(diffuser={})
    assert notches["toe"] <= 0.77 * 3.638  # the plain joint, by the independent solver
    assert max(notches.values()) == notches["toe"]


def test_the_centre_of_a_wide_cruciform_is_the_plane_model():
    result = wf.analyse(wf.Cruciform(thickness=20, width=2000), load=wf.Load(membrane=1), tolerance=0.1)
    along = result.distributions["toe"]["membrane"]["along_toe"]["notch"]
    assert along["position"][-1][2] == pytest.approx(0, abs=1e-6)
    assert along["value"][-1] == pytest.approx(2.9979, rel=0.005)  # the independent solver, in plane strain
    # The attachment stops the plate from contracting, which costs most just inside the free edges.
    worst = result.sites["toe"].membrane.notch
    assert worst.value > 1.02 * along["value"][-1]
    assert worst.position[2] > 950


def test_a_wide_plate_is_long_enough_for_its_attachment_to_be_felt():
    """Saint-Venant: the attachment hinders the plate's anticlastic bending, and that fades over a width."""
    joint = wf.Tee(thickness=16, width=220)
    model = joint._model()
    solution = solve(model, next(meshes(model))[0], 2, wf.Material(), ["bending"])
    near_the_end = np.array([[solution.mesh.topology.p[0].max() - 16, 0, z] for z in (0, 55, 110)])
    stress = solution.stress(near_the_end)[0]
    assert stress[:, 0, 0] == pytest.approx(1, abs=0.02)
    assert stress[:, 2, 2] == pytest.approx(0, abs=0.03)
