"""Loads from a table, with the case file's keys or the usual English or Russian headings."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from groundbeam.errors import InputError
from groundbeam.inputs import units
from groundbeam.inputs.sheets import Row, Sheet
from groundbeam.inputs.tables import Table, is_numeric, key, table_in

# For each key, its unit and its headings.
HEADINGS = {
    "x_m": ("m", "x х position coordinate координата положение привязка расстояние"),
    "force_kn": ("kn", "force axial_force vertical_force n p р f fz сила усилие продольная_сила"),
    "moment_knm": ("knm", "moment m м my момент изгибающий_момент"),
    "width_m": ("m", "width column_width ширина ширина_колонны"),
    "from_m": ("m", "from start x1 от начало"),
    "to_m": ("m", "to end x2 до конец"),
    "load_kn_m": ("kn_m", "load q q1 line_load нагрузка погонная_нагрузка распределенная_нагрузка"),
    "end_load_kn_m": ("kn_m", "end_load q2 нагрузка_в_конце конечная_нагрузка"),
    "cov": ("", "cov coefficient_of_variation коэффициент_вариации"),
    "decay_per_m": ("per_m", "decay затухание"),
    "distribution": ("", "distribution law распределение закон"),
    "action": ("", "action load_case case воздействие загружение вид_нагрузки"),
}
# A heading may give a symbol after its word, as in "Сила N, кН".
STEMS = {
    stem: name
    for name, (_, headings) in HEADINGS.items()
    for word in headings.split()
    for stem in (word, *(f"{word}_{each}" for each in headings.split() if len(each) < 3))
}
WORDS = ("distribution", "action")
LAWS = {"нормальн": "normal", "логнормальн": "lognormal", "гумбел": "gumbel"}
OTHER_UNITS = re.compile(r"(?<![^_])(?:tf|тс|kgf|кгс|mn|мн|mm|мм|cm|см)(?![^_])")
TOTAL = re.compile(r"(total|sum|итого|всего|сумма)(_.*)?")
REMARKS = re.compile(
    r"(no|number|name|label|mark|column|axis|grid|notes?|remarks?|comments?|description"
    r"|номер|имя|название|наименование|марка|колонна|ось|примечани[ея]|комментарий|описание|п_п)(_.*)?"
)


def _meaning(title: str) -> str | None:
    return STEMS.get(key(title)) or STEMS.get(units.split(title)[0])


def _without_symbols(table: Table, column: int) -> Table:
    """The N of "Force N" is its symbol, and must never be taken for newtons."""
    title = table.header[column]
    symbol = key(title) in STEMS and "%" not in title
    return replace(table, header=("",) * len(table.header)) if symbol else table


def _unit(table: Table, column: int) -> units.Unit | None:
    return units.unit_of(_without_symbols(table, column), column)


def _factor(table: Table, column: int, name: str) -> float:
    """What turns the column's unit into its key's."""
    table, given = _without_symbols(table, column), _unit(table, column)
    # To the reader of units, "kN m" is "kN/m".
    if name == "moment_knm" and given and given.quantity == "line load":
        return given.size
    return units.factor(table, column, units.UNITS.get(HEADINGS[name][0]))


def _columns(table: Table) -> dict[str, tuple[int, float]]:
    found: dict[str, tuple[int, float]] = {}
    for column, title in enumerate(table.header):
        if name := _meaning(title):
            if name in found:
                both = f"{table.title(found[name][0])} and {table.title(column)}"
                raise table.error(f"{both} may each be {name}: rename or remove one")
            found[name] = column, 1 if name in WORDS else _factor(table, column, name)
        elif not title:
            raise table.error("has no heading: give the rows with their headings", column=column)
        # A column that is not understood may hold loads, and none may be lost.
        elif not (REMARKS.fullmatch(key(title)) or title.strip() in ("№", "#")):
            cure = f"name it one of {', '.join(HEADINGS)}, or call it notes"
            raise table.error(
                f"is not a heading of loads, or has an unknown unit: {cure}", column=column
            )
    return found


def _require_plain_titles(table: Table) -> None:
    """What stands above the header is dropped, so it may hold no loads, nor their only unit."""
    named = [HEADINGS[name][0] if name else "" for name in map(_meaning, table.header)]
    bare = any(unit and not _unit(table, column) for column, unit in enumerate(named))
    for row in table.titles:
        if any(map(is_numeric, row.cells)):
            cure = "put all the loads under one row of headings, with blanks where need be"
            raise table.error(f"has numbers above the headings, which would be lost: {cure}", row)
    for row in table.titles:
        for cell in row.cells if bare else ():
            found = [
                units.split(f"in {cell}")[1],
                *map(units.UNITS.get, OTHER_UNITS.findall(key(cell))),
            ]
            if any(unit and unit.size != 1 for unit in found):
                cure = "put it in each heading, or in a row under them, or else remove this row"
                raise table.error(f"{cell[:40]!r} seems to give a unit: {cure}", row)


def load_table(path: Path, sheets: Sequence[Sheet]) -> Table:
    if sum(any(is_numeric(cell) for row in s.rows for cell in row.cells) for s in sheets) > 1:
        cure = "put all the loads on one, and remove or hide the others"
        raise InputError(f"{path}: has numbers on several sheets: {cure}")
    _require_plain_titles(table := units.with_units(table_in(path, sheets, _meaning)))
    return table


def _value(table: Table, row: Row, column: int, factor: float) -> float:
    """A spreadsheet pastes a cov as it shows it, such as `10%`."""
    if (cell := row.cells[column]).endswith("%") and _meaning(table.header[column]) == "cov":
        cells = tuple(cell.rstrip("% ") for _ in row.cells)
        return table.number(Row(row.line, cells), column) / 100
    return factor * table.number(row, column)


def load_rows(table: Table) -> Iterator[tuple[dict[str, str], Row]]:
    """Each row's keys and values, as a case file would give them, without blanks and dashes."""
    columns = _columns(table)
    for row in table.rows:
        if any(TOTAL.fullmatch(key(cell)) for cell in row.cells):
            raise table.error(
                "looks like a total, which would count the loads twice: remove it", row
            )
        values = {}
        for name, (column, factor) in columns.items():
            if not (cell := row.cells[column]).strip("-–—"):
                continue
            if name == "distribution":
                cell = next((law for stem, law in LAWS.items() if key(cell).startswith(stem)), cell)
            values[name] = cell if name in WORDS else f"{_value(table, row, column, factor):.13g}"
        if values and "action" in columns and not {"action", "cov"} & set(values):
            raise table.error("has no action: fill in every row, even under a merged cell", row)
        if "x_m" in values and {"from_m", "load_kn_m"} & set(values):
            cure = "give each a row. A column q or Q is a load per metre; call a shear force notes"
            raise table.error(f"holds both a force and a strip: {cure}", row)
        if values:
            yield values, row
