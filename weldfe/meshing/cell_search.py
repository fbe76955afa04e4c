"""Find points in another program's mesh. Nothing is assumed of its connectivity or its elements' shapes.

The points are halved again and again into clusters, and each cluster keeps the cells that it may touch. So no
cell that holds a point is missed, however graded or stretched the mesh.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from weldfe.arrays import Flags, Floats, Indices
from weldfe.meshing.cells import CellKind, CellMesh
from weldfe.meshing.curved import invert

_CHUNK = 50_000
_LEVELS_OF_BOXES = 5  # then few enough cells are left for the sharper test by their own faces


@dataclass(frozen=True, eq=False)
class Found:
    """The points that lie in one block's cells."""

    kind: CellKind
    points: Indices
    nodes: Indices  # [point, node]
    local: Floats  # [point, reference axis]


class CellSearch:
    """A point within `tolerance` of a cell is taken to lie on its surface."""

    def __init__(self, mesh: CellMesh, tolerance: float) -> None:
        self._mesh, self.tolerance = mesh, tolerance
        self._points = mesh.points @ mesh.axes.T
        self._boxes = {kind: self._boxes_of(kind, cells) for kind, cells in mesh.blocks.items()}

    def __call__(self, points: Floats) -> tuple[list[Found], Flags]:
        """Where the points are, block by block, and which are outside the mesh."""
        mesh = self._mesh
        places = points @ mesh.axes.T
        offsets = points - mesh.points[mesh.used[0]]
        off_plane = np.linalg.norm(offsets - offsets @ mesh.axes.T @ mesh.axes, axis=1)
        levels = list(_clusters(places))
        nearest = [self._nearest(kind, places, levels) for kind in mesh.blocks]
        gaps = np.stack([gap for gap, _, _ in nearest])
        outside = np.maximum(gaps.min(axis=0), off_plane) > self.tolerance
        found = []
        for block, (kind, (_, cells, local)) in enumerate(zip(mesh.blocks, nearest, strict=True)):
            if len(own := np.flatnonzero((gaps.argmin(axis=0) == block) & ~outside)):
                found.append(Found(kind, own, mesh.blocks[kind][cells[own]], kind.clamped(local[own])))
        return found, outside

    def _boxes_of(self, kind: CellKind, cells: Indices) -> tuple[Floats, Floats]:
        """Centres and half sizes, with room for a curved cell to bulge beyond its nodes."""
        centres, halves = np.empty((2, len(cells), kind.dimension))
        for first in range(0, len(cells), _CHUNK):
            part = slice(first, first + _CHUNK)
            nodes = self._points[cells[part].T]
            straight = np.tensordot(kind.from_corners, nodes[: len(kind.corners)], axes=1)
            low, high = nodes.min(axis=0), nodes.max(axis=0)
            centres[part] = (low + high) / 2
            halves[part] = (high - low) / 2 + np.abs(nodes - straight).max(axis=0) + self.tolerance
        return centres, halves

    def _nearest(
        self, kind: CellKind, places: Floats, levels: list[tuple[Indices, Floats, Floats]]
    ) -> tuple[Floats, Indices, Floats]:
        """For each point its distance outside the best cell of this kind, that cell, and the place in it."""
        gaps, best = np.full(len(places), np.inf), np.zeros(len(places), dtype=np.intp)
        best_local = np.zeros(places.shape)
        # Where the cells are smaller than the tolerance, very many are within it: so look closely first.
        for reach in (1e-3 * self.tolerance, self.tolerance):
            pending = np.flatnonzero(gaps > 1e-3 * self.tolerance)
            if not len(pending):
                break
            own = levels if len(pending) == len(places) else list(_clusters(places[pending]))
            which, cells = self._candidates(kind, own, reach)
            for first in range(0, len(which), _CHUNK):
                point, cell = pending[which[first : first + _CHUNK]], cells[first : first + _CHUNK]
                gap, local = _placed(kind, self._points[self._mesh.blocks[kind][cell]], places[point])
                better = np.flatnonzero(gap < gaps[point])
                better = better[np.argsort(-gap[better])]  # of several for one point, the last one stays
                point = point[better]
                gaps[point], best[point], best_local[point] = gap[better], cell[better], local[better]
        return gaps, best, best_local

    def _candidates(
        self, kind: CellKind, levels: list[tuple[Indices, Floats, Floats]], reach: float
    ) -> tuple[Indices, Indices]:
        """Pairs of a point and a cell that may be within `reach` of it."""
        centres, halves = self._boxes[kind]
        cells, clusters = np.arange(len(centres)), np.zeros(len(centres), dtype=np.intp)
        survivors = normals = limits = None
        for level, (_, middles, spans) in enumerate(levels):
            if level:
                cells, clusters = np.repeat(cells, 2), np.column_stack([2 * clusters, 2 * clusters + 1]).ravel()
            if level == min(_LEVELS_OF_BOXES, len(levels) - 1):
                survivors, cells = np.unique(cells, return_inverse=True)
                centres, halves = centres[survivors], halves[survivors]
                normals, limits = _bounding_planes(kind, self._points[self._mesh.blocks[kind][survivors]])
            kept = np.zeros(len(cells), dtype=bool)
            for first in range(0, len(cells), _CHUNK):
                cell, cluster = cells[first : first + _CHUNK], clusters[first : first + _CHUNK]
                middle, span = middles[cluster], spans[cluster]
                near = np.flatnonzero((np.abs(middle - centres[cell]) <= halves[cell] + span).all(axis=1))
                if normals is not None and limits is not None:
                    own = normals[cell[near]]
                    least = np.einsum("pfa,pa->pf", own, middle[near])
                    least -= np.einsum("pfa,pa->pf", np.abs(own), span[near])
                    near = near[(least <= limits[cell[near]] + reach).all(axis=1)]
                kept[first + near] = True
            cells, clusters = cells[kept], clusters[kept]
        assert survivors is not None
        return levels[-1][0][clusters], survivors[cells]


def _clusters(places: Floats) -> Iterator[tuple[Indices, Floats, Floats]]:
    """Level by level: each cluster's first point, and the centre and half size of its box.

    Cluster i splits into 2i and 2i + 1. One with no points has a centre of NaN, which touches nothing.
    """
    count, order = len(places), np.arange(len(places))
    for level in range((count - 1).bit_length() + 1):
        edges = np.arange(2**level + 1) * count >> level
        sizes, ordered = np.diff(edges), places[order]
        low, high = np.minimum.reduceat(ordered, edges[:-1]), np.maximum.reduceat(ordered, edges[:-1])
        yield order[edges[:-1]], np.where(sizes[:, None] > 0, (low + high) / 2, np.nan), (high - low) / 2
        cluster = np.repeat(np.arange(len(sizes)), sizes)
        order = order[np.lexsort((ordered[np.arange(count), (high - low).argmax(axis=1)[cluster]], cluster))]


def _inverses(jacobians: Floats) -> Floats:
    """Zero where a cell is flat, as rounded coordinates may leave a tiny one."""
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        inverses = invert(jacobians)[0]
    return np.where((np.abs(inverses) < 1e30).all(axis=(1, 2), keepdims=True), inverses, 0.0)


def _bounding_planes(kind: CellKind, nodes: Floats) -> tuple[Floats, Floats]:
    """Unit normals [cell, face, axis] and limits [cell, face] of planes that each cell lies within."""
    normals = kind.normals @ _inverses(kind.gradients(kind.middle[None]) @ nodes).swapaxes(1, 2)
    normals /= np.maximum(np.linalg.norm(normals, axis=2, keepdims=True), 1e-300)
    heights = nodes @ normals.swapaxes(1, 2)
    bulge = np.abs(heights - kind.from_corners @ heights[:, : len(kind.corners)]).max(axis=1)
    return normals, heights.max(axis=1) + bulge


def _placed(kind: CellKind, nodes: Floats, places: Floats) -> tuple[Floats, Floats]:
    """How far each place is outside its cell, and its reference coordinates, by Newton's method."""
    places, nodes = places - nodes[:, 0], nodes - nodes[:, :1]
    local, active = np.tile(kind.middle, (len(places), 1)), np.arange(len(places))
    for _ in range(25):
        before, own = local[active], nodes[active]
        miss = places[active] - (kind.values(before)[:, None] @ own)[:, 0]
        step = np.einsum("pa,par->pr", miss, _inverses(kind.gradients(before) @ own))
        local[active] = np.clip(before + step, -1, 2)
        active = active[np.abs(local[active] - before).max(axis=1) > 1e-7]
        if not len(active):
            break
    # The distance to a point that really is in the cell: never too small, even where Newton has failed.
    local = kind.clamped(local)
    miss = places - (kind.values(local)[:, None] @ nodes)[:, 0]
    gaps = np.linalg.norm(miss, axis=1)
    if len(outside := np.flatnonzero(gaps > 1e-7 * np.abs(nodes).max(axis=(1, 2)))):
        own = nodes[outside]
        slid = _slid(kind, own, local[outside], miss[outside])
        distance = np.linalg.norm(places[outside] - (kind.values(slid)[:, None] @ own)[:, 0], axis=1)
        closer = distance < gaps[outside]
        gaps[outside[closer]], local[outside[closer]] = distance[closer], slid[closer]
    return gaps, local


def _slid(kind: CellKind, nodes: Floats, local: Floats, miss: Floats) -> Floats:
    """The foot of the perpendicular on the face that a point is furthest beyond.

    In a long, skew cell, clamping alone lands far to one side of it.
    """
    inverses = _inverses(kind.gradients(local) @ nodes)
    free = local + np.einsum("pa,par->pr", miss, inverses)
    normals = kind.normals @ inverses.swapaxes(1, 2)
    lengths = np.maximum(np.linalg.norm(normals, axis=2), 1e-30)
    beyond = (free @ kind.normals.T - kind.limits) / lengths
    face = np.arange(len(local)), beyond.argmax(axis=1)
    back = normals[face] * (beyond[face] / lengths[face])[:, None]
    return kind.clamped(free - np.einsum("pa,par->pr", back, inverses))
