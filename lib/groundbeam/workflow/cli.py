"""The `groundbeam` command. Each command imports what it needs, so that `--help` is instant."""

import argparse
import os
import re
import sys
from collections.abc import Callable, Sequence
from importlib import import_module
from pathlib import Path
from typing import Any

from groundbeam import __version__

DONE, FAILED, BAD_INPUT, INTERRUPTED = 0, 1, 2, 130
Add = Callable[..., object]


def _number(text: str) -> float:
    from groundbeam.errors import InputError
    from groundbeam.workflow.text import number

    try:
        return number(text)
    except InputError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def _command(commands: Any, name: str, function: str, summary: str) -> Add:
    """`function` takes the options and returns whether all of its work was done."""
    sub = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
    sub.set_defaults(function=function)
    # So that -2,5 and -1e-3 are values, and not unknown options.
    sub._negative_number_matcher = re.compile(r"-[.,]?\d")
    return sub.add_argument


def _on_a_case(add: Add) -> Add:
    add("case", type=Path, metavar="CASE", help="a case file")
    add("--json", action="store_true", help="print JSON alone")
    add("--seed", type=int, default=0, metavar="N", help="for the sampling; default: 0")
    return add


def _workers(add: Add) -> None:
    add("--workers", type=int, metavar="N", help="how many at once; default: one for each core")


def _beam_commands(commands: Any) -> None:
    summary = "mean and standard deviation of w, M and Q"
    add = _on_a_case(_command(commands, "response", "beam_commands.response", summary))
    many = {"nargs": "+", "action": "extend", "required": True}
    add("--at", type=_number, metavar="X", help="positions in m", **many)
    add("--method", choices=["first-order", "paper", "simulation"], default="first-order")
    add("--samples", type=int, default=20_000, metavar="N", help="for simulation; default: 20000")

    summary = "failure probabilities of the whole beam"
    add = _on_a_case(_command(commands, "check", "beam_commands.check", summary))
    add(
        "--out", type=Path, metavar="DIR", help="write the calculation here: notebook, page and PDF"
    )

    summary = "the least reinforcement that meets the targets"
    _on_a_case(_command(commands, "design", "beam_commands.design", summary))

    add = _command(
        commands, "fit", "beam_commands.fit", "a random field's parameters from measurements"
    )
    add("table", type=Path, metavar="TABLE", help="positions and values, as CSV, TSV or xlsx")
    add("--json", action="store_true", help="print JSON alone")
    add("--position", nargs="+", metavar="COLUMN", help="the position's column, or two coordinates")
    add("--value", metavar="COLUMN", help="the column of the measured value")
    add("--trend", choices=["auto", "none", "linear"], default="auto", help="default: auto")


def _notebook_commands(commands: Any) -> None:
    add = _command(
        commands, "report", "notebook_commands.report", "run the notebooks into a site and a PDF"
    )
    add("--out", type=Path, default=Path("outputs"), metavar="DIR", help="default: outputs")
    _workers(add)

    add = _command(
        commands, "init", "notebook_commands.init", "copy the notebooks and examples, to edit"
    )
    add("folder", type=Path, metavar="DIR")

    add = _command(
        commands, "sweep", "notebook_commands.sweep", "run a notebook over many parameters"
    )
    add("notebook", metavar="NOTEBOOK", help="a path, or a name such as 02_shear_failure")
    grid = {"nargs": "+", "action": "append", "default": [], "dest": "grid"}
    add("-p", metavar=("NAME", "VALUE"), help="a parameter and its values", **grid)
    add(
        "--table", type=Path, metavar="FILE", help="a row for each run, a column for each parameter"
    )
    add("--out", type=Path, metavar="DIR", help="default: outputs/sweeps/NAME")
    add("--target", type=_number, default=3.8, metavar="BETA", help="for the charts; default: 3.8")
    add("--timeout", type=_number, default=600, metavar="SECONDS", help="for a run; default: 600")
    add("--cold", action="store_true", help="start every kernel afresh, which is slower")
    add("--scheduler", metavar="ADDRESS", help="send the runs to this Dask scheduler")
    _workers(add)


def _class_commands(commands: Any) -> None:
    summary = "coursework: a variant for every student, and its marking"
    group = commands.add_parser("class", help=summary, description=summary)
    steps = group.add_subparsers(required=True, metavar="STEP")

    add = _command(steps, "make", "classroom.commands.make", "write each student's assignments")
    add("roster", type=Path, metavar="ROSTER", help="the class list, as CSV, TSV or xlsx")
    add("--out", type=Path, required=True, metavar="DIR", help="the course folder")
    add("--seed", type=int, metavar="N", help="the course's seed; default: 0")
    add("--masters", type=Path, metavar="DIR", help="your own master notebooks")

    summary = "mark the submissions; this runs the students' code"
    add = _command(steps, "grade", "classroom.commands.grade", summary)
    add("folder", type=Path, metavar="DIR", help="the course folder")
    add("--assignment", nargs="+", action="extend", default=[], metavar="NAME", help="only these")
    add("--timeout", type=_number, default=20, metavar="SECONDS", help="for a cell; default: 20")
    add("--memory", type=int, default=1000, metavar="MB", help="for a notebook; default: 1000")
    _workers(add)


def parser() -> argparse.ArgumentParser:
    top = argparse.ArgumentParser(
        prog="groundbeam", description="Executable papers on the reliability of foundation beams."
    )
    top.add_argument("--version", action="version", version=f"groundbeam {__version__}")
    commands = top.add_subparsers(required=True, metavar="COMMAND")
    _beam_commands(commands)
    _notebook_commands(commands)
    _class_commands(commands)
    return top


def main(arguments: Sequence[str] | None = None) -> int:
    options = parser().parse_args(arguments)
    # Our matrices are small, so threads in BLAS cost more than they give.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    from groundbeam.errors import ConvergenceError, InputError, RunError
    from groundbeam.workflow.console import complain

    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")  # a console with no β or Cyrillic
    try:
        module, _, name = f"groundbeam.workflow.{options.function}".rpartition(".")
        return DONE if getattr(import_module(module), name)(options) else FAILED
    except (InputError, OSError) as error:
        complain(f"groundbeam: {error}")
        return BAD_INPUT
    except (ConvergenceError, RunError) as error:
        complain(f"groundbeam: no result: {error}")
        return FAILED
    except KeyboardInterrupt:
        complain("groundbeam: interrupted")
        return INTERRUPTED
