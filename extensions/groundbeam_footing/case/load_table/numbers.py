"""The numbers in a table of loads. `1.450` is read only if the table shows which mark it uses."""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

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
_MARK_NAMES = {mark: name for name, mark in MARKS.items()}
_WITH_A_UNIT = re.compile(r"(?P<number>[+\-−]?[\d .,']*\d) ?(?P<unit>%|[^\W\d_][^\d]{0,15})")


def _split_amount(cell: str) -> tuple[str, LoadUnit | None]:
    """Split a cell into its number and the unit that follows it, as in `720 kN` or `15%`."""
    if cell.startswith("–"):  # a word processor's minus
        cell = f"-{cell[1:]}"
    if cell[-1:].isdigit():  # the usual case, which needs no search
        return cell, None
    amount = _WITH_A_UNIT.fullmatch(cell)
    # 12k is as likely to be twelve thousand as twelve kips.
    if amount is None or amount["unit"] in "kK":
        return cell, None
    unit = unit_in(amount["unit"])
    return (amount["number"], unit) if unit else (cell, None)


def number_part(cell: str) -> str:
    """Return a cell without any unit that follows its number."""
    return _split_amount(cell)[0]


def unit_part(cell: str) -> LoadUnit | None:
    """Return the unit that follows a cell's number, if one does."""
    return _split_amount(cell)[1]


def is_amount(cell: str) -> bool:
    """Whether a cell holds a number, with or without a unit."""
    text, _ = _split_amount(cell)
    return is_numeric(text)


def _doubtful_mark(text: str) -> str:
    """Return the point or comma of a number with two readings, which has three digits after it."""
    return text[-4]


def _as_thousands(text: str) -> float:
    """Read 1.450 or 1,450 as 1450."""
    return number(text.replace(_doubtful_mark(text), ""))


def readings(cell: str) -> tuple[float, ...]:
    """Return what a cell may be worth, for checks that come before its decimal mark is known."""
    text = number_part(cell)
    try:
        if has_two_readings(text):
            return number(text, _doubtful_mark(text)), _as_thousands(text)
        return (number(text, "."),)
    except InputError:
        return ()


def size_of(cell: str) -> float:
    """Return a cell's smaller reading, with its sign, or 0 if it holds no number."""
    values = readings(cell)
    return values[0] if values else 0.0


class BelievableRange(NamedTuple):
    """The range in which a column's greatest value should lie, in the column's own unit."""

    least: float
    greatest: float


class NumberReader:
    """Reads the cells of the columns whose indices are the keys of `believable`.

    `decimal` is the block's `point` or `comma`, if it gives one.
    """

    def __init__(
        self,
        table: Table,
        rows: Sequence[Row],
        believable: Mapping[int, BelievableRange],
        decimal: str | None,
    ) -> None:
        self.table = table
        self.stated_mark = MARKS[decimal] if decimal else None
        self.believable = believable
        self.cells = {
            column: [number_part(row.cells[column]) for row in rows] for column in believable
        }
        self.marks = {column: self._decimal_marks_in(column) for column in believable}

    def _is_too_small(self, column: int) -> bool:
        least = self.believable[column].least
        return all(abs(size_of(cell)) < least for cell in self.cells[column])

    def _decimal_marks_in(self, column: int) -> set[str]:
        """Return the marks that a column shows to be decimal marks.

        A cell shows this too if, read as thousands, it would be too great to believe.
        """
        marks = decimal_marks(self.cells[column])
        greatest = self.believable[column].greatest
        for cell in self.cells[column]:
            if has_two_readings(cell) and abs(_as_thousands(cell)) >= greatest:
                marks.add(_doubtful_mark(cell))
        return marks

    def _separates_thousands(self, mark: str, column: int) -> bool:
        """Whether a cell such as 1,450,000 or 1,450.5 shows that `mark` separates thousands."""
        grouped = re.compile(rf"\d{re.escape(mark)}\d{{3}}[.,]\d")
        texts = (cell for cell in self.cells[column] if not isinstance(cell, Exact))
        return mark not in self.marks[column] and any(map(grouped.search, texts))

    def _decimal_mark(self, cell: str, row: Row, column: int) -> str:
        """Decide on a cell with two readings: by the block, its column, or the whole table."""
        if self.stated_mark:
            return self.stated_mark
        mark = _doubtful_mark(cell)
        other_mark = "," if mark == "." else "."
        if self._separates_thousands(mark, column):
            return other_mark
        if self.marks[column] == {mark}:
            return mark
        table_marks = set().union(*self.marks.values())
        if not table_marks and self.table.delimiter == ",":
            table_marks = {"."}
        is_thousands = looks_like_thousands(cell, self.cells[column]) or self._is_too_small(column)
        if table_marks == {mark} and not is_thousands:
            return mark
        cause = (
            f"{cell} may mean {number(cell, mark):g} or {cell.replace(mark, '')}. "
            f"Write the one that is meant, or give `decimal: {_MARK_NAMES[mark]}` for the first "
            f"and `decimal: {_MARK_NAMES[other_mark]}` for the second"
        )
        likelier = other_mark if is_thousands or other_mark in table_marks else mark
        raise QuestionError(self.table.error(cause, row, column), decimal=_MARK_NAMES[likelier])

    def read(self, row: Row, column: int) -> float:
        cell = number_part(row.cells[column])
        decimal = self._decimal_mark(cell, row, column) if has_two_readings(cell) else "."
        return self.table.parsed(cell, decimal, row, column)
