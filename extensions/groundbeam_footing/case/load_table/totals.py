"""Rows of totals, which would count the loads twice. They are checked, and then skipped."""

import re
from collections.abc import Collection, Sequence
from functools import cached_property

import numpy as np

from groundbeam.errors import InputError
from groundbeam.mechanics.units import Array
from groundbeam_footing.case.load_table.account import Account, QuestionError, rows_named
from groundbeam_footing.case.load_table.columns import Column, index_of, indices_of
from groundbeam_footing.case.load_table.headings import MAGNITUDES, NOTES, POSITIONS, heading_of
from groundbeam_footing.case.load_table.numbers import is_amount, size_of, split_amount
from groundbeam_footing.case.load_table.options import SKIP, TableOptions, label
from groundbeam_footing.tables.cells import Exact, Row
from groundbeam_footing.tables.decoding import number
from groundbeam_footing.tables.table import Table

_TOTAL = re.compile(r"(?i)\b((sub|grand)?[ -]?totals?|sum|итого?|всего|сумма)\b|[Σ∑]")
ROUNDING = 0.005  # of a total, beside the sum of rounded rows
MOST_CHECKED = 200  # each check passes over all the rows, and an export may have very many
MOST_WORDS = 3  # in a total's label


def _value(cell: str, mark: str) -> float:
    try:
        return number(split_amount(cell)[0], "." if isinstance(cell, Exact) else mark)
    except InputError:
        return 0.0


def _agree(computed: float, written: float) -> bool:
    return abs(computed - written) <= ROUNDING * abs(written)


class Totals:
    """`cases` are the names that a row of loads may have in its column of actions."""

    def __init__(
        self,
        table: Table,
        rows: Sequence[Row],
        columns: Sequence[Column],
        options: TableOptions,
        cases: Collection[str],
    ) -> None:
        self.table, self.rows, self.options, self.cases = table, rows, options, cases
        self.place, self.action = index_of(columns, "place"), index_of(columns, "action")
        self.positions = indices_of(columns, POSITIONS)
        self.magnitudes = indices_of(columns, MAGNITUDES)
        self.is_total = np.zeros(len(rows), dtype=bool)

    @cached_property
    def values(self) -> Array:
        """Shaped (decimal mark, row, column of magnitudes)."""
        cells = [[row.cells[index] for index in self.magnitudes] for row in self.rows]
        return np.array([[[_value(cell, mark) for cell in row] for row in cells] for mark in ".,"])

    @cached_property
    def groups(self) -> list[tuple[Array, dict[str, int]]]:
        """A subtotal may be of one action or of one position. For each of these columns, a number
        for each row's cell, and the number of each cell's text."""
        groups = []
        for index in (self.action, self.place, *self.positions):
            if index is not None:
                numbers: dict[str, int] = {}
                cells = [numbers.setdefault(row.cells[index], len(numbers)) for row in self.rows]
                groups.append((np.array(cells), numbers))
        return groups

    def _is_a_sum(self, at: int) -> bool:
        """Whether a row's first load is the sum of two or more others that belong together."""
        order = np.arange(len(self.rows))
        loads, above = ~self.is_total & (order != at), order < at
        last_total = max(np.flatnonzero(self.is_total & above), default=-1)
        choices = [above & (order > last_total), above, order > at]
        for group, numbers in self.groups:
            choices += [above & (group == group[at]), above & (group == group[at - 1])]
            named = [numbers[word] for word in self._words(self.rows[at]) if word in numbers]
            choices += [above & np.isin(group, named)]
        for values in self.values:
            if not values[at].any():
                continue
            column = values[:, np.flatnonzero(values[at])[0]]
            for chosen in choices:
                parts = column[loads & chosen]
                if np.count_nonzero(parts) > 1 and _agree(parts.sum(), column[at]):
                    return True
        return False

    @staticmethod
    def _words(row: Row) -> list[str]:
        """Those of a label such as `Total dead`, which may name its group."""
        return [word for cell in row.cells if _TOTAL.search(cell) for word in cell.split()]

    def _labels(self, row: Row) -> list[str]:
        """The cells that call a row a total. A long note that has the word in it does not."""
        labels = []
        for index, cell in enumerate(row.cells):
            if not _TOTAL.search(cell):
                continue
            if index == self.action and label(cell) in self.cases:
                continue
            is_a_note = NOTES.fullmatch(heading_of(self.table.header[index]).words[0])
            is_bare = not _TOTAL.sub("", cell).strip(" :.")
            is_short = len(cell.split()) <= MOST_WORDS and not is_a_note
            leads = _TOTAL.match(cell) is not None or not self._has_position(row)
            if is_bare or is_short or (leads and not is_a_note):
                labels.append(cell)
        return labels

    def _has_position(self, row: Row) -> bool:
        if self.place is not None:
            return bool(row.cells[self.place]) and not _TOTAL.search(row.cells[self.place])
        return any(is_amount(row.cells[index]) for index in self.positions)

    def _has_an_action(self, row: Row) -> bool:
        return self.action is not None and label(row.cells[self.action]) in self.cases

    def _may_be_unlabelled(self, row: Row) -> bool:
        """A total in another language, or with no label, is known by its sum."""
        if self.place is not None or set(self.options.fill_down) & set(POSITIONS):
            return False
        return not self._has_an_action(row) and not self._has_position(row)

    def _question_the_last(self, loads: Sequence[Row], account: Account) -> None:
        """A resultant has a position as a load has. It may also be a load, by chance."""
        last = loads[-1]
        if self.place is not None or self.options.reads(last.line) or self._has_an_action(last):
            return
        *forces, force = (size_of(row.cells[self.magnitudes[0]]) for row in loads)
        *positions, position = (size_of(row.cells[self.positions[0]]) for row in loads)
        if np.count_nonzero(forces) < 2 or not force or not _agree(sum(forces), force):
            return
        cause = "is the sum of the rows above, so it may be their total, or a load of its own"
        cure = f"`rows: {{{last.line}: skip}}` or `rows: {{{last.line}: read}}`"
        above = {cell for row in loads[:-1] for cell in row.cells}
        has_a_name = any(re.fullmatch(r"\D{2,}", cell) for cell in set(last.cells) - above)
        centroid = float(np.dot(forces, positions)) / force
        # Two equal end columns and a middle one of twice their load are common.
        is_central = _agree(centroid, position) and forces != [force / 2] * 2
        if has_a_name or is_central or _agree(sum(positions), position):
            error = self.table.error(f"{cause}. Give {cure}", last)
            raise QuestionError(error, rows={str(last.line): SKIP})
        account.warn(f"Row {last.line} {cause}. It was read as a load: {cure} settles it.")

    def _may_be_a_total(self, row: Row) -> bool:
        if self.options.reads(row.line):
            return False
        if self.place is not None and self._has_position(row):
            return False  # it is a case of its own, for `cases` to skip
        return bool(self._labels(row)) or self._may_be_unlabelled(row)

    def without_totals(self, account: Account) -> list[Row]:
        agreeing, differing, unchecked = list[int](), list[int](), list[int]()
        candidates = [at for at, row in enumerate(self.rows) if self._may_be_a_total(row)]
        for count, at in enumerate(candidates):
            row, labels = self.rows[at], self._labels(self.rows[at])
            is_filled = any(size_of(row.cells[index]) for index in self.magnitudes)
            is_checked = is_filled and count < MOST_CHECKED
            if is_checked and self._is_a_sum(at):
                agreeing.append(row.line)
                self.is_total[at] = True
            elif labels and not self._has_position(row):
                (differing if is_checked else unchecked).append(row.line)
                self.is_total[at] = True
            elif any(not _TOTAL.sub("", cell).strip(" :.") for cell in labels):
                cause = "looks like a total, but has a position and is not the sum of other rows"
                error = self.table.error(f"{cause}: under `rows`, give it `skip` or `read`", row)
                raise QuestionError(error, rows={str(row.line): SKIP})
        for lines, finding in [
            (agreeing, "They agree with the rows."),
            (differing, "They are not the sum of the rows: is one missing?"),
            (unchecked, "They were not compared with the rows."),
        ]:
            if lines:
                account.warn(f"Skipped the totals in {rows_named(lines)}. {finding}")
        loads = [row for row, total in zip(self.rows, self.is_total, strict=True) if not total]
        if loads:
            self._question_the_last(loads, account)
        return loads
