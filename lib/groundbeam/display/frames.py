"""A figure drawn beforehand at each position of its sliders, for a page that has no kernel."""

import io
from collections.abc import Callable
from typing import Any, TypedDict

from groundbeam.errors import ConvergenceError, InputError


class Control(TypedDict):
    """A slider, with its values as text."""

    label: str
    values: list[str]
    start: int
    """The index of the value at which the still figure is drawn."""


class Frame(TypedDict):
    svg: str
    """Empty where the sliders' values are impossible."""
    text: str
    """The figure's titles, which state its result, or else why there is no figure."""


class Frames(TypedDict):
    controls: list[Control]
    frames: list[Frame]
    """One for each combination of values. The last slider's value changes fastest."""


def frame(draw: Callable[..., None], *values: Any) -> Frame:
    from groundbeam.display.plots import offscreen_figure

    try:
        figure = offscreen_figure(draw, *values)
    except (InputError, ConvergenceError) as error:
        return {"svg": "", "text": str(error)}
    # The whole canvas and not a tight box, so that the axes stay put from frame to frame.
    svg = io.StringIO()
    box = figure.bbox_inches.padded(0.25, 0.05)  # room for the labels of the axes
    figure.savefig(svg, format="svg", bbox_inches=box, metadata={"Date": None})
    titles = [ax.get_title() for ax in figure.axes if ax.get_title()]
    return {"svg": svg.getvalue(), "text": "; ".join(titles)}
