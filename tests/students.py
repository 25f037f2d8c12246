"""What students do with their copies."""

import io
import json
import re
import zipfile
from pathlib import Path

from groundbeam.resources import NOTEBOOKS
from groundbeam_tools.classroom.make import make
from groundbeam_tools.classroom.masters import Master, grade_id
from scratch import saved

FIRST, FIFTH = "01_shear_capacity", "05_possibility_design"


def solved(course, student, assignment):
    """The student's own copy, with the master's solutions typed in."""
    master = Master.read(course / "source" / f"{assignment}.ipynb")
    document = blank(course, student, assignment)
    for name, source in master.code.items():
        if "### BEGIN SOLUTION" in source:
            cell(document, name)["source"] = re.sub(r" *### \w+ SOLUTION\n?", "", source)
    return document


def blank(course, student, assignment):
    return json.loads((course / "release" / student / f"{assignment}.ipynb").read_bytes())


def cell(document, name):
    return next(each for each in document["cells"] if grade_id(each) == name)


def hand_in(course, student, assignment, document):
    path = course / "submitted" / student / f"{assignment}.ipynb"
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(json.dumps(document))
    return path


def honest(assignment):
    """Model-written solutions by style, each as its code by cell."""
    path = Path(__file__).parent / "tools" / "classroom" / "honest" / f"{assignment}.txt"

    def parts(mark, text):
        pieces = re.split(rf"(?m)^{mark} (.*)\n", text)
        return dict(zip(pieces[1::2], pieces[2::2], strict=True))

    return {style: parts("---", text) for style, text in parts("===", path.read_text()).items()}


def typed(document, sources):
    for name, source in sources.items():
        cell(document, name)["source"] = source
    return document


def zipped(members, date=(2026, 10, 1, 12, 0, 0)):
    """A zip's bytes. A member is bytes or a notebook, or one of those and its own date."""
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, member in members.items():
            content, when = member if isinstance(member, tuple) else (member, date)
            content = content if isinstance(content, bytes) else json.dumps(content)
            archive.writestr(zipfile.ZipInfo(name, when), content, zipfile.ZIP_DEFLATED)
    return packed.getvalue()


def small_course(folder, roster, assignments=(FIFTH,)):
    """A course of few assignments, which is quick to make."""
    for name in assignments:
        master = NOTEBOOKS / "assignments" / f"{name}.ipynb"
        saved(folder / "masters" / master.name, master.read_bytes())
    return make(saved(folder / "list.csv", roster), folder / "course", 7, folder / "masters")[0]
