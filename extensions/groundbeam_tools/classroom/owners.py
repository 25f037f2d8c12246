"""Whose a file is, by the name that a platform or the lecturer gave it."""

import re
from dataclasses import dataclass
from enum import IntEnum

from groundbeam_tools.classroom.names import AMONG_OTHERS
from groundbeam_tools.classroom.student import Student

# Such as "Ann Roe_41_assignsubmission_file".
MOODLE = re.compile(r"(?P<name>.*?)_(?P<user>\d+)_assignsubmission_[a-z]+_?.*")
# Such as "roeann_late_501_9002_final.ipynb".
CANVAS = re.compile(
    r"(?P<name>[^_\s]*?(?:_[^\W\d_]+)*?)_(?P<late>late_)?(?P<user>\d+)"
    r"_(?:(?P<upload>\d{3,})_.+|(?:text|link)\.html)",
    re.IGNORECASE,
)


class Voucher(IntEnum):
    """Who vouches for a file's sender, from the least trusted to the most."""

    NOBODY = 0
    PLATFORM = 1
    LECTURER = 2


@dataclass(frozen=True, kw_only=True)
class Origin:
    """What a file's path says of where it came from."""

    voucher: Voucher = Voucher.NOBODY
    students: tuple[str, ...] = ()
    """The ids of those whom it names: several for namesakes, and none for an unlisted name."""
    account: str = ""
    """The platform's number for the sender."""
    download: tuple[str, ...] = ()
    """The path of the platform's download that it came in."""
    upload: int = 0
    """Canvas numbers its uploads in order."""
    late: bool = False
    from_moodle: bool = False

    @property
    def is_unlisted(self) -> bool:
        """Whether a platform names a sender who is not on the class list."""
        return self.voucher == Voucher.PLATFORM and not self.students


def _students_called(name: str, students: list[Student]) -> tuple[str, ...]:
    """The ids of the students whom the name fits best, if it fits any."""
    likenesses = {student.id: student.likeness(name) for student in students}
    best = max([AMONG_OTHERS, *likenesses.values()])
    return tuple(student_id for student_id, likeness in likenesses.items() if likeness == best)


def _canvas_senders(name: str, account: str, students: list[Student]) -> tuple[str, ...]:
    by_canvas_id = tuple(student.id for student in students if student.canvas_id == account)
    if by_canvas_id:
        return by_canvas_id
    by_name = _students_called(name, [student for student in students if not student.canvas_id])
    by_name_and_number = tuple(
        student.id for student in students if student.id in by_name and student.number == account
    )
    return by_name_and_number or by_name


def _platform_origin(
    name: str, download: tuple[str, ...], students: list[Student]
) -> Origin | None:
    """The origin, if this name of a file or folder is one that Moodle or Canvas gives."""
    if match := MOODLE.fullmatch(name):
        return Origin(
            voucher=Voucher.PLATFORM,
            students=_students_called(match["name"], students),
            account=match["user"],
            download=download,
            from_moodle=True,
        )
    if match := CANVAS.fullmatch(name):
        senders = _canvas_senders(match["name"], match["user"], students)
        upload = match["upload"] or "0"
        # A name such as hw_5_2026_final has the same shape, but not such long numbers.
        if senders or (len(match["user"]) > 2 and len(upload) > 3):
            return Origin(
                voucher=Voucher.PLATFORM,
                students=senders,
                account=match["user"],
                download=download,
                upload=int(upload[:30]),
                late=bool(match["late"]),
            )
    return None


def origin_of(parts: tuple[str, ...], students: list[Student]) -> Origin:
    """Read a path from `submitted`. The outermost name decides, as a student chooses the rest."""
    if len(parts) > 1 and any(parts[0] == student.id for student in students):
        return Origin(voucher=Voucher.LECTURER, students=(parts[0],))

    for depth, name in enumerate(parts):
        origin = _platform_origin(name, parts[:depth], students)
        if origin is None:
            continue
        # A folder, or the download itself, may have the shape of Canvas's names by chance.
        is_last = depth == len(parts) - 1
        is_inner_zip = depth > 0 and name.lower().endswith(".zip")
        if origin.students or not origin.upload or is_last or is_inner_zip:
            return origin

    for name in parts:
        stem = re.sub(r"\.\w+$", "", name)
        by_id = tuple(student.id for student in students if student.id == stem)
        if senders := by_id or _students_called(stem, students):
            return Origin(students=senders)
    return Origin()
