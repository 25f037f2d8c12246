"""Marks for each answer, with a hint at the likely cause that gives no right answer away."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from groundbeam.inputs.catalogue import class_name
from groundbeam.workflow.classroom.course import Variant

Entry = dict[str, Any]
ERRORS = {
    "missing": "It is not defined: the task is not done, or its cell stopped with an error.",
    "NotImplementedError": "The task is not done.",
    "library": "It calls groundbeam, and the task was to write the formula yourself.",
}
NOT_YOURS = "This belongs to other parameters than yours."


class Mark(NamedTuple):
    task: str
    name: str
    points: float
    out_of: float
    hint: str


def _close(given: Any, right: Any, tolerance: float) -> Any:
    return np.abs(np.subtract(given, right)) <= tolerance * np.abs(right) + 1e-15


def _cause(given: Any, right: Any, tolerance: float) -> tuple[float, str]:
    """The share of the points that a wrong answer keeps, and its likely cause."""
    right, rough = np.asarray(right), 3 * tolerance
    units = [
        right * 10.0**power for power in (-12, -9, -8, -6, -4, -3, -2, -1, 1, 2, 3, 4, 6, 8, 9, 12)
    ]
    units += [right * 1000**0.5, right / 1000**0.5]
    suspects = [
        (units, 0.5, "Wrong units: check each conversion against the units in the names."),
        ([-right], 0.5, "The sign is wrong: check the convention in the task."),
        ([right**2], 0.0, "This looks like a variance where a standard deviation was asked for."),
        ([np.abs(right) ** 0.5], 0.0, "There is a square root too many."),
        ([2 * right, right / 2], 0.0, "A constant factor is lost, or applied twice."),
    ]
    for values, share, hint in suspects:
        if any(np.all(_close(given, value, rough)) for value in values):
            return share, hint
    if np.all(_close(given, right, 10 * tolerance)):
        return 0.0, "It is close: do not round on the way, and check your constants."
    return 0.0, "It is not right: go through the task's formula term by term."


def _number(given: float, key: Entry, others: Sequence[float]) -> tuple[float, str]:
    if _close(given, key["value"], key["tolerance"]):
        return 1.0, ""
    if key["varies"] and np.any(_close(given, others, 1e-5)):
        return 0.0, NOT_YOURS
    hints = [hint for hint, value in key["slips"].items() if _close(given, value, key["tolerance"])]
    return (0.0, hints[0]) if hints else _cause(given, key["value"], key["tolerance"])


def _formula(given: list[list[float]], key: Entry) -> tuple[float, str]:
    """Each of the function's results has an equal part of the points."""
    right = np.array(key["value"])
    if [len(row) for row in given] != [right.shape[1]] * len(right):
        return 0.0, f"It must return {right.shape[1]} number{'s' * (right.shape[1] > 1)}."
    shares, hints = [], []
    for place, (mine, wanted) in enumerate(zip(np.transpose(given), right.T, strict=True), start=1):
        good = _close(mine, wanted, key["tolerance"])
        share, hint = (1.0, "") if good.all() else _cause(mine, wanted, key["tolerance"])
        if 0.5 < good.mean() < 1:
            share, hint = 0.5, "It is right for some inputs only: think of the limiting cases."
        shares.append(share)
        hints += [f"Result {place}: " * (right.shape[1] > 1) + hint] if hint else []
    return float(np.mean(shares)), " ".join(hints)


def _choice(given: Any, key: Entry, earned: dict[str, float]) -> tuple[float, str]:
    if earned[key["needs"]] < 1:
        return 0.0, f"It counts only once {key['needs']} is right."
    words = isinstance(given, str) or isinstance(key["value"], str)
    same = (
        class_name(given) == class_name(key["value"])
        if words
        else _close(given, key["value"], 1e-6)
    )
    return (1.0, "") if same else (0.0, "It does not follow from your numbers: reread the rule.")


def score(answers: dict[str, Entry], variant: Variant, others: Sequence[Variant]) -> list[Mark]:
    marks, earned = [], dict[str, float]()
    for key in variant.key:
        name = key["name"]
        answer = answers.get(name, {"error": "missing"})
        if error := answer.get("error"):
            failed = (
                f"Calling it raised {error}."
                if key["kind"] == "Formula"
                else "It must be one value."
            )
            share, hint = 0.0, ERRORS.get(error, failed)
        elif key["kind"] == "Choice":
            share, hint = _choice(answer["value"], key, earned)
        else:
            theirs = [e["value"] for other in others for e in other.key if e["name"] == name]
            with np.errstate(all="ignore"):
                formula = key["kind"] == "Formula"
                share, hint = (
                    _formula(answer["value"], key)
                    if formula
                    else _number(answer["value"], key, theirs)
                )
        earned[name] = share
        marks.append(Mark(key["task"], name, round(share * key["points"], 2), key["points"], hint))
    return marks
