"""Solve a model's loads on one mesh, with elements of one order."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy.sparse.linalg import splu

from weldfe.arrays import Floats, Indices
from weldfe.errors import AnalysisError
from weldfe.geometry.model import Model
from weldfe.meshing.curved import CurvedMesh
from weldfe.meshing.locate import Locator
from weldfe.solver.assembly import stiffness_matrix
from weldfe.solver.boundary import check_balance, force_vector, held_unknowns, rigid_body_pins
from weldfe.solver.field import Solution
from weldfe.solver.material import Material

_PANELS_PAY_FROM = 15_000  # unknowns


def solve(
    model: Model,
    mesh: CurvedMesh,
    order: int,
    material: Material,
    load_names: Sequence[str],
    locator: Locator | None = None,
) -> Solution:
    """All loads share one stiffness matrix, and loads with the same supports share its factorisation."""
    loads = [model.loads[name] for name in load_names]
    numbering = mesh.numbering(order)
    stiffness = stiffness_matrix(mesh, order, numbering, material).tocsr()
    forces = np.stack([force_vector(mesh, order, numbering, load.tractions) for load in loads], axis=1)
    displacements = np.zeros_like(forces)
    supports = [model.supports(load) for load in loads]
    for shared in dict.fromkeys(supports):
        columns = [column for column, own in enumerate(supports) if own == shared]
        held = held_unknowns(mesh, order, numbering, shared)
        fixed = np.concatenate([held, rigid_body_pins(mesh, held)])
        displacements[:, columns] = solve_directly(stiffness, forces[:, columns], fixed)
        check_balance(stiffness @ displacements[:, columns] - forces[:, columns], forces[:, columns], held)
    parities = [[-1.0 if mirror in load.antisymmetric else 1.0 for load in loads] for mirror in model.mirrors]
    return Solution(
        mesh,
        locator or Locator(mesh),
        order,
        numbering,
        material,
        np.ascontiguousarray(displacements.reshape(-1, mesh.dimension, len(loads)).swapaxes(1, 2)),
        model.mirrors,
        np.array(parities).reshape(len(model.mirrors), len(loads)),
    )


def solve_directly(stiffness: Any, forces: Floats, fixed: Indices) -> Floats:
    free = np.delete(np.arange(len(forces)), fixed)
    try:
        # The matrix is symmetric and positive definite: its transpose is itself, and it needs no pivoting.
        factors = splu(
            stiffness[free][:, free].T,
            permc_spec="MMD_AT_PLUS_A",
            diag_pivot_thresh=0.0,
            relax=1,
            panel_size=1 if len(free) < _PANELS_PAY_FROM else 12,
            options={"SymmetricMode": True},
        )
    except RuntimeError as error:
        raise AnalysisError(f"The stiffness matrix could not be factorised: {error}") from error
    displacements = np.zeros_like(forces)
    displacements[free] = factors.solve(forces[free])
    return displacements
