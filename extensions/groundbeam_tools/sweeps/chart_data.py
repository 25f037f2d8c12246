"""What a sweep's heat maps and curves share: the runs, the result that is drawn, and labels."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from matplotlib.axes import Axes

from groundbeam.display import BOUNDS

LONGEST_LABEL = 22
MOST_LEVEL_TICKS = 6  # with more, their labels are slanted
FAILS = "fails"
UNDECIDED = "undecided"


class Point(NamedTuple):
    """One run."""

    parameters: dict[str, Any]
    results: dict[str, Any]

    def is_lower_bound(self, result: str) -> bool:
        return result in str(self.results.get(BOUNDS, "")).split()

    @property
    def bad_verdict(self) -> str:
        """FAILS or UNDECIDED. It is empty if the beam passes, or if the run does not judge it."""
        return {"no": FAILS, "undecided": UNDECIDED}.get(self.results.get("passes", ""), "")


class Result(NamedTuple):
    """A result to chart."""

    name: str
    target: float | None
    """The least β, or the limit on any other result, that the chart marks."""
    colour_centre: float | None
    """The value at which a heat map turns from red to blue."""
    more_is_worse: bool

    @property
    def is_beta(self) -> bool:
        return self.name.startswith("beta")

    def misses_target(self, value: float) -> bool:
        if self.target is None:
            return False
        return value > self.target if self.more_is_worse else value < self.target


def is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


def levels_of(points: Sequence[Point], parameter: str) -> list[Any]:
    """The distinct values of a parameter, in the order of the runs."""
    return list(dict.fromkeys(point.parameters[parameter] for point in points))


def label(value: Any) -> str:
    text = f"{value:g}" if is_number(value) else " ".join(str(value).split())
    if len(text) > LONGEST_LABEL:
        # The end is kept, since that is where paths differ.
        return "…" + text[-(LONGEST_LABEL - 1) :]
    return text


def label_x_axis(ax: Axes, levels: Sequence[Any]) -> None:
    """Write the levels at x = 0, 1, 2 and so on."""
    slant: Any = {"rotation": 30, "ha": "right"} if len(levels) > MOST_LEVEL_TICKS else {}
    ax.set_xticks(range(len(levels)), map(label, levels), **slant)
