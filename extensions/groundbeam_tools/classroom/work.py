"""One file that was handed in: what it is a copy of, and what the student wrote in it."""

import json
import re
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from groundbeam_footing.tables.decoding import decode
from groundbeam_tools.classroom.archives import Entry
from groundbeam_tools.classroom.course import Student
from groundbeam_tools.classroom.masters import Master, grade_id
from groundbeam_tools.notebooks import text_of

MOST_CELLS = 500


class Cell(NamedTuple):
    name: str
    kind: str
    source: str
    heading: str
    """Of the task that it stands under."""


def _writable(text: str) -> str:
    """Half of an emoji, or a file name in another encoding, must not stop everyone's results."""
    return text.encode(errors="replace").decode()


def cells_of(document: dict[str, Any]) -> list[Cell]:
    cells, heading = [], ""
    for cell in document["cells"][:MOST_CELLS]:
        source = _writable(text_of(cell["source"]))
        if cell["cell_type"] == "markdown" and (found := re.match(r"## (Task \d+)", source)):
            heading = found[1]
        cells.append(Cell(grade_id(cell), cell["cell_type"], source, heading))
    return cells


def title(cells: list[Cell]) -> str:
    return cells[0].source.partition("\n")[0] if cells else ""


@dataclass(frozen=True)
class File:
    parts: tuple[str, ...]
    dates: tuple[float, ...]
    cells: list[Cell] = field(default_factory=list)
    made_for: dict[str, str] = field(default_factory=dict)
    fault: str = ""
    """Why it is not a notebook, if it is not."""

    @property
    def name(self) -> str:
        return _writable("/".join(self.parts))

    @property
    def code(self) -> list[Cell]:
        return [cell for cell in self.cells if cell.kind == "code"]


def read(entry: Entry) -> File:
    try:
        document = json.loads(decode(entry.content, Path()))
        cells = cells_of(document)
        made_for = {
            k: _writable(str(v))[:200]
            for k, v in document["metadata"].get("groundbeam", {}).items()
        }
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
        return File(entry.parts, entry.dates, fault=entry.fault or "is damaged, or of another kind")
    # Some editors drop the metadata, but the parameters' cell has the same mark.
    if found := re.search(r"(?m)^# The variant of (\S+)", "\n".join(c.source for c in cells)):
        made_for.setdefault("student", found[1])
    return File(entry.parts, entry.dates, cells, made_for)


@dataclass(frozen=True)
class Work:
    """A student's own code and words, in order, with what is odd about their copy."""

    file: File
    cells: list[Cell]
    written: dict[str, str]
    """By the task's heading."""
    reasons: list[str]
    """The student reads these, so they name no file and nobody."""


def _plain(source: str) -> list[str]:
    lines = (line.partition("#")[0].rstrip() for line in source.splitlines())
    return [line for line in lines if line]


def _written(file: File, copy: list[Cell]) -> dict[str, str]:
    given = {line.strip() for cell in copy for line in cell.source.splitlines()} - {""}
    found: dict[str, str] = {}
    for cell in file.cells:
        lines = [line for line in cell.source.splitlines() if line.strip() not in given]
        if cell.kind == "code":  # an answer's cell may have been turned into code by accident
            lines = lines if cell.name.startswith("why-") else []
        if cell.heading and (text := "\n".join(lines).replace("YOUR ANSWER HERE", "").strip()):
            found[cell.heading] = f"{found.get(cell.heading, '')}\n{text}".strip()
    return found


def work_of(file: File, master: Master, student: Student) -> Work:
    copy = cells_of(master.student_copy(student.id, student.variants[master.name].parameters))
    given = {cell.name: _plain(cell.source) for cell in copy if cell.kind == "code"}
    parameters = [
        c for c in file.code if c.name == "parameters" or "# The variant of" in c.source[:16]
    ]
    names = {line.partition(" = ")[0] for line in given["parameters"]}
    # A cell that has lost its name is the parameters' only while it holds nothing else.
    parameters = [
        cell
        for cell in parameters
        if cell.name == "parameters"
        or {x.partition(" = ")[0] for x in _plain(cell.source)} <= names
    ]
    own = [
        cell
        for cell in file.code
        if cell not in parameters and _plain(cell.source) not in ([], *given.values())
    ]
    counts, reasons = Counter(cell.name for cell in file.code), []
    if file.made_for.get("student", student.id) != student.id:
        reasons.append("another student's copy: it was marked against this student's variant")
    if any(_plain(cell.source) != given["parameters"] for cell in parameters):
        reasons.append("edited parameters: the variant's own were put back")
    if twice := [name for name in given if counts[name] > 1]:
        reasons.append(f"duplicated cell: {', '.join(twice)}")
    if counts.keys() & given.keys() and (gone := [name for name in given if not counts[name]]):
        reasons.append(f"deleted cell: {', '.join(gone)}")
    text = "\n".join(cell.source for cell in file.cells)
    headings = {cell.heading for cell in copy} <= {cell.heading for cell in file.cells}
    if headings and (unasked := sorted(name for name in master.asked if name not in text)):
        reasons.append(f"other tasks: this copy does not ask for {', '.join(unasked)}")
    return Work(file, own, _written(file, copy), reasons)
