"""A column's name and unit, from a heading such as "Stress range [MPa]"."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

from weldfe import units
from weldfe.files.tables.numerals import MARKS, plain, quantity

CYCLES = {"cycles": 1.0, "cycle": 1.0, "N": 1.0, "kilocycles": 1e3, "kcycles": 1e3, "megacycles": 1e6} | {
    f"{factor}{word}": size
    for size, factors in (
        (1e3, ("10^3", "x10^3", "1e3", "1000", "x1000", "k", "thousand", "thousands")),
        (1e6, ("10^6", "x10^6", "1e6", "million", "millions", "mio")),
    )
    for factor in factors
    for word in ("", " cycles")
}


def _unit_key(unit: str) -> str:
    return re.sub(r"[\s^]", "", plain(unit)).casefold().rstrip(".")


# Loads and strains are known so that a column of them is never taken for stresses.
_FOREIGN = (
    "kN",
    "MN",
    "kNm",
    "Nm",
    "lbf",
    "kip",
    "µε",
    "ue",
    "µm/m",
    "um/m",
    "microstrain",
    "mV",
    "ms",
    "Hz",
)
_BARE = {_unit_key(unit) for unit in (*units.STRESS, *units.LENGTH, *units.ANGLE, *_FOREIGN, "sec", "s")}
_KNOWN = _BARE | {_unit_key(unit) for unit in (*CYCLES, "V", "%", "t", "h", "°C", "seconds", "mm/mm")}
_NO_UNIT = re.compile(r"[-/1]?|-+")
_BRACKETED = re.compile(r"(.*?)\s*[\[({]([^\[\](){}]*)[\])}]\s*")
_TRAILING = re.compile(r"(.+?)(?:\s+in\s+|\s*[/,]\s*|[\s_]+)((?:N/mm\^?2|[uμ]m/m|[^\s_/,]+))")


@dataclass(frozen=True)
class Column:
    index: int
    heading: str  # as the file has it; empty where there is no header
    name: str  # lower case, with underscores and dots, without the unit
    unit: str  # empty where none is given

    def __str__(self) -> str:
        return f'column "{self.heading}"' if self.heading else f"column {self.index + 1}"


def column_from(index: int, heading: str, unit_below: str = "") -> Column:
    words, unit = plain(heading), ""
    if (match := _BRACKETED.fullmatch(words)) or (
        (match := _TRAILING.fullmatch(words)) and _unit_key(match[2]) in _BARE
    ):
        words, unit = match.groups()
    elif len(words) > 1 and _unit_key(words) in _BARE:
        unit = words
    unit = unit.strip() or plain(unit_below).strip("[](){} ")
    name = re.sub(r"[^\w.]+", "_", words.casefold()).strip("_.")
    return Column(index, " ".join(heading.split()), name, "" if _NO_UNIT.fullmatch(unit) else unit)


def squashed(name: str) -> str:
    """A name without case, spaces or signs, so that StressRange and stress_range are one."""
    return re.sub(r"[\W_]", "", plain(name).casefold())


def unit_size(unit: str, sizes: Mapping[str, float]) -> float | None:
    return next((size for name, size in sizes.items() if _unit_key(name) == _unit_key(unit)), None)


def is_unit(cell: str) -> bool:
    """Whether a cell could stand in a row of units below the header."""
    text = plain(cell)
    return text.startswith(("[", "(")) or text in ("", "-", "--", "/") or _unit_key(text) in _KNOWN


def is_number(cell: str) -> bool:
    """Whether a cell is a number under either decimal mark, with a known unit or none."""
    readings = (quantity(cell, mark) for mark in MARKS)
    return any(read and (not read[1] or _unit_key(read[1]) in _KNOWN) for read in readings)
