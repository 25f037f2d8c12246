"""Which columns of a site's table hold the position, the depth, the sounding and the value."""

import re
from collections.abc import Callable, Sequence

from groundbeam.errors import InputError, unknown
from groundbeam.inputs import ags, units
from groundbeam.inputs.coordinates import LATITUDE, LONGITUDE, is_in_degrees
from groundbeam.inputs.tables import Table, is_numeric, key


def _length(titles: str) -> Callable[[str], bool]:
    def fits(name: str) -> bool:
        stem, unit = units.split(name)
        return bool(re.fullmatch(titles, stem)) and (unit is None or unit.quantity == "length")

    return fits


is_along = _length(
    "x|х|s|pos|position|distance|chainage|station|расстояние|позиция|координата|положение"
)
is_depth = _length(f"z|depth|глубина|{ags.DEPTH.pattern}")
is_east = _length("east|easting|восток")
is_north = _length("y|у|north|northing|север")
VALUE = re.compile(r"(value|значение)(_.*)?")
SOUNDING = re.compile(
    r"((loca|location|sounding|borehole|hole|cpt|point|test)_)?(id|name|no)"
    r"|location|sounding|borehole|hole|point|(номер_)?(скважин[аы]|точк[аи]|выработк[аи])"
)
COUNTER = re.compile(r"n|nr|number|index|номер|п_п|unnamed_0")


def is_known(name: str) -> bool:
    tests = is_along, is_depth, is_east, is_north, is_in_degrees, VALUE.fullmatch
    return any(test(name) for test in tests)


def named(table: Table, title: str) -> int:
    """With or without its unit."""
    column = table.find(key(title).__eq__, title)
    if column is None:
        column = table.find(lambda name: units.split(name)[0] == key(title), title)
    if column is None:
        raise table.error(unknown("column", title, table.header))
    return column


def sounding_column(table: Table) -> int | None:
    """Of several, the one with the fewest names, since another may only count the rows."""
    found = [i for i, name in enumerate(table.keys) if SOUNDING.fullmatch(name)]
    counts = {i: len({row.cells[i] for row in table.rows}) for i in found}
    return min(found, key=lambda i: (counts[i] == 1, counts[i]), default=None)


def numeric_columns(table: Table) -> list[int]:
    return [
        i
        for i, name in enumerate(table.keys)
        if any(is_numeric(row.cells[i]) for row in table.rows)
        and not (SOUNDING.fullmatch(name) or COUNTER.fullmatch(name) or is_in_degrees(name))
        and (name or not any(table.header))
    ]


def given_position(table: Table, titles: Sequence[str]) -> list[int]:
    if len(titles) > 2:
        raise InputError("--position takes one column, or two coordinates")
    return [named(table, title) for title in titles]


def horizontal(table: Table, *, with_values: bool) -> list[int]:
    """The columns whose titles put a row on the map. Metres come before degrees."""
    tests = is_along, is_east, is_north, LONGITUDE.fullmatch, LATITUDE.fullmatch
    along, east, north, *degrees = (table.find(test, "the position") for test in tests)
    first = along if east is None else east
    if first is None:
        return [column for column in degrees if column is not None]
    # Beside an x alone, y is the value.
    if north is not None and (not with_values or len({*numeric_columns(table), first, north}) > 2):
        return [first, north]
    return [first]


def value_column(table: Table, title: str | None, places: Sequence[int]) -> int:
    measured = named(table, title) if title else table.find(VALUE.fullmatch, "the value")
    if measured in places:
        raise table.error("cannot be both the position and the value", None, measured)
    if measured is not None:
        return measured
    rest = [i for i in numeric_columns(table) if i not in places and not is_depth(table.keys[i])]
    if not rest:
        raise table.error("has positions, but no column of measured values")
    if len(rest) > 1:
        choices = " or ".join(map(table.title, rest[:6]))
        raise table.error(f"which holds the value? Name one with --value: {choices}")
    return rest[0]


def position_columns(table: Table, value: str | None) -> list[int]:
    """For a table in which each row is one measurement."""
    measured = named(table, value) if value else table.find(VALUE.fullmatch, "the value")
    depth, numeric = table.find(is_depth, "the position"), numeric_columns(table)
    found = [i for i in horizontal(table, with_values=measured is None) if i != measured]
    if depth is not None and len({row.cells[depth] for row in table.rows}) > 1:
        if any(len({row.cells[i] for row in table.rows}) > 1 for i in found):
            cause = "varies along with the position, which mixes two directions"
            cure = "take one value from each sounding with --depth FROM TO, or use --position"
            raise table.error(f"{cause}: {cure}", None, depth)
        return [depth]
    others = [i for i in numeric if i != measured]
    found = found or others[: len(others) == 1 + (measured is None)]
    if not found:
        raise table.error("no column is plainly the position: title it x_m, or use --position")
    return found
