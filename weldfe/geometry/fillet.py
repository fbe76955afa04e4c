"""Joints of two plates at right angles, joined by a fillet weld in each corner."""

import cmath
import math
from collections.abc import Mapping
from typing import Any

from pydantic import Field

from weldfe.geometry.curves import Arc, Curve, Line, closed_outline
from weldfe.geometry.joint import USABLE, Joint
from weldfe.geometry.loads import CENTRE_PLANE, LOADED_END, PLATE_LENGTH, mid_plane
from weldfe.geometry.root import Root, root_across_mirror
from weldfe.geometry.section import Section
from weldfe.geometry.sites import Plate, Site, in_space, notch_on
from weldfe.geometry.toe import toe_sites
from weldfe.parameters import Length, Switch, at_least, at_most

ATTACHMENT_END = "attachment_end"


def _default_height(given: Mapping[str, Any]) -> float:
    """Twice the thickness, or what the attachment's own hot-spot points need."""
    try:
        weld_height = given["leg"] * math.tan(math.radians(given["flank_angle"]))
        # A support must stay well away from those points.
        reach = 3 if given["load_carrying"] and given["type"] == "tee" else 1.5
        needed = weld_height + max(reach * given["attachment_thickness"], 1.5 * given["toe_radius"])
        return float(f"{max(2 * given['thickness'], needed):.12g}")
    except KeyError:  # an earlier key is being refused
        return 0.0


class FilletJoint(Joint):
    """The attachment stands on x = 0, and the weld that is modelled lies to its right."""

    attachment_thickness: Length = Field(default="1t", validate_default=True)
    leg: Length = Field(default="0.5t", validate_default=True)
    load_carrying: Switch = False
    attachment_height: Length = Field(default_factory=_default_height)

    @property
    def _flank(self) -> Line:
        face = self.attachment_thickness / 2
        return Line(
            complex(face + self.leg), complex(face, self.leg * math.tan(math.radians(self.flank_angle)))
        )

    @property
    def _upper_tangent(self) -> float:
        """How far the radius at the attachment's toe reaches along the flank, and up the attachment."""
        return self.toe_radius * math.tan(math.radians(90 - self.flank_angle) / 2)

    @property
    def _plate_end(self) -> float:
        return self._flank.start.real + self._toe(self._flank).flat_from + PLATE_LENGTH * self.thickness

    @property
    def _unfused_reach(self) -> float:
        return (
            (1 - self.penetration) * (self.thickness if self.load_carrying else self.attachment_thickness) / 2
        )

    @property
    def _root(self) -> Root | None:
        if self.penetration == 1:
            return None
        if self.load_carrying:
            middle = complex(self.attachment_thickness, -self.thickness) / 2
            return root_across_mirror(middle, 1j, self._unfused_reach, self.root_radius)
        return root_across_mirror(0j, 1 + 0j, self._unfused_reach, self.root_radius)

    def _check(self) -> None:
        super()._check()
        self._within_thicknesses("attachment_thickness", 0.02, 20)
        self._within_thicknesses("leg", 0.01, 10)
        flank = self._flank
        self._check_cold_lap(flank, self.leg)
        self._check_radii_fit(flank)
        lowest = (flank.end.imag + self._upper_tangent) / USABLE
        highest = max(2 * lowest, lowest + 50 * min(self.thickness, self.attachment_thickness))
        highest = max(highest, 20 * self.thickness, lowest + 5 * self.attachment_thickness)
        reason = f"the weld and its upper radius reach {at_least(lowest * USABLE)} mm up the attachment"
        self._within("attachment_height", lowest, highest, "mm", reason)
        self._check_root()
        if (root := self._root) and root.keyhole:
            model = self._model()
            crossed = mid_plane(self.thickness) if self.load_carrying else CENTRE_PLANE
            keyhole = root.keyhole
            touching = [
                curve
                for curve in model.shape.outline
                if curve.face == crossed.face or model.shape.touches(curve, keyhole)
            ]
            self._check_keyhole(model, keyhole, touching)

    def _check_radii_fit(self, flank: Line) -> None:
        room, lower = USABLE * flank.length, max(self._toe(flank).flank_used, 0.0)
        if lower + self._upper_tangent <= room:
            return
        if self.undercut and lower > room / 2:
            self._refuse(
                "undercut.root_radius", "does not fit the flank. Give a smaller radius or a longer leg"
            )
        if self.undercut or self.cold_lap:
            largest = self.toe_radius * (room - lower) / self._upper_tangent
        else:
            largest = self.toe_radius * room / (lower + self._upper_tangent)
        self._refuse(
            "toe_radius",
            f"does not fit the flank, which is {flank.length:.3g} mm long with leg = {self.leg:g}. "
            f"Give at most {at_most(largest)} mm, or a longer leg",
        )

    def _section(self, *, both_faces: bool, both_ends: bool) -> Section:
        """The part right of x = 0 where the plate leaves at `both_ends`, and above the mid-plane where the
        welds are on `both_faces`."""
        face, top, end = self.attachment_thickness / 2, self.attachment_height, self._plate_end
        left = 0.0 if both_ends else -face
        bottom = -self.thickness / 2 if both_faces else -self.thickness
        side: list[Curve | complex] = [
            Line(complex(left, top), complex(left, bottom), CENTRE_PLANE.face * both_ends)
        ]
        base: list[Curve | complex] = [
            Line(complex(left, bottom), complex(end, bottom), mid_plane(self.thickness).face * both_faces)
        ]
        if root := self._root:
            edge = base if self.load_carrying else side
            mirror = edge.pop()
            assert isinstance(mirror, Line)
            edge += [
                Line(mirror.start, root.entry, mirror.face),
                *root.parts,
                Line(root.exit, mirror.end, mirror.face),
            ]
        outline = closed_outline(
            [
                Line(complex(end, bottom), complex(end), LOADED_END),
                *self._toe(self._flank).parts,
                self._upper_fillet or self._flank.end,
                Line(complex(face, top), complex(left, top), ATTACHMENT_END),
                *side,
                *base,
            ]
        )
        return Section(outline, root.holes, root.slits) if root else Section(outline)

    @property
    def _upper_fillet(self) -> Arc | None:
        if self.toe_radius == 0:
            return None
        turn = math.radians(90 - self.flank_angle)
        centre = self._flank.end + complex(self.toe_radius, self._upper_tangent)
        return Arc(centre, self.toe_radius, cmath.phase(-1) + turn, -turn)

    def _sites(self, *, both_faces: bool) -> dict[str, Site]:
        flank, fillet = self._flank, self._upper_fillet
        sites = toe_sites(self._toe(flank), self.thickness, self._plate_end - flank.start.real, both_faces)
        attachment = Plate(
            in_space(flank.end),
            in_space(1j),
            in_space(-1),
            self.attachment_thickness,
            surface=(self._upper_tangent, self.attachment_height - flank.end.imag),
            path_offset=self._upper_tangent,
            smooth=fillet is not None,
            loaded=False,
        )
        sites["attachment_toe"] = Site(notch_on(fillet.reversed) if fillet else None, attachment)
        if root := self._root:
            sites["root"] = root.site
        return sites

    def _remarks(self) -> list[str]:
        remarks = super()._remarks()
        if self.misalignment and self.misalignment.axial and not self.load_carrying:
            remarks.append(
                "joint.misalignment.axial is applied as 3e/t, which holds for a plate cut at the joint. "
                "This plate runs through (load_carrying = false), and an offset attachment bends it far less."
            )
        return remarks
