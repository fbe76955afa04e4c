"""Ask a field once for all the points that a read-out wants, since each call has a cost of its own."""

from collections.abc import Callable, Iterator
from typing import Generic, TypeVar

import numpy as np

from weldfe.arrays import Floats
from weldfe.postprocess.field import StressField

Readings = TypeVar("Readings")


class Batched(Generic[Readings]):
    """A read-out whose points do not depend on the stresses, so that a dry run can list them."""

    def __init__(self, read: Callable[[StressField], Readings]) -> None:
        self._read, listing = read, _Listing()
        read(listing)
        self._ends = np.cumsum([len(points) for points in listing.points[1:]], dtype=int)
        self._points, self._normals = np.concatenate(listing.points), np.concatenate(listing.normals)

    def __call__(self, field: StressField) -> Readings:
        if not len(self._points):
            return self._read(field)
        return self._read(
            _Replay(iter(np.split(field.stress(self._points, self._normals), self._ends, axis=1)))
        )


class _Listing:
    def __init__(self) -> None:
        self.points: list[Floats] = [np.zeros((0, 3))]
        self.normals: list[Floats] = [np.zeros((0, 3))]

    def stress(self, points: Floats, normals: Floats | None = None) -> Floats:
        self.points.append(points)
        self.normals.append(np.zeros_like(points) if normals is None else normals)
        return np.zeros((1, len(points), 3, 3))


class _Replay:
    def __init__(self, answers: Iterator[Floats]) -> None:
        self._answers = answers

    def stress(self, points: Floats, normals: Floats | None = None) -> Floats:
        return next(self._answers)
