"""Marks for each answer, with a hint at the likely cause that gives no right answer away."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from groundbeam.catalogue import class_name
from groundbeam_tools.classroom.course import Variant

Entry = dict[str, Any]
ERRORS = {
    "missing": "It is not defined: the task is not done, or its cell stopped with an error.",
    "NotImplementedError": "The task is not done.",
    "library": "It calls groundbeam, and the task was to write the formula yourself.",
}
NOT_YOURS = "This belongs to other parameters than yours."
FOLLOWS = "It follows rightly from your {}, so it earns its marks."
UNIMPORTED = "It needs an import that failed."
ONE_VALUE = "It must be one value."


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
    slips = key.get("slips", {}).items() if hints else ()
    known = [hint for hint, value in slips if np.all(_close(given, value, key["tolerance"]))]
    return float(np.mean(shares)), " ".join(known[:1] or hints)


def _same_choice(given: Any, right: Any) -> bool:
    if isinstance(given, str) or isinstance(right, str):
        return class_name(given) == class_name(right)
    return bool(_close(given, right, 1e-6))


def _choice(given: Any, key: Entry, earned: dict[str, float]) -> tuple[float, str]:
    if earned[key["needs"]] < 1:
        return 0.0, f"It counts only once {key['needs']} is right."
    same = _same_choice(given, key["value"])
    return (1.0, "") if same else (0.0, "It does not follow from your numbers: reread the rule.")


def _judged(
    answer: Entry, key: Entry, others: Sequence[Variant], earned: dict[str, float]
) -> tuple[float, str]:
    if "module" in answer:
        return 0.0, UNIMPORTED
    if error := answer.get("error"):
        formula = key["kind"] == "Formula"
        return 0.0, ERRORS.get(error, f"Calling it raised {error}." if formula else ONE_VALUE)
    if key["kind"] == "Choice":
        return _choice(answer["value"], key, earned)
    if key["kind"] == "Formula":
        return _formula(answer["value"], key)
    theirs = [e["value"] for other in others for e in other.key if e["name"] == key["name"]]
    return _number(answer["value"], key, theirs)


def _slips_behind(
    answer: Entry, key: Entry, wrong: set[str], earned: dict[str, float]
) -> list[str]:
    """The wrong answers from which this one follows rightly, if it does."""
    for step in answer.get("follows", ()):
        causes = [name for name in step["causes"] if name in wrong]
        if key["kind"] == "Choice":
            grounded = key["needs"] in causes or earned[key["needs"]] == 1
            follows = grounded and _same_choice(answer["value"], step["value"])
        elif key["kind"] == "Number":
            follows = step["value"] and _close(answer["value"], step["value"], key["tolerance"])
        elif "mended" in step:
            follows = step["mended"] and _formula(step["mended"], key)[0] == 1
        else:
            follows = _formula(answer["value"], key | {"value": step["value"]})[0] == 1
        if causes and follows:
            return causes
    return []


def score(answers: dict[str, Entry], variant: Variant, others: Sequence[Variant]) -> list[Mark]:
    own = {key["name"]: answers.get(key["name"], {"error": "missing"}) for key in variant.key}
    earned, hints, wrong = dict[str, float](), dict[str, str](), set[str]()
    with np.errstate(all="ignore"):
        for key in variant.key:
            name = key["name"]
            earned[name], hints[name] = _judged(own[name], key, others, earned)
            decided = key["kind"] == "Choice" and "value" in own[name]
            if not (
                _same_choice(own[name]["value"], key["value"]) if decided else earned[name] == 1
            ):
                wrong.add(name)
        # Another variant's numbers agree with one another, but are no slip of this student's.
        for key in variant.key if NOT_YOURS not in hints.values() else ():
            name = key["name"]
            if earned[name] < 1 and (causes := _slips_behind(own[name], key, wrong, earned)):
                earned[name], hints[name] = 1.0, FOLLOWS.format(" and ".join(causes))
            elif earned[name] < 1 and key["kind"] == "Choice" and earned[key["needs"]] == 1:
                earned[name], hints[name] = _judged(own[name], key, others, earned)
    return [
        Mark(k["task"], n, round(earned[n] * k["points"], 2), k["points"], hints[n])
        for k, n in zip(variant.key, (key["name"] for key in variant.key), strict=True)
    ]
