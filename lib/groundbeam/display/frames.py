"""A figure drawn beforehand at each position of its sliders, for a page that has no kernel."""

import io
from collections.abc import Callable
from typing import Any, TypedDict

import matplotlib.pyplot as plt

from groundbeam.display.plots import offscreen_figure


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
    """`draw` may be a user's own, and nothing that it does here may spoil their notebook's run."""
    from IPython.utils.capture import capture_output

    open_figures = set(plt.get_fignums())
    try:
        with capture_output():
            figure = offscreen_figure(draw, *values)
    except Exception as error:
        return {"svg": "", "text": str(error)}
    finally:
        for number in set(plt.get_fignums()) - open_figures:
            plt.close(number)
    if not figure.axes:  # it was drawn without `plots`
        return {"svg": "", "text": ""}
    # The whole canvas and not a tight box, so that the axes stay put from frame to frame.
    svg = io.StringIO()
    box = figure.bbox_inches.padded(0.25, 0.05)  # room for the labels of the axes
    figure.savefig(svg, format="svg", bbox_inches=box, metadata={"Date": None})
    titles = [ax.get_title() for ax in figure.axes if ax.get_title()]
    return {"svg": svg.getvalue(), "text": "; ".join(titles)}
