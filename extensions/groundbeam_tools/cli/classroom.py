"""The steps of `groundbeam class`. Each returns whether all of its work was done.

Each imports what it needs only when it runs, since the extra `class` may not be installed.
"""

from argparse import Namespace
from collections import Counter

from groundbeam_tools import console, extras


def _warn(text: str) -> None:
    console.warn([text])


def make(options: Namespace) -> bool:
    extras.require("nbgrader", "class", "groundbeam class")
    from groundbeam_tools.classroom.make import make

    course, new_students, unlisted_students = make(
        options.roster,
        options.out,
        options.seed,
        options.masters,
        _warn,
        columns=options.columns,
        header=options.header,
        say=console.say,
    )
    rows = []
    for student in new_students:
        # Namesakes' archives are told apart by these.
        account = student.number or student.login or student.canvas_id
        keys = filter(None, [student.email, account, *course.identifiers(student)])
        rows.append((student.id, student.name, student.group, ", ".join(keys)))
    console.columns(rows)
    for student in course.students:
        if student in unlisted_students and not student.withdrawn:
            _warn(f"{student.id} is no longer on the list, and was kept: see `class withdraw`")
        if student.withdrawn and student not in unlisted_students:
            _warn(f"{student.id} is on the list, and stays withdrawn: see `class withdraw --undo`")
    console.say(f"{len(course.active)} students, {len(new_students)} of them new.")
    console.say(f"Give each their own archive from {options.out / 'handouts'}, and nothing else.")
    console.say(f"Your key is {options.out / 'key.csv'}.")
    return True


def grade(options: Namespace) -> bool:
    extras.require("nbgrader", "class", "groundbeam class")
    from groundbeam_tools.classroom.answers import Limits
    from groundbeam_tools.classroom.attempts import MISSING
    from groundbeam_tools.classroom.grade import grade
    from groundbeam_tools.classroom.marker import NOT_MARKED

    console.complain(
        "Grading runs the students' code with your rights. The guide shows how to isolate it."
    )
    folder = options.folder
    limits = Limits(cell_s=options.timeout, memory_mb=options.memory)
    rows, strays = grade(
        folder, options.assignment, limits, options.workers, options.downloads, _warn
    )
    console.warn(f"{path} fits no student and assignment, and was not marked" for path in strays)
    if not rows:
        console.say(f"Nothing to mark: use --from ZIP, or put the work in {folder / 'submitted'}.")
        return not options.downloads
    for row in rows:
        if row["reason"] and row["status"] != MISSING:
            console.say(f"{row['student']}, {row['assignment']}: {row['reason']}")
    counts = Counter(row["status"] for row in rows)
    console.say(", ".join(f"{count} {status}" for status, count in counts.items()) + ".")
    console.say(
        f"Read {folder / 'grades.csv'} and {folder / 'review'}. Hand back {folder / 'feedback'}."
    )
    return NOT_MARKED not in counts


def export(options: Namespace) -> bool:
    from groundbeam_tools.classroom.export import export

    path, advice = export(options.folder, options.to, options.assignment, _warn)
    console.say(f"Wrote {path}.")
    if advice:
        console.say(f"{advice} No live platform was tried, so check its preview.")
    return True


def withdraw(options: Namespace) -> bool:
    from groundbeam_tools.classroom.course import withdraw

    state = "is back in the course" if options.undo else "is withdrawn, and nothing was deleted"
    for student in withdraw(options.folder, options.students, undo=options.undo):
        console.say(f"{student.name} ({student.id}) {state}.")
    return True
