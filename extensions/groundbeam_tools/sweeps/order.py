"""The order in which a chart shows a parameter's values."""

import re
from collections.abc import Iterable
from functools import cache
from typing import Any

from groundbeam import catalogue
from groundbeam.errors import InputError

# A class of concrete or steel, as `class_name` spells it: B7.5, A500S, C25/30, B30(C25/30), S355.
_CLASS = re.compile(r"[ABCS](?:\d+/)?(?P<strength>\d+(?:\.\d+)?)[A-Z]?(?:\(.+\))?")
# Where a parameter mixes kinds of value, they come in this order.
_NUMBER, _CLASS_NAME, _SOIL, _OTHER = range(4)


def in_natural_order(values: Iterable[Any]) -> list[Any]:
    """Numbers rise, classes rise in strength, and soils are in the order of `data/soils.csv`.

    Any other values stay in the order given, which may mean something, as `low medium high` does.
    """
    return sorted(values, key=_rank)


@cache
def _rank(value: Any) -> tuple[int, float, str]:
    if isinstance(value, int | float):  # False and True too
        return _NUMBER, value, ""
    class_name = catalogue.class_name(value)
    if match := _CLASS.fullmatch(class_name):
        return _CLASS_NAME, float(match["strength"]), class_name
    try:
        soil = catalogue.typical_soil(value)
    except InputError:
        return _OTHER, 0, ""
    soils = [row["name"] for row in catalogue.rows("soils")]
    return _SOIL, soils.index(soil.name), ""
