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
from groundbeam_footing.case.load_table.clues import OF_LOADS, Clue
from groundbeam_footing.case.load_table.columns import Column, measured, name_of, stated_unit
from groundbeam_footing.case.load_table.headings import QUANTITIES, USUAL_HEADINGS, heading_of
from groundbeam_footing.case.load_table.layout import has_numbers
from groundbeam_footing.case.load_table.load_units import (
    FORCE,
    LENGTH,
    OWN_UNITS,
    SCALE,
    LoadUnit,
    unit_in,
)
from groundbeam_footing.case.load_table.numbers import readings, size_of, split_amount
from groundbeam_footing.case.load_table.options import TableOptions
from groundbeam_footing.case.schema import MOST_KN
from groundbeam_footing.tables.cells import Percent, Row
from groundbeam_footing.tables.table import Table, key


def own_unit(quantity: str) -> LoadUnit:
    unit = unit_in(OWN_UNITS[quantity])
    assert unit
    return unit


@dataclass
class UnitReader:
    table: Table
    clues: Sequence[Clue]
    columns: Sequence[Column]
    rows: Sequence[Row]
    options: TableOptions
    account: Account

    def _cells(self, column: Column) -> list[str]:
        return [row.cells[column.index] for row in self.rows if row.cells[column.index]]

    def _question(self, column: Column, cause: str, **units: str) -> QuestionError:
        return QuestionError(self.table.error(cause, column=column.index), units=units)

    def _letter(self, column: Column, letter: LoadUnit) -> LoadUnit | None:
        """The unit of a heading that ends in a lone letter, if that is not a symbol."""
        greatest = max(map(abs, map(size_of, self._cells(column))), default=0)
        is_newtons, title = letter.text in "nNнН", self.table.header[column.index]
        if is_newtons and column.key == "force_kn" and greatest > MOST_KN:
            return letter  # no footing carries so many kilonewtons
        of_columns = (clue.mention.unit for clue in self.clues if clue.is_a_column)
        if letter.text.isupper() and any(u and u.force_kn == letter.force_kn for u in of_columns):
            return letter  # another column is in the same unit
        if key(title) in USUAL_HEADINGS and re.fullmatch(r".{3,} N|.{1,2}_n", title):
            return None  # a symbol as in "Force N", or a subscript as in "P_n"
        own = OWN_UNITS[QUANTITIES[column.key]]
        meaning = "newtons" if is_newtons else "tonnes"
        cause = (
            f"its {letter.text} may be a symbol or a subscript, with the values in {own}, "
            f"or may mean {meaning}. Give its true unit, as in `units: {{{column.key}: {own}}}`"
        )
        raise self._question(column, cause, **{column.key: own})

    def _stated(self, column: Column) -> LoadUnit | None:
        """The unit that the table gives a column. `units` settles whatever is unclear about it."""
        title, quantity = self.table.header[column.index], QUANTITIES[column.key]
        heading, unit = heading_of(title), stated_unit(self.table, column.index)
        below = self.table.units[column.index] if self.table.units else ""
        titled = None if heading.may_be_a_symbol else heading.unit
        unread = "" if unit else heading.unread
        if below and not unit_in(below):
            unread = below
        doubt = ""
        if SCALE.search(title):
            doubt = "seems to scale its values"
        elif unread:
            doubt = f"is in {quoted(unread)}, which is an unknown unit"
            if re.match(r"(?i)tons?\b", unread):
                doubt = "is in tons, which may be metric (`tf`) or short (`2 kip`)"
        elif unit and quantity not in unit.sizes:
            doubt = f"has a unit of {unit.quantity}, where one of {quantity} is needed"
        elif unit and titled and titled.sizes.get(quantity) != unit.sizes[quantity]:
            doubt = f"has another unit in its title than the {quoted(below)} under it"
        if column.key in self.options.units:
            return None if doubt else unit
        if doubt:
            cure = f"give its true unit, as in `units: {{{column.key}: {OWN_UNITS[quantity]}}}`"
            raise self._question(column, f"{doubt}: {cure}", **{column.key: UNKNOWN})
        if unit is None and heading.unit:
            return self._letter(column, heading.unit)
        return unit

    def _of_cov(self, column: Column, stated: LoadUnit | None) -> LoadUnit:
        plain = [cell for cell in self._cells(column) if not isinstance(cell, Percent)]
        greatest = max((size_of(c) for c in plain if split_amount(c)[1] is None), default=0)
        if stated and stated.sizes["ratio"] < 1 and 0 < greatest < 1:
            cause = (
                f"{greatest:g} may mean {greatest:g}% or {100 * greatest:g}%. Give "
                "`units: {cov: percent}` for the first, and `units: {cov: fraction}` for the second"
            )
            raise self._question(column, cause, cov="fraction")
        return stated or own_unit("ratio")

    def _needs_a_unit(self, column: Column) -> bool:
        """Zeros need none, and nor do cells that each have their own."""
        return any(any(readings(c)) and not split_amount(c)[1] for c in self._cells(column))

    def _rival(self, column: Column) -> Clue | None:
        """A clue that a column with no unit of its own is not in kN and m."""
        quantity = QUANTITIES[column.key]
        for clue in self.clues:
            unit = clue.mention.unit
            if unit and unit.is_imperial and quantity in (*OF_LOADS, LENGTH):
                return clue
            # Positions in metres often stand beside widths in millimetres.
            if quantity == LENGTH and clue.is_a_column:
                continue
            if clue.speaks_of(quantity) and not clue.agrees_with(own_unit(quantity), quantity):
                return clue
        return None

    def _require_no_rival(self, bare: Sequence[Column]) -> None:
        rivals = {column: clue for column in bare if (clue := self._rival(column))}
        for column, clue in list(rivals.items()):
            # Stored cases rely on `Force N` being in kN beside a moment in any unit.
            if clue.is_a_column and heading_of(self.table.header[column.index]).may_be_a_symbol:
                self.account.warn(
                    f"{name_of(self.table, column.index)} was read in kN, though {clue.place} is "
                    f"in {clue.mention.text}. If it is in {clue.suggests(FORCE)}, give `units`."
                )
                del rivals[column]
        if not rivals:
            return
        theirs = {c.key: clue.suggests(QUANTITIES[c.key]) for c, clue in rivals.items()}
        ours = ", ".join(f"{name}: {OWN_UNITS[QUANTITIES[name]]}" for name in theirs)
        clue = next(iter(rivals.values()))
        names = listed(name_of(self.table, column.index) for column in rivals)
        cause = (
            f"no unit is given for {names}, and {clue.mention.text!r} seems to give a unit in "
            f"{clue.place}. If it applies, say so under `units`, as below. "
            f"If not, give `units: {{{ours}}}`"
        )
        raise QuestionError(self.table.error(cause), units=theirs)

    def _require_no_conflict(self, column: Column, unit: LoadUnit) -> None:
        """A heading's own unit stands, unless the sheet plainly declares another and only that."""
        quantity = QUANTITIES[column.key]
        clues = [clue for clue in self.clues if not clue.is_a_column and clue.speaks_of(quantity)]
        against = [clue for clue in clues if not clue.agrees_with(unit, quantity)]
        if not against:
            return
        name = name_of(self.table, column.index)
        certain = [clue for clue in against if clue.mention.is_certain]
        is_settled = column.key in self.options.units or len(against) < len(clues)
        if certain and quantity == FORCE and not is_settled:
            cause = (
                f"is in {unit.text}, but {certain[0].place} speaks of {certain[0].mention.text}. "
                f"If the heading is right, give `units: {{{column.key}: {unit.text}}}`. "
                "If not, correct it"
            )
            raise self._question(column, cause, **{column.key: unit.text})
        clue = (certain or against)[0]
        self.account.warn(
            f"{name} was read in {unit.text}, though {clue.place} speaks of {clue.mention.text}."
        )

    def _require_one_unit_a_column(self) -> None:
        """A column of units, one for each row, may name only one unit of each quantity."""
        for index in set(range(len(self.table.header))) - {column.index for column in self.columns}:
            cells = {row.cells[index] for row in self.rows} - {""}
            if all(len(cell) == 1 for cell in cells):
                continue  # marks, such as N and T
            units = [unit_in(cell[:20]) for cell in cells]
            sizes = {unit.force_kn for unit in units if unit} - {None}
            if all(units) and len(sizes) > 1:
                names = listed(sorted(unit.text for unit in units if unit))
                cure = "write each unit after its number, as in `720 kN`, and remove this column"
                raise self.table.error(f"gives the rows the units {names}: {cure}", column=index)

    def _account_for_assumed(self, bare: Sequence[Column]) -> None:
        """The sheet's text is quoted, since it may name a unit in words that we do not know."""
        declared = [clue for clue in self.clues if not clue.is_a_column]
        assumed = [c for c in bare if not any(k.speaks_of(QUANTITIES[c.key]) for k in declared)]
        if not assumed:
            return
        taken = listed(
            f"{name_of(self.table, c.index)} in {OWN_UNITS[QUANTITIES[c.key]]}" for c in assumed
        )
        lines = {row.line for row in self.rows}
        around = [row for row in (*self.table.titles, *self.table.rows) if row.line not in lines]
        texts = [row.text for row in around if not has_numbers([row])]
        beside = f" The sheet also says {listed(map(quoted, texts), 3)}." if texts else ""
        self.account.warn(f"No unit that we know was found, so we assumed {taken}.{beside}")

    def units(self) -> dict[Column, LoadUnit]:
        self._require_one_unit_a_column()
        units, bare = {}, []
        for column in measured(self.columns):
            quantity = QUANTITIES[column.key]
            stated, given = self._stated(column), self.options.units.get(column.key)
            if column.key == "cov":
                units[column] = given or self._of_cov(column, stated)
                continue
            units[column] = stated or given or own_unit(quantity)
            if stated and given and stated.sizes[quantity] != given.sizes[quantity]:
                self.account.warn(
                    f"{name_of(self.table, column.index)} was read in its own {stated.text}, "
                    f"and not in the {given.text} of `units`, which is for columns that state none."
                )
            if not self._needs_a_unit(column):
                continue
            if stated or given:
                self._require_no_conflict(column, units[column])
            else:
                bare.append(column)
        self._require_no_rival(bare)
        self._account_for_assumed(bare)
        return units
