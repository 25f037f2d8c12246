"""Marks for each answer, with a hint at the likely cause that gives no right answer away."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from groundbeam.catalogue import class_name
from groundbeam_tools.classroom.student import KeyEntry, Variant, right_values

Answer = dict[str, Any]
"""A student's answer, as in `answers.Answers`."""

ERROR_HINTS = {
    "missing": "It is not defined: the task is not done, or its cell stopped with an error.",
    "NotImplementedError": "The task is not done.",
    "library": "It calls groundbeam, and the task was to write the formula yourself.",
}
NOT_YOURS = "This belongs to other parameters than yours."
# The powers of ten by which a slip in the units may change a value.
UNIT_POWERS = (-12, -9, -8, -6, -4, -3, -2, -1, 1, 2, 3, 4, 6, 8, 9, 12)


class Mark(NamedTuple):
    task: str
    name: str
    points: float
    out_of: float
    hint: str


class _Verdict(NamedTuple):
    share: float
    """The share of the item's points that the answer earns, from 0 to 1."""
    hint: str


_RIGHT = _Verdict(1.0, "")


def _close(value: Any, right: Any, tolerance: float) -> Any:
    """Whether each element is within the relative tolerance."""
    return np.abs(np.subtract(value, right)) <= tolerance * np.abs(right) + 1e-15


def _diagnose(value: Any, right: Any, tolerance: float) -> _Verdict:
    """Find the likely cause of a wrong number, or of an array of them."""
    right = np.asarray(right)

    def resembles(*wrong_values: Any) -> bool:
        return any(np.all(_close(value, wrong, 3 * tolerance)) for wrong in wrong_values)

    in_other_units = [right * 10.0**power for power in UNIT_POWERS]
    if resembles(*in_other_units, right * 1000**0.5, right / 1000**0.5):
        return _Verdict(0.5, "Wrong units: check each conversion against the units in the names.")
    if resembles(-right):
        return _Verdict(0.5, "The sign is wrong: check the convention in the task.")
    if resembles(right**2):
        return _Verdict(0.0, "This looks like a variance where a standard deviation was asked for.")
    if resembles(np.abs(right) ** 0.5):
        return _Verdict(0.0, "There is a square root too many.")
    if resembles(2 * right, right / 2):
        return _Verdict(0.0, "A constant factor is lost, or applied twice.")
    if np.all(_close(value, right, 10 * tolerance)):
        return _Verdict(0.0, "It is close: do not round on the way, and check your constants.")
    return _Verdict(0.0, "It is not right: go through the task's formula term by term.")


def _hint_of_known_slip(value: Any, key: KeyEntry) -> str | None:
    """The master's own hint, if it foresaw this wrong answer."""
    for hint, wrong_value in key.get("slips", {}).items():
        if np.all(_close(value, wrong_value, key["tolerance"])):
            return hint
    return None


def _judge_number(value: float, key: KeyEntry, class_variants: Sequence[Variant]) -> _Verdict:
    if _close(value, key["value"], key["tolerance"]):
        return _RIGHT
    if key["varies"] and np.any(_close(value, right_values(key["name"], class_variants), 1e-5)):
        return _Verdict(0.0, NOT_YOURS)
    hint = _hint_of_known_slip(value, key)
    if hint is not None:
        return _Verdict(0.0, hint)
    return _diagnose(value, key["value"], key["tolerance"])


def _judge_result(values: Any, right: Any, tolerance: float) -> _Verdict:
    """Judge one result of a function. The arrays have a value for each probe."""
    is_right = _close(values, right, tolerance)
    if is_right.all():
        return _RIGHT
    if is_right.mean() > 0.5:
        return _Verdict(0.5, "It is right for some inputs only: think of the limiting cases.")
    return _diagnose(values, right, tolerance)


def _judge_formula(values: list[list[float]], key: KeyEntry) -> _Verdict:
    """Judge a function by its values, of shape (probes, results). All results weigh the same."""
    right = np.array(key["value"])
    probe_count, result_count = right.shape
    if len(values) != probe_count or any(len(row) != result_count for row in values):
        noun = "numbers" if result_count > 1 else "number"
        return _Verdict(0.0, f"It must return {result_count} {noun}.")

    shares = []
    hints = []
    for index, result in enumerate(np.transpose(values)):
        share, hint = _judge_result(result, right[:, index], key["tolerance"])
        shares.append(share)
        if hint:
            hints.append(f"Result {index + 1}: {hint}" if result_count > 1 else hint)
    if hints:
        slip_hint = _hint_of_known_slip(values, key)
        if slip_hint is not None:
            hints = [slip_hint]
    return _Verdict(float(np.mean(shares)), " ".join(hints))


def _same_choice(value: Any, right: Any) -> bool:
    if isinstance(value, str) or isinstance(right, str):
        return class_name(value) == class_name(right)
    return bool(_close(value, right, 1e-6))


def _judge_choice(value: Any, key: KeyEntry, verdicts: dict[str, _Verdict]) -> _Verdict:
    if verdicts[key["needs"]].share < 1:
        return _Verdict(0.0, f"It counts only once {key['needs']} is right.")
    if _same_choice(value, key["value"]):
        return _RIGHT
    return _Verdict(0.0, "It does not follow from your numbers: reread the rule.")


def _error_hint(error: str, key: KeyEntry) -> str:
    if error in ERROR_HINTS:
        return ERROR_HINTS[error]
    if key["kind"] == "Formula":
        return f"Calling it raised {error}."
    return "It must be one value."


def _judge(
    answer: Answer, key: KeyEntry, class_variants: Sequence[Variant], verdicts: dict[str, _Verdict]
) -> _Verdict:
    """Judge an answer against the key. `verdicts` has those on the earlier answers."""
    if "module" in answer:
        return _Verdict(0.0, "It needs an import that failed.")
    if error := answer.get("error"):
        return _Verdict(0.0, _error_hint(error, key))
    if key["kind"] == "Choice":
        return _judge_choice(answer["value"], key, verdicts)
    if key["kind"] == "Formula":
        return _judge_formula(answer["value"], key)
    return _judge_number(answer["value"], key, class_variants)


def _is_wrong(answer: Answer, key: KeyEntry, verdict: _Verdict) -> bool:
    """A choice may be the right one, and still earn nothing for want of the number it needs."""
    if key["kind"] == "Choice" and "value" in answer:
        return not _same_choice(answer["value"], key["value"])
    return verdict.share < 1


def _slips_behind(
    answer: Answer, key: KeyEntry, wrong_names: set[str], verdicts: dict[str, _Verdict]
) -> list[str]:
    """The names of the wrong answers from which this one follows rightly, if it does."""
    for carried in answer.get("follows", ()):
        causes = [name for name in carried["causes"] if name in wrong_names]
        if key["kind"] == "Choice":
            has_basis = key["needs"] in causes or verdicts[key["needs"]].share == 1
            follows = has_basis and _same_choice(answer["value"], carried["value"])
        elif key["kind"] == "Number":
            expected = carried["value"]
            follows = expected != 0 and _close(answer["value"], expected, key["tolerance"])
        elif "mended" in carried:
            mended = carried["mended"]
            follows = bool(mended) and _judge_formula(mended, key).share == 1
        else:
            carried_key = key | {"value": carried["value"]}
            follows = _judge_formula(answer["value"], carried_key).share == 1
        if causes and follows:
            return causes
    return []


def _credit_errors_carried_forward(
    answers: dict[str, Answer],
    variant: Variant,
    class_variants: Sequence[Variant],
    wrong_names: set[str],
    verdicts: dict[str, _Verdict],
) -> None:
    """Revise `verdicts`, so that a slip costs its marks only once."""
    for key in variant.key:
        name = key["name"]
        if verdicts[name].share == 1:
            continue
        if causes := _slips_behind(answers[name], key, wrong_names, verdicts):
            hint = f"It follows rightly from your {' and '.join(causes)}, so it earns its marks."
            verdicts[name] = _Verdict(1.0, hint)
        elif key["kind"] == "Choice" and verdicts[key["needs"]].share == 1:
            # The number that it needs may have earned its marks only just now.
            verdicts[name] = _judge(answers[name], key, class_variants, verdicts)


def score(
    answers: dict[str, Answer], variant: Variant, class_variants: Sequence[Variant]
) -> list[Mark]:
    """A mark for each item of the variant's key."""
    answers = {key["name"]: {"error": "missing"} for key in variant.key} | answers
    verdicts: dict[str, _Verdict] = {}
    wrong_names = set()
    with np.errstate(all="ignore"):
        for key in variant.key:
            name = key["name"]
            verdicts[name] = _judge(answers[name], key, class_variants, verdicts)
            if _is_wrong(answers[name], key, verdicts[name]):
                wrong_names.add(name)
        # Another variant's numbers agree with one another, but are no slip of this student's.
        if not any(verdict.hint == NOT_YOURS for verdict in verdicts.values()):
            _credit_errors_carried_forward(answers, variant, class_variants, wrong_names, verdicts)

    marks = []
    for key in variant.key:
        share, hint = verdicts[key["name"]]
        points = round(share * key["points"], 2)
        marks.append(Mark(key["task"], key["name"], points, out_of=key["points"], hint=hint))
    return marks
