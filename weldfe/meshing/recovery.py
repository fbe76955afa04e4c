"""Values at nodes from one value a cell, by a linear fit to the cells round each node.

Plain averaging would give a surface node the value of half an element further in, and so lose bending.
"""

from functools import cached_property

import numpy as np
from scipy import sparse

from weldfe.arrays import Floats, Indices
from weldfe.meshing.cells import CellMesh

_CHUNK = 2000


class Recovery:
    """Exact for a linear field (Zienkiewicz and Zhu 1992). Only the nodes that are asked for are fitted."""

    def __init__(self, mesh: CellMesh, values: Floats) -> None:
        self._mesh, self._values = mesh, values
        self._known = np.full((len(mesh.points), values.shape[1]), np.nan)
        self._done = np.zeros(len(mesh.points), dtype=bool)

    def __getitem__(self, nodes: Indices) -> Floats:
        missing = np.unique(nodes[~self._done[nodes]])
        for first in range(0, len(missing), _CHUNK):
            part = missing[first : first + _CHUNK]
            self._known[part], self._done[part] = self._fitted(part), True
        return self._known[nodes]

    @cached_property
    def _same_node(self) -> Indices:
        """Some programs give each cell nodes of its own, which must be joined to find its neighbours."""
        mesh = self._mesh
        if sum(cells.size for cells in mesh.blocks.values()) > len(mesh.used):
            return np.arange(len(mesh.points))
        return np.unique(mesh.points, axis=0, return_inverse=True)[1].ravel()

    @cached_property
    def _nodes_of_cells(self) -> sparse.csr_array:
        blocks = self._mesh.blocks.values()
        nodes = self._same_node[np.concatenate([cells.ravel() for cells in blocks])]
        starts = np.cumsum(np.concatenate([[0], *(np.full(len(cells), cells.shape[1]) for cells in blocks)]))
        shape = (self._mesh.cell_count, len(self._mesh.points))
        return sparse.csr_array((np.ones(len(nodes), dtype=bool), nodes, starts), shape=shape)

    @cached_property
    def _cells_of_nodes(self) -> sparse.csr_array:
        return self._nodes_of_cells.T.tocsr()

    @cached_property
    def _middles(self) -> Floats:
        middles = [
            sum(weight * self._mesh.points[nodes] for weight, nodes in zip(weights, cells.T, strict=True))
            for kind, cells in self._mesh.blocks.items()
            for weights in kind.values(kind.middle[None])
        ]
        return np.concatenate(middles)

    def _fitted(self, nodes: Indices) -> Floats:
        patches = self._cells_of_nodes[self._same_node[nodes]]
        values, reach = self._fit(nodes, patches)
        # On a surface the cells lie to one side of the node, and a second layer must show the slope.
        if len(wider := np.flatnonzero(reach > 1)):
            patches = patches[wider] @ self._nodes_of_cells @ self._cells_of_nodes
            values[wider] = self._fit(nodes[wider], patches)[0]
        return values

    def _fit(self, nodes: Indices, patches: sparse.csr_array) -> tuple[Floats, Floats]:
        """The values, and how far each node is from its patch's middle, in the patch's own spread."""
        starts, cells = patches.indptr[:-1], patches.indices
        node = np.repeat(np.arange(len(nodes)), np.diff(patches.indptr))
        offsets = (self._middles[cells] - self._mesh.points[nodes][node]) @ self._mesh.axes.T
        weights = 1 / np.maximum((offsets**2).sum(axis=1), 1e-30)
        weights /= np.add.reduceat(weights, starts)[node]

        def mean(terms: Floats) -> Floats:
            return np.asarray(np.add.reduceat((terms.T * weights).T, starts))

        middle, level = mean(offsets), mean(self._values[cells])
        size = mean((offsets**2).sum(axis=1))[:, None, None]
        offsets = offsets - middle[node]
        # The small addition gives no slope in a direction in which the patch is one cell thick.
        spread = mean(offsets[:, :, None] * offsets[:, None]) + (1e-9 * size + 1e-30) * np.eye(len(middle.T))
        lever = np.linalg.solve(spread, middle[..., None])[..., 0]
        rise = mean((offsets * lever[node]).sum(axis=1)[:, None] * (self._values[cells] - level[node]))
        return level - rise, (lever * middle).sum(axis=1)
