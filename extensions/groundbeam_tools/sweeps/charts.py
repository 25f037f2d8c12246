"""Design charts of a sweep: which results to draw, and over which parameters."""

import io
from collections.abc import Iterator, Mapping, Sequence
from math import prod
from typing import NamedTuple

import matplotlib as mpl
from matplotlib.figure import Figure

from groundbeam.display import plots
from groundbeam_tools.sweeps.chart_data import Point, Result, is_number, levels_of
from groundbeam_tools.sweeps.curves import MOST_CURVES, draw_curves
from groundbeam_tools.sweeps.heat_map import draw_heat_map

MOST_RESULTS = 6
MOST_LEVELS = 24
# A β with one of these words in its name is not, or not only, about strength.
SERVICE_WORDS = ("deflection", "settlement", "cracking", "system", "total")


class _Curves(NamedTuple):
    along: str
    others: list[str]


class _HeatMap(NamedTuple):
    down: str
    across: str


def charts(
    points: Sequence[Point], target: float, charted: Mapping[str, float | None] | None = None
) -> Iterator[tuple[bytes, str]]:
    """PNG images and their captions, for the results that are `charted`, each with its target.

    By default those are the first numeric ones, with any β before the rest. `target` is for
    strength, so it is not marked on a β that takes in movement or cracking.
    """
    views = _views(points)
    for result in _results(points, target, charted):
        for view in views:
            yield _chart(points, view, result)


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
        yield Result(
            name=name,
            target=target,
            colour_centre=strength_target if is_beta and target is None else target,
            more_is_worse=bool(charted) and not is_beta,
        )


def _is_beta_of_strength(name: str) -> bool:
    return name.startswith("beta") and not any(word in name for word in SERVICE_WORDS)


def _chart(points: Sequence[Point], view: _Curves | _HeatMap, result: Result) -> tuple[bytes, str]:
    with mpl.rc_context(plots.STYLE | {"text.parse_math": False}):
        figure = Figure((plots.WIDTH_IN, 3.8), layout="constrained")
        ax = figure.subplots()
        if isinstance(view, _HeatMap):
            caption = draw_heat_map(ax, points, view.down, view.across, result)
        else:
            caption = draw_curves(ax, points, view.along, view.others, result)
        image = io.BytesIO()
        figure.savefig(image, format="png", dpi=130)
    return image.getvalue(), caption
