"""The arguments of `groundbeam class`."""

from pathlib import Path
from typing import Any

from groundbeam.cli.options import command, number, workers


def class_commands(commands: Any) -> None:
    summary = "coursework: a variant for every student, and its marking"
    group = commands.add_parser("class", help=summary, description=summary)
    steps = group.add_subparsers(required=True, metavar="STEP")

    add = command(steps, "make", "classroom.make", "write each student's assignments")
    add("roster", type=Path, metavar="ROSTER", help="the class list, as CSV, TSV or xlsx")
    add("--out", type=Path, required=True, metavar="DIR", help="the course folder")
    add("--seed", type=int, metavar="N", help="the course's seed; default: 0")
    add("--masters", type=Path, metavar="DIR", help="your own master notebooks")

    summary = "mark the submissions; this runs the students' code"
    add = command(steps, "grade", "classroom.grade", summary)
    add("folder", type=Path, metavar="DIR", help="the course folder")
    add("--assignment", nargs="+", action="extend", default=[], metavar="NAME", help="only these")
    add("--timeout", type=number, default=20, metavar="SECONDS", help="for a cell; default: 20")
    add("--memory", type=int, default=1000, metavar="MB", help="for a notebook; default: 1000")
    workers(add)
