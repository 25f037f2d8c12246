"""Where the PDF may break a page."""

import io
import re

import pypdf

from groundbeam_tools.publishing.flatten import Block, fenced, joined, text_blocks
from groundbeam_tools.publishing.pdf import paginated, typeset


def parted(markdown, count):
    """How many of the numbered equations are not on the page of their listing."""
    pdf = pypdf.PdfReader(io.BytesIO(typeset(markdown, {}, "", "", book=False)))
    texts = [page.extract_text() for page in pdf.pages]
    equations, listings = (
        [number for number, text in enumerate(texts) for _ in re.findall(word, text)]
        for word in ("EQUATION", "def listed")
    )
    assert len(equations) == len(listings) == count
    return sum(a != b for a, b in zip(equations, listings, strict=True))


def lesson(filler_lines, listing_lines):
    filler = "A line.\n\n" * filler_lines
    text = f"{filler}It is\n\n$$\\text{{EQUATION}}$$\n\nwhere\n\n$$x = 1.$$\n\nSo:"
    listing = "def listed():\n" + "    pass\n" * listing_lines + "    end"
    return [*text_blocks(text), Block("listing", fenced(listing, "python"))]


def test_an_equation_stays_with_its_listing_wherever_the_page_ends():
    blocks = [block for lines in range(20) for block in lesson(lines, 12)]
    assert parted(joined(blocks), 20) > 0
    assert parted(paginated(blocks), 20) == 0


def test_a_note_under_a_figure_does_not_part_it_from_its_caption():
    markdown = paginated([Block(kind, kind) for kind in ("figure", "result", "caption", "text")])
    (group,) = re.findall(r"#together\[(.*?)\]", markdown, re.DOTALL)
    assert re.findall("[a-z]+", group.replace("typst", "")) == ["figure", "result", "caption"]


def test_what_is_too_tall_for_a_page_is_not_cut_off():
    table = "| row |\n|--|\n" + "".join(f"| number {number} |\n" for number in range(150))
    markdown = paginated([Block("text", "A long table."), Block("result", table)])
    pdf = pypdf.PdfReader(io.BytesIO(typeset(markdown, {}, "", "", book=False)))
    assert len(pdf.pages) > 2 and "number 149" in pdf.pages[-1].extract_text()


def test_text_is_split_only_between_its_blocks():
    parts = ["## Title", "- one\n\n- two", "```\na\n\n$$\n```", "$$\nx\n$$", "*Figure 1. A.*"]
    blocks = list(text_blocks("\n\n".join(parts)))
    assert [block.markdown for block in blocks] == parts
    assert [block.kind for block in blocks] == ["heading", "text", "text", "equation", "caption"]
