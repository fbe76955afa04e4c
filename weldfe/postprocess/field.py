"""All that postprocessing knows of a solution: the stress tensor at any points."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from weldfe.arrays import Floats


class StressField(Protocol):
    def stress(self, points: Floats) -> Floats:
        """Tensors [load, point, 3, 3] at points [point, xyz]. Raises where a point is outside the body."""


@dataclass(frozen=True, eq=False)
class Combination:
    """Loads that are weighted sums of another field's loads."""

    field: StressField
    weights: Floats  # [load, the other field's load]

    def stress(self, points: Floats) -> Floats:
        return np.tensordot(self.weights, self.field.stress(points), axes=1)


def tensors_at(field: StressField, points: Floats) -> Floats:
    """Tensors [load, station, point, 3, 3] at points [station, point, xyz]."""
    tensors = field.stress(points.reshape(-1, 3))
    return tensors.reshape(len(tensors), *points.shape[:-1], 3, 3)


def component(tensors: Floats, first: Floats, second: Floats) -> Floats:
    """The component [load, station, point] between two directions [station, xyz]."""
    return np.asarray(np.einsum("lspij,sij->lsp", tensors, first[:, :, None] * second[:, None]))


def normal_stress(field: StressField, points: Floats, direction: Floats) -> Floats:
    return component(tensors_at(field, points), direction, direction)
