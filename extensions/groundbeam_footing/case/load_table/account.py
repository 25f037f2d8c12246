"""What the reader tells the user: an account of a table that it read, or a question."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from groundbeam.errors import InputError

MOST_LISTED = 12
LONGEST_QUOTE = 70
UNKNOWN = "UNKNOWN"  # in an offered block, what only the user can know


class QuestionError(InputError):
    """A refusal that a `loads` block can settle. `answer` holds the likeliest keys for it."""

    def __init__(self, error: InputError, **answer: Any) -> None:
        super().__init__(*error.args)
        self.answer = answer


@dataclass
class Account:
    """What the user is told about a table that was read."""

    path: Path
    warnings: list[str] = field(default_factory=list)
    """The numbers that were skipped, and all that was assumed."""
    notes: list[str] = field(default_factory=list)
    """What was read, and how."""

    def warn(self, sentence: str) -> None:
        self.warnings.append(f"{self.path.name}: {sentence}")

    def note(self, sentence: str) -> None:
        self.notes.append(f"{self.path.name}: {sentence}")


def quoted(text: str) -> str:
    return repr(text if len(text) <= LONGEST_QUOTE else f"{text[:LONGEST_QUOTE]}…")


def listed(items: Iterable[object], most: int = MOST_LISTED) -> str:
    """Join the distinct items as `a, b and c`. Past `most`, say only how many more there are."""
    texts = list(dict.fromkeys(map(str, items)))
    if len(texts) > most:
        texts = [*texts[:most], f"{len(texts) - most} more"]
    if len(texts) < 2:
        return "".join(texts)
    return f"{', '.join(texts[:-1])} and {texts[-1]}"


def counted(count: int, noun: str) -> str:
    return f"1 {noun}" if count == 1 else f"{count} {noun}s"


def rows_named(lines: Iterable[int]) -> str:
    """Name rows by their lines, as in `row 4` or `rows 2 to 7 and 9`."""
    ordered = sorted(set(lines))
    runs: list[list[int]] = []
    for line in ordered:
        if runs and line == runs[-1][-1] + 1:
            runs[-1].append(line)
        else:
            runs.append([line])
    names: list[object] = []
    for run in runs:
        if len(run) < 3:
            names += run
        else:
            names.append(f"{run[0]} to {run[-1]}")
    noun = "row" if len(ordered) == 1 else "rows"
    return f"{noun} {listed(names)}"
