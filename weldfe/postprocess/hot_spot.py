"""Stresses from single points: extrapolation along the surface, and the stress 1 mm below the toe."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from weldfe.arrays import Floats
from weldfe.geometry.sites import Plate
from weldfe.postprocess.field import StressField, component, normal_stress, tensors_at


@dataclass(frozen=True)
class Extrapolation:
    """A weighted sum of the surface stress normal to the toe, at distances from the sharp toe."""

    distances: tuple[float, ...]
    weights: tuple[float, ...]
    in_thicknesses: bool = True

    def millimetres(self, thickness: float) -> Floats:
        return np.multiply(self.distances, thickness if self.in_thicknesses else 1.0)


# IIW's types a and b, and the one-point rule, as given by Li and Wu (2010), chapter 2.
SURFACE_RULES = {
    "hot_spot_linear": Extrapolation((0.4, 1.0), (1.67, -0.67)),
    "hot_spot_quadratic": Extrapolation((0.4, 0.9, 1.4), (2.52, -2.24, 0.72)),
    "hot_spot_coarse": Extrapolation((0.5, 1.5), (1.5, -0.5)),
    "one_point": Extrapolation((0.5,), (1.12,)),
}
EDGE_RULES = {
    "hot_spot_edge_fine": Extrapolation((4, 8, 12), (3, -3, 1), in_thicknesses=False),
    "hot_spot_edge_coarse": Extrapolation((5, 15), (1.5, -0.5), in_thicknesses=False),
}
# In a thinner section, 1 mm is past the middle and says nothing of this toe.
LEAST_SECTION_FOR_ONE_MM = 2.0
_LEVEL_WITHIN = 0.02  # mm; a measured toe is never exactly level with its plate


def extrapolated(field: StressField, plate: Plate, rules: Mapping[str, Extrapolation]) -> dict[str, Floats]:
    """Each rule's stress [load, station]; NaN where one of its points is off the flat surface."""
    distances = np.unique(np.concatenate([rule.millimetres(plate.thickness) for rule in rules.values()]))
    surface = surface_stress(field, plate, distances)
    return {
        name: surface[..., np.searchsorted(distances, rule.millimetres(plate.thickness))] @ rule.weights
        for name, rule in rules.items()
    }


def surface_stress(field: StressField, plate: Plate, distances: Floats) -> Floats:
    """The surface stress normal to the toe, [load, station, point]; NaN off the flat surface."""
    flat = plate.is_flat_at(distances)
    # A point with no surface is read where there surely is material, and then dropped.
    points = np.where(flat[..., None], plate.at(distances, 0), plate.on_path(np.array([plate.section / 2])))
    tensors = tensors_at(field, points, plate.into[:, None])
    return np.where(flat, component(tensors, plate.along, plate.along), np.nan)


def one_mm(field: StressField, plate: Plate) -> Floats:
    """The stress [load, station] 1 mm below the sharp toe, or below an undercut (Xiao and Yamada 2004)."""
    is_undercut = abs(plate.path_cut[0]) > _LEVEL_WITHIN
    below = plate if is_undercut else replace(plate, path_offset=0.0, path_cut=(0.0, 0.0))
    return normal_stress(field, below.on_path(np.array([1.0])), plate.along)[..., 0]
