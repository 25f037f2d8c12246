"""Which row of a class list holds its headings, if any does.

In any language, a heading is unlike the cells below it: it is a word above addresses or numbers.
Each row gets points for such signs, and loses points for cells that only a student would have.
"""

import re
from collections.abc import Collection
from pathlib import Path
from statistics import multimode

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
NO_HEADER = 0
# The points for a sign that a row holds headings.
WEAK = 1
ENOUGH = 2
STRONG = 4
_MISTYPED_EMAIL = re.compile(r"@|\w\.\w+\.\w")


def _column(rows: list[Row], index: int) -> Column:
    cells = tuple(row.cells[index] if index < len(row.cells) else "" for row in rows)
    return Column(index=index, number=index + 1, heading="", cells=cells)


def _contrast(cell: str, below: Column) -> int:
    """Points that are positive if the cell looks like a heading, and negative if like a value."""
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


def _heading_points(cell: str, *, with_hints: bool) -> int:
    """Points for a heading that we know."""
    if headings.is_name_heading(key(cell)):
        return STRONG
    if headings.is_known(key(cell)):
        return ENOUGH
    if with_hints and headings.hints_at_name(key(cell)):
        return WEAK if cell.isascii() and len(cell) <= 3 else ENOUGH  # Ad is a name too
    return 0


def _is_name_and_remark(row: Row) -> bool:
    """Whether it is like `Ann Reed, none yet`. Headings are alike in their use of capitals."""
    has_name = any(" " in cell and cell.istitle() for cell in row.cells)
    return has_name and any(cell.islower() for cell in row.cells)


def _row_points(rows: list[Row], index: int) -> int:
    """How much the row of this index looks like the header."""
    row = rows[index]
    above = rows[:index]
    below = rows[index + 1 : index + 1 + ROWS_COMPARED]
    # The header may be repeated on each printed page.
    below = [other for other in below if other.cells != row.cells]
    # A title is narrower than the header under it.
    is_widest = all(other.filled < row.filled for other in above)
    follows_student = any(
        other.filled > row.filled and any(map(is_email, other.cells)) for other in above
    )

    heading_points = 0
    contrasts = []
    for column_index, cell in enumerate(row.cells):
        column = _column(below, column_index)
        if below or is_email(cell):
            contrasts.append(_contrast(cell, column))
        # "Student" is a heading, and also a role.
        may_be_role = cell in column.values or (follows_student and column_index > 0)
        if not may_be_role:
            heading_points += _heading_points(cell, with_hints=is_widest)

    if heading_points:
        # Headings such as "Lab 1" look like the codes below them, which counts for nothing here.
        return heading_points + sum(points for points in contrasts if points != -WEAK)
    if not is_widest:
        return min(sum(contrasts), 0)
    if _is_name_and_remark(row):
        return min(sum(contrasts), WEAK)
    return sum(contrasts)


def _header_index(path: Path, rows: list[Row], mentioned: Collection[str]) -> int | None:
    """The index of the header, or None if there is none. A list that may have one is refused."""
    top_rows = rows[:MOST_TITLE_ROWS]
    widths = [row.filled for row in top_rows]
    usual_width = max(multimode(widths))
    points = [_row_points(rows, index) for index in range(len(top_rows))]
    likely = [index for index in range(len(top_rows)) if points[index] >= ENOUGH]
    if likely:
        return max(likely, key=lambda index: (widths[index] >= usual_width, points[index]))
    for index, row in enumerate(top_rows):
        if points[index] >= 0 and any(key(cell) in mentioned for cell in row.cells):
            return index

    # Any titles are narrower, so the first row of full width is the header or a student.
    first = next(index for index, width in enumerate(widths) if width >= usual_width)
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
    below = Column(index=0, number=1, heading="", cells=tuple(rest[:ROWS_COMPARED]))
    return bool(rest) and _contrast(first, below) > 0


def _class_sheet(path: Path, mentioned: Collection[str]) -> Sheet:
    """The sheet with the most known headings, or else the first, preferring one with e-mails."""

    def known_headings(sheet: Sheet) -> int:
        return max(
            sum(key(cell) in mentioned or headings.is_known(key(cell)) for cell in row.cells)
            for row in sheet.rows[:MOST_TITLE_ROWS]
        )

    def has_emails(sheet: Sheet) -> bool:
        return any(is_email(cell) for row in sheet.rows[:ROWS_COMPARED] for cell in row.cells)

    sheets = read_sheets(path, MOST_ROWS)
    most = max(map(known_headings, sheets))
    if most:
        fitting = [sheet for sheet in sheets if known_headings(sheet) == most]
    else:
        fitting = list(filter(has_emails, sheets)) or [sheets[0]]
    if len(fitting) > 1:
        raise InputError(f"{path}: has several sheets that fit: keep one, or hide the others")
    return fitting[0]


def _stated_index(path: Path, rows: list[Row], line: int) -> int | None:
    if line == NO_HEADER:
        return None
    for index, row in enumerate(rows):
        if row.line == line:
            return index
    raise InputError(f"{path}: has nothing in row {line}, which --header names")


def read_columns(
    path: Path, header_line: int | None, mentioned: Collection[str]
) -> tuple[Table, list[Column], list[Row]]:
    """The table, its columns, and the rows above the students, of which the header is the last.

    `header_line` is the value of `--header`, and `mentioned` has the keys of the headings that
    `--column` names.
    """
    sheet = _class_sheet(path, mentioned)
    if header_line is None:
        header_index = _header_index(path, sheet.rows, mentioned)
    else:
        header_index = _stated_index(path, sheet.rows, header_line)
    if header_index is None:
        above = []
        rows = sheet.rows
        keys = set()
    else:
        above = sheet.rows[: header_index + 1]
        rows = sheet.rows[header_index:]
        keys = {key(cell) for cell in sheet.rows[header_index].cells} - {""}
    table = table_in(
        path, [Sheet(rows, sheet.delimiter)], lambda heading: heading in keys, titled=False
    )

    # The table leaves out empty columns, but users count them.
    filled_numbers = set()
    for row in rows:
        filled_numbers |= {number for number, cell in enumerate(row.cells, start=1) if cell}
    numbers = sorted(filled_numbers)
    columns = [
        Column(index, numbers[index], heading, tuple(table.column(index)))
        for index, heading in enumerate(table.header)
    ]
    return table, columns, above
