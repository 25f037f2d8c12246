"""Finding what each student handed in, and taking their own cells out of it."""

import json
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from groundbeam.errors import InputError
from groundbeam.inputs.decoding import decode, read_bytes
from groundbeam.workflow.classroom.course import Course, Student
from groundbeam.workflow.classroom.masters import Master, grade_id
from groundbeam.workflow.notebooks import text_of

MOST_BYTES = 20_000_000
MOST_CELLS = 500


@dataclass(frozen=True)
class File:
    path: Path
    code: list[tuple[str, str]] | None = None
    """Each code cell's name and source, or None if this is not a notebook."""
    made_for: dict[str, Any] = field(default_factory=dict)
    title: str = ""


def _read(path: Path) -> File:
    try:
        document = json.loads(decode(read_bytes(path, MOST_BYTES), path))
        cells = document["cells"][:MOST_CELLS]
        code = [(grade_id(c), text_of(c["source"])) for c in cells if c["cell_type"] == "code"]
        made_for = {k: str(v) for k, v in document["metadata"].get("groundbeam", {}).items()}
        return File(path, code, made_for, _title(cells))
    except (InputError, ValueError, KeyError, TypeError, AttributeError, RecursionError):
        return File(path)


def _title(cells: list[Any]) -> str:
    return text_of(cells[0]["source"]).partition("\n")[0] if cells else ""


def collect(
    course: Course, masters: dict[str, Master]
) -> tuple[dict[tuple[str, str], list[File]], list[Path]]:
    """The files by student and assignment, the likeliest first; and those that fit nowhere.

    The folder says whose a file is. A loose one is known by the mark that its copy was given.
    """
    top, students = course.folder / "submitted", {student.id for student in course.students}
    titles = {_title(master.document["cells"]): name for name, master in masters.items()}
    found: dict[tuple[str, str], list[File]] = {}
    strays = []
    for path in sorted(top.rglob("*")):
        parts = path.relative_to(top).parts
        if not path.is_file() or any(part.startswith((".", "__MACOSX")) for part in parts):
            continue
        file = _read(path)
        student = parts[0] if parts[0] in students else file.made_for.get("student")
        named = next((name for name in masters if name in path.name.lower()), None)
        assignment = file.made_for.get("assignment") or titles.get(file.title) or named
        if student in students and assignment in masters:
            found.setdefault((student, assignment), []).append(file)
        else:
            strays.append(path)
    for each in found.values():
        each.sort(key=lambda file: (file.code is None, -file.path.stat().st_mtime))
    return found, strays


@dataclass(frozen=True)
class Work:
    """A submission's own code, in order, with what is odd about it."""

    status: str
    cells: list[tuple[str, str]]
    reasons: list[str]


def _plain(source: str) -> list[str]:
    lines = (line.partition("#")[0].rstrip() for line in source.splitlines())
    return [line for line in lines if line]


def work_of(found: list[File], master: Master, student: Student) -> Work:
    if not found:
        return Work("missing", [], ["missing: no file was handed in"])
    copy = master.student_copy(student.id, student.variants[master.name].parameters)
    given = {grade_id(c): _plain(c["source"]) for c in copy["cells"] if c["cell_type"] == "code"}

    def own(file: File) -> list[tuple[str, str]]:
        cells = [(name, source) for name, source in file.code or () if _plain(source)]
        edited = [(name, source) for name, source in cells if _plain(source) not in given.values()]
        return [(name, source) for name, source in edited if name != "parameters"]

    # An untouched copy must not hide the work that was saved beside it.
    file = next((file for file in found if own(file)), found[0])
    if file.code is None:
        limit = f"{MOST_BYTES / 1e6:g} MB"
        reason = f"not a notebook: {file.path.name} is damaged, over {limit}, or of another kind"
        return Work("not a notebook", [], [reason])
    counts, reasons = Counter(name for name, _ in file.code), []
    if file.path.name != f"{master.name}.ipynb":
        reasons.append(f"renamed: it came as {file.path.name}")
    if len(found) > 1:
        reasons.append(f"several files: {file.path.name}, the newest with answers, was marked")
    if file.made_for.get("student", student.id) != student.id:
        reasons.append("another student's copy: it was marked against this student's variant")
    if any(name == "parameters" and _plain(source) != given[name] for name, source in file.code):
        reasons.append("edited parameters: the variant's own were put back")
    if twice := [name for name in given if counts[name] > 1]:
        reasons.append(f"duplicated cell: {', '.join(twice)}")
    if gone := [name for name in given if not counts[name]]:
        reasons.append(f"deleted cell: {', '.join(gone)}")
    if not own(file):
        return Work("blank", [], ["blank: no task was attempted", *reasons])
    return Work("marked", own(file), reasons)
