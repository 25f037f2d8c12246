"""Which package may import which. `make lint` holds the order of the folders within each."""

import ast
import json
import os
import subprocess
import sys
from graphlib import CycleError, TopologicalSorter

import pytest

import groundbeam
from groundbeam import _forwarding
from groundbeam.resources import PACKAGE
from groundbeam_tools import notebooks
from groundbeam_tools.packages import FOLDERS
from paper_notebooks import PAPERS


def module_files():
    files = {}
    for folder in FOLDERS.values():
        for path in folder.rglob("*.py"):
            name = ".".join(path.relative_to(folder.parent).with_suffix("").parts)
            files[name.removesuffix(".__init__")] = path
    return files


FILES = module_files()


def our_imports(source):
    """The modules of ours that some code imports, within functions and for type checking too."""
    modules = set()
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            modules |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, "imports are absolute"
            for alias in node.names:
                submodule = f"{node.module}.{alias.name}"
                is_module = submodule in FILES or submodule.partition(".")[2] in OLD_NAMES
                modules.add(submodule if is_module else node.module)
    return {module for module in modules if module.partition(".")[0] in FOLDERS}


OLD_NAMES = {*_forwarding.MOVED_MODULES, *_forwarding.MOVED_PACKAGES, *_forwarding.EMPTIED_PACKAGES}
IMPORTS = {name: our_imports(path.read_bytes()) for name, path in FILES.items()}


def modules_that_mention(word, package):
    return {
        name
        for name, path in FILES.items()
        if name.partition(".")[0] == package and word in path.read_text("utf-8")
    }


@pytest.mark.parametrize("extension", ["groundbeam_footing", "groundbeam_tools"])
def test_one_file_of_the_library_names_the_extensions(extension):
    assert modules_that_mention(extension, "groundbeam") == {"groundbeam._forwarding"}


def test_the_footing_does_not_name_the_tools():
    assert modules_that_mention("groundbeam_tools", "groundbeam_footing") == set()


def test_few_files_go_through_the_forwarding():
    """Each does so only for an input that none of the papers' own examples has."""
    assert {name for name, modules in IMPORTS.items() if "groundbeam._forwarding" in modules} == {
        "groundbeam",
        "groundbeam.__main__",
        "groundbeam.display.evidence",  # a user's own table
        "groundbeam.mechanics.soil",  # a named soil as an elastic layer
        "groundbeam.simulation.build",  # a finite beam on a continuous soil
        "groundbeam_tools.classroom.marking",  # to tell an import from a call
    }
    below_the_tools = [name for name in FILES if not name.startswith("groundbeam_tools")]
    assert [name for name in below_the_tools if "groundbeam" in IMPORTS[name]] == []


def test_our_own_code_uses_no_old_module_name():
    assert set().union(*IMPORTS.values()) - set(FILES) == set()


def test_no_files_import_each_other_even_through_others():
    try:
        TopologicalSorter(IMPORTS).prepare()
    except CycleError as error:
        pytest.fail(" <- ".join(error.args[1]))


def test_a_design_code_is_reached_only_through_its_interface():
    sp = "groundbeam_footing.codes.sp"
    users = {
        name
        for name, modules in IMPORTS.items()
        if not name.startswith(sp) and any(module.startswith(sp) for module in modules)
    }
    assert users == {"groundbeam_footing.codes.choice"}


def test_type_checkers_see_each_public_name_where_it_lives():
    stub = ast.parse((PACKAGE / "__init__.pyi").read_bytes())
    imports = [node for node in stub.body if isinstance(node, ast.ImportFrom)]
    declared = {alias.name: node.module for node in imports for alias in node.names}
    assert declared == {name: getattr(groundbeam, name).__module__ for name in groundbeam.__all__}


RUN_NOTEBOOKS = """
import contextlib, io, json, sys

with contextlib.redirect_stdout(io.StringIO()):
    for cells in json.load(sys.stdin):
        names = {}
        for cell in cells:
            exec(cell, names)
print(*sys.modules)
"""


def test_the_papers_notebooks_load_only_the_library():
    sources = []
    for name in [notebooks.PRIMER, *PAPERS]:
        cells = json.loads(notebooks.find(name).read_bytes())["cells"]
        sources.append(["".join(cell["source"]) for cell in cells if cell["cell_type"] == "code"])
    printed = subprocess.check_output(
        [sys.executable, "-c", RUN_NOTEBOOKS],
        input=json.dumps(sources),
        text=True,
        env=os.environ | {"MPLBACKEND": "agg"},
    )
    loaded = set(printed.split())
    assert {"groundbeam.papers.possibility_design", "groundbeam.simulation.springs"} < loaded
    unwanted = {"groundbeam_footing", "groundbeam_tools", "pydantic", "openpyxl", "papermill"}
    assert loaded & unwanted == set()
