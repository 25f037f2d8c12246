"""The values in a column of a site's table, and an account of those that are not plain numbers."""

from collections import Counter
from collections.abc import Sequence
from enum import Enum, auto
from statistics import median
from typing import NamedTuple

from groundbeam.errors import InputError
from groundbeam_footing.site_data.files.censored import blows_of_whole_drive, censored
from groundbeam_footing.site_data.files.qualifiers import censored_by_row
from groundbeam_footing.tables.cells import Row
from groundbeam_footing.tables.table import Table, is_missing, is_numeric

MOST_NAMES_SHOWN = 8


class Kind(Enum):
    MEASURED = auto()
    MISSING = auto()
    NOT_POSITIVE = auto()
    ABOVE_RANGE = auto()
    BELOW_RANGE = auto()


class Reading(NamedTuple):
    row: Row
    kind: Kind
    value: float | None
    """None if it is left out. A reading beyond the range is taken at its limit, if it has one."""


def listed(names: Sequence[str]) -> str:
    """The first few names, joined for a message."""
    more = ", …" if len(names) > MOST_NAMES_SHOWN else ""
    return ", ".join(names[:MOST_NAMES_SHOWN]) + more


def usable_values(readings: Sequence[Reading]) -> list[float]:
    return [reading.value for reading in readings if reading.value]


def usable_rows(readings: Sequence[Reading]) -> list[Row]:
    return [reading.row for reading in readings if reading.value]


def read(table: Table, row: Row, column: int) -> Reading:
    cell = row.cells[column]
    if is_numeric(cell) or is_missing(cell):
        beyond = censored_by_row(table, row, column)
    else:
        beyond = censored(cell)
    if beyond:
        kind = Kind.ABOVE_RANGE if beyond.is_above else Kind.BELOW_RANGE
        if beyond.limit is None:
            return Reading(row, kind, None)
        number = beyond.limit
    elif is_missing(cell):
        return Reading(row, Kind.MISSING, None)
    else:
        kind = Kind.MEASURED
        number = blows_of_whole_drive(cell) or cell
    value = table.number(row.with_cell(column, number), column)
    return Reading(row, kind, value) if value > 0 else Reading(row, Kind.NOT_POSITIVE, None)


def read_if_possible(table: Table, row: Row, column: int) -> Reading:
    """Read a row that is not fitted, so that a fault in it is no reason to refuse the file."""
    try:
        return read(table, row, column)
    except InputError:
        return Reading(row, Kind.MISSING, None)


def _cells_and_rows(readings: Sequence[Reading], column: int) -> str:
    return listed([f"{row.cells[column] or 'blank'} in row {row.line}" for row, _, _ in readings])


def _beyond_range_notes(readings: Sequence[Reading], column: int, kind: Kind) -> list[str]:
    is_above = kind is Kind.ABOVE_RANGE
    side = "above" if is_above else "below"
    bias = "low" if is_above else "high"
    beyond = [reading for reading in readings if reading.kind is kind]
    notes = []
    if at_limit := [reading for reading in beyond if reading.value]:
        middle = median(usable_values(readings))
        limits = usable_values(at_limit)
        # Only a limit on the far side of the median is sure to narrow the scatter.
        is_outermost = min(limits) >= middle if is_above else max(limits) <= middle
        cov = "the cov too low, which is unsafe" if is_outermost else "the cov may err either way"
        notes.append(
            f"Values {side} the range of the test were taken at their limit: {len(at_limit)} "
            f"({_cells_and_rows(at_limit, column)}). The true values lie {side} it, so the "
            f"mean tends to be too {bias}, and {cov}."
        )
    if left_out := [reading for reading in beyond if not reading.value]:
        notes.append(
            f"Values {side} the range of the test were left out: {len(left_out)} "
            f"({_cells_and_rows(left_out, column)}). So the mean tends to be too {bias}, "
            "and the cov too low, which is unsafe."
        )
    return notes


def account(table: Table, readings: Sequence[Reading], column: int) -> list[str]:
    """Notes on what became of each reading that is not a positive number, and on the bias."""
    readings = sorted(readings, key=lambda reading: reading.row.line)
    notes = []
    if missing := [row.line for row, kind, _ in readings if kind is Kind.MISSING]:
        note = f"Rows with no value were left out: {len(missing)}, from row {missing[0]} on."
        if table.keys[column] == "ispt_nval":
            note += " A blank N often means refusal, and then the mean and the cov are too low."
        notes.append(note)
    if not_positive := [reading for reading in readings if reading.kind is Kind.NOT_POSITIVE]:
        notes.append(
            f"Readings that are not positive were left out: {len(not_positive)} "
            f"({_cells_and_rows(not_positive, column)}). If they are true readings of a very "
            "soft soil, the mean is too high and the cov too low."
        )
    for kind in (Kind.ABOVE_RANGE, Kind.BELOW_RANGE):
        notes += _beyond_range_notes(readings, column, kind)
    return notes


def objections(readings: Sequence[Reading]) -> list[str]:
    """Why these readings give no line for a case file, if they do not."""
    counts = Counter(reading.kind for reading in readings)
    beyond = counts[Kind.ABOVE_RANGE] + counts[Kind.BELOW_RANGE]
    measured = counts[Kind.MEASURED]
    if beyond <= measured:
        return []
    return [
        f"Most values, {beyond} of {beyond + measured}, are beyond the range of the test, so the "
        "fit describes that range and not the soil."
    ]
