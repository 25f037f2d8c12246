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
    MOMENT,
    LoadUnit,
    Mention,
    mentions,
    unit_in,
)
from groundbeam_footing.case.load_table.numbers import is_amount, split_amount
from groundbeam_footing.case.load_table.options import TableOptions
from groundbeam_footing.tables.cells import Row, Sheet
from groundbeam_footing.tables.table import Table

OF_LOADS = (FORCE, MOMENT, LINE_LOAD)


@dataclass(frozen=True)
class Clue:
    """A mention of a unit, and where it stands."""

    mention: Mention
    place: str
    is_a_column: bool = False
    """Whether it is a column's own unit, which says less of the others than a title does."""

    def speaks_of(self, quantity: str) -> bool:
        unit = self.mention.unit
        if quantity in OF_LOADS:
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
        """The unit of `quantity` in the system that it speaks of."""
        unit = self.mention.unit
        if unit is None:
            return UNKNOWN
        length = "ft" if unit.is_imperial else "m"
        if quantity == unit.quantity:
            return unit.text
        if quantity == LENGTH:
            return length
        usual = map(unit_in, ("tf", "kN", "N", "MN", "kgf", "daN", "kip", "lbf"))
        force = next((u.text for u in usual if u and u.force_kn == unit.force_kn), UNKNOWN)
        if force == UNKNOWN or quantity == FORCE:
            return force
        return f"{force}·{length}" if quantity == MOMENT else f"{force}/{length}"


def _in_text(text: str, place: str, *, is_beside_a_load: bool = False) -> Iterator[Clue]:
    if len(text) < 20 and (whole := unit_in(text)):
        # A lone N or T is more often a symbol or a mark than a unit.
        if len(text) > 1 or text in "tт":
            yield Clue(Mention(text, whole), place)
        return
    for mention in mentions(text):
        # A remark on one load, such as "from the 2 cranes, in tonnes", declares less than a title.
        if is_beside_a_load and any(map(str.isdigit, text)):
            mention = mention._replace(is_certain=False)
        yield Clue(mention, f"{place} ({quoted(text)})")


def _in_rows(
    table: Table, columns: Sequence[Column], loads: Sequence[Row], options: TableOptions
) -> Iterator[Clue]:
    read, lines = {column.index for column in columns}, {row.line for row in loads}
    for row in table.titles:
        for cell in filter(None, row.cells):
            yield from _in_text(cell, f"row {row.line}")
    for row in table.rows:
        is_a_load = has_numbers([row])
        if is_a_load and row.line not in lines and (options.places or options.where):
            continue  # it is another footing's
        for index, cell in enumerate(row.cells):
            is_a_name = is_a_load and index in read and " " not in cell
            if cell and not is_a_name and not is_amount(cell):
                yield from _in_text(cell, f"row {row.line}", is_beside_a_load=is_a_load)


def _around(sheets: Sequence[Sheet]) -> Iterator[Clue]:
    for sheet in sheets:
        yield from _in_text(sheet.name, "the name of a sheet")
        for remark in sheet.remarks:
            yield from _in_text(remark, "a comment or a cell's format")
    for sheet in sheets[1:]:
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
            unit = split_amount(row.cells[column.index])[1]
            if unit and unit.force_kn:
                yield Clue(Mention(unit.text, unit), f"row {row.line}", is_a_column=True)
    for name, unit in options.units.items():
        yield Clue(Mention(unit.text, unit), f"`units` for {name}", is_a_column=True)


def clues_in(
    table: Table,
    sheets: Sequence[Sheet],
    columns: Sequence[Column],
    loads: Sequence[Row],
    options: TableOptions,
) -> list[Clue]:
    """`sheets` are the table's own, and then those of text alone, which may be notes on it."""
    in_rows = _in_rows(table, columns, loads, options)
    return [*in_rows, *_around(sheets), *_of_columns(table, columns, loads, options)]
