"""A course folder's record: its seed, its students, and each one's variants and answers."""

import json
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass, field
from itertools import count
from pathlib import Path
from typing import Any, Self

from groundbeam.errors import InputError
from groundbeam.workflow import files
from groundbeam.workflow.classroom.roster import Person, folded, slug

VERSION = 1
WRITTEN = ("source", "release", "key.csv", "grades.csv", "feedback")


@dataclass(frozen=True)
class Variant:
    parameters: dict[str, Any]
    key: list[dict[str, Any]]
    """For each marked item: its task, kind, points and tolerance, and the solution's answer."""


@dataclass
class Student:
    id: str
    name: str
    group: str = ""
    number: str = ""
    variants: dict[str, Variant] = field(default_factory=dict)


# From the surest sign of being the same person to the weakest.
_SIGNS: tuple[Callable[[Person, Student], bool], ...] = (
    lambda p, s: bool(p.number) and p.number == s.number,
    lambda p, s: (
        not (p.number and s.number) and (folded(p.name), p.group) == (folded(s.name), s.group)
    ),
    lambda p, s: (
        not (p.number and s.number)
        and not (p.group and s.group)
        and folded(p.name) == folded(s.name)
    ),
)


@dataclass
class Course:
    folder: Path
    seed: int | None = None
    students: list[Student] = field(default_factory=list)

    @classmethod
    def read(cls, folder: Path) -> Self:
        path = folder / "course.json"
        try:
            stored = json.loads(path.read_bytes())
            students = [
                Student(**s | {"variants": {k: Variant(**v) for k, v in s["variants"].items()}})
                for s in stored.get("students", [])
            ]
        except (ValueError, KeyError, TypeError, AttributeError):
            raise InputError(f"{path}: is damaged: restore it from a backup") from None
        return cls(folder, stored.get("seed"), students)

    def save(self) -> None:
        record = {
            "version": VERSION,
            "seed": self.seed,
            "students": list(map(asdict, self.students)),
        }
        files.write(self.folder / "course.json", json.dumps(record, ensure_ascii=False))

    def enrol(self, people: Sequence[Person]) -> tuple[list[Student], list[Student]]:
        """Add those who are new. Returns them, and the students who are no longer listed."""
        new, absent = list(people), list(self.students)
        for same in _SIGNS:
            for person in list(new):
                if student := next((s for s in absent if same(person, s)), None):
                    student.name, student.group = person.name, person.group or student.group
                    student.number = person.number or student.number
                    new.remove(person)
                    absent.remove(student)
        for person in new:
            taken, base = {student.id for student in self.students}, slug(person.name)
            names = (base if i == 1 else f"{base}-{i}" for i in count(1))
            self.students.append(Student(next(n for n in names if n not in taken), *person))
        return self.students[len(self.students) - len(new) :], absent

    def release(self, student: Student, assignment: str) -> Path:
        return self.folder / "release" / student.id / f"{assignment}.ipynb"
