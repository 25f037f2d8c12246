"""Design charts of a sweep: a heat map over two parameters, and curves over a number."""

import io
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import TwoSlopeNorm
from matplotlib.figure import Figure

from groundbeam.display import BOUNDS, plots
from groundbeam.display.text import fixed, sig

MOST_RESULTS = 6
MOST_LINES = 12
MOST_LEVELS = 24
MARKERS = "os^Dv"
HIGHEST_BETA = 7.6
SERVICE = ("deflection", "settlement", "cracking", "system", "total")
BETA_SPAN = 3  # of the colours, either side of the target


class Point(NamedTuple):
    parameters: dict[str, Any]
    results: dict[str, Any]

    def bounds(self, result: str) -> bool:
        return result in str(self.results.get(BOUNDS, "")).split()

    @property
    def verdict(self) -> str:
        """What a run that judges its beam has against it."""
        return {"no": "fails", "undecided": "undecided"}.get(self.results.get("passes", ""), "")


class Result(NamedTuple):
    name: str
    aim: float | None
    turn: float | None
    """Where its colours turn from red to blue."""
    more_is_worse: bool

    @property
    def is_beta(self) -> bool:
        return self.name.startswith("beta")

    @property
    def aimed(self) -> str:
        return f"target β = {self.aim:g}" if self.is_beta else f"limit = {self.aim:g}"

    def misses(self, value: float) -> bool:
        return self.aim is not None and (
            value > self.aim if self.more_is_worse else value < self.aim
        )

    def written(self, value: float, bound: bool) -> str:
        if not self.is_beta:
            return sig(value)
        if abs(value) > HIGHEST_BETA:
            return f"> {HIGHEST_BETA}" if value > 0 else f"< −{HIGHEST_BETA}"
        return "> " * bound + fixed(value, 2)


def _is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


def _label(value: Any) -> str:
    text = f"{value:g}" if _is_number(value) else " ".join(str(value).split())
    return text if len(text) <= 22 else f"…{text[-21:]}"


def _levels(points: Sequence[Point], name: str) -> list[Any]:
    return list({point.parameters[name]: None for point in points})


def _colours(ax: Axes, values: Any, result: Result) -> None:
    """On every map of a β, one colour means one margin over the target."""
    turn, span = result.turn, BETA_SPAN if result.is_beta else 1
    norm = None if turn is None else TwoSlopeNorm(turn, turn - span, turn + span)
    colours = "Blues" if turn is None else "RdBu_r" if result.more_is_worse else "RdBu"
    image = ax.imshow(values, cmap=colours, norm=norm, aspect="auto", alpha=0.55)
    bar = ax.figure.colorbar(image, label=result.name, extend="both" if norm else "neither")
    if turn is not None:
        ticks = np.linspace(turn - span, turn + span, 7 if result.is_beta else 5)
        bar.set_ticks(list(ticks), labels=[fixed(tick, 1) for tick in ticks])
        bar.ax.axhline(turn, color="black", lw=1, ls="-")


def _grid(ax: Axes, points: Sequence[Point], pair: Sequence[str], result: Result) -> str:
    rows, columns = (_levels(points, name) for name in pair)
    cells: dict[tuple[int, int], list[Point]] = {}
    for point in points:
        place = rows.index(point.parameters[pair[0]]), columns.index(point.parameters[pair[1]])
        cells.setdefault(place, []).append(point)
    values, noted = np.full((len(rows), len(columns)), np.nan), False
    for (i, j), each in cells.items():
        found = [point.results.get(result.name, np.nan) for point in each]
        worst = int((np.argmax if result.more_is_worse else np.argmin)(found))
        values[i, j], misses = found[worst], result.misses(found[worst])
        text = (
            ("none" if each[worst].results else "no result")
            if np.isnan(found[worst])
            else result.written(found[worst], each[worst].bounds(result.name))
        )
        against = max(point.verdict for point in each)
        if against and not (misses and against == "fails"):
            text, noted = f"{text}\n(beam {against})", True
        weight = "bold" if misses else "normal"
        ax.text(j, i, text + " ✗" * misses, ha="center", va="center", size=9, weight=weight)
    _colours(ax, values, result)
    slant: Any = {"rotation": 30, "ha": "right"} if len(columns) > 6 else {}
    ax.set_xticks(range(len(columns)), map(_label, columns), **slant)
    ax.set_yticks(range(len(rows)), map(_label, rows))
    ax.set(xlabel=pair[1], ylabel=pair[0], title=result.name)
    ax.grid(False)
    said = [f"{result.name} over {pair[0]} and {pair[1]}."]
    if max(map(len, cells.values())) > 1:
        which = "greatest" if result.more_is_worse else "least"
        said.append(f"Each cell is the {which} over the other parameters.")
    if result.aim is not None:
        missed = "under the target, β =" if result.is_beta else "over the limit of"
        said.append(f"✗ marks those {missed} {result.aim:g}.")
    elif result.is_beta:
        said.append(f"No target is marked: its colours turn at {result.turn:g}, for comparison.")
    return " ".join(said + ["In brackets is the verdict of all the checks."] * noted)


def _curves(
    ax: Axes, points: Sequence[Point], along: str, others: Sequence[str], result: Result
) -> str:
    levels, name = _levels(points, along), result.name
    numeric, lines = all(map(_is_number, levels)), dict[tuple[Any, ...], list[Any]]()
    failing = []
    for point in points:
        given = point.parameters
        x = given[along] if numeric else levels.index(given[along])
        lines.setdefault(tuple(given[k] for k in others), []).append(
            xy := (x, point.results.get(name, np.nan))
        )
        failing += [xy] * bool(point.verdict and name in point.results)
    apart = len(lines) <= MOST_LINES
    drawn = lines if apart else {(): [xy for line in lines.values() for xy in line]}
    handles = []
    for i, line in enumerate(drawn.values()):
        style: dict[str, Any] = {} if numeric and apart else {"ls": "none"}
        handles += ax.plot(*np.transpose(sorted(line)), marker=MARKERS[i % 5], ms=5, **style)
    if failing:
        ax.plot(*np.transpose(failing), ls="none", marker="x", ms=10, color="black")
    if not numeric:
        slant: Any = {"rotation": 30, "ha": "right"} if len(levels) > 6 else {}
        ax.set_xticks(range(len(levels)), map(_label, levels), **slant)
    if others and apart:
        labels = [", ".join(map(_label, key)) for key in drawn]
        ax.figure.legend(handles, labels, title=",\n".join(others), loc="outside right upper")
    if result.aim is not None:
        plots.mark(ax, result.aimed, y=result.aim)
    ax.set(xlabel=along, ylabel=name)
    if name.startswith("probability") and 0 < 30 * ax.dataLim.y0 < ax.dataLim.y1:
        plots.axes(along, name, log="y", ax=ax)
    said = [f"{name} against {along}."]
    if bounds := [point.results[name] for point in points if point.bounds(name)]:
        said.append(f"{len(bounds)} of these, from {fixed(min(bounds), 2)} up, are lower bounds.")
    elif result.is_beta and ax.dataLim.y1 > HIGHEST_BETA:
        said.append(f"A β above {HIGHEST_BETA} is only a bound.")
    if lacking := sum(name not in point.results for point in points):
        said.append(f"{lacking} of {len(points)} runs give none.")
    return " ".join(said + ["A cross marks a beam that does not pass."] * bool(failing))


def _results(
    points: Sequence[Point], target: float, charted: Mapping[str, float | None] | None
) -> Iterator[Result]:
    names = list({name: None for point in points for name in point.results})
    names = [n for n in names if all(_is_number(p.results.get(n, 0)) for p in points)]
    names.sort(key=lambda name: not name.startswith("beta"))
    for name in [n for n in charted if n in names] if charted else names[:MOST_RESULTS]:
        beta = name.startswith("beta")
        service = any(word in name for word in SERVICE)
        aim = charted[name] if charted else target if beta and not service else None
        turn = target if beta and aim is None else aim
        yield Result(name, aim, turn, more_is_worse=bool(charted) and not beta)


def charts(
    points: Sequence[Point], target: float, charted: Mapping[str, float | None] | None = None
) -> Iterator[tuple[bytes, str]]:
    """PNG images and their captions, for the results that are `charted`, each with its target.

    By default those are the first numeric ones, with any β before the rest. `target` is for
    strength, so it is not marked on a β that takes in movement or cracking.
    """
    varied = [name for name in points[0].parameters if len(_levels(points, name)) > 1]
    numbers = [name for name in varied if all(map(_is_number, _levels(points, name)))]
    named = [n for n in varied if n not in numbers and len(_levels(points, n)) <= MOST_LEVELS]
    numbers.sort(key=lambda name: -len(_levels(points, name)))
    views: list[Any] = [named[:2]] if len(named) > 1 else []
    views += numbers[:2] or named[: len(named) == 1]
    sizes = [len(_levels(points, name)) for name in varied]
    if numbers and len(varied) == 2 and max(sizes) <= MOST_LINES and np.prod(sizes) <= len(points):
        views = [numbers[0], sorted(varied, key=lambda name: name == numbers[0])]
    for result in _results(points, target, charted):
        for view in views:
            with mpl.rc_context(plots.STYLE | {"text.parse_math": False}):
                figure = Figure((plots.WIDTH_IN, 3.8), layout="constrained")
                ax = figure.subplots()
                if isinstance(view, list):
                    caption = _grid(ax, points, view, result)
                else:
                    others = [name for name in varied if name != view]
                    caption = _curves(ax, points, view, others, result)
                image = io.BytesIO()
                figure.savefig(image, format="png", dpi=130)
            yield image.getvalue(), caption
