"""Sorting all that was handed in by student and assignment."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from groundbeam_tools.classroom import archives
from groundbeam_tools.classroom.course import Course
from groundbeam_tools.classroom.handouts import paper_notebooks
from groundbeam_tools.classroom.masters import Master
from groundbeam_tools.classroom.owners import Origin, Voucher, origin_of
from groundbeam_tools.classroom.work import File, cells_of, read_file, title, work_of
from groundbeam_tools.classroom.worksheets import Worksheet, identify_senders


@dataclass(eq=False)
class Submission:
    """A file, with the student and the assignment that it is taken to belong to."""

    file: File
    origin: Origin
    assignment: str | None
    owner: str = ""
    doubt: str = ""
    """Why it may not be its owner's, if it may not."""
    has_work: bool = False
    """Whether the student wrote any code in it."""
    incidental: bool = False
    """Whether it only came along with another assignment, so that its own is not yet due."""


@dataclass
class Inbox:
    submissions: list[Submission] = field(default_factory=list)
    strays: list[File] = field(default_factory=list)
    """The files that belong to nobody, or came from someone who is not on the list."""

    def of(self, student_id: str) -> list[Submission]:
        return [submission for submission in self.submissions if submission.owner == student_id]


def _assignment_of(file: File, masters: dict[str, Master], by_title: dict[str, str]) -> str | None:
    """Go by the copy's stamp, its title, the file's name, or the answers that its code names."""
    stamped = file.made_for.get("assignment")
    if stamped in masters:
        return stamped
    if title(file.cells) in by_title:
        return by_title[title(file.cells)]
    in_file_name = [name for name in masters if name.lower() in file.parts[-1].lower()]
    if in_file_name:
        return max(in_file_name, key=len)
    words = set(re.findall(r"\w+", " ".join(cell.source for cell in file.code)))
    for name, master in masters.items():
        if len(master.answer_names & words) > len(master.answer_names) / 2:
            return name
    return None


def _read_all(course: Course, masters: dict[str, Master]) -> Iterator[Submission]:
    by_title = {title(cells_of(master.document)): name for name, master in masters.items()}
    papers = paper_notebooks(masters).values()
    paper_titles = {title(cells_of({"cells": paper.cells})) for paper in papers}
    for entry in archives.entries(course.folder / "submitted"):
        file = read_file(entry)
        assignment = _assignment_of(file, masters, by_title)
        if title(file.cells) in paper_titles:
            file = File(file.parts, file.dates, fault="is the paper's notebook, not the assignment")
        yield Submission(file, origin_of(file.parts, course.students), assignment)


def _apply_identifiers(submissions: list[Submission], worksheets: list[Worksheet]) -> None:
    """Tell namesakes apart in each of Moodle's downloads whose worksheet the course has."""
    downloads = defaultdict(list)
    for submission in submissions:
        if submission.origin.from_moodle:
            downloads[submission.origin.download].append(submission)
    for download in downloads.values():
        origins = [submission.origin for submission in download]
        senders = {(origin.account, origin.students) for origin in origins}
        identified = identify_senders(worksheets, senders)
        for submission in download:
            origin = submission.origin
            if student_id := identified.get((origin.account, origin.students)):
                submission.origin = replace(origin, students=(student_id,))


def _namesake_by_stamp(submission: Submission, all_submissions: list[Submission]) -> str | None:
    """Tell namesakes apart by whose copy they sent, unless two accounts sent the same one."""
    origin = submission.origin
    stamps_by_account: dict[str, set[str]] = defaultdict(set)
    for other in all_submissions:
        if other.origin.students != origin.students or other.origin.download != origin.download:
            continue
        if submission.assignment in (None, other.assignment):
            stamps_by_account[other.origin.account] |= {other.file.stamped_student} - {""}
    if origin.account:
        stamps = stamps_by_account.pop(origin.account)
    else:
        stamps = {submission.file.stamped_student}
    if len(stamps) != 1 or stamps in stamps_by_account.values():
        return None
    (stamp,) = stamps
    return stamp if stamp in origin.students else None


def _with_owners(
    submission: Submission, student_ids: set[str], all_submissions: list[Submission]
) -> list[Submission]:
    """A copy of the submission for each student whose it is or may be."""
    origin = submission.origin
    named = origin.students
    stamp = submission.file.stamped_student
    if origin.voucher == Voucher.LECTURER:
        return [replace(submission, owner=named[0])]
    if not named:
        if stamp not in student_ids:
            return []
        doubt = "came under a name that is not on the list" if origin.is_unlisted else ""
        return [replace(submission, owner=stamp, doubt=doubt)]
    if len(named) == 1:
        doubt = "" if stamp in ("", named[0]) else f"is the copy that was made for {stamp}"
        return [replace(submission, owner=named[0], doubt=doubt)]
    if owner := _namesake_by_stamp(submission, all_submissions):
        return [replace(submission, owner=owner)]
    doubt = f"may be from {' or '.join(named)}, who share a name"
    return [replace(submission, owner=student_id, doubt=doubt) for student_id in named]


def _apply_main_assignment(download: list[Submission]) -> None:
    """Give the download's main assignment to the files that show none.

    As a rule a download is of one assignment, so the files of any other are incidental.
    """
    evidence = [submission for submission in download if submission.has_work] or download
    handed_in = {(submission.owner, submission.assignment) for submission in evidence}
    student_counts = Counter(assignment for _, assignment in handed_in if assignment)
    largest = max(student_counts.values(), default=0)
    main = [assignment for assignment, count in student_counts.items() if count >= largest / 2]
    for submission in download:
        if submission.assignment is None and len(main) == 1:
            submission.assignment = main[0]
        submission.incidental = submission.assignment not in main


def _flag_incidental(submissions: list[Submission]) -> None:
    downloads = defaultdict(list)
    for submission in submissions:
        if submission.origin.download:
            downloads[submission.origin.download].append(submission)
    for download in downloads.values():
        _apply_main_assignment(download)

    # Some hand back their whole folder, with the copies that they have not yet begun.
    with_work = {
        (submission.owner, submission.origin.download)
        for submission in submissions
        if submission.has_work
    }
    for submission in submissions:
        if not submission.has_work and (submission.owner, submission.origin.download) in with_work:
            submission.incidental = True


def collect(course: Course, masters: dict[str, Master]) -> Inbox:
    """Read all that is in the course's folder `submitted`, and find whose it is."""
    all_submissions = list(_read_all(course, masters))
    _apply_identifiers(all_submissions, course.worksheets)
    students = {student.id: student for student in course.students}
    inbox = Inbox()
    for submission in all_submissions:
        owned = _with_owners(submission, set(students), all_submissions)
        inbox.submissions += owned
        if not owned or submission.origin.is_unlisted:
            inbox.strays.append(submission.file)
    for submission in inbox.submissions:
        student = students[submission.owner]
        if submission.assignment in student.variants:
            work = work_of(submission.file, masters[submission.assignment], student)
            submission.has_work = bool(work.cells)
    _flag_incidental(inbox.submissions)
    return inbox
