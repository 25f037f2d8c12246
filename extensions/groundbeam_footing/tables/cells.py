"""The cells of a sheet as tidy text, whichever kind of file they came from, and their limits."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

from groundbeam.errors import InputError

MOST_BYTES = 20_000_000
MOST_ROWS = 200_000
MOST_COLUMNS = 200
CELLS_A_ROW = 25  # on average, in a table that has as many rows as it may

# The soft hyphen, spaces of no width, marks of direction, and the byte order mark.
_INVISIBLE = re.compile("[\u00ad\u200b\u200e\u200f\u2060\ufeff]")


class TooLongError(InputError):
    """A table has more rows or cells than its reader allows."""


class Exact(str):
    """A cell that the spreadsheet holds as a number, so its decimal mark is beyond doubt."""


class Percent(Exact):
    """A number that the spreadsheet shows as a percentage. It holds 0.15, and shows 15%."""


class Row(NamedTuple):
    line: int
    cells: tuple[str, ...]

    @property
    def filled(self) -> int:
        """How many of its cells hold anything."""
        return len(self.cells) - self.cells.count("")

    @property
    def text(self) -> str:
        return " ".join(filter(None, self.cells))

    def with_cell(self, index: int, cell: str) -> "Row":
        return Row(self.line, (*self.cells[:index], cell, *self.cells[index + 1 :]))


class Merged(NamedTuple):
    """Cells that a spreadsheet shows as one. Lines count from 1, and columns from 0."""

    lines: range
    columns: range


class Sheet(NamedTuple):
    rows: list[Row]
    """The rows that are not empty, including the hidden ones."""
    delimiter: str = ""
    name: str = ""
    hidden_lines: frozenset[int] = frozenset()
    hidden_columns: frozenset[int] = frozenset()
    struck_lines: frozenset[int] = frozenset()
    """The lines with a number that is struck through."""
    merged: tuple[Merged, ...] = ()
    remarks: tuple[str, ...] = ()
    """Text outside the cells' values: comments, text boxes, page headers and number formats."""
    hidden_sheets: tuple[str, ...] = ()
    """The names of the workbook's hidden sheets, which are never read."""


def tidy(cell: str) -> str:
    """The cell without invisible characters, and with single spaces between its words."""
    if isinstance(cell, Exact):
        return cell
    if not cell.isascii():
        cell = unicodedata.normalize("NFC", _INVISIBLE.sub("", cell))
    return " ".join(cell.split())


def padded(cells: tuple[str, ...], width: int) -> tuple[str, ...]:
    """Add empty cells on the right, up to `width`."""
    return cells + ("",) * (width - len(cells))


def require_size(path: Path, rows: int, cells: int, most_rows: int) -> None:
    if rows > most_rows:
        raise TooLongError(f"{path}: has more than the limit of {most_rows} rows")
    if cells > CELLS_A_ROW * most_rows:
        raise TooLongError(f"{path}: has more than the limit of {CELLS_A_ROW * most_rows} cells")


def too_wide(path: Path, line: int) -> InputError:
    return InputError(f"{path}, row {line}: is past the limit of {MOST_COLUMNS} columns")


def filled_rows(path: Path, rows: Iterable[tuple[int, Sequence[str]]], most_rows: int) -> list[Row]:
    """The rows that hold anything. Reading stops at the first one that is past a limit."""
    kept: list[Row] = []
    filled_cells = 0
    for line, cells in rows:
        if not any(cells):
            continue
        if any(tidy(cell) for cell in cells[MOST_COLUMNS:] if cell):
            raise too_wide(path, line)
        row = Row(line, tuple(map(tidy, cells[:MOST_COLUMNS])))
        if row.filled:
            kept.append(row)
            filled_cells += row.filled
            require_size(path, len(kept), filled_cells, most_rows)
    return kept
