"""The NAFEMS benchmarks on an elliptic ring (The Standard NAFEMS Benchmarks, 1990)."""

from typing import Any

import numpy as np

from weldfe.geometry.gmsh_session import gmsh_session
from weldfe.meshing.curved import CurvedMesh
from weldfe.meshing.locate import Locator
from weldfe.meshing.tetrahedra import current_tetrahedra
from weldfe.solver.boundary import force_vector, held_unknowns
from weldfe.solver.field import Solution
from weldfe.solver.linear import System
from weldfe.solver.material import Material

_ORDER = 3


def le10_stress() -> float:
    """σyy in MPa at point D of the thick plate under pressure."""
    mesh = _thick_plate()
    system = System(mesh, _ORDER, Material())
    numbering = system.numbering
    pressure = {"top": lambda points: np.broadcast_to([0.0, 0.0, -1.0], points.shape)}
    supports = [("x", 0), ("y", 1), ("upper rim", 0), ("upper rim", 1), ("lower rim", 0), ("lower rim", 1)]
    upper, lower = (mesh.face_nodes(rim, _ORDER, numbering) for rim in ("upper rim", "lower rim"))
    line = np.intersect1d(upper, lower)
    fixed = np.concatenate([held_unknowns(mesh, _ORDER, numbering, supports), 3 * line + 2])
    moved = system.solve(force_vector(mesh, _ORDER, numbering, pressure)[:, None], fixed)
    solution = Solution(
        mesh, Locator(mesh), _ORDER, numbering, Material(), moved.reshape(-1, 1, 3), (), np.ones((0, 1))
    )
    return float(solution.stress(np.array([[2000.0, 0, 300]]))[0, 0, 1, 1])


def _thick_plate() -> CurvedMesh:
    with gmsh_session({"Mesh.MeshSizeExtendFromBoundary": 0, "Mesh.ElementOrder": _ORDER}) as gmsh:
        geo = gmsh.model.geo
        centre = geo.addPoint(0, 0, -300)
        d, c, b, a = (geo.addPoint(x, y, -300) for x, y in ((2000, 0), (3250, 0), (0, 2750), (0, 1000)))
        edges = [geo.addLine(d, c), geo.addEllipseArc(c, centre, c, b), geo.addLine(b, a)]
        edges.append(geo.addEllipseArc(a, centre, d, d))
        lower = geo.extrude([(2, geo.addPlaneSurface([geo.addCurveLoop(edges)]))], 0, 0, 300)
        upper = geo.extrude(lower[:1], 0, 0, 300)
        geo.synchronize()
        faces: dict[str, list[Any]] = {
            "top": [upper[0]],
            "y": [lower[2], upper[2]],
            "lower rim": [lower[3]],
            "upper rim": [upper[3]],
            "x": [lower[4], upper[4]],
        }
        for name, surfaces in faces.items():
            gmsh.model.addPhysicalGroup(2, [tag for _, tag in surfaces], name=name)
        sizes = gmsh.model.mesh.field
        graded = sizes.add("MathEval")
        sizes.setString(graded, "F", "min(350, 20 + 0.4 * sqrt((x - 2000)^2 + y^2 + (z - 300)^2))")
        sizes.setAsBackgroundMesh(graded)
        gmsh.model.mesh.generate(3)
        return current_tetrahedra(gmsh)
