"""`groundbeam class make` and `groundbeam class grade`."""

from argparse import Namespace
from collections import Counter

from groundbeam.workflow import console, extras


def make(options: Namespace) -> bool:
    extras.require("nbgrader", "class", "groundbeam class")
    from groundbeam.workflow.classroom.make import make

    course, new, absent = make(options.roster, options.out, options.seed, options.masters)
    console.columns([(student.id, student.name, student.group) for student in new])
    console.warn(f"{student.name} is no longer on the list, and was kept" for student in absent)
    console.say(f"{len(course.students)} students, {len(new)} of them new.")
    console.say(f"Give each their own folder from {options.out / 'release'}, and nothing else.")
    console.say(
        f"Put their work in {options.out / 'submitted'}. Your key is {options.out / 'key.csv'}."
    )
    return True


def grade(options: Namespace) -> bool:
    extras.require("nbgrader", "class", "groundbeam class")
    from groundbeam.workflow.classroom.answers import Limits
    from groundbeam.workflow.classroom.grade import NOT_MARKED, grade

    console.complain(
        "Grading runs the students' code with your rights. The guide shows how to isolate it."
    )
    limits = Limits(options.timeout, options.memory)
    lines, strays = grade(options.folder, options.assignment, limits, options.workers)
    console.warn(f"{path} fits no student and assignment, and was not marked" for path in strays)
    for line in lines:
        if line["reason"] and line["status"] != "missing":
            console.say(f"{line['student']}, {line['assignment']}: {line['reason']}")
    counts = Counter(line["status"] for line in lines)
    console.say(", ".join(f"{count} {status}" for status, count in counts.items()) + ".")
    console.say(
        f"Read {options.folder / 'grades.csv'}, and hand back {options.folder / 'feedback'}."
    )
    return NOT_MARKED not in counts
