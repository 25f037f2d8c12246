"""Small courses, and what students do with their copies."""

import io
import json
import re
import zipfile
from pathlib import Path

from groundbeam.resources import NOTEBOOKS
from groundbeam_tools.classroom.make import make
from groundbeam_tools.classroom.masters import Master, grade_id
from groundbeam_tools.classroom.roster import read_list
from scratch import saved

FIRST = "01_shear_capacity"
FIFTH = "05_possibility_design"


def solved(course, student, assignment):
    """The student's own copy, with the master's solutions typed in."""
    master = Master.read(course / "source" / f"{assignment}.ipynb")
    document = blank(course, student, assignment)
    for name, source in master.solution_cells.items():
        cell(document, name)["source"] = re.sub(r" *### \w+ SOLUTION\n?", "", source)
    return document


def blank(course, student, assignment):
    return json.loads((course / "release" / student / f"{assignment}.ipynb").read_bytes())


def cell(document, name):
    return next(candidate for candidate in document["cells"] if grade_id(candidate) == name)


def hand_in(course, student, assignment, document):
    path = course / "submitted" / student / f"{assignment}.ipynb"
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(json.dumps(document))
    return path


def honest(assignment):
    """Model-written solutions by style, candidate as its code by cell."""
    path = Path(__file__).parent / "tools" / "classroom" / "honest" / f"{assignment}.txt"

    def sections(mark, text):
        pieces = re.split(rf"(?m)^{mark} (.*)\n", text)
        return dict(zip(pieces[1::2], pieces[2::2], strict=True))

    styles = sections("===", path.read_text())
    return {style: sections("---", text) for style, text in styles.items()}


def typed(document, sources):
    for name, source in sources.items():
        cell(document, name)["source"] = source
    return document


def zipped(members, date=(2026, 10, 1, 12, 0, 0)):
    """A zip's bytes. A member is bytes or a notebook, or one of those and its own date."""
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, member in members.items():
            content, member_date = member if isinstance(member, tuple) else (member, date)
            content = content if isinstance(content, bytes) else json.dumps(content)
            archive.writestr(zipfile.ZipInfo(name, member_date), content, zipfile.ZIP_DEFLATED)
    return packed.getvalue()


def read_people(path, warn=lambda _: None, columns=(), header=None):
    return read_list(path, warn, columns, header).people


def small_course(folder, roster, assignments=(FIFTH,)):
    """A course of few assignments, which is quick to make."""
    for name in assignments:
        master = NOTEBOOKS / "assignments" / f"{name}.ipynb"
        saved(folder / "masters" / master.name, master.read_bytes())
    class_list = saved(folder / "list.csv", roster)
    course, _, _ = make(class_list, folder / "course", seed=7, masters_folder=folder / "masters")
    return course
