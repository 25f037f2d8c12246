"""The look of the figures, so that a notebook's plotting code can stay short."""

import io
from collections.abc import Callable, Sequence
from contextvars import ContextVar
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from cycler import cycler
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, NullFormatter, NullLocator
from scipy.special import ndtr

from groundbeam.display.text import sig
from groundbeam.mechanics.units import Array

__all__ = [
    "COLOURS",
    "DASHES",
    "EFFECT_LABELS",
    "GREY",
    "UNITS",
    "WIDTH_IN",
    "along",
    "axes",
    "band",
    "beam_axes",
    "grid",
    "hold_limits",
    "mark",
    "picture",
    "probability_axes",
    "show",
]

# Okabe and Ito's colours survive colour blindness, and the dashes survive grey print.
BLUE, RED, GREEN, PURPLE, ORANGE, SKY = COLOURS = (
    "#0072B2",
    "#D55E00",
    "#009E73",
    "#CC79A7",
    "#E69F00",
    "#56B4E9",
)
GREY = "#555555"
DASHES = ("-", "--", "-.", ":", (0, (5, 1, 1, 1, 1, 1)), (0, (8, 2)))
DOTS: dict[str, Any] = {"ls": "none", "marker": "o", "ms": 4, "mfc": "white", "color": "black"}
WIDTH_IN = 7.6
UNITS = np.array([1e3, 1.0, 1.0])  # from m, kN·m and kN to the units of the labels
EFFECT_NAMES = ("deflection", "moment", "shear")
EFFECT_LABELS = ("w, mm", "M, kN·m", "Q, kN")

STYLE: Any = {
    "figure.dpi": 100,
    "font.size": 10,
    "axes.prop_cycle": cycler(color=COLOURS, linestyle=DASHES),
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.titlesize": 10,
    "grid.color": "#e8e8e8",
    "lines.linewidth": 1.8,
    "legend.frameon": False,
    "legend.fontsize": 9,
}
# While `offscreen_figure` runs, drawing goes to this figure, and not to pyplot's.
_OFFSCREEN: ContextVar[Figure | None] = ContextVar("figure", default=None)


def grid(rows: int = 1, columns: int = 1, height_in: float = 3.3, **options: Any) -> Any:
    """New axes in the project's style, with fixed margins, which are quicker than a layout."""
    offscreen = _OFFSCREEN.get()
    if offscreen is None:
        plt.switch_backend(plt.get_backend())  # a notebook's backend resets the style as it loads
    plt.rcParams.update(STYLE)
    margins = {"left": 0.1, "right": 0.93, "bottom": 0.55 / height_in, "top": 1 - 0.35 / height_in}
    spacing = margins | {"wspace": 0.32, "hspace": 0.14}
    size = (WIDTH_IN, height_in)
    if offscreen is None:
        return plt.subplots(rows, columns, figsize=size, gridspec_kw=spacing, **options)[1]
    offscreen.set_size_inches(size)
    return offscreen.subplots(rows, columns, gridspec_kw=spacing, **options)


def axes(x_label: str, y_label: str, *, log: str = "", ax: Axes | None = None) -> Axes:
    """Labelled axes. `log` holds the letters of those that are logarithmic."""
    ax = grid() if ax is None else ax
    ax.set(xlabel=x_label, ylabel=y_label)
    for letter in log:
        ax.set(**{f"{letter}scale": "log"})
        axis = ax.xaxis if letter == "x" else ax.yaxis
        axis.set_major_formatter(FuncFormatter(_power_label))
        axis.set_minor_formatter(NullFormatter())
        axis.set_minor_locator(NullLocator())
    return ax


def _power_label(value: float, _: int) -> str:
    return sig(value, 1).removeprefix("1×")


def probability_axes(
    x_label: str, y_label: str, lowest: float = 1e-10, ax: Axes | None = None
) -> Axes:
    """Probability on a log axis, with the reliability index β at the right."""
    ax = axes(x_label, y_label, log="y", ax=ax)
    ax.set_ylim(lowest, 1.5)
    betas = [beta for beta in range(8) if ndtr(-beta) > lowest]
    right = ax.secondary_yaxis("right")
    right.set_ticks(ndtr(-np.array(betas)), [str(beta) for beta in betas])
    right.yaxis.set_minor_locator(NullLocator())
    right.set_ylabel("reliability index β")
    return ax


def beam_axes(prefix: str = "", height_in: float = 5.6) -> Sequence[Axes]:
    """Axes for w, M and Q along the beam. With no `prefix`, deflection is drawn downward."""
    panels = grid(3, 1, height_in, sharex=True)
    for ax, name, label in zip(panels, EFFECT_NAMES, EFFECT_LABELS, strict=True):
        ax.set_ylabel(f"{prefix}{name}\n{label}")
    panels[-1].set_xlabel("position x, m")
    if not prefix:
        panels[0].invert_yaxis()
    return list(panels)


def along(panels: Sequence[Axes], x_m: Array, values: Any, label: str, **style: Any) -> None:
    """Draw w, M and Q, given in m, kN·m and kN."""
    for ax, curve, unit in zip(panels, values, UNITS, strict=True):
        ax.plot(x_m, curve * unit, label=label, **style)


def band(panels: Sequence[Axes], x_m: Array, mean: Any, std: Any, label: str) -> None:
    """Shade two standard deviations either side of the mean."""
    for ax, centre, spread, unit in zip(panels, mean, std, UNITS, strict=True):
        low, high = (centre - 2 * spread) * unit, (centre + 2 * spread) * unit
        ax.fill_between(x_m, low, high, color=BLUE, alpha=0.18, lw=0, label=label)


def hold_limits(panels: Sequence[Axes], low: Any, high: Any) -> None:
    """Fix the axes of w, M and Q around these curves, so that a slider moves only what is drawn."""
    for ax, lows, highs, unit in zip(panels, low, high, UNITS, strict=True):
        least, greatest = min(np.min(lows), 0) * unit, np.max(highs) * unit
        if least < greatest:
            ax.set_ylim((greatest, least) if ax.yaxis_inverted() else (least, greatest))


def mark(ax: Axes, label: str, *, x: float | None = None, y: float | None = None) -> None:
    """A thin labelled line at `x` or at `y`."""
    text: dict[str, Any] = {"color": GREY, "fontsize": 9, "textcoords": "offset points"}
    if x is not None:
        ax.axvline(x, color=GREY, lw=0.8, ls="-")
        ax.annotate(label, (x, 1), (3, -2), ax.get_xaxis_transform(), va="top", **text)
    if y is not None:
        ax.axhline(y, color=GREY, lw=0.8, ls="-")
        ax.annotate(label, (1, y), (-2, 3), ax.get_yaxis_transform(), ha="right", **text)


def _png(figure: Figure, dpi: float, *, quickly: bool) -> bytes:
    image = io.BytesIO()
    box = figure.get_tightbbox().padded(0.1)  # bbox_inches="tight" would draw everything twice
    compression = {"compress_level": 2} if quickly else {}
    figure.savefig(image, format="png", dpi=dpi, bbox_inches=box, pil_kwargs=compression)
    return image.getvalue()


def _display(figure: Figure) -> None:
    if "inline" not in plt.get_backend():
        return plt.show()
    from IPython.display import Image, display
    from matplotlib_inline.config import InlineBackend

    retina = "retina" in InlineBackend.instance().figure_formats
    image = _png(figure, 2 * figure.dpi if retina else figure.dpi, quickly=not retina)
    plt.close(figure)
    return display(Image(image, retina=retina))


def _add_legend(figure: Any) -> None:
    """Gather the labels of all the axes into one legend, and make room for it at the top."""
    handles: dict[str, Any] = {}
    for ax in figure.axes:
        ax_handles, labels = ax.get_legend_handles_labels()
        by_label = dict(zip(labels, ax_handles, strict=True))
        handles |= {label: handle for label, handle in by_label.items() if label not in handles}
    if not handles:
        return
    widths = [len(label) + 7 for label in handles]  # in characters, with the sample of the line
    line_width = 112
    columns = len(handles) if sum(widths) < line_width else max(1, line_width // max(widths))
    room_in = 0.12 + 0.2 * np.ceil(len(handles) / columns)
    if any(ax.get_title() for ax in figure.axes):
        room_in += 0.25
    figure.axes[0].get_gridspec().update(top=1 - room_in / figure.get_figheight())
    figure.legend(
        handles.values(), handles.keys(), loc="upper center", ncols=columns, borderaxespad=0.1
    )


def show() -> None:
    """Put one legend above the figure, where it hides nothing, and show it."""
    offscreen = _OFFSCREEN.get()
    figure = plt.gcf() if offscreen is None else offscreen
    _add_legend(figure)
    if offscreen is None:
        _display(figure)


def offscreen_figure(draw: Callable[..., None], *given: Any, dpi: int = 130) -> Figure:
    """The figure that `draw` would show. It avoids pyplot, so it suits a thread."""
    figure = Figure(dpi=dpi)
    token = _OFFSCREEN.set(figure)
    try:
        draw(*given)
    finally:
        _OFFSCREEN.reset(token)
    # A change to a grid's margins moves the axes by itself only in pyplot's own figures.
    for ax in figure.axes:
        if cell := ax.get_subplotspec():
            ax.set_subplotspec(cell)
    return figure


def picture(draw: Callable[..., None], *given: Any, dpi: int = 130) -> bytes:
    """The figure that `draw` would show, as a PNG."""
    return _png(offscreen_figure(draw, *given, dpi=dpi), dpi, quickly=True)
