"""In a student's kernel, once the answers are in: what follows rightly from their own slips.

The solution is run statement by statement. Wherever the student's answer differs from it, theirs
takes its place, so each later value is the one that they should have got.
"""

import ast
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import numpy as np

from groundbeam_tools.classroom import marking
from groundbeam_tools.classroom.failed_imports import bound


def _agree(item: marking.Item, mine: Any, theirs: Any) -> bool:
    if isinstance(item, marking.Choice) or np.shape(mine) != np.shape(theirs):
        return bool(mine == theirs)
    return bool(np.allclose(mine, theirs, rtol=item.tolerance, atol=0))


def _is_worked_out(item: marking.Item, value: Any) -> bool:
    """A round number is a guess and a constant function a stub: nothing follows from them."""
    if isinstance(item, marking.Number):
        return bool(np.isfinite(value)) and float(f"{value:.2g}") != value
    return not isinstance(item, marking.Formula) or any(row != value[0] for row in value)


def _reach(name: str, uses: dict[str, set[str]]) -> set[str]:
    found, new = set[str](), uses[name]
    while new:
        found |= new
        new = set().union(*(uses.get(each, ()) for each in new)) - found
    return found - {name}


def _mended(item: marking.Item, student: marking.Names, right: marking.Names) -> Any:
    """What a function of the student's gives once the functions that it calls are right."""
    before = {name: student[name] for name in right}
    student.update(right)
    try:
        return marking.answer(item, student).get("value")
    finally:
        student.update(before)


def replay(
    method: str, items: dict[str, marking.Item], given: dict[str, Any], student: marking.Names
) -> Iterator[dict[str, Any]]:
    """For each answer that rests on a differing one: its value then, and those that it rests on."""
    names, uses = marking.Names(), dict[str, set[str]]()
    replaced = marking.Names()
    for statement in ast.parse(method).body:
        with suppress(Exception):  # a slip may lead where the solution cannot go
            exec(compile(ast.Module([statement], []), "<solution>", "exec"), names)
        read = {n.id for n in ast.walk(statement) if isinstance(n, ast.Name)}
        made = bound(statement)
        uses |= dict.fromkeys(made, read - made)
        for name in sorted(made & items.keys() & given.keys()):
            item, value = items[name], marking.answer(items[name], names).get("value")
            causes = sorted(_reach(name, uses) & replaced.keys())
            if causes and value is not None:
                yield {"follows": name, "value": value, "causes": causes}
            with suppress(Exception):
                if causes and isinstance(item, marking.Formula):
                    right = {n: replaced[n] for n in causes if callable(replaced[n])}
                    yield {
                        "follows": name,
                        "mended": _mended(item, student, right),
                        "causes": causes,
                    }
                same = value is not None and _agree(item, given[name], value)
                if (causes or not same) and _is_worked_out(item, given[name]):
                    replaced[name] = names.get(name)
                    names[name] = student[name] if callable(student[name]) else given[name]
