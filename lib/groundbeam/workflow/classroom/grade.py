"""Marking a whole class side by side, into grades.csv and a page of feedback each."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path

from tqdm import tqdm

from groundbeam.errors import InputError, between, count, one_of
from groundbeam.workflow import files
from groundbeam.workflow.classroom.answers import Limits, answers_of
from groundbeam.workflow.classroom.course import VERSION, WRITTEN, Course, Student
from groundbeam.workflow.classroom.gradebook import Line, read_grades, write_grades
from groundbeam.workflow.classroom.masters import Master, masters_in
from groundbeam.workflow.classroom.scoring import NOT_YOURS, Mark, score
from groundbeam.workflow.classroom.submissions import File, collect, work_of
from groundbeam.workflow.pages import page, table, tag
from groundbeam.workflow.running.pool import Pool, worker_count

NOT_MARKED = "not marked"


def _feedback(student: Student, line: Line, marks: list[Mark], reasons: list[str]) -> str:
    rows = [
        (
            m.task.removeprefix("task-").removesuffix("-check"),
            tag("code", m.name),
            f"{m.points:g}/{m.out_of:g}",
            m.hint or "Right.",
        )
        for m in marks
    ]
    return page(
        f"{line['assignment']}: {student.name}",
        tag("h1", student.name),
        tag(
            "p",
            f"{line['assignment']}: ",
            tag("b", f"{line['automatic']:g} of {line['out_of']:g}"),
            " by the automatic marker. Your lecturer has the last word.",
        ),
        tag("ul", *(tag("li", reason) for reason in reasons)),
        table(["task", "answer", "points", "comment"], rows) if line["status"] == "marked" else "",
    )


def _mark(
    course: Course, student: Student, master: Master, found: list[File], pool: Pool, limits: Limits
) -> tuple[Line, str]:
    variant = student.variants[master.name]
    line: Line = {"student": student.id, "name": student.name, "group": student.group}
    line |= {"assignment": master.name, "out_of": sum(entry["points"] for entry in variant.key)}
    others = [s.variants[master.name] for s in course.students if master.name in s.variants]
    try:
        work = work_of(found, master, student)
        answers, faults = (
            answers_of(pool, master, variant, work.cells, limits) if work.cells else ({}, [])
        )
        marks = score(answers, variant, others)
    except Exception as error:  # whatever one submission does, the rest are marked
        return line | {"automatic": "", "status": NOT_MARKED, "reason": repr(error)[:300]}, ""
    reasons = list(dict.fromkeys([*work.reasons, *faults]))
    reasons += ["some answers are those of another variant"] * any(
        m.hint == NOT_YOURS for m in marks
    )
    total = round(sum(mark.points for mark in marks), 2)
    line |= {"automatic": total, "status": work.status, "reason": "; ".join(reasons)}
    return line, _feedback(student, line, marks, reasons)


def grade(
    folder: Path,
    assignments: Sequence[str] = (),
    limits: Limits | None = None,
    workers: int | None = None,
) -> tuple[list[Line], list[Path]]:
    """A line for each student and assignment, and the files that belong to none."""
    limits, workers = limits or Limits(), worker_count(workers)
    between(0, 1e5, timeout=limits.cell_s)
    count(100, 10**6, memory=limits.memory_mb)
    if not (folder / "course.json").is_file():
        raise InputError(f"{folder}: is not a course folder: make one with `groundbeam class make`")
    with files.ours(folder, "course", VERSION, WRITTEN):
        course, masters = Course.read(folder), masters_in(folder / "source")
        for name in [*assignments, *(name for s in course.students for name in s.variants)]:
            one_of(masters, assignment=name)
        read_grades(folder / "grades.csv")  # so that a fault in it shows before the long part
        found, strays = collect(course, masters)
        pairs = [
            (s, a)
            for s in course.students
            for a in s.variants
            if a in assignments or not assignments
        ]
        for student, name in pairs[: len(masters)]:
            masters[name].student_copy(student.id, {})  # once, before the threads share it
        lines = []
        with ThreadPoolExecutor(workers) as threads, closing(Pool()) as pool:
            marked = threads.map(
                lambda p: _mark(
                    course, p[0], masters[p[1]], found.get((p[0].id, p[1]), []), pool, limits
                ),
                pairs,
            )
            for line, feedback in tqdm(
                marked, total=len(pairs), unit="notebook", disable=None, leave=False
            ):
                lines.append(line)
                path = folder / "feedback" / line["student"] / f"{line['assignment']}.html"
                files.write(path, feedback) if feedback else path.unlink(missing_ok=True)
        write_grades(folder / "grades.csv", lines)
    return lines, strays
