"""What makes a notebook a lesson: its order, its links, its sliders and its exercises."""

import json
import re
from itertools import groupby

import pytest

from groundbeam.resources import NOTEBOOKS
from groundbeam_tools import notebooks
from groundbeam_tools.notebooks import ANSWER, PRIMER, has_tag, text_of
from paper_notebooks import PAPERS

CELLS = {path.stem: json.loads(path.read_bytes())["cells"] for path in notebooks.shipped()}


def prose(name):
    return "\n\n".join(text_of(c["source"]) for c in CELLS[name] if c["cell_type"] == "markdown")


@pytest.mark.parametrize("name", CELLS)
def test_a_notebook_opens_with_its_aims_and_closes_with_what_to_remember(name):
    text = prose(name)
    opening = text.partition("\n## ")[0]
    assert "?**" in opening and "you will be able to" in opening and "*Figure 1. " in opening
    assert re.findall(r"(?m)^## (.*)", text)[-1] == "What to remember"
    numbers = re.findall(r"(?m)^\*Figure (\d+)\. ", text)
    assert numbers == [str(number + 1) for number in range(len(numbers))]


@pytest.mark.parametrize("name", PAPERS)
def test_a_papers_argument_comes_first_and_has_a_figure_that_moves(name):
    parts = ["The paper's argument", "Our checks and corrections", "Exercises", "What to remember"]
    assert re.findall(r"(?m)^## (.*)", prose(name)) == parts
    everything = "\n".join(text_of(cell["source"]) for cell in CELLS[name])
    argument = everything.partition("## Our checks")[0]
    assert "sliders.panel(" in argument and everything.count("sliders.panel(") <= 2
    assert f"]({PRIMER}.ipynb#" in argument


@pytest.mark.parametrize("name", CELLS)
def test_every_link_works_in_jupyterlab(name):
    links = re.findall(r"\]\(([\w./]+\.(?:ipynb|md))(?:#([^)]*))?\)", prose(name))
    assert "../docs/symbols.md" in dict(links)
    for file, anchor in links:
        target = (NOTEBOOKS / file).resolve()
        assert target in [*notebooks.shipped(), *notebooks.LINKED_PAGES]
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", prose(target.stem))
            assert anchor in [heading.replace(" ", "-") for heading in headings]


@pytest.mark.parametrize("name", [PRIMER, *PAPERS])
def test_each_answer_is_folded_and_its_bold_numbers_are_ones_that_nbval_checks(name):
    runs = groupby(CELLS[name], lambda cell: has_tag(cell, ANSWER))
    answers = [list(cells) for is_answer, cells in runs if is_answer]
    assert len(answers) == prose(name).count("### Exercise ") in (3, 4)
    for worked, code in answers:
        assert worked["metadata"]["jp-MarkdownHeadingCollapsed"]
        stated = re.findall(r"\*\*([\d. ]+)\*\*", text_of(worked["source"]))
        (output,) = code["outputs"]
        computed = re.findall(r"[\d.]+", text_of(output["data"]["text/markdown"]))
        assert stated and {number.replace(" ", "") for number in stated} <= set(computed)
