"""A parameter's value from its text, checked before anything runs."""

import re
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from groundbeam.errors import InputError, between, count, non_negative, one_of, positive
from groundbeam.inputs import catalogue
from groundbeam.inputs.decoding import number
from groundbeam.inputs.resources import file_or_example

TRUTHS = dict.fromkeys(("true", "yes", "1", "да", "истина"), True)
TRUTHS |= dict.fromkeys(("false", "no", "0", "нет", "ложь"), False)


def typed(text: str, default: Any, read: Callable[[], float] | None = None) -> Any:
    """`text` as the kind of thing that `default` is. `read` may know its decimal mark better."""
    text = text.strip()
    if isinstance(default, str):
        return text
    if isinstance(default, bool):
        one_of(TRUTHS, value=text.lower())
        return TRUTHS[text.lower()]
    if isinstance(default, list | tuple):
        items = re.split(r"\s*;\s*|,?\s+", text.strip("[]() "))
        return [typed(item, default[0] if default else None) for item in items]
    if default is None and not re.fullmatch(r"[\d\s.,+\-eE]*\d", text):
        return text
    if default is not None and not isinstance(default, int | float):
        raise InputError("only numbers, text, true or false, and lists can be swept")
    value = read() if read else number(text)
    whole = not isinstance(default, float) and value.is_integer() and abs(value) < 2**53
    return int(value) if whole else value


def _choice(*options: str) -> Callable[[str], str]:
    def chosen(value: str) -> str:
        one_of(options, value=value.lower())
        return value.lower()

    return chosen


def _case(name: str) -> str:
    from groundbeam.inputs.case import load_case

    load_case(file_or_example(name, "cases"))
    return name


NAMES: dict[str, Callable[[str], str]] = {
    "concrete": lambda name: catalogue.concrete(name).name,
    "bars": lambda name: catalogue.rebar(name).name,
    "stirrups": lambda name: catalogue.rebar(name).name,
    "soil": lambda name: catalogue.typical_soil(name).name,
    "control": _choice("cube", "tensile"),
    "catalogue": _choice("sto", "gost"),
    "model_error": _choice("as-in-case", "none", "jcss"),
    "trend": _choice("auto", "none", "linear"),
    "case": _case,
}
RANGES: dict[str, Callable[..., None]] = {
    "columns": lambda **value: count(1, 1000, **value),
    "seed": lambda **value: count(0, 2**53, **value),
    r"gamma_\w+": lambda **value: between(1, 3, **value),
    r"cut_level|\w+_failure": lambda **value: between(0, 1, **value),
    r"\w+_per_m|strip_kn_m": non_negative,
    r"\w+_(m|kn|mpa)|span_over_deflection": positive,
}


def _checked(name: str, value: Any) -> Any:
    from groundbeam.inputs import schema

    if name in NAMES:
        return NAMES[name](str(value))
    # The limits of a case file catch a wrong unit here too.
    if not schema.believable(name if not name.endswith("_cov") else "cov", value):
        rule = next((rule for key, rule in RANGES.items() if re.fullmatch(key, name)), None)
        if rule:
            rule(value=value)
    return value


def checked(name: str, value: Any, default: Any, *, ours: bool) -> Any:
    """`value` in its usual spelling, if `name` is one whose meaning we know.

    We know it only where the default fits too; and a number's range, only in `ours`, a notebook
    on groundbeam.
    """
    known = False
    if ours or (name in NAMES and name not in ("case", "trend")):
        with suppress(InputError):
            known = _checked(name, default) is not None
    return _checked(name, value) if known else value
