"""Handing out: a variant of each assignment for every student, and the lecturer's key."""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from tqdm import tqdm

from groundbeam.errors import InputError, count
from groundbeam.resources import NOTEBOOKS
from groundbeam_tools import files
from groundbeam_tools.classroom.course import Course, Student, opened
from groundbeam_tools.classroom.handouts import write_handouts
from groundbeam_tools.classroom.masters import masters_in
from groundbeam_tools.classroom.roster import Warn, read_list


def _write_key(course: Course) -> None:
    rows: list[list[Any]] = [
        ["student", "name", "group", "assignment", "kind", "quantity", "value"]
    ]
    for student in course.students:
        for assignment, variant in student.variants.items():
            who = [student.id, student.name, student.group, assignment]
            given = {
                k: " ".join(map(str, v)) if isinstance(v, list) else v
                for k, v in variant.parameters.items()
            }
            rows += [[*who, "given", name, value] for name, value in given.items()]
            rows += [
                [*who, "answer", e["name"], e["value"]]
                for e in variant.key
                if e["kind"] != "Formula"
            ]
    files.write_csv(course.folder / "key.csv", rows)


def make(
    roster: Path,
    folder: Path,
    seed: int | None = None,
    masters: Path | None = None,
    warn: Warn = lambda _: None,
    *,
    columns: Sequence[str] = (),
    header: int | None = None,
    say: Warn = lambda _: None,
) -> tuple[Course, list[Student], list[Student]]:
    """The course, its new students, and those no longer listed. Nothing handed out is changed.

    `columns` and `header` are as in `read_list`, and `say` is told how the list was read.
    """
    class_list = read_list(roster, warn, columns, header)
    for line in class_list.account:
        say(line)
    offered = masters_in(masters or NOTEBOOKS / "assignments")
    count(0, 2**53, seed=seed or 0)
    if not offered:
        raise InputError(f"{masters}: holds no master notebooks")
    with opened(folder, may_be_new=True) as course:
        source = folder / "source"
        files.require_writable([folder / "key.csv"])
        if None not in (seed, course.seed) and seed != course.seed:
            raise InputError(f"{folder}: was made with the seed {course.seed}: drop --seed")
        # The course keeps its own masters, so that a later groundbeam cannot change its tasks.
        for master in offered.values() if masters or course.seed is None else ():
            if course.seed is None or not (source / master.path.name).exists():
                files.write(source / master.path.name, master.path.read_bytes())
        course.seed = (seed or 0) if course.seed is None else course.seed
        course.disown(class_list.disowned)
        (new, absent), kept = course.enrol(class_list.people, warn), masters_in(source)
        for student in tqdm(course.students, unit="student", disable=None, leave=False):
            for name in kept.keys() - student.variants.keys():
                others = [s.variants[name] for s in course.students if name in s.variants]
                student.variants[name] = kept[name].variant(course.seed, student.id, others)
            student.variants = dict(sorted(student.variants.items()))
        course.save()
        for student in course.students:
            (folder / "submitted" / student.id).mkdir(parents=True, exist_ok=True)
            for name, master in kept.items():
                if not (path := course.release(student, name)).exists():
                    copy = master.student_copy(student.id, student.variants[name].parameters)
                    files.write(path, json.dumps(copy, indent=1, ensure_ascii=False) + "\n")
        write_handouts(course)
        _write_key(course)
    return course, new, absent
