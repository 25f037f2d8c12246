"""The text of an AGS4 file as rows of cells.

A CSV reader lets one stray quotation mark run on through the rest of a file. Here a line that
begins with a role always begins a row, so a blemish stays in the row that has it.
"""

import csv
import re
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from groundbeam.errors import InputError
from groundbeam_footing.tables.cells import MOST_COLUMNS, MOST_ROWS, require_size, tidy, too_wide
from groundbeam_footing.tables.decoding import decode

ROLES = ("GROUP", "HEADING", "UNIT", "TYPE", "DATA")
UNREADABLE = "\ufffd"
SEARCHED_BYTES = 1_000_000
# A GROUP row with a HEADING row under it. It captures the delimiter.
_GROUP_AND_HEADING = re.compile(
    rb'(?:\A|[\r\n])[^\w\r\n]{0,9}GROUP"? *([,;|]|\t(?![,;|]))[^\r\n]*+\W*+HEADING\b', re.IGNORECASE
)
# A role at the start of a line.
# Without quotation marks it must be in capitals, since a remark may go on with "Data, …".
_ROLE = re.compile(rf'\s*("(?i:{"|".join(ROLES)})"|{"|".join(ROLES)})\s*([,;|\t]|$)')
_FILLED_LINE = re.compile(r"^[ \t,;|]*+[^\s,;|].*", re.MULTILINE)


class Line(NamedTuple):
    """A row, which takes several lines of the file if a remark in it has a line break."""

    number: int
    cells: tuple[str, ...]
    """As a CSV reader has them, or split at every delimiter if it cannot read them."""
    is_sound: bool = True
    """Whether its quotation marks pair up."""
    between_quotes: tuple[str, ...] = ()
    """The cells if each is in quotation marks, and any others are part of the text."""
    is_joined: bool = False
    """Whether it takes several lines."""
    has_stray_byte: bool = False

    @property
    def flaw(self) -> str:
        """What else is amiss, if anything."""
        if self.has_stray_byte:
            return "has a byte that is neither ASCII nor UTF-8"
        if self.is_joined:
            return "has a line break in a cell"
        return ""


def delimiter_in(content: bytes) -> str | None:
    """The delimiter of the cells, if this is the text of an AGS4 file."""
    # Without their zeros, Latin letters are the same in every encoding that we read.
    start = _GROUP_AND_HEADING.search(content[:SEARCHED_BYTES].replace(b"\0", b""))
    return start[1].decode() if start else None


def _check_length(path: Path, content: bytes) -> None:
    filled_lines = re.finditer(rb"[^\s,;|\0][^\r\n]*", content)
    count = sum(1 for _ in islice(filled_lines, MOST_ROWS + 1))
    require_size(path, rows=count, cells=0, most_rows=MOST_ROWS)


def _check_width(path: Path, number: int, row: str, delimiter: str) -> None:
    if row.count(delimiter) < MOST_COLUMNS:
        return
    # A cell may begin with a text in quotation marks, in which a delimiter does not count.
    cell = rf'(?: *"[^"]*+(?:""[^"]*+)*+")?+[^{delimiter}]*+[{delimiter}]'
    allowed = re.match(rf"(?:{cell}){{{MOST_COLUMNS}}}", row)
    if allowed and row[allowed.end() :].strip(f'{delimiter}" '):
        raise too_wide(path, number)


def _decoded(path: Path, content: bytes) -> tuple[str, bool]:
    """The text, and whether it was read in a code page. A byte that fits none is `UNREADABLE`."""
    as_utf8 = content.decode("utf-8-sig", "replace")
    try:
        text = decode(content, path)
    except InputError:
        return as_utf8.replace("\0", UNREADABLE).replace("\r\n", "\n").replace("\r", "\n"), False
    is_utf16_or_32 = b"\0" in content
    return text, UNREADABLE in as_utf8 and not is_utf16_or_32


def _rows(text: str) -> Iterator[tuple[int, str]]:
    """Each row's first line number and its text, with the line breaks that its remarks have."""
    line_number = 1
    counted_to = 0  # the place in `text` that `line_number` is of
    row_number = 1
    row_lines: list[str] = []
    quote_count = 0
    for match in _FILLED_LINE.finditer(text):
        line = match[0]
        line_number += text.count("\n", counted_to, match.start())
        counted_to = match.start()
        # A row goes on while a quotation mark is open, unless the next line begins with a role.
        if row_lines and (quote_count % 2 == 0 or _ROLE.match(line)):
            yield row_number, "\n".join(row_lines)
            row_lines = []
            quote_count = 0
        if not row_lines:
            row_number = line_number
        row_lines.append(line)
        quote_count += line.count('"')
    if row_lines:
        yield row_number, "\n".join(row_lines)


def _tidy(cells: list[str]) -> tuple[str, ...]:
    return tuple(map(tidy, cells[:MOST_COLUMNS]))


def _split(number: int, row: str, delimiter: str, has_stray_byte: bool) -> Line:
    if delimiter != "\t":
        row = row.replace("\t", " ")
    # Spaces outside the quotes would make the quotes part of the text.
    row = re.sub(rf'" +(?=[{delimiter}]|$)', '"', row.replace("\u00a0", " ")).strip(" ")
    between_quotes: tuple[str, ...] = ()
    if row.startswith('"') and row.endswith('"'):
        quoted_cells = re.split(rf'"[{delimiter}] *"', row[1:-1], maxsplit=MOST_COLUMNS)
        if any('"' in cell for cell in quoted_cells):
            between_quotes = _tidy(quoted_cells)
    is_sound = True
    try:
        cells = next(csv.reader([row], delimiter=delimiter, skipinitialspace=True, strict=True))
    except csv.Error:
        cells = [cell.strip('" ') for cell in row.split(delimiter, MOST_COLUMNS)]
        is_sound = False
    return Line(
        number,
        _tidy(cells),
        is_sound=is_sound,
        between_quotes=between_quotes,
        is_joined="\n" in row,
        has_stray_byte=has_stray_byte,
    )


def lines_of(path: Path, content: bytes, delimiter: str) -> list[Line]:
    """The rows that hold anything. The limits are checked before any row is split."""
    _check_length(path, content)
    text, is_in_a_code_page = _decoded(path, content)
    for number, row in _rows(text):
        _check_width(path, number, row, delimiter)
    lines = []
    for number, row in _rows(text):
        has_stray_byte = UNREADABLE in row or (is_in_a_code_page and not row.isascii())
        line = _split(number, row, delimiter, has_stray_byte)
        if any(line.cells):
            lines.append(line)
    return lines
