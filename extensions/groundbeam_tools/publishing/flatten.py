"""An executed notebook as Markdown and images, which both the site and the PDF are made from."""

import base64
import json
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any

from groundbeam.display import RESULTS_KEY
from groundbeam_tools.notebooks import text_of

Cell = dict[str, Any]


def fenced(text: str, language: str = "text") -> str:
    fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", text))])
    return f"{fence}{language}\n{text.rstrip()}\n{fence}"


def image_of(output: dict[str, Any]) -> bytes | None:
    encoded = output.get("data", {}).get("image/png")
    return base64.b64decode(text_of(encoded)) if encoded else None


def no_code(cell: Cell) -> str:
    return ""


def parameters_only(cell: Cell) -> str:
    tagged = "parameters" in cell["metadata"].get("tags", ())
    return fenced(text_of(cell["source"]), "python") if tagged else ""


def _folded(label: str, source: str) -> str:
    return f"<details><summary>{label}</summary>\n\n{fenced(source, 'python')}\n\n</details>"


def folded_code(cell: Cell) -> str:
    """The mathematics stays in sight. Imports, plotting and layout are a click away."""
    source = text_of(cell["source"])
    if source.startswith("show.code("):
        return ""  # its output is code already
    if re.search(r"^(from \S+ )?import ", source, re.MULTILINE):
        return _folded("Imports and set-up", source)
    if any(map(image_of, cell["outputs"])):
        return _folded("The code of this figure", source)
    shows = r"show\.\w+|(gb\.)?record|table|compare|Text"
    layout = re.search(rf"^({shows})\(\n( .*\n)+\)\Z", source, re.MULTILINE)
    if not layout:
        return fenced(source, "python")
    working, rest = source[: layout.start()], _folded("The code that shows it", layout[0])
    return f"{fenced(working, 'python')}\n\n{rest}" if working.strip() else rest


def linked_image(name: str, caption: str) -> str:
    return f"![{re.sub(r'[^A-Za-z0-9 .,]', '', caption)}]({name})"


@dataclass
class Flattener:
    """`code` and `image` write a cell's source and a figure. `images` collects the files."""

    code: Callable[[Cell], str]
    image: Callable[[str, str], str] = linked_image
    with_records: bool = True
    images: dict[str, bytes] = field(default_factory=dict)

    def _outputs(self, cell: Cell, caption: str) -> Iterator[str]:
        for output in cell["outputs"]:
            data = output.get("data", {})
            if image := image_of(output):
                self.images[name := f"figure-{len(self.images) + 1}.png"] = image
                yield self.image(name, caption)
            elif RESULTS_KEY in output.get("metadata", {}):
                lead = "These are the results that a sweep collects.\n\n"
                yield (lead + text_of(data["text/markdown"])) * self.with_records
            elif "text/markdown" in data:
                yield text_of(data["text/markdown"])
            elif text := text_of(data.get("text/plain", output.get("text", ""))):
                yield fenced(text)

    def markdown(self, executed: str) -> str:
        cells, blocks = json.loads(executed)["cells"], []
        for cell, after in zip(cells, [*cells[1:], {"source": ""}], strict=True):
            if cell["cell_type"] == "markdown":
                blocks.append(text_of(cell["source"]))
            elif cell["cell_type"] == "code":
                caption = re.match(r"\*(Figure \d+\. .*?)\.", text_of(after["source"]))
                blocks += [self.code(cell), *self._outputs(cell, caption[1] if caption else "")]
        return "\n\n".join(filter(None, blocks)) + "\n"
