"""Which rows are this footing's loads. Each of the others is named or counted."""

import re
from bisect import bisect_left
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from groundbeam.errors import unknown
from groundbeam_footing.case.load_table.account import (
    Account,
    QuestionError,
    counted,
    listed,
    quoted,
    rows_named,
)
from groundbeam_footing.case.load_table.columns import Column, index_of, indices_of, measured
from groundbeam_footing.case.load_table.headings import MAGNITUDES, heading_of
from groundbeam_footing.case.load_table.layout import column_named, has_numbers
from groundbeam_footing.case.load_table.load_units import LONGEST_UNIT, unit_in
from groundbeam_footing.case.load_table.numbers import is_amount, size_of
from groundbeam_footing.case.load_table.options import SKIP, TableOptions, label
from groundbeam_footing.case.load_table.totals import Totals
from groundbeam_footing.tables.cells import Exact, Row, Sheet
from groundbeam_footing.tables.table import Table

_BEGINS_AS_A_VALUE = re.compile(r"[+\-−(~≈<>]?\s?\d|[=#]")


def is_blank(cell: str) -> bool:
    """Whether a cell is empty, or holds only dashes."""
    return not cell.strip("-–—−")


def named_in(row: Row, columns: Sequence[Column], key: str) -> str:
    """Return a row's `place` or its `action`. One column may hold both, as in `11/2`."""
    index = index_of(columns, key)
    if index is None:
        return ""
    if index_of(columns, "place") != index_of(columns, "action"):
        return row.cells[index]
    place, _, action = row.cells[index].partition("/")
    return (place if key == "place" else action).strip()


def _skipped_text(rows: Sequence[Row]) -> str:
    lines = rows_named(row.line for row in rows)
    quotes = listed((quoted(row.text) for row in rows), most=4)
    return f"The text in {lines} is no load, and was skipped: {quotes}."


@dataclass
class RowChooser:
    table: Table
    sheet: Sheet
    columns: Sequence[Column]
    options: TableOptions
    actions: Collection[str]
    account: Account
    under_merged: dict[int, tuple[int, Row]] = field(default_factory=dict)
    """For each line under a merged load: that column, and the row that holds the value."""

    def rows(self) -> list[Row]:
        """Return this footing's rows of loads, with merged and repeated cells filled in."""
        loads = []
        texts = []
        for row in self._unmerged():
            if self._is_text(row):
                texts.append(row)
            else:
                loads.append(row)
        self._account_for_text(texts, loads)
        totals = Totals(self.table, loads, self.columns, self.options, self.known_cases)
        loads = totals.without_totals(self.account)
        loads = self._filled_down(loads, texts)
        for title, values in self.options.where.items():
            loads = self._where(loads, title, values)
        loads = self._of_this_footing(loads)
        loads = self._of_wanted_cases(loads)
        self._require_none_struck_through(loads)
        loads = self._without_hidden(loads)
        self._require_merged_settled(loads)
        if not loads:
            raise self.table.error("has no row of loads left to read")
        return loads

    @cached_property
    def known_cases(self) -> set[str]:
        """The labels of the case file's actions, and of the load cases that `cases` maps."""
        return {*map(label, self.actions), *self.options.cases}

    def _unmerged(self) -> list[Row]:
        """Copy each cell that is merged down several rows into all of them.

        That is right for a name or a position. A load may be meant only once, so it is also
        recorded in `under_merged`.
        """
        rows = list(self.table.rows)
        lines = [row.line for row in rows]
        magnitudes = indices_of(self.columns, MAGNITUDES)
        numeric = {column.index for column in measured(self.columns)}
        for area in self.sheet.merged:
            start = bisect_left(lines, area.lines.start)
            stop = bisect_left(lines, area.lines.stop)
            index = area.columns.start
            begins_in_the_body = start < stop and lines[start] == area.lines.start
            if not begins_in_the_body or index >= len(self.table.header):
                continue
            cell = rows[start].cells[index]
            is_nonzero = size_of(cell) != 0
            if is_nonzero and any(other in area.columns[1:] for other in numeric):
                cause = f"{cell} is merged across columns, and may belong to either: unmerge it"
                raise self.table.error(cause, rows[start], index)
            is_a_load = is_nonzero and index in magnitudes
            copy = Exact("0") if is_a_load and self.options.merged == "once" else cell
            for below in range(start + 1, stop):
                if is_a_load:
                    self.under_merged[lines[below]] = index, rows[start]
                rows[below] = rows[below].with_cell(index, copy)
        return rows

    def _is_text(self, row: Row) -> bool:
        """Whether a row is a footnote or a subheading.

        A row of loads with a slip in it is not, so that it is refused later and never skipped.
        """
        cells = [row.cells[column.index] for column in measured(self.columns)]
        if any(map(is_amount, cells)):
            return False
        filled = [cell for cell in row.cells if not is_blank(cell)]
        has_actions = any(column.key == "action" or column.action for column in self.columns)
        if len(filled) == 1 and label(filled[0]) in self.known_cases and not has_actions:
            cure = "give the table a column of actions, and `fill_down: [action]` if need be"
            raise self.table.error(f"names an action, which no column does: {cure}", row)
        if len(filled) < 2:
            return True
        if label(named_in(row, self.columns, "action")) in self.known_cases:
            return False
        if label(named_in(row, self.columns, "place")) in self.options.places:
            return False
        headings = [cell for cell in cells if heading_of(cell).key or unit_in(cell[:LONGEST_UNIT])]
        if len(headings) > 1:
            cure = "skip that with `rows`, as in `rows: {20-35: skip}`, or join the two"
            raise self.table.error(f"seems to begin another table: {cure}", row)
        mistyped_values = [cell for cell in cells if _BEGINS_AS_A_VALUE.match(cell)]
        return len(mistyped_values) < 2

    def _account_for_text(self, texts: Sequence[Row], loads: Sequence[Row]) -> None:
        """Warn of text that stands among the loads or holds a number, and only note the rest."""
        doubtful = []
        harmless = []
        for row in texts:
            is_among_loads = bool(loads) and loads[0].line <= row.line < loads[-1].line
            if is_among_loads or has_numbers([row]):
                doubtful.append(row)
            else:
                harmless.append(row)
        if doubtful:
            self.account.warn(_skipped_text(doubtful))
        if harmless:
            self.account.note(_skipped_text(harmless))

    def _filled_down(self, loads: Sequence[Row], texts: Sequence[Row]) -> list[Row]:
        """Fill each blank from the row above, in the places and in the columns of `fill_down`.

        Frame programs often name a joint only in the first of its rows.
        """
        known_names = self.known_cases | set(self.options.places)
        text_lines = {row.line for row in texts}
        rows = sorted([*loads, *texts])
        for column in self.columns:
            if column.key != "place" and column.key not in self.options.fill_down:
                continue
            above = ""
            filled_lines = []
            for row_index, row in enumerate(rows):
                cell = row.cells[column.index]
                if row.line in text_lines:
                    if cell:  # a subheading may name the rows under it
                        above = cell if label(cell) in known_names else ""
                elif cell:
                    above = cell
                elif above:
                    rows[row_index] = row.with_cell(column.index, above)
                    filled_lines.append(row.line)
            if filled_lines:
                self.account.note(
                    f"In {rows_named(filled_lines)}, a blank {column.key} repeats the one above."
                )
        return [row for row in rows if row.line not in text_lines]

    def _where(self, rows: list[Row], title: str, values: Sequence[str]) -> list[Row]:
        """Keep the rows that have one of `values`, or a blank, in the column `title`."""
        index = column_named(self.table, title)
        present = {label(row.cells[index]): row.cells[index] for row in rows}
        for value in values:
            if label(value) not in present:
                cause = unknown("value", value, list(present.values())[:50])
                raise self.table.error(f"`where` has the {cause}", column=index)
        wanted = set(map(label, values))
        # A blank cell says nothing against its row, as under StepType in a frame's export.
        kept = [row for row in rows if label(row.cells[index]) in wanted or not row.cells[index]]
        blank_lines = [row.line for row in kept if not row.cells[index]]
        if blank_lines:
            self.account.warn(
                f"{quoted(title)} is blank in {rows_named(blank_lines)}, which `where` kept."
            )
        skipped = len(rows) - len(kept)
        if skipped:
            self.account.warn(
                f"{counted(skipped, 'row')} whose {quoted(self.table.header[index])} is not "
                f"{' or '.join(values)} {'was' if skipped == 1 else 'were'} skipped."
            )
        return kept

    def _of_this_footing(self, rows: list[Row]) -> list[Row]:
        if not self.options.places:
            return rows
        places = [named_in(row, self.columns, "place") for row in rows]
        if "" in places:
            raise self.table.error(
                "has no place: fill it in, or skip it with `rows`", rows[places.index("")]
            )
        present = set(map(label, places))
        absent = [name for name in self.options.places if name not in present]
        if absent:
            cause = f"has no row for the place {listed(map(quoted, absent))}"
            raise self.table.error(f"{cause}: its places are {listed(places, most=40)}")
        others = [place for place in places if label(place) not in self.options.places]
        if others:
            self.account.warn(
                f"Skipped {counted(len(others), 'row')} of other footings, at {listed(others)}."
            )
        pairs = zip(rows, places, strict=True)
        return [row for row, place in pairs if label(place) in self.options.places]

    def _of_wanted_cases(self, rows: list[Row]) -> list[Row]:
        mapped = self.options.cases
        if not mapped:
            return rows
        if index_of(self.columns, "action") is None:
            raise QuestionError(self.table.error("has `cases`, so name the column of the `action`"))
        cases = [named_in(row, self.columns, "action") for row in rows]
        unmapped = [case for case in cases if case and label(case) not in self.known_cases]
        if unmapped:
            cure = f"give each an action, or `{SKIP}`"
            cause = f"`cases` does not say what {listed(map(quoted, unmapped))} is: {cure}"
            raise QuestionError(self.table.error(cause, rows[cases.index(unmapped[0])]))
        present = set(map(label, cases))
        absent = [case for case in mapped if case not in present and mapped[case].lower() != SKIP]
        if absent:
            self.account.warn(f"This footing has no row of the case {listed(map(quoted, absent))}.")
        skipped = Counter(case for case in cases if mapped.get(label(case), "").lower() == SKIP)
        if skipped:
            self.account.warn(
                f"Skipped {counted(skipped.total(), 'row')} of {listed(skipped)}, as `cases` asks."
            )
        return [row for row, case in zip(rows, cases, strict=True) if case not in skipped]

    def _unconfirmed_lines(self, rows: Sequence[Row]) -> list[int]:
        """Return the rows' lines, except those that the block marks as `read`."""
        return [row.line for row in rows if not self.options.reads(row.line)]

    def _require_none_struck_through(self, rows: Sequence[Row]) -> None:
        struck = [line for line in self._unconfirmed_lines(rows) if line in self.sheet.struck_lines]
        if struck:
            cause = f"a number is struck through in {rows_named(struck)}"
            error = self.table.error(f"{cause}. Under `rows`, give each `skip` or `read`")
            raise QuestionError(error, rows={str(line): SKIP for line in struck})

    def _without_hidden(self, rows: list[Row]) -> list[Row]:
        hidden = self.sheet.hidden_lines.intersection(self._unconfirmed_lines(rows))
        if not hidden:
            return rows
        if self.options.hidden is None:
            cause = (
                f"the sheet or its filter hides {rows_named(hidden)}. Give `hidden: skip` to take "
                "the table as it shows, or `hidden: read` to count the hidden rows too"
            )
            raise QuestionError(self.table.error(cause), hidden="skip")
        if self.options.hidden == "read":
            self.account.warn(f"Read the hidden {rows_named(hidden)}, as `hidden` asks.")
            return rows
        self.account.warn(f"Skipped the hidden {rows_named(hidden)}, as `hidden` asks.")
        return [row for row in rows if row.line not in hidden]

    def _require_merged_settled(self, rows: Sequence[Row]) -> None:
        covered = [row for row in rows if row.line in self.under_merged]
        if covered and self.options.merged:
            taken = "the value above" if self.options.merged == "each" else "nothing"
            lines = rows_named(row.line for row in covered)
            self.account.note(f"Under a merged cell, {lines} took {taken}.")
        elif covered:
            index, holder = self.under_merged[covered[0].line]
            cause = (
                f"is merged with row {holder.line}, so it may be {holder.cells[index]} again, "
                "or 0. Give `merged: each` for the first, and `merged: once` for the second"
            )
            raise QuestionError(self.table.error(cause, covered[0], index), merged="each")
