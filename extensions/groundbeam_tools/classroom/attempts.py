"""Which of a student's files counts for an assignment, or why none does."""

from dataclasses import dataclass, field

from groundbeam_tools.classroom.masters import Master
from groundbeam_tools.classroom.owners import Voucher
from groundbeam_tools.classroom.student import Student
from groundbeam_tools.classroom.submissions import Inbox, Submission
from groundbeam_tools.classroom.work import Work, work_of

MARKED = "marked"
HELD = "held"
MISSING = "missing"
MOST_ATTEMPTS = 5
SAME_TIME_S = 60  # a zip's dates may only say when it was packed


@dataclass
class Selection:
    """The work to mark for one student and assignment, and what there is to say about it."""

    status: str
    reasons: list[str]
    """The student reads these, so they name no file and nobody."""
    details: list[str] = field(default_factory=list)
    """Only the lecturer reads these."""
    works: list[Work] = field(default_factory=list)
    """There are several if there is no telling which came last."""


def _file_names(attempts: list[Submission]) -> str:
    return " and ".join(dict.fromkeys(attempt.file.name for attempt in attempts))


def _with_work(attempts: list[Submission], assignment: str | None) -> list[Submission]:
    return [
        attempt for attempt in attempts if attempt.assignment == assignment and attempt.has_work
    ]


def _candidates(attempts: list[Submission], assignment: str) -> list[Submission]:
    """Leave out the files that nobody vouches for, if the student sent one through a platform.

    A file that only bears the student's stamp must not displace one that they surely sent.
    """
    vouched_for = [
        attempt
        for attempt in attempts
        if attempt.origin.students and attempt.origin.voucher != Voucher.NOBODY
    ]
    if any(attempt.origin.account and attempt.assignment == assignment for attempt in vouched_for):
        return vouched_for
    return attempts


def _trust(attempt: Submission) -> tuple[bool, int]:
    """A key to sort by. A file that came under an unlisted name counts for less than any other."""
    if attempt.origin.is_unlisted:
        return False, -1
    return not attempt.incidental, attempt.origin.voucher


def _most_trusted(attempts: list[Submission]) -> list[Submission]:
    highest = max(map(_trust, attempts))
    return [attempt for attempt in attempts if _trust(attempt) == highest]


def _may_be_two_people(attempts: list[Submission]) -> bool:
    """Whether a path names no student, or one download has the files under two accounts."""
    if any(not attempt.origin.students for attempt in attempts):
        return True
    downloads = {attempt.origin.download for attempt in attempts}
    senders = {(attempt.origin.download, attempt.origin.account) for attempt in attempts}
    return len(senders) > len(downloads)


def _is_later(one: Submission, other: Submission) -> bool:
    if one.origin.upload and other.origin.upload and one.origin.upload != other.origin.upload:
        return one.origin.upload > other.origin.upload
    for date, other_date in zip(one.file.dates, other.file.dates, strict=False):
        if abs(date - other_date) > SAME_TIME_S:
            return date > other_date
    return False


def _latest(attempts: list[Submission]) -> list[Submission]:
    """Those than which none is later, or all of them if their dates contradict one another."""
    latest = [one for one in attempts if not any(_is_later(other, one) for other in attempts)]
    return latest or attempts


def _held(doubtful: list[Submission], student: Student, inbox: Inbox) -> Selection:
    details = [f"{attempt.file.name} {attempt.doubt}" for attempt in doubtful if attempt.doubt]
    for attempt in doubtful:
        made_for = attempt.file.made_for.get("student", student.id)
        if made_for != student.id:
            their_work = _with_work(inbox.of(made_for), attempt.assignment)
            their_work = [other for other in their_work if other.file is not attempt.file]
            details.append(f"{made_for} handed in {_file_names(their_work) or 'no work'}")
    if not details:
        details.append(f"{_file_names(doubtful)} differ, and may be from two people")
    remedy = f"to mark a file as this student's, put it in submitted/{student.id}"
    reason = "held: the lecturer must first confirm whose work this is"
    return Selection(HELD, [reason], [*dict.fromkeys(details), remedy])


def _no_notebook(attempts: list[Submission], assignment: str, inbox: Inbox) -> Selection:
    """Say why no notebook is for this assignment. Something else may have been meant for it."""
    meant = [attempt for attempt in attempts if attempt.assignment in (assignment, None)]
    unreadable = [attempt for attempt in meant if attempt.file.fault]
    if unreadable:
        reason = f"not a notebook: the file {unreadable[0].file.fault}"
        detail = f"it came as {_file_names(unreadable[:MOST_ATTEMPTS])}"
        return Selection("not a notebook", [reason], [detail])

    if not meant:
        # Whatever came in a download of this assignment was meant for it.
        downloads = {
            other.origin.download
            for other in inbox.submissions
            if other.assignment == assignment and other.origin.download and not other.incidental
        }
        meant = [
            attempt
            for attempt in attempts
            if attempt.origin.account and attempt.origin.download in downloads
        ]
    if meant:
        reason = "wrong file: what was handed in is not this assignment"
        detail = f"it came as {_file_names(meant[:MOST_ATTEMPTS])}"
        return Selection("wrong file", [reason], [detail])
    return Selection(MISSING, ["missing: no file was handed in"])


def _select_notebook(
    notebooks: list[Submission], student: Student, master: Master, inbox: Inbox
) -> Selection:
    works = {attempt: work_of(attempt.file, master, student) for attempt in notebooks}
    # An untouched copy must not hide the work that was saved beside it.
    attempted = [attempt for attempt in notebooks if attempt.has_work] or notebooks
    trusted = _most_trusted(attempted)
    may_be_two_people = _may_be_two_people(trusted)
    finalists = trusted if may_be_two_people else _latest(trusted)
    finalists = [attempt for attempt in finalists if not attempt.doubt] or finalists
    by_code = {}
    for attempt in finalists:
        by_code[tuple(cell.source for cell in works[attempt].cells)] = attempt
    if finalists[0].doubt or (may_be_two_people and len(by_code) > 1):
        return _held(finalists, student, inbox)

    chosen = list(by_code.values())[-MOST_ATTEMPTS:]
    first = chosen[0]
    selection = Selection(MARKED, [], works=[works[attempt] for attempt in chosen])
    if not works[first].cells:
        selection.status = "blank"
        selection.reasons.append("blank: no task was attempted")
    if not first.origin.account and first.file.parts[-1] != f"{master.name}.ipynb":
        selection.reasons.append("renamed: it was known by its content")
    if len(chosen) > 1:
        selection.reasons.append(
            "several files: there is no telling which came last, so the best counts"
        )
        selection.details.append(f"tried {_file_names(chosen)}")
    elif any(works[attempt].cells != works[first].cells for attempt in attempted):
        all_trusted = len(trusted) == len(attempted)
        which = "the latest" if all_trusted else "the one most surely this student's"
        selection.reasons.append(f"several files: {which} was marked")
    chosen_cells = [attempt.file.cells for attempt in chosen]
    with_work = _with_work(inbox.of(student.id), master.name)
    if ignored := [attempt for attempt in with_work if attempt.file.cells not in chosen_cells]:
        selection.details.append(f"not marked: {_file_names(ignored)}")
    if first.origin.late:
        selection.reasons.append("late: the platform says so, and nothing was taken off")
    return selection


def select_work(student: Student, master: Master, inbox: Inbox) -> Selection:
    """Choose the student's latest attempt among those that are most surely theirs."""
    attempts = inbox.of(student.id)
    candidates = _candidates(attempts, master.name)
    notebooks = [
        attempt
        for attempt in candidates
        if attempt.assignment == master.name and not attempt.file.fault
    ]
    if notebooks:
        return _select_notebook(notebooks, student, master, inbox)
    selection = _no_notebook(candidates, master.name, inbox)
    if ignored := _with_work(attempts, master.name):
        selection.details.append(f"not marked: {_file_names(ignored)}")
    return selection
