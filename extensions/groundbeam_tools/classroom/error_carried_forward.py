"""In a student's kernel, once the answers are in: what follows rightly from their own slips.

Examiners call this "error carried forward". The solution is run statement by statement. Wherever
the student's answer differs from it, theirs takes its place, so each later value is the one that
they should have got.
"""

import ast
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import numpy as np

from groundbeam_tools.classroom import marking
from groundbeam_tools.classroom.failed_imports import names_defined_by


def _agree(item: marking.Item, answer: Any, expected: Any) -> bool:
    if isinstance(item, marking.Choice) or np.shape(answer) != np.shape(expected):
        return bool(answer == expected)
    return bool(np.allclose(answer, expected, rtol=item.tolerance, atol=0))


def _is_worked_out(item: marking.Item, answer: Any) -> bool:
    """Whether an answer is a real attempt, and not a round guess or a constant function."""
    if isinstance(item, marking.Number):
        return bool(np.isfinite(answer)) and float(f"{answer:.2g}") != answer
    if isinstance(item, marking.Formula):
        return any(result != answer[0] for result in answer)
    return True


def _all_inputs(name: str, direct_inputs: dict[str, set[str]]) -> set[str]:
    """The names on which `name` depends, directly or through others."""
    inputs: set[str] = set()
    waiting = list(direct_inputs[name])
    while waiting:
        input_name = waiting.pop()
        if input_name not in inputs:
            inputs.add(input_name)
            waiting.extend(direct_inputs.get(input_name, ()))
    return inputs - {name}


def _results_with_right_functions(
    item: marking.Item, student_names: marking.Names, right_functions: marking.Names
) -> Any:
    """What a function of the student's gives once the functions that it calls are right."""
    student_functions = {name: student_names[name] for name in right_functions}
    student_names.update(right_functions)
    try:
        return marking.answer(item, student_names).get("value")
    finally:
        student_names.update(student_functions)


def carry_forward(
    solution: str,
    items: dict[str, marking.Item],
    answers: dict[str, Any],
    student_names: marking.Names,
) -> Iterator[dict[str, Any]]:
    """Give log entries for each answer that depends on one which differs from the solution's.

    In an entry, `follows` is the answer's name and `causes` are the differing answers behind it.
    It also has `value`, which is what the solution makes of those. A formula gets a second entry
    with `mended`, which is what the student's function gives when it calls right functions.
    """
    solution_names: marking.Names = {}
    direct_inputs: dict[str, set[str]] = {}
    displaced: marking.Names = {}  # the solution's values whose place the student's have taken
    for statement in ast.parse(solution).body:
        with suppress(Exception):  # a slip may lead where the solution cannot go
            exec(compile(ast.Module([statement], []), "<solution>", "exec"), solution_names)
        mentioned = {node.id for node in ast.walk(statement) if isinstance(node, ast.Name)}
        defined = names_defined_by(statement)
        direct_inputs |= dict.fromkeys(defined, mentioned - defined)

        for name in sorted(defined & items.keys() & answers.keys()):
            item = items[name]
            expected = marking.answer(item, solution_names).get("value")
            causes = sorted(_all_inputs(name, direct_inputs) & displaced.keys())
            if causes and expected is not None:
                yield {"follows": name, "value": expected, "causes": causes}
            with suppress(Exception):
                if causes and isinstance(item, marking.Formula):
                    functions = {
                        cause: displaced[cause] for cause in causes if callable(displaced[cause])
                    }
                    mended = _results_with_right_functions(item, student_names, functions)
                    yield {"follows": name, "mended": mended, "causes": causes}
                agrees = expected is not None and _agree(item, answers[name], expected)
                if (causes or not agrees) and _is_worked_out(item, answers[name]):
                    displaced[name] = solution_names.get(name)
                    if callable(student_names[name]):
                        solution_names[name] = student_names[name]
                    else:
                        solution_names[name] = answers[name]
