"""A parameter's value from its text, checked before anything runs."""

import re
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from groundbeam import catalogue
from groundbeam.errors import InputError, between, count, non_negative, one_of, positive
from groundbeam.resources import file_or_example
from groundbeam_footing.tables.decoding import number
from groundbeam_footing.tables.table import is_missing
from groundbeam_tools.sweeps.kinds import NUMBERS, SEQUENCES, Kind

TRUTHS = dict.fromkeys(("true", "yes", "1", "да", "истина"), True)
TRUTHS |= dict.fromkeys(("false", "no", "0", "нет", "ложь"), False)
_COMMA = "a comma may be a decimal mark here: write 1.5 for one number, or 1; 5 for two"


def _items(text: str) -> list[str]:
    inner = text.strip("[]() ").rstrip(";,")
    if ";" in inner:
        items = inner.split(";")
    elif " " in inner:
        items = re.split(r",?\s+", inner)
        if ", " in inner and len({"," in item for item in items}) > 1 and text[0] in "[(":
            raise InputError(_COMMA)
    elif re.search(r"\d,\d", inner) and text[0] not in "[(":
        raise InputError(_COMMA)
    else:
        items = inner.split(",")
    return [re.sub(r"""^(["'])(.*)\1$""", r"\2", item.strip()) for item in items] if inner else []


def _sequence(text: str, kind: Kind) -> list[Any]:
    items = _items(text)
    if len(kind.items) == 1 and kind.items[0].name in NUMBERS:
        items = [part for item in items for part in re.split(r",?\s+", item)]
    kinds = kind.items * len(items) if len(kind.items) == 1 else kind.items
    if len(kinds) != len(items):
        raise InputError(f"needs {len(kinds)} items, as its default has, with ; between them")
    return [typed(item, each) for item, each in zip(items, kinds, strict=True)]


def _plain_to_see(text: str) -> Kind:
    """With None for a default, only the value itself can tell its type."""
    if re.fullmatch(r"[\d\s.,+\-−eE]*\d", text):
        return Kind("int")
    if text.lower() in ("true", "false"):
        return Kind("bool")
    if is_missing(text) or re.search(r"^[\[({]|;|^[+-]?inf$", text):
        raise InputError(
            "its type cannot be told from a default of None: annotate the parameter, "
            "as in `name: list[float] | None = None`"
        )
    return Kind("str")


def typed(text: str, kind: Kind, read: Callable[[], float] | None = None) -> Any:
    """`text` as plain data of that `kind`. `read` may know its decimal mark better."""
    text = text.strip()
    # In lower case it may be a word, as in `trend = "none"`.
    if kind.optional and (text == "None" or (text.lower() == "none" and kind.name in NUMBERS)):
        return None
    kind = _plain_to_see(text) if kind.name == "open" and text != "none" else kind
    if kind.name in ("str", "path", "open"):
        return text
    if kind.name == "bool":
        one_of(TRUTHS, value=text.lower())
        return TRUTHS[text.lower()]
    if kind.name in SEQUENCES:
        return _sequence(text, kind)
    value = read() if read else number(text)
    whole = kind.name == "int" and value.is_integer() and abs(value) < 2**53
    if kind.whole and not whole:
        raise InputError(f"must be a whole number, as it is declared, not {value:g}")
    return int(value) if whole else value


def scaled(value: Any, factor: float) -> Any:
    """`value` in another unit."""
    if factor == 1 or value is None:
        return value
    if isinstance(value, list):
        return [scaled(item, factor) for item in value]
    if isinstance(value, str | bool):
        raise InputError("is not a number, so it cannot have a unit")
    product = float(f"{value * factor:.15g}")
    return int(product) if isinstance(value, int) and product.is_integer() else product


def _choice(*options: str) -> Callable[[str], str]:
    def chosen(value: str) -> str:
        one_of(options, value=value.lower())
        return value.lower()

    return chosen


def _case(name: str) -> str:
    from groundbeam_footing.case.case_file import load_case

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
    from groundbeam_footing.case import schema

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
            usual = _checked(name, default)
            # A notebook written for European classes may look them up by those very names.
            known = usual is not None and not catalogue.notes_on([usual])
    return _checked(name, value) if known and value is not None else value
