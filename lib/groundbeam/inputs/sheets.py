"""The cells of a CSV, TSV or xlsx file, as text, with the number of each row."""

import csv
import io
import re
import unicodedata
import warnings
import zipfile
from collections.abc import Iterable
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

from groundbeam.errors import InputError
from groundbeam.inputs.decoding import decode, read_bytes

MOST_BYTES = 20_000_000
MOST_UNPACKED_BYTES = 100_000_000
MOST_ROWS = 200_000
MOST_COLUMNS = 200


class Exact(str):
    """A cell that the spreadsheet holds as a number, so its decimal mark is beyond doubt."""


class Row(NamedTuple):
    line: int
    cells: tuple[str, ...]


class Sheet(NamedTuple):
    rows: list[Row]
    """Those that are not empty."""
    delimiter: str = ""


def _tidy(cell: str) -> str:
    if isinstance(cell, Exact):
        return cell
    visible = re.sub("[\u00ad\u200b\u200e\u200f\u2060\ufeff]", "", cell)
    return " ".join(unicodedata.normalize("NFC", visible).split())


def _filled(path: Path, rows: Iterable[tuple[int, Iterable[str]]]) -> list[Row]:
    found = []
    for line, cells in rows:
        row = Row(line, tuple(map(_tidy, cells)))
        if any(row.cells[MOST_COLUMNS:]):
            raise InputError(f"{path}, row {line}: is past the limit of {MOST_COLUMNS} columns")
        if any(row.cells):
            found.append(Row(line, row.cells[:MOST_COLUMNS]))
        if len(found) > MOST_ROWS:
            raise InputError(f"{path}: has more than the limit of {MOST_ROWS} rows")
    return found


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


def _delimited(path: Path, text: str, delimiter: str = "") -> Sheet:
    if declared := re.match(r'"?sep=(.)"?[^\n\w]*(?=\n)', text, re.IGNORECASE):
        text = text[declared.end() :]
    delimiter = declared[1] if declared else delimiter or _delimiter(text)
    if delimiter != "\t":
        text = text.replace("\t", " ")
    mark = re.escape(delimiter)
    # Spaces outside the quotes would make the quotes part of the text.
    text = re.sub(rf'"[ \u00a0]+(?={mark}|$)', '"', text, flags=re.MULTILINE)
    reader = csv.reader(
        io.StringIO(text.replace("\u00a0", " ")),
        delimiter=delimiter,
        skipinitialspace=True,
        strict=True,
    )
    try:
        return Sheet(_filled(path, ((reader.line_num, row) for row in reader)), delimiter)
    except csv.Error as error:
        cause = f"cannot be split into cells ({error}): check its quotation marks"
        raise InputError(f"{path}, row {reader.line_num}: {cause}") from None


def pasted(path: Path, text: str) -> Sheet:
    """Rows from a text box. A spreadsheet pastes tabs, and people type semicolons among them."""

    def with_tabs(line: str) -> str:
        return re.sub(r'("[^"]*")|;', lambda found: found[1] or "\t", line)

    lines = [line if "\t" in line else with_tabs(line) for line in re.split(r"\r\n?|\n", text)]
    sheet = _delimited(path, "\n".join(lines), "\t" * any("\t" in line for line in lines))
    if not sheet.rows:
        raise InputError(f"{path}: is empty")
    return sheet


def _text(value: Any, formula: Any) -> str:
    if value is None:
        # A formula that was never calculated must not pass for a blank.
        return formula if isinstance(formula, str) else ""
    if isinstance(value, int | float) and not isinstance(value, bool):
        return Exact(f"{value:.15g}")
    return str(value)


def _workbook(path: Path, content: bytes) -> list[Sheet]:
    from openpyxl import load_workbook

    def values(sheet: Any) -> Iterable[Any]:
        sheet.reset_dimensions()
        return islice(sheet.iter_rows(values_only=True), 2**20)

    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if sum(entry.file_size for entry in archive.infolist()) > MOST_UNPACKED_BYTES:
                limit = f"{MOST_UNPACKED_BYTES / 1e6:g} MB"
                raise InputError(f"{path}: unpacks to more than the limit of {limit}")
        with warnings.catch_warnings(action="ignore"):  # about styles that we do not read
            books = [load_workbook(io.BytesIO(content), True, data_only=d) for d in (True, False)]
            sheets = []
            for shown, typed in zip(*(book.worksheets for book in books), strict=True):
                if shown.sheet_state == "visible":
                    rows = (
                        map(_text, *pair) for pair in zip(values(shown), values(typed), strict=True)
                    )
                    sheets.append(Sheet(_filled(path, enumerate(rows, start=1))))
            return sheets
    except InputError:
        raise
    except Exception:  # a damaged workbook fails in many ways, deep in its parsers
        raise InputError(
            f"{path}: is not a readable xlsx workbook: save it as xlsx or CSV"
        ) from None


def read_sheets(path: Path) -> list[Sheet]:
    """Each visible sheet that holds anything. The content tells the format, not the name."""
    content = read_bytes(path, MOST_BYTES)
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{path}: is an old or encrypted Excel file: save it as xlsx or CSV")
    if content.startswith(b"PK\x03\x04"):
        sheets = _workbook(path, content)
    else:
        sheets = [_delimited(path, decode(content, path))]
    if not (sheets := [sheet for sheet in sheets if sheet.rows]):
        raise InputError(f"{path}: is empty")
    return sheets
