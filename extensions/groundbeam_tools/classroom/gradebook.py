"""grades.csv, in which whatever the lecturer has set or added by hand is kept."""

from itertools import count
from pathlib import Path
from typing import Any

from groundbeam.errors import InputError
from groundbeam_footing.tables.table import Table, is_numeric, read_table
from groundbeam_tools import console, files

COLUMNS = (
    "student",
    "name",
    "group",
    "assignment",
    "mark",
    "out_of",
    "automatic",
    "written_points",
    "by_hand",
    "status",
    "reason",
    "comment",
    "marked_file",
)
REQUIRED_COLUMNS = {"student", "assignment", "mark", "automatic"}
NUMBER_COLUMNS = ("mark", "out_of", "automatic", "written_points")

GradeRow = dict[str, Any]
"""A row of the file, by its columns' titles."""
Grades = dict[tuple[str, str], GradeRow]
"""The rows, by the student's id and the assignment."""


def _titles(table: Table) -> list[str]:
    """Our columns' titles in our own spelling, and the lecturer's as they were typed."""
    titles = []
    for number, (key, heading) in enumerate(zip(table.keys, table.header, strict=True), start=1):
        if key in COLUMNS:
            titles.append(key)
        else:
            titles.append(heading or f"column {number}")
    if lacking := REQUIRED_COLUMNS - set(titles):
        raise table.error(f"has lost its column {min(lacking)}: restore it, or move the file away")
    if len(set(titles)) < len(titles):
        raise table.error("has two columns of one title: rename one")
    return titles


def read_grades(path: Path) -> Grades:
    """Read the file, which may have been through a spreadsheet.

    One that cannot be read is refused, so that it is never overwritten.
    """
    if not path.exists():
        return {}
    table = read_table(path, lambda key: key in COLUMNS)
    titles = _titles(table)
    grades = {}
    for row in table.rows:
        grade: GradeRow = dict(zip(titles, row.cells, strict=True))
        for title in NUMBER_COLUMNS:
            if is_numeric(grade.get(title, "")):
                grade[title] = table.number(row, titles.index(title))
        # A row with no student is the lecturer's own, and is kept under its number.
        key = (grade["student"], grade["assignment"]) if grade["student"] else ("", str(row.line))
        if key in grades:
            raise InputError(f"{path}, row {row.line}: repeats an earlier row: keep one")
        grades[key] = grade
    return grades


def _is_set_by_hand(grade: GradeRow) -> bool:
    """Whether the mark differs from the automatic one beside it, or `by_hand` says so."""
    if grade.get("mark", "") == "":
        return False
    return bool(grade.get("by_hand")) or grade["mark"] != grade["automatic"]


def _without_point_zero(cell: Any) -> Any:
    return int(cell) if isinstance(cell, float) and cell.is_integer() else cell


def _unused_name_beside(path: Path) -> Path:
    numbered = (path.with_stem(f"{path.stem}-{number}") for number in count(2))
    return next(candidate for candidate in numbered if not candidate.exists())


def write_grades(path: Path, new_rows: list[GradeRow], grades_at_start: Grades) -> Path:
    """Merge new marks into the file, keeping those set by hand. Returns the file that was written.

    `grades_at_start` is the file as it was when the marking began.
    """
    try:
        grades = read_grades(path)
    except InputError as error:  # locked or spoilt meanwhile, and the marking must not be lost
        grades = dict(grades_at_start)
        path = _unused_name_beside(path)
        console.warn([f"{error}. The marks are saved as {path}"])
    for new in new_rows:
        key = (new["student"], new["assignment"])
        old = grades.get(key, {})
        if _is_set_by_hand(old):
            mark = {"mark": old["mark"], "by_hand": "yes"}
        else:
            mark = {"mark": new["automatic"], "by_hand": ""}
        grades[key] = old | new | mark

    titles_in_use = [title for grade in grades.values() for title in grade]
    titles = list(dict.fromkeys([*COLUMNS, *titles_in_use]))
    rows = [
        [_without_point_zero(grade.get(title, "")) for title in titles] for grade in grades.values()
    ]
    return files.write_csv(path, [titles, *rows])
