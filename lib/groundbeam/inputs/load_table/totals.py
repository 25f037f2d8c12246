"""Rows of totals, which would count the loads twice. They are checked, and then skipped."""

import re
from collections.abc import Collection, Sequence
from functools import cached_property

import numpy as np

from groundbeam.errors import InputError
from groundbeam.inputs.cells import Exact, Row
from groundbeam.inputs.decoding import number
from groundbeam.inputs.load_table.account import Account, QuestionError, rows_named
from groundbeam.inputs.load_table.columns import Column, index_of, indices_of
from groundbeam.inputs.load_table.headings import MAGNITUDES, NOTES, POSITIONS, heading_of
from groundbeam.inputs.load_table.numbers import is_amount, size_of, split_amount
from groundbeam.inputs.load_table.options import SKIP, TableOptions, label
from groundbeam.inputs.tables import Table
from groundbeam.mechanics.units import Array

_TOTAL = re.compile(r"(?i)\b((sub|grand)?[ -]?totals?|sum|итого?|всего|сумма)\b|[Σ∑]")
ROUNDING = 0.005  # of a total, beside the sum of rounded rows
MOST_WORDS = 3  # in a total's label


def _value(cell: str, mark: str) -> float:
    try:
        return number(split_amount(cell)[0], "." if isinstance(cell, Exact) else mark)
    except InputError:
        return 0.0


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
    def groups(self) -> list[Array]:
        """Each row's action, and each row's position: a subtotal may be of either."""
        indices = [i for i in (self.action, self.place, *self.positions) if i is not None]
        return [np.array([row.cells[index] for row in self.rows]) for index in indices]

    def _is_a_sum(self, at: int) -> bool:
        """Whether a row's first load is the sum of two or more others that belong together."""
        order = np.arange(len(self.rows))
        loads, above = ~self.is_total & (order != at), order < at
        last_total = max(np.flatnonzero(self.is_total & above), default=-1)
        choices = [above & (order > last_total), above, order > at]
        for group in self.groups:
            choices += [above & (group == group[at]), above & (group == group[at - 1])]
            choices += [above & np.isin(group, self._words(self.rows[at]))]
        for values in self.values:
            if not values[at].any():
                continue
            column = values[:, np.flatnonzero(values[at])[0]]
            for chosen in choices:
                parts = column[loads & chosen]
                if np.count_nonzero(parts) > 1 and abs(parts.sum() / column[at] - 1) <= ROUNDING:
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

    def _question_the_last(self, account: Account) -> None:
        """A resultant has a position as a load has. It may also be a load, by chance."""
        last, above = self.rows[-1], self.rows[:-1]
        if self.place is not None or self.is_total[-1] or self.options.reads(last.line):
            return
        if self._has_an_action(last) or not self._is_a_sum(len(above)):
            return
        cause = "is the sum of other rows, so it may be their total, or a load of its own"
        cure = f"`rows: {{{last.line}: skip}}` or `rows: {{{last.line}: read}}`"
        # Two equal end columns and a middle one of twice their load are common.
        sizes = {size_of(row.cells[self.magnitudes[0]]) for row in above}
        has_a_word = any(re.fullmatch(r"\D{2,}", cell) for cell in last.cells)
        if len(above) == 2 and len(sizes) == 1 and not has_a_word:
            account.warn(f"Row {last.line} {cause}. It was read as a load: {cure} settles it.")
            return
        error = self.table.error(f"{cause}. Give {cure}", last)
        raise QuestionError(error, rows={str(last.line): SKIP})

    def without_totals(self, account: Account) -> list[Row]:
        agreeing = []
        for at, row in enumerate(self.rows):
            labels = self._labels(row)
            if self.options.reads(row.line) or not (labels or self._may_be_unlabelled(row)):
                continue
            if self._is_a_sum(at):
                self.is_total[at] = True
                agreeing.append(row.line)
            elif labels and not self._has_position(row):
                self.is_total[at] = True
                is_filled = any(size_of(row.cells[index]) for index in self.magnitudes)
                doubt = " It is not the sum of the rows: is one missing?" if is_filled else ""
                account.warn(f"Row {row.line} is a total, and was skipped.{doubt}")
            elif any(not _TOTAL.sub("", cell).strip(" :.") for cell in labels):
                cause = "looks like a total, but has a position and is not the sum of other rows"
                error = self.table.error(f"{cause}: under `rows`, give it `skip` or `read`", row)
                raise QuestionError(error, rows={str(row.line): SKIP})
        if self.rows:
            self._question_the_last(account)
        if agreeing:
            account.warn(
                f"The totals in {rows_named(agreeing)} agree with the rows, and were skipped."
            )
        return [row for row, is_total in zip(self.rows, self.is_total, strict=True) if not is_total]
