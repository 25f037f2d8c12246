"""One result of a sweep against one parameter, with a curve for each set of the others."""

from collections.abc import Sequence
from itertools import chain, cycle
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import LogLocator, MaxNLocator, NullLocator
from scipy.special import ndtr

from groundbeam.display import HIGHEST_BETA, plots
from groundbeam.display.text import fixed
from groundbeam.probability.gaussian import reliability_index
from groundbeam_tools.sweeps.chart_data import Point, Result, is_number, levels_of
from groundbeam_tools.sweeps.chart_text import (
    VALUE_WIDTH_IN,
    label_text,
    values_text,
    write_under_x_axis,
)
from groundbeam_tools.sweeps.labels import Labels

MOST_CURVES = 12  # more than these are drawn as one cloud of points
MARKERS = "os^Dv"
LOG_AXIS_RATIO = 100  # a parameter that spans this or more goes on a log axis
FEW_DECADES = 3  # a shorter log axis has ticks between the powers of ten
WIDTH_IN = 4.6  # of the axes alone, like the height
HEIGHT_IN = 3.2
BETA_AXIS_IN = 0.7

Curves = dict[tuple[Any, ...], list[Point]]
"""The runs of each curve, by its values of the other parameters."""


def draw_curves(
    figure: Figure,
    points: Sequence[Point],
    along: str,
    others: Sequence[str],
    result: Result,
    labels: Labels,
) -> str:
    """Draw the result against the parameter `along`, and return the caption."""
    (ax,) = figure.axes
    levels = levels_of([point for point in points if not point.impossible], along)
    numeric = all(map(is_number, levels))
    # An impossible number stays, as a gap in its curve. Other impossible values have no place.
    if numeric:
        points = [point for point in points if is_number(point.parameters[along])]
    else:
        points = [point for point in points if not point.impossible]

    def coordinates(runs: Sequence[Point]) -> tuple[list[float], list[float]]:
        values = [run.parameters[along] for run in runs]
        xs = values if numeric else [levels.index(value) for value in values]
        return xs, [_height(run, result) for run in runs]

    curves = _curves(points, others)
    as_cloud = len(curves) > MOST_CURVES
    if as_cloud:
        curves = {(): list(chain.from_iterable(curves.values()))}
    style: dict[str, Any] = {} if numeric and not as_cloud else {"ls": "none"}
    lines = []
    for runs, marker in zip(curves.values(), cycle(MARKERS)):
        if numeric:
            runs.sort(key=lambda run: run.parameters[along])
        lines += ax.plot(*coordinates(runs), marker=marker, ms=5, **style)
    not_passing = [point for point in points if point.bad_verdict and result.name in point.results]
    _draw_marks(ax, result, *coordinates(not_passing))

    figure.set_size_inches(WIDTH_IN, HEIGHT_IN)
    if numeric:
        _scale_x_axis(ax, levels)
    else:
        texts = [labels.of_value(along, level) for level in levels]
        write_under_x_axis(ax, texts, column_in=WIDTH_IN / len(levels))
        ax.set_xlim(-0.5, len(levels) - 0.5)
    if result.log_range:
        _scale_for_probability(ax, *result.log_range, labels)
    ax.set_xlabel(label_text(labels.of(along), WIDTH_IN))
    ax.set_ylabel(label_text(labels.of(result.name), HEIGHT_IN))
    if others and not as_cloud:
        offset_in = BETA_AXIS_IN if result.log_range else 0
        _name_curves(ax, lines, curves, others, labels, left=1 + offset_in / WIDTH_IN)

    caption = [f"{labels.of(result.name).opening_words} against {labels.of(along).words}."]
    if as_cloud:
        caption.append("Each point is one run, since there are too many curves to tell apart.")
    caption += _warnings(points, result)
    if not_passing:
        caption.append("A cross marks a beam that does not pass.")
    return " ".join(caption)


def _height(point: Point, result: Result) -> float:
    """NaN, which breaks the curve, where there is nothing to draw."""
    value = point.results.get(result.name, np.nan)
    return np.nan if result.log_range and value == 0 else value


def _curves(points: Sequence[Point], others: Sequence[str]) -> Curves:
    """The curves in the natural order of their values, but for those with no possible run."""
    curves: Curves = {}
    for point in points:
        curves.setdefault(tuple(point.parameters[name] for name in others), []).append(point)
    places = [{level: i for i, level in enumerate(levels_of(points, name))} for name in others]

    def rank(values: tuple[Any, ...]) -> list[int]:
        return [place[value] for place, value in zip(places, values, strict=True)]

    return {
        values: curves[values]
        for values in sorted(curves, key=rank)
        if not all(point.impossible for point in curves[values])
    }


def _draw_marks(ax: Axes, result: Result, cross_xs: list[float], cross_ys: list[float]) -> None:
    """Draw the target and the crosses. Their key is above the axes, where it hides no curve."""
    marks = []
    if result.target is not None:
        name = "target β" if result.is_beta else "limit"
        label = f"{name} = {result.target:g}"
        marks.append(ax.axhline(result.target, color=plots.GREY, lw=0.8, ls="-", label=label))
    if cross_xs:
        style: dict[str, Any] = {"ls": "none", "marker": "x", "ms": 10, "color": "black"}
        marks += ax.plot(cross_xs, cross_ys, label="the beam does not pass", **style)
    if marks:
        ax.figure.legend(
            handles=marks, loc="lower left", bbox_to_anchor=(0, 1), borderaxespad=0, ncols=2
        )


def _scale_x_axis(ax: Axes, levels: Sequence[float]) -> None:
    if len(levels) > 2 and 0 < LOG_AXIS_RATIO * levels[0] <= levels[-1]:
        plots.axes("", "", log="x", ax=ax)
        return
    whole_numbers = all(isinstance(level, int) for level in levels)
    ax.xaxis.set_major_locator(MaxNLocator(6, steps=[1, 2, 2.5, 5, 10], integer=whole_numbers))


def _scale_for_probability(ax: Axes, least: float, greatest: float, labels: Labels) -> None:
    """A log axis, with β beside it."""
    plots.axes("", "", log="y", ax=ax)
    ax.set_ylim(least / 1.3, greatest * 1.3)  # so that no marker is cut
    if np.log10(greatest / least) < FEW_DECADES:
        ax.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    # Above a probability of 0.5, the ticks of β would crowd together.
    beta_range = reliability_index(np.array([min(greatest, 0.5), least]))
    betas = MaxNLocator(6, steps=[1, 2, 5, 10]).tick_values(*beta_range)
    right = ax.secondary_yaxis("right")
    right.set_ticks(ndtr(-np.array(betas)), [f"{beta:g}" for beta in betas])
    right.yaxis.set_minor_locator(NullLocator())
    right.set_ylabel(label_text(labels.of("beta"), HEIGHT_IN))


def _name_curves(
    ax: Axes,
    lines: Sequence[Line2D],
    curves: Curves,
    others: Sequence[str],
    labels: Labels,
    left: float,
) -> None:
    """Put the legend beside the axes. Its `left` edge is in widths of the axes."""
    title = ";\n".join(label_text(labels.of(name), VALUE_WIDTH_IN) for name in others)
    texts = [values_text(list(map(labels.of_value, others, values))) for values in curves]
    place: dict[str, Any] = {"loc": "upper left", "bbox_to_anchor": (left, 1), "alignment": "left"}
    ax.legend(lines, texts, title=title, handlelength=3, **place)


def _warnings(points: Sequence[Point], result: Result) -> list[str]:
    """Sentences about values that are only bounds, and about those that are not drawn."""
    sentences = []
    runs = [point for point in points if not point.impossible]
    values = [run.results[result.name] for run in runs if result.name in run.results]
    bounds = [run.results[result.name] for run in runs if run.is_lower_bound(result.name)]
    if bounds:
        lowest = fixed(min(bounds), 2)
        sentences.append(f"{len(bounds)} of these, from {lowest} up, are lower bounds.")
    elif result.is_beta and max(values) > HIGHEST_BETA:
        sentences.append(f"A β above {HIGHEST_BETA} is only a bound.")
    if len(values) < len(runs):
        sentences.append(f"{len(runs) - len(values)} of {len(runs)} runs give none.")
    if result.log_range and 0 in values:
        sentences.append(f"{values.count(0)} of {len(runs)} runs give 0, which a log axis lacks.")
    return sentences
