"""Marking one student's work on one assignment."""

from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from groundbeam.errors import InputError
from groundbeam.resources import NOTEBOOKS
from groundbeam_tools.classroom.answers import Limits, answers_of
from groundbeam_tools.classroom.attempts import HELD, MARKED, Choice
from groundbeam_tools.classroom.course import Course, Student, Variant
from groundbeam_tools.classroom.feedback import feedback
from groundbeam_tools.classroom.gradebook import Line
from groundbeam_tools.classroom.masters import Master
from groundbeam_tools.classroom.names import words
from groundbeam_tools.classroom.scoring import NOT_YOURS, Mark, score
from groundbeam_tools.classroom.work import Work
from groundbeam_tools.running.pool import Pool

NOT_MARKED = "not marked"


class Result(NamedTuple):
    line: Line
    feedback: str
    work: Work | None


def _methods(master: Master, variant: Variant) -> list[str]:
    """The course's own solution, and the shipped one if it gives the same answers.

    A slip is followed only where a solution uses the earlier answer by name, as the shipped ones
    do and those of release 0.1.0 often did not.
    """
    with suppress(InputError, AssertionError):
        shipped = Master.read(NOTEBOOKS / "assignments" / master.path.name)
        if shipped.method != master.method:
            key = {e["name"]: e["value"] for e in variant.key if e["kind"] != "Choice"}
            shared = [e for e in shipped.solved(variant.parameters, {}) if e["name"] in key]
            with suppress(ValueError):  # other probes
                if all(np.allclose(e["value"], key[e["name"]], 1e-5, 0) for e in shared):
                    return [master.method, shipped.method]
    return [master.method]


@dataclass(frozen=True)
class Marker:
    course: Course
    master: Master
    variants: list[Variant]
    methods: list[str]
    pool: Pool
    limits: Limits

    @classmethod
    def of(cls, course: Course, master: Master, pool: Pool, limits: Limits) -> Self:
        variants = [s.variants[master.name] for s in course.students if master.name in s.variants]
        methods = _methods(master, variants[0]) if variants else []
        return cls(course, master, variants, methods, pool, limits)

    def _module(self, name: str, student: Student) -> str:
        """A student may import a file that is named after a classmate."""
        others = {word for s in self.course.students for word in words(s.name) if len(word) > 2}
        return "a file" if set(words(name)) & others - set(words(student.name)) else name

    def _run(self, student: Student, work: Work) -> tuple[list[Mark], list[str], Work]:
        variant, own = student.variants[self.master.name], [(c.name, c.source) for c in work.cells]
        answers = answers_of(self.pool, self.master, variant, own, self.limits, self.methods)
        marks = score(answers.given, variant, self.variants)
        reasons = [*work.reasons, *answers.faults]
        for module in answers.unimported:
            lost = [name for name, entry in answers.given.items() if entry.get("module") == module]
            cost = f", and {', '.join(lost)} needed it" if lost else ""
            if any(mark.points < mark.out_of for mark in marks):
                reasons.append(
                    f"failed import: {self._module(module, student)} could not be imported{cost}"
                )
        if any(mark.hint == NOT_YOURS for mark in marks):
            reasons.append("some answers are those of another variant")
        return marks, reasons, work

    def mark(self, student: Student, choice: Choice) -> Result:
        key = student.variants[self.master.name].key
        line: Line = {"student": student.id, "name": student.name, "group": student.group}
        line |= {"assignment": self.master.name, "out_of": sum(entry["points"] for entry in key)}
        marks, work = list[Mark](), next(iter(choice.works), None)
        faults = work.reasons if work else []
        try:
            if choice.status == MARKED:
                runs = [self._run(student, each) for each in choice.works]
                marks, faults, work = max(runs, key=lambda run: sum(m.points for m in run[0]))
        except Exception as error:  # whatever one submission does, the rest are marked
            line |= {"automatic": "", "status": NOT_MARKED, "reason": repr(error)[:300]}
            return Result(line, "", work)
        reasons = list(dict.fromkeys([*choice.reasons, *faults]))
        line |= {
            "automatic": "" if choice.status == HELD else round(sum(m.points for m in marks), 2),
            "status": choice.status,
            "reason": "; ".join([*reasons, *choice.details]),
            "marked_file": work.file.name if work else "",
        }
        return Result(line, feedback(student, line, marks, reasons), work)
