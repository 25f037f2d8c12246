"""Checks on the parameters whose meaning we know by name, made before anything runs."""

import re
from collections.abc import Callable
from functools import partial
from typing import Any

from groundbeam import catalogue
from groundbeam.errors import InputError, between, count, non_negative, one_of, positive
from groundbeam.resources import file_or_example


def _choice(*options: str) -> Callable[[str], str]:
    def check(value: str) -> str:
        one_of(options, value=value.lower())
        return value.lower()

    return check


def _readable_case(name: str) -> str:
    from groundbeam_footing.case.case_file import load_case

    load_case(file_or_example(name, "cases"))
    return name


# Each returns the name in its usual spelling, or raises an InputError.
NAME_CHECKS: dict[str, Callable[[str], str]] = {
    "concrete": lambda name: catalogue.concrete(name).name,
    "bars": lambda name: catalogue.rebar(name).name,
    "stirrups": lambda name: catalogue.rebar(name).name,
    "soil": lambda name: catalogue.typical_soil(name).name,
    "control": _choice("cube", "tensile"),
    "catalogue": _choice("sto", "gost"),
    "model_error": _choice("as-in-case", "none", "jcss"),
    "trend": _choice("auto", "none", "linear"),
    "case": _readable_case,
}
# Anyone's notebook may have these, with another meaning.
COMMON_WORDS = ("case", "trend")
# The first pattern that matches the parameter's name gives its check.
RANGE_CHECKS: dict[str, Callable[..., None]] = {
    "columns": partial(count, 1, 1000),
    "seed": partial(count, 0, 2**53),
    r"gamma_\w+": partial(between, 1, 3),
    r"cut_level|\w+_failure": partial(between, 0, 1),
    r"\w+_per_m|strip_kn_m": non_negative,
    r"\w+_(m|kn|mpa)|span_over_deflection": positive,
}


def check_if_known(name: str, value: Any, default: Any, *, uses_groundbeam: bool) -> Any:
    """Check `value` and return it in its usual spelling, if we know what the parameter means.

    We know that only if its default passes the same check. The ranges of numbers, and the
    COMMON_WORDS, are known only in a notebook that uses groundbeam.
    """
    may_be_known = uses_groundbeam or (name in NAME_CHECKS and name not in COMMON_WORDS)
    if may_be_known and _default_fits(name, default) and value is not None:
        return _check(name, value)
    return value


def _default_fits(name: str, default: Any) -> bool:
    try:
        usual = _check(name, default)
        # A notebook written for European classes may look them up by those very names.
        return usual is not None and not catalogue.notes_on([usual])
    except InputError:
        return False


def _check(name: str, value: Any) -> Any:
    from groundbeam_footing.case import schema

    if name in NAME_CHECKS:
        return NAME_CHECKS[name](str(value))
    # The limits of a case file, where it has such a key, catch a wrong unit here too.
    case_key = "cov" if name.endswith("_cov") else name
    if schema.believable(case_key, value):
        return value
    for pattern, check in RANGE_CHECKS.items():
        if re.fullmatch(pattern, name):
            check(value=value)
            break
    return value
