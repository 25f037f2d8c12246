"""One file that was handed in: what it is a copy of, and what the student wrote in it."""

import json
import re
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from groundbeam_footing.tables.decoding import decode
from groundbeam_tools.classroom.archives import Entry
from groundbeam_tools.classroom.masters import STAMP, Master, grade_id
from groundbeam_tools.classroom.student import Student
from groundbeam_tools.notebooks import text_of

MOST_CELLS = 500
LONGEST_STAMP = 200


class Cell(NamedTuple):
    name: str
    kind: str
    source: str
    heading: str
    """The heading of the task that it stands under, such as "Task 2"."""


@dataclass(frozen=True)
class File:
    """A file that was handed in, read as a notebook. `parts` and `dates` are as in `Entry`."""

    parts: tuple[str, ...]
    dates: tuple[float, ...]
    cells: list[Cell] = field(default_factory=list)
    made_for: dict[str, str] = field(default_factory=dict)
    """The stamp of a copy that was handed out: its `student` and its `assignment`."""
    fault: str = ""
    """Why it is not a notebook, if it is not."""

    @property
    def name(self) -> str:
        return _encodable("/".join(self.parts))

    @property
    def code(self) -> list[Cell]:
        return [cell for cell in self.cells if cell.kind == "code"]

    @property
    def stamped_student(self) -> str:
        return self.made_for.get("student", "")


@dataclass(frozen=True)
class Work:
    """A student's own code and words, in order, with what is odd about their copy."""

    file: File
    cells: list[Cell]
    written: dict[str, str]
    """The answers in words, by the task's heading."""
    reasons: list[str]
    """The student reads these, so they name no file and nobody."""


def _encodable(text: str) -> str:
    """Replace what cannot be written to a file.

    Half of an emoji, or a file name in another encoding, must not stop everyone's results.
    """
    return text.encode(errors="replace").decode()


def cells_of(document: dict[str, Any]) -> list[Cell]:
    cells = []
    heading = ""
    for cell in document["cells"][:MOST_CELLS]:
        source = _encodable(text_of(cell["source"]))
        match = re.match(r"## (Task \d+)", source)
        if match and cell["cell_type"] == "markdown":
            heading = match[1]
        cells.append(Cell(grade_id(cell), cell["cell_type"], source, heading))
    return cells


def title(cells: list[Cell]) -> str:
    return cells[0].source.partition("\n")[0] if cells else ""


def read_file(entry: Entry) -> File:
    try:
        document = json.loads(decode(entry.content, Path()))
        cells = cells_of(document)
        stamp = document["metadata"].get("groundbeam", {})
        made_for = {key: _encodable(str(value))[:LONGEST_STAMP] for key, value in stamp.items()}
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
        return File(entry.parts, entry.dates, fault=entry.fault or "is damaged, or of another kind")
    # Some editors drop the metadata, but the cell of parameters names the student too.
    text = "\n".join(cell.source for cell in cells)
    if match := re.search(rf"(?m)^{STAMP} (\S+)", text):
        made_for.setdefault("student", match[1])
    return File(entry.parts, entry.dates, cells, made_for)


def _code_lines(source: str) -> list[str]:
    """The lines of a cell, without comments or blank lines."""
    lines = (line.partition("#")[0].rstrip() for line in source.splitlines())
    return [line for line in lines if line]


def _assigned_names(lines: list[str]) -> set[str]:
    return {line.partition(" = ")[0] for line in lines}


def _holds_parameters(cell: Cell, parameter_names: set[str]) -> bool:
    if cell.name == "parameters":
        return True
    # A cell that has lost its name is the parameters' only while it holds nothing else.
    has_stamp = cell.source.startswith(STAMP)
    return has_stamp and _assigned_names(_code_lines(cell.source)) <= parameter_names


def _written_answers(file: File, handout: list[Cell]) -> dict[str, str]:
    """The text under each task's heading that was not in the copy as it was handed out."""
    handout_lines = {line.strip() for cell in handout for line in cell.source.splitlines()} - {""}
    answers: dict[str, str] = {}
    for cell in file.cells:
        # An answer's cell may have been turned into code by accident.
        if cell.kind == "code" and not cell.name.startswith("why-"):
            continue
        lines = [line for line in cell.source.splitlines() if line.strip() not in handout_lines]
        text = "\n".join(lines).replace("YOUR ANSWER HERE", "").strip()
        if cell.heading and text:
            earlier_text = answers.get(cell.heading, "")
            answers[cell.heading] = f"{earlier_text}\n{text}".strip()
    return answers


def _duplicated_or_deleted(file: File, cell_names: list[str]) -> list[str]:
    counts = Counter(cell.name for cell in file.code)
    duplicated = [name for name in cell_names if counts[name] > 1]
    deleted = [name for name in cell_names if counts[name] == 0]
    reasons = []
    if duplicated:
        reasons.append(f"duplicated cell: {', '.join(duplicated)}")
    # If all seem to be gone, an editor has only dropped their names.
    if 0 < len(deleted) < len(cell_names):
        reasons.append(f"deleted cell: {', '.join(deleted)}")
    return reasons


def _answers_not_asked(file: File, handout: list[Cell], master: Master) -> list[str]:
    """The answers that a copy never mentions, although it has the heading of every task."""
    if not {cell.heading for cell in handout} <= {cell.heading for cell in file.cells}:
        return []
    text = "\n".join(cell.source for cell in file.cells)
    return sorted(name for name in master.answer_names if name not in text)


def work_of(file: File, master: Master, student: Student) -> Work:
    """Compare a file with the copy that the student was handed, to find what they wrote."""
    handout = cells_of(master.student_copy(student.id, student.variants[master.name].parameters))
    handout_code = {cell.name: _code_lines(cell.source) for cell in handout if cell.kind == "code"}
    parameter_names = _assigned_names(handout_code["parameters"])

    student_cells = []
    edited_parameters = False
    for cell in file.code:
        lines = _code_lines(cell.source)
        if _holds_parameters(cell, parameter_names):
            edited_parameters |= lines != handout_code["parameters"]
        elif lines and lines not in handout_code.values():
            student_cells.append(cell)

    reasons = []
    if file.made_for.get("student", student.id) != student.id:
        reasons.append("another student's copy: it was marked against this student's variant")
    if edited_parameters:
        reasons.append("edited parameters: the variant's own were put back")
    reasons += _duplicated_or_deleted(file, list(handout_code))
    if not_asked := _answers_not_asked(file, handout, master):
        reasons.append(f"other tasks: this copy does not ask for {', '.join(not_asked)}")
    return Work(file, student_cells, _written_answers(file, handout), reasons)
