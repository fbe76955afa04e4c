"""The longitudinal attachment, plain or with a stress diffuser at each end."""

import math
from collections.abc import Mapping
from typing import Any, Literal

from pydantic import Field, ValidationInfo, field_validator

from weldfe.geometry.attachment import CORE, LEAST_MARGIN, PLATE, WeldedAllRound
from weldfe.geometry.curves import Line, closed_outline
from weldfe.geometry.diffuser import DIFFUSER, HOLE_RIM, Diffuser, DiffuserPlan, hole_sweep
from weldfe.geometry.fillet import default_height
from weldfe.geometry.fillet_weld import FilletWeld
from weldfe.geometry.joint import USABLE
from weldfe.geometry.model import Model
from weldfe.geometry.section import Section
from weldfe.geometry.sites import Site
from weldfe.geometry.solid import Rim, Slab, Solid, Sweep
from weldfe.geometry.swept_sites import stations_on, swept_notch, swept_plate, swept_site
from weldfe.parameters import Length, at_least


class Longitudinal(WeldedAllRound):
    """A plate that stands along the load, on one face or both, with the weld wrapped round its ends.

    A `diffuser` adds a flat part at each end, which spreads the load over a longer toe.
    """

    type: Literal["longitudinal"] = "longitudinal"
    diffuser: Diffuser | None = None
    attachment_height: Length = Field(default_factory=default_height)

    @field_validator("diffuser", mode="after")
    @classmethod
    def _complete_diffuser(cls, diffuser: Diffuser | None, info: ValidationInfo) -> Diffuser | None:
        if diffuser is None or not info.data.keys() >= set(WeldedAllRound.model_fields):
            return diffuser
        best = _best_known_shape(info.data)
        return diffuser._with(**{key: value for key, value in best.items() if getattr(diffuser, key) is None})

    @property
    def _corner(self) -> complex:
        return complex(self.attachment_length, self.attachment_thickness) / 2

    @property
    def _top(self) -> float:
        return self.attachment_height

    @property
    def _sizes(self) -> dict[str, float]:
        """The diffuser's, none of which is None once the joint is made."""
        return dict(self.diffuser or {})

    @property
    def _upper_weld(self) -> FilletWeld:
        """The weld that meets the attachment at its end."""
        if not self.diffuser:
            return self._weld
        thickness, lower = self._sizes["thickness"], self._weld.height
        # A thickness rounded by its author means a flush weld, not a sliver of edge.
        top = lower if abs(thickness - lower) < 2e-3 * lower else thickness
        return FilletWeld(1j * top, self._sizes["upper_leg"], self.flank_angle, self.toe_radius)

    @property
    def _plan(self) -> DiffuserPlan:
        sizes, upper = self._sizes, self._upper_weld
        return DiffuserPlan(
            self._corner,
            sizes["width"] / 2,
            sizes["length"],
            math.radians(sizes["shoulder_angle"]),
            sizes["front_curvature"],
            sizes["corner_radius"],
            self._reach(sizes["width"] / 2),
            upper.flat_from + 0.4 * upper.leg,
        )

    def _check(self) -> None:
        super()._check()
        shortest = self.attachment_thickness
        self._within("attachment_length", shortest, 500 * self.thickness, "mm", "no less than it is thick")
        if self.diffuser:
            self._check_diffuser()
        self._check_height(self._upper_weld, self.attachment_thickness)
        self._check_keyhole_fits()

    def _check_diffuser(self) -> None:
        if self.penetration not in (0, 1) or (self.penetration == 0 and self.root_radius):
            key = "root_radius" if self.penetration == 0 else "penetration"
            self._refuse(
                key, "cannot be modelled with a diffuser. Give penetration 1, or 0 with root_radius 0"
            )
        weld, sizes = self._weld, self._sizes
        reason = "no thinner than its lower weld is high"
        self._within(
            "diffuser.thickness", 0.999 * weld.height, 3 * weld.height + self.thickness, "mm", reason
        )
        fitting = self.toe_radius * (
            math.tan(math.radians(self.flank_angle) / 2) + _upper_tangent(self.flank_angle)
        )
        shortest = max(0.1 * self.leg, fitting * math.cos(math.radians(self.flank_angle)) / USABLE)
        self._within("diffuser.upper_leg", shortest, 2 * self.leg, "mm", "its flank must hold both toe radii")
        plan, widest = self._plan, self.width - 2 * (weld.flat_from + LEAST_MARGIN * self.thickness)
        if 2 * plan.least_half_width > widest:
            needed = at_least(self.width + 2 * plan.least_half_width - widest + self.thickness)
            self._refuse(
                "width", f"leaves no room for a diffuser and its welds. Give about {needed} mm or more"
            )
        self._within(
            "diffuser.width", 2 * plan.least_half_width, widest, "mm", "it must leave plate beside its welds"
        )
        if sizes["corner_radius"]:
            largest = min(
                0.5 * plan.half_width, plan.half_width - self._corner.imag - 1.25 * plan.upper_reach
            )
            self._within("diffuser.corner_radius", 0.01 * self.leg, largest, "mm", "or 0 for a sharp corner")
        self._within("diffuser.front_curvature", max(plan.least_curvature, -0.7), 0.9)
        if hole := sizes["hole_diameter"]:
            smallest = max(0.2 * self.leg, 3 * self.toe_radius)
            self._within("diffuser.hole_diameter", smallest, plan.half_width, "mm", "or 0 for no hole")
            if self.toe_radius > 0.8 * sizes["thickness"]:
                self._refuse(
                    "diffuser.hole_diameter",
                    "has no wall above the toe radius. Give 0, or a thicker diffuser",
                )
        reason = "it holds the upper weld, any hole, and the shoulders"
        shortest = plan.least_length(hole)
        self._within("diffuser.length", shortest, shortest + 2 * self.width, "mm", reason)
        if plan.starts < 0.2 * self.leg:
            needed = at_least(self.attachment_length + 2 * (0.2 * self.leg - plan.starts))
            self._refuse("attachment_length", f"is too short for two diffusers. Give at least {needed} mm")

    def _upper_site(self, sweep: Sweep) -> Site:
        """Its side is a plate's surface, and its end a plate's edge."""
        site = self._upper_weld.upper_site(self.attachment_thickness, self._top)
        assert site.plate is not None
        whole = stations_on(sweep, lambda piece: piece.scales == (1, 1))
        straight = [piece for piece in sweep.footprint if piece.heading == piece.turn == 0]
        # Next to the end the side's stress belongs to the edge. Behind a diffuser the weld has run out.
        side = [] if self.diffuser else straight[:-1] or straight
        end = stations_on(sweep, lambda piece: piece.heading < 0 and piece.turn == 0)
        return Site(
            site.notch and swept_notch(sweep, site.notch, whole),
            swept_plate(sweep, site.plate, stations_on(sweep, side.__contains__)) if side else None,
            swept_plate(sweep, site.plate, end),
        )

    def _model(self) -> Model[Solid]:
        if not self.diffuser:
            return super()._model()
        plan, weld = self._plan, self._upper_weld
        lower = Sweep(self._lower_profile(plan.lower_reach), plan.lower_footprint())
        profile = self._wrapped_profile(weld, plan.upper_reach, DIFFUSER)
        on_top = Site(profile.sites["toe"].notch)
        upper = self._wrapped(
            Model(profile.shape, {}, sites={"diffuser_toe": on_top}), plan.upper_side(), weld
        )
        sites = {
            "diffuser_toe": swept_site(
                upper, on_top, stations_on(upper, lambda piece: piece.scales == (1, 1))
            ),
            "attachment_toe": self._upper_site(upper),
        } | ({"root": Site()} if self.penetration < 1 else {})
        sweeps, rims, top = [lower, upper], [Rim(lower, 0.0, len(plan.shared))], weld.corner.imag
        if radius := self._sizes["hole_diameter"] / 2:
            hole = hole_sweep(plan.hole_centre(), radius, self.toe_radius, self._bottom, top)
            sites |= {
                name: swept_site(hole, site, stations_on(hole)) for name, site in hole.profile.sites.items()
            }
            sweeps.append(hole)
            rims.append(Rim(hole, radius * (1 - HOLE_RIM)))
        rims.append(Rim(upper, plan.upper_reach, len(plan.shared), backwards=True))
        return self._on_plate(
            sweeps, {DIFFUSER: Slab(tuple(rims), self._bottom, top), CORE: self._core(upper)}, sites
        )

    def _lower_profile(self, reach: float) -> Model:
        """The weld on the plate, which ends in a sharp edge at the diffuser's face."""
        weld = self._weld
        outer = Line(complex(reach, self._bottom), complex(reach), PLATE)
        section = Section(
            closed_outline([outer, *weld.toe.parts, Line(weld.flank.end, 1j * self._bottom, DIFFUSER)])
        )
        return Model(section, {}, sites=weld.toe_sites(self.thickness, math.inf, self.sides == 2))

    def _remarks(self) -> list[str]:
        remarks = super()._remarks()
        if self.diffuser and self._upper_weld.corner.imag > self._weld.height:
            remarks.append(
                "The diffuser is thicker than its lower weld is high. That weld's upper toe, on the "
                "diffuser's edge, is modelled sharp and is not read."
            )
        return remarks


def _upper_tangent(flank_angle: float) -> float:
    return math.tan(math.radians(90 - flank_angle) / 2)


def _best_known_shape(joint: Mapping[str, Any]) -> dict[str, float]:
    """What `weldfe optimise` finds for Dimitrakis's specimen, as proportions. See docs/solids.md."""
    leg, angle = joint["leg"], math.radians(joint["flank_angle"])
    room = joint["width"] - 2 * (leg + joint["toe_radius"] * math.tan(angle / 2) + 0.2 * joint["thickness"])
    sizes = {"width": room, "length": 2.5 * leg, "thickness": leg * math.tan(angle), "upper_leg": leg / 2}
    return {key: float(f"{size:.6g}") for key, size in sizes.items()}
