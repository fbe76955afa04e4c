"""Handbook shapes, built from the same parts as the joints and solved by the same loop."""

import math

import numpy as np

from weldfe import Material
from weldfe.files.case import Analysis
from weldfe.geometry.curves import Arc, Line, closed_outline
from weldfe.geometry.model import LoadCase, Mirror, Model
from weldfe.geometry.section import Section
from weldfe.geometry.sites import Site, notch_on
from weldfe.postprocess.readings import read_notch
from weldfe.studies.refinement import refine

MIRRORS = (Mirror("left", 0, 0.0), Mirror("bottom", 1, 0.0))


def pull(points):
    return np.broadcast_to([1.0, 0, 0], points.shape)


def quarter(parts, notch):
    load = LoadCase({"end": pull})
    return Model(Section(closed_outline(parts)), {"pull": load}, MIRRORS, {"notch": Site(notch_on(notch))})


def strip_with_hole(radius, half_width):
    length = 5 * half_width
    hole = Arc(0j, radius, math.pi / 2, -math.pi / 2)
    top = 1j * half_width
    sides = [
        Line(radius, length, "bottom"),
        Line(length, length + top, "end"),
        Line(top, 1j * radius, "left"),
    ]
    return quarter([hole, *sides], hole)


def strip_with_notches(radius, half_width):
    length, top = 5 * half_width, 1j * half_width
    notch = Arc(top, radius, 0, -math.pi / 2)
    return quarter(
        [Line(0j, length, "bottom"), Line(length, length + top, "end"), notch, Line(notch.end, 0j, "left")],
        notch,
    )


def stepped_bar(wide, radius):
    """A bar of width 1 that steps up to `wide`, with a wide part 10 of its widths long."""
    step = 5 * wide
    fillet = Arc(complex(step + radius, 0.5 + radius), radius, -math.pi / 2, -math.pi / 2)
    end = step + radius + 5
    parts = [Line(0j, end, "bottom"), Line(end, end + 0.5j, "end"), fillet, complex(step, wide / 2)]
    return quarter([*parts, Line(0.5j * wide, 0j, "left")], fillet)


def peak_stress(model, tolerance=0.002):
    def read(solution):
        return {"peak": read_notch(solution, model.sites["notch"].notch)["notch"]}

    refined = refine(model, Material(), ["pull"], read, Analysis(tolerance=tolerance, max_unknowns=100_000))
    assert refined.converged
    return refined.values["peak"].item()
