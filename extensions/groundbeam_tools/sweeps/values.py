"""A parameter's value from its text."""

import re
from collections.abc import Callable
from typing import Any

from groundbeam.errors import InputError, one_of
from groundbeam_footing.tables.decoding import number
from groundbeam_footing.tables.table import is_missing
from groundbeam_tools.sweeps.kinds import NUMBERS, SEQUENCES, Kind

BOOLEANS = {
    **dict.fromkeys(("true", "yes", "1", "да", "истина"), True),
    **dict.fromkeys(("false", "no", "0", "нет", "ложь"), False),
}
_AMBIGUOUS_COMMA = "a comma may be a decimal mark here: write 1.5 for one number, or 1; 5 for two"

NumberReader = Callable[[], float]


def parse_value(text: str, kind: Kind, read_number: NumberReader | None = None) -> Any:
    """`text` as plain data of that `kind`.

    A table knows its own decimal mark, so it may give `read_number` to read its cell as a number.
    """
    text = text.strip()
    # In lower case it may be a word, as in `trend = "none"`.
    means_none = text == "None" or (text.lower() == "none" and kind.name in NUMBERS)
    if kind.optional and means_none:
        return None
    if kind.name == "any":
        kind = _kind_of_text(text)
    if kind.name in ("str", "path"):
        return text
    if kind.name == "bool":
        one_of(BOOLEANS, value=text.lower())
        return BOOLEANS[text.lower()]
    if kind.name in SEQUENCES:
        return _parse_sequence(text, kind)
    value = read_number() if read_number else number(text)
    if kind.name == "int" and value.is_integer() and abs(value) < 2**53:
        return int(value)
    if kind.declared_int:
        raise InputError(f"must be a whole number, as it is declared, not {value:g}")
    return value


def _kind_of_text(text: str) -> Kind:
    """With None for a default, only the value itself can tell its type."""
    if text == "none":
        return Kind("str")
    if re.fullmatch(r"[\d\s.,+\-−eE]*\d", text):
        return Kind("int")  # which takes a fraction too, unless it was declared
    if text.lower() in ("true", "false"):
        return Kind("bool")
    if is_missing(text) or re.search(r"^[\[({]|;|^[+-]?inf$", text):
        raise InputError(
            "its type cannot be told from a default of None: annotate the parameter, "
            "as in `name: list[float] | None = None`"
        )
    return Kind("str")


def _parse_sequence(text: str, kind: Kind) -> list[Any]:
    items = _split_items(text)
    if len(kind.items) == 1:
        (item_kind,) = kind.items
        if item_kind.name in NUMBERS:  # spaces divide numbers, even between semicolons
            items = [word for item in items for word in re.split(r",?\s+", item)]
        return [parse_value(item, item_kind) for item in items]
    if len(kind.items) != len(items):
        raise InputError(f"needs {len(kind.items)} items, as its default has, with ; between them")
    return [parse_value(item, item_kind) for item, item_kind in zip(items, kind.items, strict=True)]


def _split_items(text: str) -> list[str]:
    """Split at semicolons, or else at spaces, or else at commas that cannot be decimal marks."""
    inner = text.strip("[]() ").rstrip(";,")
    if not inner:
        return []
    in_brackets = text[0] in "[("
    if ";" in inner:
        items = inner.split(";")
    elif " " in inner:
        items = re.split(r",?\s+", inner)
        has_comma = ["," in item for item in items]
        if in_brackets and ", " in inner and any(has_comma) and not all(has_comma):
            raise InputError(_AMBIGUOUS_COMMA)  # as in [1,2, 3]
    elif re.search(r"\d,\d", inner) and not in_brackets:
        raise InputError(_AMBIGUOUS_COMMA)
    else:
        items = inner.split(",")
    return [_unquoted(item.strip()) for item in items]


def _unquoted(text: str) -> str:
    return re.sub(r"""^(["'])(.*)\1$""", r"\2", text)


def scaled(value: Any, factor: float) -> Any:
    """`value` in another unit."""
    if factor == 1 or value is None:
        return value
    if isinstance(value, list):
        return [scaled(item, factor) for item in value]
    if isinstance(value, str | bool):
        raise InputError("is not a number, so it cannot have a unit")
    product = float(f"{value * factor:.15g}")  # without the last digit's rounding error
    return int(product) if isinstance(value, int) and product.is_integer() else product
