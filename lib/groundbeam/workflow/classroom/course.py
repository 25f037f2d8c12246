"""A course folder's record: its seed, its students, and each one's variants and answers."""

import json
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import asdict, dataclass, field
from itertools import count
from pathlib import Path
from typing import Any, Self

from groundbeam.errors import InputError, unknown
from groundbeam.workflow import files
from groundbeam.workflow.classroom.names import likeness, slug, words
from groundbeam.workflow.classroom.roster import Person

VERSION = 2
WRITTEN = ("source", "release", "handouts", "key.csv", "grades.csv", "feedback", "review", "export")


@dataclass(frozen=True)
class Variant:
    parameters: dict[str, Any]
    key: list[dict[str, Any]]
    """For each marked item: its task, kind, points and tolerance, and the solution's answer."""


@dataclass(kw_only=True)
class Student(Person):
    id: str
    withdrawn: bool = False
    variants: dict[str, Variant] = field(default_factory=dict)


def _student(stored: dict[str, Any], version: int) -> Student:
    student = Student(**stored)
    student.variants = {name: Variant(**each) for name, each in stored["variants"].items()}
    if version == 1 and "@" in student.number:  # it had one field for both
        student.number, student.email = "", student.number
    return student


def _same(person: Person, student: Student, mark: str) -> bool | None:
    """Whether they share this mark, or None if either lacks it."""
    mine, theirs = getattr(person, mark), getattr(student, mark)
    return mine.casefold() == theirs.casefold() if mine and theirs else None


def _namesake(person: Person, student: Student) -> bool:
    differ = False in (_same(person, student, mark) for mark in ("canvas_id", "number", "email"))
    return not differ and sorted(words(person.name)) == sorted(words(student.name))


# From the surest sign of being the same person to the weakest.
_SIGNS: tuple[Callable[[Person, Student], object], ...] = (
    lambda p, s: _same(p, s, "canvas_id") or _same(p, s, "number"),
    lambda p, s: p.canvas_id and p.canvas_id == s.number,  # where version 1 kept it
    lambda p, s: _same(p, s, "email") and (_same(p, s, "number") is None or p.name == s.name),
    lambda p, s: _namesake(p, s) and (p.name, p.group) == (s.name, s.group),
    lambda p, s: _namesake(p, s) and p.group == s.group,
    lambda p, s: _namesake(p, s) and (p.canvas_id or not (p.group and s.group)),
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
            students = [_student(s, stored.get("version", 1)) for s in stored.get("students", [])]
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

    @property
    def active(self) -> list[Student]:
        return [student for student in self.students if not student.withdrawn]

    def enrol(self, people: Sequence[Person]) -> tuple[list[Student], list[Student]]:
        """Add those who are new. Returns them, and the students who are no longer listed."""
        new, absent = list(people), list(self.students)
        for same in _SIGNS:
            for person in list(new):
                if student := next((s for s in absent if same(person, s)), None):
                    if student.number == person.canvas_id:
                        student.number = ""
                    vars(student).update({k: v for k, v in vars(person).items() if v})
                    new.remove(person)
                    absent.remove(student)
        for person in new:
            taken, base = {student.id for student in self.students}, slug(person.name)
            names = (base if i == 1 else f"{base}-{i}" for i in count(1))
            self.students.append(
                Student(id=next(n for n in names if n not in taken), **vars(person))
            )
        return self.students[len(self.students) - len(new) :], absent

    def find(self, who: str) -> Student:
        """A student by their folder's name, number, e-mail or name."""
        found = [s for s in self.students if who == s.id] or [
            s
            for s in self.students
            if likeness(who, s.name) > 1
            or (who and who.lower() in (s.number.lower(), s.email.lower()))
        ]
        if len(found) > 1:
            raise InputError(f"{who!r} may be {' or '.join(s.id for s in found)}: say which")
        if not found:
            raise InputError(unknown("student", who, (student.id for student in self.students)))
        return found[0]

    def release(self, student: Student, assignment: str) -> Path:
        return self.folder / "release" / student.id / f"{assignment}.ipynb"


@contextmanager
def opened(folder: Path, *, may_be_new: bool = False) -> Iterator[Course]:
    """Hold a course of this version or an earlier one, which stays so until it is saved."""
    record, version = folder / "course.json", VERSION
    if not may_be_new and not record.is_file():
        raise InputError(f"{folder}: is not a course folder: make one with `groundbeam class make`")
    with suppress(OSError, ValueError, AttributeError):  # `ours` names these faults
        version = 1 if json.loads(record.read_bytes()).get("version", 1) == 1 else VERSION
    with files.ours(folder, "course", version, WRITTEN):
        yield Course.read(folder)


def withdraw(folder: Path, who: Sequence[str], *, undo: bool = False) -> list[Student]:
    """They are no longer marked or exported. Their variants, files and marks all stay."""
    with opened(folder) as course:
        students = list(map(course.find, who))
        for student in students:
            student.withdrawn = not undo
        course.save()
    return students
