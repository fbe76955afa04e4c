"""A dimensioned drawing of the joint as it is modelled."""

from collections.abc import Mapping

import numpy as np
from matplotlib.figure import Figure

from weldfe.geometry.attachment import WeldedAllRound
from weldfe.geometry.butt import Butt
from weldfe.geometry.diffused import Diffused
from weldfe.geometry.fillet import FilletJoint
from weldfe.geometry.joint import Joint
from weldfe.geometry.longitudinal import Longitudinal
from weldfe.geometry.sites import Site
from weldfe.studies.reports import page
from weldfe.studies.reports.charts import WIDTH, svg
from weldfe.studies.reports.drafting import INK, STEEL, Sheet
from weldfe.studies.reports.outlines import Outlines, plan_of, section_of

_DETAIL_HEIGHT = 2.1  # inches


def sketch(joint: Joint) -> page.Figure:
    caption = (
        "The joint as modelled, to scale, in mm. The load acts along x. Chain lines are planes of symmetry, "
        "and unfused faces are orange. Legs and read-out points count from the sharp toe, where the flank "
        "and the plate's surface would meet."
    )
    if joint.width is None:
        caption += " The model is in plane strain."
    elif not isinstance(joint, WeldedAllRound):
        caption += f" This section is {joint.width:g} mm wide."
    if getattr(joint, "lever_arm", None):
        caption += " The upright plate is simply supported at its two ends."
    return page.Figure(caption, [svg(sketch_figure(joint))])


def sketch_figure(joint: Joint) -> Figure:
    outlines, sites = section_of(joint), joint._model().sites
    low, high = outlines.corners
    scale = (WIDTH - 1.4) / (high - low).real
    elevation = min(scale * (high - low).imag, 2.6) + 0.9
    plan = min(scale * joint.width, 2.6) + 0.9 if isinstance(joint, WeldedAllRound) else 0.0
    figure = Figure(figsize=(WIDTH, _DETAIL_HEIGHT + elevation + plan + 0.5 + 0.2 * bool(plan)))
    box = (0, _DETAIL_HEIGHT + 0.3 + plan + 0.2 * bool(plan), WIDTH, elevation)
    _elevation(Sheet.of(figure, box, low, high, 50 + 32j, "Section on z = 0"), joint, outlines)
    if isinstance(joint, WeldedAllRound):
        corner = complex(high.real, joint.width / 2)
        sheet = Sheet.of(figure, (0, _DETAIL_HEIGHT + 0.3, WIDTH, plan), -corner, corner, 50 + 32j, "Plan")
        _plan(sheet, joint, corner)
    half = WIDTH / 2
    _weld(figure, (0, 0.05, half - 0.15, _DETAIL_HEIGHT), joint, outlines)
    _toe(figure, (half + 0.15, 0.05, half - 0.15, _DETAIL_HEIGHT), joint, outlines, sites)
    return figure


def _sharp_toe(joint: Joint) -> complex:
    """On z = 0, where every toe's stations end."""
    plate = joint._model().sites["toe"].plate
    assert plate is not None
    return complex(plate.toe[-1, 0])


def _elevation(sheet: Sheet, joint: Joint, outlines: Outlines) -> None:
    (low, high), gap, thickness = outlines.corners, sheet.point, joint.thickness
    sheet.section(outlines)
    axes = {mirror.axis for mirror in joint._model().mirrors}
    if 0 in axes:
        sheet.centre_line(1j * (low.imag - 5 * gap), 1j * (high.imag + 5 * gap))
    if 1 in axes:
        sheet.centre_line(complex(low.real, -thickness / 2), complex(high.real, -thickness / 2))
    for end, side in [(high.real, 1)] + [(low.real, -1)] * (0 in axes):
        tail = complex(end + 3 * side * gap, -thickness / 2)
        sheet.arrow(tail, tail + 18 * side * gap, color=INK, lw=1.3, mutation_scale=9)
    sheet.dimension(high.real, high.real - 1j * thickness, high.real + 40 * gap, "t =")
    sheet.dimension(low.real - 1j * thickness, high.real - 1j * thickness, 1j * (low.imag - 20 * gap))
    if isinstance(joint, Butt):
        toe = _sharp_toe(joint)
        sheet.dimension(-toe, toe, 1j * (high.imag + 12 * gap))
        return
    assert isinstance(joint, FilletJoint | WeldedAllRound)
    half = (joint.attachment_thickness if isinstance(joint, FilletJoint) else joint.attachment_length) / 2
    top = complex(half, high.imag)
    sheet.dimension(-top.conjugate(), top, 1j * (high.imag + 12 * gap))
    beside = (_sharp_toe(joint).real + high.real) / 2
    sheet.dimension(beside, top, beside)


def _plan(sheet: Sheet, joint: WeldedAllRound, corner: complex) -> None:
    gap, inner = sheet.point, joint._corner
    sheet.area(np.array([corner, -corner.conjugate(), -corner, corner.conjugate()]), STEEL, INK, 0.8)
    for line in plan_of(joint._model().shape):
        sheet.line(line, INK, 0.4)
    sheet.centre_line(-corner.real - 5 * gap, corner.real + 5 * gap)
    sheet.centre_line(-1j * (corner.imag + 5 * gap), 1j * (corner.imag + 5 * gap))
    sheet.dimension(corner, corner.conjugate(), corner.real + 40 * gap)
    toe = _sharp_toe(joint).real
    sheet.dimension(-inner, -inner.conjugate(), -toe - 14 * gap)
    if isinstance(joint, Longitudinal) and (diffuser := joint.diffuser):
        assert diffuser.length is not None
        assert diffuser.width is not None
        front = complex(inner.real + diffuser.length, diffuser.width / 2)
        sheet.dimension(front, front.conjugate(), toe + 22 * gap)
        sheet.dimension(inner, front.real, 1j * (corner.imag + 10 * gap))
        if hole := diffuser.hole_diameter:
            rim = complex(-Diffused(joint, dict(diffuser)).plan.hole_centre(), hole / 2)
            sheet.leader(rim, -15 + 1j * ((corner.imag - hole / 2) / gap + 12), f"Ø {hole:.4g}")


def _weld(figure: Figure, box: tuple[float, ...], joint: Joint, outlines: Outlines) -> None:
    toe, thickness = _sharp_toe(joint), joint.thickness
    if isinstance(joint, Butt):
        face, leg, top = 0.0, toe.real, joint.cap_height
    else:
        assert isinstance(joint, FilletJoint | WeldedAllRound)
        face = joint.attachment_thickness / 2 if isinstance(joint, FilletJoint) else joint._corner.real
        leg, top = joint.leg, joint._weld.height
    if isinstance(joint, Longitudinal) and (diffuser := joint.diffuser):
        leg, top = toe.real - face - (diffuser.length or 0), joint._upper_weld.flank.end.imag
    roots = [complex(line[line.real.argmax()]) for line in (*outlines.unfused, *outlines.holes)]
    left = min([face, *(root.real for root in roots if root.real > face - 2 * thickness)])
    deep = isinstance(joint, Butt) or getattr(joint, "load_carrying", False)
    low, high = complex(left, -(thickness if deep else 0.3 * leg)), complex(toe.real + 0.3 * leg, 1.2 * top)
    sheet = Sheet.of(figure, box, low, high, 30 + 16j, "Weld")
    sheet.section(outlines)
    gap = sheet.point
    sheet.flank_angle(toe, joint.flank_angle, min(0.4 * leg, 30 * gap))
    if isinstance(joint, Butt):
        sheet.dimension(toe.real + 20 * gap, 1j * top, toe.real + 20 * gap)
    else:
        sheet.dimension(toe - leg, toe, -16j * gap, "leg")
    if isinstance(joint, Longitudinal) and (diffuser := joint.diffuser):
        upper = joint._upper_weld.flank
        sheet.dimension(face + upper.end, face + upper.start, 1j * (top + 6 * gap))
        sheet.dimension(toe.real + 20 * gap, toe - leg + 1j * upper.start.imag, toe.real + 20 * gap)
    if joint.penetration < 1:
        root = f"root R {joint.root_radius:g}" if joint.root_radius else "sharp root"
        sheet.axes.set_title(f"Weld: {100 * joint.penetration:g} % fused, {root}")


def _toe(
    figure: Figure, box: tuple[float, ...], joint: Joint, outlines: Outlines, sites: Mapping[str, Site]
) -> None:
    toe, lap, undercut = _sharp_toe(joint), joint.cold_lap, joint.undercut
    site = sites["cold_lap" if lap else "toe"]
    arc = site.notch.points[-1] @ np.array([1, 1j, 0]) if site.notch else np.array([toe])
    radius = lap.root_radius if lap else undercut.root_radius if undercut else joint.toe_radius
    reach = 1.1 * np.abs(arc - toe).max() + (0 if lap else 0.6 * radius) or 0.05 * joint.thickness
    low, high = toe - reach * (1 + 0.4j), toe + reach * ((0.3 if lap else 1) + 0.7j)
    sheet = Sheet.of(
        figure, box, low, high, 20 + 10j, "Cold lap" if lap else "Undercut" if undercut else "Toe"
    )
    sheet.section(outlines)
    middle, gap = arc[len(arc) // 2], sheet.point
    sheet.leader(middle, -20 + 30j if lap else 22 + 40j, f"R {radius:g}" if radius else "sharp")
    if lap:
        sheet.dimension(middle, toe, -22j * gap)
    elif undercut:
        beside = arc.real.max() + 25 * gap
        sheet.dimension(beside, arc[arc.imag.argmin()], beside)
    if radius:
        sheet.line([toe], INK, marker="+", markersize=5, markeredgewidth=0.6)
        sheet.text(toe + (4 - 7j) * gap, "sharp toe", INK, ha="left")
