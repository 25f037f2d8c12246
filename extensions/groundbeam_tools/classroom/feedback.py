"""The page that a student gets back. It names no file and no classmate."""

from collections.abc import Sequence

from groundbeam_footing.display.html_page import page, table, tag
from groundbeam_tools.classroom.course import Student
from groundbeam_tools.classroom.gradebook import Line
from groundbeam_tools.classroom.scoring import Mark


def feedback(student: Student, line: Line, marks: Sequence[Mark], reasons: Sequence[str]) -> str:
    rows = [
        (
            m.task.removeprefix("task-").removesuffix("-check"),
            tag("code", m.name),
            f"{m.points:g}/{m.out_of:g}",
            m.hint or "Right.",
        )
        for m in marks
    ]
    total = (
        [tag("b", "no mark yet"), "."]
        if line["automatic"] == ""
        else [tag("b", f"{line['automatic']:g} of {line['out_of']:g}"), " by the automatic marker."]
    )
    return page(
        f"{line['assignment']}: {student.name}",
        tag("h1", student.name),
        tag("p", f"{line['assignment']}: ", *total, " Your lecturer has the last word."),
        tag("ul", *(tag("li", reason) for reason in reasons)),
        table(["task", "answer", "points", "comment"], rows) if rows else "",
    )
