"""Numbers, sentences and tables for a notebook, rounded so that they hold on any processor."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from groundbeam.display import RESULTS_KEY
from groundbeam.errors import finite
from groundbeam.probability.gaussian import SMALLEST, reliability_index

_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def sig(value: float, digits: int = 3) -> str:
    """`value` to so many significant digits, with a power of ten if it is far from 1."""
    if value == 0 or not np.isfinite(value):
        return f"{value + 0:g}".replace("inf", "∞")
    mantissa, power = f"{value:.{digits - 1}e}".split("e")
    if -3 <= int(power) < 6:
        text = f"{float(f'{mantissa}e{power}'):.{max(digits - 1 - int(power), 0)}f}"
    else:
        text = f"{mantissa}×10{str(int(power)).translate(_RAISED)}"
    return text.replace("-", "−")


def fixed(value: float, decimals: int = 1, *, signed: bool = False) -> str:
    return f"{round(float(value), decimals) + 0.0:{'+' if signed else ''}.{decimals}f}".replace(
        "-", "−"
    )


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
    return "> 0.9999" if value > 0.9999 else "< 0.0001" if value < 1e-4 else fixed(value, 4)


def index(probability: float) -> str:
    """The β of a probability."""
    beta = float(reliability_index(probability))
    return "> 7.6" if beta > 7.6 else "< −2.3" if beta < -2.3 else fixed(beta, 2)


def plain(text: str) -> str:
    """Someone's text on one line, with nothing in it that Markdown, HTML or TeX would act on."""
    shown = "".join(c if c.isprintable() else " " for c in text)
    escaped = re.sub(r"[!-/:-@\[-`{-~]", lambda found: f"&#{ord(found[0])};", shown)
    # JupyterLab looks for TeX after it has undone the escapes, but never across an element.
    return re.sub("&#(36|92);", r"<span>\g<0></span>", escaped)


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
    cells = [
        [
            sig(float(cell), digits) if isinstance(cell, float | np.floating) else str(cell)
            for cell in row
        ]
        for row in rows
    ]
    numeric = re.compile(r"[<>]? ?[−+]?[\d∞][^A-Za-zА-Яа-я]*|")
    rule = [
        "--:" if all(numeric.fullmatch(row[i]) for row in cells) else ":--"
        for i in range(len(headers))
    ]
    return Text("\n".join(f"| {' | '.join(row)} |" for row in [list(headers), rule, *cells]))


def record(**results: float | str) -> None:
    """Show a notebook's results, and keep them in the output's metadata for a sweep to collect."""
    from IPython.display import display

    finite(**{k: v for k, v in results.items() if not isinstance(v, str | bool)})
    # As pairs, because a notebook's keys are sorted when it is saved.
    kept = [(k, v if isinstance(v, str) else float(f"{v:.6g}")) for k, v in results.items()]
    rows = [(f"`{name}`", plain(v) if isinstance(v, str) else v) for name, v in kept]
    display(table(["result", "value"], rows), metadata={RESULTS_KEY: kept})
