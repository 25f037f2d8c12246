"""Columns that label rows: choosing rows by them, and repeats that they tell apart."""

import math
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from groundbeam.errors import unknown
from groundbeam_footing.site_data.files import site_columns
from groundbeam_footing.site_data.files.readings import Reading, listed
from groundbeam_footing.site_data.strata import differs_from_zero
from groundbeam_footing.tables.cells import Row
from groundbeam_footing.tables.table import Table, is_numeric

# Repeats whose labels differ by this ratio, and this surely, do not measure one thing.
LEAST_RATIO = 1.2
SIGNIFICANCE = 0.001
KEEP_ALL = "keep every row with --cycle all"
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


def rows_labelled(table: Table, column: int, *wanted: str) -> Table:
    """The rows that have any of these labels. Each must be in some row."""
    present = set(map(label, table.column(column)))
    for name in wanted:
        if label(name) not in present:
            choices = labels_in(table.rows, column)[:20]
            raise table.error(unknown("value", name, choices), None, column)
    chosen = set(map(label, wanted))
    rows = tuple(row for row in table.rows if label(row.cells[column]) in chosen)
    return replace(table, rows=rows)


def _is_a_key(table: Table, column: int) -> bool:
    """Not a second measurement, nor a count of the rows: those differ in every repeat."""
    name, labels = table.keys[column], labels_in(table.rows, column)
    if _AGS_KEY.fullmatch(name) or 2 * len(labels) <= len(table.rows):
        return True
    is_text = not all(is_numeric(cell) for cell in labels if cell)
    return is_text and not site_columns.SOUNDING.fullmatch(name)


def _unlike(spots: Sequence[dict[str, float]]) -> tuple[str, float, str] | None:
    """A label, its values' ratio to the commonest label's, and that label, if any two differ.

    Each spot has its values by their labels, and two labels are compared where it has both.
    """
    counts = Counter(name for spot in spots for name in spot)
    if not counts:
        return None
    (usual, _), *others = counts.most_common(20)
    for other, _ in others:
        ratios = [spot[other] / spot[usual] for spot in spots if usual in spot and other in spot]
        logs = np.log(ratios)
        if differs_from_zero(logs, SIGNIFICANCE) and abs(logs.mean()) >= math.log(LEAST_RATIO):
            return other, math.exp(logs.mean()), usual
    return None


def _refuse_if_unlike(table: Table, sets: Iterable[Sequence[Reading]], column: int) -> None:
    spots = [{label(row.cells[column]): value for row, _, value in spot if value} for spot in sets]
    if unlike := _unlike(spots):
        other, ratio, usual = unlike
        raise table.error(
            f"the readings with {other!r} are {ratio:.2g} times those with {usual!r} beside them, "
            f"so they do not measure one thing: choose with {where_option(table, column)}, or "
            f"{KEEP_ALL}",
            None,
            column,
        )


def refuse_if_order_matters(table: Table, repeats: Iterable[Sequence[float]], cure: str) -> None:
    """`repeats` has each place's values in the file's order, in which true repeats are alike."""
    spots = [{str(rank): value for rank, value in enumerate(spot, start=1)} for spot in repeats]
    if unlike := _unlike(spots):
        later, ratio, _ = unlike
        raise table.error(
            f"where a place has several values, value {later} is {ratio:.2g} times the first, so "
            f"they may be loading cycles, and are not repeats: {cure}, or {KEEP_ALL}"
        )


def where_option(table: Table, column: int) -> str:
    condition = f"{table.header[column]}=VALUE"
    return (
        f"--where {condition}" if re.fullmatch(r"[\w=]+", condition) else f'--where "{condition}"'
    )


def repeat_notes(
    table: Table,
    readings: Sequence[Reading],
    spot_columns: Sequence[int],
    measured: int,
    *,
    may_pool: bool,
) -> list[str]:
    """Name each key column that tells apart readings at one spot, which the fit will blend.

    Readings that differ too regularly to be repeats are refused, unless they `may_pool`.
    """
    usable = [reading for reading in readings if reading.value]
    spots: dict[Spot, list[Reading]] = {}
    for reading in usable:
        spots.setdefault(spot_of(reading.row, spot_columns), []).append(reading)
    repeats = [spot for spot in spots.values() if len(spot) > 1]
    notes = []
    for column, title in enumerate(table.header):
        if not title or column == measured or column in spot_columns:
            continue
        parted = [s for s in repeats if len({label(r.row.cells[column]) for r in s}) > 1]
        if not parted and not may_pool and site_columns.is_loading(table.keys[column]):
            # The loadings of one test may be logged a little apart, in neighbouring rows.
            _refuse_if_unlike(table, zip(usable[::2], usable[1::2], strict=False), column)
        if parted and _is_a_key(table, column):
            if not may_pool:
                _refuse_if_unlike(table, parted, column)
            names = labels_in([reading.row for spot in parted for reading in spot], column)
            notes.append(
                f"Readings at one place and depth that {table.title(column)} tells apart "
                f"({listed([name or 'blank' for name in names])}) were taken as repeats of one "
                f"measurement, from row {parted[0][0].row.line} on. If they are not, choose with "
                f"{where_option(table, column)}."
            )
    if not may_pool:
        values = [[reading.value for reading in spot if reading.value] for spot in repeats]
        refuse_if_order_matters(table, values, "take each place's first row with --cycle first")
    return notes
