import pytest

import weldfe as wf


@pytest.mark.parametrize(
    ("cap_height", "radius", "angle", "fe"),
    [(0.1, 0.1, 20, 1.605), (0.1, 0.05, 30, 1.979), (0.15, 0.02, 45, 2.848), (0.25, 0.01, 60, 4.067)],
)
def test_butt_weld_in_bending(cap_height, radius, angle, fe):
    """An independent solver's values, good to 1 %."""
    joint = wf.Butt(thickness=20, cap_height=20 * cap_height, toe_radius=20 * radius, flank_angle=angle)
    assert wf.analyse(joint).sites["toe"].bending.notch.value == pytest.approx(fe, rel=0.01)


@pytest.mark.parametrize(
    "joint",
    [
        wf.Cruciform(thickness=20),
        wf.Cruciform(thickness=8, toe_radius=0, penetration=0, load_carrying=True),
        wf.Tee(thickness=30, flank_angle=60, toe_radius=0),
        wf.Tee(thickness=12, cold_lap={}),
        wf.Butt(thickness=15, sides=1, penetration=0.8),
    ],
    ids=lambda joint: joint.type,
)
def test_the_section_carries_the_nominal_stress(joint):
    toe = wf.analyse(joint).sites["toe"]
    for load, other in (("membrane", "bending"), ("bending", "membrane")):
        for stress in ("through_thickness", f"through_thickness_{load}", "dong"):
            assert toe[load][stress].value == pytest.approx(1, abs=1e-3)
        assert toe[load][f"through_thickness_{other}"].value == pytest.approx(0, abs=1e-3)


def test_an_undercut_section_carries_the_force_and_its_moment():
    toe = wf.analyse(wf.Tee(thickness=10, undercut={"depth": 1, "root_radius": 1})).sites["toe"].membrane
    assert toe.through_thickness_membrane.value == pytest.approx(10 / 9, rel=1e-3)
    assert toe.through_thickness_bending.value == pytest.approx(6 * 10 * 0.5 / 9**2, rel=2e-3)


def test_dong_recovers_the_cantilevers_moment_from_its_shear():
    toe = wf.analyse(wf.Tee(thickness=10, load_carrying=True, lever_arm=25)).sites["toe"].bending
    assert toe.dong.value == pytest.approx(1, abs=1e-3)
    assert toe.through_thickness.value == pytest.approx(1 - 0.41421 / 25, abs=1e-3)
