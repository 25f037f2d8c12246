"""groundbeam as a user installs it: no extras, no checkout, and an awkward path."""

import json
import os
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

from groundbeam.resources import ROOT
from scratch import rows, saved


def run(*command, status=0):
    environment = {k: v for k, v in os.environ.items() if k != "PYTHONPATH"}
    done = subprocess.run([*map(str, command)], capture_output=True, text=True, env=environment)
    assert done.returncode == status, done.stderr + done.stdout[-4000:]
    return done


def wheel(folder):
    run(sys.executable, "-m", "pip", "wheel", "--no-deps", "-w", folder, ROOT)
    return next(folder.glob("*.whl"))


def git_url(folder):
    """A repository of the files as they are now, committed or not."""
    shutil.copytree(ROOT, folder, ignore=shutil.ignore_patterns(".*", "outputs", "__pycache__"))
    for step in (["init"], ["add", "."], ["commit", "-m", "All"]):
        run("git", "-C", folder, "-c", "user.name=test", "-c", "user.email=test", *step)
    return f"groundbeam @ git+{folder.as_uri()}"


def install(scripts, *targets):
    into, pins = ["--python", scripts / "python"], ["-c", ROOT / "requirements.txt"]
    try:
        run(sys.executable, "-m", "uv", "pip", "install", *into, *pins, *targets)
    except AssertionError:  # as in the Makefile: only pip may know the way to the packages
        run(sys.executable, "-m", "pip", *into, "install", *pins, *targets)


def test_litter_stays_out_of_the_wheel(tmp_path):
    left_out = shutil.ignore_patterns(".*", "outputs", "__pycache__")
    source = shutil.copytree(ROOT, tmp_path / "source", ignore=left_out)
    for folder in (
        "data/cases",
        "docs",
        "notebooks",
        "lib/groundbeam",
        "extensions/groundbeam_tools",
    ):
        for name in (".ipynb_checkpoints/litter-checkpoint.py", "._litter", "~$litter.xlsx"):
            saved(source / folder / name, "")
    run(sys.executable, "-m", "pip", "wheel", "--no-deps", "-w", tmp_path, source)
    names = zipfile.ZipFile(next(tmp_path.glob("*.whl"))).namelist()
    assert "groundbeam/bundled/data/cases/wall.yml" in names and "groundbeam/errors.py" in names
    assert {
        "groundbeam_footing/page/page.css",
        "groundbeam/bundled/notebooks/tools/app.ipynb",
    } < set(names)
    assert [name for name in names if "litter" in name] == []


@pytest.mark.timeout(1200)
@pytest.mark.parametrize("source", [wheel, git_url])
def test_in_an_empty_folder(source, tmp_path, here):
    target, scripts = source(tmp_path / "source"), tmp_path / "моя среда" / "bin"
    run(sys.executable, "-m", "venv", "--without-pip", scripts.parent)
    install(scripts, target)
    shutil.rmtree(tmp_path / "source")
    groundbeam = scripts / "groundbeam"

    run(groundbeam, "init", ".")
    reported = run(groundbeam, "report")
    assert "Ran 11 notebooks" in reported.stdout and not reported.stderr
    assert Path("outputs/site/index.html").is_file() and Path("outputs/report.pdf").is_file()
    checked = run(groundbeam, "check", "cases/strip-footing.yml", "--json", "--out", "расчёт")
    assert json.loads(checked.stdout)["passes"] and Path("расчёт/calculation.pdf").is_file()
    run(groundbeam, "sweep", "02_shear_failure", "-p", "concrete", "В20", "B30", "--out", "перебор")
    assert [row["status"] for row in rows("перебор/results.csv")] == ["ok", "ok"]
    assert '".[class]"' in run(groundbeam, "class", "grade", ".", status=2).stderr
    assert '".[app]"' in run(groundbeam, "app", status=2).stderr
    run(groundbeam, "sweep", "cases/wall.yml", "-p", "section.height_m", "0.7", "--out", "высота")
    assert float(rows("высота/results.csv")[0]["beta_strength"]) > 3

    # What earlier releases promised holds too, on a copy of the tests that cannot see the checkout.
    install(scripts, "pytest", "hypothesis", "nbgrader", "ipywidgets", "voila")
    tests = shutil.copytree(ROOT / "tests", tmp_path / "tests")
    options = ["-q", "--import-mode=importlib", "-o", f"pythonpath={tests.as_posix()}"]
    run(scripts / "python", "-m", "pytest", *options, tests / "releases")
