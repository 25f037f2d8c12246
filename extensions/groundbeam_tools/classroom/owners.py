"""Whose a file is, by the name that a platform or the lecturer gave it."""

import re
from dataclasses import dataclass

from groundbeam_tools.classroom.course import Student

MOODLE = re.compile(r"(?P<name>.*?)_(?P<user>\d+)_assignsubmission_[a-z]+_?.*")
CANVAS = re.compile(
    r"(?P<name>[^_\s]*?(?:_[^\W\d_]+)*?)_(?P<late>late_)?(?P<user>\d+)"
    r"_(?:(?P<upload>\d{3,})_.+|(?:text|link)\.html)",
    re.IGNORECASE,
)
LOOSE, PLATFORM, BY_HAND = range(3)  # who vouches for the sender


@dataclass(frozen=True)
class Label:
    """What a file's path says of it."""

    rank: int = LOOSE
    students: tuple[str, ...] = ()
    """Several if they are namesakes, and none if the name is not on the list."""
    account: str = ""
    """The platform's name and number for the sender."""
    batch: tuple[str, ...] = ()
    """The download that it came in."""
    upload: int = 0
    """Canvas numbers its uploads in order."""
    late: bool = False
    from_moodle: bool = False

    @property
    def stranger(self) -> bool:
        return self.rank == PLATFORM and not self.students


def _called(written: str, students: list[Student], least: int = 1) -> tuple[str, ...]:
    scores = {student.id: student.likeness(written) for student in students}
    best = max([least, *scores.values()])
    return tuple(student for student, score in scores.items() if score == best)


def _canvas_user(name: str, user: str, students: list[Student]) -> tuple[str, ...]:
    if known := tuple(s.id for s in students if s.canvas_id == user):
        return known
    named = _called(name, [s for s in students if not s.canvas_id])
    return tuple(s.id for s in students if s.id in named and s.number == user) or named


def _from_platform(part: str, batch: tuple[str, ...], students: list[Student]) -> Label | None:
    if found := MOODLE.fullmatch(part):
        named = _called(found["name"], students)
        return Label(PLATFORM, named, found["user"], batch, from_moodle=True)
    if found := CANVAS.fullmatch(part):
        named, upload = _canvas_user(found["name"], found["user"], students), found["upload"] or "0"
        # A name such as hw_5_2026_final has the same shape, but not such long numbers.
        if named or (len(found["user"]) > 2 and len(upload) > 3):
            return Label(
                PLATFORM, named, found["user"], batch, int(upload[:30]), bool(found["late"])
            )
    return None


def label(parts: tuple[str, ...], students: list[Student]) -> Label:
    """The outermost name decides, since a student chooses the names inside it."""
    if len(parts) > 1 and any(parts[0] == student.id for student in students):
        return Label(BY_HAND, parts[:1])
    for depth, part in enumerate(parts):
        is_file = depth == len(parts) - 1 or part.lower().endswith(".zip")
        if (found := _from_platform(part, parts[:depth], students)) and (
            found.students or not found.upload or (is_file and (depth or len(parts) == 1))
        ):
            return found
    for part in parts:
        stem = re.sub(r"\.\w+$", "", part)
        if named := tuple(s.id for s in students if stem == s.id) or _called(stem, students):
            return Label(LOOSE, named)
    return Label()
