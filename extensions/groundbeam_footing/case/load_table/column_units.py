"""The unit of each column. One that is named anywhere else on the sheet is obeyed or questioned."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from groundbeam_footing.case.load_table.account import (
    UNKNOWN,
    Account,
    QuestionError,
    listed,
    quoted,
)
from groundbeam_footing.case.load_table.clues import LOAD_QUANTITIES, Clue
from groundbeam_footing.case.load_table.columns import Column, measured, name_of, stated_unit
from groundbeam_footing.case.load_table.headings import QUANTITIES, USUAL_HEADINGS, heading_of
from groundbeam_footing.case.load_table.layout import has_numbers
from groundbeam_footing.case.load_table.load_units import (
    FORCE,
    LENGTH,
    LONGEST_UNIT,
    OWN_UNITS,
    LoadUnit,
    unit_in,
)
from groundbeam_footing.case.load_table.mentions import SCALE
from groundbeam_footing.case.load_table.numbers import readings, size_of, unit_part
from groundbeam_footing.case.load_table.options import TableOptions
from groundbeam_footing.case.schema import MOST_KN
from groundbeam_footing.tables.cells import Percent, Row
from groundbeam_footing.tables.table import Table, key


def _own_unit(quantity: str) -> LoadUnit:
    """Return the unit that a case file has for this quantity."""
    unit = unit_in(OWN_UNITS[quantity])
    assert unit
    return unit


@dataclass
class UnitReader:
    """Settles the columns' units. A "bare" column is one that needs a unit and is given none."""

    table: Table
    clues: Sequence[Clue]
    columns: Sequence[Column]
    rows: Sequence[Row]
    options: TableOptions
    account: Account

    def units(self) -> dict[Column, LoadUnit]:
        """Return each measured column's unit: the table's, or else the block's, or else ours."""
        self._require_no_unit_by_row()
        units = {}
        bare = []
        for column in measured(self.columns):
            quantity = column.quantity
            in_table = self._unit_in_table(column)
            in_block = self.options.units.get(column.key)
            if column.key == "cov":
                units[column] = in_block if in_block else self._unit_of_cov(column, in_table)
                continue
            units[column] = in_table or in_block or _own_unit(quantity)
            if in_table and in_block and in_table.sizes[quantity] != in_block.sizes[quantity]:
                self.account.warn(
                    f"{self._name(column)} was read in its own {in_table.text}, and not in the "
                    f"{in_block.text} of `units`, which is for columns that state none."
                )
            if not self._needs_a_unit(column):
                continue
            if in_table or in_block:
                self._require_no_conflict(column, units[column])
            else:
                bare.append(column)
        self._require_no_other_unit(bare)
        self._account_for_assumed(bare)
        return units

    def _name(self, column: Column) -> str:
        return name_of(self.table, column.index)

    def _cells(self, column: Column) -> list[str]:
        return [row.cells[column.index] for row in self.rows if row.cells[column.index]]

    def _question(self, column: Column, cause: str, offered_unit: str) -> QuestionError:
        error = self.table.error(cause, column=column.index)
        return QuestionError(error, units={column.key: offered_unit})

    def _require_no_unit_by_row(self) -> None:
        """Refuse a column of units that gives different rows different units of force."""
        columns_read = {column.index for column in self.columns}
        for index in set(range(len(self.table.header))) - columns_read:
            cells = {row.cells[index] for row in self.rows} - {""}
            if all(len(cell) == 1 for cell in cells):
                continue  # marks, such as N and T
            units = [unit_in(cell[:LONGEST_UNIT]) for cell in cells]
            force_sizes = {unit.force_kn for unit in units if unit} - {None}
            if all(units) and len(force_sizes) > 1:
                names = listed(sorted(unit.text for unit in units if unit))
                cure = "write each unit after its number, as in `720 kN`, and remove this column"
                raise self.table.error(f"gives the rows the units {names}: {cure}", column=index)

    def _unit_in_table(self, column: Column) -> LoadUnit | None:
        """Return the unit that the table gives a column. `units` settles whatever is unclear."""
        unit = stated_unit(self.table, column.index)
        doubt = self._doubt_about(column, unit)
        if column.key in self.options.units:
            return None if doubt else unit
        if doubt:
            example = f"`units: {{{column.key}: {OWN_UNITS[column.quantity]}}}`"
            raise self._question(column, f"{doubt}: give its true unit, as in {example}", UNKNOWN)
        heading = heading_of(self.table.header[column.index])
        if unit is None and heading.unit:
            return self._letter_as_a_unit(column, heading.unit)
        return unit

    def _doubt_about(self, column: Column, unit: LoadUnit | None) -> str | None:
        """Say what is wrong with the `unit` that a column states, if anything is."""
        title = self.table.header[column.index]
        if SCALE.search(title):
            return "seems to scale its values"

        heading = heading_of(title)
        below = self.table.units[column.index] if self.table.units else ""
        unread = "" if unit else heading.unread
        if below and not unit_in(below):
            unread = below
        if re.match(r"(?i)tons?\b", unread):
            return "is in tons, which may be metric (`tf`) or short (`2 kip`)"
        if unread:
            return f"is in {quoted(unread)}, which is an unknown unit"

        if unit is None:
            return None
        quantity = column.quantity
        if quantity not in unit.sizes:
            return f"has a unit of {unit.quantity}, where one of {quantity} is needed"
        in_title = None if heading.may_be_a_symbol else heading.unit
        if in_title and in_title.sizes.get(quantity) != unit.sizes[quantity]:
            return f"has another unit in its title than the {quoted(below)} under it"
        return None

    def _letter_as_a_unit(self, column: Column, letter: LoadUnit) -> LoadUnit | None:
        """Return the lone letter that ends a heading if it is a unit, or None if it is a symbol."""
        is_newtons = letter.text in "nNнН"
        greatest = max((abs(size_of(cell)) for cell in self._cells(column)), default=0)
        if is_newtons and column.key == "force_kn" and greatest > MOST_KN:
            return letter  # no footing carries so many kilonewtons
        column_units = [clue.mention.unit for clue in self.clues if clue.is_a_column]
        force_sizes = {unit.force_kn for unit in column_units if unit}
        if letter.text.isupper() and letter.force_kn in force_sizes:
            return letter  # another column is in the same unit
        title = self.table.header[column.index]
        if key(title) in USUAL_HEADINGS and re.fullmatch(r".{3,} N|.{1,2}_n", title):
            return None  # a symbol as in "Force N", or a subscript as in "P_n"
        our_unit = OWN_UNITS[column.quantity]
        meaning = "newtons" if is_newtons else "tonnes"
        cause = (
            f"its {letter.text} may be a symbol or a subscript, with the values in {our_unit}, or "
            f"may mean {meaning}. Give its true unit, as in `units: {{{column.key}: {our_unit}}}`"
        )
        raise self._question(column, cause, our_unit)

    def _unit_of_cov(self, column: Column, in_table: LoadUnit | None) -> LoadUnit:
        """Return the unit of a cov, but question one that says % above values such as 0.15."""
        if in_table is None:
            return _own_unit("ratio")
        plain_values = [
            size_of(cell)
            for cell in self._cells(column)
            if not isinstance(cell, Percent) and unit_part(cell) is None
        ]
        greatest = max(plain_values, default=0)
        is_percent = in_table.sizes["ratio"] < 1
        if is_percent and 0 < greatest < 1:
            cause = (
                f"{greatest:g} may mean {greatest:g}% or {100 * greatest:g}%. Give "
                "`units: {cov: percent}` for the first, and `units: {cov: fraction}` for the second"
            )
            raise self._question(column, cause, "fraction")
        return in_table

    def _needs_a_unit(self, column: Column) -> bool:
        """Whether any cell needs the column's unit. A zero does not, nor a cell with its own."""
        return any(any(readings(cell)) and not unit_part(cell) for cell in self._cells(column))

    def _require_no_conflict(self, column: Column, unit: LoadUnit) -> None:
        """Keep a column's stated unit, unless the sheet plainly declares another and only that."""
        quantity = column.quantity
        clues = [clue for clue in self.clues if not clue.is_a_column and clue.speaks_of(quantity)]
        against = [clue for clue in clues if not clue.agrees_with(unit, quantity)]
        if not against:
            return
        certain = [clue for clue in against if clue.mention.is_certain]
        clue = certain[0] if certain else against[0]
        is_confirmed = column.key in self.options.units or len(against) < len(clues)
        if certain and quantity == FORCE and not is_confirmed:
            cause = (
                f"is in {unit.text}, but {clue.place} speaks of {clue.mention.text}. "
                f"If the heading is right, give `units: {{{column.key}: {unit.text}}}`. "
                "If not, correct it"
            )
            raise self._question(column, cause, unit.text)
        self.account.warn(
            f"{self._name(column)} was read in {unit.text}, "
            f"though {clue.place} speaks of {clue.mention.text}."
        )

    def _clue_against_our_unit(self, quantity: str) -> Clue | None:
        """Return the first clue that a bare column of this quantity is not in kN and m."""
        for clue in self.clues:
            unit = clue.mention.unit
            if unit and unit.is_imperial and quantity in (*LOAD_QUANTITIES, LENGTH):
                return clue
            # Positions in metres often stand beside widths in millimetres.
            if quantity == LENGTH and clue.is_a_column:
                continue
            if clue.speaks_of(quantity) and not clue.agrees_with(_own_unit(quantity), quantity):
                return clue
        return None

    def _require_no_other_unit(self, bare: Sequence[Column]) -> None:
        """Question the bare columns if anything on the sheet suggests a unit other than ours."""
        doubted: dict[Column, Clue] = {}
        for column in bare:
            clue = self._clue_against_our_unit(column.quantity)
            if clue is None:
                continue
            # Stored cases rely on `Force N` being in kN beside a moment in any unit.
            if clue.is_a_column and heading_of(self.table.header[column.index]).may_be_a_symbol:
                self.account.warn(
                    f"{self._name(column)} was read in kN, though {clue.place} is "
                    f"in {clue.mention.text}. If it is in {clue.suggests(FORCE)}, give `units`."
                )
            else:
                doubted[column] = clue
        if not doubted:
            return
        suggested = {column.key: clue.suggests(column.quantity) for column, clue in doubted.items()}
        ours = ", ".join(f"{name}: {OWN_UNITS[QUANTITIES[name]]}" for name in suggested)
        first_clue = next(iter(doubted.values()))
        cause = (
            f"no unit is given for {listed(map(self._name, doubted))}, and "
            f"{first_clue.mention.text!r} seems to give a unit in {first_clue.place}. "
            f"If it applies, say so under `units`, as below. If not, give `units: {{{ours}}}`"
        )
        raise QuestionError(self.table.error(cause), units=suggested)

    def _account_for_assumed(self, bare: Sequence[Column]) -> None:
        """Warn of the units that were assumed with no clue to confirm them."""
        declared = [clue for clue in self.clues if not clue.is_a_column]
        assumed = [
            f"{self._name(column)} in {OWN_UNITS[column.quantity]}"
            for column in bare
            if not any(clue.speaks_of(column.quantity) for clue in declared)
        ]
        if not assumed:
            return
        warning = f"No unit that we know was found, so we assumed {listed(assumed)}."
        # The sheet's text is quoted, since it may name a unit in words that we do not know.
        lines_read = {row.line for row in self.rows}
        texts = [
            quoted(row.text)
            for row in (*self.table.titles, *self.table.rows)
            if row.line not in lines_read and not has_numbers([row])
        ]
        if texts:
            warning += f" The sheet also says {listed(texts, most=3)}."
        self.account.warn(warning)
