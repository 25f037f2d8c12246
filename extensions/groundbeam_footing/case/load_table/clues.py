"""The units that a sheet speaks of anywhere: in titles, notes, comments, cells and headings."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from groundbeam_footing.case.load_table.account import UNKNOWN, quoted
from groundbeam_footing.case.load_table.columns import Column, measured, name_of, stated_unit
from groundbeam_footing.case.load_table.headings import heading_of
from groundbeam_footing.case.load_table.layout import has_numbers
from groundbeam_footing.case.load_table.load_units import (
    FORCE,
    LENGTH,
    LINE_LOAD,
    LONGEST_UNIT,
    MOMENT,
    LoadUnit,
    unit_in,
)
from groundbeam_footing.case.load_table.mentions import Mention, mentions
from groundbeam_footing.case.load_table.numbers import is_amount, unit_part
from groundbeam_footing.case.load_table.options import TableOptions
from groundbeam_footing.tables.cells import Row, Sheet
from groundbeam_footing.tables.table import Table

LOAD_QUANTITIES = (FORCE, MOMENT, LINE_LOAD)
_USUAL_FORCE_UNITS = ("tf", "kN", "N", "MN", "kgf", "daN", "kip", "lbf")


def _usual_force_unit(force_kn: float | None) -> str:
    for name in _USUAL_FORCE_UNITS:
        unit = unit_in(name)
        if unit and unit.force_kn == force_kn:
            return name
    return UNKNOWN


@dataclass(frozen=True)
class Clue:
    """A mention of a unit, and where it stands."""

    mention: Mention
    place: str
    is_a_column: bool = False
    """Whether it is a column's own unit, which says less of the others than a title does."""

    def speaks_of(self, quantity: str) -> bool:
        """Whether it bears on the unit of `quantity`. Any unit with a force bears on all loads."""
        unit = self.mention.unit
        if quantity in LOAD_QUANTITIES:
            return unit is None or unit.force_kn is not None
        return quantity == LENGTH and unit is not None and unit.quantity == LENGTH

    def agrees_with(self, unit: LoadUnit, quantity: str) -> bool:
        mentioned = self.mention.unit
        if mentioned is None:
            return False
        if quantity == mentioned.quantity:
            return mentioned.sizes[quantity] == unit.sizes[quantity]
        return mentioned.force_kn == unit.force_kn

    def suggests(self, quantity: str) -> str:
        """Return the unit of `quantity` in the system of units that this clue speaks of."""
        unit = self.mention.unit
        if unit is None:
            return UNKNOWN
        length = "ft" if unit.is_imperial else "m"
        if quantity == unit.quantity:
            return unit.text
        if quantity == LENGTH:
            return length
        force = _usual_force_unit(unit.force_kn)
        if force == UNKNOWN or quantity == FORCE:
            return force
        return f"{force}·{length}" if quantity == MOMENT else f"{force}/{length}"


def _in_text(text: str, place: str, *, is_beside_a_load: bool = False) -> Iterator[Clue]:
    bare_unit = unit_in(text) if len(text) < LONGEST_UNIT else None
    if bare_unit:
        # A lone N or T is more often a symbol or a mark than a unit.
        if len(text) > 1 or text in ("t", "т"):
            yield Clue(Mention(text, bare_unit), place)
        return
    for mention in mentions(text):
        # A remark on one load, such as "from the 2 cranes, in tonnes", declares less than a title.
        if is_beside_a_load and any(map(str.isdigit, text)):
            mention = mention._replace(is_certain=False)
        yield Clue(mention, f"{place} ({quoted(text)})")


def _in_rows(
    table: Table, columns: Sequence[Column], loads: Sequence[Row], options: TableOptions
) -> Iterator[Clue]:
    columns_read = {column.index for column in columns}
    lines_read = {row.line for row in loads}
    for row in table.titles:
        for cell in filter(None, row.cells):
            yield from _in_text(cell, f"row {row.line}")
    for row in table.rows:
        is_a_load = has_numbers([row])
        if is_a_load and row.line not in lines_read and (options.places or options.where):
            continue  # it is another footing's
        for index, cell in enumerate(row.cells):
            is_a_name = is_a_load and index in columns_read and " " not in cell
            if cell and not is_a_name and not is_amount(cell):
                yield from _in_text(cell, f"row {row.line}", is_beside_a_load=is_a_load)


def _outside_the_table(own_sheet: Sheet, sheets_of_text: Sequence[Sheet]) -> Iterator[Clue]:
    for sheet in (own_sheet, *sheets_of_text):
        yield from _in_text(sheet.name, "the name of a sheet")
        for remark in sheet.remarks:
            yield from _in_text(remark, "a comment or a cell's format")
    for sheet in sheets_of_text:
        for cell in dict.fromkeys(cell for row in sheet.rows for cell in row.cells):
            yield from _in_text(cell, f"the sheet {quoted(sheet.name)}")


def _of_columns(
    table: Table, columns: Sequence[Column], loads: Sequence[Row], options: TableOptions
) -> Iterator[Clue]:
    settled = {column.index for column in columns if column.key in options.units}
    for index, title in enumerate(table.header):
        place = f"the heading {name_of(table, index)}"
        if unit := stated_unit(table, index):
            yield Clue(Mention(unit.text, unit), place, is_a_column=True)
        elif not heading_of(title).may_be_a_symbol and index not in settled:
            yield from (Clue(mention, place) for mention in mentions(title))
    for column in measured(columns):
        for row in loads:
            unit = unit_part(row.cells[column.index])
            if unit and unit.force_kn:
                yield Clue(Mention(unit.text, unit), f"row {row.line}", is_a_column=True)
    for name, unit in options.units.items():
        yield Clue(Mention(unit.text, unit), f"`units` for {name}", is_a_column=True)


def clues_in(
    table: Table,
    sheet: Sheet,
    sheets_of_text: Sequence[Sheet],
    columns: Sequence[Column],
    loads: Sequence[Row],
    options: TableOptions,
) -> list[Clue]:
    """Collect the clues on the table's `sheet`, and on the sheets of text, which may be notes."""
    return [
        *_in_rows(table, columns, loads, options),
        *_outside_the_table(sheet, sheets_of_text),
        *_of_columns(table, columns, loads, options),
    ]
