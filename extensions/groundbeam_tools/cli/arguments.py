"""The commands and their arguments."""

import argparse
from pathlib import Path
from typing import Any

from groundbeam import __version__
from groundbeam_tools.cli.class_arguments import class_commands
from groundbeam_tools.cli.options import Add, command, number, workers


def _on_a_case(add: Add) -> Add:
    add("case", type=Path, metavar="CASE", help="a case file")
    add("--json", action="store_true", help="print JSON alone")
    add("--seed", type=int, default=0, metavar="N", help="for the sampling; default: 0")
    return add


def _beam_commands(commands: Any) -> None:
    add = command(commands, "show", "show.show", "a case as it was understood, with nothing solved")
    add("case", type=Path, metavar="CASE", help="a case file")
    add("--json", action="store_true", help="print JSON alone")

    summary = "mean and standard deviation of w, M, Q and the contact pressure"
    add = _on_a_case(command(commands, "response", "beams.response", summary))
    many = {"nargs": "+", "action": "extend", "required": True}
    add("--at", type=number, metavar="X", help="positions in m", **many)
    add("--method", choices=["first-order", "paper", "simulation"], default="first-order")
    add("--samples", type=int, default=20_000, metavar="N", help="for simulation; default: 20000")
    add("--leading", metavar="ACTION", help="default: the one with the greatest mean moment")

    summary = "failure probabilities of the whole beam"
    add = _on_a_case(command(commands, "check", "beams.check", summary))
    add(
        "--out", type=Path, metavar="DIR", help="write the calculation here: notebook, page and PDF"
    )
    add("--assumptions", action="store_true", help="also give β with each assumption changed alone")

    summary = "the least reinforcement that meets the targets"
    _on_a_case(command(commands, "design", "beams.design", summary))

    add = command(commands, "app", "page.app", "edit, check and design a beam in the browser")
    add("case", nargs="?", metavar="CASE", help="a case file, or an example; default: t-footing")
    add("--port", type=int, default=0, metavar="N", help="on 127.0.0.1; default: any free one")
    add("--no-browser", action="store_true", help="only print the page's address")

    add = command(commands, "fit", "site.fit", "a random field's parameters from measurements")
    add("table", type=Path, metavar="TABLE", help="positions and values, as CSV, TSV, xlsx or AGS4")
    add("--json", action="store_true", help="print JSON alone")
    add("--position", nargs="+", metavar="COLUMN", help="the position's column, or two coordinates")
    add("--value", metavar="COLUMN", help="the column of the measured value")
    add("--trend", choices=["auto", "none", "linear"], default="auto", help="default: auto")
    layer = {"type": number, "nargs": 2, "default": (), "metavar": ("FROM", "TO")}
    add("--depth", help="take each sounding's median between these depths, in m", **layer)
    add("--locations", type=Path, metavar="TABLE", help="each sounding's name and coordinates")
    add("--sounding", nargs="+", action="extend", default=[], metavar="NAME", help="only these")
    add("--cycle", metavar="LABEL", help="the loading cycle to take, or all; default: the first")
    conditions = {"nargs": "+", "action": "extend", "default": [], "metavar": "COLUMN=VALUE"}
    add("--where", help="only the rows that have this value in this column", **conditions)


def _notebook_commands(commands: Any) -> None:
    add = command(commands, "report", "notebooks.report", "run the notebooks into a site and a PDF")
    add("--out", type=Path, default=Path("outputs"), metavar="DIR", help="default: outputs")
    workers(add)

    add = command(commands, "init", "notebooks.init", "copy the notebooks and examples, to edit")
    add("folder", type=Path, metavar="DIR")

    add = command(commands, "sweep", "sweeps.sweep", "run a notebook or a case over many values")
    subject = "a notebook or a case file: a path, or a name such as 02_shear_failure or t-footing"
    add("notebook", metavar="NOTEBOOK", help=subject)
    grid = {"nargs": "+", "action": "append", "default": [], "dest": "grid"}
    add(
        "-p",
        metavar=("NAME", "VALUE"),
        help="a parameter, or a key such as section.height_m, and its values",
        **grid,
    )
    add(
        "--table", type=Path, metavar="FILE", help="a row for each run, a column for each parameter"
    )
    add("--out", type=Path, metavar="DIR", help="default: outputs/sweeps/NAME")
    add("--design", action="store_true", help="design each variant of a case, in place of a check")
    add("--seed", type=int, metavar="N", help="for a case's sampling; default: 0")
    add(
        "--target",
        type=number,
        metavar="BETA",
        help="for the charts; default: a case's own, or 3.8",
    )
    add("--timeout", type=number, default=600, metavar="SECONDS", help="for a run; default: 600")
    add("--cold", action="store_true", help="start every kernel afresh, which is slower")
    add("--scheduler", metavar="ADDRESS", help="send the runs to this Dask scheduler")
    workers(add)


def parser() -> argparse.ArgumentParser:
    top = argparse.ArgumentParser(
        prog="groundbeam", description="Executable papers on the reliability of foundation beams."
    )
    top.add_argument("--version", action="version", version=f"groundbeam {__version__}")
    commands = top.add_subparsers(required=True, metavar="COMMAND")
    _beam_commands(commands)
    _notebook_commands(commands)
    class_commands(commands)
    return top
