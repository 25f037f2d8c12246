"""A figure with sliders in JupyterLab and on the report's site, and a still one elsewhere."""

import io
import os
from collections.abc import Callable, Sequence
from importlib.util import find_spec
from itertools import product
from typing import Any, NamedTuple

import matplotlib.pyplot as plt
import numpy as np

from groundbeam.display import FRAMES_TYPE, FRAMES_VARIABLE
from groundbeam.display.frames import Control, Frame, Frames
from groundbeam.display.plots import offscreen_figure
from groundbeam.errors import ConvergenceError, InputError

__all__ = ["Slider", "around", "panel"]

MOST_FRAMES = 36  # for one figure of the site, since each takes a tenth of a second to draw


class Slider(NamedTuple):
    """It starts at `value`, and also offers `values`. They are all numbers, or all names."""

    label: str
    value: Any
    values: Sequence[Any]


def around(label: str, value: float, least: float = 0.5, most: float = 2.0) -> Slider:
    """A slider over round numbers from `least` to `most` times `value`."""
    steps = value * np.geomspace(least, most, 17)
    return Slider(label, value, [float(f"{step:.2g}") for step in steps])


def _positions(slider: Slider) -> list[Any]:
    """All the values of a slider: numbers in ascending order, and names as they were given."""
    if isinstance(slider.value, str):
        return list(dict.fromkeys([*slider.values, slider.value]))
    return sorted({slider.value, *slider.values})


def _as_text(value: Any) -> str:
    if isinstance(value, str):
        return value
    return np.format_float_positional(value, precision=4, fractional=False, trim="-")


def _thinned(slider: Slider, most: int) -> list[Any]:
    """At most this many of a slider's values, evenly spread, with its start among them."""
    positions = _positions(slider)
    kept = np.unique(np.linspace(0, len(positions) - 1, most).round().astype(int))
    start = positions.index(slider.value)
    kept[np.abs(kept - start).argmin()] = start
    return [positions[index] for index in kept]


def _frame(draw: Callable[..., None], *values: Any) -> Frame:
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


def _frames(draw: Callable[..., None], sliders: Sequence[Slider]) -> Frames:
    most = int(MOST_FRAMES ** (1 / len(sliders)))
    positions = [_thinned(slider, most) for slider in sliders]
    controls = [
        Control(
            label=slider.label, values=list(map(_as_text, values)), start=values.index(slider.value)
        )
        for slider, values in zip(sliders, positions, strict=True)
    ]
    return Frames(controls=controls, frames=[_frame(draw, *each) for each in product(*positions)])


def _is_live() -> bool:
    """A person's front end lets a cell ask for input. papermill, nbval and nbclient do not."""
    from IPython.core.getipython import get_ipython

    kernel: Any = getattr(get_ipython(), "kernel", None)
    return kernel is not None and bool(kernel.get_parent().get("content", {}).get("allow_stdin"))


def _widgets(draw: Callable[..., None], sliders: Sequence[Slider]) -> Any:
    import ipywidgets

    controls = {
        slider.label: ipywidgets.SelectionSlider(
            options=[(_as_text(option), option) for option in _positions(slider)],
            value=slider.value,
            description=slider.label,
            continuous_update=False,
            style={"description_width": "22em"},
            layout={"width": "48em"},
        )
        for slider in sliders
    }

    def redraw(**values: Any) -> None:
        try:
            draw(*values.values())
        except (InputError, ConvergenceError) as error:
            print(error)

    figure = ipywidgets.interactive_output(redraw, controls)
    return ipywidgets.VBox([*controls.values(), figure])


def panel(draw: Callable[..., None], *sliders: Slider) -> None:
    """Show `draw` of the sliders' values, and draw it again whenever one is moved."""
    from IPython.display import display

    if _is_live():
        if find_spec("ipywidgets"):
            return display(_widgets(draw, sliders))
        print('For sliders, install the extra `lab`: pip install ".[lab]"')
    draw(*(slider.value for slider in sliders))
    if sliders and os.environ.get(FRAMES_VARIABLE):
        frames = _frames(draw, sliders)
        if any(each["svg"] for each in frames["frames"]):
            display({FRAMES_TYPE: frames}, raw=True)
    return None
