"""Markdown as a PDF, through pandoc and Typst. Neither needs LaTeX or the network."""

import json
from pathlib import Path
from tempfile import TemporaryDirectory

import matplotlib as mpl
import pypandoc
import typst

from groundbeam.errors import RunError
from groundbeam.workflow.publishing.flatten import fenced

READER = "gfm+tex_math_dollars+raw_attribute-autolink_bare_uris-emoji-gfm_auto_identifiers"
STYLE = Path(__file__).with_name("book.typ")


def converted(markdown: str, form: str) -> str:
    try:
        return pypandoc.convert_text(markdown, form, READER, ["--wrap=none", "--fail-if-warnings"])
    except (RuntimeError, OSError) as error:
        raise RunError(f"pandoc could not convert the text: {error}") from None


def figure(name: str, caption: str) -> str:
    """A figure that stays on the page of its caption."""
    return fenced(f"#plate({json.dumps(name)}, {json.dumps(caption)})", "{=typst}")


def pdf(markdown: str, images: dict[str, bytes], title: str, subtitle: str, *, book: bool) -> bytes:
    """A `book` has a title page, contents, and a new page for each chapter."""
    given = {"title": title, "subtitle": subtitle, "book": str(book).lower()}
    with TemporaryDirectory() as scratch:
        for name, image in images.items():
            Path(scratch, name).write_bytes(image)
        source = Path(scratch, "document.typ")
        source.write_bytes(STYLE.read_bytes() + converted(markdown, "typst").encode())
        # Matplotlib's fonts have the few symbols that Typst's own lack.
        fonts = [str(Path(mpl.get_data_path(), "fonts", "ttf"))]
        try:
            return typst.compile(str(source), font_paths=fonts, sys_inputs=given)
        except RuntimeError as error:
            raise RunError(f"Typst could not set the PDF: {error}") from None
