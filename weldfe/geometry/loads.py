"""The unit loads, as tractions on the cut ends of the plates."""

from dataclasses import dataclass

import numpy as np

from weldfe.arrays import Floats
from weldfe.geometry.model import LoadCase, Mirror

LOADED_END = "loaded_end"

PLATE_LENGTH = 4.0  # in thicknesses


def plate_length(thickness: float, width: float | None) -> float:
    """Beyond the toe. The weld's disturbance decays as exp(−4.2 x/t), and in a solid over the width too."""
    return max(PLATE_LENGTH * thickness, 1.5 * (width or 0))


@dataclass(frozen=True)
class BeamEnd:
    """Beam theory's traction on a cut whose outward normal is the axis `normal`.

    The plate spans `thickness` about `middle` on the axis `across`. `bending` is the stress on its side of
    greater coordinate, and `shear` the mean of the parabolic shear stress.
    """

    normal: int
    across: int
    middle: float
    thickness: float
    membrane: float = 0.0
    bending: float = 0.0
    shear: float = 0.0

    def __call__(self, points: Floats) -> Floats:
        height = 2 * (points[..., self.across] - self.middle) / self.thickness
        traction = np.zeros_like(points)
        traction[..., self.normal] = self.membrane + self.bending * height
        traction[..., self.across] = 1.5 * self.shear * (1 - height**2)
        return traction


def plate_end(thickness: float, membrane: float = 0.0, bending: float = 0.0, shear: float = 0.0) -> BeamEnd:
    """The traction on the end of the loaded plate, which lies between y = −thickness and y = 0."""
    return BeamEnd(0, 1, -thickness / 2, thickness, membrane, bending, shear)


def mid_plane(thickness: float) -> Mirror:
    return Mirror("mid_plane", 1, -thickness / 2)


CENTRE_PLANE = Mirror("centre_plane", 0, 0.0)
AXIAL_PLANE = Mirror("axial_plane", 2, 0.0)


def unit_loads(thickness: float) -> dict[str, LoadCase]:
    """Uniform stress of 1, and pure bending with 1 on the top surface."""
    return {
        "membrane": LoadCase({LOADED_END: plate_end(thickness, membrane=1)}),
        "bending": LoadCase({LOADED_END: plate_end(thickness, bending=1)}, frozenset({mid_plane(thickness)})),
    }
