"""Which rows are this footing's loads. Each of the others is named or counted."""

import re
from bisect import bisect_left
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field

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
from groundbeam_footing.case.load_table.load_units import unit_in
from groundbeam_footing.case.load_table.numbers import is_amount, size_of
from groundbeam_footing.case.load_table.options import SKIP, TableOptions, label
from groundbeam_footing.case.load_table.totals import Totals
from groundbeam_footing.tables.cells import Exact, Row, Sheet
from groundbeam_footing.tables.table import Table

_BEGINS_AS_A_VALUE = re.compile(r"[+\-−(~≈<>]?\s?\d|[=#]")


def is_blank(cell: str) -> bool:
    return not cell.strip("-–—−")


def named_in(row: Row, columns: Sequence[Column], key: str) -> str:
    """A row's `place` or `action`. One column may hold both, as in `11/2`."""
    if (index := index_of(columns, key)) is None:
        return ""
    if index_of(columns, "place") != index_of(columns, "action"):
        return row.cells[index]
    place, _, action = row.cells[index].partition("/")
    return (place if key == "place" else action).strip()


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

    @property
    def cases(self) -> set[str]:
        return {*map(label, self.actions), *self.options.cases}

    def _unmerged(self) -> list[Row]:
        """A name or a position that is merged down several rows belongs to each of them."""
        rows, lines = list(self.table.rows), [row.line for row in self.table.rows]
        magnitudes = indices_of(self.columns, MAGNITUDES)
        numeric = {column.index for column in measured(self.columns)}
        for area in self.sheet.merged:
            start, end = bisect_left(lines, area.lines.start), bisect_left(lines, area.lines.stop)
            index = area.columns.start
            if start == end or lines[start] != area.lines.start or index >= len(self.table.header):
                continue
            cell = rows[start].cells[index]
            if size_of(cell) and any(other in area.columns[1:] for other in numeric):
                cause = f"{cell} is merged across columns, and may belong to either: unmerge it"
                raise self.table.error(cause, rows[start], index)
            for at in range(start + 1, end):
                is_a_load = index in magnitudes and size_of(cell) != 0
                if is_a_load:
                    self.under_merged[lines[at]] = index, rows[start]
                counts_once = is_a_load and self.options.merged == "once"
                rows[at] = rows[at].with_cell(index, Exact("0") if counts_once else cell)
        return rows

    def _is_text(self, row: Row, cases: Collection[str]) -> bool:
        """A footnote or a subheading. A row of loads with a slip in it is not, and is refused."""
        cells = [row.cells[column.index] for column in measured(self.columns)]
        if any(map(is_amount, cells)):
            return False
        filled = [cell for cell in row.cells if not is_blank(cell)]
        has_actions = any(column.key == "action" or column.action for column in self.columns)
        if len(filled) == 1 and label(filled[0]) in cases and not has_actions:
            cure = "give the table a column of actions, and `fill_down: [action]` if need be"
            raise self.table.error(f"names an action, which no column does: {cure}", row)
        if len(filled) < 2:
            return True
        if label(named_in(row, self.columns, "action")) in cases:
            return False
        if label(named_in(row, self.columns, "place")) in self.options.places:
            return False
        if sum(bool(heading_of(cell).key or unit_in(cell[:20])) for cell in cells if cell) > 1:
            cure = "skip that with `rows`, as in `rows: {20-35: skip}`, or join the two"
            raise self.table.error(f"seems to begin another table: {cure}", row)
        return sum(bool(_BEGINS_AS_A_VALUE.match(cell)) for cell in cells) < 2

    def _account_for_text(self, texts: Sequence[Row], loads: Sequence[Row]) -> None:
        between = range(loads[0].line, loads[-1].line) if loads else range(0)
        doubtful = [row for row in texts if row.line in between or has_numbers([row])]
        harmless = [row for row in texts if row.line not in between and not has_numbers([row])]
        for rows, tell in ((doubtful, self.account.warn), (harmless, self.account.note)):
            if rows:
                quotes = listed((quoted(row.text) for row in rows), 4)
                lines = rows_named(row.line for row in rows)
                tell(f"The text in {lines} is no load, and was skipped: {quotes}.")

    def _filled_down(self, rows: Sequence[Row], texts: Sequence[Row]) -> list[Row]:
        """Frame programs often name a joint only in the first of its rows."""
        keys = {"place", *self.options.fill_down}
        known = self.cases | set(self.options.places)
        text_lines, filled = {row.line for row in texts}, sorted([*rows, *texts])
        for column in (column for column in self.columns if column.key in keys):
            above, lines = "", []
            for at, row in enumerate(filled):
                cell = row.cells[column.index]
                if row.line in text_lines:  # a subheading may name the rows under it
                    above = above if not cell else cell if label(cell) in known else ""
                elif cell:
                    above = cell
                elif above:
                    filled[at] = row.with_cell(column.index, above)
                    lines.append(row.line)
            if lines:
                self.account.note(
                    f"In {rows_named(lines)}, a blank {column.key} repeats the one above."
                )
        return [row for row in filled if row.line not in text_lines]

    def _where(self, rows: list[Row]) -> list[Row]:
        for title, values in self.options.where.items():
            index, wanted = column_named(self.table, title), set(map(label, values))
            present = {label(row.cells[index]): row.cells[index] for row in rows}
            if absent := [value for value in values if label(value) not in present]:
                cause = unknown("value", absent[0], list(present.values())[:50])
                raise self.table.error(f"`where` has the {cause}", column=index)
            # A blank cell says nothing against its row, as under StepType in a frame's export.
            kept = [
                row for row in rows if label(row.cells[index]) in wanted or not row.cells[index]
            ]
            if blank := [row.line for row in kept if not row.cells[index]]:
                self.account.warn(
                    f"{quoted(title)} is blank in {rows_named(blank)}, which `where` kept."
                )
            if skipped := len(rows) - len(kept):
                self.account.warn(
                    f"{counted(skipped, 'row')} whose {quoted(self.table.header[index])} is not "
                    f"{' or '.join(values)} {'was' if skipped == 1 else 'were'} skipped."
                )
            rows = kept
        return rows

    def _of_this_footing(self, rows: list[Row]) -> list[Row]:
        if not self.options.places:
            return rows
        places = [named_in(row, self.columns, "place") for row in rows]
        if "" in places:
            raise self.table.error(
                "has no place: fill it in, or skip it with `rows`", rows[places.index("")]
            )
        present = set(map(label, places))
        if absent := [name for name in self.options.places if name not in present]:
            cause = f"has no row for the place {listed(map(quoted, absent))}"
            raise self.table.error(f"{cause}: its places are {listed(places, 40)}")
        others = [place for place in places if label(place) not in self.options.places]
        if others:
            self.account.warn(
                f"Skipped {counted(len(others), 'row')} of other footings, at {listed(others)}."
            )
        pairs = zip(rows, places, strict=True)
        return [row for row, place in pairs if label(place) in self.options.places]

    def _of_wanted_cases(self, rows: list[Row]) -> list[Row]:
        mapped, known = self.options.cases, self.cases
        if not mapped:
            return rows
        if index_of(self.columns, "action") is None:
            raise QuestionError(self.table.error("has `cases`, so name the column of the `action`"))
        cases = [named_in(row, self.columns, "action") for row in rows]
        if strange := [case for case in cases if case and label(case) not in known]:
            cure = f"give each an action, or `{SKIP}`"
            cause = f"`cases` does not say what {listed(map(quoted, strange))} is: {cure}"
            raise QuestionError(self.table.error(cause, rows[cases.index(strange[0])]))
        present = set(map(label, cases))
        if absent := [case for case in mapped if case not in present and mapped[case] != SKIP]:
            self.account.warn(f"This footing has no row of the case {listed(map(quoted, absent))}.")
        skipped = Counter(case for case in cases if mapped.get(label(case), "").lower() == SKIP)
        if skipped:
            self.account.warn(
                f"Skipped {counted(skipped.total(), 'row')} of {listed(skipped)}, as `cases` asks."
            )
        return [row for row, case in zip(rows, cases, strict=True) if case not in skipped]

    def _shown(self, rows: list[Row]) -> list[Row]:
        unsettled = [row.line for row in rows if not self.options.reads(row.line)]
        if struck := [line for line in unsettled if line in self.sheet.struck_lines]:
            cause = f"a number is struck through in {rows_named(struck)}"
            error = self.table.error(f"{cause}. Under `rows`, give each `skip` or `read`")
            raise QuestionError(error, rows=dict.fromkeys(map(str, struck), SKIP))
        hidden = {line for line in unsettled if line in self.sheet.hidden_lines}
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

    def rows(self) -> list[Row]:
        loads, texts, cases = list[Row](), list[Row](), self.cases
        for row in self._unmerged():
            (texts if self._is_text(row, cases) else loads).append(row)
        self._account_for_text(texts, loads)
        totals = Totals(self.table, loads, self.columns, self.options, cases)
        loads = totals.without_totals(self.account)
        loads = self._filled_down(loads, texts)
        loads = self._of_wanted_cases(self._of_this_footing(self._where(loads)))
        loads = self._shown(loads)
        self._require_merged_settled(loads)
        if not loads:
            raise self.table.error("has no row of loads left to read")
        return loads
