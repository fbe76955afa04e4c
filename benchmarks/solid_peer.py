"""The NGSolve side of solids.py, run by an interpreter that has NGSolve. It prints one JSON object.

solid_peer.py mesh FILE.npz SOLVER    assemble and solve a given quadratic mesh
solid_peer.py joint                   from the specimen's dimensions to its notch stress, at order 3
"""

import json
import math
import sys
import time

import ngsolve as ng
import numpy as np
from netgen import meshing, occ

LAME, SHEAR = 210000 * 0.3 / (1.3 * 0.4), 210000 / 2.6


def stress_of(displacement):
    strain = ng.Sym(ng.Grad(displacement))
    return 2 * SHEAR * strain + LAME * ng.Trace(strain) * ng.Id(3)


def solved(mesh, order, solver):
    space = ng.VectorH1(
        mesh, order=order, dirichletx="centre_plane", dirichlety="mid_plane", dirichletz="axial_plane"
    )
    u, v = space.TnT()
    stiffness = ng.BilinearForm(
        ng.InnerProduct(stress_of(u), ng.Sym(ng.Grad(v))).Compile() * ng.dx, symmetric=True
    )
    bddc = ng.Preconditioner(stiffness, "bddc") if solver == "bddc" else None
    stiffness.Assemble()
    load = ng.LinearForm(v[0] * ng.ds("loaded_end")).Assemble()
    if bddc:
        inverse = ng.solvers.CGSolver(stiffness.mat, bddc.mat, tol=1e-7, maxiter=1000)
    else:
        inverse = stiffness.mat.Inverse(space.FreeDofs(), inverse="sparsecholesky")
    solution = ng.GridFunction(space)
    solution.vec.data = inverse * load.vec
    return solution


def given_mesh(path, solver):
    stored = np.load(path)
    built = meshing.Mesh(dim=3)
    built.AddPoints(stored["vertices"])
    built.AddElements(dim=3, index=built.AddRegion("steel", dim=3), data=stored["cells"], base=0)
    for name in ("centre_plane", "mid_plane", "axial_plane", "loaded_end"):
        built.AddElements(dim=2, index=built.AddRegion(name, dim=2), data=stored[name], base=0)
    mesh = ng.Mesh(built)
    # The curved shape comes as a quadratic deformation, whose edge function is −λa·λb/2.
    shape = ng.GridFunction(ng.VectorH1(mesh, order=2))
    bulges = dict(zip(map(tuple, stored["edges"].tolist()), stored["bulges"], strict=True))
    by_edge = np.array([bulges[tuple(sorted(vertex.nr for vertex in edge.vertices))] for edge in mesh.edges])
    for axis, component in enumerate(shape.components):
        component.vec.FV().NumPy()[mesh.nv :] = -8 * by_edge[:, axis]
    mesh.SetDeformation(shape)
    started = time.perf_counter()
    solution = solved(mesh, 2, solver)
    seconds = time.perf_counter() - started
    return {"seconds": seconds, "stretch": float(solution.components[0].vec.FV().NumPy()[: mesh.nv].max())}


def specimen(thickness=12.7, width=101.6, length=152.4, height=50.8, leg=12.7, radius=1.0):
    a, b, bottom, tangent = length / 2, thickness / 2, -thickness / 2, radius * math.tan(math.pi / 8)
    end = a + leg + width

    def profile(place):
        slope, turn = tangent / math.sqrt(2), math.pi / 8
        middle = (leg + tangent - radius * math.sin(turn), radius - radius * math.cos(turn))
        corners = [(leg - slope, slope), (0, leg), (0, bottom), (leg + tangent, bottom), (leg + tangent, 0)]
        points = [occ.Pnt(*place(*corner)) for corner in corners]
        edges = [occ.Segment(points[i], points[i + 1]) for i in range(4)]
        return occ.Face(occ.Wire([*edges, occ.ArcOfCircle(points[4], occ.Pnt(*place(*middle)), points[0])]))

    body = occ.Box((0, bottom, 0), (end, 0, width / 2)) + occ.Box((0, 0, 0), (a, height, b))
    body += occ.Prism(profile(lambda r, y: (0, y, b + r)), occ.Vec(a, 0, 0))
    body += profile(lambda r, y: (a, y, b + r)).Revolve(occ.Axis((a, 0, b), occ.Y), 90)
    body += occ.Prism(profile(lambda r, y: (a + r, y, 0)), occ.Vec(0, 0, b))
    planes = {"centre_plane": (0, 0), "mid_plane": (1, bottom), "axial_plane": (2, 0), "loaded_end": (0, end)}
    for face in body.faces:
        for name, (axis, position) in planes.items():
            if abs(face.center[axis] - position) < 1e-6:
                face.name = name
    # The coarsest setting that comes within 1.5 %: 1.5 gives −2.9 %, and 2 gives +3.1 %.
    mesh = ng.Mesh(occ.OCCGeometry(body).GenerateMesh(maxh=thickness, curvaturesafety=2.5, grading=0.5))
    mesh.Curve(3)
    solution = solved(mesh, 3, "bddc")
    stress, inside = stress_of(solution), 1.0003 * radius
    points = [
        (a + leg + tangent - inside * math.sin(t), radius - inside * math.cos(t), 0.01)
        for t in np.linspace(0, 0.78, 40)
    ]
    notch = max(np.linalg.eigvalsh(np.reshape(stress(mesh(*point)), (3, 3)))[-1] for point in points)
    return {"notch": notch, "unknowns": solution.space.ndof}


if __name__ == "__main__":
    with ng.TaskManager():
        print(json.dumps(given_mesh(*sys.argv[2:]) if sys.argv[1] == "mesh" else specimen()))
