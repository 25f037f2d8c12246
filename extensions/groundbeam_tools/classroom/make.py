"""Handing out: a variant of each assignment for every student, and the lecturer's key."""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from tqdm import tqdm

from groundbeam.errors import InputError, count
from groundbeam.resources import NOTEBOOKS
from groundbeam_tools import files
from groundbeam_tools.classroom.course import Course, open_course
from groundbeam_tools.classroom.handouts import write_handouts
from groundbeam_tools.classroom.masters import Master, masters_in
from groundbeam_tools.classroom.roster import Warn, read_list
from groundbeam_tools.classroom.student import Student

KEY_COLUMNS = ("student", "name", "group", "assignment", "kind", "quantity", "value")


def _store_masters(course: Course, masters: dict[str, Master]) -> None:
    """Copy masters into the course, so that a later groundbeam cannot change its tasks."""
    is_new_course = course.seed is None
    for master in masters.values():
        path = course.folder / "source" / master.path.name
        if is_new_course or not path.exists():
            files.write(path, master.path.read_bytes())


def _draw_missing_variants(course: Course, seed: int, masters: dict[str, Master]) -> None:
    for student in tqdm(course.students, unit="student", disable=None, leave=False):
        for name in masters.keys() - student.variants.keys():
            student.variants[name] = masters[name].variant(seed, student.id, course.variants(name))
        student.variants = dict(sorted(student.variants.items()))


def _write_missing_copies(course: Course, masters: dict[str, Master]) -> None:
    for student in course.students:
        (course.folder / "submitted" / student.id).mkdir(parents=True, exist_ok=True)
        for name, master in masters.items():
            path = course.copy_path(student, name)
            if not path.exists():
                copy = master.student_copy(student.id, student.variants[name].parameters)
                files.write(path, json.dumps(copy, indent=1, ensure_ascii=False) + "\n")


def _write_key(course: Course) -> None:
    rows: list[list[Any]] = [list(KEY_COLUMNS)]
    for student in course.students:
        for assignment, variant in student.variants.items():
            whose = [student.id, student.name, student.group, assignment]
            for name, value in variant.parameters.items():
                cell = " ".join(map(str, value)) if isinstance(value, list) else value
                rows.append([*whose, "given", name, cell])
            for entry in variant.key:
                if entry["kind"] != "Formula":
                    rows.append([*whose, "answer", entry["name"], entry["value"]])
    files.write_csv(course.folder / "key.csv", rows)


def make(
    roster: Path,
    folder: Path,
    seed: int | None = None,
    masters_folder: Path | None = None,
    warn: Warn = lambda _: None,
    *,
    columns: Sequence[str] = (),
    header: int | None = None,
    say: Warn = lambda _: None,
) -> tuple[Course, list[Student], list[Student]]:
    """Make a course or bring it up to date, changing nothing that has been handed out.

    Returns the course, its new students, and those who are no longer listed. `columns` and
    `header` are as in `read_list`, and `say` is told how the list was read.
    """
    class_list = read_list(roster, warn, columns, header)
    for line in class_list.explanation:
        say(line)
    offered_masters = masters_in(masters_folder or NOTEBOOKS / "assignments")
    count(0, 2**53, seed=seed or 0)
    if not offered_masters:
        raise InputError(f"{masters_folder}: holds no master notebooks")

    with open_course(folder, may_be_new=True) as course:
        files.require_writable([folder / "key.csv"])
        if course.seed is None:
            _store_masters(course, offered_masters)
            course.seed = seed or 0
        elif seed is not None and seed != course.seed:
            raise InputError(f"{folder}: was made with the seed {course.seed}: drop --seed")
        elif masters_folder:
            _store_masters(course, offered_masters)
        course.forget(class_list.misread)
        new_students, unlisted_students = course.enrol(class_list.people, warn)
        masters = masters_in(folder / "source")
        _draw_missing_variants(course, course.seed, masters)
        course.save()
        _write_missing_copies(course, masters)
        write_handouts(course)
        _write_key(course)
    return course, new_students, unlisted_students
