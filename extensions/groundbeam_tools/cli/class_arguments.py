"""The arguments of `groundbeam class`."""

from argparse import ArgumentTypeError
from pathlib import Path
from typing import Any

from groundbeam_tools.cli.options import Add, command, number, workers


def _header_row(text: str) -> int:
    """The value of `--header`, in which 0 stands for none."""
    if text.lower() == "none":
        return 0
    if not text.isdecimal():
        raise ArgumentTypeError(f"{text!r} is neither a row's number nor none")
    return int(text)


def _add_make(steps: Any) -> None:
    add = command(steps, "make", "classroom.make", "write each student's assignments")
    add("roster", type=Path, metavar="ROSTER", help="the class list, as CSV, TSV or xlsx")
    add("--out", type=Path, required=True, metavar="DIR", help="the course folder")
    add("--seed", type=int, metavar="N", help="the course's seed; default: 0")
    add("--masters", type=Path, metavar="DIR", help="your own master notebooks")
    add(
        "--column",
        dest="columns",
        metavar="FIELD=HEADING",
        help="which column holds the name, email, group, number, login, identifier, canvas_id or "
        "role: its heading, its number, or none; join a name's parts with +; may be repeated",
        action="append",
        default=[],
    )
    add("--header", type=_header_row, metavar="ROW", help="the row of the headings, or none")


def _step_on_course(steps: Any, name: str, summary: str) -> Add:
    """Add a step whose first argument is a course folder."""
    add = command(steps, name, f"classroom.{name}", summary)
    add("folder", type=Path, metavar="DIR", help="the course folder")
    return add


def _add_assignment_option(add: Add) -> None:
    add("--assignment", metavar="NAME", help="only these", nargs="+", action="extend", default=[])


def _add_grade(steps: Any) -> None:
    add = _step_on_course(steps, "grade", "mark the submissions; this runs the students' code")
    add(
        "--from",
        dest="downloads",
        type=Path,
        metavar="ZIP",
        help='a "download all" from Moodle or Canvas',
        action="append",
        default=[],
    )
    _add_assignment_option(add)
    add("--timeout", type=number, default=20, metavar="SECONDS", help="for a cell; default: 20")
    add("--memory", type=int, default=1000, metavar="MB", help="for a notebook; default: 1000")
    workers(add)


def _add_export(steps: Any) -> None:
    add = _step_on_course(steps, "export", "write the marks, one row a student")
    add("--to", required=True, choices=["moodle", "canvas", "xlsx"], help="what will read them")
    _add_assignment_option(add)


def _add_withdraw(steps: Any) -> None:
    add = _step_on_course(steps, "withdraw", "stop marking a student, and delete nothing")
    add("students", nargs="+", metavar="STUDENT", help="a folder's name, number, e-mail or name")
    add("--undo", action="store_true", help="take them back")


def class_commands(commands: Any) -> None:
    summary = "coursework: a variant for every student, and its marking"
    group = commands.add_parser("class", help=summary, description=summary)
    steps = group.add_subparsers(required=True, metavar="STEP")
    _add_make(steps)
    _add_grade(steps)
    _add_export(steps)
    _add_withdraw(steps)
