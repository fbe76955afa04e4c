"""A measured history, or a spectrum of blocks, from a table."""

from collections.abc import Mapping

import numpy as np

from weldfe.arrays import Floats
from weldfe.errors import InputError
from weldfe.fatigue.spectrum import Spectrum, blocks, mean_at_ratio
from weldfe.files.fatigue_tests import stress_ranges
from weldfe.files.tables import CYCLES, Column, Table
from weldfe.units import STRESS

LARGEST_HISTORY = 600_000_000  # bytes
_TIMES = ("time", "t", "seconds", "timestamp", "elapsed_time", "zeit")
_COUNTERS = ("index", "sample", "step", "point", "no", "nr", "id", "i", "date")


def history_column(table: Table, choice: str | None = None) -> Column:
    """The chosen column, or else the only one of numbers that is no time or counter."""
    if choice is not None:
        return table.pick(choice)
    if stress := table.find("stress"):
        return stress
    numeric = table.numeric_columns()
    # Where nothing else is left, the named column is read, so that its first fault is reported.
    signals = [c for c in numeric if c.name not in (*_TIMES, *_COUNTERS)] or list(table.columns[-1:])
    if len(signals) > 1 and not signals[0].heading and (np.diff(table.numbers(signals[0])) > 0).all():
        signals = signals[1:]
    if len(signals) > 1 or signals[0].name in _TIMES:
        raise InputError(
            f"It is not clear which column of {table.path} is the history. {table.contents()} "
            "Choose one by name or number, with --column or life.history.column."
        )
    return signals[0]


def history(
    table: Table, column: Column, units: Mapping[str, float] | None = None, allow_gaps: bool = False
) -> Floats:
    """The values in their order. A gap may hide the largest cycle, so it is refused."""
    values = table.numbers(column, units)
    if allow_gaps:
        return values
    remedy = "Fill the gap, or join the parts with --allow-gaps (life.history.allow_gaps)"
    if len(table.columns) == 1 and (line := table.first_gap()):
        raise InputError(f"{table.path}, line {line} is empty, which is a gap in the history. {remedy}.")
    clock = table.find(*_TIMES)
    if clock and clock != column and clock in table.numeric_columns() and len(values) > 4:
        steps = np.diff(table.numbers(clock))
        table.check(
            clock, np.append(True, steps >= 0), f"goes back in time. Sort the rows. Or else: {remedy}"
        )
        usual = np.median(steps[:100_000])
        late = steps > 1.5 * usual
        # Peaks and valleys alone come at uneven times, and have no gaps to find.
        if usual > 0 and np.sum(np.abs(steps - usual) > 0.4 * usual) <= max(1, 0.02 * len(steps)):
            table.check(
                clock, np.append(True, ~late), f"follows a gap: the step is {usual:g} elsewhere. {remedy}"
            )
    return values


def block_spectrum(table: Table, stress_ratio: float) -> Spectrum:
    """Ranges and counts, with means or stress ratios; without either, all have `stress_ratio`."""
    ranges = stress_ranges(table)
    column = table.find("count", "counts", "n") or table.require("cycles", "number_of_cycles")
    counts = table.numbers(column, CYCLES, counts=True)
    table.check(column, counts >= 0, "is negative. Give the number of cycles")
    if means := table.find("mean", "mean_stress", "stress_mean"):
        return blocks(ranges, counts, table.numbers(means, STRESS))
    if ratio := table.find("stress_ratio", "r", "r_ratio"):
        ratios = table.numbers(ratio)
        table.check(ratio, ratios != 1, "is a constant stress. Give a ratio other than 1")
        return blocks(ranges, counts, mean_at_ratio(ranges, ratios))
    return blocks(ranges, counts, mean_at_ratio(ranges, stress_ratio))
