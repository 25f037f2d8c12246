import ast
import inspect
from importlib import import_module
from pathlib import Path

import pytest

from groundbeam.papers import possibility_design
from groundbeam.resources import NOTEBOOKS
from groundbeam_tools.classroom import copying, marking
from groundbeam_tools.classroom.masters import masters_in, parameter_code
from groundbeam_tools.classroom.scoring import score
from students import FIFTH, honest

MASTERS = masters_in(NOTEBOOKS / "assignments")


def tasks(cells):
    return {name.replace("task-", "Task "): code for name, code in cells.items()}


def styles(name):
    return {style: tasks(cells) for style, cells in honest(name).items()}


def disguised(code):
    """With other names, another layout, and remarks."""
    tree = ast.parse(code)
    for node in ast.walk(tree):
        for field in ("id", "arg", "name"):
            if isinstance(getattr(node, field, None), str) and not isinstance(node, ast.alias):
                setattr(node, field, f"my_{getattr(node, field)[::-1]}")
    return "\nprint('mine')  # all my own\n".join(map(ast.unparse, tree.body))


def disguised_tasks(code):
    return {task: disguised(source) for task, source in code.items()}


@pytest.mark.parametrize("name", MASTERS)
def test_honest_solutions_earn_full_marks_and_raise_no_alarm(name, monkeypatch):
    master = MASTERS[name]
    variant = master.variant(1, "a", [])
    answers = {}

    def listen(item, names):
        answers[item.name] = marking.answer(item, names)

    monkeypatch.setattr(marking, "listeners", [listen])
    for style, cells in honest(name).items():
        answers.clear()
        code = [parameter_code(variant.parameters), master.code["setup"], *cells.values()]
        exec("\n".join([*code, *master.hidden_tests.values()]), {})
        marks = score(answers, variant, [])
        assert [mark.name for mark in marks if mark.points < mark.out_of] == [], style
    assert copying.matches(styles(name), master) == []
    assert list(copying.borrowings(styles(name), master)) == []


@pytest.mark.parametrize("name", MASTERS)
def test_a_disguised_copy_is_shown_with_its_source_alone(name):
    work = styles(name)
    copies = {f"{style} again": disguised_tasks(code) for style, code in work.items()}
    copies["leak"] = disguised_tasks(tasks(MASTERS[name].solution_cells))
    groups = [match.students for match in copying.matches(work | copies, MASTERS[name])]
    pairs = [[style, f"{style} again"] for style in work]
    assert groups == [*pairs, ["leak", copying.SOLUTION]]


def test_one_long_cell_is_enough_and_a_whole_class_may_share_it():
    work = styles(FIFTH)
    shared = disguised(work["plain"]["Task 4"])
    for own in work.values():
        own["Task 4"] = shared
    assert copying.matches(work, MASTERS[FIFTH]) == [(list(work), ["Task 4"])]


def test_the_library_is_seen_pasted_or_called_unless_the_task_allows_it():
    work = {
        "paster": {"Task 2": disguised(inspect.getsource(possibility_design.required_modulus_cm3))},
        "caller": {
            "Task 1": "from groundbeam.mechanics import steel as s",
            "Task 5": "s.lightest()",
        },
    }
    assert list(copying.borrowings(work, MASTERS[FIFTH])) == [
        ("paster", "Task 2", "matches papers.possibility_design.required_modulus_cm3"),
        ("caller", "Task 5", "uses groundbeam.mechanics.steel.lightest"),
    ]
    work = {"a": dict.fromkeys(["Task 2", "Task 4"], "gb.response(beam, [0])")}
    borrowings = copying.borrowings(work, MASTERS["02_shear_failure"])
    assert [borrowing.task for borrowing in borrowings] == ["Task 2"]


@pytest.mark.parametrize(
    ("code", "used"),
    [
        ("from groundbeam_footing.check import check\ncheck(b)", "groundbeam_footing.check.check"),
        ("import groundbeam_footing as footing\nfooting.check", "groundbeam_footing.check"),
        ("from groundbeam_tools import files as f\nf.write()", "groundbeam_tools.files.write"),
        ("from groundbeam_tools.files import *", "groundbeam_tools.files.*"),
    ],
)
def test_a_use_of_an_extension_is_a_use_of_the_library(code, used):
    borrowings = copying.borrowings({"caller": {"Task 1": code}}, MASTERS[FIFTH])
    assert list(borrowings) == [("caller", "Task 1", f"uses {used}")]


def test_a_students_own_module_with_a_like_name_is_not_the_library():
    work = {"a": {"Task 1": "import groundbeam_notes\ngroundbeam_notes.centre()"}}
    assert list(copying.borrowings(work, MASTERS[FIFTH])) == []


@pytest.mark.parametrize("package", ["groundbeam_footing.codes.sp", "groundbeam_footing.model"])
def test_a_formula_pasted_from_the_footing_package_is_seen(package):
    folder = Path(import_module(package).__path__[0])
    functions = {
        f"{package}.{path.stem}.{node.name}": ast.unparse(node)
        for path in folder.glob("*.py")
        for node in ast.parse(path.read_bytes()).body
        if isinstance(node, ast.FunctionDef)
    }
    longest = max(functions, key=lambda name: len(functions[name]))
    work = {"paster": {"Task 2": disguised(functions[longest])}}
    (borrowing,) = copying.borrowings(work, MASTERS[FIFTH])
    assert borrowing.description.startswith("matches") and longest in borrowing.description
