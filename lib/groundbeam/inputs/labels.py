"""Columns that label rows: choosing rows by them, and repeats that they tell apart."""

import math
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from groundbeam.errors import unknown
from groundbeam.inputs import site_columns
from groundbeam.inputs.cells import Row
from groundbeam.inputs.readings import Reading, listed
from groundbeam.inputs.tables import Table, is_numeric
from groundbeam.site_data.strata import differs_from_zero

# Repeats whose labels differ by this ratio, and this surely, do not measure one thing.
LEAST_RATIO = 1.2
SIGNIFICANCE = 0.001
_AGS_KEY = re.compile(r"[a-z]{4}_(tesn|ref|id|seq|time)")

Spot = tuple[str, ...]


def label(cell: str) -> str:
    """A cell as it is compared: in any letter case, and with 1, 1.0 and 1,00 alike."""
    if re.fullmatch(r"-?\d+([.,]\d*)?", cell, re.ASCII):
        return f"{float(cell.replace(',', '.')):.15g}"
    return cell.lower()


def labels_in(rows: Sequence[Row], column: int) -> list[str]:
    """Each one once, as it is first written."""
    written: dict[str, str] = {}
    for row in rows:
        written.setdefault(label(row.cells[column]), row.cells[column])
    return list(written.values())


def spot_of(row: Row, columns: Sequence[int]) -> Spot:
    return tuple(label(row.cells[column]) for column in columns)


def rows_labelled(table: Table, column: int, wanted: str) -> Table:
    rows = tuple(row for row in table.rows if label(row.cells[column]) == label(wanted))
    if not rows:
        choices = labels_in(table.rows, column)[:20]
        raise table.error(unknown("value", wanted, choices), None, column)
    return replace(table, rows=rows)


def _is_a_key(table: Table, column: int) -> bool:
    """Not a second measurement, nor a count of the rows: those differ in every repeat."""
    name, labels = table.keys[column], labels_in(table.rows, column)
    if _AGS_KEY.fullmatch(name) or 2 * len(labels) <= len(table.rows):
        return True
    is_text = not all(is_numeric(cell) for cell in labels if cell)
    return is_text and not site_columns.SOUNDING.fullmatch(name)


def _refuse_if_unlike(table: Table, repeats: Sequence[Sequence[Reading]], column: int) -> None:
    """Compare the commonest label with each other one, at the spots that have both."""
    spots = [
        {label(row.cells[column]): value for row, _, value in spot if value} for spot in repeats
    ]
    (usual, _), *others = Counter(name for spot in spots for name in spot).most_common(20)
    for other, _ in others:
        ratios = [spot[other] / spot[usual] for spot in spots if usual in spot and other in spot]
        logs = np.log(ratios)
        if differs_from_zero(logs, SIGNIFICANCE) and abs(logs.mean()) >= math.log(LEAST_RATIO):
            raise table.error(
                f"tells apart readings at one place and depth, and those with {other!r} are "
                f"{math.exp(logs.mean()):.2g} times those with {usual!r}, so they are not repeats "
                f"of one measurement: choose with {where_option(table, column)}",
                None,
                column,
            )


def where_option(table: Table, column: int) -> str:
    condition = f"{table.header[column]}=VALUE"
    return (
        f"--where {condition}" if re.fullmatch(r"[\w=]+", condition) else f'--where "{condition}"'
    )


def repeat_notes(
    table: Table, readings: Sequence[Reading], spot_columns: Sequence[int], measured: int
) -> list[str]:
    """Name each key column that tells apart readings at one spot, which the fit will blend."""
    spots: dict[Spot, list[Reading]] = {}
    for reading in readings:
        if reading.value:
            spots.setdefault(spot_of(reading.row, spot_columns), []).append(reading)
    repeats = [spot for spot in spots.values() if len(spot) > 1]
    notes = []
    for column, title in enumerate(table.header):
        if not title or column == measured or column in spot_columns:
            continue
        parted = [s for s in repeats if len({label(r.row.cells[column]) for r in s}) > 1]
        if parted and _is_a_key(table, column):
            _refuse_if_unlike(table, parted, column)
            names = labels_in([reading.row for spot in parted for reading in spot], column)
            notes.append(
                f"Readings at one place and depth that {table.title(column)} tells apart "
                f"({listed([name or 'blank' for name in names])}) were taken as repeats of one "
                f"measurement, from row {parted[0][0].row.line} on. If they are not, choose with "
                f"{where_option(table, column)}."
            )
    return notes
