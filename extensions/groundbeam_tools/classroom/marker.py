"""Marking one student's work on one assignment."""

from contextlib import suppress
from typing import NamedTuple

import numpy as np

from groundbeam.errors import InputError
from groundbeam.resources import NOTEBOOKS
from groundbeam_tools.classroom.answers import Answers, Limits, answers_of
from groundbeam_tools.classroom.attempts import HELD, MARKED, Selection
from groundbeam_tools.classroom.course import Course
from groundbeam_tools.classroom.feedback import feedback_page
from groundbeam_tools.classroom.gradebook import GradeRow
from groundbeam_tools.classroom.masters import Master
from groundbeam_tools.classroom.names import words
from groundbeam_tools.classroom.scoring import NOT_YOURS, Mark, score
from groundbeam_tools.classroom.student import Student, Variant
from groundbeam_tools.classroom.work import Work
from groundbeam_tools.running.pool import Pool

NOT_MARKED = "not marked"


class Result(NamedTuple):
    row: GradeRow
    feedback: str
    """The student's page, or nothing if the marker failed."""
    work: Work | None


class _Marking(NamedTuple):
    work: Work | None
    marks: list[Mark]
    reasons: list[str]

    @property
    def points(self) -> float:
        return sum(mark.points for mark in self.marks)


def _gives_same_answers(master: Master, variant: Variant) -> bool:
    key = {entry["name"]: entry["value"] for entry in variant.key if entry["kind"] != "Choice"}
    entries = [entry for entry in master.solve(variant.parameters, {}) if entry["name"] in key]
    try:
        return all(
            np.allclose(entry["value"], key[entry["name"]], rtol=1e-5, atol=0) for entry in entries
        )
    except ValueError:  # a formula has other probes
        return False


def _solutions(master: Master, variant: Variant) -> list[str]:
    """The course's own solution, and the shipped one if it gives the same answers.

    A slip is carried forward only where a solution uses the earlier answer by name, as the shipped
    ones do and those of release 0.1.0 often did not.
    """
    with suppress(InputError, AssertionError):
        shipped = Master.read(NOTEBOOKS / "assignments" / master.path.name)
        if shipped.solution != master.solution and _gives_same_answers(shipped, variant):
            return [master.solution, shipped.solution]
    return [master.solution]


class Marker:
    """Marks one assignment. Several threads may call `mark` at once."""

    def __init__(self, course: Course, master: Master, pool: Pool, limits: Limits) -> None:
        self.course = course
        self.master = master
        self.pool = pool
        self.limits = limits
        self.variants = course.variants(master.name)
        self.solutions = _solutions(master, self.variants[0]) if self.variants else []

    def _without_classmates(self, module: str, student: Student) -> str:
        """What the feedback calls a module, which may be a file named after a classmate."""
        class_words = {word for other in self.course.students for word in words(other.name)}
        classmates_words = class_words - set(words(student.name))
        if any(len(word) > 2 and word in classmates_words for word in words(module)):
            return "a file"
        return module

    def _failed_import_reason(self, module: str, answers: Answers, student: Student) -> str:
        reason = f"failed import: {self._without_classmates(module, student)} could not be imported"
        lost = [name for name, answer in answers.by_name.items() if answer.get("module") == module]
        if lost:
            reason += f", and {', '.join(lost)} needed it"
        return reason

    def _mark_work(self, student: Student, work: Work) -> _Marking:
        variant = student.variants[self.master.name]
        cells = [(cell.name, cell.source) for cell in work.cells]
        answers = answers_of(self.pool, self.master, variant, cells, self.limits, self.solutions)
        marks = score(answers.by_name, variant, self.variants)
        reasons = [*work.reasons, *answers.faults]
        if any(mark.points < mark.out_of for mark in marks):
            for module in answers.failed_imports:
                reasons.append(self._failed_import_reason(module, answers, student))
        if any(mark.hint == NOT_YOURS for mark in marks):
            reasons.append("some answers are those of another variant")
        return _Marking(work, marks, reasons)

    def mark(self, student: Student, selection: Selection) -> Result:
        """Run and score the selected work. Of several attempts, the best counts."""
        key = student.variants[self.master.name].key
        row: GradeRow = {
            "student": student.id,
            "name": student.name,
            "group": student.group,
            "assignment": self.master.name,
            "out_of": sum(entry["points"] for entry in key),
        }
        first_work = selection.works[0] if selection.works else None
        if selection.status == MARKED:
            try:
                markings = [self._mark_work(student, work) for work in selection.works]
            except Exception as error:  # whatever one submission does, the rest are marked
                row |= {"automatic": "", "status": NOT_MARKED, "reason": repr(error)[:300]}
                return Result(row, feedback="", work=first_work)
            best = max(markings, key=lambda marking: marking.points)
        else:
            best = _Marking(first_work, marks=[], reasons=first_work.reasons if first_work else [])

        reasons = list(dict.fromkeys([*selection.reasons, *best.reasons]))
        row |= {
            "automatic": "" if selection.status == HELD else round(best.points, 2),
            "status": selection.status,
            "reason": "; ".join([*reasons, *selection.details]),
            "marked_file": best.work.file.name if best.work else "",
        }
        return Result(row, feedback_page(student, row, best.marks, reasons), best.work)
