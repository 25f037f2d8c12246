"""One result of a sweep over two parameters, as a coloured table."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import TwoSlopeNorm

from groundbeam.display import HIGHEST_BETA
from groundbeam.display.text import fixed, sig
from groundbeam_tools.sweeps.chart_data import (
    FAILS,
    Point,
    Result,
    label,
    label_x_axis,
    levels_of,
)

BETA_SPAN = 3  # of the colours, either side of the target


def draw_heat_map(ax: Axes, points: Sequence[Point], down: str, across: str, result: Result) -> str:
    """Draw the parameter `down` in rows and `across` in columns, and return the caption."""
    rows = levels_of(points, down)
    columns = levels_of(points, across)
    cells: dict[tuple[int, int], list[Point]] = {}
    for point in points:
        row = rows.index(point.parameters[down])
        column = columns.index(point.parameters[across])
        cells.setdefault((row, column), []).append(point)

    values = np.full((len(rows), len(columns)), np.nan)
    shows_verdicts = False
    for (row, column), runs in cells.items():
        worst, value = _worst(runs, result)
        values[row, column] = value
        misses = result.misses_target(value)
        text = _value_text(worst, value, result)
        # As text, UNDECIDED is greater than FAILS, and both are greater than a pass.
        verdict = max(run.bad_verdict for run in runs)
        already_marked = misses and verdict == FAILS
        if verdict and not already_marked:
            text += f"\n(beam {verdict})"
            shows_verdicts = True
        if misses:
            text += " ✗"
        weight = "bold" if misses else "normal"
        ax.text(column, row, text, ha="center", va="center", size=9, weight=weight)

    _colour(ax, values, result)
    label_x_axis(ax, columns)
    ax.set_yticks(range(len(rows)), map(label, rows))
    ax.set(xlabel=across, ylabel=down, title=result.name)
    ax.grid(False)

    caption = [f"{result.name} over {down} and {across}."]
    if any(len(runs) > 1 for runs in cells.values()):
        extreme = "greatest" if result.more_is_worse else "least"
        caption.append(f"Each cell is the {extreme} over the other parameters.")
    if result.target is not None:
        missed = "under the target, β =" if result.is_beta else "over the limit of"
        caption.append(f"✗ marks those {missed} {result.target:g}.")
    elif result.is_beta:
        caption.append(
            f"No target is marked: its colours turn at {result.colour_centre:g}, for comparison."
        )
    if shows_verdicts:
        caption.append("In brackets is the verdict of all the checks.")
    return " ".join(caption)


def _worst(runs: Sequence[Point], result: Result) -> tuple[Point, float]:
    """The worst run and its value. A run that lacks the result is the worst, and gives NaN."""
    values = [run.results.get(result.name, np.nan) for run in runs]
    index = int(np.argmax(values) if result.more_is_worse else np.argmin(values))
    return runs[index], values[index]


def _value_text(run: Point, value: float, result: Result) -> str:
    if np.isnan(value):
        return "none" if run.results else "no result"
    if not result.is_beta:
        return sig(value)
    if value > HIGHEST_BETA:
        return f"> {HIGHEST_BETA}"
    if value < -HIGHEST_BETA:
        return f"< −{HIGHEST_BETA}"
    if run.is_lower_bound(result.name):
        return f"> {fixed(value, 2)}"
    return fixed(value, 2)


def _colour(ax: Axes, values: Any, result: Result) -> None:
    """On every map of a β, one colour means one margin over the target."""
    centre = result.colour_centre
    if centre is None:
        image = ax.imshow(values, cmap="Blues", aspect="auto", alpha=0.55)
        ax.figure.colorbar(image, label=result.name, extend="neither")
        return
    span = BETA_SPAN if result.is_beta else 1
    norm = TwoSlopeNorm(centre, centre - span, centre + span)
    colours = "RdBu_r" if result.more_is_worse else "RdBu"
    image = ax.imshow(values, cmap=colours, norm=norm, aspect="auto", alpha=0.55)
    bar = ax.figure.colorbar(image, label=result.name, extend="both")
    ticks = np.linspace(centre - span, centre + span, 7 if result.is_beta else 5)
    bar.set_ticks(list(ticks), labels=[fixed(tick, 1) for tick in ticks])
    bar.ax.axhline(centre, color="black", lw=1, ls="-")
