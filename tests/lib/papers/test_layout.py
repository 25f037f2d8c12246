"""A reader finds an equation by guessing the file."""

import re
import subprocess
import sys
from importlib import import_module
from operator import attrgetter
from types import SimpleNamespace

import pytest

import groundbeam as gb
from groundbeam import papers
from paper_notebooks import PAPERS

# A paper's module has its notebook's name, without the number.
LAST_EQUATION = {name.partition("_")[2]: last for name, last in PAPERS.items()}


def test_the_papers_load_neither_the_simulation_nor_an_extension():
    code = "".join(f"import groundbeam.papers.{name}\n" for name in LAST_EQUATION)
    listing = [sys.executable, "-c", f"{code}import sys; print(*sys.modules)"]
    loaded = subprocess.check_output(listing, text=True).split()
    assert "groundbeam.papers.shear_failure" in loaded
    assert not [name for name in loaded if re.match(r"groundbeam(\.simulation|_)", name)]


@pytest.mark.parametrize(("name", "last"), LAST_EQUATION.items())
def test_the_index_has_every_equation_and_names_what_exists(name, last):
    module = import_module(f"groundbeam.papers.{name}")
    numbers = set()
    for first, word, second in re.findall(r"(?m)^- Eq\. (\d+)(?: (to|and) (\d+))?", module.__doc__):
        between = range(int(first), int(second)) if word == "to" else ()
        numbers |= {int(first), int(second or first), *between}
    assert numbers == set(range(1, last + 1))
    known = {public: getattr(gb, public) for public in gb.__all__} | vars(papers)
    known |= {public: getattr(module, public) for public in module.__all__}
    for mention in re.findall("`(.+?)`", module.__doc__):
        assert attrgetter(mention)(SimpleNamespace(**known))
