import pytest

import weldfe as wf
from tests.reference import compared, rows_of


@pytest.fixture(scope="module")
def comparisons():
    return [(row, *found) for row in rows_of("joints_2d.csv") for found in compared(row)]


def test_independent_solver_is_met_within_half_a_percent(comparisons):
    assert len(comparisons) > 120
    assert [item for item in comparisons if abs(item[3].value / item[2] - 1) > 0.005] == []


def test_errors_cover_the_independent_solver(comparisons):
    covered = [abs(found.value - value) <= found.error + 0.001 * value for _, _, value, found in comparisons]
    assert sum(covered) >= 0.95 * len(covered)
    assert all(found.error <= 0.005 * found.value for *_, found in comparisons)


@pytest.mark.parametrize(("thickness", "printed"), [(16, 0.91897), (25, 1.0949), (40, 1.2963), (70, 1.5841)])
def test_li_and_wu_table_5_15(thickness, printed):
    """Their figure of the joint is not at hand: a leg of t/2, a 60° flank and a sharp toe are assumed."""
    joint = wf.Tee(thickness=thickness, attachment_height="2.25t", flank_angle=60, toe_radius=0)
    one_mm = wf.analyse(joint, load=wf.Load(bending=1)).sites["toe"].bending.one_mm
    assert one_mm.value == pytest.approx(printed, rel=0.005)


@pytest.mark.parametrize(
    ("thickness", "attachment", "leg", "height", "expected"),
    [
        (7.9, 38, 12.7, 64.9, 0.99946),
        (12, 12, 11.3, 82.6, 1.09416),
        (14, 14, 16, 102, 1.13844),
        (16, 16, 18, 116, 1.17724),
        (25, 25, 22, 169, 1.32065),
        (25, 25, 19, 169, 1.31594),
        (32, 32, 30, 220, 1.41657),
        (38, 38, 24, 238, 1.47004),
        (38, 38, 32, 254, 1.48365),
    ],
)
def test_li_and_wu_table_5_30(thickness, attachment, leg, height, expected):
    """Dimensions from their Figure 4.5; fused, with sharp toes. The values have their mesh's error."""
    joint = wf.Cruciform(
        thickness=thickness,
        attachment_thickness=attachment,
        attachment_height=(height - thickness) / 2,
        leg=leg,
        toe_radius=0,
    )
    one_mm = wf.analyse(joint, load=wf.Load(membrane=1)).sites["toe"].membrane.one_mm
    assert one_mm.value == pytest.approx(expected, rel=0.007)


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
