"""Markdown as a PDF, through pandoc and Typst. Neither needs LaTeX or the network."""

import json
import logging
from collections.abc import Iterator, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

import matplotlib as mpl

from groundbeam.errors import RunError
from groundbeam_tools import console
from groundbeam_tools.publishing.flatten import Block, fenced, joined

READER = "gfm+tex_math_dollars+raw_attribute-autolink_bare_uris-emoji-gfm_auto_identifiers"
STYLE = Path(__file__).with_name("book.typ")
OLDEST_PANDOC = (3, 2)
# Kinds of block, each with the kind that it introduces.
STAY_TOGETHER = {
    ("figure", "caption"),
    # A figure's cell may print a note, which then stands between the figure and its caption.
    ("figure", "result"),
    ("result", "caption"),
    ("text", "equation"),
    ("text", "listing"),
    ("text", "result"),
}
NO_PANDOC = (
    "no pandoc of version 3.2 or newer runs on this machine. Install it from pandoc.org, or with "
    "`brew install pandoc` on a Mac or `winget install JohnMacFarlane.Pandoc` on Windows. "
    "If it is not then on the PATH, put its path in the variable PYPANDOC_PANDOC"
)
NO_TYPST = (
    "Typst is not installed, or does not load. Run `pip install typst`. On Windows on ARM that "
    "needs Rust, so it is easier to install groundbeam in an x64 Python"
)


class MissingToolError(RunError):
    """This machine lacks a program. Whatever does not need it can still be made."""


def run_pandoc(markdown: str, to: str) -> str:
    """Convert Markdown to "html" or to "typst"."""
    # It logs a traceback for each pandoc that will not start, even if the next one does.
    logging.getLogger("pypandoc").disabled = True
    try:
        import pypandoc

        version = tuple(map(int, pypandoc.get_pandoc_version().split(".")))
    except (ImportError, OSError, RuntimeError):
        raise MissingToolError(NO_PANDOC) from None
    if version < OLDEST_PANDOC:
        raise MissingToolError(NO_PANDOC)
    try:
        return pypandoc.convert_text(markdown, to, READER, ["--wrap=none", "--fail-if-warnings"])
    except (RuntimeError, OSError) as error:
        raise RunError(f"pandoc could not convert the text: {error}") from None


def raw_typst(source: str) -> str:
    """Markdown that pandoc passes to Typst as it is."""
    return fenced(source, "{=typst}")


def typst_figure(name: str, caption: str) -> str:
    return raw_typst(f"#plate({json.dumps(name)}, {json.dumps(caption)})")


def _leads_to_listing(blocks: Sequence[Block]) -> bool:
    """Whether only text and equations come before the first listing among these blocks."""
    kinds = (block.kind for block in blocks if block.kind not in ("text", "equation"))
    return next(kinds, None) == "listing"


def _page_groups(blocks: Sequence[Block]) -> Iterator[list[Block]]:
    """The runs of blocks that no page break may part."""
    group: list[Block] = []
    for index, block in enumerate(blocks):
        group.append(block)
        following = blocks[index + 1 :]
        if following and (block.kind, following[0].kind) in STAY_TOGETHER:
            continue
        has_equation = any(member.kind == "equation" for member in group)
        if has_equation and block.kind != "listing" and _leads_to_listing(following):
            continue
        yield group
        group = []


def paginated(blocks: Sequence[Block]) -> str:
    """Markdown in which a figure keeps its caption, and an equation its listing, on its page."""
    parts = []
    for group in _page_groups(blocks):
        if len(group) == 1:
            parts.append(joined(group))
        else:
            parts += [raw_typst("#together["), joined(group), raw_typst("]")]
    return "\n\n".join(parts) + "\n"


def typeset(
    markdown: str, images: dict[str, bytes], title: str, subtitle: str, *, book: bool
) -> bytes:
    """Make a PDF. A `book` has a title page, contents, and a new page for each chapter."""
    try:
        import typst
    except ImportError:
        raise MissingToolError(NO_TYPST) from None
    inputs = {"title": title, "subtitle": subtitle, "book": str(book).lower()}
    with TemporaryDirectory() as scratch:
        for name, image in images.items():
            Path(scratch, name).write_bytes(image)
        source = Path(scratch, "document.typ")
        source.write_bytes(STYLE.read_bytes() + run_pandoc(markdown, "typst").encode())
        # Matplotlib's fonts have the few symbols that Typst's own lack.
        fonts = [str(Path(mpl.get_data_path(), "fonts", "ttf"))]
        try:
            return typst.compile(str(source), font_paths=fonts, sys_inputs=inputs)
        except RuntimeError as error:
            raise RunError(f"Typst could not set the PDF: {error}") from None


def explain_missing_pdf(path: Path, error: MissingToolError) -> None:
    """Say why there is no PDF. An earlier one is renamed, so that it cannot pass for this one."""
    console.complain(f"groundbeam: {path} was not made: {error}.")
    if not path.exists():
        return
    outdated = path.with_stem(f"{path.stem}-outdated")
    try:
        path.replace(outdated)
    except OSError:
        console.warn([f"the earlier {path.name} is still there, and is out of date"])
    else:
        console.warn([f"the earlier {path.name} is now {outdated}"])
