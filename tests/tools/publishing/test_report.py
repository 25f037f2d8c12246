import io
import json
import pkgutil
import re
import shutil
import unicodedata
from contextlib import chdir, redirect_stderr, redirect_stdout
from itertools import islice
from pathlib import Path
from typing import NamedTuple

import pypdf
import pytest

import groundbeam as gb
from groundbeam import papers, resources
from groundbeam.errors import RunError
from groundbeam_tools.cli import main
from groundbeam_tools.cli import notebooks as commands
from groundbeam_tools.notebooks import Notebook, shipped
from groundbeam_tools.publishing import book, reference, report, site
from groundbeam_tools.running.jobs import OK, Outcome
from groundbeam_tools.running.pool import Pool
from machines import lose_pandoc
from scratch import notebook, saved

EDITED = Path("notebooks/01_shear_capacity.ipynb")
LITTER = (".ipynb_checkpoints/index-checkpoint.md", "._index.md", "~$wall.md")


class Built(NamedTuple):
    folder: Path
    out: str
    err: str


@pytest.fixture(scope="module")
def full_report(tmp_path_factory):
    """The report of all eleven notebooks. Each run gives the stored outputs, which nbval checks.

    `make test-package` makes the same report with real runs.
    """
    stored = {Notebook.read(path).json: path.read_text("utf-8") for path in shipped()}
    folder = tmp_path_factory.mktemp("мой отчёт")
    with (
        chdir(folder),
        pytest.MonkeyPatch.context() as patch,
        redirect_stdout(io.StringIO()) as out,
        redirect_stderr(io.StringIO()) as err,
    ):
        patch.setattr(Pool, "run", lambda _, job: Outcome(OK, notebook=stored[job.notebook]))
        assert main(["init", "."]) == 0
        assert main(["report"]) == 0, err.getvalue()
    return Built(folder, out.getvalue(), err.getvalue())


class Page(NamedTuple):
    text: str
    images: int


@pytest.fixture(scope="module")
def pages(full_report):
    pdf = pypdf.PdfReader(full_report.folder / "outputs/report.pdf")
    return [Page(page.extract_text(), len(page.images)) for page in pdf.pages]


def published():
    paths = [*Path("outputs/site").rglob("*.*"), Path("outputs/report.pdf")]
    return {path: path.read_bytes() for path in paths if path.is_file()}


def leave_litter(folder):
    """As JupyterLab, Finder and Excel do."""
    for name in LITTER:
        saved(Path(folder, name), b"\0\xff")


def use_a_small_site(monkeypatch, only_notebook):
    """One notebook, and nearly empty docs in ./docs, since the real pages are slow to build."""
    saved("docs/index.md", "# Front page\n")
    saved("docs/errata.md", "# Errata\n")
    saved("docs/symbols.md", "# Symbols\n")
    monkeypatch.setattr(book, "DOCS", Path("docs").resolve())
    monkeypatch.setattr(site, "DOCS", Path("docs").resolve())
    monkeypatch.setattr(report, "DOCS", Path("docs").resolve())
    monkeypatch.setattr(reference, "library_page", lambda: "Library\n=======\n")
    monkeypatch.setattr(report, "notebook_paths", lambda: [only_notebook])


def test_init_never_overwrites(cli):
    mine = saved("work/cases/wall.yml", "mine")
    assert "kept your" in cli("init", "work").out and mine.read_text() == "mine"
    assert len(list(Path("work/notebooks").iterdir())) == 11
    assert Path("work/docs/symbols.md").is_file()
    assert "Wrote 0 files" in cli("init", "work").out


def test_init_copies_no_litter(cli, here, monkeypatch):
    monkeypatch.setattr(commands, "DATA", shutil.copytree(resources.DATA, here / "data"))
    leave_litter("data/cases")
    leave_litter("data/sweeps")
    cli("init", "work")
    assert Path("work/cases/wall.yml").is_file()
    assert [path for path in Path("work").rglob("*") if path.name[0] in ".~"] == []


def test_a_first_report_asks_for_every_notebook_and_has_no_warnings(full_report):
    assert "Ran 11 notebooks" in full_report.out
    assert not full_report.err


def test_the_book_has_every_figure_and_no_stray_markup(full_report, pages):
    text = " ".join(page.text for page in pages)
    for phrase in ("Contents", "Errata", "прогиб", "25Б1", "agrees roughly"):
        assert phrase in text
    assert "def square_root_capacity_kn(" in text
    # A listing's powers are no stray bold: they have a space on both sides, or on neither.
    assert not re.search(r"\\[a-z]{2}|\$|&#|\s\*\*\S|\S\*\*\s", text)
    notebooks = (full_report.folder / "notebooks").iterdir()
    figures = sum(path.read_text("utf-8").count("*Figure ") for path in notebooks)
    assert sum(page.images for page in pages) == figures + 1


def letters(text):
    return re.sub(r"[^a-z]", "", unicodedata.normalize("NFKC", text))


def test_each_caption_is_whole_on_the_page_of_its_figure(pages):
    captions = []
    for path in shipped():
        for cell in Notebook.read(path).cells:
            captions += re.findall(r"^\*Figure \d+\. (.*)\*$", cell["source"], re.MULTILINE)
    remaining = iter(captions)
    with_figures = [page for page in pages if page.images][1:]  # after the overview's own figure
    for page in with_figures:
        for caption in islice(remaining, page.images):
            words = letters(re.sub(r"\$.*?\$", "", caption))
            assert words[:15] in letters(page.text) and words[-15:] in letters(page.text), caption
    assert len(captions) > 50 and list(remaining) == []


def test_the_book_has_its_answers_at_the_back(pages):
    exercise, answer = (
        [number for number, page in enumerate(pages) if letters(phrase) in letters(page.text)]
        for phrase in ("Which control would you pay for", "Pay for the concrete")
    )
    last_chapter = max(n for n, page in enumerate(pages) if "What to remember" in page.text)
    assert len(exercise) == len(answer) == 1 and exercise[0] < last_chapter < answer[0]
    assert "Exercise 1.2. Whose scatter matters?" in pages[answer[0]].text


def test_the_library_page_has_every_public_name(full_report):
    page = (full_report.folder / "outputs/site/library.html").read_text("utf-8")
    names = [*gb.__all__, "Fit.enough", "Fit.field", "papers.one_section.section_failure"]
    assert [name for name in names if f'id="groundbeam.{name}"' not in page] == []
    for module in pkgutil.iter_modules(papers.__path__):
        assert f'id="module-{papers.__name__}.{module.name}"' in page
    assert "Whether the data fix the decay" in page and "Alias for field" not in page


def test_a_report_is_replaced_only_by_a_whole_new_one(
    full_report, cli, here, monkeypatch, shared_server
):
    shutil.copytree(full_report.folder, here, dirs_exist_ok=True)
    good = published()
    assert "Ran 0 notebooks" in cli("report").out and published() == good

    source = EDITED.read_text("utf-8")
    saved(EDITED, source.replace("width_m = 0.2", "width_m = -0.2"))
    assert "width_m must be" in cli("report", status=1).err and published() == good

    def broken(*_):
        raise RunError("no site")

    use_a_small_site(monkeypatch, EDITED)
    saved(EDITED, source.replace("width_m = 0.2", "width_m = 0.33"))
    with monkeypatch.context() as patch:
        patch.setattr(site, "build_site", broken)
        assert "no site" in cli("report", status=1).err and published() == good

    assert "Ran 0 notebooks" in cli("report").out
    assert "0.33" in Path("outputs/site/notebooks/01_shear_capacity.html").read_text("utf-8")
    assert json.loads(Path("outputs/report.json").read_text()) == {"version": 1}


def test_the_site_needs_no_pandoc_and_takes_new_pages(cli, monkeypatch, shared_server):
    lose_pandoc(monkeypatch)
    use_a_small_site(monkeypatch, notebook("one.ipynb", "x = 1"))
    leave_litter("docs")
    saved("docs/newcomer.md", "# A new page\n")
    saved("outputs/report.json", "{}")
    saved("outputs/report.pdf", "of last week")
    printed = cli("report", status=1)
    assert "brew install pandoc" in printed.err and "report.pdf" not in printed.out
    assert "checkpoint" not in printed.err
    assert Path("outputs/report-outdated.pdf").is_file() and not Path("outputs/report.pdf").exists()
    assert 'href="newcomer.html">A new page' in Path("outputs/site/index.html").read_text("utf-8")


def test_the_report_cannot_land_on_the_notebooks(cli):
    cli("init", ".")
    assert "another --out" in cli("report", "--out", ".", status=2).err
