"""The columns of Canvas's gradebook, by their order.

That order is the name in one or two columns, ID, perhaps SIS User ID, SIS Login ID, perhaps
Integration ID and Root Account, and Section. The notes and the assignments follow.
"""

import re

from groundbeam_footing.tables.table import is_numeric
from groundbeam_tools.classroom import headings
from groundbeam_tools.classroom.column_content import Column, is_email, is_words

_SIS = re.compile(r"(?<![A-Za-z])SIS(?![A-Za-z])")
_ASSIGNMENT = re.compile(r".+\(\d+\)")
_WHOLE = re.compile(r"\d+(\.0)?")
_HOST = re.compile(r"[a-z0-9-]+(\.[a-z0-9-]+)+")


def _blank_under_points(later: list[Column], first_student: int) -> list[Column]:
    """The columns before the assignments, which the row Points Possible leaves empty."""
    if first_student == 0:
        return []
    filled = [i for i, column in enumerate(later) if column.cells[first_student - 1]]
    return later[: min(filled, default=None)]


def _section(about_student: list[Column], students: int) -> Column | None:
    """Everyone has one. Unlike a login or a number, it is shared or has spaces."""
    full = [
        column
        for column in about_student
        if len(column.values) >= students
        and not _SIS.search(column.heading)
        and not column.mostly(_HOST.fullmatch)
    ]
    for column in full:
        if not column.is_distinct or column.mostly(lambda cell: " " in cell):
            return column
    return next((column for column in reversed(full) if not column.mostly(is_numeric)), None)


def _has_points_row(columns: list[Column], canvas_id: Column, about_student: list[Column]) -> bool:
    """Whether the row with no ID is Canvas's own, and not a student of whom little is known."""
    if not about_student or canvas_id.counts_rows:
        return False
    later = columns[about_student[-1].index + 1 :]
    if any(_ASSIGNMENT.fullmatch(column.heading) for column in later):
        return True
    is_translated = not headings.is_name_heading(columns[0].key)
    if not is_translated or any(headings.is_known(column.key) for column in about_student):
        return False
    if later and len(about_student) >= 3:
        return True
    return canvas_id.key == "id" and not any(c.mostly(is_email) for c in about_student)


def canvas_columns(columns: list[Column]) -> dict[str, list[Column]]:
    """The columns of each field, or nothing if this is not Canvas's gradebook."""
    canvas_id = next((c for c in columns[1:3] if c.mostly(_WHOLE.fullmatch)), None)
    if canvas_id is None or not canvas_id.heading:
        return {}
    if canvas_id.key != "id" and (
        headings.is_known(canvas_id.key) or _SIS.search(canvas_id.heading)
    ):
        return {}
    names, later = columns[: canvas_id.index], columns[canvas_id.index + 1 :]
    if not all(column.mostly(is_words) for column in names):
        return {}
    first_student = next(i for i, cell in enumerate(canvas_id.cells) if cell)
    about_student = _blank_under_points(later, first_student)
    assignments = [i for i, column in enumerate(later) if _ASSIGNMENT.fullmatch(column.heading)]
    says_sis = any(_SIS.search(column.heading) for column in later[:2])
    if not says_sis and not _has_points_row(columns, canvas_id, about_student):
        return {}
    about_student = about_student or later[: min(assignments, default=5)]
    fields = {"name": names, "canvas_id": [canvas_id]}
    if section := _section(about_student, len(canvas_id.values)):
        fields["group"] = [section]
        about_student = about_student[: about_student.index(section)]
    if len(about_student) >= 2:
        fields["number"], fields["login"] = about_student[:1], about_student[1:2]
    elif about_student:
        fields["login"] = about_student
    return fields
