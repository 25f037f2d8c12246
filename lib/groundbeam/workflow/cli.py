"""The `groundbeam` command. Each command imports what it needs, so that `--help` is instant."""

import argparse
import re
import sys
from collections.abc import Callable, Sequence
from importlib import import_module
from pathlib import Path

from groundbeam import __version__

DONE, FAILED, BAD_INPUT, INTERRUPTED = 0, 1, 2, 130


def _number(text: str) -> float:
    from groundbeam.errors import InputError
    from groundbeam.workflow.text import number

    try:
        return number(text)
    except InputError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def parser() -> argparse.ArgumentParser:
    top = argparse.ArgumentParser(
        prog="groundbeam", description="Executable papers on the reliability of foundation beams."
    )
    top.add_argument("--version", action="version", version=f"groundbeam {__version__}")
    commands = top.add_subparsers(required=True, metavar="COMMAND")

    def command(name: str, summary: str, *, case: bool = False) -> Callable[..., object]:
        sub = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        sub.set_defaults(command=name)
        # So that -2,5 and -1e-3 are values, and not unknown options.
        sub._negative_number_matcher = re.compile(r"-[.,]?\d")
        if case:
            sub.add_argument("case", type=Path, metavar="CASE", help="a case file")
            sub.add_argument("--json", action="store_true", help="print JSON alone")
        return sub.add_argument

    add = command("report", "execute the notebooks")
    add("--out", type=Path, default=Path("outputs"), metavar="DIR", help="default: outputs")

    add = command("response", "mean and standard deviation of w, M and Q", case=True)
    add(
        "--at",
        type=_number,
        nargs="+",
        action="extend",
        required=True,
        metavar="X",
        help="positions in m",
    )
    add("--method", choices=["first-order", "paper", "simulation"], default="first-order")
    add("--samples", type=int, default=20_000, metavar="N", help="for simulation; default: 20000")
    add("--seed", type=int, default=0, metavar="N", help="for simulation; default: 0")

    add = command("sweep", "run a notebook over a grid of parameters")
    add("notebook", metavar="NOTEBOOK", help="a path, or a name such as 02_shear_failure")
    add(
        "-p",
        nargs="+",
        action="append",
        default=[],
        dest="grid",
        metavar=("NAME", "VALUE"),
        help="a parameter and its values",
    )
    add("--out", type=Path, default=Path("outputs/sweep"), metavar="DIR")
    return top


def main(arguments: Sequence[str] | None = None) -> int:
    options = parser().parse_args(arguments)
    from groundbeam.errors import ConvergenceError, InputError

    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")  # a console with no β or Cyrillic
    try:
        run = getattr(import_module("groundbeam.workflow.commands"), options.command)
        return DONE if run(options) else FAILED
    except (InputError, OSError) as error:
        print(f"groundbeam: {error}", file=sys.stderr)
        return BAD_INPUT
    except ConvergenceError as error:
        print(f"groundbeam: no result: {error}", file=sys.stderr)
        return FAILED
    except KeyboardInterrupt:
        print("groundbeam: interrupted", file=sys.stderr)
        return INTERRUPTED
