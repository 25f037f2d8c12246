"""The sheets of an xlsx workbook.

openpyxl reads the values. It is slow, and in its read-only mode it does not tell what is hidden or
merged. So each sheet's XML is first skimmed for its size and its layout.
"""

import io
import re
import warnings
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any
from xml.parsers import expat
from zipfile import ZipFile

from openpyxl import load_workbook
from openpyxl.packaging.relationship import get_dependents, get_rels_path
from openpyxl.reader.excel import ExcelReader
from openpyxl.utils import column_index_from_string, range_boundaries
from openpyxl.xml.functions import fromstring

from groundbeam.errors import InputError
from groundbeam_footing.tables.cells import (
    MOST_COLUMNS,
    Exact,
    Merged,
    Percent,
    Sheet,
    filled_rows,
    require_size,
    tidy,
    too_wide,
)

MOST_UNPACKED_BYTES = 100_000_000
MOST_BYTES_OF_TEXT = 25_000_000
MOST_BYTES_OF_STYLES = 10_000_000
LAST_LINE = 2**20  # of any sheet that Excel can hold

_LITERAL = re.compile(r'"([^"]*)"|\\(.)')


def _is_hidden(attributes: dict[str, str], size: str) -> bool:
    return attributes.get("hidden") in ("1", "true") or float(attributes.get(size, 1)) == 0


@dataclass
class _Layout:
    """What a skim of one sheet's XML finds. It stops as soon as the sheet is past a limit."""

    path: Path
    most_rows: int
    rows: int = 0
    cells: int = 0
    last_line: int = 0
    width: int = 0
    has_formulas: bool = False
    hidden_lines: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    merged: list[Merged] = field(default_factory=list)
    struck_lines: set[int] = field(default_factory=set)
    number_formats: set[str] = field(default_factory=set)
    page_headers: list[str] = field(default_factory=list)
    _line: int = 0
    _line_is_hidden: bool = False
    _column: int = 0

    def skim(self, archive: ZipFile, part: str) -> None:
        self._parser = expat.ParserCreate()
        self._parser.buffer_text = True
        self._parser.StartElementHandler = self._start
        self._parser.EntityDeclHandler = self._refuse_entity
        with archive.open(part) as stream:
            self._parser.ParseFile(stream)

    def _refuse_entity(self, *_: object) -> None:
        raise ValueError("no spreadsheet declares an entity, which may expand without limit")

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        tag = tag.rpartition(":")[2]
        if tag == "c":
            letters = attributes.get("r", "").rstrip("0123456789")
            self._column = column_index_from_string(letters) if letters else self._column + 1
        elif tag in ("v", "is", "f") and self._column:
            self.has_formulas |= tag == "f"
            self._count_cell()
        elif tag == "row":
            self._line, self._column = int(float(attributes.get("r", self._line + 1))), 0
            self._line_is_hidden = _is_hidden(attributes, "ht")
        elif tag == "col" and "min" in attributes and _is_hidden(attributes, "width"):
            last = min(int(attributes["max"]), MOST_COLUMNS)
            self.hidden_columns.update(range(int(attributes["min"]) - 1, last))
        elif tag == "mergeCell":
            left, top, right, bottom = range_boundaries(attributes["ref"])
            self.merged.append(Merged(range(top, bottom + 1), range(left - 1, right)))
            require_size(self.path, 0, len(self.merged), self.most_rows)
        elif tag in ("oddHeader", "oddFooter"):
            self._parser.CharacterDataHandler = self.page_headers.append
        elif tag == "extLst":  # its formulas, such as those of a drop-down list, fill no cell
            self._column = 0
            self._parser.CharacterDataHandler = None

    def _count_cell(self) -> None:
        if self._column > MOST_COLUMNS:
            raise too_wide(self.path, self._line)
        if self._line > LAST_LINE:
            raise ValueError("no spreadsheet has such a row")
        self.cells += 1
        if self._column > self.width:
            self.width = self._column
        if self._line != self.last_line:
            self.rows, self.last_line = self.rows + 1, self._line
            require_size(self.path, self.rows, self.cells, self.most_rows)
            if self._line_is_hidden:
                self.hidden_lines.add(self._line)


def _require_small(path: Path, archive: ZipFile) -> None:
    """The text and the styles are parsed whole, before any sheet is."""
    sizes = {entry.filename.lower(): entry.file_size for entry in archive.infolist()}
    for what, size, most in [
        ("unpacks", sum(sizes.values()), MOST_UNPACKED_BYTES),
        ("has text that unpacks", sizes.get("xl/sharedstrings.xml", 0), MOST_BYTES_OF_TEXT),
        ("has styles that unpack", sizes.get("xl/styles.xml", 0), MOST_BYTES_OF_STYLES),
    ]:
        if size > most:
            raise InputError(f"{path}: {what} to more than the limit of {most / 1e6:g} MB")


def _comments(archive: ZipFile, part: str) -> Iterator[str]:
    """The text of a sheet's comments and text boxes."""
    if get_rels_path(part) not in archive.namelist():
        return
    for related in get_dependents(archive, get_rels_path(part)):
        is_text = related.Type.endswith(("/comments", "/drawing"))
        if is_text and related.target in archive.namelist():
            for element in fromstring(archive.read(related.target)).iter():
                if element.tag.endswith("}t") and element.text:
                    yield element.text


@cache
def _is_percentage(number_format: str) -> bool:
    return "%" in _LITERAL.sub("", number_format)


def _text(cell: Any, formula: Any, layout: _Layout) -> str:
    """A cell's text. How a number is shown is noted in `layout`."""
    if cell.value is None:
        # A formula that was never calculated must not pass for a blank.
        return formula if isinstance(formula, str) and cell.data_type != "str" else ""
    if isinstance(cell.value, int | float) and not isinstance(cell.value, bool):
        layout.number_formats.add(number_format := cell.number_format)
        if cell.has_style and cell.font.strike:
            layout.struck_lines.add(cell.row)
        kind = Percent if _is_percentage(number_format) else Exact
        return kind(f"{cell.value:.15g}")
    return str(cell.value)


def _rows(shown: Any, typed: Any, layout: _Layout) -> Iterator[tuple[int, list[str]]]:
    """`shown` is the sheet with its formulas' results, and `typed` is it with their text."""
    area = {"min_row": 1, "min_col": 1, "max_row": layout.last_line, "max_col": layout.width}
    formulas = typed.iter_rows(**area, values_only=True) if layout.has_formulas else iter(())
    none = (None,) * layout.width
    for line, cells in enumerate(shown.iter_rows(**area), start=1):
        pairs = zip(cells, next(formulas, none), strict=True)
        yield line, [_text(cell, formula, layout) for cell, formula in pairs]


def _sheets(path: Path, content: bytes, most_rows: int) -> list[Sheet]:
    reader = ExcelReader(io.BytesIO(content), read_only=True, keep_links=False)
    _require_small(path, reader.archive)
    reader.read_manifest()
    reader.read_workbook()
    layouts, parts, hidden = {}, {}, []
    for listed, related in reader.parser.find_sheets():
        if listed.state != "visible":
            hidden.append(tidy(listed.name))
        elif related.Type.endswith("/worksheet"):
            layouts[listed.name], parts[listed.name] = _Layout(path, most_rows), related.target
            layouts[listed.name].skim(reader.archive, related.target)
            require_size(path, 0, sum(layout.cells for layout in layouts.values()), most_rows)

    def book(*, data_only: bool) -> Any:
        return load_workbook(io.BytesIO(content), True, data_only=data_only, keep_links=False)

    shown = typed = book(data_only=True)
    if any(layout.has_formulas for layout in layouts.values()):
        typed = book(data_only=False)
    sheets = []
    for name, layout in layouts.items():
        if not layout.rows:
            continue
        rows = filled_rows(path, _rows(shown[name], typed[name], layout), most_rows)
        remarks = [*_comments(reader.archive, parts[name])]
        remarks += [re.sub(r'&(".*?"|\d+|\w)', " ", text) for text in layout.page_headers]
        for number_format in sorted(layout.number_formats):
            if literal := "".join(map("".join, _LITERAL.findall(number_format))).strip():
                remarks.append(f"[{literal}]")
        sheets.append(
            Sheet(
                rows,
                name=tidy(name),
                hidden_lines=frozenset(layout.hidden_lines),
                hidden_columns=frozenset(layout.hidden_columns),
                struck_lines=frozenset(layout.struck_lines),
                merged=tuple(layout.merged),
                remarks=tuple(filter(None, map(tidy, remarks))),
                hidden_sheets=tuple(hidden),
            )
        )
    return sheets


def visible_sheets(path: Path, content: bytes, most_rows: int) -> list[Sheet]:
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles that we do not read
            return _sheets(path, content, most_rows)
    except InputError:
        raise
    except Exception:  # a damaged workbook fails in many ways, deep in its parsers
        raise InputError(
            f"{path}: is not a readable xlsx workbook: save it as xlsx or CSV"
        ) from None
