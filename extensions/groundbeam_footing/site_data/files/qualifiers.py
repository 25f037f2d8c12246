"""Other cells of a row that show its plain or blank value to be beyond the range of the test."""

import re

from groundbeam_footing.site_data.files.censored import (
    FULL_DRIVE_MM,
    MILLIMETRES,
    Censored,
    censored,
)
from groundbeam_footing.tables import units
from groundbeam_footing.tables.cells import Row
from groundbeam_footing.tables.table import Table, is_missing

BLOWS_AT_REFUSAL = 50
SEATING_DRIVE_MM = 150
_ABOVE_SIGNS = (">", ">=", "≥")
_SIGNS = (*_ABOVE_SIGNS, "<", "<=", "≤")
# As in `N=50 (10,15/50 for 150mm)`.
_LAST_LENGTH = re.compile(r"(?:/|for) ?(\d{1,4}) ?mm\)?$", re.IGNORECASE)


def _sign_beside(table: Table, row: Row, column: int) -> Censored | None:
    """A `>` or `<` next to the value, unless its title names the column on its other side."""
    columns = range(len(row.cells))
    for direction in (-1, 1):
        sign_column = column + direction
        if sign_column not in columns or row.cells[sign_column] not in _SIGNS:
            continue
        far_column = sign_column + direction
        if far_column in columns:
            far_stem, _ = units.split(table.keys[far_column])
            if table.keys[sign_column].startswith(f"{far_stem}_"):
                continue
        return Censored(is_above=row.cells[sign_column] in _ABOVE_SIGNS, limit=None)
    return None


def _plain_number(cell: str) -> float | None:
    return float(cell.replace(",", ".")) if re.fullmatch(r"\d{1,9}([.,]\d*)?", cell) else None


def _stopped_spt(table: Table, row: Row, column: int) -> Censored | None:
    """Recognise a standard penetration test that was stopped before the end of its drive.

    AGS4 has the test's own report in ISPT_REP, and its whole penetration in ISPT_NPEN.
    """
    blows = _plain_number(row.cells[column])
    if blows is not None and blows < BLOWS_AT_REFUSAL:
        return None
    cells = dict(zip(table.keys, row.cells, strict=True))
    report = cells.get("ispt_rep", "")
    if beyond := censored(report):
        return beyond
    penetration = _plain_number(cells.get("ispt_npen", ""))
    if length := _LAST_LENGTH.search(report):
        is_short = int(length[1]) < FULL_DRIVE_MM
    elif penetration is not None:
        unit = units.stated(table, table.keys.index("ispt_npen")) or "mm"
        penetration_mm = round(penetration * MILLIMETRES.get(unit, 1.0))
        is_short = penetration_mm < SEATING_DRIVE_MM + FULL_DRIVE_MM
    else:
        is_short = False
    return Censored(is_above=True, limit=None) if is_short else None


def censored_by_row(table: Table, row: Row, column: int) -> Censored | None:
    """What the row says of a cell that is a number or a blank. A number is its own limit."""
    cell = row.cells[column]
    beyond = _sign_beside(table, row, column)
    if beyond is None and table.keys[column] == "ispt_nval":
        beyond = _stopped_spt(table, row, column)
    if beyond and not is_missing(cell):
        return beyond._replace(limit=cell)
    return beyond
