"""Users' measurements from a table: values along a line, or a few loads and strengths."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from os import PathLike

from groundbeam.errors import InputError, unknown
from groundbeam.inputs.tables import Table, is_numeric, key, read_table
from groundbeam.site_data.fitting import Fit, fit

METRES = {"mm": 1e-3, "мм": 1e-3, "cm": 0.01, "см": 0.01, "km": 1e3, "км": 1e3, "ft": 0.3048}
_UNIT = f"(_(in_)?(m|м|{'|'.join(METRES)}))?"
ALONG = re.compile(
    rf"(x|х|s|pos|position|distance|chainage|station|расстояние|позиция|координата|положение){_UNIT}"
)
DEPTH = re.compile(rf"(z|depth|глубина){_UNIT}")
EAST = re.compile(rf"(east|easting|восток){_UNIT}")
NORTH = re.compile(rf"(y|у|north|northing|север){_UNIT}")
DEGREES = re.compile(r"(lat|lon|latitude|longitude|широта|долгота)(_.*)?")
VALUE = re.compile(r"(value|значение)(_.*)?")
LABEL = re.compile(
    r"id|no|n|nr|number|index|point|sounding|name|номер|точка|скважина|п_п|unnamed_0"
)

STEEL_COLUMNS = {
    "uniform_loads_kn_m": re.compile(r"(uniform_loads?|loads?|q|нагрузка)(_(kn_m|кн_м))?"),
    "forces_kn": re.compile(r"(forces?|point_loads?|f|p|сила)(_(kn|кн))?"),
    "yield_strengths_mpa": re.compile(
        r"(yield_strengths?|yield|strengths?|прочность|предел_текучести)(_(mpa|мпа))?"
    ),
}


@dataclass(frozen=True)
class Site:
    """A fit, and the title of the column that it is of."""

    fit: Fit
    quantity: str
    positions: tuple[str, ...]


def _named(table: Table, title: str) -> int:
    column = table.find(key(title).__eq__, title)
    if column is None:
        raise table.error(unknown("column", title, table.header))
    return column


def _position_columns(table: Table, numeric: Sequence[int]) -> list[int]:
    if any(map(DEGREES.fullmatch, table.keys)):
        raise table.error("degrees are not distances: give eastings and northings in metres")
    along, east, north, depth = (
        table.find(p.fullmatch, "the position") for p in (ALONG, EAST, NORTH, DEPTH)
    )
    first = along if east is None else east
    if first is not None and north is not None and len({*numeric, first, north}) > 2:
        found = [first, north]
    else:
        found = [c for c in (first, depth) if c is not None][:1] or list(
            numeric[: len(numeric) == 2]
        )
    if not found:
        raise table.error("no column is plainly the position: title it x_m, or use --position")
    if depth is not None and depth not in found and len({r.cells[depth] for r in table.rows}) > 1:
        raise table.error(
            "varies along with the position, which mixes two directions: keep one value for each "
            "sounding, such as a layer's mean, or choose with --position",
            None,
            depth,
        )
    return found


def _columns(table: Table, position: Sequence[str], value: str | None) -> tuple[list[int], int]:
    numeric = [
        i
        for i, name in enumerate(table.keys)
        if any(is_numeric(row.cells[i]) for row in table.rows)
        and not (LABEL.fullmatch(name) or (not name and any(table.header)))
    ]
    measured = _named(table, value) if value else table.find(VALUE.fullmatch, "the value")
    if len(position) > 2:
        raise InputError("--position takes one column, or two coordinates")
    if measured is not None:
        numeric = [*(i for i in numeric if i != measured), measured]
    places = [_named(table, title) for title in position] or _position_columns(table, numeric)
    rest = [i for i in numeric if i not in places and not DEPTH.fullmatch(table.keys[i])]
    if measured is None and not rest:
        raise table.error("has positions, but no column of measured values")
    if measured is None and len(rest) > 1:
        choices = " or ".join(map(table.title, rest[:6]))
        raise table.error(f"which holds the value? Name one with --value: {choices}")
    if measured in places:
        raise table.error("cannot be both the position and the value", None, measured)
    return places, rest[0] if measured is None else measured


def fit_table(
    path: str | PathLike[str],
    position: Sequence[str] = (),
    value: str | None = None,
    trend: str = "auto",
) -> Site:
    """Fit a random field to a table. Columns that are not named are found by their titles."""
    given = {key(title) for title in (*position, value or "")}
    patterns = ALONG, DEPTH, EAST, NORTH, DEGREES, VALUE
    table = read_table(path, lambda k: k in given or any(p.fullmatch(k) for p in patterns))
    places, measured = _columns(table, position, value)
    units = [METRES.get(table.keys[i].rpartition("_")[2], 1.0) for i in places]
    rows = [row for row in table.rows if row.cells[measured]]
    points = [[table.number(r, i) * u for i, u in zip(places, units, strict=True)] for r in rows]
    values = [table.number(row, measured) for row in rows]
    for row, each, point in zip(rows, values, points, strict=True):
        if each <= 0:
            raise table.error(
                f"{each:g} is not positive: correct it, or clear the cell", row, measured
            )
        if max(map(abs, point)) > 1e8:
            raise table.error("the position is beyond 100 000 km: give metres", row)
    try:
        found = fit(points, values, trend)
    except InputError as error:
        raise table.error(str(error)) from None
    if blank := [row.line for row in table.rows if not row.cells[measured]]:
        note = f"Rows with no value were left out: {len(blank)}, from row {blank[0]} on."
        found = replace(found, warnings=(note, *found.warnings))
    if DEPTH.fullmatch(table.keys[places[0]]):
        note = "This decay is vertical, as the half-plane's is. C1 needs values along the beam."
        found = replace(found, warnings=(note, *found.warnings))
    titles = [table.header[i] or f"column {i + 1}" for i in (measured, *places)]
    return Site(found, titles[0], tuple(titles[1:]))


def steel_measurements(path: str | PathLike[str]) -> tuple[list[float], ...]:
    """Uniform loads, forces and yield strengths. The columns may differ in length."""
    table = read_table(path, lambda k: any(p.fullmatch(k) for p in STEEL_COLUMNS.values()))
    found = []
    for name, pattern in STEEL_COLUMNS.items():
        column = table.find(pattern.fullmatch, name)
        if column is None:
            raise table.error(f"has no column {name}: it needs {', '.join(STEEL_COLUMNS)}")
        low, high = (100, 2000) if name.endswith("mpa") else (0, 2000)
        rows = [row for row in table.rows if row.cells[column]]
        found.append([table.number(row, column) for row in rows])
        for row, each in zip(rows, found[-1], strict=True):
            if not low < each < high:
                wanted = f"give {name} above {low} and below {high}"
                raise table.error(
                    f"{each:g} is out of range, or in the wrong unit: {wanted}", row, column
                )
        if len(rows) < 2:
            raise table.error("needs two values or more to show a spread", None, column)
    return tuple(found)
