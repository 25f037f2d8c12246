"""The report as a book: the findings, a chapter for each notebook, and the appendices."""

import json
import re
from collections.abc import Iterator
from itertools import groupby
from operator import attrgetter

from groundbeam import __version__
from groundbeam.display.frames import Frames
from groundbeam.resources import DOCS, visible
from groundbeam_tools.publishing.flatten import Block, Flattener, parameters_only, text_blocks
from groundbeam_tools.publishing.pdf import paginated, raw_typst, typeset, typst_figure

APPENDICES = ("symbols.md", "errata.md")
_IMAGE = re.compile(r"!\[(?P<caption>.*?)\]\((?P<file>.*?)\)")
_LINK_TO_A_PAGE = re.compile(r"\[([^][]*)\]\([^)]*\.(md|ipynb)(#[^)]*)?\)")


def _still(name: str, caption: str, frames: Frames) -> str:
    """A figure whose sliders cannot move on paper, with the values at which they stand."""
    values = [f"{each['label']}: {each['values'][each['start']]}" for each in frames["controls"]]
    note = (
        f"The sliders move on the site and in JupyterLab. Here they stand at {'; '.join(values)}."
    )
    call = f"#slider-values({json.dumps(note, ensure_ascii=False)})"
    return f"{typst_figure(name, caption)}\n\n{raw_typst(call)}"


def _front_chapter() -> Iterator[Block]:
    """The site's front page, without its closing links."""
    page = (DOCS / "index.md").read_text(encoding="utf-8").partition("\n## Where to go next")[0]
    for block in text_blocks(re.sub(r"^# .*", "# What this book is about", page, count=1)):
        if image := _IMAGE.fullmatch(block.markdown):
            yield Block("figure", typst_figure(image["file"], image["caption"]))
        elif re.fullmatch(r"\*[^*]+\*", block.markdown):
            yield Block("caption", block.markdown)
        else:
            yield block


def _without_answers(chapter: list[Block]) -> Iterator[Block]:
    for block in chapter:
        if not block.is_answer:
            yield block
        if block.markdown == "## Exercises":
            yield Block("text", "The worked answers are at the back of this book.")


def _answers(chapter: list[Block]) -> Iterator[Block]:
    """A chapter's worked answers, each under the heading of its exercise."""
    if any(block.is_answer for block in chapter):
        yield Block("heading", f"## {chapter[0].markdown.lstrip('# ')}")
    exercise: list[Block] = []
    for is_answer, group in groupby(chapter, attrgetter("is_answer")):
        if is_answer:
            yield from exercise
            yield from (block for block in group if block.kind != "heading")
        else:
            exercise = [block for block in group if block.kind == "heading"][-1:]


def typeset_book(executed: dict[str, str]) -> bytes:
    flattener = Flattener(parameters_only, typst_figure, with_records=False, format_sliders=_still)
    blocks = list(_front_chapter())
    answers: list[Block] = []
    for notebook in executed.values():
        chapter = flattener.blocks(notebook)
        blocks.extend(_without_answers(chapter))
        answers.extend(_answers(chapter))
    if answers:
        blocks += [Block("heading", "# Answers to the exercises"), *answers]
    for name in APPENDICES:
        blocks.extend(text_blocks((DOCS / name).read_text(encoding="utf-8")))

    text = _LINK_TO_A_PAGE.sub(r"\1", paginated(blocks))
    images = flattener.images | {path.name: path.read_bytes() for path in visible(DOCS, "*.png")}
    subtitle = f"Executable papers on the reliability of foundation beams, version {__version__}"
    return typeset(text, images, "groundbeam", subtitle, book=True)
