"""What the commands' arguments share. Nothing slow is imported, so that `--help` is instant."""

import argparse
import re
from collections.abc import Callable
from typing import Any

# A command's `add_argument`.
Add = Callable[..., object]


def number(text: str) -> float:
    """An argument's value, with either a decimal point or a decimal comma."""
    from groundbeam.errors import InputError
    from groundbeam_footing.tables.decoding import number as parse_number

    try:
        return parse_number(text)
    except InputError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def command(commands: Any, name: str, function: str, summary: str) -> Add:
    """Add a command, and return its `add_argument`.

    `function` is a name in this package, such as "beams.check", and is imported only when the
    command is run. It takes the options and returns whether all of its work was done.
    """
    parser = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
    parser.set_defaults(function=function)
    # So that -2,5 and -1e-3 are values, and not unknown options.
    parser._negative_number_matcher = re.compile(r"-[.,]?\d")
    return parser.add_argument


def workers(add: Add) -> None:
    add("--workers", type=int, metavar="N", help="how many at once; default: one for each core")
