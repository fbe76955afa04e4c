"""M_k from the stress in the uncracked joint (Dimitrakis 1999, eq. 3.1)."""

import numpy as np
from numpy.polynomial import legendre

from weldfe.arrays import Floats
from weldfe.postprocess.through_thickness import PathStress

# With s = a·sin u the tip is regular; the panels then halve towards the mouth, for a sharp toe's sake.
_PANELS = np.pi / 2 * np.concatenate([[0], 2.0 ** np.arange(-15, -1), [0.5, 0.75, 1]])
_POINTS, _POINT_WEIGHTS = legendre.leggauss(4)
_HALVES = np.diff(_PANELS)[:, None] / 2
_SINES = np.sin(_PANELS[:-1, None] + _HALVES * (1 + _POINTS)).ravel()
_WEIGHTS = (2 / np.pi * _HALVES * _POINT_WEIGHTS).ravel()


def crack_face_stress(path: PathStress, depths: Floats) -> Floats:
    """(2/π) ∫₀ᵃ σ(s) / √(a² − s²) ds at each depth a: [..., depth]."""
    stress = path.at(np.outer(depths, _SINES).ravel())
    return np.asarray(stress.reshape(*stress.shape[:-1], len(depths), len(_SINES)) @ _WEIGHTS)


def plain_crack_face_stress(membrane: float, bending: float, thickness: float, depths: Floats) -> Floats:
    """The same integral in the plain plate, by which M_k is divided."""
    return np.asarray(membrane + bending * (1 - 4 * depths / (np.pi * thickness)))
