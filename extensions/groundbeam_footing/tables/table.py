"""The one reader of users' tables: it finds the header, and reads numbers as they were meant."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import sqrt
from os import PathLike
from pathlib import Path
from statistics import median

from groundbeam.errors import InputError
from groundbeam_footing.tables.cells import MOST_ROWS, Exact, Row, Sheet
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
    """As 1.450 and 1,200 have, where they were typed as text."""
    return not isinstance(cell, Exact) and bool(_TWO_WAYS.fullmatch(cell))


def decimal_marks(cells: Iterable[str]) -> set[str]:
    """The decimal marks that these cells show beyond doubt."""
    plain = (c for c in cells if not isinstance(c, Exact) and not _TWO_WAYS.fullmatch(c))
    last = (re.search(r"([.,])[^.,]*$", c) for c in plain if is_numeric(c))
    return {found[1] for found in last if found and found.string.count(found[1]) == 1}


def looks_like_thousands(cell: str, column: Sequence[str]) -> bool:
    """Whether 1.450 stands among whole numbers that are nearer in size to 1450 than to 1.45."""
    whole = [abs(float(c)) for c in column if re.fullmatch(r"[+-]?[1-9][0-9]{0,14}", c)]
    if not whole or decimal_marks(column):
        return False
    return median(whole) > sqrt(1000) * abs(number(cell, cell[-4]))


@dataclass(frozen=True)
class Table:
    """Cells as tidy text. Each row is as wide as `header`, which is blank if the file has none."""

    path: Path
    header: tuple[str, ...]
    rows: tuple[Row, ...]
    delimiter: str
    units: tuple[str, ...] = ()
    """A row of them under the header, once `units.with_units` has taken it out of `rows`."""
    titles: tuple[Row, ...] = ()
    """The rows above the header."""
    hidden_lines: frozenset[int] = frozenset()
    """Those of the rows that the spreadsheet does not show."""

    @cached_property
    def keys(self) -> tuple[str, ...]:
        return tuple(map(key, self.header))

    def title(self, column: int) -> str:
        return f"column {self.header[column]!r}" if self.header[column] else f"column {column + 1}"

    def error(self, message: str, row: Row | None = None, column: int | None = None) -> InputError:
        """An error that names the file, the row and the column."""
        place = [str(self.path)]
        place += [] if row is None else [f"row {row.line}"]
        place += [] if column is None else [self.title(column)]
        return InputError(f"{', '.join(place)}: {message}")

    def find(self, wanted: Callable[[str], object], what: str) -> int | None:
        """The one column whose key is `wanted`, if there is one."""
        found = [i for i, name in enumerate(self.keys) if name and wanted(name)]
        if len(found) > 1:
            both = " and ".join(map(self.title, found[:2]))
            raise self.error(f"{both} may each be {what}: rename or remove one")
        return found[0] if found else None

    @cached_property
    def _column_marks(self) -> list[set[str]]:
        return [decimal_marks(self.column(i)) for i in range(len(self.header))]

    def column(self, index: int) -> list[str]:
        return [row.cells[index] for row in self.rows]

    def number(self, row: Row, column: int) -> float:
        """A cell's number. `1,200` is read by the marks around it, or refused if they conflict."""
        cell = row.cells[column]
        if not cell:
            raise self.error("is empty: give a number", row, column)
        decimal = "."
        if has_two_readings(cell):
            decimal = cell[-4]
            usual = "," if self.delimiter == ";" and decimal == "," else "."
            seen = self._column_marks[column] or set().union(*self._column_marks) or {usual}
            in_doubt = decimal not in seen or (decimal == "," and "." in seen)
            if not self._column_marks[column] and self.delimiter != ",":
                sample = [other.cells[column] for other in self.rows[:ROWS_COMPARED]]
                in_doubt = in_doubt or looks_like_thousands(cell, sample)
            if in_doubt:
                meanings = f"{cell.replace(',', '.')}0 or {cell.replace(decimal, '')}"
                raise self.error(f"{cell} may mean {meanings}: write the one meant", row, column)
        return self.parsed(cell, decimal, row, column)

    def parsed(self, cell: str, decimal: str, row: Row, column: int) -> float:
        """A cell's number, once its decimal mark is known."""
        try:
            return number(cell, decimal)
        except InputError as error:
            dated = re.match(r"\d{4}-\d\d-\d\d|\d\d?[.-][^\W\d]{3}", cell)
            hint = ": a spreadsheet may have made a date of it, so type it again" if dated else ""
            if cell.startswith("="):
                hint = ": the formula has no result yet, so open the file and save it again"
            raise self.error(f"{error}{hint}", row, column) from None


def _header_row(sheet: Sheet, known: Callable[[str], object]) -> tuple[int, int | None]:
    """How many titles are known in the likeliest header, and its place; None for bare numbers."""
    top = sheet.rows[:MOST_TITLE_ROWS]
    widths = [row.filled for row in top]
    usual = max(set(widths), key=lambda width: (widths.count(width), width))
    scores = [sum(bool(cell and known(key(cell))) for cell in row.cells) for row in top]
    if max(scores):
        # A title may be a known word too, but it does not fill the row.
        return max(scores), max(
            range(len(top)), key=lambda i: (scores[i] > 0, widths[i] >= usual, scores[i])
        )
    numeric = [any(map(is_numeric, row.cells)) and widths[i] >= usual for i, row in enumerate(top)]
    first = numeric.index(True) if any(numeric) else 0
    above = [i for i in range(first) if widths[i] >= usual]
    return 0, above[0] if above and usual > 1 else above[-1] if above else None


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
    found = [(sheet, *_header_row(sheet, known)) for sheet in sheets]
    best = [each for each in found if each[1] == max(score for _, score, _ in found)]
    if len(best) > 1 and best[0][1]:
        raise InputError(f"{path}: has several sheets that fit: keep one, or hide the others")
    sheet, score, start = best[0]
    start = start if score or titled else None
    header = () if start is None else sheet.rows[start].cells
    rows = sheet.rows[0 if start is None else start + 1 :]
    if sheet.delimiter == "," and len(header) == 1:
        # In a lone column, a comma is a decimal mark or part of a name.
        joints = ("," if all(map(is_numeric, row.cells)) else ", " for row in rows)
        rows = [
            Row(r.line, (j.join(filter(None, r.cells)),)) for r, j in zip(rows, joints, strict=True)
        ]
    for row in rows if header and sheet.delimiter else ():
        if any(row.cells[len(header) :]):
            cure = ": quote or replace any decimal comma" if sheet.delimiter == "," else ""
            raise InputError(f"{path}, row {row.line}: has more cells than the header{cure}")
    width = max(len(cells) for cells in [header, *(row.cells for row in rows)])
    header, *body = (
        cells + ("",) * (width - len(cells)) for cells in [header, *(r.cells for r in rows)]
    )
    used = [i for i in range(width) if header[i] or any(cells[i] for cells in body)]
    kept = tuple(
        Row(row.line, tuple(cells[i] for i in used))
        for row, cells in zip(rows, body, strict=True)
        if cells != header  # repeated at the top of each printed page
    )
    if not kept:
        raise InputError(f"{path}: has a header but no rows")
    titles = tuple(sheet.rows[: start or 0])
    header = tuple(header[i] for i in used)
    return Table(path, header, kept, sheet.delimiter, (), titles, sheet.hidden_lines)
