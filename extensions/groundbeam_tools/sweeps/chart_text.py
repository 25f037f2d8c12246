"""Text for Matplotlib to draw: wrapped to its room, with no TeX but our own subscripts."""

import re
import textwrap
from collections.abc import Sequence
from functools import lru_cache

from matplotlib.axes import Axes
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

from groundbeam_tools.sweeps.labels import Label

FONT = "DejaVu Sans"  # which comes with Matplotlib, and has Greek and Cyrillic
SIZE_PT = 10
LINE_IN = 0.17
GAP_IN = 0.12  # between two texts side by side
LONGEST_VALUE = 60  # in characters
VALUE_WIDTH_IN = 1.7
TEX_SUBSCRIPT = re.compile(r"\$_\\mathregular\{(\w+)\}\$")  # as `label_text` writes one
_NO_BREAK = "\N{NO-BREAK SPACE}"
_BEFORE_A_UNIT = re.compile(r"(?<=,) (?=\S{1,8}$)")


@lru_cache(maxsize=4096)
def width_in(text: str, size_pt: float = SIZE_PT) -> float:
    """The width of the widest line."""
    font = FontProperties(family=[FONT], size=size_pt)
    sizes = [
        text_to_path.get_text_width_height_descent(line, font, False) for line in text.split("\n")
    ]
    return max(width_pt for width_pt, _, _ in sizes) / 72


def _one_line(text: str) -> str:
    # An SVG may hold no control characters.
    return " ".join("".join(char if char.isprintable() else " " for char in text).split())


def _wrapped(text: str, room_in: float) -> str:
    if width_in(text) <= room_in:
        return text
    most_characters = int(len(text) * room_in / width_in(text)) + 2
    for characters in range(most_characters, 0, -1):
        lines = textwrap.fill(text, characters, break_on_hyphens=False)
        if width_in(lines) <= room_in:
            break
    return lines


def _escaped(text: str) -> str:
    return text.replace("$", r"\$")


def label_text(label: Label, room_in: float) -> str:
    """A label whose symbol and unit stay on the line of its last word."""
    text = _BEFORE_A_UNIT.sub(_NO_BREAK, _one_line(label.text))
    if label.symbol:
        before, _, after = text.rpartition(f" {label.symbol}")
        text = before + _NO_BREAK + label.symbol + after
    text = _escaped(_wrapped(text, room_in)).replace(_NO_BREAK, " ")
    if "_" in label.symbol:
        with_subscripts = re.sub(r"_([a-z]+)", r"$_\\mathregular{\1}$", label.symbol)
        text = text.replace(label.symbol, with_subscripts)
    return text


def _shortened(value: str) -> str:
    value = _one_line(value)
    if len(value) <= LONGEST_VALUE:
        return value
    # Both ends are kept, since names differ at the start and paths at the end.
    half = LONGEST_VALUE // 2
    return f"{value[: half - 1]}…{value[-half:]}"


def values_text(values: Sequence[str], room_in: float = VALUE_WIDTH_IN) -> str:
    """One value, or the several that name a curve."""
    return _escaped(_wrapped("; ".join(map(_shortened, values)), room_in))


def line_count(text: str) -> int:
    return text.count("\n") + 1


def _fits_level(value: str, room_in: float) -> bool:
    """Whether it fits in three lines with no word broken."""
    words = _shortened(value).split(" ")
    if max(map(width_in, words)) > room_in:
        return False
    return line_count(values_text([value], room_in)) <= 3


def write_under_x_axis(ax: Axes, values: Sequence[str], column_in: float) -> None:
    """Write the values at x = 0, 1, 2 and so on: level if all of them fit, or else upright."""
    positions = range(len(values))
    room_in = column_in - GAP_IN
    if all(_fits_level(value, room_in) for value in values):
        ax.set_xticks(positions, [values_text([value], room_in) for value in values])
        return
    texts = [values_text([value]) for value in values]
    if max(map(line_count, texts)) * LINE_IN > column_in:
        texts = [_escaped(_shortened(value)) for value in values]
    ax.set_xticks(positions, texts, rotation=90, multialignment="right")
