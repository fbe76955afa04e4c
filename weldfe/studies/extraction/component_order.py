"""Test an assumed order of components against the physics.

Programs differ in the order, and a file seldom states it. Read in the wrong one, a stress is out of
equilibrium, and pulls on the free surface.
"""

import warnings

import numpy as np

from weldfe.arrays import Floats
from weldfe.errors import InputError
from weldfe.files.results.tensors import ORDERS, VTK_ORDER, XDMF_ORDER, as_tensors
from weldfe.geometry.sites import Plate
from weldfe.studies.extraction.mesh_field import MeshField

_CLEARLY = 3.0  # times better than the assumed order
_NOISE = 0.01  # of the stress
_LOADED_SURFACE = 0.25  # of the stress


def checked_order(field: MeshField, plate: Plate) -> tuple[str, ...]:
    assumed, name = field.order, field.result.field
    surface, normals, slopes = _samples(field, plate)
    size = float(np.sqrt((surface**2).sum(axis=1).mean())) if len(surface) else 0.0
    if size == 0:
        return assumed

    def pull(order: tuple[str, ...]) -> float:
        return _rms(np.einsum("pij,pj->pi", as_tensors(surface, order), normals)) / size

    def fault(order: tuple[str, ...]) -> float:
        divergence = np.einsum("pdij,dj->pi", as_tensors(slopes, order), field.result.mesh.axes)
        return pull(order) + 0.25 * plate.thickness * _rms(divergence) / size + _NOISE

    if len(assumed) == 6 and not field.result.order_is_stated:
        best = min(ORDERS, key=lambda key: fault(ORDERS[key]))
        clear = _CLEARLY * fault(ORDERS[best]) < fault(assumed)
        # meshio writes six columns to XDMF as they come, so VTK's order is as common there as XDMF's own.
        if assumed == XDMF_ORDER and _CLEARLY * fault(VTK_ORDER) < min(
            fault(assumed), 4 * fault(ORDERS[best])
        ):
            assumed = VTK_ORDER
            warnings.warn(
                f"\"{name}\" was read in VTK's order, {','.join(VTK_ORDER)}: in XDMF's own it is not in "
                "equilibrium. Give --components vtk to confirm this.",
                stacklevel=2,
            )
        elif clear:
            raise InputError(
                f'Read as {",".join(assumed)}, the field "{name}" is not in equilibrium near the toe, but as '
                f"{','.join(ORDERS[best])} it is. Look up the order in which it was written, and give it "
                f"with --components, such as --components {best}."
            )
        elif assumed == XDMF_ORDER and fault(VTK_ORDER) < _CLEARLY * fault(assumed):
            warnings.warn(
                f"\"{name}\" was read in XDMF's order, {','.join(assumed)}, but fits VTK's about as well. "
                "Give --components xdmf or --components vtk.",
                stacklevel=2,
            )
    if pull(assumed) > _LOADED_SURFACE:
        warnings.warn(
            f"The surface ahead of the toe is not free: its traction is {pull(assumed):.0%} of the stress. "
            f'Unless a pressure acts there, check that "{name}" is a stress in the global axes, with the '
            f"components {','.join(assumed)}.",
            stacklevel=2,
        )
    return assumed


def _samples(field: MeshField, plate: Plate) -> tuple[Floats, Floats, Floats]:
    """The columns on the surface, its normals there, and their slopes [point, axis, column] below it."""
    thickness, axes = plate.thickness, field.result.mesh.axes
    stations = np.unique(np.linspace(0, len(plate.toe) - 1, 9).astype(int))
    on_top = plate.at(thickness * np.linspace(0.5, 1.5, 6), 0.0)[stations]
    present = field.holds(on_top, mirrored=False)
    normals = np.broadcast_to(plate.into[stations, None], on_top.shape)[present]
    distances, depths = np.meshgrid(np.linspace(0.1, 1.1, 6), [0.15, 0.25, 0.35])
    middles = plate.at(thickness * distances.ravel(), thickness * depths.ravel())[stations]
    # A toe point often lies on a plane of symmetry, so the stencils are set to either side of it too.
    sideways = 0.11 * thickness * np.cross(plate.along, plate.into)[stations, None]
    middles = np.concatenate([middles, middles + sideways, middles - sideways]).reshape(-1, 1, 1, 3)
    step = 0.1 * thickness
    stencils = middles + step * np.stack([-axes, axes], axis=1)
    stencils = stencils[field.holds(stencils, mirrored=False).all(axis=(1, 2))]
    width = len(field.order)
    if not present.any():
        return np.zeros((0, width)), normals, np.zeros((0, len(axes), width))
    values = field.columns(np.concatenate([on_top[present], stencils.reshape(-1, 3)]))
    ends = values[len(normals) :].reshape(-1, len(axes), 2, width)
    return values[: len(normals)], normals, (ends[:, :, 1] - ends[:, :, 0]) / (2 * step)


def _rms(vectors: Floats) -> float:
    return float(np.sqrt((vectors**2).sum() / max(len(vectors), 1)))
