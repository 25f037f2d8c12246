"""The lecturer's page for an assignment: what was held, likenesses, and the answers in words."""

import re
from itertools import pairwise

from groundbeam_footing.display.html_page import Html, page, table, tag
from groundbeam_tools.classroom import copying
from groundbeam_tools.classroom.attempts import HELD
from groundbeam_tools.classroom.gradebook import Line
from groundbeam_tools.classroom.masters import Master
from groundbeam_tools.classroom.work import Work, cells_of

MOST_SHOWN = 5000  # letters of one answer
WRAPPED = "white-space: pre-wrap; overflow-wrap: anywhere"


def _cut(text: str) -> str:
    return text if len(text) <= MOST_SHOWN else f"{text[:MOST_SHOWN]}\n[cut short: see the file]"


def _folded(summary: str, code: list[tuple[str, str]]) -> Html:
    shown = (tag("div", tag("b", who), tag("pre", _cut(text), style=WRAPPED)) for who, text in code)
    return tag("details", tag("summary", summary), *shown)


def _likenesses(master: Master, works: dict[str, Work], names: dict[str, str]) -> list[Html]:
    code = {student: copying.by_task(work.cells) for student, work in works.items()}
    found = []
    for match in copying.matches(code, master):
        who = ", ".join(names.get(student, student) for student in match.students)
        own = [student for student in match.students if student in code]
        tasks = [
            _folded(task, [(names[s], code[s][task]) for s in own if task in code[s]])
            for task in match.tasks
        ]
        found.append(tag("li", "Alike beyond renaming: ", tag("b", who), *tasks))
    borrowed: dict[str, list[Html]] = {}
    for student, task, what in copying.borrowed(code, master):
        shown = _folded(f"{task} {what}", [("", code[student][task])])
        borrowed.setdefault(student, []).append(shown)
    for student, tasks in borrowed.items():
        found.append(tag("li", "From the library: ", tag("b", names[student]), *tasks))
    return found


def _words(master: Master, works: dict[str, Work], names: dict[str, str]) -> list[Html]:
    cells, parts = cells_of(master.document), []
    asked = {
        cell.heading: (before.source.removeprefix("**In words.** "), cell.source)
        for before, cell in pairwise(cells)
        if cell.name.startswith("why-")
    }
    for task in sorted({*asked, *(task for work in works.values() for task in work.written)}):
        question, answer = asked.get(task, ("", ""))
        rows = [
            (names[student], tag("div", _cut(work.written.get(task, "—")), style=WRAPPED))
            for student, work in works.items()
            if question or task in work.written
        ]
        parts.append(tag("h3", ". ".join(filter(None, [task, re.sub("[$`]", "", question)]))))
        parts += [tag("p", tag("i", f"A possible answer: {answer}"))] * bool(answer)
        parts.append(table(["student", "answer"], rows))
    return parts


def review(master: Master, lines: list[Line], works: dict[str, Work]) -> tuple[str, int]:
    """The page, and how many likenesses it shows."""
    names = {line["student"]: f"{line['name']} ({line['student']})" for line in lines}
    held = [(names[line["student"]], line["reason"]) for line in lines if line["status"] == HELD]
    alike = _likenesses(master, works, names)
    return page(
        f"{master.name}: for the lecturer",
        tag("h1", master.name),
        tag("p", "For the lecturer alone: this page names students and gives answers."),
        tag("h2", "Held"),
        tag(
            "ul",
            *(
                tag("li", tag("b", who), *(tag("div", part) for part in why.split("; ")[1:]))
                for who, why in held
            ),
        )
        if held
        else tag("p", "Nothing."),
        tag("h2", "Possible copying"),
        tag("p", "No mark was changed. A likeness is a reason to ask, and is not proof."),
        tag("ul", *alike) if alike else tag("p", "None was found."),
        tag("h2", "Answers in words"),
        tag(
            "p",
            "Enter your points for these in the column ",
            tag("code", "written_points"),
            " of grades.csv.",
        ),
        *_words(master, works, names),
    ), len(alike)
