"""The sheets of a CSV, TSV or xlsx file, or of rows pasted into a text box."""

import csv
import re
from collections.abc import Iterable, Iterator
from itertools import islice
from pathlib import Path
from typing import Any

from groundbeam.errors import InputError
from groundbeam_footing.tables.cells import MOST_BYTES, MOST_ROWS, Sheet, filled_rows, require_size
from groundbeam_footing.tables.decoding import decode, read_bytes, require_few_bytes

# The first bytes of a workbook. An encrypted xlsx file begins as an xls file does.
XLSX_SIGNATURE = b"PK\x03\x04"
XLS_SIGNATURE = b"\xd0\xcf\x11\xe0"

Record = tuple[int, list[str]]
"""A line's number, and the cells of the row that ends there."""

_FILLED_LINE = re.compile(rb'[^\s\0,;|"][^\r\n]*')
_LINE = re.compile(r"[^\n]*\n|[^\n]+")
_NUMBER = re.compile(r"\s*[+-]?[\d.,]*\d\s*")


class _QuotationError(InputError):
    """The quotation marks of a text do not pair up within its cells."""


def _delimiter(text: str) -> str:
    """Guess the delimiter.

    A tab or a semicolon wins if most lines have one, since a comma may be a decimal mark.
    """
    unquoted = re.sub(r'"[^"]*"', "x", text[:100_000])
    lines = [line.strip() for line in unquoted.split("\n") if line.strip(" ,;\t")][:200]
    # A tab beside another delimiter is only a stray space.
    lines = [re.sub(r"\s*([,;])\s*", r"\1", line) for line in lines]
    comma_counts = {line.count(",") for line in lines}
    has_regular_commas = len(comma_counts) == 1 and 0 not in comma_counts
    if has_regular_commas and not re.search(r"[\t;|]", lines[0]):
        return ","  # any semicolons are inside cells, as in a list of values
    for mark in "\t;|":
        lines_with_mark = sum(mark in line for line in lines)
        if lines and lines_with_mark >= len(lines) / 2:
            return mark
    return ","


def _csv_reader(lines: Iterable[str], delimiter: str) -> Any:
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)


def _holds_rows(cell: str, width: int, delimiter: str) -> bool:
    """Whether two stray quotation marks made one cell of the rows between them."""
    if "\n" not in cell or delimiter not in cell:
        return False
    if delimiter == "\t":  # no spreadsheet's cell holds a tab
        return True
    pieces = cell.replace("\n", delimiter).split(delimiter)
    # Rows of data hold numbers, or the e-mail addresses of a class list.
    has_values = any("@" in piece or _NUMBER.fullmatch(piece) for piece in pieces)
    return has_values and cell.count(delimiter) >= width - 1


def _records(path: Path, text: str, delimiter: str) -> Iterator[Record]:
    """Each record and its last line. A quoted cell may span several lines."""
    reader = _csv_reader((line[0] for line in _LINE.finditer(text)), delimiter)
    first = 1
    try:
        for cells in reader:
            last = reader.line_num
            if last > first and any(_holds_rows(cell, len(cells), delimiter) for cell in cells):
                raise csv.Error(f"one quoted cell runs on to row {last}")
            yield last, cells
            first = last + 1
    except csv.Error as error:
        cause = f"cannot be split into cells ({error}): check its quotation marks"
        raise _QuotationError(f"{path}, row {first}: {cause}") from None


def _records_by_line(text: str, delimiter: str) -> Iterator[Record]:
    """One record a line. A quotation mark that has no partner in its line is only text."""
    for number, line in enumerate(text.split("\n"), start=1):
        try:
            cells: list[str] = next(_csv_reader([line], delimiter), [])
        except csv.Error:
            cells = line.split(delimiter)
        if delimiter == "\t" and any("\t" in cell for cell in cells):
            cells = line.split(delimiter)
        yield number, cells


def _prepared(text: str, delimiter: str = "") -> tuple[str, str]:
    """The text without what would mislead the CSV reader, and its delimiter."""
    # Excel lets the first line declare the delimiter, as in `sep=;`.
    if declared := re.match(r'"?sep=(.)"?[^\n\w]*(?=\n)', text, re.IGNORECASE):
        text = text[declared.end() :]
        delimiter = declared[1]
    elif not delimiter:
        delimiter = _delimiter(text)
    if delimiter != "\t":
        text = text.replace("\t", " ")
    # Spaces outside the quotes would make the quotes part of the text.
    text = re.sub(rf'"[ \u00a0]+(?={re.escape(delimiter)}|$)', '"', text, flags=re.MULTILINE)
    return text.replace("\u00a0", " "), delimiter


def _require_few_lines(path: Path, content: bytes, most_rows: int) -> None:
    """Count the lines before anything is decoded or kept."""
    lines = sum(1 for _ in islice(_FILLED_LINE.finditer(content), most_rows + 1))
    require_size(path, rows=lines, cells=0, most_rows=most_rows)


def _with_tabs(line: str) -> str:
    """In a line that has no tab, turn each semicolon outside quotation marks into one."""
    if "\t" in line:
        return line
    return re.sub(r'(?P<quoted>"[^"]*")|;', lambda match: match["quoted"] or "\t", line)


def _pasted_records(path: Path, text: str, delimiter: str) -> Iterable[Record]:
    """Split the text as CSV, or line by line if stray quotation marks would join its cells."""
    try:
        records = list(_records(path, text, delimiter))
    except _QuotationError:
        return _records_by_line(text, delimiter)
    if delimiter == "\t" and any("\t" in cell for _, cells in records for cell in cells):
        return _records_by_line(text, delimiter)
    return records


def pasted(path: Path, text: str, most_rows: int = MOST_ROWS) -> Sheet:
    """Rows from a text box. A spreadsheet pastes tabs, and people type semicolons among them."""
    require_few_bytes(path, len(text), MOST_BYTES)
    _require_few_lines(path, text.encode(errors="replace"), most_rows)
    text = "\n".join(_with_tabs(line) for line in re.split(r"\r\n?|\n", text))
    text, delimiter = _prepared(text, "\t" if "\t" in text else "")
    rows = filled_rows(path, _pasted_records(path, text, delimiter), most_rows)
    if not rows:
        raise InputError(f"{path}: is empty")
    return Sheet(rows, delimiter)


def sheets_in(path: Path, content: bytes, most_rows: int = MOST_ROWS) -> list[Sheet]:
    """Each visible sheet that holds anything. The content tells the format, not the name."""
    require_few_bytes(path, len(content), MOST_BYTES)
    if content.startswith(XLS_SIGNATURE):
        raise InputError(f"{path}: is an old or encrypted Excel file: save it as xlsx or CSV")
    if content.startswith(XLSX_SIGNATURE):
        from groundbeam_footing.tables.workbook import visible_sheets  # openpyxl is slow to import

        sheets = visible_sheets(path, content, most_rows)
    else:
        _require_few_lines(path, content, most_rows)
        text, delimiter = _prepared(decode(content, path))
        sheets = [Sheet(filled_rows(path, _records(path, text, delimiter), most_rows), delimiter)]
    sheets = [sheet for sheet in sheets if sheet.rows]
    if not sheets:
        raise InputError(f"{path}: is empty")
    return sheets


def read_sheets(path: Path, most_rows: int = MOST_ROWS) -> list[Sheet]:
    return sheets_in(path, read_bytes(path, MOST_BYTES), most_rows)
