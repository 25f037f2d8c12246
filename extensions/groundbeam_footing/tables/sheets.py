"""The sheets of a CSV, TSV or xlsx file, or of rows pasted into a text box."""

import csv
import re
from collections.abc import Iterable, Iterator
from itertools import islice
from pathlib import Path
from typing import Any

from groundbeam.errors import InputError
from groundbeam_footing.tables.cells import (
    MOST_BYTES,
    MOST_ROWS,
    Exact,
    Row,
    Sheet,
    filled_rows,
    require_size,
)
from groundbeam_footing.tables.decoding import decode, read_bytes, require_few_bytes

__all__ = ["Exact", "Row", "Sheet", "pasted", "read_sheets", "sheets_in"]

Records = Iterator[tuple[int, list[str]]]

_FILLED_LINE = re.compile(rb'[^\s\0,;|"][^\r\n]*')
_LINE = re.compile(r"[^\n]*\n|[^\n]+")
_NUMBER = re.compile(r"\s*[+-]?[\d.,]*\d\s*")


class _QuotationError(InputError):
    """The quotation marks of a text do not pair up within its cells."""


def _delimiter(text: str) -> str:
    """A tab or a semicolon wins if most lines have one, since a comma may be a decimal mark."""
    bare = re.sub(r'"[^"]*"', "x", text[:100_000])
    lines = [line.strip() for line in bare.split("\n") if line.strip(" ,;\t")][:200]
    # A tab beside another delimiter is only a stray space.
    lines = [re.sub(r"\s*([,;])\s*", r"\1", line) for line in lines]
    commas = {line.count(",") for line in lines}
    if len(commas) == 1 and commas != {0} and not re.search(r"[\t;|]", lines[0]):
        return ","  # any semicolons are inside cells, as in a list of values
    for mark in "\t;|":
        if 2 * sum(mark in line for line in lines) >= max(len(lines), 1):
            return mark
    return ","


def _split(lines: Iterable[str], delimiter: str) -> Any:
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)


def _holds_rows(cell: str, width: int, delimiter: str) -> bool:
    """Whether two stray quotation marks made one cell of the rows between them."""
    if "\n" not in cell or delimiter not in cell:
        return False
    if delimiter == "\t":  # no spreadsheet's cell holds a tab
        return True
    pieces = cell.replace("\n", delimiter).split(delimiter)
    has_values = any("@" in piece or _NUMBER.fullmatch(piece) for piece in pieces)
    return has_values and cell.count(delimiter) >= width - 1


def _records(path: Path, text: str, delimiter: str) -> Records:
    """Each record and its last line. A quoted cell may span several lines."""
    reader = _split((line[0] for line in _LINE.finditer(text)), delimiter)
    first = 1
    try:
        for cells in reader:
            last = reader.line_num
            if last > first and any(_holds_rows(c, len(cells), delimiter) for c in cells):
                raise csv.Error(f"one quoted cell runs on to row {last}")
            yield last, cells
            first = last + 1
    except csv.Error as error:
        cause = f"cannot be split into cells ({error}): check its quotation marks"
        raise _QuotationError(f"{path}, row {first}: {cause}") from None


def _records_by_line(text: str, delimiter: str) -> Records:
    """One record a line. A quotation mark that has no partner in its line is only text."""
    for number, line in enumerate(text.split("\n"), start=1):
        try:
            cells: list[str] = next(_split([line], delimiter), [])
        except csv.Error:
            cells = line.split(delimiter)
        if delimiter == "\t" and any("\t" in cell for cell in cells):
            cells = line.split(delimiter)
        yield number, cells


def _prepared(text: str, delimiter: str = "") -> tuple[str, str]:
    """The text without what would mislead the CSV reader, and its delimiter."""
    if declared := re.match(r'"?sep=(.)"?[^\n\w]*(?=\n)', text, re.IGNORECASE):
        text = text[declared.end() :]
    delimiter = declared[1] if declared else delimiter or _delimiter(text)
    if delimiter != "\t":
        text = text.replace("\t", " ")
    # Spaces outside the quotes would make the quotes part of the text.
    text = re.sub(rf'"[ \u00a0]+(?={re.escape(delimiter)}|$)', '"', text, flags=re.MULTILINE)
    return text.replace("\u00a0", " "), delimiter


def pasted(path: Path, text: str, most_rows: int = MOST_ROWS) -> Sheet:
    """Rows from a text box. A spreadsheet pastes tabs, and people type semicolons among them."""

    def with_tabs(line: str) -> str:
        return re.sub(r'("[^"]*")|;', lambda found: found[1] or "\t", line)

    require_few_bytes(path, len(text), MOST_BYTES)
    _require_few_lines(path, text.encode(errors="replace"), most_rows)
    lines = [line if "\t" in line else with_tabs(line) for line in re.split(r"\r\n?|\n", text)]
    text = "\n".join(lines)
    text, delimiter = _prepared(text, "\t" if "\t" in text else "")
    try:
        records = list(_records(path, text, delimiter))
        is_sound = not any(delimiter == "\t" and "\t" in c for _, cells in records for c in cells)
    except _QuotationError:
        is_sound = False
    if not is_sound:
        records = list(_records_by_line(text, delimiter))
    if not (rows := filled_rows(path, records, most_rows)):
        raise InputError(f"{path}: is empty")
    return Sheet(rows, delimiter)


def _require_few_lines(path: Path, content: bytes, most_rows: int) -> None:
    """The lines are counted before anything is decoded or kept."""
    lines = sum(1 for _ in islice(_FILLED_LINE.finditer(content), most_rows + 1))
    require_size(path, lines, 0, most_rows)


def sheets_in(path: Path, content: bytes, most_rows: int = MOST_ROWS) -> list[Sheet]:
    """Each visible sheet that holds anything. The content tells the format, not the name."""
    require_few_bytes(path, len(content), MOST_BYTES)
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{path}: is an old or encrypted Excel file: save it as xlsx or CSV")
    if content.startswith(b"PK\x03\x04"):
        from groundbeam_footing.tables.workbook import visible_sheets  # openpyxl is slow to import

        sheets = visible_sheets(path, content, most_rows)
    else:
        _require_few_lines(path, content, most_rows)
        text, delimiter = _prepared(decode(content, path))
        sheets = [Sheet(filled_rows(path, _records(path, text, delimiter), most_rows), delimiter)]
    if not (sheets := [sheet for sheet in sheets if sheet.rows]):
        raise InputError(f"{path}: is empty")
    return sheets


def read_sheets(path: Path, most_rows: int = MOST_ROWS) -> list[Sheet]:
    return sheets_in(path, read_bytes(path, MOST_BYTES), most_rows)
