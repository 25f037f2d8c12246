"""An executed notebook as Markdown and images, which both the site and the PDF are made from."""

import base64
import json
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from itertools import zip_longest
from typing import Any

from groundbeam.display import RESULTS_KEY
from groundbeam_tools.notebooks import Cell, has_tag, text_of

_IMPORT = re.compile(r"^(from \S+ )?import ", re.MULTILINE)
# A call of several lines that ends a cell, and only lays out its results.
_DISPLAY_CALL = re.compile(
    r"^(show\.\w+|(gb\.)?record|table|compare|Text)\(\n( .*\n)+\)\Z", re.MULTILINE
)
_CAPTION = re.compile(r"\*(Figure \d+\. .*?)\.")


def fenced(text: str, language: str = "text") -> str:
    """A Markdown code block, whose fence is longer than any run of backticks in `text`."""
    longest_run = max(map(len, re.findall("`+", text)), default=0)
    fence = "`" * max(3, longest_run + 1)
    return f"{fence}{language}\n{text.rstrip()}\n{fence}"


def image_of(output: dict[str, Any]) -> bytes | None:
    encoded = output.get("data", {}).get("image/png")
    return base64.b64decode(text_of(encoded)) if encoded else None


def no_code(cell: Cell) -> str:
    return ""


def parameters_only(cell: Cell) -> str:
    return fenced(text_of(cell["source"]), "python") if has_tag(cell, "parameters") else ""


def _folded(label: str, source: str) -> str:
    return f"<details><summary>{label}</summary>\n\n{fenced(source, 'python')}\n\n</details>"


def folded_code(cell: Cell) -> str:
    """Show the mathematics, and fold imports, plotting and layout away behind a click."""
    source = text_of(cell["source"])
    if source.startswith("show.code("):
        return ""  # its output is code already
    if _IMPORT.search(source):
        return _folded("Imports and set-up", source)
    if any(map(image_of, cell["outputs"])):
        return _folded("The code of this figure", source)
    display_call = _DISPLAY_CALL.search(source)
    if not display_call:
        return fenced(source, "python")
    mathematics = source[: display_call.start()]
    layout = _folded("The code that shows it", display_call[0])
    return f"{fenced(mathematics, 'python')}\n\n{layout}" if mathematics.strip() else layout


def linked_image(name: str, caption: str) -> str:
    alternative_text = re.sub(r"[^A-Za-z0-9 .,]", "", caption)
    return f"![{alternative_text}]({name})"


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
    images: dict[str, bytes] = field(default_factory=dict)

    def markdown(self, executed: str) -> str:
        cells = json.loads(executed)["cells"]
        blocks = []
        for cell, next_cell in zip_longest(cells, cells[1:]):
            if cell["cell_type"] == "markdown":
                blocks.append(text_of(cell["source"]))
            elif cell["cell_type"] == "code":
                blocks.append(self.format_code(cell))
                blocks.extend(self._outputs(cell, _caption_in(next_cell)))
        return "\n\n".join(filter(None, blocks)) + "\n"

    def _outputs(self, cell: Cell, caption: str) -> Iterator[str]:
        for output in cell["outputs"]:
            data = output.get("data", {})
            if image := image_of(output):
                name = f"figure-{len(self.images) + 1}.png"
                self.images[name] = image
                yield self.format_image(name, caption)
            elif RESULTS_KEY in output.get("metadata", {}):
                if self.with_records:
                    lead = "These are the results that a sweep collects.\n\n"
                    yield lead + text_of(data["text/markdown"])
            elif "text/markdown" in data:
                yield text_of(data["text/markdown"])
            elif text := text_of(data.get("text/plain", output.get("text", ""))):
                yield fenced(text)
