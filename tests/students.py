"""What students do with their copies."""

import json
import re

from groundbeam.workflow.classroom.masters import Master, grade_id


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
