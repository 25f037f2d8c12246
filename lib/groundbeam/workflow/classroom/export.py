"""The marks with one row a student, as a platform imports them or a dean's office reads them."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from groundbeam.errors import InputError, one_of
from groundbeam.workflow import files
from groundbeam.workflow.classroom.attempts import MISSING
from groundbeam.workflow.classroom.course import Student, opened
from groundbeam.workflow.classroom.gradebook import Line, read_grades
from groundbeam.workflow.classroom.roster import Warn

FILES = {"moodle": "moodle.csv", "canvas": "canvas.csv", "xlsx": "marks.xlsx"}
Rows = list[list[Any]]


def _final(line: Line, where: str, to: str, warn: Warn) -> float | str | None:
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


def _moodle(students: list[Student], warn: Warn) -> tuple[Rows, str]:
    keys = {
        ("Email address", "useremail"): [s.email for s in students],
        ("ID number", "useridnumber"): [s.number for s in students],
        ("Username", "username"): [s.login for s in students],
    }
    best = min(keys, key=lambda key: keys[key].count(""))
    if not any(keys[best]):
        raise InputError(
            "Moodle knows students by e-mail, ID number or username, and this course has none: "
            "run `groundbeam class make` again with Moodle's list of participants"
        )
    for student, value in zip(students, keys[best], strict=True):
        if not value:
            warn(
                f"{student.id} has no {best[0]}: fill it in, or remove that row, before you upload"
            )
    columns = [[key[0], *values] for key, values in keys.items() if any(values)]
    rows = zip(["Full name", *(s.name for s in students)], *columns, strict=True)
    advice = f'In Grades > Import > CSV file, map from "{best[0]}" to "{best[1]}".'
    return list(map(list, rows)), advice


def _canvas(students: list[Student], warn: Warn) -> tuple[Rows, str]:
    rows = [[s.name, s.canvas_id, s.number, s.login or s.email, s.group] for s in students]
    if unknown := [s.id for s, row in zip(students, rows, strict=True) if not any(row[1:4])]:
        warn(f"Canvas will have only a name to go by for {', '.join(unknown)}")
    header = ["Student", "ID", "SIS User ID", "SIS Login ID", "Section"]
    return [header, *rows], "In Grades > Import, match each column to its assignment."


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
        if to == "xlsx":
            rows: Rows = [[s.name, s.group, s.number, s.email] for s in students]
            rows, advice = [["name", "group", "number", "email"], *rows], ""
        else:
            rows, advice = (_moodle if to == "moodle" else _canvas)(students, warn)
        rows[0] += [*names, *["total"] * (to == "xlsx")]
        for student, row in zip(students, rows[1:], strict=True):
            marks = [
                _final(lines.get((student.id, name), {}), f"{student.id}, {name}", to, warn)
                for name in names
            ]
            numbers = [mark for mark in marks if isinstance(mark, int | float)]
            row += [*marks, *[round(sum(numbers), 2) if numbers else None] * (to == "xlsx")]
        return (files.write_xlsx if to == "xlsx" else files.write_csv)(path, rows), advice
