"""One archive for each student: their assignments, the papers' notebooks, and how to start."""

import io
import re
import zipfile
from collections.abc import Iterable

import groundbeam
from groundbeam_tools import files
from groundbeam_tools.classroom.course import Course
from groundbeam_tools.notebooks import LINKED_PAGES, PRIMER, Notebook, shipped

_NOTEBOOK_LINK = re.compile(r"\[(?P<text>[^][]*)\]\((?P<name>\w+)(?P<rest>\.ipynb[^)]*)\)")
INSTRUCTIONS = """\
Coursework for {name}

These notebooks hold your own variant. A classmate's copy earns you nothing.

1. Unpack this archive into a folder.
2. Install Python 3.11 or newer, and groundbeam {version}. It is not on PyPI: get its
   source folder from your lecturer, and run there:

       pip install ".[lab]"

3. In the unpacked folder, run:

       jupyter lab

4. Open an assignment, and work in the cells that say YOUR CODE HERE or YOUR ANSWER HERE.
   The folder "papers" has a primer, and the notebook that explains each method. Run them to
   see their results.
5. Restart the kernel, run all cells and save. Hand in the assignment's .ipynb file, not a PDF.

The marker has NumPy, SciPy and Matplotlib. An answer that needs another package may be lost.
"""


def paper_notebooks(assignments: Iterable[str]) -> dict[str, Notebook]:
    """The paper's notebook of each assignment that has one, and then the primer too."""
    paths = {path.stem: path for path in shipped()}
    names = sorted(paths.keys() & set(assignments))
    if names:
        names.append(PRIMER)
    return {name: Notebook.read(paths[name]) for name in names}


def _reading(assignments: Iterable[str]) -> dict[str, bytes]:
    """The notebooks to read and the pages that they link to, by their paths in a handout."""
    papers = paper_notebooks(assignments)

    def relinked(link: re.Match[str]) -> str:
        if link["name"] in papers:
            return f"[{link['text']}](paper_{link['name']}{link['rest']})"
        return link["text"]

    members = {
        f"papers/paper_{name}.ipynb": _NOTEBOOK_LINK.sub(relinked, paper.json).encode()
        for name, paper in papers.items()
    }
    if papers:
        members |= {f"docs/{page.name}": page.read_bytes() for page in LINKED_PAGES}
    return members


def _zipped(members: dict[str, bytes]) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, content in members.items():
            member = zipfile.ZipInfo(name)  # undated, so that a seed repeats the archive
            member.external_attr = 0o644 << 16  # the Unix permissions rw-r--r--
            archive.writestr(member, content, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


def write_handouts(course: Course) -> None:
    reading = _reading(course.assignments)
    for student in course.active:
        instructions = INSTRUCTIONS.format(name=student.name, version=groundbeam.__version__)
        members = {"START.txt": instructions.replace("\n", "\r\n").encode("utf-8-sig")}
        for name in student.variants:
            members[f"{name}.ipynb"] = course.copy_path(student, name).read_bytes()
        archive = _zipped(members | reading)
        path = course.folder / "handouts" / f"{student.id}.zip"
        if not path.exists() or path.read_bytes() != archive:
            files.write_or_beside(path, archive)
