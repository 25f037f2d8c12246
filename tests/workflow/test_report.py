import json
import re
from pathlib import Path

import pypdf

from groundbeam.errors import RunError
from groundbeam.workflow.publishing import site
from scratch import saved

EDITED = Path("notebooks/01_shear_capacity.ipynb")


def published():
    paths = [*Path("outputs/site").rglob("*.*"), Path("outputs/report.pdf")]
    return {path: path.read_bytes() for path in paths if path.is_file()}


def test_init_never_overwrites(cli):
    mine = saved("work/cases/wall.yml", "mine")
    assert "kept your" in cli("init", "work").out and mine.read_text() == "mine"
    assert len(list(Path("work/notebooks").iterdir())) == 8
    assert "Wrote 0 files" in cli("init", "work").out


def test_the_report_and_its_rebuilds(cli, monkeypatch):
    cli("init", ".")
    printed = cli("report")
    assert "Ran 8 notebooks" in printed.out and not printed.err
    book = pypdf.PdfReader("outputs/report.pdf")
    text = " ".join(page.extract_text() for page in book.pages)
    assert all(part in text for part in ("Contents", "Errata", "прогиб", "25Б1", "not reproduced"))
    assert not re.search(r"\\[a-z]{2}|\$|&#|\*\*", text)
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


def test_the_report_cannot_land_on_the_notebooks(cli):
    cli("init", ".")
    assert "another --out" in cli("report", "--out", ".", status=2).err
