"""The columns of Canvas's gradebook, by their order.

That order is the name in one or two columns, ID, perhaps SIS User ID, SIS Login ID, perhaps
Integration ID and Root Account, and Section. The notes and the assignments follow.
"""

import re
from itertools import takewhile

from groundbeam_footing.tables.table import is_numeric
from groundbeam_tools.classroom import headings
from groundbeam_tools.classroom.column_content import Column, is_email, is_words

_SIS = re.compile(r"(?<![A-Za-z])SIS(?![A-Za-z])")
_ASSIGNMENT = re.compile(r".+\(\d+\)")
_WHOLE_NUMBER = re.compile(r"\d+(\.0)?")
_HOST = re.compile(r"[a-z0-9-]+(\.[a-z0-9-]+)+")
_MOST_ABOUT_STUDENT = 5  # columns from SIS User ID to Section


def _canvas_id(columns: list[Column]) -> Column | None:
    """The column of whole numbers after the name, unless its heading says something else."""
    for column in columns[1:3]:
        if column.mostly(_WHOLE_NUMBER.fullmatch):
            if column.key == "id":
                return column
            is_another_field = headings.is_known(column.key) or _SIS.search(column.heading)
            return column if column.heading and not is_another_field else None
    return None


def _blank_in_points_row(later: list[Column], first_student_row: int) -> list[Column]:
    """The columns before the assignments, which the row Points Possible leaves empty."""
    if first_student_row == 0:
        return []
    return list(takewhile(lambda column: not column.cells[first_student_row - 1], later))


def _before_assignments(later: list[Column]) -> list[Column]:
    for index, column in enumerate(later):
        if _ASSIGNMENT.fullmatch(column.heading):
            return later[:index]
    return later[:_MOST_ABOUT_STUDENT]


def _section(about_student: list[Column], student_count: int) -> Column | None:
    """Everyone has a section. Unlike a login or a number, it is shared or has spaces."""
    candidates = [
        column
        for column in about_student
        if len(column.values) >= student_count
        and not _SIS.search(column.heading)
        and not column.mostly(_HOST.fullmatch)
    ]
    for column in candidates:
        if not column.is_distinct or column.has_several_words:
            return column
    for column in reversed(candidates):
        if not column.mostly(is_numeric):
            return column
    return None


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
    return canvas_id.key == "id" and not any(column.mostly(is_email) for column in about_student)


def canvas_columns(columns: list[Column]) -> dict[str, list[Column]]:
    """The columns of each field, or nothing if this is not Canvas's gradebook."""
    canvas_id = _canvas_id(columns)
    if canvas_id is None:
        return {}
    names = columns[: canvas_id.index]
    later = columns[canvas_id.index + 1 :]
    if not all(column.mostly(is_words) for column in names):
        return {}
    first_student_row = next(index for index, cell in enumerate(canvas_id.cells) if cell)
    about_student = _blank_in_points_row(later, first_student_row)
    says_sis = any(_SIS.search(column.heading) for column in later[:2])
    if not says_sis and not _has_points_row(columns, canvas_id, about_student):
        return {}
    if not about_student:
        about_student = _before_assignments(later)

    fields = {"name": names, "canvas_id": [canvas_id]}
    if section := _section(about_student, len(canvas_id.values)):
        fields["group"] = [section]
        about_student = about_student[: about_student.index(section)]
    if len(about_student) >= 2:
        fields["number"] = [about_student[0]]
        fields["login"] = [about_student[1]]
    elif about_student:
        fields["login"] = about_student
    return fields
