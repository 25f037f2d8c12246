"""Design charts of a sweep: a grid over two named things, and curves over a number."""

import io
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import TwoSlopeNorm
from matplotlib.figure import Figure

from groundbeam.display import plots
from groundbeam.display.text import fixed, sig

MOST_RESULTS = 6
MOST_LINES = 12
MOST_LEVELS = 24
MARKERS = "os^Dv"
HIGHEST_BETA = 7.6


class Point(NamedTuple):
    parameters: dict[str, Any]
    results: dict[str, Any]


def _is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


def _label(value: Any) -> str:
    text = f"{value:g}" if _is_number(value) else " ".join(str(value).split())
    return text if len(text) <= 22 else f"…{text[-21:]}"


def _levels(points: Sequence[Point], name: str) -> list[Any]:
    return list({point.parameters[name]: None for point in points})


def _grid(ax: Axes, points: Sequence[Point], pair: Sequence[str], result: str, aim: Any) -> str:
    rows, columns = (_levels(points, name) for name in pair)
    cells: dict[tuple[int, int], list[float]] = {}
    for given, results in points:
        place = rows.index(given[pair[0]]), columns.index(given[pair[1]])
        cells.setdefault(place, []).append(results.get(result, np.nan))
    values = np.full((len(rows), len(columns)), np.nan)
    for place, each in cells.items():
        values[place] = np.min(each)
    norm = None if aim is None else TwoSlopeNorm(aim, aim - 3, aim + 3)
    ax.imshow(values, cmap="Blues" if aim is None else "RdBu", norm=norm, aspect="auto", alpha=0.55)
    for (i, j), value in np.ndenumerate(values):
        short = aim is not None and value < aim
        text = sig(value) if not result.startswith("beta") else fixed(value, 2)
        text = f"> {HIGHEST_BETA}" if result.startswith("beta") and value > HIGHEST_BETA else text
        text = "no result" if np.isnan(value) else text + " ✗" * int(short)
        ax.text(j, i, text, ha="center", va="center", size=9, weight="bold" if short else "normal")
    slant: Any = {"rotation": 30, "ha": "right"} if len(columns) > 6 else {}
    ax.set_xticks(range(len(columns)), map(_label, columns), **slant)
    ax.set_yticks(range(len(rows)), map(_label, rows))
    ax.set(xlabel=pair[1], ylabel=pair[0], title=result)
    ax.grid(False)
    caption = f"{result} over {pair[0]} and {pair[1]}."
    if max(map(len, cells.values())) > 1:
        caption += " Each cell is the least over the other parameters."
    return caption + ("" if aim is None else f" ✗ marks those under the target, β = {aim:g}.")


def _curves(
    ax: Axes, points: Sequence[Point], along: str, others: Sequence[str], result: str, aim: Any
) -> str:
    levels = _levels(points, along)
    numeric, lines = all(map(_is_number, levels)), dict[tuple[Any, ...], list[Any]]()
    for given, results in points:
        x = given[along] if numeric else levels.index(given[along])
        lines.setdefault(tuple(given[k] for k in others), []).append(
            (x, results.get(result, np.nan))
        )
    apart = len(lines) <= MOST_LINES
    drawn = lines if apart else {(): [xy for line in lines.values() for xy in line]}
    handles = []
    for i, line in enumerate(drawn.values()):
        style: dict[str, Any] = {} if numeric and apart else {"ls": "none"}
        handles += ax.plot(*np.transpose(sorted(line)), marker=MARKERS[i % 5], ms=5, **style)
    if not numeric:
        slant: Any = {"rotation": 30, "ha": "right"} if len(levels) > 6 else {}
        ax.set_xticks(range(len(levels)), map(_label, levels), **slant)
    if others and apart:
        labels = [", ".join(map(_label, key)) for key in drawn]
        ax.figure.legend(handles, labels, title=", ".join(others), loc="outside right upper")
    if aim is not None:
        plots.mark(ax, f"target β = {aim:g}", y=aim)
    ax.set(xlabel=along, ylabel=result)
    if (
        result.startswith("probability")
        and ax.dataLim.y0 > 0
        and ax.dataLim.y1 > 30 * ax.dataLim.y0
    ):
        plots.axes(along, result, log="y", ax=ax)
    capped = result.startswith("beta") and ax.dataLim.y1 > HIGHEST_BETA
    return f"{result} against {along}." + f" A β above {HIGHEST_BETA} is only a bound." * int(
        capped
    )


def charts(points: Sequence[Point], target: float) -> Iterator[tuple[bytes, str]]:
    """PNG images and their captions, for the first numeric results, with any β before the rest.

    `target` is for strength, so it is not marked on a β that takes in deflection or cracking.
    """
    varied = [name for name in points[0].parameters if len(_levels(points, name)) > 1]
    numbers = [name for name in varied if all(map(_is_number, _levels(points, name)))]
    named = [n for n in varied if n not in numbers and len(_levels(points, n)) <= MOST_LEVELS]
    names = {name: None for point in points for name in point.results}
    results = [n for n in names if all(_is_number(p.results.get(n, 0)) for p in points)]
    results.sort(key=lambda name: not name.startswith("beta"))
    numbers.sort(key=lambda name: -len(_levels(points, name)))
    views: list[Any] = [named[:2]] if len(named) > 1 else []
    views += numbers[:2] or named[: len(named) == 1]
    for result in results[:MOST_RESULTS]:
        service = any(word in result for word in ("deflection", "cracking", "system", "total"))
        aim = target if result.startswith("beta") and not service else None
        for view in views:
            with mpl.rc_context(plots.STYLE | {"text.parse_math": False}):
                figure = Figure((plots.WIDTH_IN, 3.8), layout="constrained")
                ax = figure.subplots()
                if isinstance(view, list):
                    caption = _grid(ax, points, view, result, aim)
                else:
                    others = [name for name in varied if name != view]
                    caption = _curves(ax, points, view, others, result, aim)
                image = io.BytesIO()
                figure.savefig(image, format="png", dpi=130)
            yield image.getvalue(), caption
