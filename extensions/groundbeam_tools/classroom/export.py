"""The marks with one row a student, as a platform imports them or a dean's office reads them."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from groundbeam.errors import InputError, one_of
from groundbeam_tools import files
from groundbeam_tools.classroom.attempts import MISSING
from groundbeam_tools.classroom.course import Course, open_course
from groundbeam_tools.classroom.gradebook import GradeRow, Grades, read_grades
from groundbeam_tools.classroom.names import same_name
from groundbeam_tools.classroom.roster import Warn
from groundbeam_tools.classroom.student import Student

FILE_NAMES = {"moodle": "moodle.csv", "canvas": "canvas.csv", "xlsx": "marks.xlsx"}
# What Moodle's importer calls each column by which it can know a student.
MOODLE_FIELDS = {"Email address": "useremail", "ID number": "useridnumber", "Username": "username"}

FinalMark = float | str | None
"""A number, a word such as "absent", or None for an empty cell."""


@dataclass
class StudentColumns:
    """The columns that come before the marks, and whom the file cannot hold."""

    cells: dict[str, list[str]]
    """Under each heading, a cell for each active student."""
    advice: str = ""
    """How to upload the file."""
    left_out: dict[str, str] = field(default_factory=dict)
    """Why a student cannot be in the file, by their id."""


def _identifier_columns(course: Course) -> dict[str, list[str]]:
    """A column for each of Moodle's worksheets, since each has its own numbers."""
    columns = {}
    for number, worksheet in enumerate(course.worksheets, start=1):
        heading = "Identifier" if number == 1 else f"Identifier {number}"
        columns[heading] = [worksheet.get(student.id, "") for student in course.active]
    return columns


def _not_singled_out(students: list[Student], keys: list[str], heading: str) -> dict[str, str]:
    """Why a key does not single out its student, for each student where it does not."""
    counts = Counter(key.casefold() for key in keys)
    reasons = {}
    for student, key in zip(students, keys, strict=True):
        if not key:
            reasons[student.id] = f"has no {heading}"
        elif counts[key.casefold()] > 1:
            reasons[student.id] = f"shares the {heading} {key}"
    return reasons


def _moodle_columns(course: Course) -> StudentColumns:
    """These are for the gradebook's importer, which gives a keyless row to the student above."""
    students = course.active
    key_columns = {
        "Email address": [student.email if "@" in student.email else "" for student in students],
        "ID number": [student.number for student in students],
        "Username": [student.login for student in students],
    }
    key_columns = {heading: keys for heading, keys in key_columns.items() if any(keys)}
    if not key_columns:
        raise InputError(
            "Moodle's gradebook knows students by e-mail, ID number or username, and this course "
            "has none: run `groundbeam class make` again with Moodle's list of participants, or "
            "export to xlsx and enter the marks by hand"
        )
    left_out = {
        heading: _not_singled_out(students, keys, heading) for heading, keys in key_columns.items()
    }
    best = min(left_out, key=lambda heading: len(left_out[heading]))
    advice = f'In Grades > Import > CSV file, map from "{best}" to "{MOODLE_FIELDS[best]}".'
    if course.worksheets:
        advice += " Identifier is there for your reference: this file is not a grading worksheet."
    names = [student.name for student in students]
    cells = {"Full name": names, **key_columns, **_identifier_columns(course)}
    return StudentColumns(cells, advice, left_out[best])


def _canvas_columns(course: Course) -> StudentColumns:
    """Canvas tries the three IDs in turn, and then takes the first student of that exact name."""
    students = course.active
    cells = {
        "Student": [student.name for student in students],
        "ID": [student.canvas_id for student in students],
        "SIS User ID": [student.number for student in students],
        "SIS Login ID": [student.login or student.email for student in students],
        "Section": [student.group for student in students],
    }
    advice = "In Grades > Import, match each column to its assignment."
    keyless = {
        student.id: "has no ID, number or login"
        for student in students
        if not (student.canvas_id or student.number or student.login or student.email)
    }
    if len(keyless) < len(students):
        return StudentColumns(cells, advice, keyless)

    advice += (
        " This course has only names, which Canvas matches if they are spelt exactly as it has "
        "them, and asks about if not."
    )
    namesakes = {}
    for student in students:
        if sum(same_name(student.name, other.name) for other in course.students) > 1:
            namesakes[student.id] = "has only a name, and shares it"
    return StudentColumns(cells, advice, namesakes)


def _xlsx_columns(course: Course) -> StudentColumns:
    students = course.active
    cells = {
        "name": [student.name for student in students],
        "group": [student.group for student in students],
        "number": [student.number for student in students],
        "email": [student.email for student in students],
    }
    return StudentColumns(cells | _identifier_columns(course))


_COLUMNS_BY_FORMAT = {"moodle": _moodle_columns, "canvas": _canvas_columns, "xlsx": _xlsx_columns}


def _assignments_to_export(
    course: Course, grades: Grades, wanted: Sequence[str], warn: Warn
) -> list[str]:
    known = sorted(course.assignments)
    # Release 0.1.0 gave noughts for an assignment that nobody had handed in.
    with_marks = {
        assignment
        for (_, assignment), grade in grades.items()
        if grade.get("status") != MISSING or grade["mark"]
    }
    for name in wanted:
        one_of(known, assignment=name)
    assignments = [name for name in known if name in with_marks]
    if wanted:
        assignments = [name for name in assignments if name in wanted]
    if not assignments:
        raise InputError(
            f"{course.folder}: has no marks to export: run `groundbeam class grade` first"
        )
    for name in sorted(set(wanted) - with_marks):
        warn(f"{name} has no marks yet, and was left out")
    return assignments


def _final_mark(grade: GradeRow, whose: str, file_format: str, warn: Warn) -> FinalMark:
    """The mark with the points for the written answers. Messages call the row `whose`."""
    mark = grade.get("mark", "")
    if mark == "":
        mark = grade.get("automatic", "")
    if mark == "":
        warn(f"{whose} has no mark ({grade.get('status') or 'not graded'}), and was left empty")
        return None
    if isinstance(mark, str):
        is_excused = file_format == "canvas" and mark.upper() == "EX"
        if file_format == "xlsx" or is_excused:
            return mark

    written_points = grade.get("written_points") or 0
    for column, value in (("mark", mark), ("written_points", written_points)):
        if isinstance(value, str):
            raise InputError(f"grades.csv, {whose}: `{column}` must be a number, not {value!r}")
    total = max(round(mark + written_points, 2), 0)
    out_of = grade.get("out_of")
    if file_format != "xlsx" and isinstance(out_of, float) and total > out_of:
        warn(f"{whose} has {total:g} of {out_of:g}: raise the platform's maximum to take it")
    return int(total) if total == int(total) else total


def _left_out_warning(
    course: Course, student: Student, why: str, marks: dict[str, FinalMark]
) -> str:
    who = ", ".join(filter(None, [student.name, *course.identifiers(student)]))
    listed = ", ".join(
        f"{name}: {'no mark yet' if mark is None else mark}" for name, mark in marks.items()
    )
    return f"{student.id} ({who}) {why}, and is not in the file. Enter by hand {listed}"


def _total(row: list[Any]) -> float | None:
    numbers = [cell for cell in row if isinstance(cell, int | float)]
    return round(sum(numbers), 2) if numbers else None


def export(
    folder: Path, file_format: str, assignments: Sequence[str] = (), warn: Warn = lambda _: None
) -> tuple[Path, str]:
    """Write the marks. Returns the file, and advice on how to upload it."""
    one_of(FILE_NAMES, format=file_format)
    path = folder / "export" / FILE_NAMES[file_format]
    with open_course(folder) as course:
        files.require_writable([path])
        grades = read_grades(folder / "grades.csv")
        assignments = _assignments_to_export(course, grades, assignments, warn)
        columns = _COLUMNS_BY_FORMAT[file_format](course)

        rows = []
        for index, student in enumerate(course.active):
            marks = {}
            for name in assignments:
                grade = grades.get((student.id, name), {})
                marks[name] = _final_mark(grade, f"{student.id}, {name}", file_format, warn)
            if student.id in columns.left_out:
                warn(_left_out_warning(course, student, columns.left_out[student.id], marks))
            else:
                student_cells = [cells[index] for cells in columns.cells.values()]
                rows.append([*student_cells, *marks.values()])
        if columns.left_out and not rows:
            raise InputError(
                f"{folder}: has no student whom {file_format.title()} could tell from the others: "
                "run `groundbeam class make` again with the platform's own list"
            )

        header = [*columns.cells, *assignments]
        if file_format != "xlsx":
            return files.write_csv(path, [header, *rows]), columns.advice
        rows_with_totals = [[*row, _total(row)] for row in rows]
        return files.write_xlsx(path, [[*header, "total"], *rows_with_totals]), columns.advice
