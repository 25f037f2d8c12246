"""An executed notebook as Markdown and images, which both the site and the PDF are made from."""

import base64
import json
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from itertools import pairwise, zip_longest
from typing import Any, Literal, NamedTuple

from markdown_it import MarkdownIt
from mdit_py_plugins.dollarmath import dollarmath_plugin

from groundbeam.display import FRAMES_TYPE, RESULTS_KEY
from groundbeam.display.frames import Frames
from groundbeam_tools.notebooks import ANSWER, Cell, has_tag, text_of

_IMPORT = re.compile(r"^(from \S+ )?import ", re.MULTILINE)
# A call of several lines that ends a cell, and only lays out its results.
_DISPLAY_CALL = re.compile(
    r"^(show\.\w+|(gb\.)?record|table|compare|Text)\(\n( .*\n)+\)\Z", re.MULTILINE
)
_CAPTION = re.compile(r"\*(Figure \d+\. .*?)\.(\s|\*|$)")
RECORDS_LEAD = (
    "The notebook ends by recording its main results. A *sweep* runs it again with other "
    "parameters, and collects these."
)
_PARSER = MarkdownIt().use(dollarmath_plugin)


def fenced(text: str, language: str = "text") -> str:
    """A Markdown code block, whose fence is longer than any run of backticks in `text`."""
    longest_run = max(map(len, re.findall("`+", text)), default=0)
    fence = "`" * max(3, longest_run + 1)
    return f"{fence}{language}\n{text.rstrip()}\n{fence}"


def image_of(output: dict[str, Any]) -> bytes | None:
    encoded = output.get("data", {}).get("image/png")
    return base64.b64decode(text_of(encoded)) if encoded else None


def _is_listing(cell: Cell) -> bool:
    return text_of(cell["source"]).startswith("show.code(")


def no_code(cell: Cell) -> str:
    return ""


def parameters_only(cell: Cell) -> str:
    return fenced(text_of(cell["source"]), "python") if has_tag(cell, "parameters") else ""


def folded(label: str, markdown: str, style: str = "code") -> str:
    """Markdown that a click on its label opens. `style` is its class in site.css."""
    return f'<details class="{style}"><summary>{label}</summary>\n\n{markdown}\n\n</details>'


def folded_code(cell: Cell) -> str:
    """Show the mathematics, and fold imports, plotting and layout away behind a click."""
    source = text_of(cell["source"])
    code = fenced(source, "python")
    if _is_listing(cell):
        return ""  # its output is code already
    if has_tag(cell, "parameters"):
        return folded("The parameters, with their starting values", code)
    if _IMPORT.search(source):
        return folded("Imports and set-up", code)
    if any(map(image_of, cell["outputs"])):
        return folded("The code of this figure", code)
    display_call = _DISPLAY_CALL.search(source)
    if not display_call:
        return code
    mathematics = source[: display_call.start()]
    layout = folded("The code that shows it", fenced(display_call[0], "python"))
    return f"{fenced(mathematics, 'python')}\n\n{layout}" if mathematics.strip() else layout


def linked_image(name: str, caption: str) -> str:
    alternative_text = re.sub(r"[^A-Za-z0-9 .,]", "", caption)
    return f"![{alternative_text}]({name})"


class Block(NamedTuple):
    """A paragraph, an equation, a figure or the like."""

    kind: Literal["heading", "text", "equation", "code", "listing", "figure", "caption", "result"]
    markdown: str
    is_answer: bool = False
    """Whether it belongs to the worked answer of an exercise."""


def joined(blocks: Iterable[Block]) -> str:
    return "\n\n".join(block.markdown for block in blocks) + "\n"


def text_blocks(markdown: str) -> Iterator[Block]:
    """Split Markdown into its headings, paragraphs and equations. A list or a table stays whole."""
    lines = markdown.split("\n")
    starts = [token.map[0] for token in _PARSER.parse(markdown) if token.map and token.level == 0]
    for start, end in pairwise([0, *starts[1:], len(lines)]):
        text = "\n".join(lines[start:end]).strip("\n")
        if text.startswith("#"):
            yield Block("heading", text)
        elif text.startswith("$$"):
            yield Block("equation", text)
        elif _CAPTION.match(text):
            yield Block("caption", text)
        elif text:
            yield Block("text", text)


def _caption_in(cell: Cell | None) -> str:
    """The number and first sentence of the caption that this cell starts with, if any."""
    caption = _CAPTION.match(text_of(cell["source"])) if cell else None
    return caption[1] if caption else ""


@dataclass
class Flattener:
    """Turns notebooks into Markdown, and collects their figures in `images` by file name."""

    format_code: Callable[[Cell], str]
    format_image: Callable[[str, str], str] = linked_image
    """It gets a figure's file name and caption."""
    with_records: bool = True
    """Whether to show the results that the notebook records for a sweep."""
    format_sliders: Callable[[str, str, Frames], str] | None = None
    """It stands in for `format_image` where a figure has frames, and gets those too."""
    images: dict[str, bytes] = field(default_factory=dict)

    def blocks(self, executed: str) -> list[Block]:
        cells = json.loads(executed)["cells"]
        blocks = []
        for cell, next_cell in zip_longest(cells, cells[1:]):
            for block in self._blocks_of(cell, _caption_in(next_cell)):
                if block.markdown:
                    blocks.append(block._replace(is_answer=has_tag(cell, ANSWER)))
        return blocks

    def _blocks_of(self, cell: Cell, caption: str) -> Iterator[Block]:
        if cell["cell_type"] == "markdown":
            yield from text_blocks(text_of(cell["source"]))
        if cell["cell_type"] != "code":
            return
        yield Block("code", self.format_code(cell))
        outputs: list[dict[str, Any]] = cell["outputs"]
        for output, next_output in pairwise([*outputs, {}]):
            data = output.get("data", {})
            if image := image_of(output):
                frames = next_output.get("data", {}).get(FRAMES_TYPE)
                yield Block("figure", self._figure(image, caption, frames))
            elif RESULTS_KEY in output.get("metadata", {}):
                if self.with_records:
                    yield Block("text", RECORDS_LEAD)
                    yield Block("result", text_of(data["text/markdown"]))
            elif "text/markdown" in data:
                is_listing = _is_listing(cell)
                yield Block("listing" if is_listing else "result", text_of(data["text/markdown"]))
            elif text := text_of(data.get("text/plain", output.get("text", ""))):
                yield Block("result", fenced(text))

    def _figure(self, image: bytes, caption: str, frames: Frames | None) -> str:
        name = f"figure-{len(self.images) + 1}.png"
        self.images[name] = image
        if frames and self.format_sliders:
            return self.format_sliders(name, caption, frames)
        return self.format_image(name, caption)
