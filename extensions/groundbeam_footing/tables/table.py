"""The one reader of users' tables: it finds the header, and reads numbers as they were meant."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import sqrt
from os import PathLike
from pathlib import Path
from statistics import median
from typing import NamedTuple

from groundbeam.errors import InputError
from groundbeam_footing.tables.cells import MOST_ROWS, Exact, Row, Sheet, padded
from groundbeam_footing.tables.decoding import number
from groundbeam_footing.tables.sheets import read_sheets

MOST_TITLE_ROWS = 30
ROWS_COMPARED = 30
_TWO_WAYS = re.compile(r"[+\-−]?[1-9]\d{0,2}[.,]\d{3}")
_NUMERIC = re.compile(r"[+\-−]?[\d .,']*\d[.,]?([eE][+-]?\d+)?")
_MISSING = re.compile(
    r"[-–—−]{0,3}|-?nan|n/?a|n\.a\.|<na>|null|none|н/д|нет данных|#(n/a|н/д|name\?|имя\?)"
    r"|#(div/0|value|ref|num|null|spill|calc|дел/0|знач|ссылка|число|пусто)!",
    re.IGNORECASE,
)


def key(title: str) -> str:
    """A column's title in lower case with its words joined, so `Width, m` is `width_m`."""
    return "_".join(re.findall(r"[^\W_]+", title.lower().replace("ё", "е")))


def is_numeric(cell: str) -> bool:
    return bool(_NUMERIC.fullmatch(cell))


def is_missing(cell: str) -> bool:
    """Blank, or what people, pandas, R and Excel write for a number that they do not have."""
    return bool(_MISSING.fullmatch(cell))


def has_two_readings(cell: str) -> bool:
    """Whether a cell's mark may be decimal or may group thousands, as in the text 1.450."""
    return not isinstance(cell, Exact) and bool(_TWO_WAYS.fullmatch(cell))


def decimal_marks(cells: Iterable[str]) -> set[str]:
    """The decimal marks that these cells show beyond doubt."""
    marks = set()
    for cell in cells:
        if isinstance(cell, Exact) or _TWO_WAYS.fullmatch(cell) or not is_numeric(cell):
            continue
        # A decimal mark is the last mark in a number, and is not repeated.
        last_mark = re.search(r"([.,])[^.,]*$", cell)
        if last_mark and cell.count(last_mark[1]) == 1:
            marks.add(last_mark[1])
    return marks


def _doubtful_mark(cell: str) -> str:
    """The point or comma in a cell that has two readings. Three digits always follow it."""
    return cell[-4]


def looks_like_thousands(cell: str, column: Sequence[str]) -> bool:
    """Whether 1.450 stands among whole numbers that are nearer in size to 1450 than to 1.45."""
    whole = [abs(float(other)) for other in column if re.fullmatch(r"[+-]?[1-9][0-9]{0,14}", other)]
    if not whole or decimal_marks(column):
        return False
    as_decimal = abs(number(cell, _doubtful_mark(cell)))
    return median(whole) > sqrt(1000) * as_decimal  # midway between the two, on a log scale


@dataclass(frozen=True)
class Table:
    """Cells as tidy text. Each row is as wide as `header`, which is blank if the file has none."""

    path: Path
    header: tuple[str, ...]
    rows: tuple[Row, ...]
    delimiter: str
    units: tuple[str, ...] = ()
    """The row of units under the header, once `units.with_units` has taken it out of `rows`."""
    titles: tuple[Row, ...] = ()
    """The rows above the header."""
    hidden_lines: frozenset[int] = frozenset()
    """The lines of the rows that the spreadsheet does not show."""

    @cached_property
    def keys(self) -> tuple[str, ...]:
        return tuple(map(key, self.header))

    def title(self, column: int) -> str:
        return f"column {self.header[column]!r}" if self.header[column] else f"column {column + 1}"

    def error(self, message: str, row: Row | None = None, column: int | None = None) -> InputError:
        """An error that names the file, the row and the column."""
        place = [str(self.path)]
        if row is not None:
            place.append(f"row {row.line}")
        if column is not None:
            place.append(self.title(column))
        return InputError(f"{', '.join(place)}: {message}")

    def find(self, wanted: Callable[[str], object], what: str) -> int | None:
        """The one column whose key is `wanted`, if any. If two are, the error calls them `what`."""
        columns = [i for i, name in enumerate(self.keys) if name and wanted(name)]
        if len(columns) > 1:
            both = " and ".join(map(self.title, columns[:2]))
            raise self.error(f"{both} may each be {what}: rename or remove one")
        return columns[0] if columns else None

    @cached_property
    def _column_marks(self) -> list[set[str]]:
        return [decimal_marks(self.column(i)) for i in range(len(self.header))]

    def column(self, index: int) -> list[str]:
        return [row.cells[index] for row in self.rows]

    def _is_surely_decimal(self, cell: str, column: int) -> bool:
        """Whether the other cells show that the mark in a cell such as `1,200` is a decimal one."""
        mark = _doubtful_mark(cell)
        in_column = self._column_marks[column]
        marks_in_use = in_column or set().union(*self._column_marks)
        if not marks_in_use:
            marks_in_use = {mark} if self.delimiter == ";" else {"."}
        if mark not in marks_in_use or (mark == "," and "." in marks_in_use):
            return False
        if in_column or self.delimiter == ",":
            return True
        sample = [row.cells[column] for row in self.rows[:ROWS_COMPARED]]
        return not looks_like_thousands(cell, sample)

    def number(self, row: Row, column: int) -> float:
        """A cell's number. `1,200` is read by the marks around it, or refused if they conflict."""
        cell = row.cells[column]
        if not cell:
            raise self.error("is empty: give a number", row, column)
        decimal = "."
        if has_two_readings(cell):
            decimal = _doubtful_mark(cell)
            if not self._is_surely_decimal(cell, column):
                meanings = f"{cell.replace(',', '.')}0 or {cell.replace(decimal, '')}"
                raise self.error(f"{cell} may mean {meanings}: write the one meant", row, column)
        return self.parsed(cell, decimal, row, column)

    def parsed(self, cell: str, decimal: str, row: Row, column: int) -> float:
        """A cell's number, once its decimal mark is known."""
        try:
            return number(cell, decimal)
        except InputError as error:
            hint = ""
            if cell.startswith("="):
                hint = ": the formula has no result yet, so open the file and save it again"
            elif re.match(r"\d{4}-\d\d-\d\d|\d\d?[.-][^\W\d]{3}", cell):
                hint = ": a spreadsheet may have made a date of it, so type it again"
            raise self.error(f"{error}{hint}", row, column) from None


class _Header(NamedTuple):
    """The likeliest header of a sheet."""

    sheet: Sheet
    row_index: int | None
    """Its place among the sheet's rows. It is None for a sheet of bare numbers."""
    known_titles: int
    """How many of its titles the caller looks for."""


def _row_above_numbers(rows: Sequence[Row], usual_width: int) -> int | None:
    """The index of the row of text that heads the first numbers, if there is one."""
    full_rows = [index for index, row in enumerate(rows) if row.filled >= usual_width]
    numeric_rows = [index for index in full_rows if any(map(is_numeric, rows[index].cells))]
    if not numeric_rows:
        return None
    full_rows_above = [index for index in full_rows if index < numeric_rows[0]]
    if not full_rows_above:
        return None
    # A row of units may follow the header. But above a lone column, a title fills its row too.
    return full_rows_above[0] if usual_width > 1 else full_rows_above[-1]


def _likeliest_header(sheet: Sheet, known: Callable[[str], object]) -> _Header:
    top = sheet.rows[:MOST_TITLE_ROWS]
    widths = [row.filled for row in top]
    usual_width = max(set(widths), key=lambda width: (widths.count(width), width))
    known_counts = [sum(1 for cell in row.cells if cell and known(key(cell))) for row in top]
    candidates = [index for index, count in enumerate(known_counts) if count]
    if not candidates:
        return _Header(sheet, _row_above_numbers(top, usual_width), known_titles=0)
    # A title may be a known word too, but it does not fill the row.
    full_candidates = [index for index in candidates if widths[index] >= usual_width]
    row_index = max(full_candidates or candidates, key=lambda index: known_counts[index])
    return _Header(sheet, row_index, known_titles=max(known_counts))


def _best_header(path: Path, sheets: Iterable[Sheet], known: Callable[[str], object]) -> _Header:
    """The header of the sheet that has the most known titles, or of the first if none has any."""
    headers = [_likeliest_header(sheet, known) for sheet in sheets]
    most_known = max(header.known_titles for header in headers)
    best = [header for header in headers if header.known_titles == most_known]
    if len(best) > 1 and most_known > 0:
        raise InputError(f"{path}: has several sheets that fit: keep one, or hide the others")
    return best[0]


def _as_one_cell(row: Row) -> Row:
    """Undo a split at commas. In a lone column, a comma is a decimal mark or part of a name."""
    comma = "," if all(map(is_numeric, row.cells)) else ", "
    return Row(row.line, (comma.join(cell for cell in row.cells if cell),))


def _refuse_extra_cells(path: Path, rows: Sequence[Row], width: int, delimiter: str) -> None:
    for row in rows:
        if any(row.cells[width:]):
            advice = ": quote or replace any decimal comma" if delimiter == "," else ""
            raise InputError(f"{path}, row {row.line}: has more cells than the header{advice}")


def _rectangular(
    header: tuple[str, ...], rows: Sequence[Row]
) -> tuple[tuple[str, ...], tuple[Row, ...]]:
    """The header and the rows at one width, without empty columns or repeats of the header."""
    width = max([len(header), *(len(row.cells) for row in rows)])
    header = padded(header, width)
    body = [padded(row.cells, width) for row in rows]
    used = [i for i in range(width) if header[i] or any(cells[i] for cells in body)]
    kept = tuple(
        Row(row.line, tuple(cells[i] for i in used))
        for row, cells in zip(rows, body, strict=True)
        if cells != header  # repeated at the top of each printed page
    )
    return tuple(header[i] for i in used), kept


def read_table(
    path: str | PathLike[str],
    known: Callable[[str], object],
    *,
    titled: bool = True,
    most_rows: int = MOST_ROWS,
) -> Table:
    """Read CSV, TSV or xlsx. `known` says whether a `key` is one that the caller looks for.

    Rows above the header are titles, and are dropped. With no known key, the header is the row
    of text above the first numbers, if there is one and the table must be `titled`.
    """
    return table_in(Path(path), read_sheets(Path(path), most_rows), known, titled=titled)


def table_in(
    path: Path, sheets: Iterable[Sheet], known: Callable[[str], object], *, titled: bool = True
) -> Table:
    """As `read_table`, for a file that is already read."""
    sheet, header_index, known_titles = _best_header(path, sheets, known)
    titles: list[Row] = []
    header: tuple[str, ...] = ()
    rows = sheet.rows
    if header_index is not None and (known_titles or titled):
        titles = sheet.rows[:header_index]
        header = sheet.rows[header_index].cells
        rows = sheet.rows[header_index + 1 :]
    if sheet.delimiter == "," and len(header) == 1:
        rows = [_as_one_cell(row) for row in rows]
    if header and sheet.delimiter:
        _refuse_extra_cells(path, rows, len(header), sheet.delimiter)
    header, body = _rectangular(header, rows)
    if not body:
        raise InputError(f"{path}: has a header but no rows")
    return Table(
        path, header, body, sheet.delimiter, titles=tuple(titles), hidden_lines=sheet.hidden_lines
    )
