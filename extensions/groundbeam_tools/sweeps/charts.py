"""Design charts of a sweep: which results to draw, and over which parameters."""

import warnings
from collections.abc import Iterator, Mapping, Sequence
from math import ceil, floor, log10, prod
from typing import Any, NamedTuple

import matplotlib.style
from matplotlib.figure import Figure

from groundbeam.display import plots
from groundbeam_tools.sweeps.chart_data import Point, Result, is_number, levels_of
from groundbeam_tools.sweeps.chart_files import PNG_DPI, saved
from groundbeam_tools.sweeps.chart_text import FONT, SIZE_PT
from groundbeam_tools.sweeps.curves import MOST_CURVES, draw_curves
from groundbeam_tools.sweeps.heat_map import draw_heat_map
from groundbeam_tools.sweeps.labels import Labels

MOST_RESULTS = 6
MOST_LEVELS = 24
# A β with one of these words in its name is not, or not only, about strength.
SERVICE_WORDS = ("deflection", "settlement", "cracking", "system", "total")
SMALL_PROBABILITY = 0.01
# On top of Matplotlib's defaults, so that a user's own settings change no chart.
STYLE: Any = plots.STYLE | {
    "font.family": [FONT, "sans-serif"],
    "font.size": SIZE_PT,
    "axes.formatter.limits": (-5, 7),
    "axes.formatter.useoffset": False,
}


class Chart(NamedTuple):
    files: dict[str, bytes]
    """The content of each file by its format."""
    caption: str


class _Curves(NamedTuple):
    along: str
    others: list[str]


class _HeatMap(NamedTuple):
    down: str
    across: str


def charts(
    points: Sequence[Point],
    labels: Labels,
    target: float,
    charted: Mapping[str, float | None] | None = None,
) -> Iterator[Chart]:
    """The charts of the results that are `charted`, each with its target.

    By default those are the first numeric ones, with any β before the rest. `target` is for
    strength, so it is not marked on a β that takes in movement or cracking.
    """
    views = _views(_with_possible_values(points))
    for result in _results(points, target, charted):
        for view in views:
            yield _chart(points, view, result, labels)


def _with_possible_values(points: Sequence[Point], but_for: str = "") -> list[Point]:
    """Leave out each value that no possible run has, such as a class that does not exist.

    The parameter `but_for` keeps all of its values.
    """
    possible = {
        name: {point.parameters[name] for point in points if not point.impossible}
        for name in points[0].parameters
        if name != but_for
    }
    return [
        point
        for point in points
        if all(point.parameters[name] in values for name, values in possible.items())
    ]


def _views(points: Sequence[Point]) -> list[_Curves | _HeatMap]:
    """The charts that each result gets."""
    levels = {name: levels_of(points, name) for name in points[0].parameters}
    varied = [name for name in levels if len(levels[name]) > 1]
    numeric = [name for name in varied if all(map(is_number, levels[name]))]
    numeric.sort(key=lambda name: -len(levels[name]))
    textual = [name for name in varied if name not in numeric and len(levels[name]) <= MOST_LEVELS]

    def curves(along: str) -> _Curves:
        return _Curves(along, [name for name in varied if name != along])

    sizes = [len(levels[name]) for name in varied]
    is_small_grid = len(varied) == 2 and max(sizes) <= MOST_CURVES and prod(sizes) <= len(points)
    if numeric and is_small_grid:
        view = curves(numeric[0])
        return [view, _HeatMap(down=view.others[0], across=view.along)]

    views: list[_Curves | _HeatMap] = []
    if len(textual) > 1:
        views.append(_HeatMap(down=textual[0], across=textual[1]))
    if numeric:
        views.extend(curves(name) for name in numeric[:2])
    elif len(textual) == 1:
        views.append(curves(textual[0]))
    return views


def _numeric_results(points: Sequence[Point]) -> list[str]:
    names = dict.fromkeys(name for point in points for name in point.results)
    return [
        name for name in names if all(is_number(point.results.get(name, 0)) for point in points)
    ]


def _results(
    points: Sequence[Point], strength_target: float, charted: Mapping[str, float | None] | None
) -> Iterator[Result]:
    names = _numeric_results(points)
    if charted:
        targets = {name: target for name, target in charted.items() if name in names}
    else:
        names.sort(key=lambda name: not name.startswith("beta"))
        targets = {
            name: strength_target if _is_beta_of_strength(name) else None
            for name in names[:MOST_RESULTS]
        }
    for name, target in targets.items():
        is_beta = name.startswith("beta")
        values = [point.results[name] for point in points if name in point.results]
        is_probability = not is_beta and _is_probability(name, values)
        yield Result(
            name=name,
            target=target,
            colour_centre=strength_target if is_beta and target is None else target,
            more_is_worse=is_probability or (bool(charted) and not is_beta),
            log_range=_log_range(values) if is_probability else None,
        )


def _is_probability(name: str, values: Sequence[float]) -> bool:
    return "probability" in name.lower() and all(0 <= value <= 1 for value in values)


def _log_range(probabilities: Sequence[float]) -> tuple[float, float] | None:
    """The powers of ten that enclose the probabilities above zero, if any of them is small."""
    positive = [probability for probability in probabilities if probability > 0]
    if not positive or min(positive) >= SMALL_PROBABILITY:
        return None
    lowest = floor(log10(min(positive)))
    highest = max(ceil(log10(max(positive))), lowest + 1)
    return 10.0**lowest, 10.0**highest


def _is_beta_of_strength(name: str) -> bool:
    return name.startswith("beta") and not any(word in name for word in SERVICE_WORDS)


def _chart(
    points: Sequence[Point], view: _Curves | _HeatMap, result: Result, labels: Labels
) -> Chart:
    with matplotlib.style.context(["default", STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # the sweep names them all at once
        # The axes fill the figure, and the page grows around them to hold labels of any length.
        figure = Figure(dpi=PNG_DPI)
        figure.add_axes((0, 0, 1, 1))
        if isinstance(view, _HeatMap):
            shown = _with_possible_values(points)
            caption = draw_heat_map(figure, shown, view.down, view.across, result, labels)
        else:
            shown = _with_possible_values(points, but_for=view.along)
            caption = draw_curves(figure, shown, view.along, view.others, result, labels)
        files = saved(figure)
    impossible = sum(point.impossible for point in points)
    if impossible:
        caption += f" Left out as impossible: {impossible} of {len(points)} variants."
    return Chart(files, caption)
