"""Fatigue test results from a table."""

import warnings

import numpy as np

from weldfe.arrays import Floats
from weldfe.errors import InputError
from weldfe.fatigue.series import Series, series
from weldfe.files.tables import CYCLES, Column, Table
from weldfe.files.tables.headings import squashed
from weldfe.units import STRESS

_RANGES = ("stress_range", "range", "nominal_stress_range", "Δσ", "∆σ", "ΔS", "delta_sigma", "delta_s", "S_r")
_AMPLITUDES = ("stress_amplitude", "amplitude", "nominal_stress_amplitude", "σ_a", "sigma_a", "S_a")
_EITHER = ("stress", "nominal_stress", "S", "σ", "sigma")
_LIVES = ("cycles", "cycles_to_failure", "number_of_cycles", "fatigue_life", "life", "endurance", "N", "N_f")
_CENSORED = ("runout", "runouts", "ro", "censored", "suspended", "stopped", "durchläufer")
_STOPPED = (*_CENSORED, "survived", "unbroken", "intact", "not_failed", "no_failure", "dnf")
_BROKEN = ("failure", "failed", "fail", "fracture", "fractured", "broken", "cracked", "bruch")
_OUTCOMES = ("status", "result", "outcome")


def fatigue_tests(table: Table, stress: str | None = None) -> Series:
    """The tests, with stress ranges. `stress` says "range" or "amplitude" where the heading does not."""
    ranges = stress_ranges(table, stress)
    if column := table.find(*_LIVES):
        cycles = table.numbers(column, CYCLES, positive=True, counts=True)
    elif column := table.find("kilocycles", "kcycles", "megacycles"):
        cycles = table.numbers(column, {}, positive=True) * CYCLES[squashed(column.name)]
    else:
        column = table.require("cycles")
    table.check(column, cycles >= 0.25, "is less than a cycle. Give cycles, or a unit: cycles [10^6]")
    return series(ranges, cycles, _runouts(table))


def stress_column(table: Table, stress: str | None = None) -> tuple[Column, str]:
    """The column of stresses, and whether it holds a "range" or an "amplitude"."""
    if stress not in (None, "range", "amplitude"):
        raise InputError(f'--stress {stress} is not known. Give "range" or "amplitude".')
    named = {"range": table.find(*_RANGES), "amplitude": table.find(*_AMPLITUDES)}
    for measure, column in named.items():
        if column and stress in (None, measure):
            return column, measure
    if other := named["range"] or named["amplitude"]:
        raise InputError(f"--stress {stress} contradicts {other} of {table.path}. Leave the option out.")
    column = table.find(*_EITHER) or table.require("stress_range")
    if stress is None:
        raise InputError(
            f"{table.path}, {column} may be a range or an amplitude, which differ by a factor of 2. Name it "
            "stress_range or stress_amplitude; `weldfe fit` also takes --stress range or --stress amplitude."
        )
    return column, stress


def stress_ranges(table: Table, stress: str | None = None) -> Floats:
    column, measure = stress_column(table, stress)
    ranges = table.numbers(column, STRESS, positive=True) * (2 if measure == "amplitude" else 1)
    table.check(column, ranges < 1e5, "is no stress in MPa. Give the unit in the heading, such as [Pa]")
    return ranges


def _runouts(table: Table) -> list[bool] | bool:
    """A run-out that passed for a failure would bias the fit, so every column is searched for them."""
    if column := table.find(*_STOPPED, "is_runout"):
        return table.switches(column, (*_STOPPED, "r"), _BROKEN)
    if column := table.find(*_BROKEN, "is_failure"):
        words = [squashed(word) for word in table.words(column)]
        table.check(column, [word != "f" for word in words], "may be false or failed. Give true or false")
        return [not broken for broken in table.switches(column, _BROKEN, _STOPPED)]
    stopped = set(map(squashed, _STOPPED))
    if column := table.find(*_OUTCOMES):
        words = [squashed(word) for word in table.words(column)]
        known = [word in {*stopped, *_BROKEN, "r", "f"} for word in words]
        table.check(column, known, "is no outcome. Give failure or runout, or add a column named runout")
        return [word in {*stopped, "r"} for word in words]
    for column in table.columns:
        words = [squashed(word) for word in table.words(column)]
        marked = [word in stopped for word in words]
        plain = [mark or "runout" not in word for mark, word in zip(marked, words, strict=True)]
        table.check(column, plain, "mentions a run-out. Add a column named runout, with true or false")
        if any(marked):
            warnings.warn(f"{np.sum(marked)} run-out(s) are taken from {column}.", stacklevel=3)
            return marked
        switch = set(words) <= {"true", "false", "yes", "no", "0", "1", "x", ""}
        if any(words) and (switch or "runout" in squashed(column.name)):
            warnings.warn(f"{column} is not used. If it marks the run-outs, name it runout.", stacklevel=3)
    return False
