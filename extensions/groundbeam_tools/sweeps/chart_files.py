"""A figure as PNG, SVG and PDF. The same figure always gives the same bytes."""

import base64
import io
import re
import string
from functools import cache
from pathlib import Path
from typing import Any

import matplotlib as mpl
from fontTools import subset
from fontTools.ttLib import TTFont
from matplotlib.figure import Figure
from matplotlib.font_manager import get_font
from matplotlib.text import Text

from groundbeam_tools.sweeps.chart_text import FONT, TEX_SUBSCRIPT

PNG_DPI = 150
MARGIN_IN = 0.08
_FONT_FILE = Path(mpl.get_data_path(), "fonts", "ttf", "DejaVuSans.ttf")
_MARK = "\N{ZERO WIDTH SPACE}"  # which `chart_text` lets into no text
_SETTINGS: Any = {
    "svg.fonttype": "none",  # text, and not its outlines
    "svg.hashsalt": "groundbeam",  # or else the ids are random
    "pdf.fonttype": 42,  # TrueType, since many publishers refuse Type 3
}


def saved(figure: Figure) -> dict[str, bytes]:
    """The content of each file by its format. The page is cut to fit what is drawn."""
    # Measured once, where bbox_inches="tight" would draw each format twice.
    box = figure.get_tightbbox().padded(MARGIN_IN)

    def content(file_format: str, **metadata: None) -> bytes:
        file = io.BytesIO()
        figure.savefig(file, format=file_format, dpi=PNG_DPI, bbox_inches=box, metadata=metadata)
        return file.getvalue()

    with mpl.rc_context(_SETTINGS):
        png = content("png")
        pdf = content("pdf", CreationDate=None)
        _mark_subscripts(figure)
        svg = _with_subscripts(content("svg", Date=None).decode())
    return {"png": png, "svg": _with_font(svg).encode(), "pdf": pdf}


def _mark_subscripts(figure: Figure) -> None:
    """Matplotlib would place each letter of such a line alone, and no editor could change it."""
    for text in figure.findobj(Text):
        text.set_text(TEX_SUBSCRIPT.sub(rf"{_MARK}\1{_MARK}", text.get_text()))


def _with_subscripts(svg: str) -> str:
    subscript_and_rest = rf"{_MARK}(\w+){_MARK}([^<{_MARK}]*)"
    lowered = r'<tspan dy="2" font-size="70%">\1</tspan><tspan dy="-2">\2</tspan>'
    return re.sub(subscript_and_rest, lowered, svg)


def missing_characters(svg: bytes) -> set[str]:
    """Those of a chart's characters that the font lacks."""
    font = get_font(_FONT_FILE)
    characters = set(svg.decode()) - set(string.printable)
    return {char for char in characters if not font.get_char_index(ord(char))}


def _with_font(svg: str) -> str:
    """The SVG with its font inside, for a computer that lacks it."""
    # With all of ASCII in it, most charts of a sweep share one subset.
    font = _font_subset(frozenset(svg + string.printable))
    source = f"url(data:font/woff;base64,{base64.b64encode(font).decode()})"
    rule = f"@font-face {{font-family: '{FONT}'; src: {source}}}"
    return svg.replace("</style>", f" {rule}</style>", 1)


@cache
def _font_subset(characters: frozenset[str]) -> bytes:
    options = subset.Options(hinting=False, layout_features=["kern"])
    options.drop_tables += ["FFTM", "MATH"]
    subsetter = subset.Subsetter(options)
    subsetter.populate(unicodes=sorted(map(ord, characters)))
    file = io.BytesIO()
    with TTFont(_FONT_FILE, recalcTimestamp=False) as font:
        subsetter.subset(font)
        font.flavor = "woff"
        font.save(file)
    return file.getvalue()
