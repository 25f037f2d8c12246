import json
import pkgutil
import re
import shutil
from pathlib import Path

import pypdf
import pytest

import groundbeam as gb
from groundbeam import papers, resources
from groundbeam.errors import RunError
from groundbeam_tools.cli import notebooks as commands
from groundbeam_tools.publishing import report, site
from machines import lose_pandoc
from scratch import notebook, saved

EDITED = Path("notebooks/01_shear_capacity.ipynb")


def published():
    paths = [*Path("outputs/site").rglob("*.*"), Path("outputs/report.pdf")]
    return {path: path.read_bytes() for path in paths if path.is_file()}


def test_init_never_overwrites(cli):
    mine = saved("work/cases/wall.yml", "mine")
    assert "kept your" in cli("init", "work").out and mine.read_text() == "mine"
    assert len(list(Path("work/notebooks").iterdir())) == 10
    assert "Wrote 0 files" in cli("init", "work").out


def test_the_report_and_its_rebuilds(cli, monkeypatch):
    cli("init", ".")
    printed = cli("report")
    assert "Ran 10 notebooks" in printed.out and not printed.err
    book = pypdf.PdfReader("outputs/report.pdf")
    text = " ".join(page.extract_text() for page in book.pages)
    assert all(part in text for part in ("Contents", "Errata", "прогиб", "25Б1", "agrees roughly"))
    assert "def square_root_capacity_kn(" in text
    # A listing's powers are no stray bold: they have a space on both sides, or on neither.
    assert not re.search(r"\\[a-z]{2}|\$|&#|\s\*\*\S|\S\*\*\s", text)
    figures = sum(path.read_text("utf-8").count("*Figure ") for path in EDITED.parent.iterdir())
    assert sum(len(page.images) for page in book.pages) == figures + 1

    good, source = published(), EDITED.read_text("utf-8")
    assert "Ran 0 notebooks" in cli("report").out and published() == good

    saved(EDITED, source.replace("width_m = 0.2", "width_m = -0.2"))
    assert "width_m must be" in cli("report", status=1).err and published() == good

    def broken(*_):
        raise RunError("no site")

    saved(EDITED, source.replace("width_m = 0.2", "width_m = 0.33"))
    with monkeypatch.context() as patch:
        patch.setattr(site, "build_site", broken)
        assert "no site" in cli("report", status=1).err and published() == good

    assert "Ran 0 notebooks" in cli("report").out
    assert "0.33" in Path("outputs/site/notebooks/01_shear_capacity.html").read_text("utf-8")
    assert json.loads(Path("outputs/report.json").read_text()) == {"version": 1}


@pytest.fixture
def littered(here, monkeypatch):
    """Our data and docs, as they are after JupyterLab, Finder and Excel have been in them."""
    for name in ("data", "docs"):
        shutil.copytree(resources.ROOT / name, here / name)
    for folder in ("data/cases", "data/sweeps", "docs"):
        for name in (".ipynb_checkpoints/index-checkpoint.md", "._index.md", "~$wall.md"):
            saved(Path(folder, name), b"\0\xff")
    monkeypatch.setattr(commands, "DATA", here / "data")
    monkeypatch.setattr(site, "DOCS", here / "docs")
    monkeypatch.setattr(report, "DOCS", here / "docs")


def test_init_copies_no_litter(cli, littered):
    cli("init", "work")
    assert Path("work/cases/wall.yml").is_file()
    assert [path for path in Path("work").rglob("*") if path.name[0] in ".~"] == []


def test_the_site_needs_no_pandoc_and_takes_new_pages(cli, littered, monkeypatch):
    """Also the library's page, since Sphinx is too slow to start for each of these."""
    lose_pandoc(monkeypatch)
    only = notebook("one.ipynb", "x = 1")
    monkeypatch.setattr(report, "notebook_paths", lambda: [only])
    saved("docs/newcomer.md", "# A new page\n")
    saved("outputs/report.json", "{}"), saved("outputs/report.pdf", "of last week")
    printed = cli("report", status=1)
    assert "brew install pandoc" in printed.err and "report.pdf" not in printed.out
    assert "library" not in printed.err and "checkpoint" not in printed.err
    assert Path("outputs/report-outdated.pdf").is_file() and not Path("outputs/report.pdf").exists()
    assert 'href="newcomer.html">A new page' in Path("outputs/site/index.html").read_text("utf-8")
    page = Path("outputs/site/library.html").read_text("utf-8")
    names = [*gb.__all__, "Fit.enough", "Fit.field", "papers.one_section.section_failure"]
    assert [name for name in names if f'id="groundbeam.{name}"' not in page] == []
    modules = [f"{papers.__name__}.{m.name}" for m in pkgutil.iter_modules(papers.__path__)]
    assert [module for module in modules if f'id="module-{module}"' not in page] == []
    assert "Whether the data fix the decay" in page and "Alias for field" not in page


def test_the_report_cannot_land_on_the_notebooks(cli):
    cli("init", ".")
    assert "another --out" in cli("report", "--out", ".", status=2).err
