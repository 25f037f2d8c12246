"""What a paper's notebook ends a cell with: a formula's code, a table, a verdict or a sentence."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from groundbeam.display.listing import code
from groundbeam.display.plots import EFFECT_LABELS, EFFECT_NAMES, UNITS
from groundbeam.display.text import Text, chance, degree, fixed, index, percent, sig, table
from groundbeam.display.verdicts import Claim, judge
from groundbeam.papers.effect_statistics import Moments

__all__ = [
    "Claim",
    "Text",
    "chance",
    "chances",
    "code",
    "columns",
    "degree",
    "fixed",
    "judge",
    "percent",
    "rows",
    "sig",
    "sources",
]

_SOURCES = {
    "C1": "the springs",
    "C2": "the shear layer",
    "soil": "the soil",
    "strips": "the distributed load",
    "forces": "the columns",
    "concrete": "the concrete's stiffness",
}


def columns(by_header: Mapping[str, Any], digits: int = 3) -> Text:
    """A table from its columns. Single values make a table of one row."""
    cells = [
        column if isinstance(column, Iterable) and not isinstance(column, str) else [column]
        for column in by_header.values()
    ]
    return table(list(by_header), zip(*cells, strict=True), digits)


def rows(headers: Sequence[str], by_label: Mapping[str, Iterable[Any]], digits: int = 3) -> Text:
    """A table from its labelled rows. The first header is that of the labels."""
    return table(headers, [(label, *row) for label, row in by_label.items()], digits)


def chances(labels: Iterable[str], by_header: Mapping[str, Iterable[float]]) -> Text:
    """Columns of probabilities, each with its reliability index β beside it."""
    headers = [""]
    cells = [labels]
    for header, column in by_header.items():
        probabilities = list(column)
        headers += [header, "β"]
        cells += [map(chance, probabilities), map(index, probabilities)]
    return table(headers, zip(*cells, strict=True))


def sources(x_m: Sequence[float], full: Moments, papers: Moments) -> Text:
    """Where the variance comes from: that of w at `x_m[0]`, M at `x_m[1]` and Q at `x_m[2]`."""
    total = np.diag(full.variance)
    lines: dict[str, Iterable[Any]] = {
        "position of the section x, m": map(fixed, x_m),
        "mean": np.diag(full.mean) * UNITS,
        "standard deviation, by the paper": np.sqrt(np.diag(papers.variance)) * UNITS,
        "standard deviation, from all sources": np.sqrt(total) * UNITS,
    }
    for source, variance in full.variances.items():
        if variance.any():
            lines[f"share of the variance from {_SOURCES[source]}"] = map(
                percent, np.diag(variance) / total
            )
    headers = [" ".join(pair) for pair in zip(EFFECT_NAMES, EFFECT_LABELS, strict=True)]
    return rows(["", *headers], lines)
