"""The units of a table's columns, from their titles or from a row under the header."""

import re
from dataclasses import replace
from typing import NamedTuple

from groundbeam_footing.tables.table import Table, is_missing, is_numeric, key


class Unit(NamedTuple):
    quantity: str
    size: float
    """In metres and kilonewtons."""


TONNE_KN = 9.80665
POUND_KN = 4.4482216152605e-3
# For each quantity, the spellings of a unit as `_key` gives them, and the size of that unit.
_SPELLINGS: dict[str, dict[str, float]] = {
    "length": {
        "m м metre metres meter meters метр метры mbgl m_bgl": 1,
        "mm мм millimetres millimeters": 1e-3,
        "cm см centimetres centimeters": 0.01,
        "km км": 1e3,
        "ft feet foot": 0.3048,
        "in inch inches": 0.0254,
        "yd yards": 0.9144,
    },
    "area": {"m2 м2": 1, "cm2 см2": 1e-4, "mm2 мм2": 1e-6},
    "force": {
        "n н newton newtons": 1e-3,
        "dan": 0.01,
        "kn кн kilonewtons": 1,
        "mn мн meganewtons": 1e3,
        "tf тс t т tonf tonne tonnes mton": TONNE_KN,
        "kgf кгс": TONNE_KN / 1e3,
        "lbf": POUND_KN,
        "kip kips": 1e3 * POUND_KN,
    },
    "line load": {"n_m н_м": 1e-3, "kn_m кн_м n_mm н_мм": 1, "tf_m тс_м t_m т_м": TONNE_KN},
    "moment": {"knm кнм": 1, "mnm мнм": 1e3, "tfm тсм tm тм": TONNE_KN},
    "stress": {
        "pa па": 1e-3,
        "kpa кпа kn_m2 кн_м2": 1,
        "mpa мпа n_mm2 н_мм2 mn_m2 мн_м2": 1e3,
        "gpa гпа": 1e6,
        "bar": 100,
        "kgf_cm2 кгс_см2": 10 * TONNE_KN,
    },
    "decay": {"per_m 1_m 1_м": 1},
    "angle": {"deg degree degrees град градусы": 1},
    "ratio": {"percent": 0.01},
}
UNITS = {
    name: Unit(quantity, size)
    for quantity, sizes in _SPELLINGS.items()
    for names, size in sizes.items()
    for name in names.split()
}


def _key(text: str) -> str:
    """As `key`, but it keeps what a unit's signs mean, so that `kN/m²` is `kn_m2`."""
    signs = {"²": "2", "^": "", "°": " deg ", "%": " percent ", "·": "", "*": ""}
    return key(text.translate(str.maketrans(signs)))


def split(title: str) -> tuple[str, Unit | None]:
    """A title's key without its unit, and that unit: `Width, mm` is a `width` in millimetres."""
    words = _key(title).split("_")
    for start in range(1, len(words)):
        if unit := UNITS.get("_".join(words[start:])):
            return "_".join(words[:start]).removesuffix("_in"), unit
    return "_".join(words), None


def _looks_like_a_unit(cell: str) -> bool:
    """Whether a cell is a unit that we know, or anything in brackets."""
    return _key(cell) in UNITS or bool(re.fullmatch(r"[(\[].+[)\]]", cell))


def with_units(table: Table) -> Table:
    """`table` with its first row taken as `units`, if that is what stands above its numbers."""
    first, *rest = table.rows
    above_numbers = [
        cell
        for column, cell in enumerate(first.cells)
        if any(is_numeric(row.cells[column]) for row in rest[:100])
    ]
    if not any(map(_looks_like_a_unit, above_numbers)) or any(map(is_numeric, above_numbers)):
        return table
    unbracketed = [cell.strip("()[] ") for cell in first.cells]
    row_of_units = tuple("" if is_missing(cell) else cell for cell in unbracketed)
    return replace(table, rows=tuple(rest), units=row_of_units)


def stated(table: Table, column: int) -> str:
    """What the row of units says of a column."""
    return table.units[column] if table.units else ""


def unit_of(table: Table, column: int) -> Unit | None:
    """A column's unit, from its title or from the row of units. The two must not conflict."""
    _, in_title = split(table.header[column])
    text = stated(table, column)
    if not text:
        return in_title
    in_row = UNITS.get(_key(text))
    if in_row is None:
        raise table.error(f"is in {text!r}, which is no unit that we know", None, column)
    if in_title is not None and in_title != in_row:
        cause = f"has another unit in its title than the {text!r} under it: keep the true one"
        raise table.error(cause, None, column)
    return in_row


def factor(table: Table, column: int, wanted: Unit | None) -> float:
    """The factor that converts a column to the unit `wanted`, or to a pure number if that is None.

    A column with no unit is taken as it is.
    """
    unit = unit_of(table, column)
    if unit is None:
        return 1.0
    if wanted is None:
        if unit.quantity != "ratio":
            cause = "has a unit, but its parameter's name has none to convert it to, as width_m has"
            raise table.error(f"{cause}: rename the parameter, or clear the unit", None, column)
        wanted = Unit("ratio", 1)
    if unit.quantity != wanted.quantity:
        cause = f"has a unit of {unit.quantity}, where one of {wanted.quantity} is needed"
        raise table.error(cause, None, column)
    return unit.size / wanted.size
