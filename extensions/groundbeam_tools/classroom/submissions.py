"""Sorting all that was handed in by student and assignment."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from groundbeam_tools.classroom import archives, owners
from groundbeam_tools.classroom.course import Course
from groundbeam_tools.classroom.handouts import papers
from groundbeam_tools.classroom.masters import Master
from groundbeam_tools.classroom.work import File, cells_of, read, title, work_of
from groundbeam_tools.classroom.worksheets import Worksheet, told_apart


@dataclass
class Sent:
    file: File
    label: owners.Label
    assignment: str | None
    owner: str = ""
    doubt: str = ""
    """Why it may not be its owner's, if it may not."""
    worked: bool = False
    aside: bool = False
    """It only came along with another assignment, so its own is not yet due."""


@dataclass
class Inbox:
    sent: list[Sent] = field(default_factory=list)
    strays: list[File] = field(default_factory=list)

    def of(self, student: str) -> list[Sent]:
        return [each for each in self.sent if each.owner == student]


def _assignment(file: File, masters: dict[str, Master], titles: dict[str, str]) -> str | None:
    """By the copy's mark, its title, the file's name, or the answers that its code holds."""
    if (made := file.made_for.get("assignment")) in masters:
        return made
    if title(file.cells) in titles:
        return titles[title(file.cells)]
    if named := [name for name in masters if name.lower() in file.parts[-1].lower()]:
        return max(named, key=len)
    used = set(re.findall(r"\w+", " ".join(cell.source for cell in file.code)))
    return next((n for n, m in masters.items() if 2 * len(m.asked & used) > len(m.asked)), None)


def _claims(sent: Sent, students: set[str], everyone: list[Sent]) -> list[Sent]:
    """The file, for each student whose it is or may be."""
    named, mark = sent.label.students, sent.file.made_for.get("student", "")
    if sent.label.rank == owners.BY_HAND:
        return [replace(sent, owner=named[0])]
    if not named:
        doubt = "came under a name that is not on the list" * sent.label.stranger
        return [replace(sent, owner=mark, doubt=doubt)] if mark in students else []
    if len(named) == 1:
        doubt = "" if mark in ("", named[0]) else f"is the copy that was made for {mark}"
        return [replace(sent, owner=named[0], doubt=doubt)]
    # Namesakes are told apart by their copies, unless two accounts sent the same one.
    marks: dict[str, set[str]] = defaultdict(set)
    for other in everyone:
        beside = (other.label.students, other.label.batch) == (named, sent.label.batch)
        if beside and sent.assignment in (None, other.assignment):
            marks[other.label.account] |= {other.file.made_for.get("student", "")} - {""}
    own = marks.pop(sent.label.account) if sent.label.account else {mark}
    if len(own) == 1 and own <= set(named) and own not in marks.values():
        return [replace(sent, owner=min(own))]
    doubt = f"may be from {' or '.join(named)}, who share a name"
    return [replace(sent, owner=student, doubt=doubt) for student in named]


def _place(download: list[Sent]) -> None:
    """A download is of one assignment as a rule, which places the files that do not say."""
    telling = [each for each in download if each.worked] or download
    counts = Counter(name for _, name in {(s.owner, s.assignment) for s in telling} if name)
    leading = [name for name, count in counts.items() if 2 * count >= max(counts.values())]
    for each in download:
        if each.assignment is None and len(leading) == 1:
            each.assignment = leading[0]
        each.aside = each.assignment not in leading


def _read_all(course: Course, masters: dict[str, Master]) -> Iterator[Sent]:
    titles = {title(cells_of(master.document)): name for name, master in masters.items()}
    theory = {title(cells_of({"cells": paper.cells})) for paper in papers(masters).values()}
    for file in map(read, archives.entries(course.folder / "submitted")):
        assignment = _assignment(file, masters, titles)
        if title(file.cells) in theory:
            file = File(file.parts, file.dates, fault="is the paper's notebook, not the assignment")
        yield Sent(file, owners.label(file.parts, course.students), assignment)


def _apply_identifiers(everyone: list[Sent], worksheets: list[Worksheet]) -> None:
    """Tell namesakes apart in each of Moodle's downloads whose worksheet the course has."""
    downloads = defaultdict(list)
    for sent in everyone:
        if sent.label.from_moodle:
            downloads[sent.label.batch].append(sent)
    for download in downloads.values():
        senders = told_apart(worksheets, {(s.label.account, s.label.students) for s in download})
        for sent in download:
            if student := senders.get((sent.label.account, sent.label.students)):
                sent.label = replace(sent.label, students=(student,))


def collect(course: Course, masters: dict[str, Master]) -> Inbox:
    everyone, inbox = list(_read_all(course, masters)), Inbox()
    _apply_identifiers(everyone, course.worksheets)
    students = {student.id: student for student in course.students}
    for sent in everyone:
        inbox.sent += (claims := _claims(sent, set(students), everyone))
        if not claims or sent.label.stranger:
            inbox.strays.append(sent.file)
    for sent in inbox.sent:
        if sent.assignment in (student := students[sent.owner]).variants:
            sent.worked = bool(work_of(sent.file, masters[sent.assignment], student).cells)
    for batch in {sent.label.batch for sent in inbox.sent} - {()}:
        _place([sent for sent in inbox.sent if sent.label.batch == batch])
    # Some hand back their whole folder, with the copies that they have not yet begun.
    busy = {(sent.owner, sent.label.batch) for sent in inbox.sent if sent.worked}
    for sent in inbox.sent:
        sent.aside |= not sent.worked and (sent.owner, sent.label.batch) in busy
    return inbox
