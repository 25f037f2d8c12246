import ast
import inspect

import pytest

from groundbeam.papers import possibility_design
from groundbeam.resources import NOTEBOOKS
from groundbeam_tools.classroom import copying, marking
from groundbeam_tools.classroom.masters import assigning, masters_in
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


@pytest.mark.parametrize("name", MASTERS)
def test_honest_solutions_earn_full_marks_and_raise_no_alarm(name, monkeypatch):
    master = MASTERS[name]
    variant, answers = master.variant(1, "a", []), {}

    def listen(item, names):
        answers[item.name] = marking.answer(item, names)

    monkeypatch.setattr(marking, "listeners", [listen])
    for style, cells in honest(name).items():
        answers.clear()
        code = [assigning(variant.parameters), master.code["setup"], *cells.values()]
        exec("\n".join([*code, *master.tests.values()]), {})
        assert [m.name for m in score(answers, variant, []) if m.points < m.out_of] == [], style
    assert copying.matches(styles(name), master) == []
    assert list(copying.borrowed(styles(name), master)) == []


@pytest.mark.parametrize("name", MASTERS)
def test_a_disguised_copy_is_shown_with_its_source_alone(name):
    work = styles(name)
    copies = {f"{s} again": {t: disguised(c) for t, c in own.items()} for s, own in work.items()}
    copies["leak"] = {t: disguised(c) for t, c in tasks(MASTERS[name].solutions).items()}
    found = [match.students for match in copying.matches(work | copies, MASTERS[name])]
    assert found == [*([s, f"{s} again"] for s in work), ["leak", copying.SOLUTION]]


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
    assert list(copying.borrowed(work, MASTERS[FIFTH])) == [
        ("paster", "Task 2", "matches papers.possibility_design.required_modulus_cm3"),
        ("caller", "Task 5", "uses groundbeam.mechanics.steel.lightest"),
    ]
    work = {"a": dict.fromkeys(["Task 2", "Task 4"], "gb.response(beam, [0])")}
    assert [each.task for each in copying.borrowed(work, MASTERS["02_shear_failure"])] == ["Task 2"]
