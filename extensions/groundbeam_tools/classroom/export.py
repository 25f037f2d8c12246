"""The marks with one row a student, as a platform imports them or a dean's office reads them."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from groundbeam.errors import InputError, one_of
from groundbeam_tools import files
from groundbeam_tools.classroom.attempts import MISSING
from groundbeam_tools.classroom.course import Course, Student, opened
from groundbeam_tools.classroom.gradebook import Line, read_grades
from groundbeam_tools.classroom.names import same_name
from groundbeam_tools.classroom.roster import Warn

FILES = {"moodle": "moodle.csv", "canvas": "canvas.csv", "xlsx": "marks.xlsx"}
Mark = float | str | None


@dataclass
class Form:
    """The columns that come before the marks, and whom the file cannot hold."""

    columns: dict[str, list[str]]
    """By heading, with a cell for each active student."""
    advice: str = ""
    left_out: dict[str, str] = field(default_factory=dict)
    """Why, by the name of the student's folder."""


def _final(line: Line, where: str, to: str, warn: Warn) -> Mark:
    """The mark with the points for the written answers. None leaves the cell empty."""
    mark, written = line.get("mark", ""), line.get("written_points", "") or 0
    mark = line.get("automatic", "") if mark == "" else mark
    if mark == "":
        warn(f"{where} has no mark ({line.get('status') or 'not graded'}), and was left empty")
        return None
    if isinstance(mark, str) and (to == "xlsx" or (to, mark.upper()) == ("canvas", "EX")):
        return mark  # such as "absent", or Canvas's "excused"
    for column, value in (("mark", mark), ("written_points", written)):
        if isinstance(value, str):
            raise InputError(f"grades.csv, {where}: `{column}` must be a number, not {value!r}")
    total = max(round(mark + written, 2), 0)
    if isinstance(out_of := line.get("out_of"), float) and total > out_of and to != "xlsx":
        warn(f"{where} has {total:g} of {out_of:g}: raise the platform's maximum to take it")
    return int(total) if total == int(total) else total


def _identifiers(course: Course) -> dict[str, list[str]]:
    """A column for each of Moodle's worksheets, since each has its own numbers."""
    return {
        f"Identifier {i}" if i > 1 else "Identifier": [sheet.get(s.id, "") for s in course.active]
        for i, sheet in enumerate(course.worksheets, start=1)
    }


def _keyless(students: list[Student], keys: list[str], heading: str) -> dict[str, str]:
    """Why a key does not single out its student, for each student where it does not."""
    counts, reasons = Counter(map(str.casefold, keys)), {}
    for student, key in zip(students, keys, strict=True):
        if not key:
            reasons[student.id] = f"has no {heading}"
        elif counts[key.casefold()] > 1:
            reasons[student.id] = f"shares the {heading} {key}"
    return reasons


def _moodle(course: Course) -> Form:
    """For the gradebook's importer, which gives a row with no key to the student above it."""
    students = course.active
    keys = {
        "Email address": [s.email if "@" in s.email else "" for s in students],
        "ID number": [s.number for s in students],
        "Username": [s.login for s in students],
    }
    keys = {heading: values for heading, values in keys.items() if any(values)}
    if not keys:
        raise InputError(
            "Moodle's gradebook knows students by e-mail, ID number or username, and this course "
            "has none: run `groundbeam class make` again with Moodle's list of participants, or "
            "export to xlsx and enter the marks by hand"
        )
    keyless = {heading: _keyless(students, values, heading) for heading, values in keys.items()}
    best = min(keyless, key=lambda heading: len(keyless[heading]))
    target = {"Email address": "useremail", "ID number": "useridnumber", "Username": "username"}
    advice = f'In Grades > Import > CSV file, map from "{best}" to "{target[best]}".'
    if course.worksheets:
        advice += " Identifier is there for your reference: this file is not a grading worksheet."
    columns = {"Full name": [s.name for s in students], **keys, **_identifiers(course)}
    return Form(columns, advice, keyless[best])


def _canvas(course: Course) -> Form:
    """Canvas tries the three IDs in turn, and then takes the first student of that exact name."""
    students = course.active
    columns = {
        "Student": [s.name for s in students],
        "ID": [s.canvas_id for s in students],
        "SIS User ID": [s.number for s in students],
        "SIS Login ID": [s.login or s.email for s in students],
        "Section": [s.group for s in students],
    }
    advice = "In Grades > Import, match each column to its assignment."
    keyless = [s for s in students if not (s.canvas_id or s.number or s.login or s.email)]
    if len(keyless) < len(students):
        return Form(columns, advice, {s.id: "has no ID, number or login" for s in keyless})
    advice += (
        " This course has only names, which Canvas matches if they are spelt exactly as it has "
        "them, and asks about if not."
    )
    namesakes = [s for s in students if sum(same_name(s.name, o.name) for o in course.students) > 1]
    return Form(columns, advice, {s.id: "has only a name, and shares it" for s in namesakes})


def _xlsx(course: Course) -> Form:
    headings = ("name", "group", "number", "email")
    columns = {heading: [getattr(s, heading) for s in course.active] for heading in headings}
    return Form(columns | _identifiers(course))


def _left_out(course: Course, student: Student, why: str, marks: dict[str, Mark]) -> str:
    who = ", ".join(filter(None, [student.name, *course.identifiers(student)]))
    listed = ", ".join(
        f"{name}: {'no mark yet' if mark is None else mark}" for name, mark in marks.items()
    )
    return f"{student.id} ({who}) {why}, and is not in the file. Enter by hand {listed}"


def export(
    folder: Path, to: str, assignments: Sequence[str] = (), warn: Warn = lambda _: None
) -> tuple[Path, str]:
    """The file that was written, and how to upload it."""
    one_of(FILES, format=to)
    with opened(folder) as course:
        files.require_writable([path := folder / "export" / FILES[to]])
        students, lines = course.active, read_grades(folder / "grades.csv")
        known = sorted({name for student in course.students for name in student.variants})
        # Release 0.1.0 gave noughts for an assignment that nobody had handed in.
        real = {a for (_, a), row in lines.items() if row.get("status") != MISSING or row["mark"]}
        for name in assignments:
            one_of(known, assignment=name)
        names = [
            name for name in known if name in real and (name in assignments or not assignments)
        ]
        if not names:
            raise InputError(
                f"{folder}: has no marks to export: run `groundbeam class grade` first"
            )
        for name in sorted(set(assignments) - real):
            warn(f"{name} has no marks yet, and was left out")
        form = {"moodle": _moodle, "canvas": _canvas, "xlsx": _xlsx}[to](course)
        header, rows = [*form.columns, *names], []
        for student, *cells in zip(students, *form.columns.values(), strict=True):
            marks = {
                name: _final(lines.get((student.id, name), {}), f"{student.id}, {name}", to, warn)
                for name in names
            }
            if student.id in form.left_out:
                warn(_left_out(course, student, form.left_out[student.id], marks))
            else:
                rows.append([*cells, *marks.values()])
        if form.left_out and not rows:
            raise InputError(
                f"{folder}: has no student whom {to.title()} could tell from the others: run "
                "`groundbeam class make` again with the platform's own list"
            )
        if to != "xlsx":
            return files.write_csv(path, [header, *rows]), form.advice
        for row in rows:
            numbers = [cell for cell in row if isinstance(cell, int | float)]
            row.append(round(sum(numbers), 2) if numbers else None)
        return files.write_xlsx(path, [[*header, "total"], *rows]), form.advice
