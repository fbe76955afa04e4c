"""Rows of the independent solver's tables, beside weldfe's estimates of the same values."""

import csv
from pathlib import Path

import weldfe as wf
from weldfe.files.case import joint_from_table


def rows_of(name):
    with (Path(__file__).parent / "data" / name).open() as file:
        return [{key: text for key, text in row.items() if text} for row in csv.DictReader(file)]


def compared(row):
    """(column, reference value, estimate) for every value that the row holds."""
    keys = list(row)
    split = keys.index("load")
    table = {key: row[key] for key in keys[:split] if not key.startswith("cold_lap")}
    if "cold_lap_depth" in row:
        table["cold_lap"] = {"depth": row["cold_lap_depth"], "root_radius": row["cold_lap_root_radius"]}
    load = row["load"]
    result = wf.analyse(joint_from_table(table), load=wf.Load(**{load: 1}))
    curve = result.distributions["toe"][load]["mk"]
    for column in keys[split + 1 :]:
        if column.startswith("mk_"):
            index = curve["depth"].index(float(column[3:]))
            estimate = wf.Estimate(curve["value"][index], curve["error"][index])
        elif column == "root_notch":
            estimate = result.sites["root"][load].notch
        else:
            estimate = result.sites["cold_lap" if "cold_lap" in table else "toe"][load][column]
        yield column, float(row[column]), estimate
