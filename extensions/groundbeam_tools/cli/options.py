"""What the commands' arguments share. Nothing slow is imported, so that `--help` is instant."""

import argparse
import re
from collections.abc import Callable
from typing import Any

Add = Callable[..., object]


def number(text: str) -> float:
    from groundbeam.errors import InputError
    from groundbeam_footing.tables.decoding import number as parsed

    try:
        return parsed(text)
    except InputError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def command(commands: Any, name: str, function: str, summary: str) -> Add:
    """`function` takes the options and returns whether all of its work was done."""
    sub = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
    sub.set_defaults(function=function)
    # So that -2,5 and -1e-3 are values, and not unknown options.
    sub._negative_number_matcher = re.compile(r"-[.,]?\d")
    return sub.add_argument


def workers(add: Add) -> None:
    add("--workers", type=int, metavar="N", help="how many at once; default: one for each core")
