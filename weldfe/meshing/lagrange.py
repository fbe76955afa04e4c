"""Lagrange triangles and tetrahedra of any order, as scikit-fem elements.

Nodes on a shared edge or face match only where every element lists its vertices in ascending order.
"""

from functools import cache
from itertools import product
from typing import Any

import numpy as np
from skfem.element import ElementH1
from skfem.refdom import RefTet, RefTri

from weldfe.arrays import Floats, Indices

REFERENCE_CELL = {2: RefTri, 3: RefTet}


@cache
def lattice(dimension: int, order: int) -> Indices:
    """Barycentric coordinates times `order`, [node, vertex], in scikit-fem's order of unknowns."""
    cell, vertices = REFERENCE_CELL[dimension], list(range(dimension + 1))
    parts = (
        [[vertex] for vertex in vertices] + (cell.edges if dimension == 3 else []) + cell.facets + [vertices]
    )
    nodes = []
    for part in parts:
        for weights in product(range(order, 0, -1), repeat=len(part)):
            if sum(weights) == order:
                node = np.zeros(dimension + 1, dtype=int)
                node[sorted(part)] = weights
                nodes.append(node)
    return np.array(nodes)


def shape_functions(order: int, local: Floats) -> tuple[Floats, Floats]:
    """Values [point, node] and gradients [point, axis, node] at reference points [point, axis].

    φ = Π ℓ(k_i, λ_i) over the barycentric coordinates λ_i, with ℓ(k, λ) = Π (order·λ − j)/(j + 1), j < k.
    """
    dimension = local.shape[1]
    scaled = order * np.vstack([1 - local.sum(axis=1), local.T])
    factors, slopes = np.ones((order + 1, *scaled.shape)), np.zeros((order + 1, *scaled.shape))
    for k in range(order):
        factors[k + 1] = factors[k] * (scaled - k) / (k + 1)
        slopes[k + 1] = (slopes[k] * (scaled - k) + order * factors[k]) / (k + 1)
    nodes = lattice(dimension, order)
    own = [factors[nodes[:, vertex], vertex] for vertex in range(dimension + 1)]
    partials = []
    for vertex in range(dimension + 1):
        partial = slopes[nodes[:, vertex], vertex]
        for other in own[:vertex] + own[vertex + 1 :]:
            partial *= other
        partials.append(partial)
    gradients = np.stack([partial - partials[0] for partial in partials[1:]])
    return np.prod(own, axis=0).T, np.ascontiguousarray(gradients.transpose(2, 0, 1))


@cache
def lagrange_element(dimension: int, order: int) -> Any:
    """The scikit-fem element class."""
    on_edge, on_triangle = order - 1, (order - 1) * (order - 2) // 2

    class Lagrange(ElementH1):  # type: ignore[misc]
        refdom = REFERENCE_CELL[dimension]
        maxdeg = order
        nodal_dofs = 1
        edge_dofs = on_edge if dimension == 3 else 0
        facet_dofs = on_triangle if dimension == 3 else on_edge
        interior_dofs = on_triangle * (order - 3) // 3 if dimension == 3 else on_triangle
        dofnames = ("u",) * (1 + edge_dofs + facet_dofs + interior_dofs)
        doflocs = lattice(dimension, order)[:, 1:] / order

        def lbasis(self, local: Floats, node: int) -> tuple[Floats, Floats]:
            values, gradients = shape_functions(order, local.reshape(dimension, -1).T)
            return values[:, node].reshape(local.shape[1:]), gradients[:, :, node].T.reshape(local.shape)

    return Lagrange
