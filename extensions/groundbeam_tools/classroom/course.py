"""A course folder's record: its seed, its students, and each one's variants and answers."""

import json
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import asdict, dataclass, field, fields
from functools import partial
from itertools import count
from pathlib import Path
from typing import Any, Self

from groundbeam.errors import InputError, unknown
from groundbeam_tools import files
from groundbeam_tools.classroom.names import IN_FULL, IN_PART, likeness, same_name, script, slug
from groundbeam_tools.classroom.roster import Participant, Person, Warn
from groundbeam_tools.classroom.spellings import is_plainer
from groundbeam_tools.classroom.worksheets import Worksheet, number_in, remember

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
    spellings: list[str] = field(default_factory=list)
    """The name as other lists have it in another script, under which work may come in."""

    def likeness(self, written: str) -> int:
        return max(likeness(written, name) for name in (self.name, *self.spellings))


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


def _has_name(person: Person, student: Student) -> bool:
    return any(same_name(person.name, name) for name in (student.name, *student.spellings))


def _namesake(person: Person, student: Student) -> bool:
    differ = False in (_same(person, student, mark) for mark in ("canvas_id", "number", "email"))
    return not differ and _has_name(person, student)


def _contradicts(person: Participant, student: Student, identifier: str) -> bool:
    """Whether this row cannot be of the worksheet that gave the student this Identifier."""
    if number_in(person.identifier) == number_in(identifier):
        return not (_has_name(person, student) or _same(person, student, "email"))
    return bool(_same(person, student, "email") or _same(person, student, "number"))


def _from_platform(person: Person) -> bool:
    """Then their group may be a section or a team, which other lists do not have."""
    return bool(person.canvas_id) or isinstance(person, Participant)


# Signs of being the same person, from the surest to the weakest.
Sign = Callable[[Person, Student], object]
_BY_KEY: tuple[Sign, ...] = (
    lambda p, s: _same(p, s, "canvas_id") or _same(p, s, "number"),
    lambda p, s: p.canvas_id and p.canvas_id == s.number,  # where version 1 kept it
    lambda p, s: (
        _same(p, s, "email") and (_same(p, s, "number") is None or same_name(p.name, s.name))
    ),
)
_BY_NAME: tuple[Sign, ...] = (
    lambda p, s: _namesake(p, s) and (p.name, p.group) == (s.name, s.group),
    lambda p, s: _namesake(p, s) and p.group == s.group,
    lambda p, s: _namesake(p, s) and p.name == s.name and _from_platform(p),
    lambda p, s: _namesake(p, s) and (_from_platform(p) or not (p.group and s.group)),
)


def _details(person: Person) -> dict[str, Any]:
    return {detail.name: getattr(person, detail.name) for detail in fields(Person)}


def _update(student: Student, person: Person, warn: Warn) -> None:
    """A later list's word stands, unless it only spells the name more plainly."""
    kept, other = person.name, student.name
    if is_plainer(person.name, student.name):
        kept, other = student.name, person.name
        warn(f"{student.id} stays {kept!r}, as this list's {other!r} is only a plainer spelling")
    if student.number == person.canvas_id:
        student.number = ""
    vars(student).update({k: v for k, v in _details(person).items() if v}, name=kept)
    if script(other) != script(kept) and student.likeness(other) < IN_FULL:
        student.spellings.append(other)


@dataclass
class Course:
    folder: Path
    seed: int | None = None
    students: list[Student] = field(default_factory=list)
    worksheets: list[Worksheet] = field(default_factory=list)

    @classmethod
    def read(cls, folder: Path) -> Self:
        path = folder / "course.json"
        try:
            stored = json.loads(path.read_bytes())
            students = [_student(s, stored.get("version", 1)) for s in stored.get("students", [])]
            worksheets = [dict(worksheet) for worksheet in stored.get("worksheets", [])]
            for student in students:
                student.spellings = list(stored.get("spellings", {}).get(student.id, []))
        except (ValueError, KeyError, TypeError, AttributeError):
            raise InputError(f"{path}: is damaged: restore it from a backup") from None
        return cls(folder, stored.get("seed"), students, worksheets)

    def save(self) -> None:
        students = list(map(asdict, self.students))
        record: dict[str, Any] = {"version": VERSION, "seed": self.seed, "students": students}
        # These stand beside the students, where earlier releases of version 2 pass over them.
        spellings = {student["id"]: student.pop("spellings") for student in students}
        if any(spellings.values()):
            record["spellings"] = {who: names for who, names in spellings.items() if names}
        if self.worksheets:
            record["worksheets"] = self.worksheets
        files.write(self.folder / "course.json", json.dumps(record, ensure_ascii=False))

    @property
    def active(self) -> list[Student]:
        return [student for student in self.students if not student.withdrawn]

    def identifiers(self, student: Student) -> list[str]:
        """One for each worksheet, and blank where that does not list them."""
        return [worksheet.get(student.id, "") for worksheet in self.worksheets]

    def disown(self, values: dict[str, set[str]]) -> None:
        """Forget what an earlier run took from a column that the user has now corrected."""
        for student in self.students:
            for name, value in _details(student).items():
                if value in values.get(name, ()):
                    setattr(student, name, "")

    def _earlier_copies(self, people: Sequence[Person]) -> list[Worksheet]:
        """The worksheets that no row of this list contradicts, as another assignment's would."""
        participants = [person for person in people if isinstance(person, Participant)]
        return [
            worksheet
            for worksheet in self.worksheets
            if not any(
                _contradicts(person, student, worksheet[student.id])
                for student in self.students
                if student.id in worksheet
                for person in participants
            )
        ]

    def _has_identifier(self, copies: list[Worksheet], person: Person, student: Student) -> bool:
        """In `copies` of the same worksheet, the Identifier outweighs a changed e-mail."""
        if not isinstance(person, Participant) or not _has_name(person, student):
            return False
        if _same(person, student, "number") is False:
            return False
        worksheets = self.worksheets if _namesake(person, student) else copies
        numbers = [number_in(worksheet.get(student.id, "")) for worksheet in worksheets]
        return number_in(person.identifier) in numbers

    def _add(self, person: Person) -> Student:
        taken, base = {student.id for student in self.students}, slug(person.name)
        names = (base if i == 1 else f"{base}-{i}" for i in count(1))
        student = Student(id=next(name for name in names if name not in taken), **_details(person))
        self.students.append(student)
        return student

    def enrol(
        self, people: Sequence[Person], warn: Warn = lambda _: None
    ) -> tuple[list[Student], list[Student]]:
        """Add those who are new. Returns them, and the students who are no longer listed."""
        unmatched, absent = list(people), list(self.students)
        pairs: list[tuple[Person, Student]] = []
        guessed: set[str] = set()
        by_identifier: Sign = partial(self._has_identifier, self._earlier_copies(people))
        for same in (*_BY_KEY, by_identifier, *_BY_NAME):
            for person in list(unmatched):
                if not (fitting := [student for student in absent if same(person, student)]):
                    continue
                rivals = [other for other in unmatched if same(other, fitting[0])]
                if same in _BY_NAME and len(fitting) + len(rivals) > 2:
                    guessed |= {student.id for student in fitting}
                _update(fitting[0], person, warn)
                pairs.append((person, fitting[0]))
                unmatched.remove(person)
                absent.remove(fitting[0])
        new = list(map(self._add, unmatched))
        self._keep_identifiers([*pairs, *zip(unmatched, new, strict=True)], guessed, warn)
        return new, absent

    def _keep_identifiers(
        self, pairs: list[tuple[Person, Student]], guessed: set[str], warn: Warn
    ) -> None:
        """`guessed` has the namesakes whom only their order paired with this list's rows."""
        worksheet = {}
        for person, student in pairs:
            if not isinstance(person, Participant):
                continue
            doubt = f"nothing shows which {person.name} is {person.identifier}"
            has_key = person.email or person.number
            if student.id in guessed and not has_key and any(self.identifiers(student)):
                warn(f"{doubt}, so only their copies will tell their work apart")
                continue
            if student.id in guessed:
                warn(f"{doubt}, so they were taken in order: give them the archive of {student.id}")
            worksheet[student.id] = person.identifier
        remember(self.worksheets, worksheet)

    def find(self, who: str) -> Student:
        """A student by their folder's name, number, e-mail or name."""
        fitting = [s for s in self.students if who == s.id] or [
            s
            for s in self.students
            if s.likeness(who) >= IN_PART
            or (who and who.lower() in (s.number.lower(), s.email.lower()))
        ]
        if len(fitting) > 1:
            raise InputError(f"{who!r} may be {' or '.join(s.id for s in fitting)}: say which")
        if not fitting:
            raise InputError(unknown("student", who, (student.id for student in self.students)))
        return fitting[0]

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
