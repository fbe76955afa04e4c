"""Fatigue stresses of welded joints by finite elements, each with an error estimate."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from weldfe.errors import AnalysisError, InputError, ToleranceWarning
    from weldfe.files.case import Load
    from weldfe.files.case_file import read_case
    from weldfe.geometry.butt import Butt
    from weldfe.geometry.cover_plate import CoverPlate
    from weldfe.geometry.cruciform import Cruciform
    from weldfe.geometry.diffuser import Diffuser
    from weldfe.geometry.imperfections import ColdLap, Misalignment, Undercut
    from weldfe.geometry.longitudinal import Longitudinal
    from weldfe.geometry.own.joint import OwnGeometry
    from weldfe.geometry.tee import Tee
    from weldfe.solver.material import Material
    from weldfe.studies.analysis import analyse
    from weldfe.studies.estimate import Estimate
    from weldfe.studies.extraction.api import extract
    from weldfe.studies.lives.assessment import life
    from weldfe.studies.mk import mk
    from weldfe.studies.result import Result
    from weldfe.studies.sweeps.api import sweep
    from weldfe.studies.sweeps.formula import fit_formula
    from weldfe.studies.thickness.api import thickness_effect

__all__ = [
    "AnalysisError",
    "Butt",
    "ColdLap",
    "CoverPlate",
    "Cruciform",
    "Diffuser",
    "Estimate",
    "InputError",
    "Load",
    "Longitudinal",
    "Material",
    "Misalignment",
    "OwnGeometry",
    "Result",
    "Tee",
    "ToleranceWarning",
    "Undercut",
    "analyse",
    "extract",
    "fit_formula",
    "life",
    "mk",
    "read_case",
    "sweep",
    "thickness_effect",
]

# Names load on first use, so that `weldfe --help` does not wait for SciPy.
_HOMES = {
    "errors": ("AnalysisError", "InputError", "ToleranceWarning"),
    "files.case": ("Load",),
    "files.case_file": ("read_case",),
    "geometry.butt": ("Butt",),
    "geometry.cruciform": ("Cruciform",),
    "geometry.imperfections": ("ColdLap", "Misalignment", "Undercut"),
    "geometry.cover_plate": ("CoverPlate",),
    "geometry.diffuser": ("Diffuser",),
    "geometry.longitudinal": ("Longitudinal",),
    "geometry.own.joint": ("OwnGeometry",),
    "geometry.tee": ("Tee",),
    "solver.material": ("Material",),
    "studies.analysis": ("analyse",),
    "studies.estimate": ("Estimate",),
    "studies.extraction.api": ("extract",),
    "studies.lives.assessment": ("life",),
    "studies.mk": ("mk",),
    "studies.result": ("Result",),
    "studies.sweeps.api": ("sweep",),
    "studies.sweeps.formula": ("fit_formula",),
    "studies.thickness.api": ("thickness_effect",),
}


def __getattr__(name: str) -> object:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"weldfe.{module}"), name)
    raise AttributeError(f"module 'weldfe' has no attribute {name!r}")


def __dir__() -> list[str]:
    return list(__all__)
