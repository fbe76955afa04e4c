"""Conjugate gradients with two levels: Gauss-Seidel sweeps, and a direct solve on the linear elements."""

from typing import Any

import numpy as np
from pyamg import amg_core
from scipy import sparse

from weldfe.arrays import Floats, Indices
from weldfe.meshing.lagrange import lattice
from weldfe.solver.cholesky import Cholesky

# Of the preconditioned residual, whose norm follows the energy of the error.
_TOLERANCE = 1e-7


def prolongation(numbering: Indices, order: int, dimension: int, free: Floats) -> Any:
    """From displacements at the vertices, which are the first nodes, to those at all free unknowns."""
    count = len(free) // dimension
    seen_at = np.empty(count, dtype=np.intp)
    seen_at[numbering.ravel()] = np.arange(numbering.size)
    element, node = np.divmod(seen_at, numbering.shape[1])
    vertices, weights = numbering[element, : dimension + 1], lattice(dimension, order)[node] / order
    scalar = sparse.csr_array((weights.ravel(), vertices.ravel(), (dimension + 1) * np.arange(count + 1)))
    scalar.eliminate_zeros()
    spread = sparse.kron(scalar, sparse.eye_array(dimension), format="csr")
    spread.eliminate_zeros()
    spread.data *= np.repeat(free, np.diff(spread.indptr)) * free[spread.indices]
    return spread


class TwoLevel:
    """The matrix, and one symmetric cycle that nearly inverts it."""

    def __init__(self, matrix: Any, spread: Any, coarse: Cholesky) -> None:
        self._matrix = matrix.tocsr()
        self._spread, self._gather, self._coarse = spread, spread.T.tocsr(), coarse

    def push(self, displacements: Floats) -> Floats:
        return np.asarray(self._matrix @ displacements)

    def cycle(self, residual: Floats) -> Floats:
        matrix, size = self._matrix, len(residual)
        step = np.zeros(size)
        amg_core.gauss_seidel(matrix.indptr, matrix.indices, matrix.data, step, residual, 0, size, 1)
        step += self._spread @ self._coarse.solve(self._gather @ (residual - matrix @ step))
        amg_core.gauss_seidel(matrix.indptr, matrix.indices, matrix.data, step, residual, size - 1, -1, -1)
        return step


def conjugate_gradients(levels: TwoLevel, forces: Floats, limit: int) -> Floats | None:
    """The solution, or None where `limit` iterations do not reach it."""
    solution, residual = np.zeros_like(forces), forces.copy()
    direction = levels.cycle(residual)
    energy = first = residual @ direction
    for _ in range(limit):
        if energy <= _TOLERANCE**2 * first:
            return solution
        pushed = levels.push(direction)
        length = energy / (direction @ pushed)
        solution += length * direction
        residual -= length * pushed
        step = levels.cycle(residual)
        energy, before = residual @ step, energy
        direction = step + energy / before * direction
    return None
