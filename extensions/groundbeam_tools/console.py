"""What the commands print: results on standard output, and all else on standard error."""

import codecs
import json
import sys
from collections.abc import Iterable, Sequence
from typing import Any, TextIO

from groundbeam_tools.symbol_names import name_symbols

_ERROR_HANDLER = "groundbeam-symbol-names"


def _name_unencodable_symbols(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    return name_symbols(error.object[error.start : error.end], "ascii"), error.end


def prepare_streams() -> None:
    """Make the standard streams name any symbol that they cannot encode, instead of failing.

    Windows gives a redirected stream its own code page. `say` and `complain` allow for that
    themselves, and this covers what argparse and tqdm print.
    """
    codecs.register_error(_ERROR_HANDLER, _name_unencodable_symbols)
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors=_ERROR_HANDLER)


def _printable(text: str, stream: TextIO) -> str:
    # Control characters become spaces, so that text from a file cannot steer the terminal.
    text = "".join(char if char.isprintable() or char == "\n" else " " for char in text)
    return name_symbols(text, stream.encoding or "utf-8")


def say(text: str = "") -> None:
    """Print a line on standard output."""
    print(_printable(text, sys.stdout))


def complain(text: str) -> None:
    """Print a line on standard error."""
    print(_printable(text, sys.stderr), file=sys.stderr)


def warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        complain(f"warning: {warning}")


def columns(rows: Sequence[Sequence[str]], *, numbers: bool = False) -> None:
    """Print a table, aligned to the right if it holds `numbers` and otherwise to the left."""
    rows = [[_printable(cell, sys.stdout) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    align = str.rjust if numbers else str.ljust
    for row in rows:
        cells = [align(cell, width) for cell, width in zip(row, widths, strict=True)]
        say("  ".join(cells).rstrip())


def as_json(result: dict[str, Any]) -> None:
    print(json.dumps(result, indent=2, allow_nan=False))
