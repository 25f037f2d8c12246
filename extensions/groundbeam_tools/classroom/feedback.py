"""The page that a student gets back. It names no file and no classmate."""

from collections.abc import Sequence

from groundbeam_footing.display.html_page import page, table, tag
from groundbeam_tools.classroom.gradebook import GradeRow
from groundbeam_tools.classroom.scoring import Mark
from groundbeam_tools.classroom.student import Student


def _table_row(mark: Mark) -> tuple[str, ...]:
    task_number = mark.task.removeprefix("task-").removesuffix("-check")
    points = f"{mark.points:g}/{mark.out_of:g}"
    return task_number, tag("code", mark.name), points, mark.hint or "Right."


def feedback_page(
    student: Student, grade: GradeRow, marks: Sequence[Mark], reasons: Sequence[str]
) -> str:
    if grade["automatic"] == "":
        total = [tag("b", "no mark yet"), "."]
    else:
        points = f"{grade['automatic']:g} of {grade['out_of']:g}"
        total = [tag("b", points), " by the automatic marker."]
    rows = [_table_row(mark) for mark in marks]
    return page(
        f"{grade['assignment']}: {student.name}",
        tag("h1", student.name),
        tag("p", f"{grade['assignment']}: ", *total, " Your lecturer has the last word."),
        tag("ul", *(tag("li", reason) for reason in reasons)),
        table(["task", "answer", "points", "comment"], rows) if rows else "",
    )
