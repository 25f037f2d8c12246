"""Which columns of a site's table hold the position, the depth, the sounding and the value."""

import re
from collections.abc import Callable, Sequence

from groundbeam.errors import InputError, unknown
from groundbeam_footing.site_data.files import ags
from groundbeam_footing.site_data.files.coordinates import LATITUDE, LONGITUDE, is_in_degrees
from groundbeam_footing.tables import units
from groundbeam_footing.tables.table import Table, is_numeric, key


def _length_titled(titles: str) -> Callable[[str], bool]:
    """A test for a column's key: one of these `titles`, with no unit or with one of length."""

    def fits(name: str) -> bool:
        stem, unit = units.split(name)
        return bool(re.fullmatch(titles, stem)) and (unit is None or unit.quantity == "length")

    return fits


is_along = _length_titled(
    "x|х|s|pos|position|distance|chainage|station|расстояние|позиция|координата|положение"
)
is_depth = _length_titled(f"z|depth|глубина|{ags.DEPTH.pattern}")
is_east = _length_titled("east|easting|восток")
is_north = _length_titled("y|у|north|northing|север")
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
    """The words of a title that say what it counts. `LoadCycle` has two."""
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
    if ags.LOADING.fullmatch(name):
        return True
    says_so = any(_CYCLE.fullmatch(word) or _LOAD.fullmatch(word) for word in _words(name))
    return says_so and may_be_loading(name)


def is_known(name: str) -> bool:
    """Whether a title shows its row to be the header of a site's table."""
    return is_horizontal(name) or is_depth(name) or bool(VALUE.fullmatch(name))


def named(table: Table, title: str) -> int:
    """The column that the user means by `title`, which may leave out its unit."""
    wanted = key(title)
    column = table.find(lambda name: name == wanted, title)
    if column is None:
        column = table.find(lambda name: units.split(name)[0] == wanted, title)
    if column is None:
        raise table.error(unknown("column", title, table.header))
    return column


def _count_distinct(table: Table, column: int) -> int:
    return len(set(table.column(column)))


def sounding_column(table: Table) -> int | None:
    """The column that names the soundings, if there is one.

    Of several, it is the one with the fewest names, since another may only count the rows. A
    column with the same name in every row is the last resort.
    """
    candidates = [i for i, name in enumerate(table.keys) if SOUNDING.fullmatch(name)]
    name_counts = {column: _count_distinct(table, column) for column in candidates}
    varying = [column for column in candidates if name_counts[column] != 1]
    return min(varying or candidates, key=lambda column: name_counts[column], default=None)


def loading_columns(table: Table) -> list[int]:
    """The columns that count loadings.

    A `step` that differs in every row is none of them: it only counts the rows, or is a position.
    """
    return [
        i
        for i, name in enumerate(table.keys)
        if is_loading(name)
        or (may_be_loading(name) and _count_distinct(table, i) < len(table.rows))
    ]


def numeric_columns(table: Table) -> list[int]:
    """The columns of numbers that could be a distance or a measured value."""
    loadings = loading_columns(table)
    has_header = any(table.header)
    columns = []
    for column, name in enumerate(table.keys):
        is_label = column in loadings or SOUNDING.fullmatch(name) or COUNTER.fullmatch(name)
        lacks_title = has_header and not name
        if is_label or lacks_title or is_in_degrees(name):
            continue
        if any(is_numeric(row.cells[column]) for row in table.rows):
            columns.append(column)
    return columns


def named_position(table: Table, titles: Sequence[str]) -> list[int]:
    if len(titles) > 2:
        raise InputError("--position takes one column, or two coordinates")
    return [named(table, title) for title in titles]


def horizontal_columns(table: Table, *, y_may_be_the_value: bool) -> list[int]:
    """The columns whose titles put a row on the map. Metres are preferred to degrees."""
    along = table.find(is_along, "the position")
    east = table.find(is_east, "the position")
    north = table.find(is_north, "the position")
    longitude = table.find(LONGITUDE.fullmatch, "the position")
    latitude = table.find(LATITUDE.fullmatch, "the position")
    first = along if east is None else east
    if first is None:
        return [column for column in (longitude, latitude) if column is not None]
    if north is None:
        return [first]
    # Beside an x alone, y is the value.
    if y_may_be_the_value and set(numeric_columns(table)) <= {first, north}:
        return [first]
    return [first, north]


def is_horizontal(name: str) -> bool:
    return is_along(name) or is_east(name) or is_north(name) or is_in_degrees(name)


def _blow_count_columns(table: Table) -> list[int]:
    """The columns titled `N` that do not number the rows."""
    row_numbers = {str(number) for number in range(len(table.rows) + 1)}
    columns = []
    for column, name in enumerate(table.keys):
        if name == "n":
            cells = set(table.column(column))
            numbers_the_rows = len(cells) == len(table.rows) and cells <= row_numbers
            if not numbers_the_rows:
                columns.append(column)
    return columns


def _titled_value_column(table: Table, title: str | None) -> int | None:
    """The column that the user named as the value, or else the one that is titled `value`."""
    if title:
        return named(table, title)
    return table.find(VALUE.fullmatch, "the value")


def value_column(table: Table, title: str | None, position: Sequence[int]) -> int:
    """The column to fit. With no title to go by, it is the only other column of numbers."""
    titled = _titled_value_column(table, title)
    if titled in position:
        raise table.error("cannot be both the position and the value", None, titled)
    if titled is not None:
        return titled
    candidates = [
        column
        for column in numeric_columns(table)
        if column not in position and not is_depth(table.keys[column])
    ]
    if not candidates:
        candidates = _blow_count_columns(table)
    if not candidates:
        raise table.error("has positions, but no column of measured values")
    if len(candidates) > 1:
        choices = " or ".join(map(table.title, candidates[:6]))
        raise table.error(f"which holds the value? Name one with --value: {choices}")
    return candidates[0]


def position_columns(table: Table, value_title: str | None) -> list[int]:
    """The columns of the position, in a table in which each row is one measurement."""
    value = _titled_value_column(table, value_title)
    depth = table.find(is_depth, "the position")
    horizontal = horizontal_columns(table, y_may_be_the_value=value is None)
    horizontal = [column for column in horizontal if column != value]
    if depth is not None and _count_distinct(table, depth) > 1:
        if any(_count_distinct(table, column) > 1 for column in horizontal):
            cause = "varies along with the position, which mixes two directions"
            advice = "take one value from each sounding with --depth FROM TO, or use --position"
            raise table.error(f"{cause}: {advice}", None, depth)
        return [depth]
    if horizontal:
        return horizontal
    # With no title to go by, two columns of numbers are a position and then a value.
    unassigned = [column for column in numeric_columns(table) if column != value]
    expected_count = 2 if value is None else 1
    if len(unassigned) != expected_count:
        raise table.error("no column is plainly the position: title it x_m, or use --position")
    return [unassigned[0]]
