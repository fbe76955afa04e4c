"""Time and memory of `weldfe extract` on a synthetic result of a million nodes, along a 200-point toe line.

    python benchmarks/extract.py [--nodes 1000000] [--kinds frd vtu cells]

The plate is meshed with ten-node tetrahedra, graded towards the toe and turned out of the axes. Its stress is
known, so the error is printed too. `cells` is a VTU file with one stress an element.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from itertools import permutations
from pathlib import Path

import meshio
import numpy as np
from scipy.spatial.transform import Rotation

THICKNESS, LENGTH, WIDTH = 20.0, 80.0, 400.0
TURN = Rotation.from_rotvec([0.3, -0.5, 0.4]).as_matrix()


def plate(nodes):
    """Each box of a grid is six tetrahedra. The toe is the edge x = y = 0."""
    count = round(nodes ** (1 / 3) / 2)
    steps = np.linspace(0, 1, count + 1)
    axes = (LENGTH * steps**1.5, -THICKNESS * steps**1.5, WIDTH * steps)
    halved = [np.interp(np.arange(2 * count + 1) / 2, np.arange(count + 1), axis) for axis in axes]
    points = np.stack(np.meshgrid(*halved, indexing="ij"), axis=-1).reshape(-1, 3)
    strides = (2 * count + 1) ** np.arange(2, -1, -1)
    origins = 2 * strides @ np.indices((count,) * 3).reshape(3, -1)
    corners = np.array([np.cumsum([0, *(2 * np.array(walk))]) for walk in permutations(strides)])
    ends = np.array([(0, 0), (1, 1), (2, 2), (3, 3), (0, 1), (1, 2), (0, 2), (0, 3), (1, 3), (2, 3)])
    return points, (origins[:, None, None] + corners[:, ends].sum(axis=2) // 2).reshape(-1, 10)


def stress(points):
    """In VTK's order: a membrane stress that rises along the toe from 100 to 120 MPa, and 30 of bending."""
    along = 100 + 20 * points[:, 2] / WIDTH + 30 * (1 + 2 * points[:, 1] / THICKNESS)
    return along[:, None] * np.outer(TURN[:, 0], TURN[:, 0])[[0, 1, 2, 0, 1, 0], [0, 1, 2, 1, 2, 2]]


def write_frd(path, points, cells, stresses):
    def numbered(rows):
        return np.column_stack([np.arange(1, len(rows) + 1), rows])

    with path.open("w") as file:
        file.write(f"    1C\n    2C{len(points):30}{1:38}\n")
        np.savetxt(file, numbered(points), " -1%10d" + "%12.5E" * 3)
        file.write(f" -3\n    3C{len(cells):30}{1:38}\n")
        np.savetxt(file, numbered(cells + 1), " -1%10d    6    0    1\n -2" + "%10d" * 10)
        file.write(f" -3\n  100CL  101 1.000000000{len(points):12}{1:39}\n -4  STRESS      6    1\n")
        file.writelines(f" -5  S{name}         1    4\n" for name in ("XX", "YY", "ZZ", "XY", "YZ", "ZX"))
        np.savetxt(file, numbered(stresses), " -1%10d" + "%12.5E" * 6)
        file.write(" -3\n 9999\n")


def write(kind, path, nodes):
    points, cells = plate(nodes)
    if kind == "frd":
        write_frd(path, points @ TURN.T, cells, stress(points))
        return
    mesh = meshio.Mesh(points @ TURN.T, [("tetra10", cells)])
    if kind == "cells":
        mesh.cell_data["stress"] = [stress(points[cells[:, :4]].mean(axis=1))]
    else:
        mesh.point_data["stress"] = stress(points)
    mesh.write(path)


def measure(path):
    def listed(vector):
        return ",".join(map(str, TURN @ vector))

    command = [sys.executable, "-m", "weldfe", "extract", path, "--json", "--thickness", str(THICKNESS)]
    command += ["--toe", "0,0,0", "--toe", listed([0, 0, WIDTH]), "--points", "200", "--depths", "1,3"]
    command += ["--along", listed([1, 0, 0]), "--into", listed([0, -1, 0])]
    started = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        printed = process.stdout.read()
        usage = os.wait4(process.pid, 0)[2]
    found = json.loads(printed)
    exact = np.linspace(130, 150, 200)
    error = max(
        np.abs(found["along_toe"][name] / exact - 1).max()
        for name in ("hot_spot_linear", "through_thickness", "dong")
    )
    peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return (
        f"{found['source']['nodes']} nodes, {path.stat().st_size / 1e6:.0f} MB: "
        f"{time.perf_counter() - started:.1f} s ({usage.ru_utime + usage.ru_stime:.1f} s of CPU), "
        f"{peak / 1e9:.2f} GB, largest error {error:.1e}"
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--nodes", type=int, default=1_000_000)
    parser.add_argument(
        "--kinds", nargs="+", default=["frd", "vtu", "cells"], choices=["frd", "vtu", "cells"]
    )
    arguments = parser.parse_args()
    for kind in arguments.kinds:
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "result.frd" if kind == "frd" else "result.vtu")
            write(kind, path, arguments.nodes)
            print(f"{kind:6}{measure(path)}", flush=True)
