"""What the commands print: results on standard output, and all else on standard error."""

import json
import sys
from collections.abc import Iterable, Sequence
from typing import Any


def _printable(text: str) -> str:
    """Someone's text must not steer the terminal."""
    return "".join(c if c.isprintable() or c == "\n" else " " for c in text)


def say(text: str = "") -> None:
    print(_printable(text))


def complain(text: str) -> None:
    print(_printable(text), file=sys.stderr)


def warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        complain(f"warning: {warning}")


def columns(rows: Sequence[Sequence[str]], *, numbers: bool = False) -> None:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    aligned = str.rjust if numbers else str.ljust
    for row in rows:
        say("  ".join(map(aligned, row, widths)).rstrip())


def as_json(result: dict[str, Any]) -> None:
    print(json.dumps(result, indent=2, allow_nan=False))
