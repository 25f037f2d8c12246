"""Numbers, sentences and tables for a notebook, rounded so that they hold on any processor."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from string import punctuation
from typing import Any

import numpy as np

from groundbeam.display import HIGHEST_BETA, RESULTS_KEY
from groundbeam.errors import finite
from groundbeam.probability.gaussian import SMALLEST, reliability_index

_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_NUMBER_OR_BLANK = re.compile(r"[<>]? ?[−+]?[\d∞][^A-Za-zА-Яа-я]*|")


def sig(value: float, digits: int = 3) -> str:
    """`value` to `digits` significant digits, with a power of ten if it is far from 1."""
    if value == 0 or not np.isfinite(value):
        return f"{value + 0:g}".replace("inf", "∞")
    scientific = f"{value:.{digits - 1}e}"
    mantissa, exponent = scientific.split("e")
    power = int(exponent)
    if -3 <= power < 6:
        decimals = max(digits - 1 - power, 0)
        text = f"{float(scientific):.{decimals}f}"
    else:
        text = f"{mantissa}×10{str(power).translate(_SUPERSCRIPTS)}"
    return text.replace("-", "−")


def fixed(value: float, decimals: int = 1, *, signed: bool = False) -> str:
    rounded = round(float(value), decimals) + 0.0  # adding 0 turns −0 into 0
    sign = "+" if signed else ""
    return f"{rounded:{sign}.{decimals}f}".replace("-", "−")


def percent(fraction: float, decimals: int = 1, *, signed: bool = False) -> str:
    return fixed(100 * fraction, decimals, signed=signed) + "%"


def chance(probability: float) -> str:
    """A probability to two digits, or as a bound where a number would mislead."""
    if probability <= 10 * SMALLEST:
        return "< 10⁻¹⁴"
    return "> 0.99" if probability > 0.99 else sig(probability, 2)


def degree(value: float) -> str:
    """A necessity or a possibility, never rounded to a certainty."""
    if value in (0, 1):
        return f"{value:.0f}"
    if value > 0.9999:
        return "> 0.9999"
    return "< 0.0001" if value < 1e-4 else fixed(value, 4)


def index(probability: float) -> str:
    """The reliability index β of a probability, or a bound where `chance` gives one."""
    beta = float(reliability_index(probability))
    if beta > HIGHEST_BETA:
        return f"> {HIGHEST_BETA}"
    return "< −2.3" if beta < -2.3 else fixed(beta, 2)


def plain(text: str) -> str:
    """Someone's text on one line, with nothing in it that Markdown, HTML or TeX would act on."""
    printable = "".join(char if char.isprintable() else " " for char in text)
    escaped = "".join(f"&#{ord(char)};" if char in punctuation else char for char in printable)
    # JupyterLab looks for TeX after it has undone the escapes, but never across an element.
    return re.sub("&#(36|92);", r"<span>\g<0></span>", escaped)  # $ and the backslash


@dataclass(frozen=True)
class Text:
    """Markdown that shows itself as a cell's last line."""

    markdown: str

    def _repr_markdown_(self) -> str:
        return self.markdown

    def __repr__(self) -> str:
        return self.markdown


def table(headers: Sequence[str], rows: Iterable[Sequence[Any]], digits: int = 3) -> Text:
    """A Markdown table. Floats are rounded, and columns of numbers are set to the right."""

    def as_text(cell: Any) -> str:
        return sig(float(cell), digits) if isinstance(cell, float | np.floating) else str(cell)

    body = [[as_text(cell) for cell in row] for row in rows]
    alignments = [
        "--:" if all(_NUMBER_OR_BLANK.fullmatch(row[i]) for row in body) else ":--"
        for i in range(len(headers))
    ]
    return Text("\n".join(f"| {' | '.join(row)} |" for row in [list(headers), alignments, *body]))


def record(**results: float | str) -> None:
    """Show a notebook's results, and keep them in the output's metadata for a sweep to collect."""
    from IPython.display import display

    finite(**{name: value for name, value in results.items() if not isinstance(value, str | bool)})
    pairs = []  # not a dict, because a notebook's keys are sorted when it is saved
    rows = []
    for name, value in results.items():
        stored = value if isinstance(value, str) else float(f"{value:.6g}")
        pairs.append((name, stored))
        rows.append((f"`{name}`", plain(stored) if isinstance(stored, str) else stored))
    display(table(["result", "value"], rows), metadata={RESULTS_KEY: pairs})
