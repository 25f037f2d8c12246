"""One result of a sweep against one parameter, with a curve for each set of the others."""

from collections.abc import Sequence
from itertools import chain, cycle
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from groundbeam.display import HIGHEST_BETA, plots
from groundbeam.display.text import fixed
from groundbeam_tools.sweeps.chart_data import (
    Point,
    Result,
    is_number,
    label,
    label_x_axis,
    levels_of,
)

MOST_CURVES = 12  # more than these are drawn as one cloud of points
MARKERS = "os^Dv"
LOG_AXIS_RATIO = 30  # probabilities that span more than this go on a log axis


def draw_curves(
    ax: Axes, points: Sequence[Point], along: str, others: Sequence[str], result: Result
) -> str:
    """Draw the result against the parameter `along`, and return the caption."""
    levels = levels_of(points, along)
    numeric = all(map(is_number, levels))
    curves: dict[tuple[Any, ...], list[tuple[float, float]]] = {}
    not_passing = []
    for point in points:
        level = point.parameters[along]
        x = level if numeric else levels.index(level)
        y = point.results.get(result.name, np.nan)
        other_levels = tuple(point.parameters[name] for name in others)
        curves.setdefault(other_levels, []).append((x, y))
        if point.bad_verdict and result.name in point.results:
            not_passing.append((x, y))

    as_cloud = len(curves) > MOST_CURVES
    if as_cloud:
        curves = {(): list(chain.from_iterable(curves.values()))}
    style: dict[str, Any] = {} if numeric and not as_cloud else {"ls": "none"}
    handles = []
    for curve, marker in zip(curves.values(), cycle(MARKERS)):
        xs, ys = np.transpose(sorted(curve))
        handles += ax.plot(xs, ys, marker=marker, ms=5, **style)
    if not_passing:
        xs, ys = np.transpose(not_passing)
        ax.plot(xs, ys, ls="none", marker="x", ms=10, color="black")

    if not numeric:
        label_x_axis(ax, levels)
    if others and not as_cloud:
        labels = [", ".join(map(label, other_levels)) for other_levels in curves]
        ax.figure.legend(handles, labels, title=",\n".join(others), loc="outside right upper")
    if result.target is not None:
        name = "target β" if result.is_beta else "limit"
        plots.mark(ax, f"{name} = {result.target:g}", y=result.target)
    ax.set(xlabel=along, ylabel=result.name)
    least, greatest = ax.dataLim.y0, ax.dataLim.y1
    if result.name.startswith("probability") and 0 < LOG_AXIS_RATIO * least < greatest:
        plots.axes(along, result.name, log="y", ax=ax)

    caption = [f"{result.name} against {along}.", *_warnings(points, result, greatest)]
    if not_passing:
        caption.append("A cross marks a beam that does not pass.")
    return " ".join(caption)


def _warnings(points: Sequence[Point], result: Result, greatest: float) -> list[str]:
    """Sentences about values that are only bounds, and about those that are missing."""
    sentences = []
    bounds = [point.results[result.name] for point in points if point.is_lower_bound(result.name)]
    if bounds:
        lowest = fixed(min(bounds), 2)
        sentences.append(f"{len(bounds)} of these, from {lowest} up, are lower bounds.")
    elif result.is_beta and greatest > HIGHEST_BETA:
        sentences.append(f"A β above {HIGHEST_BETA} is only a bound.")
    missing = sum(result.name not in point.results for point in points)
    if missing:
        sentences.append(f"{missing} of {len(points)} runs give none.")
    return sentences
