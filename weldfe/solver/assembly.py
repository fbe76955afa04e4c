"""The stiffness matrix, from scalar shape functions by batched matrix products.

With G[a i, b j] = ∫ ∂φa/∂xi · ∂φb/∂xj dV, an element's stiffness is

    K[a i, b j] = λ G[a i, b j] + μ G[a j, b i] + μ δij Σk G[a k, b k].

That is linear in G, so λ and μ are applied once, after the elements have been summed.
"""

from functools import cache
from typing import Any

import numpy as np
from scipy import sparse
from skfem.quadrature import get_quadrature

from weldfe.arrays import Floats, Indices
from weldfe.meshing.curved import CurvedMesh, invert
from weldfe.meshing.lagrange import REFERENCE_CELL, shape_functions
from weldfe.solver.material import Material, lame_constants

_CHUNK_ENTRIES = 2_000_000


def stiffness_matrix(mesh: CurvedMesh, order: int, numbering: Indices, material: Material) -> Any:
    """A block sparse matrix in which unknown `dimension * node + axis` is that node's displacement."""
    dimension, size = mesh.dimension, int(numbering.max()) + 1
    pattern = _node_pattern(numbering, size)
    products = np.zeros((pattern.nnz, dimension**2))
    step = max(1, _CHUNK_ENTRIES // (dimension * numbering.shape[1]) ** 2)
    for chosen, integrate in ((~mesh.is_curved, _straight_products), (mesh.is_curved, _curved_products)):
        elements = np.flatnonzero(chosen)
        for first in range(0, len(elements), step):
            chunk = elements[first : first + step]
            nodes = numbering[chunk]
            rows, columns = (
                np.repeat(nodes, nodes.shape[1], axis=1).ravel(),
                np.tile(nodes, nodes.shape[1]).ravel(),
            )
            slots = pattern[rows, columns]
            scatter = sparse.csc_array(
                (np.ones(len(slots)), slots, np.arange(len(slots) + 1)), (pattern.nnz, len(slots))
            )
            products += scatter @ integrate(mesh, order, chunk).reshape(len(slots), -1)
    blocks = (products @ _elasticity(dimension, material)).reshape(-1, dimension, dimension)
    return sparse.bsr_array(
        (blocks, pattern.indices, pattern.indptr), shape=(dimension * size, dimension * size)
    )


def _node_pattern(numbering: Indices, size: int) -> Any:
    """For each pair of nodes that share an element, the slot of its block."""
    starts = np.arange(0, numbering.size + 1, numbering.shape[1], dtype=np.int32)
    incidence = sparse.csr_array(
        (np.ones(numbering.size, dtype=bool), numbering.ravel(), starts), (len(numbering), size)
    )
    # The product is symmetric, and turning it over sorts its indices faster than sorting would.
    pattern = (incidence.T @ incidence).tocsr()
    pattern.sort_indices()
    pattern.data = np.arange(pattern.nnz, dtype=np.int32)
    return pattern


def _elasticity(dimension: int, material: Material) -> Floats:
    lam, mu = lame_constants(material)
    eye = np.eye(dimension)
    pairs = np.einsum("ik,jl->ijkl", eye, eye)
    tensor = lam * pairs + mu * pairs.transpose(1, 0, 2, 3) + mu * np.einsum("ij,kl->ijkl", eye, eye)
    return np.asarray(tensor.reshape(dimension**2, dimension**2))


@cache
def _rule(dimension: int, order: int, degree: int) -> tuple[Floats, Floats, Floats]:
    """Quadrature points, weights and the shape functions' gradients there."""
    points, weights = get_quadrature(REFERENCE_CELL[dimension], degree)
    return points.T, weights, shape_functions(order, points.T)[1]


@cache
def _reference_products(dimension: int, order: int) -> Floats:
    _, weights, gradients = _rule(dimension, order, 2 * order - 2)
    return np.asarray(np.einsum("q,qra,qsb->abrs", weights, gradients, gradients).reshape(-1, dimension**2))


def _straight_products(mesh: CurvedMesh, order: int, elements: Indices) -> Floats:
    """G as [element, a b, i j]. A constant Jacobian leaves only a table to be transformed."""
    inverses, determinants = invert(mesh.straight_jacobians[elements])
    transform = np.einsum("e,eir,ejs->ersij", np.abs(determinants), inverses, inverses)
    square = mesh.dimension**2
    return np.asarray(_reference_products(mesh.dimension, order) @ transform.reshape(-1, square, square))


def _curved_products(mesh: CurvedMesh, order: int, elements: Indices) -> Floats:
    """G as [element, a, b, i, j], by quadrature."""
    points, weights, reference = _rule(mesh.dimension, order, 2 * order)
    inverses, determinants = invert(mesh.jacobians(points, elements))
    gradients = (inverses @ reference).reshape(len(elements), len(weights), -1)
    products = gradients.transpose(0, 2, 1) @ (gradients * (weights * np.abs(determinants))[..., None])
    count = reference.shape[2]
    by_axes: Floats = products.reshape(-1, mesh.dimension, count, mesh.dimension, count)
    return by_axes.transpose(0, 2, 4, 1, 3)
