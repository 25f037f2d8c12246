"""Which columns of a site's table hold the position, the depth, the sounding and the value."""

import re
from collections.abc import Callable, Sequence

from groundbeam.errors import InputError, unknown
from groundbeam_footing.site_data.files import ags
from groundbeam_footing.site_data.files.coordinates import LATITUDE, LONGITUDE, is_in_degrees
from groundbeam_footing.tables import units
from groundbeam_footing.tables.table import Table, is_numeric, key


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

_CYCLE = re.compile(r"cycles?|cyc|loops?|цикл[аы]?|петл[яи]|ветв[ьи]|ступен[ьи]")
_LOAD = re.compile(r"(re|un)?load(ing)?|(на|за)гружени[ея]|нагрузк[аи]")
_STAGE = re.compile(r"stage|step|increment|inc|phase|branch|этапа?|стади[яи]|шага?")
_FILLER = re.compile(r"no|nr|num|number|n|id|index|ref|of|type|test|номер|тип|вид|испытания")
# The stages of one triaxial or shear test, or else its specimens.
_AGS_STAGE = re.compile(r"(trit|tret|shbt)_tesn")


def _words(name: str) -> list[str]:
    """Those of a title that say what it counts. `LoadCycle` has two."""
    spaced = re.sub(r"(load(?:ing)?)(?=cyc|st|inc)|(cycle|loop|stage)(?=n|id)", r"\g<0>_", name)
    return [word for word in spaced.split("_") if word and not _FILLER.fullmatch(word)]


def may_be_loading(name: str) -> bool:
    """Whether a column may count loadings. A `stage` may be one of the survey, too."""
    if ags.LOADING.fullmatch(name) or _AGS_STAGE.fullmatch(name):
        return True
    counting = [word for word in _words(name) if not _LOAD.fullmatch(word)]
    if not counting:
        # A bare `load` is a force.
        return any(word in ("loading", "нагружение", "нагружения") for word in _words(name))
    return all(_CYCLE.fullmatch(word) or _STAGE.fullmatch(word) for word in counting)


def is_loading(name: str) -> bool:
    """Whether a column counts loadings beyond doubt."""
    is_plain = any(_CYCLE.fullmatch(word) or _LOAD.fullmatch(word) for word in _words(name))
    return bool(ags.LOADING.fullmatch(name)) or (is_plain and may_be_loading(name))


def is_known(name: str) -> bool:
    return is_horizontal(name) or is_depth(name) or bool(VALUE.fullmatch(name))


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


def loading_columns(table: Table) -> list[int]:
    """A `step` that differs in every row only counts them, or is a position."""
    return [
        i
        for i, name in enumerate(table.keys)
        if is_loading(name)
        or (may_be_loading(name) and len({row.cells[i] for row in table.rows}) < len(table.rows))
    ]


def numeric_columns(table: Table) -> list[int]:
    loadings = loading_columns(table)
    return [
        i
        for i, name in enumerate(table.keys)
        if any(is_numeric(row.cells[i]) for row in table.rows)
        and i not in loadings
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


def is_horizontal(name: str) -> bool:
    return is_along(name) or is_east(name) or is_north(name) or is_in_degrees(name)


def _blow_counts(table: Table) -> list[int]:
    """A column `N` that does not number the rows."""
    row_numbers = {str(number) for number in range(len(table.rows) + 1)}
    columns = []
    for column, name in enumerate(table.keys):
        cells = {row.cells[column] for row in table.rows}
        if name == "n" and not (len(cells) == len(table.rows) and cells <= row_numbers):
            columns.append(column)
    return columns


def value_column(table: Table, title: str | None, places: Sequence[int]) -> int:
    measured = named(table, title) if title else table.find(VALUE.fullmatch, "the value")
    if measured in places:
        raise table.error("cannot be both the position and the value", None, measured)
    if measured is not None:
        return measured
    rest = [i for i in numeric_columns(table) if i not in places and not is_depth(table.keys[i])]
    rest = rest or _blow_counts(table)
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
