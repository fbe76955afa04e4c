"""Solve with ever better elements until the readings stand still, and estimate their errors."""

from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

import numpy as np

from weldfe.arrays import Floats
from weldfe.errors import InputError
from weldfe.files.case import Analysis
from weldfe.geometry.model import Model
from weldfe.meshing.curved import CurvedMesh
from weldfe.meshing.ladder import meshes
from weldfe.meshing.locate import Locator
from weldfe.solver.elasticity import solve
from weldfe.solver.field import Solution
from weldfe.solver.material import Material

Key = TypeVar("Key", bound=Hashable)
Progress = Callable[[str], None]

# No order shows the error of the read-out itself, or of the plate's finite length.
LEAST_ERROR = 5e-5
# Values below this share of the nominal stress are held to the tolerance of that share.
SMALL_STRESS = 0.1


@dataclass(frozen=True)
class Step(Generic[Key]):
    """One solve, and what was read from it."""

    mesh: int
    order: int
    unknowns: int
    values: Mapping[Key, Floats]


@dataclass(frozen=True)
class Refined(Generic[Key]):
    values: Mapping[Key, Floats]
    errors: Mapping[Key, Floats]
    relative_error: float
    converged: bool
    solution: Solution
    steps: tuple[Step[Key], ...]


def largest_relative_error(values: Mapping[Key, Floats], errors: Mapping[Key, Floats]) -> float:
    """Over all readings, which are taken to be factors on the nominal stress."""
    ratios = [errors[key] / np.maximum(np.abs(values[key]), SMALL_STRESS) for key in values]
    return max(float(np.nanmax(ratio, initial=0)) for ratio in ratios)


def refine(
    model: Model,
    material: Material,
    load_names: Sequence[str],
    read: Callable[[Solution], Mapping[Key, Floats]],
    analysis: Analysis,
    progress: Progress | None = None,
    relative_error: Callable[[Mapping[Key, Floats], Mapping[Key, Floats]], float] = largest_relative_error,
) -> Refined[Key]:
    """The first readings whose `relative_error` meets the tolerance, or the best that the cap allows."""
    steps: list[Step[Key]] = []
    best: Refined[Key] | None = None
    for level, mesh, locator, order in _rungs(model, analysis.max_unknowns):
        unknowns = mesh.dimension * mesh.node_count(order)
        if progress:
            so_far = f", largest error so far {best.relative_error:.2%}" if best else ""
            progress(f"Solving {unknowns} unknowns of order {order}{so_far}")
        solution = solve(model, mesh, order, material, load_names, locator)
        steps.append(Step(level, order, unknowns, read(solution)))
        on_this_mesh = [step.values for step in steps if step.mesh == level]
        if len(on_this_mesh) < 3:
            continue
        values = steps[-1].values
        changes = {key: _change_to_come(*(earlier[key] for earlier in on_this_mesh[-3:])) for key in values}
        errors = {
            key: np.maximum(changes[key], LEAST_ERROR * np.maximum(abs(values[key]), 1)) for key in values
        }
        reached = max(relative_error(values, changes), LEAST_ERROR)
        if best is None or reached < best.relative_error:
            best = Refined(values, errors, reached, reached <= analysis.tolerance, solution, tuple(steps))
        if reached <= max(analysis.tolerance, LEAST_ERROR):
            break
    assert best is not None
    return best


def _rungs(model: Model, max_unknowns: int) -> Iterator[tuple[int, CurvedMesh, Locator, int]]:
    """Rising orders on each of ever finer meshes. A mesh is only begun where three orders fit the cap."""
    for level, (mesh, orders) in enumerate(meshes(model)):
        sizes = [mesh.dimension * mesh.node_count(order) for order in orders]
        if sizes[2] > max_unknowns:
            if level == 0:
                raise InputError(
                    f"analysis.max_unknowns = {max_unknowns} leaves no room for an error estimate of this "
                    f"joint. Give at least {sizes[2]}."
                )
            return
        locator = Locator(mesh)
        for order, size in zip(orders, sizes, strict=True):
            if size <= max_unknowns:
                yield level, mesh, locator, order


def _change_to_come(first: Floats, second: Floats, last: Floats) -> Floats:
    """The error of the last of three orders. benchmarks/plane.py measures how often it covers the truth."""
    change, before = last - second, second - first
    # Beside a sharp notch the values creep one way, and more is to come than the last change.
    rate = np.divide(change, before, out=np.zeros_like(change), where=before != 0)
    # The earlier change guards against two orders that agree by chance.
    return np.asarray(np.maximum(np.clip(6 * rate, 1.5, 4) * np.abs(change), 0.15 * np.abs(before)))
