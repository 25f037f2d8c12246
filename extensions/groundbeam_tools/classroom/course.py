"""A course folder's record: its seed, its students, and each one's variants and answers."""

import json
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any, Self

from groundbeam.errors import InputError, unknown
from groundbeam_tools import files
from groundbeam_tools.classroom.enrolment import details_of, match_and_update
from groundbeam_tools.classroom.names import IN_PART, slug
from groundbeam_tools.classroom.roster import Participant, Person, Warn
from groundbeam_tools.classroom.student import Student, Variant
from groundbeam_tools.classroom.worksheets import Worksheet, add_worksheet

VERSION = 2
WRITTEN = ("source", "release", "handouts", "key.csv", "grades.csv", "feedback", "review", "export")
"""What the commands write into a course folder."""


def _read_student(stored: dict[str, Any], version: int) -> Student:
    student = Student(**stored)
    student.variants = {name: Variant(**variant) for name, variant in stored["variants"].items()}
    if version == 1 and "@" in student.number:  # that version had one field for both
        student.email = student.number
        student.number = ""
    return student


def _answers_to(student: Student, who: str) -> bool:
    """Whether `who` is the student's name, number or e-mail."""
    if student.likeness(who) >= IN_PART:
        return True
    return bool(who) and who.lower() in (student.number.lower(), student.email.lower())


@dataclass
class Course:
    folder: Path
    seed: int | None = None
    """It is None until the course is first made."""
    students: list[Student] = field(default_factory=list)
    worksheets: list[Worksheet] = field(default_factory=list)

    @classmethod
    def read(cls, folder: Path) -> Self:
        path = folder / "course.json"
        try:
            record = json.loads(path.read_bytes())
            version = record.get("version", 1)
            students = [_read_student(stored, version) for stored in record.get("students", [])]
            worksheets = [dict(worksheet) for worksheet in record.get("worksheets", [])]
            for student in students:
                student.spellings = list(record.get("spellings", {}).get(student.id, []))
        except (ValueError, KeyError, TypeError, AttributeError):
            raise InputError(f"{path}: is damaged: restore it from a backup") from None
        return cls(folder, record.get("seed"), students, worksheets)

    def save(self) -> None:
        students = [asdict(student) for student in self.students]
        record: dict[str, Any] = {"version": VERSION, "seed": self.seed, "students": students}
        # Spellings and worksheets stand beside the students, where the earlier releases that
        # read version 2 pass over them.
        spellings = {}
        for stored in students:
            if names := stored.pop("spellings"):
                spellings[stored["id"]] = names
        if spellings:
            record["spellings"] = spellings
        if self.worksheets:
            record["worksheets"] = self.worksheets
        files.write(self.folder / "course.json", json.dumps(record, ensure_ascii=False))

    @property
    def active(self) -> list[Student]:
        return [student for student in self.students if not student.withdrawn]

    @property
    def assignments(self) -> list[str]:
        """The names of the assignments that have been handed out."""
        return list(dict.fromkeys(name for student in self.students for name in student.variants))

    def variants(self, assignment: str) -> list[Variant]:
        """The variants of an assignment that have been handed out."""
        return [
            student.variants[assignment]
            for student in self.students
            if assignment in student.variants
        ]

    def identifiers(self, student: Student) -> list[str]:
        """The student's Identifier in each worksheet, or a blank where it does not list them."""
        return [worksheet.get(student.id, "") for worksheet in self.worksheets]

    def copy_path(self, student: Student, assignment: str) -> Path:
        """Where the student's copy of an assignment is kept."""
        return self.folder / "release" / student.id / f"{assignment}.ipynb"

    def find(self, who: str) -> Student:
        """A student by their folder's name, number, e-mail or name."""
        fitting = [student for student in self.students if student.id == who]
        if not fitting:
            fitting = [student for student in self.students if _answers_to(student, who)]
        if len(fitting) > 1:
            choices = " or ".join(student.id for student in fitting)
            raise InputError(f"{who!r} may be {choices}: say which")
        if not fitting:
            raise InputError(unknown("student", who, (student.id for student in self.students)))
        return fitting[0]

    def forget(self, misread: dict[str, set[str]]) -> None:
        """Forget what an earlier run took from a column that the user has now corrected."""
        for student in self.students:
            for detail, value in details_of(student).items():
                if value in misread.get(detail, ()):
                    setattr(student, detail, "")

    def enrol(
        self, people: Sequence[Person], warn: Warn = lambda _: None
    ) -> tuple[list[Student], list[Student]]:
        """Add those who are new. Returns them, and the students who are no longer listed."""
        matching = match_and_update(people, self.students, self.worksheets, warn)
        new_students = [self._add(person) for person in matching.unmatched_people]
        pairs = [*matching.pairs, *zip(matching.unmatched_people, new_students, strict=True)]
        self._keep_identifiers(pairs, matching.guessed, warn)
        return new_students, matching.unmatched_students

    def _add(self, person: Person) -> Student:
        taken = {student.id for student in self.students}
        student_id = slug(person.name)
        number = 2
        while student_id in taken:
            student_id = f"{slug(person.name)}-{number}"
            number += 1
        details: dict[str, Any] = details_of(person)
        student = Student(id=student_id, **details)
        self.students.append(student)
        return student

    def _keep_identifiers(
        self, pairs: list[tuple[Person, Student]], guessed: set[str], warn: Warn
    ) -> None:
        """Record the list as a worksheet, if it is one. `guessed` is as in `Matching`."""
        worksheet = {}
        for person, student in pairs:
            if not isinstance(person, Participant):
                continue
            if student.id in guessed:
                doubt = f"nothing shows which {person.name} is {person.identifier}"
                has_key = person.email or person.number
                if not has_key and any(self.identifiers(student)):
                    warn(f"{doubt}, so only their copies will tell their work apart")
                    continue
                warn(f"{doubt}, so they were taken in order: give them the archive of {student.id}")
            worksheet[student.id] = person.identifier
        add_worksheet(self.worksheets, worksheet)


@contextmanager
def open_course(folder: Path, *, may_be_new: bool = False) -> Iterator[Course]:
    """Lock a course folder and read it. A record of version 1 stays so until it is saved."""
    record = folder / "course.json"
    if not may_be_new and not record.is_file():
        raise InputError(f"{folder}: is not a course folder: make one with `groundbeam class make`")
    version = VERSION
    with suppress(OSError, ValueError, AttributeError):  # `files.ours` reports these faults
        if json.loads(record.read_bytes()).get("version", 1) == 1:
            version = 1
    with files.ours(folder, "course", version, WRITTEN):
        yield Course.read(folder)


def withdraw(folder: Path, who: Sequence[str], *, undo: bool = False) -> list[Student]:
    """Stop marking and exporting these students. Their variants, files and marks all stay."""
    with open_course(folder) as course:
        students = [course.find(name) for name in who]
        for student in students:
            student.withdrawn = not undo
        course.save()
    return students
