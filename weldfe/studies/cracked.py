"""Stress intensity factors of one meshed crack in the whole joint, each with its error."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from weldfe.arrays import Floats
from weldfe.geometry.crack import Crack, clearance
from weldfe.geometry.model import Model
from weldfe.geometry.unfolding import unfolded
from weldfe.meshing.cracked import mesh_cracked
from weldfe.meshing.curved import CurvedMesh
from weldfe.solver.elasticity import solve
from weldfe.solver.interaction import stress_intensities
from weldfe.solver.material import Material

_LEVELS = 3
# At the tip K converges as order⁻², which leaves up to 1.3 times the last change still to come.
_SAFETY = 1.5


@dataclass(frozen=True, eq=False)
class Intensities:
    """K per unit nominal stress, in √mm: [mode, load]."""

    values: Floats
    errors: Floats
    converged: bool


@dataclass(frozen=True, eq=False)
class CrackedJoint:
    """`blend` [load, solved load] makes each reported load from those that are solved."""

    part: Model
    material: Material
    solved: Sequence[str]
    blend: Floats

    @cached_property
    def whole(self) -> Model:
        return unfolded(self.part)

    def only(self, load: int) -> "CrackedJoint":
        return replace(self, blend=self.blend[load : load + 1])

    def rough(self, crack: Crack) -> Floats:
        """K from quadratic elements alone, good to a few tenths of a per cent: enough to steer by."""
        return self._read(mesh_cracked(self.part, self.whole.shape, crack, 0), 2, crack)[0]

    def intensities(self, crack: Crack, tolerance: float, max_unknowns: int) -> Intensities:
        """Raise the order, then refine the mesh, until K is within `tolerance` of √(K_I² + K_II²).

        The error is the change with the order, plus the difference between two domains of integration.
        """
        best = None
        for level in range(_LEVELS):
            mesh = mesh_cracked(self.part, self.whole.shape, crack, level)
            previous = None
            for order in (2, 3, 4) if level == 0 else (3, 4):
                if best and 2 * mesh.node_count(order) > max_unknowns:
                    return best
                values, spread = self._read(mesh, order, crack)
                if previous is not None:
                    errors = _SAFETY * np.abs(values - previous) + spread
                    # A crack that the load hardly opens is judged against the nominal stress.
                    scale = np.maximum(np.hypot(*values), 0.1 * np.sqrt(np.pi * crack.length))
                    best = Intensities(values, errors, bool((errors <= tolerance * scale).all()))
                    if best.converged:
                        return best
                previous = values
        assert best is not None
        return best

    def _read(self, mesh: CurvedMesh, order: int, crack: Crack) -> tuple[Floats, Floats]:
        solution = solve(self.whole, mesh, order, self.material, self.solved)
        radius = clearance(self.whole.shape, crack)
        outer, inner = (
            stress_intensities(solution, crack.tip, crack.heading, share * radius) @ self.blend.T
            for share in (0.999, 0.5)
        )
        return outer, np.abs(outer - inner)
