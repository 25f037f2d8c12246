"""What counts as a change of groundbeam itself, or of a run's inputs."""

import json
from pathlib import Path

import pytest

from groundbeam_tools.notebooks import Notebook
from groundbeam_tools.packages import FOLDERS
from groundbeam_tools.running import freshness
from groundbeam_tools.running.jobs import OK, Outcome
from groundbeam_tools.running.store import NOT_RUN, Run, Store
from scratch import notebook, saved

PACKAGES = ["groundbeam", "groundbeam_footing", "groundbeam_tools"]


@pytest.fixture(autouse=True)
def empty_library(here, monkeypatch):
    """The packages and their data are folders here, whose digest is taken anew each time."""
    monkeypatch.setattr(freshness, "FOLDERS", {name: here / name for name in FOLDERS})
    monkeypatch.setattr(freshness, "DATA", here / "data")
    monkeypatch.setattr(freshness, "library_digest", freshness.library_digest.__wrapped__)
    monkeypatch.setattr(freshness, "environment_digest", freshness.environment_digest.__wrapped__)


def store_a_run():
    run = Run(Notebook.read(notebook("n.ipynb", "x = 0")), {"x": 1})
    Store(Path("runs")).save(run, Outcome(OK, notebook=run.notebook.json))


def status_of_the_run():
    run = Run(Notebook.read(Path("n.ipynb")), {"x": 1})
    return Store(Path("runs")).current_records([run])[run.name].status


def test_the_library_is_all_three_packages():
    assert [folder.name for folder in FOLDERS.values()] == list(FOLDERS) == PACKAGES
    assert all((folder / "__init__.py").is_file() for folder in FOLDERS.values())


@pytest.mark.parametrize(
    "name",
    [*(f"{name}/deep/formula.py" for name in PACKAGES), "data/soils.csv", "data/printed/1.yml"],
)
def test_a_change_in_any_code_or_table_makes_a_run_stale(name):
    saved(name, "a")
    before = freshness.library_digest()
    store_a_run()
    assert status_of_the_run() == OK
    saved(name, "b")
    assert freshness.library_digest() != before
    assert status_of_the_run() == NOT_RUN


@pytest.mark.parametrize("folder", ["groundbeam/papers", "groundbeam_footing/model", "groundbeam"])
def test_moving_a_file_makes_a_run_stale(folder):
    module = saved("groundbeam/model/formula.py", "a")
    before = freshness.library_digest()
    store_a_run()
    assert status_of_the_run() == OK
    Path(folder).mkdir(parents=True, exist_ok=True)
    module.rename(Path(folder, module.name))
    assert freshness.library_digest() != before
    assert status_of_the_run() == NOT_RUN


def test_line_ends_and_checkpoints_do_not_make_another_library():
    def digest_with(end, litter=()):
        for file in ("groundbeam/a.py", "data/soils.csv", "data/printed/1.yml", *litter):
            saved(file, f"one{end}two{end}")
        return freshness.library_digest()

    on_linux = digest_with("\n")
    assert digest_with(" ") != on_linux
    litter = [
        "groundbeam/.ipynb_checkpoints/a.py",
        "data/printed/.ipynb_checkpoints/1.yml",
        "data/._a.csv",
    ]
    assert digest_with("\r\n", litter) == on_linux


def test_fonts_and_our_own_code_are_not_inputs(here):
    fonts = ["Windows/Fonts/ARIAL.TTF", "Library/Helvetica.ttc", "fontlist-v390.json"]
    names = [*fonts, *(f"{package}/a.py" for package in PACKAGES), "loads.csv"]
    lines = [json.dumps([str(here / saved(name, "x")), False]) for name in names]
    log = here / saved("scratch/reads", "\n".join(lines))
    assert list(freshness.logged_reads(log, float("inf"))) == [str(here / "loads.csv")]
