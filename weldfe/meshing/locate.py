"""Find the element and the reference coordinates of points in a curved mesh."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from weldfe.arrays import Floats, Indices
from weldfe.errors import AnalysisError
from weldfe.meshing.curved import CurvedMesh, invert
from weldfe.meshing.lagrange import shape_functions

# In reference coordinates. A point on a true arc may lie just outside the polynomial that follows it.
_INSIDE = 1e-6
_TOLERATED = 5e-3


class PointOutsideError(AnalysisError):
    """A stress was asked for where there is no material."""


@dataclass(frozen=True, eq=False)
class Located:
    elements: Indices
    local: Floats  # [point, reference axis]
    inverse_jacobians: Floats  # [point, axis, reference axis]


class Locator:
    """Remembers its answers, since every element order and load reads the same points."""

    def __init__(self, mesh: CurvedMesh) -> None:
        self._mesh = mesh
        self._tree = KDTree(mesh.corners.mean(axis=1))
        self._inverses = np.ascontiguousarray(invert(mesh.straight_jacobians)[0])
        self._known: dict[bytes, Located] = {}

    def __call__(self, points: Floats) -> Located:
        key = points.tobytes()
        if key not in self._known:
            if len(self._known) >= 32:
                del self._known[next(iter(self._known))]
            self._known[key] = self._search(points)
        return self._known[key]

    def _search(self, points: Floats) -> Located:
        count, total = len(points), len(self._mesh.nodes)
        elements, local = np.zeros(count, dtype=np.intp), np.zeros(points.shape)
        excess = np.full(count, np.inf)
        pending, tried, reach = np.arange(count), 0, 2**self._mesh.dimension
        while len(pending) and tried < total:
            reach = min(reach, total)
            for batch in np.array_split(pending, 1 + len(pending) * reach // 500_000):
                nearest = self._tree.query(points[batch], k=range(tried + 1, reach + 1))[1]
                found, found_local, found_excess = self._best_of(points[batch], nearest)
                better = found_excess < excess[batch]
                kept = batch[better]
                elements[kept], local[kept], excess[kept] = (
                    found[better],
                    found_local[better],
                    found_excess[better],
                )
            # Far-off elements cannot better a near miss on a curved surface.
            pending = np.flatnonzero(excess > (_INSIDE if reach < 100 else _TOLERATED))
            tried, reach = reach, 6 * reach
        if (excess > _TOLERATED).any():
            outside = ", ".join(f"{coordinate:.6g}" for coordinate in points[excess.argmax()])
            raise PointOutsideError(f"The point ({outside}) lies outside the mesh.")
        inverses = self._inverses[elements]
        curved = self._mesh.is_curved[elements]
        inverses[curved] = self._map(elements[curved], local[curved])[1]
        return Located(elements, local, inverses)

    def _best_of(self, points: Floats, candidates: Indices) -> tuple[Indices, Floats, Floats]:
        """Of each point's candidate elements, the one that it lies least outside."""
        offsets = points[:, None] - self._mesh.nodes[candidates, 0]
        local = np.einsum("pca,pcar->pcr", offsets, self._inverses[candidates])
        excess = _excess(local)
        curved = self._mesh.is_curved[candidates]
        near = curved & (excess < 4 * self._mesh.bulge[candidates] + _TOLERATED)
        if near.any():
            local[near], excess[near] = self._newton(points[near.nonzero()[0]], candidates[near], local[near])
        rows, best = np.arange(len(points)), excess.argmin(axis=1)
        return candidates[rows, best], local[rows, best], excess[rows, best]

    def _newton(self, points: Floats, elements: Indices, local: Floats) -> tuple[Floats, Floats]:
        active = np.arange(len(points))
        offsets = points - self._mesh.nodes[elements, 0]
        for _ in range(12):
            mapped, inverses = self._map(elements[active], local[active])
            step = np.einsum("pa,par->pr", offsets[active] - mapped, inverses)
            local[active] = np.clip(local[active] + step, -0.5, 1.5)
            # Convergence is quadratic, so the error left is the square of this.
            active = active[np.abs(step).max(axis=1) > 1e-4]
            if not len(active):
                break
        excess = _excess(local)
        excess[active] = np.inf
        return local, excess

    def _map(self, elements: Indices, local: Floats) -> tuple[Floats, Floats]:
        """Offsets from each element's first corner, and inverse Jacobians."""
        values, gradients = shape_functions(self._mesh.order, local)
        nodes = self._mesh.nodes[elements]
        nodes = nodes - nodes[:, :1]
        return np.einsum("pn,pna->pa", values, nodes), invert(gradients @ nodes)[0]


def _excess(local: Floats) -> Floats:
    """How far reference points lie outside the reference element; negative inside."""
    axes = np.moveaxis(local, -1, 0)
    return np.asarray(np.maximum(sum(axes) - 1, -np.minimum.reduce(list(axes))))
