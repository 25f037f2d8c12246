"""The numbers in a table of loads. `1.450` is read only if the table shows which mark it uses."""

import re
from collections.abc import Mapping, Sequence

from groundbeam.errors import InputError
from groundbeam_footing.case.load_table.account import QuestionError
from groundbeam_footing.case.load_table.load_units import LoadUnit, unit_in
from groundbeam_footing.tables.cells import Exact, Row
from groundbeam_footing.tables.decoding import number
from groundbeam_footing.tables.table import (
    Table,
    decimal_marks,
    has_two_readings,
    is_numeric,
    looks_like_thousands,
)

MARKS = {"point": ".", "comma": ","}
_WITH_A_UNIT = re.compile(r"([+\-−]?[\d .,']*\d) ?(%|[^\W\d_][^\d]{0,15})")


def split_amount(cell: str) -> tuple[str, LoadUnit | None]:
    """A cell's number, and the unit that follows it, as in `720 kN` or `15%`."""
    if cell.startswith("–"):  # a word processor's minus
        cell = f"-{cell[1:]}"
    if cell[-1:].isdigit() or not (parts := _WITH_A_UNIT.fullmatch(cell)):
        return cell, None
    # 12k is as likely to be twelve thousand as twelve kips.
    unit = None if parts[2] in "kK" else unit_in(parts[2])
    return (parts[1], unit) if unit else (cell, None)


def is_amount(cell: str) -> bool:
    return is_numeric(split_amount(cell)[0])


def readings(cell: str) -> tuple[float, ...]:
    """What a cell may be worth, for checks that come before its decimal mark is known."""
    text = split_amount(cell)[0]
    try:
        if has_two_readings(text):
            return number(text, text[-4]), number(text.replace(text[-4], ""))
        return (number(text, "."),)
    except InputError:
        return ()


def size_of(cell: str) -> float:
    """A cell's smaller reading, or 0 if it holds no number."""
    return next(iter(readings(cell)), 0.0)


class NumberReader:
    """Reads the cells of some columns.

    `believable` gives the range of each column's greatest value, in its own unit. A cell that
    would be beyond it as thousands shows that its mark is a decimal mark.
    """

    def __init__(
        self,
        table: Table,
        rows: Sequence[Row],
        believable: Mapping[int, tuple[float, float]],
        decimal: str | None,
    ) -> None:
        self.table, self.given, self.believable = table, MARKS.get(decimal or ""), believable
        self.cells = {
            column: [split_amount(row.cells[column])[0] for row in rows] for column in believable
        }
        self.marks = {column: self._marks_in(column) for column in believable}

    def _is_too_great(self, cell: str, column: int) -> bool:
        return abs(number(cell.replace(cell[-4], ""))) >= self.believable[column][1]

    def _is_too_small(self, column: int) -> bool:
        return all(abs(size_of(cell)) < self.believable[column][0] for cell in self.cells[column])

    def _marks_in(self, column: int) -> set[str]:
        marks = decimal_marks(self.cells[column])
        for cell in self.cells[column]:
            if has_two_readings(cell) and self._is_too_great(cell, column):
                marks.add(cell[-4])
        return marks

    def _groups_with(self, mark: str, column: int) -> bool:
        """Whether a cell such as 1,450,000 or 1,450.5 shows that `mark` parts the thousands."""
        grouped = re.compile(rf"\d{re.escape(mark)}\d{{3}}[.,]\d")
        texts = (cell for cell in self.cells[column] if not isinstance(cell, Exact))
        return mark not in self.marks[column] and any(map(grouped.search, texts))

    def _decimal_mark(self, cell: str, row: Row, column: int) -> str:
        mark, other = cell[-4], "," if cell[-4] == "." else "."
        if self.given:
            return self.given
        if self._groups_with(mark, column):
            return other
        if self.marks[column] == {mark}:
            return mark
        in_table = set().union(*self.marks.values())
        if not in_table and self.table.delimiter == ",":
            in_table = {"."}
        as_thousands = looks_like_thousands(cell, self.cells[column]) or self._is_too_small(column)
        if in_table == {mark} and not as_thousands:
            return mark
        names = {sign: name for name, sign in MARKS.items()}
        cause = (
            f"{cell} may mean {number(cell, mark):g} or {cell.replace(mark, '')}. "
            f"Write the one that is meant, or give `decimal: {names[mark]}` for the first "
            f"and `decimal: {names[other]}` for the second"
        )
        likelier = other if as_thousands or other in in_table else mark
        raise QuestionError(self.table.error(cause, row, column), decimal=names[likelier])

    def read(self, row: Row, column: int) -> float:
        cell = split_amount(row.cells[column])[0]
        decimal = self._decimal_mark(cell, row, column) if has_two_readings(cell) else "."
        return self.table.parsed(cell, decimal, row, column)
