"""Which row of a class list holds its headings, if any does.

In any language, a heading is unlike the cells below it: it is a word above addresses or numbers.
Each row gets points for such signs, and loses points for cells that only a student would have.
"""

import re
from collections.abc import Collection
from pathlib import Path

from groundbeam.errors import InputError
from groundbeam_footing.tables.cells import Row, Sheet
from groundbeam_footing.tables.sheets import read_sheets
from groundbeam_footing.tables.table import MOST_TITLE_ROWS, Table, is_numeric, key, table_in
from groundbeam_tools.classroom import headings
from groundbeam_tools.classroom.column_content import (
    Column,
    digits_in,
    is_blank,
    is_email,
    is_student_number,
    is_words,
)
from groundbeam_tools.classroom.names import script

MOST_ROWS = 5000  # far more than any class, so that a wrong file is refused at once
ROWS_COMPARED = 60
WEAK, ENOUGH, STRONG = 1, 2, 4
NO_HEADER = 0
_MISTYPED_EMAIL = re.compile(r"@|\w\.\w+\.\w")


def _column(rows: list[Row], index: int) -> Column:
    cells = tuple(row.cells[index] if index < len(row.cells) else "" for row in rows)
    return Column(index, index + 1, "", cells)


def _contrast(cell: str, below: Column) -> int:
    """Above zero if the cell looks like the heading of those below it, and below if like them."""
    if is_email(cell):
        return -2 * STRONG
    if is_blank(cell):
        return -WEAK if below.mostly(is_email) else 0
    if not below.values:
        return WEAK if is_words(cell) else 0
    if below.mostly(is_email):
        return -WEAK if _MISTYPED_EMAIL.search(cell) else STRONG
    if below.mostly(is_student_number):
        return -ENOUGH if digits_in(cell) else ENOUGH
    if below.mostly(is_numeric):
        # Words above small numbers may be a heading above grades, or a student's "absent".
        if below.counts_rows and not digits_in(cell):
            return ENOUGH
        return 0 if is_numeric(cell) else WEAK
    if below.mostly(digits_in):
        return -WEAK if digits_in(cell) else WEAK
    full_names = [name for name in below.values if " " in name and script(name) == script(cell)]
    is_one_word = is_words(cell) and " " not in cell
    return WEAK if is_one_word and len(full_names) == len(below.values) > 1 else 0


def _word_points(cell: str, *, with_hints: bool) -> int:
    if headings.is_name_heading(key(cell)):
        return STRONG
    if headings.is_known(key(cell)):
        return ENOUGH
    if with_hints and headings.hints_at_name(key(cell)):
        return WEAK if cell.isascii() and len(cell) <= 3 else ENOUGH  # Ad is a name too
    return 0


def _is_name_and_remark(row: Row) -> bool:
    """As in `Ann Reed, none yet`. Headings are alike in their use of capitals."""
    has_name = any(" " in cell and cell.istitle() for cell in row.cells)
    return has_name and any(cell.islower() for cell in row.cells)


def _points(rows: list[Row], place: int) -> int:
    row, above, below = rows[place], rows[:place], rows[place + 1 : place + 1 + ROWS_COMPARED]
    below = [other for other in below if other.cells != row.cells]  # on each printed page
    columns = [_column(below, index) for index in range(len(row.cells))]
    # A title is narrower than the header under it.
    is_widest = all(other.filled < row.filled for other in above)
    follows_student = any(
        other.filled > row.filled and any(map(is_email, other.cells)) for other in above
    )
    by_words, contrasts = 0, []
    for cell, column in zip(row.cells, columns, strict=True):
        if below or is_email(cell):
            contrasts.append(_contrast(cell, column))
        may_be_role = cell in column.values or (follows_student and column.index > 0)
        if not may_be_role:
            by_words += _word_points(cell, with_hints=is_widest)
    if by_words:
        # Headings such as "Lab 1" look like the codes below them, which counts for nothing here.
        return by_words + sum(points for points in contrasts if points != -WEAK)
    if not is_widest:
        return min(sum(contrasts), 0)
    return min(sum(contrasts), WEAK) if _is_name_and_remark(row) else sum(contrasts)


def _header_place(path: Path, rows: list[Row], named: Collection[str]) -> int | None:
    top = rows[:MOST_TITLE_ROWS]
    widths = [row.filled for row in top]
    usual = max(set(widths), key=lambda width: (widths.count(width), width))
    points = [_points(rows, place) for place in range(len(top))]
    if likely := [place for place in range(len(top)) if points[place] >= ENOUGH]:
        return max(likely, key=lambda place: (widths[place] >= usual, points[place]))
    for place, row in enumerate(top):
        if points[place] >= 0 and any(key(cell) in named for cell in row.cells):
            return place
    first = next(place for place in range(len(top)) if widths[place] >= usual)
    texts = [cell for cell in rows[first].cells if cell and not is_numeric(cell)]
    if points[first] < 0 or any(map(is_email, texts)) or (points[first] == 0 and len(texts) <= 1):
        return None
    if max(widths) == 1:
        return None  # see `may_begin_with_heading`
    line = rows[first].line
    raise InputError(
        f"{path}, row {line}: {', '.join(texts[:4])!r} may be headings or a student: "
        f"add `--header {line}` if it is headings, or `--header none` if the list has none"
    )


def may_begin_with_heading(columns: list[Column]) -> bool:
    """In a lone column, one word above full names may be a heading, or a name such as Sukarno."""
    if len(columns) != 1:
        return False
    first, *rest = columns[0].cells
    return _contrast(first, Column(0, 1, "", tuple(rest[:ROWS_COMPARED]))) > 0 and bool(rest)


def _class_sheet(path: Path, named: Collection[str]) -> Sheet:
    """The sheet with the most known headings, or else the first, preferring one with e-mails."""

    def known_headings(sheet: Sheet) -> int:
        return max(
            sum(key(cell) in named or headings.is_known(key(cell)) for cell in row.cells)
            for row in sheet.rows[:MOST_TITLE_ROWS]
        )

    def has_emails(sheet: Sheet) -> bool:
        return any(is_email(cell) for row in sheet.rows[:ROWS_COMPARED] for cell in row.cells)

    sheets = read_sheets(path, MOST_ROWS)
    most = max(map(known_headings, sheets))
    if most:
        fitting = [sheet for sheet in sheets if known_headings(sheet) == most]
    else:
        fitting = list(filter(has_emails, sheets)) or sheets[:1]
    if len(fitting) > 1:
        raise InputError(f"{path}: has several sheets that fit: keep one, or hide the others")
    return fitting[0]


def _stated_place(path: Path, rows: list[Row], line: int) -> int | None:
    lines = [row.line for row in rows]
    if line != NO_HEADER and line not in lines:
        raise InputError(f"{path}: has nothing in row {line}, which --header names")
    return None if line == NO_HEADER else lines.index(line)


def read_columns(
    path: Path, header_line: int | None, named: Collection[str]
) -> tuple[Table, list[Column], list[Row]]:
    """The table, its columns, and the rows above the students, of which the header is the last.

    `header_line` is the user's word on the header, and `named` has the keys of the headings
    that they have mentioned.
    """
    sheet = _class_sheet(path, named)
    if header_line is None:
        place = _header_place(path, sheet.rows, named)
    else:
        place = _stated_place(path, sheet.rows, header_line)
    above = [] if place is None else sheet.rows[: place + 1]
    rows = sheet.rows[place or 0 :]
    keys = {key(cell) for cell in above[-1].cells} - {""} if above else set()
    table = table_in(path, [Sheet(rows, sheet.delimiter)], keys.__contains__, titled=False)
    numbers = sorted({i + 1 for row in rows for i, cell in enumerate(row.cells) if cell})
    columns = [
        Column(i, numbers[i], heading, tuple(table.column(i)))
        for i, heading in enumerate(table.header)
    ]
    return table, columns, above
