"""The meshes on which a model is solved, from coarse to fine, each with its element orders."""

from collections.abc import Iterator
from itertools import count

from weldfe.geometry.model import Model
from weldfe.meshing.curved import CurvedMesh
from weldfe.meshing.plane import mesh_section
from weldfe.meshing.sizes import Grading


def meshes(model: Model) -> Iterator[tuple[CurvedMesh, tuple[int, ...]]]:
    for level in count():
        yield mesh_section(model, Grading().refined(level)), (2, 3, 4, 5, 6) if level == 0 else (4, 5, 6)
