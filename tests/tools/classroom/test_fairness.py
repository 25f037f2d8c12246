import html
from itertools import pairwise

import numpy as np
import pytest

from groundbeam.resources import NOTEBOOKS
from groundbeam_tools.classroom.grade import grade
from groundbeam_tools.classroom.masters import masters_in
from groundbeam_tools.classroom.scoring import score
from groundbeam_tools.classroom.work import cells_of
from students import FIFTH, FIRST, blank, hand_in, honest, small_course, typed

MASTERS = masters_in(NOTEBOOKS / "assignments")
SPREAD = "moment_spread_knm = b_q * span_m**2 / 8 + b_f * span_m / 4"
MODULUS = "beta = np.sqrt(-np.log(0.01))"
THIRD = "03_stiffness_and_cracking"
# The assignment, an edit of a right solution, the mark that is left, and what the feedback says.
CASES = {
    "slip": (FIFTH, SPREAD, f"{SPREAD} / 2", 19, "follows rightly from your moment_spread_knm"),
    "twice": (FIFTH, MODULUS, f"moment_spread_knm /= 2\n{MODULUS} / 2", 13, "not right"),
    "guess": (FIFTH, SPREAD, "moment_spread_knm = 5", 17, "not right"),
    "function": (FIFTH, "/ (2 * np.sqrt(", "/ (np.sqrt(", 19, "half of the range"),
    "chain": (FIRST, "q_sw = 0.8 *", "q_sw =", 17, "γ_s1 is missing"),
    "nested": (
        THIRD,
        "return (b * h**2 + 2 *",
        "return (b * h**2 + 3 *",
        16,
        "your neutral_axis_m",
    ),
    "unused": (FIFTH, MODULUS, f"import absent as a, math\nt = a.f()\nt.show()\n{MODULUS}", 20, ""),
    "fallback": (
        FIFTH,
        MODULUS,
        "try:\n    from absent import log\nexcept ImportError:\n    from math import log\n"
        "beta = np.sqrt(-log(0.01))",
        20,
        "",
    ),
    "inside": (FIFTH, "    return a, b", "    import absent, math\n    return a, b", 20, ""),
    "needed": (
        FIFTH,
        "hurried_probability = ndtr(",
        "from absent import cdf\nhurried_probability = cdf(",
        18,
        "absent could not be imported, and hurried_probability needed it",
    ),
}


@pytest.fixture(scope="module")
def graded(tmp_path_factory):
    course = small_course(tmp_path_factory.mktemp("fair"), "\n".join(CASES), [FIRST, THIRD, FIFTH])
    for student, (name, old, new, _, _) in CASES.items():
        cells = honest(name)["plain"]
        assert old in "".join(cells.values())
        edited = {task: code.replace(old, new) for task, code in cells.items()}
        hand_in(course.folder, student, name, typed(blank(course.folder, student, name), edited))
    rows, _ = grade(course.folder, workers=1)
    return course, {(row["student"], row["assignment"]): row for row in rows}


@pytest.mark.parametrize("student", CASES)
def test_a_slip_or_a_failed_import_costs_only_its_own_marks(graded, student):
    course, grades = graded
    name, _, _, mark, said = CASES[student]
    page = html.unescape((course.folder / "feedback" / student / f"{name}.html").read_text("utf-8"))
    assert grades[student, name]["automatic"] == mark, page
    if said:
        assert said in page
    else:
        assert grades[student, name]["reason"] == ""


@pytest.mark.parametrize("name", MASTERS)
def test_every_task_has_hints_and_numbers_of_the_students_own(name):
    mine, theirs = (MASTERS[name].variant(3, student, []) for student in "ab")
    tasks_with_hints = {entry["task"] for entry in mine.key if entry["slips"]}
    assert tasks_with_hints == MASTERS[name].hidden_tests.keys()
    for entry, other in zip(mine.key, theirs.key, strict=True):
        if entry["kind"] == "Number":
            assert not np.isclose(entry["value"], other["value"], rtol=1e-3, atol=0)
        for hint, value in entry["slips"].items():
            marks = score({entry["name"]: {"value": value}}, mine, [])
            assert hint in [mark.hint for mark in marks], entry["name"]


@pytest.mark.parametrize("name", MASTERS)
def test_every_task_rules_on_the_library_and_every_question_has_a_cell(name):
    cells = cells_of(MASTERS[name].student_copy("a", {}))
    tasks = [cell.source for cell in cells if cell.source.startswith("## Task")]
    assert len(tasks) == 5 and all("may not produce" in task for task in tasks)
    answers = [after.source for cell, after in pairwise(cells) if "**In words.**" in cell.source]
    assert set(answers) == {"YOUR ANSWER HERE"}
