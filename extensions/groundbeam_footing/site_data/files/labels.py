"""Columns that label rows: choosing rows by them, and repeats that they tell apart."""

import math
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from groundbeam.errors import unknown
from groundbeam_footing.site_data.files import site_columns
from groundbeam_footing.site_data.files.readings import Reading, listed, usable_values
from groundbeam_footing.site_data.strata import differs_from_zero
from groundbeam_footing.tables.cells import Row
from groundbeam_footing.tables.table import Table, is_numeric

# Repeats whose labels differ by this ratio, and this surely, do not measure one thing.
LEAST_RATIO = 1.2
SIGNIFICANCE = 0.001
KEEP_ALL = "keep every row with --cycle all"
_AGS_KEY = re.compile(r"[a-z]{4}_(tesn|ref|id|seq|time)")

Spot = tuple[str, ...]
"""Where a reading was taken: the labels of its sounding, its position and its depth."""


class _Difference(NamedTuple):
    """The values with one label are `ratio` times those with the commonest label."""

    label: str
    ratio: float
    commonest_label: str


def label(cell: str) -> str:
    """A cell as it is compared: in any letter case, and with 1, 1.0 and 1,00 alike."""
    if re.fullmatch(r"-?\d+([.,]\d*)?", cell, re.ASCII):
        return f"{float(cell.replace(',', '.')):.15g}"
    return cell.lower()


def labels_in(rows: Sequence[Row], column: int) -> list[str]:
    """The distinct labels in a column, each as it is first written."""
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
    """Whether a column sorts the readings into kinds, as an operator or a test's number does.

    A second measurement does not, nor does a count of the rows: those differ in every repeat.
    """
    name = table.keys[column]
    labels = labels_in(table.rows, column)
    if _AGS_KEY.fullmatch(name) or 2 * len(labels) <= len(table.rows):
        return True
    is_text = not all(is_numeric(cell) for cell in labels if cell)
    return is_text and not site_columns.SOUNDING.fullmatch(name)


def _systematic_difference(spots: Sequence[dict[str, float]]) -> _Difference | None:
    """Find a label whose values differ from those of the commonest one, by a paired t-test.

    Each spot has its values by their labels, and two labels are compared where it has both.
    """
    counts = Counter(name for spot in spots for name in spot)
    if not counts:
        return None
    usual, *others = [name for name, _ in counts.most_common(20)]
    for other in others:
        ratios = [spot[other] / spot[usual] for spot in spots if usual in spot and other in spot]
        logs = np.log(ratios)
        if differs_from_zero(logs, SIGNIFICANCE) and abs(logs.mean()) >= math.log(LEAST_RATIO):
            return _Difference(other, math.exp(logs.mean()), usual)
    return None


def _refuse_if_label_matters(
    table: Table, repeats: Iterable[Sequence[Reading]], column: int
) -> None:
    """Refuse the table if readings that should be repeats depend on their label in `column`."""
    spots = [
        {label(row.cells[column]): value for row, _, value in spot if value} for spot in repeats
    ]
    if difference := _systematic_difference(spots):
        other, ratio, usual = difference
        raise table.error(
            f"the readings with {other!r} are {ratio:.2g} times those with {usual!r} beside them, "
            f"so they do not measure one thing: choose with {where_option(table, column)}, or "
            f"{KEEP_ALL}",
            None,
            column,
        )


def refuse_if_order_matters(table: Table, repeats: Iterable[Sequence[float]], advice: str) -> None:
    """Refuse the table if later values at a place differ from the first, as reloadings do.

    `repeats` has each place's values in the file's order.
    """
    spots = [{str(rank): value for rank, value in enumerate(spot, start=1)} for spot in repeats]
    if difference := _systematic_difference(spots):
        rank, ratio, _ = difference
        raise table.error(
            f"where a place has several values, value {rank} is {ratio:.2g} times the first, so "
            f"they may be loading cycles, and are not repeats: {advice}, or {KEEP_ALL}"
        )


def where_option(table: Table, column: int) -> str:
    """The option that chooses rows by this column, quoted if a shell needs that."""
    condition = f"{table.header[column]}=VALUE"
    if re.fullmatch(r"[\w=]+", condition):
        return f"--where {condition}"
    return f'--where "{condition}"'


def _repeats(readings: Sequence[Reading], spot_columns: Sequence[int]) -> list[list[Reading]]:
    """The readings at each spot that has more than one."""
    by_spot: dict[Spot, list[Reading]] = {}
    for reading in readings:
        by_spot.setdefault(spot_of(reading.row, spot_columns), []).append(reading)
    return [spot for spot in by_spot.values() if len(spot) > 1]


def _labels_differ(readings: Sequence[Reading], column: int) -> bool:
    return len({label(reading.row.cells[column]) for reading in readings}) > 1


def _blending_note(table: Table, repeats: Sequence[Sequence[Reading]], column: int) -> str:
    rows = [reading.row for spot in repeats for reading in spot]
    names = [name or "blank" for name in labels_in(rows, column)]
    return (
        f"Readings at one place and depth that {table.title(column)} tells apart "
        f"({listed(names)}) were taken as repeats of one measurement, from row {rows[0].line} on. "
        f"If they are not, choose with {where_option(table, column)}."
    )


def repeat_notes(
    table: Table,
    readings: Sequence[Reading],
    spot_columns: Sequence[int],
    value_column: int,
    *,
    may_pool: bool,
) -> list[str]:
    """Name each key column that tells apart readings at one spot, which the fit will blend.

    Readings that differ too regularly to be repeats are refused, unless they `may_pool`.
    """
    usable = [reading for reading in readings if reading.value]
    repeats = _repeats(usable, spot_columns)
    notes = []
    for column, title in enumerate(table.header):
        if not title or column == value_column or column in spot_columns:
            continue
        told_apart = [spot for spot in repeats if _labels_differ(spot, column)]
        if not told_apart and not may_pool and site_columns.is_loading(table.keys[column]):
            # The loadings of one test may be logged a little apart, in neighbouring rows.
            neighbours = zip(usable[::2], usable[1::2], strict=False)
            _refuse_if_label_matters(table, neighbours, column)
        if told_apart and _is_a_key(table, column):
            if not may_pool:
                _refuse_if_label_matters(table, told_apart, column)
            notes.append(_blending_note(table, told_apart, column))
    if not may_pool:
        values = [usable_values(spot) for spot in repeats]
        refuse_if_order_matters(table, values, "take each place's first row with --cycle first")
    return notes
