"""What the commands print: results on standard output, and all else on standard error."""

import codecs
import json
import sys
from collections.abc import Iterable, Sequence
from typing import Any, TextIO

from groundbeam_tools.symbol_names import readable


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    return readable(error.object[error.start : error.end], "ascii"), error.end


def prepare_streams() -> None:
    """Windows gives a redirected stream its code page. This covers what argparse and tqdm print."""
    codecs.register_error("groundbeam-spelling", _spell_out)
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="groundbeam-spelling")


def _printable(text: str, stream: TextIO) -> str:
    """Someone's text must not steer the terminal."""
    text = "".join(c if c.isprintable() or c == "\n" else " " for c in text)
    return readable(text, stream.encoding or "utf-8")


def say(text: str = "") -> None:
    print(_printable(text, sys.stdout))


def complain(text: str) -> None:
    print(_printable(text, sys.stderr), file=sys.stderr)


def warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        complain(f"warning: {warning}")


def columns(rows: Sequence[Sequence[str]], *, numbers: bool = False) -> None:
    rows = [[_printable(cell, sys.stdout) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    aligned = str.rjust if numbers else str.ljust
    for row in rows:
        say("  ".join(map(aligned, row, widths)).rstrip())


def as_json(result: dict[str, Any]) -> None:
    print(json.dumps(result, indent=2, allow_nan=False))
