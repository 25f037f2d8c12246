"""Loads from a table, with the case file's keys or the usual English or Russian headings."""

import re
from collections.abc import Iterator
from pathlib import Path

from groundbeam.inputs.sheets import Row
from groundbeam.inputs.tables import Table, key, read_table

# For each key, its headings, and the units that may follow with their factors.
LENGTH = {"m м": 1.0, "cm см": 0.01, "mm мм": 0.001}
TONNE_KN = 9.80665
FORCE = {"kn кн": 1.0, "mn мн": 1000.0, "t tf т тс": TONNE_KN}
MOMENT = {"knm kn_m кнм кн_м": 1.0, "tm t_m tf_m тм т_м тсм тс_м": TONNE_KN}
INTENSITY = {"kn_m кн_м кн_п_м кн_пог_м": 1.0, "t_m tf_m т_м тс_м": TONNE_KN}
HEADINGS: dict[str, tuple[str, dict[str, float]]] = {
    "x_m": ("x х position coordinate координата положение привязка расстояние", LENGTH),
    "force_kn": (
        "force axial_force vertical_force n p р f fz сила усилие продольная_сила вертикальная_сила",
        FORCE,
    ),
    "moment_knm": ("moment m м my момент изгибающий_момент", MOMENT),
    "width_m": ("width column_width ширина ширина_колонны", LENGTH),
    "from_m": ("from start x1 от начало", LENGTH),
    "to_m": ("to end x2 до конец", LENGTH),
    "load_kn_m": (
        "load q q1 line_load нагрузка погонная_нагрузка распределенная_нагрузка интенсивность",
        INTENSITY,
    ),
    "end_load_kn_m": ("end_load q2 нагрузка_в_конце конечная_нагрузка", INTENSITY),
    "cov": ("cov coefficient_of_variation коэффициент_вариации", {}),
    "decay_per_m": ("decay_per_m decay затухание", {}),
    "distribution": ("distribution law распределение закон", {}),
    "action": ("action load_case case воздействие загружение вид_нагрузки", {}),
}
WORDS = ("distribution", "action")
LAWS = {"нормальн": "normal", "логнормальн": "lognormal", "гумбел": "gumbel"}
REMARKS = re.compile(
    r"(no|number|name|label|mark|column|axis|grid|notes?|remarks?|comments?|description"
    r"|номер|имя|название|наименование|марка|колонна|ось|примечани[ея]|комментарий|описание|п_п)(_.*)?"
)


def _meaning(title: str) -> tuple[str, float] | None:
    """The key that a heading stands for, and what turns its unit into the key's."""
    for name, (headings, units) in HEADINGS.items():
        words, factors = headings.split(), {u: f for each, f in units.items() for u in each.split()}
        # A heading may give a symbol after its word, as in "Сила N, кН".
        for stem in [
            *words,
            *(f"{word}_{symbol}" for word in words for symbol in words if len(symbol) < 3),
        ]:
            if title == stem:
                return name, 1.0
            if title.startswith(f"{stem}_") and (unit := title[len(stem) + 1 :]) in factors:
                return name, factors[unit]
    return None


def _columns(table: Table) -> dict[str, tuple[int, float]]:
    found: dict[str, tuple[int, float]] = {}
    for column, title in enumerate(table.keys):
        if meaning := _meaning(title):
            name, factor = meaning
            if name in found:
                both = f"{table.title(found[name][0])} and {table.title(column)}"
                raise table.error(f"{both} may each be {name}: rename or remove one")
            found[name] = column, factor
        # A column that is not understood may hold loads, and none may be lost.
        elif not (REMARKS.fullmatch(title) or table.header[column].strip() in ("№", "#")):
            cure = f"name it one of {', '.join(HEADINGS)}, or call it notes"
            raise table.error(
                f"is not a heading of loads, or has an unknown unit: {cure}", column=column
            )
    return found


def load_rows(path: Path) -> Iterator[tuple[dict[str, str], Table, Row]]:
    """Each row as the mapping that a case file would hold, without its blanks and dashes."""
    table = read_table(path, _meaning)
    columns = _columns(table)
    for row in table.rows:
        values = {}
        for name, (column, factor) in columns.items():
            if not (cell := row.cells[column]).strip("-–—"):
                continue
            if name == "distribution":
                cell = next((law for stem, law in LAWS.items() if key(cell).startswith(stem)), cell)
            values[name] = cell if name in WORDS else f"{factor * table.number(row, column):.12e}"
        if values:
            yield values, table, row
