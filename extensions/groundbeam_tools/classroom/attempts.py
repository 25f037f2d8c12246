"""Which of a student's files counts for an assignment, or why none does."""

from dataclasses import dataclass, field

from groundbeam_tools.classroom import owners
from groundbeam_tools.classroom.course import Student
from groundbeam_tools.classroom.masters import Master
from groundbeam_tools.classroom.submissions import Inbox, Sent
from groundbeam_tools.classroom.work import Work, work_of

MARKED, HELD, MISSING = "marked", "held", "missing"
MOST_ATTEMPTS = 5
SAME_TIME_S = 60  # a zip's dates may only say when it was packed


@dataclass
class Choice:
    status: str
    reasons: list[str]
    """For the student, so they name no file and nobody."""
    details: list[str] = field(default_factory=list)
    """For the lecturer alone."""
    works: list[Work] = field(default_factory=list)
    """Several if there is no telling which came last."""


def _names(sent: list[Sent]) -> str:
    return " and ".join(dict.fromkeys(each.file.name for each in sent))


def _is_later(one: Sent, other: Sent) -> bool:
    if one.label.upload and other.label.upload and one.label.upload != other.label.upload:
        return one.label.upload > other.label.upload
    gaps = (a - b for a, b in zip(one.file.dates, other.file.dates, strict=False))
    return next((gap > 0 for gap in gaps if abs(gap) > SAME_TIME_S), False)


def _standing(sent: Sent) -> tuple[bool, int]:
    """A file sent under a stranger's name counts for less than any other."""
    return not (sent.aside or sent.label.stranger), -1 if sent.label.stranger else sent.label.rank


def _may_be_two_people(sent: list[Sent]) -> bool:
    senders = {(each.label.batch, each.label.account) for each in sent}
    return any(not each.label.students for each in sent) or len(dict(senders)) < len(senders)


def _held(doubtful: list[Sent], student: Student, inbox: Inbox) -> Choice:
    details = [f"{each.file.name} {each.doubt}" for each in doubtful if each.doubt]
    for each in doubtful:
        if (other := each.file.made_for.get("student", student.id)) != student.id:
            theirs = [s for s in inbox.of(other) if s.assignment == each.assignment and s.worked]
            theirs = [s for s in theirs if s.file is not each.file]
            details.append(f"{other} handed in {_names(theirs) or 'no work'}")
    details = details or [f"{_names(doubtful)} differ, and may be from two people"]
    cure = f"to mark a file as this student's, put it in submitted/{student.id}"
    reason = "held: the lecturer must first confirm whose work this is"
    return Choice(HELD, [reason], [*dict.fromkeys(details), cure])


def _nothing(mine: list[Sent], assignment: str, inbox: Inbox) -> Choice:
    """No notebook is for this assignment, though something else may have been meant for it."""
    here = {
        each.label.batch for each in inbox.sent if each.assignment == assignment and not each.aside
    }
    meant = [s for s in mine if s.assignment in (assignment, None)]
    if unread := [s for s in meant if s.file.fault]:
        details = [f"it came as {_names(unread[:MOST_ATTEMPTS])}"]
        return Choice(
            "not a notebook", [f"not a notebook: the file {unread[0].file.fault}"], details
        )
    if meant := meant or [s for s in mine if s.label.account and s.label.batch in here - {()}]:
        reason = "wrong file: what was handed in is not this assignment"
        return Choice("wrong file", [reason], [f"it came as {_names(meant[:MOST_ATTEMPTS])}"])
    return Choice(MISSING, ["missing: no file was handed in"])


def choose(student: Student, master: Master, inbox: Inbox) -> Choice:
    mine = inbox.of(student.id)
    # A file that only bears the student's mark must not displace one that they surely sent.
    sure = [s for s in mine if s.label.students and s.label.rank != owners.LOOSE]
    placed = any(s.label.account and s.assignment == master.name for s in sure)
    own = sure if placed else mine
    notebooks = [s for s in own if s.assignment == master.name and not s.file.fault]
    if not notebooks:
        choice = _nothing(own, master.name, inbox)
        if unsure := [s for s in mine if s.assignment == master.name and s.worked]:
            choice.details.append(f"not marked: {_names(unsure)}")
        return choice
    works = {id(each): work_of(each.file, master, student) for each in notebooks}
    # An untouched copy must not hide the work that was saved beside it.
    tried = [each for each in notebooks if each.worked] or notebooks
    best = [each for each in tried if _standing(each) == max(map(_standing, tried))]
    loose = _may_be_two_people(best)
    last = [a for a in best if loose or not any(_is_later(b, a) for b in best)] or best
    last = [each for each in last if not each.doubt] or last
    distinct = list({tuple(c.source for c in works[id(s)].cells): s for s in last}.values())
    if last[0].doubt or (loose and len(distinct) > 1):
        return _held(last, student, inbox)
    chosen = distinct[-MOST_ATTEMPTS:]
    choice = Choice(MARKED, [], works=[works[id(each)] for each in chosen])
    if not choice.works[0].cells:
        choice.status, choice.reasons = "blank", ["blank: no task was attempted"]
    if not chosen[0].label.account and chosen[0].file.parts[-1] != f"{master.name}.ipynb":
        choice.reasons.append("renamed: it was known by its content")
    if len(chosen) > 1:
        choice.reasons.append(
            "several files: there is no telling which came last, so the best counts"
        )
        choice.details.append(f"tried {_names(chosen)}")
    elif any(works[id(each)].cells != choice.works[0].cells for each in tried):
        which = "the latest" if len(best) == len(tried) else "the one most surely this student's"
        choice.reasons.append(f"several files: {which} was marked")
    others = [s for s in mine if s.assignment == master.name and s.worked]
    if ignored := [s for s in others if all(s.file.cells != c.file.cells for c in chosen)]:
        choice.details.append(f"not marked: {_names(ignored)}")
    if chosen[0].label.late:
        choice.reasons.append("late: the platform says so, and nothing was taken off")
    return choice
