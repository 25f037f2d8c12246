"""The rows of an AGS4 file as its groups, each with its own blemishes."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from groundbeam_footing.site_data.files.ags_text import ROLES, UNREADABLE, Line
from groundbeam_footing.tables.cells import Exact, Row
from groundbeam_footing.tables.table import Table

# Headings whose cells are matched as text, so that a wrong character makes another name of one.
_NAMING = re.compile(r"LOCA_ID|.*_(CYC|LNO|INCN|STG|TESN)", re.IGNORECASE)
_DECIMAL = re.compile(r"[+-]?\d+\.\d+")


class Blemish(NamedTuple):
    line: int
    cause: str
    is_harmless: bool = False
    """Whether the cells of its row are beyond doubt all the same."""


def _cell(text: str) -> str:
    """Mark a decimal number as exact. The format prescribes a point, so 1.200 is beyond doubt."""
    return Exact(text) if _DECIMAL.fullmatch(text) else text


def _role(line: Line) -> str:
    return line.cells[0].upper()


def _width(cells: tuple[str, ...]) -> int:
    """The number of cells, without the empty ones that a spreadsheet adds on the right."""
    return max((i + 1 for i, cell in enumerate(cells) if cell), default=0)


@dataclass(eq=False)
class Group:
    name: str
    """Empty if its GROUP row is lost."""
    line: int
    header: tuple[str, ...] = ()
    units: tuple[str, ...] = ()
    rows: list[Row] = field(default_factory=list)
    blemishes: list[Blemish] = field(default_factory=list)

    def table(self, path: Path, delimiter: str) -> Table:
        return Table(path, self.header, tuple(self.rows), delimiter, self.units)

    def note(self, line: Line, cause: str, *, is_harmless: bool = False) -> None:
        self.blemishes.append(Blemish(line.number, cause, is_harmless))

    def read_heading(self, line: Line) -> None:
        self.header = line.cells[1 : _width(line.cells)]
        if not line.is_sound or any('"' in title for title in self.header):
            self.note(line, "has quotation marks that do not pair up")
        elif line.flaw:
            self.note(line, line.flaw)

    def _cells(self, line: Line, padded_width: int) -> tuple[str, ...] | None:
        """A cell for each heading, or None if the row cannot be split so beyond doubt."""
        width = 1 + len(self.header)
        fits = _width(line.cells) <= width <= len(line.cells) <= padded_width
        if line.is_sound and fits:
            return line.cells[1:width]
        # After a line break, what looks like more of a remark may be a damaged row.
        if len(line.between_quotes) == width and not line.is_joined:
            self.note(line, "has a quotation mark inside a cell", is_harmless=True)
            return line.between_quotes[1:]
        if line.is_sound:
            counts = f"has {len(line.cells) - 1} cells for {len(self.header)} headings"
            hint = ", as if the file were cut short" if len(line.cells) < width else ""
            self.note(line, counts + hint)
        else:
            self.note(line, "has quotation marks that do not pair up, or is cut short")
        return None

    def read_row(self, line: Line, padded_width: int) -> None:
        role = _role(line)
        if role not in ROLES:
            self.note(line, f"begins with {role[:20]!r}, not with UNIT, TYPE, DATA or GROUP")
            return
        cells = self._cells(line, padded_width)
        if cells is None:
            return
        if line.flaw:
            self.note(line, line.flaw, is_harmless=True)
        if role == "UNIT":
            if self.units and cells != self.units:
                self.note(line, "is a second UNIT row, unlike the first")
            self.units = cells
        elif role == "DATA":
            self.rows.append(Row(line.number, tuple(map(_cell, cells))))
            if line.flaw or not line.is_sound:
                self._check_names(line, cells)

    def _check_names(self, line: Line, cells: tuple[str, ...]) -> None:
        for title, cell in zip(self.header, cells, strict=True):
            if _NAMING.fullmatch(title) and (UNREADABLE in cell or '"' in cell):
                self.note(line, f"has a stray character in {title}")


def _blocks(lines: Iterable[Line]) -> list[list[Line]]:
    """Each group's rows. A second HEADING begins a group too, whose GROUP row is damaged."""
    blocks: list[list[Line]] = [[]]
    has_heading = False
    for line in lines:
        role = _role(line)
        if role == "GROUP":
            blocks.append([])
            has_heading = False
        elif role == "HEADING" and has_heading:
            previous = blocks[-1]
            blocks.append([])
            if _role(previous[-1]) not in ROLES:  # that line is the damaged GROUP row
                blocks[-1].append(previous.pop())
        elif role == "HEADING":
            has_heading = True
        blocks[-1].append(line)
    # A title above the first group is no part of the data.
    return [block for block in blocks if any(_role(line) in ROLES for line in block)]


def _group(block: list[Line]) -> Group:
    first, *rest = block
    is_named = _role(first) == "GROUP"
    name = first.cells[1].upper() if is_named and len(first.cells) > 1 else ""
    group = Group(name, first.number)
    if not is_named:
        group.note(first, "begins a group without a GROUP row")
        rest = block
    elif not first.is_sound or first.flaw:
        group.note(first, first.flaw or "has a stray quotation mark", is_harmless=True)
    headings = [line for line in rest if _role(line) == "HEADING"]
    if rest and _role(rest[0]) != "HEADING":
        group.note(rest[0], f"begins with {_role(rest[0])[:20]!r}, not with HEADING")
    if headings:
        group.read_heading(headings[0])
        _read_body(group, headings[0], [line for line in rest if line.number > headings[0].number])
    return group


def _read_body(group: Group, heading: Line, body: list[Line]) -> None:
    # Empty cells past the last heading are padding if the heading or all the data have them.
    # In one row alone they may mean that its cells are shifted.
    shortest = min((len(line.cells) for line in body if _role(line) == "DATA"), default=0)
    padded_width = max(shortest, len(heading.cells))
    for line in body:
        group.read_row(line, padded_width if _role(line) == "DATA" else len(line.cells))


def _is_a_closing_remark(line: Line) -> bool:
    """Whether a line is text such as `End of file`, and not what is left of a DATA row."""
    if not line.is_sound or _width(line.cells) != 1:
        return False
    may_be_data = "DATA".startswith(_role(line)[:4])
    return not may_be_data and _role(line) not in ROLES


def groups_in(lines: Iterable[Line]) -> list[Group]:
    body = list(lines)
    first_remark = None
    while body and _is_a_closing_remark(body[-1]):
        first_remark = body.pop()
    groups = [_group(block) for block in _blocks(body)]
    if first_remark:
        remarks = Group("", first_remark.number)
        remarks.note(first_remark, "is text after the last group", is_harmless=True)
        groups.append(remarks)
    return groups
