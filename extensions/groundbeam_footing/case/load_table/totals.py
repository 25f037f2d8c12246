"""Rows of totals, which would count the loads twice. They are checked, and then skipped."""

import re
from collections.abc import Collection, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from groundbeam.errors import InputError
from groundbeam.mechanics.units import Array
from groundbeam_footing.case.load_table.account import Account, QuestionError, rows_named
from groundbeam_footing.case.load_table.columns import Column, index_of, indices_of
from groundbeam_footing.case.load_table.headings import MAGNITUDES, NOTES, POSITIONS, heading_of
from groundbeam_footing.case.load_table.numbers import is_amount, number_part, size_of
from groundbeam_footing.case.load_table.options import SKIP, TableOptions, label
from groundbeam_footing.tables.cells import Exact, Row
from groundbeam_footing.tables.decoding import number
from groundbeam_footing.tables.table import Table

_TOTAL = re.compile(r"(?i)\b((sub|grand)?[ -]?totals?|sum|итого?|всего|сумма)\b|[Σ∑]")
ROUNDING = 0.005  # the share by which a total may differ from the sum of its rounded rows
MOST_CHECKED = 200  # each check passes over all the rows, and an export may have very many
MOST_WORDS = 3  # in a total's label


def _value(cell: str, decimal_mark: str) -> float:
    try:
        return number(number_part(cell), "." if isinstance(cell, Exact) else decimal_mark)
    except InputError:
        return 0.0


def _agree(computed: float, written: float) -> bool:
    return abs(computed - written) <= ROUNDING * abs(written)


def _says_only_total(cell: str) -> bool:
    """Whether a label has nothing in it but a word for "total"."""
    return not _TOTAL.sub("", cell).strip(" :.")


def _label_words(row: Row) -> list[str]:
    """Return the words of a label such as `Total dead`, one of which may name its group."""
    return [word for cell in row.cells if _TOTAL.search(cell) for word in cell.split()]


class _Grouping(NamedTuple):
    """The rows, grouped by their text in one column. Each group has a number."""

    of_row: NDArray[np.int_]
    of_text: dict[str, int]


class Totals:
    """Finds the totals among `rows`. `cases` are the labels that a row's action may have."""

    def __init__(
        self,
        table: Table,
        rows: Sequence[Row],
        columns: Sequence[Column],
        options: TableOptions,
        cases: Collection[str],
    ) -> None:
        self.table = table
        self.rows = rows
        self.options = options
        self.cases = cases
        self.place_column = index_of(columns, "place")
        self.action_column = index_of(columns, "action")
        self.position_columns = indices_of(columns, POSITIONS)
        self.load_columns = indices_of(columns, MAGNITUDES)
        self.is_total = np.zeros(len(rows), dtype=bool)

    def without_totals(self, account: Account) -> list[Row]:
        """Return the rows that are not totals, and say in `account` whether the totals agree."""
        agreeing = []
        differing = []
        unchecked = []
        candidates = [index for index, row in enumerate(self.rows) if self._may_be_a_total(row)]
        for count, row_index in enumerate(candidates):
            row = self.rows[row_index]
            labels = self._labels(row)
            has_a_load = any(size_of(row.cells[column]) for column in self.load_columns)
            is_checked = has_a_load and count < MOST_CHECKED
            if is_checked and self._is_a_sum(row_index):
                self.is_total[row_index] = True
                agreeing.append(row.line)
            elif labels and not self._has_position(row):
                self.is_total[row_index] = True
                if is_checked:
                    differing.append(row.line)
                else:
                    unchecked.append(row.line)
            elif any(map(_says_only_total, labels)):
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
            self._question_a_resultant(loads, account)
        return loads

    def _may_be_a_total(self, row: Row) -> bool:
        if self.options.reads(row.line):
            return False
        if self.place_column is not None and self._has_position(row):
            return False  # it is a case of its own, for `cases` to skip
        return bool(self._labels(row)) or self._may_be_an_unlabelled_total(row)

    def _may_be_an_unlabelled_total(self, row: Row) -> bool:
        """Whether a row has no action and no position, as a total in another language would."""
        if self.place_column is not None or set(self.options.fill_down) & set(POSITIONS):
            return False
        return not self._has_an_action(row) and not self._has_position(row)

    def _has_position(self, row: Row) -> bool:
        if self.place_column is not None:
            place = row.cells[self.place_column]
            return bool(place) and not _TOTAL.search(place)
        return any(is_amount(row.cells[column]) for column in self.position_columns)

    def _has_an_action(self, row: Row) -> bool:
        return self.action_column is not None and label(row.cells[self.action_column]) in self.cases

    def _labels(self, row: Row) -> list[str]:
        """Return the cells that call a row a total. A long note with the word in it does not."""
        labels = []
        for column, cell in enumerate(row.cells):
            if not _TOTAL.search(cell):
                continue
            if column == self.action_column and label(cell) in self.cases:
                continue
            is_a_note = NOTES.fullmatch(heading_of(self.table.header[column]).words[0])
            reads_as_a_label = (
                len(cell.split()) <= MOST_WORDS or _TOTAL.match(cell) or not self._has_position(row)
            )
            if _says_only_total(cell) or (reads_as_a_label and not is_a_note):
                labels.append(cell)
        return labels

    @cached_property
    def _values_by_mark(self) -> list[Array]:
        """The loads as read with a decimal point and with a comma, each shaped (row, column)."""
        return [np.array([self._values(row, mark) for row in self.rows]) for mark in ".,"]

    def _values(self, row: Row, decimal_mark: str) -> list[float]:
        return [_value(row.cells[column], decimal_mark) for column in self.load_columns]

    @cached_property
    def _groupings(self) -> list[_Grouping]:
        """The groups that a subtotal may be of: one action, one place or one position."""
        groupings = []
        for column in (self.action_column, self.place_column, *self.position_columns):
            if column is None:
                continue
            cells = [row.cells[column] for row in self.rows]
            group_of_text = {text: group for group, text in enumerate(dict.fromkeys(cells))}
            group_of_row = np.array([group_of_text[cell] for cell in cells])
            groupings.append(_Grouping(group_of_row, group_of_text))
        return groupings

    def _summable_sets(self, row_index: int) -> list[NDArray[np.bool_]]:
        """Return a mask over the rows for each set of loads that this row may be the total of."""
        indices = np.arange(len(self.rows))
        above = indices < row_index
        below = indices > row_index
        last_total = max(np.flatnonzero(self.is_total & above), default=-1)
        masks = [above & (indices > last_total), above, below]
        words = _label_words(self.rows[row_index])
        for grouping in self._groupings:
            groups = grouping.of_row
            in_its_group = groups == groups[row_index]
            in_the_previous_rows_group = groups == groups[row_index - 1]
            named_groups = [grouping.of_text[word] for word in words if word in grouping.of_text]
            in_a_named_group = np.isin(groups, named_groups)
            masks += [
                above & in_its_group,
                above & in_the_previous_rows_group,
                above & in_a_named_group,
            ]
        return [mask & ~self.is_total for mask in masks]

    def _is_a_sum(self, row_index: int) -> bool:
        """Whether a row's first load is the sum of two or more others that belong together."""
        masks = self._summable_sets(row_index)
        for values in self._values_by_mark:
            nonzero_columns = np.flatnonzero(values[row_index])
            if nonzero_columns.size == 0:
                continue
            loads = values[:, nonzero_columns[0]]
            for mask in masks:
                terms = loads[mask]
                if np.count_nonzero(terms) > 1 and _agree(terms.sum(), loads[row_index]):
                    return True
        return False

    def _question_a_resultant(self, loads: Sequence[Row], account: Account) -> None:
        """Question a last row that is the sum of the others, though it has a position.

        It may be their resultant, or it may be a load that equals their sum by chance.
        """
        *others, last = loads
        if self.place_column is not None:
            return
        if self.options.reads(last.line) or self._has_an_action(last):
            return
        *forces, last_force = [size_of(row.cells[self.load_columns[0]]) for row in loads]
        *positions, last_position = [size_of(row.cells[self.position_columns[0]]) for row in loads]
        if np.count_nonzero(forces) < 2 or not last_force or not _agree(sum(forces), last_force):
            return

        new_cells = set(last.cells) - {cell for row in others for cell in row.cells}
        has_a_name = any(re.fullmatch(r"\D{2,}", cell) for cell in new_cells)
        centroid = float(np.dot(forces, positions)) / last_force
        # Two equal end columns and a middle one of twice their load are common.
        may_be_a_middle_column = forces == [last_force / 2, last_force / 2]
        is_at_the_centroid = _agree(centroid, last_position) and not may_be_a_middle_column
        sums_the_positions = _agree(sum(positions), last_position)

        cause = "is the sum of the rows above, so it may be their total, or a load of its own"
        cure = f"`rows: {{{last.line}: skip}}` or `rows: {{{last.line}: read}}`"
        if has_a_name or is_at_the_centroid or sums_the_positions:
            error = self.table.error(f"{cause}. Give {cure}", last)
            raise QuestionError(error, rows={str(last.line): SKIP})
        account.warn(f"Row {last.line} {cause}. It was read as a load: {cure} settles it.")
