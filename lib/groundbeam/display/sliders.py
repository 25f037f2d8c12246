"""A figure with sliders in a live session, and a still one everywhere else."""

from collections.abc import Callable, Sequence
from importlib.util import find_spec
from typing import Any, NamedTuple

import numpy as np

from groundbeam.errors import ConvergenceError, InputError

__all__ = ["Slider", "around", "panel"]


class Slider(NamedTuple):
    label: str
    value: float
    values: Sequence[float]


def around(label: str, value: float, least: float = 0.5, most: float = 2.0) -> Slider:
    """A slider over round numbers from `least` to `most` times `value`."""
    steps = value * np.geomspace(least, most, 17)
    return Slider(label, value, [float(f"{step:.2g}") for step in steps])


def _is_live() -> bool:
    """A person's front end lets a cell ask for input. papermill, nbval and nbclient do not."""
    from IPython.core.getipython import get_ipython

    kernel: Any = getattr(get_ipython(), "kernel", None)
    return kernel is not None and bool(kernel.get_parent().get("content", {}).get("allow_stdin"))


def panel(draw: Callable[..., None], *sliders: Slider) -> None:
    """Show `draw` of the sliders' values, and draw it again whenever one is moved."""
    if not _is_live():
        return draw(*(slider.value for slider in sliders))
    if find_spec("ipywidgets") is None:
        print('For sliders, install the extra `lab`: pip install ".[lab]"')
        return draw(*(slider.value for slider in sliders))
    import ipywidgets
    from IPython.display import display

    controls = {
        label: ipywidgets.SelectionSlider(
            options=[(f"{option:.4g}", option) for option in sorted({value, *values})],
            value=value,
            description=label,
            continuous_update=False,
            style={"description_width": "14em"},
            layout={"width": "38em"},
        )
        for label, value, values in sliders
    }

    def redraw(**values: float) -> None:
        try:
            draw(*values.values())
        except (InputError, ConvergenceError) as error:
            print(error)

    figure = ipywidgets.interactive_output(redraw, controls)
    return display(ipywidgets.VBox([*controls.values(), figure]))
