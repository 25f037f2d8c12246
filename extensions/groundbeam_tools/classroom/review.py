"""The lecturer's page for an assignment: held work, possible copying, and the answers in words."""

import re
from collections import defaultdict
from itertools import pairwise

from groundbeam_footing.display.html_page import Html, page, table, tag
from groundbeam_tools.classroom import copying
from groundbeam_tools.classroom.attempts import HELD
from groundbeam_tools.classroom.gradebook import GradeRow
from groundbeam_tools.classroom.masters import Master
from groundbeam_tools.classroom.work import Work, cells_of

MOST_SHOWN = 5000  # letters of one answer
WRAPPING_STYLE = "white-space: pre-wrap; overflow-wrap: anywhere"


def _shortened(text: str) -> str:
    return text if len(text) <= MOST_SHOWN else f"{text[:MOST_SHOWN]}\n[cut short: see the file]"


def _collapsed_code(summary: str, listings: list[tuple[str, str]]) -> Html:
    """A line that opens to show each listing, which is an author and their code."""
    blocks = [
        tag("div", tag("b", author), tag("pre", _shortened(source), style=WRAPPING_STYLE))
        for author, source in listings
    ]
    return tag("details", tag("summary", summary), *blocks)


def _held_work(grades: list[GradeRow], names: dict[str, str]) -> Html:
    items = []
    for grade in grades:
        if grade["status"] == HELD:
            # The first reason is the one for the student, which only says that the work is held.
            details = [tag("div", detail) for detail in grade["reason"].split("; ")[1:]]
            items.append(tag("li", tag("b", names[grade["student"]]), *details))
    return tag("ul", *items) if items else tag("p", "Nothing.")


def _copying_cases(master: Master, works: dict[str, Work], names: dict[str, str]) -> list[Html]:
    """A list item for each group with matching code, and each student who used the library."""
    code = {student: copying.code_by_task(work.cells) for student, work in works.items()}
    cases = []
    for match in copying.matches(code, master):
        authors = ", ".join(names.get(author, author) for author in match.students)
        students = [author for author in match.students if author in code]
        tasks = []
        for task in match.tasks:
            with_task = [student for student in students if task in code[student]]
            listings = [(names[student], code[student][task]) for student in with_task]
            tasks.append(_collapsed_code(task, listings))
        cases.append(tag("li", "Alike beyond renaming: ", tag("b", authors), *tasks))

    borrowed = defaultdict(list)
    for student, task, description in copying.borrowings(code, master):
        listings = [("", code[student][task])]
        borrowed[student].append(_collapsed_code(f"{task} {description}", listings))
    for student, tasks in borrowed.items():
        cases.append(tag("li", "From the library: ", tag("b", names[student]), *tasks))
    return cases


def _questions(master: Master) -> dict[str, tuple[str, str]]:
    """Each question to be answered in words and the master's answer, by the task's heading."""
    return {
        answer.heading: (question.source.removeprefix("**In words.** "), answer.source)
        for question, answer in pairwise(cells_of(master.document))
        if answer.name.startswith("why-")
    }


def _answers_in_words(master: Master, works: dict[str, Work], names: dict[str, str]) -> list[Html]:
    questions = _questions(master)
    answered_tasks = {task for work in works.values() for task in work.written}
    blocks = []
    for task in sorted(questions.keys() | answered_tasks):
        question, model_answer = questions.get(task, ("", ""))
        plain_question = re.sub("[$`]", "", question)
        blocks.append(tag("h3", ". ".join(filter(None, [task, plain_question]))))
        if model_answer:
            blocks.append(tag("p", tag("i", f"A possible answer: {model_answer}")))
        rows = []
        for student, work in works.items():
            if question or task in work.written:
                answer = _shortened(work.written.get(task, "—"))
                rows.append((names[student], tag("div", answer, style=WRAPPING_STYLE)))
        blocks.append(table(["student", "answer"], rows))
    return blocks


def review_page(master: Master, grades: list[GradeRow], works: dict[str, Work]) -> tuple[str, int]:
    """The page, and how many cases of possible copying it shows."""
    names = {grade["student"]: f"{grade['name']} ({grade['student']})" for grade in grades}
    cases = _copying_cases(master, works, names)
    html = page(
        f"{master.name}: for the lecturer",
        tag("h1", master.name),
        tag("p", "For the lecturer alone: this page names students and gives answers."),
        tag("h2", "Held"),
        _held_work(grades, names),
        tag("h2", "Possible copying"),
        tag("p", "No mark was changed. A likeness is a reason to ask, and is not proof."),
        tag("ul", *cases) if cases else tag("p", "None was found."),
        tag("h2", "Answers in words"),
        tag(
            "p",
            "Enter your points for these in the column ",
            tag("code", "written_points"),
            " of grades.csv.",
        ),
        *_answers_in_words(master, works, names),
    )
    return html, len(cases)
