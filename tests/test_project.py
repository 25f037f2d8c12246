"""The shape of the project: its imports, its pins and its links."""

import ast
import re
import subprocess
import sys
import tomllib
from importlib.metadata import packages_distributions

import pytest
import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

import groundbeam
from groundbeam.resources import DOCS, ROOT
from groundbeam_tools import extras
from groundbeam_tools.packages import FOLDERS

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
USUAL_EXTRAS = [name for name in PROJECT["optional-dependencies"] if name != "bench"]


@pytest.mark.parametrize(
    ("code", "unloaded"),
    [
        ("from groundbeam import *", {"IPython", "jupyter_client", "nbformat", "matplotlib"}),
        ("from groundbeam_tools.cli import parser; parser().format_help()", {"numpy"}),
        ("import groundbeam_tools.publishing.site", {"matplotlib"}),
    ],
)
def test_what_is_not_needed_is_not_imported(code, unloaded):
    listing = [sys.executable, "-c", f"{code}\nimport sys; print(*sys.modules)"]
    assert not unloaded & set(subprocess.check_output(listing, text=True).split())


def test_the_pins_satisfy_pyproject():
    lines = re.findall(r"^([\w.-]+)==(\S+)", (ROOT / "requirements.txt").read_text(), re.MULTILINE)
    groups = [PROJECT["dependencies"], *map(PROJECT["optional-dependencies"].get, USUAL_EXTRAS)]
    for wanted in (Requirement(text) for group in groups for text in group):
        pins = [version for name, version in lines if name == canonicalize_name(wanted.name)]
        assert pins and all(pin in wanted.specifier for pin in pins), f"{wanted}: run make lock"


def test_all_that_we_import_is_declared():
    imported = set()
    for path in (path for folder in FOLDERS.values() for path in folder.rglob("*.py")):
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Import | ast.ImportFrom):
                names = [getattr(node, "module", None) or alias.name for alias in node.names]
                imported |= {name.partition(".")[0] for name in names}
    groups = [PROJECT["dependencies"], *PROJECT["optional-dependencies"].values()]
    declared = {canonicalize_name(Requirement(text).name) for group in groups for text in group}
    homes = packages_distributions()
    foreign = imported - sys.stdlib_module_names - set(FOLDERS)
    assert [
        m for m in foreign if not declared & set(map(canonicalize_name, homes.get(m, [m])))
    ] == []


@pytest.mark.parametrize(
    ("system", "machine", "tools"),
    [
        ("win32", "ARM64", {"pypandoc"}),
        ("win32", "AMD64", {"pypandoc-binary", "typst"}),
        ("darwin", "arm64", {"pypandoc-binary", "typst"}),
    ],
)
def test_no_machine_is_asked_for_a_wheel_that_it_lacks(system, machine, tools):
    there = {"sys_platform": system, "platform_machine": machine}
    wanted = map(Requirement, PROJECT["dependencies"])
    names = {
        requirement.name
        for requirement in wanted
        if not requirement.marker or requirement.marker.evaluate(there)
    }
    assert names & {"pypandoc", "pypandoc-binary", "typst"} == tools


def test_conda_gets_the_same_packages():
    *packages, pip = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    assert packages == [f"python{PROJECT['requires-python']}", "pip"]
    assert pip == {"pip": [f"-e .[{','.join(USUAL_EXTRAS)}]"]}


def test_the_citation_has_this_version():
    cited = yaml.safe_load((ROOT / "CITATION.cff").read_text("utf-8"))
    assert cited["version"] == groundbeam.__version__


def test_the_readme_lists_every_page():
    links = re.findall(r"^\| \[.*?\]\(docs/(.*?)\)", (ROOT / "README.md").read_text("utf-8"), re.M)
    assert sorted(links) == sorted(path.name for path in DOCS.glob("*.md"))


def test_a_missing_extra_is_named_with_its_install_command(cli, monkeypatch):
    monkeypatch.setattr(extras, "find_spec", lambda _: None)
    assert 'pip install ".[class]"' in cli("class", "grade", ".", status=2).err
