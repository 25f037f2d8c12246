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

# Text in a number format: in quotation marks, or one character after a backslash.
_LITERAL = re.compile(r'"([^"]*)"|\\(.)')
# A code in a page header, such as `&"Arial"`, `&12` or `&P`.
_HEADER_CODE = re.compile(r'&(".*?"|\d+|\w)')


def _is_hidden(attributes: dict[str, str], size_name: str) -> bool:
    """Whether a row or a column is marked as hidden, or has a height or a width of zero."""
    return attributes.get("hidden") in ("1", "true") or float(attributes.get(size_name, 1)) == 0


@dataclass
class _Layout:
    """What a skim of one sheet's XML finds. It stops as soon as the sheet is past a limit."""

    path: Path
    xml_name: str
    """The name of the sheet's file in the workbook's archive."""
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

    def skim(self, archive: ZipFile) -> None:
        self._parser = expat.ParserCreate()
        self._parser.buffer_text = True
        self._parser.StartElementHandler = self._on_element
        self._parser.EntityDeclHandler = self._refuse_entity
        with archive.open(self.xml_name) as stream:
            self._parser.ParseFile(stream)

    def _refuse_entity(self, *_: object) -> None:
        raise ValueError("no spreadsheet declares an entity, which may expand without limit")

    def _on_element(self, tag: str, attributes: dict[str, str]) -> None:
        tag = tag.rpartition(":")[2]
        if tag == "c":  # a cell, whose reference `r` is such as B7
            letters = attributes.get("r", "").rstrip("0123456789")
            self._column = column_index_from_string(letters) if letters else self._column + 1
        elif tag in ("v", "is", "f") and self._column:  # its value, its text or its formula
            if tag == "f":
                self.has_formulas = True
            self._count_cell()
        elif tag == "row":
            self._line = int(float(attributes.get("r", self._line + 1)))
            self._column = 0
            self._line_is_hidden = _is_hidden(attributes, "ht")
        elif tag == "col" and "min" in attributes and _is_hidden(attributes, "width"):
            last = min(int(attributes["max"]), MOST_COLUMNS)
            self.hidden_columns.update(range(int(attributes["min"]) - 1, last))
        elif tag == "mergeCell":
            left, top, right, bottom = range_boundaries(attributes["ref"])
            self.merged.append(Merged(range(top, bottom + 1), range(left - 1, right)))
            require_size(self.path, rows=0, cells=len(self.merged), most_rows=self.most_rows)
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
            self.rows += 1
            self.last_line = self._line
            require_size(self.path, self.rows, self.cells, self.most_rows)
            if self._line_is_hidden:
                self.hidden_lines.add(self._line)


def _require_small(path: Path, archive: ZipFile) -> None:
    """Limit the unpacked sizes. The text and the styles are parsed whole, before any sheet is."""
    sizes = {entry.filename.lower(): entry.file_size for entry in archive.infolist()}
    for what, size, most in [
        ("unpacks", sum(sizes.values()), MOST_UNPACKED_BYTES),
        ("has text that unpacks", sizes.get("xl/sharedstrings.xml", 0), MOST_BYTES_OF_TEXT),
        ("has styles that unpack", sizes.get("xl/styles.xml", 0), MOST_BYTES_OF_STYLES),
    ]:
        if size > most:
            raise InputError(f"{path}: {what} to more than the limit of {most / 1e6:g} MB")


def _comments(archive: ZipFile, xml_name: str) -> Iterator[str]:
    """The text of a sheet's comments and text boxes."""
    if get_rels_path(xml_name) not in archive.namelist():
        return
    for related in get_dependents(archive, get_rels_path(xml_name)):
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
        number_format = cell.number_format
        layout.number_formats.add(number_format)
        if cell.has_style and cell.font.strike:
            layout.struck_lines.add(cell.row)
        kind = Percent if _is_percentage(number_format) else Exact
        return kind(f"{cell.value:.15g}")
    return str(cell.value)


def _rows(
    with_results: Any, with_formulas: Any, layout: _Layout
) -> Iterator[tuple[int, list[str]]]:
    """Each line's number and cells, from a sheet that is opened in both of openpyxl's ways."""
    area = {"min_row": 1, "min_col": 1, "max_row": layout.last_line, "max_col": layout.width}
    formula_rows = iter(())
    if layout.has_formulas:
        formula_rows = with_formulas.iter_rows(**area, values_only=True)
    no_formulas = (None,) * layout.width
    for line, cells in enumerate(with_results.iter_rows(**area), start=1):
        pairs = zip(cells, next(formula_rows, no_formulas), strict=True)
        yield line, [_text(cell, formula, layout) for cell, formula in pairs]


def _remarks(archive: ZipFile, layout: _Layout) -> tuple[str, ...]:
    """A sheet's text outside its cells. Its number formats are known once its rows are read."""
    remarks = list(_comments(archive, layout.xml_name))
    remarks += [_HEADER_CODE.sub(" ", text) for text in layout.page_headers]
    for number_format in sorted(layout.number_formats):
        pieces = [quoted or escaped for quoted, escaped in _LITERAL.findall(number_format)]
        if literal := "".join(pieces).strip():
            remarks.append(f"[{literal}]")
    return tuple(remark for remark in map(tidy, remarks) if remark)


def _skim_sheets(path: Path, reader: Any, most_rows: int) -> tuple[dict[str, _Layout], list[str]]:
    """The layout of each visible sheet by its name, and the names of the hidden sheets."""
    reader.read_manifest()
    reader.read_workbook()
    layouts = {}
    hidden = []
    for sheet, relationship in reader.parser.find_sheets():
        if sheet.state != "visible":
            hidden.append(tidy(sheet.name))
        elif relationship.Type.endswith("/worksheet"):
            layouts[sheet.name] = _Layout(path, relationship.target, most_rows)
            layouts[sheet.name].skim(reader.archive)
            cells = sum(layout.cells for layout in layouts.values())
            require_size(path, rows=0, cells=cells, most_rows=most_rows)
    return layouts, hidden


def _open(content: bytes, *, data_only: bool) -> Any:
    return load_workbook(io.BytesIO(content), read_only=True, data_only=data_only, keep_links=False)


def _sheets(path: Path, content: bytes, most_rows: int) -> list[Sheet]:
    reader = ExcelReader(io.BytesIO(content), read_only=True, keep_links=False)
    _require_small(path, reader.archive)
    layouts, hidden = _skim_sheets(path, reader, most_rows)
    with_results = _open(content, data_only=True)
    has_formulas = any(layout.has_formulas for layout in layouts.values())
    with_formulas = _open(content, data_only=False) if has_formulas else with_results
    sheets = []
    for name, layout in layouts.items():
        if not layout.rows:
            continue
        rows = filled_rows(path, _rows(with_results[name], with_formulas[name], layout), most_rows)
        sheets.append(
            Sheet(
                rows,
                name=tidy(name),
                hidden_lines=frozenset(layout.hidden_lines),
                hidden_columns=frozenset(layout.hidden_columns),
                struck_lines=frozenset(layout.struck_lines),
                merged=tuple(layout.merged),
                remarks=_remarks(reader.archive, layout),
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
