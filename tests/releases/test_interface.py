"""What users' programs rely on. To add to the list: python tests/releases/test_interface.py"""

import ast
import inspect
import json
import zipfile
from importlib import import_module
from pathlib import Path
from typing import get_origin

import pytest

from groundbeam import _forwarding
from groundbeam.resources import TOOLS
from groundbeam_footing.case import schema
from groundbeam_tools import notebooks
from groundbeam_tools.cli import parser
from groundbeam_tools.publishing.reference import commands

STORED = Path(__file__).with_name("stored")
LISTED = Path(__file__).with_name("interface.txt")


def calls(name, thing):
    yield name
    if inspect.isclass(thing):
        for member, value in vars(thing).items():
            if not member.startswith("_") and member not in vars(thing).get("__annotations__", ()):
                yield from calls(f"{name}.{member}", value)
    is_a_type = get_origin(thing) is not None
    if (
        callable(thing)
        and not is_a_type
        and not (inspect.isclass(thing) and issubclass(thing, Exception))
    ):
        for place, (key, given) in enumerate(inspect.signature(thing).parameters.items()):
            where = "keyword" if given.kind == given.KEYWORD_ONLY else place
            yield f"{name}({where}: {key}{'' if given.default is given.empty else ', optional'})"


def notebook_sources():
    yield from (path.read_text("utf-8") for path in [*notebooks.shipped(), *TOOLS.glob("*.ipynb")])
    for archive in map(zipfile.ZipFile, sorted(STORED.glob("notebooks-*.zip"))):
        yield from (archive.read(name) for name in archive.namelist() if name.endswith(".ipynb"))


def imported(source):
    """What a notebook imports of ours. A module offers the names in its `__all__`."""
    cells = [cell["source"] for cell in json.loads(source)["cells"] if cell["cell_type"] == "code"]
    for node in ast.walk(ast.parse("\n".join(map("".join, cells)))):
        if isinstance(node, ast.ImportFrom) and node.module.startswith("groundbeam"):
            for name in (alias.name for alias in node.names):
                thing = getattr(__import__(node.module, fromlist=[name]), name)
                if not inspect.ismodule(thing):
                    yield f"{node.module}.{name}", thing
                    continue
                for member in thing.__all__:
                    yield f"{node.module}.{name}.{member}", getattr(thing, member)


def interface():
    for source in notebook_sources():
        for name, thing in imported(source):
            yield from calls(name, thing)
    for path in ("groundbeam", "groundbeam.marking"):
        module = import_module(path)
        for name in module.__all__:
            yield from calls(f"{path}.{name}", getattr(module, name))
    for command in commands(parser()):
        for action in command._actions[1:]:
            yield f"{command.prog} {''.join(action.option_strings) or action.metavar}"
    for name, block in vars(schema).items():
        if inspect.isclass(block) and issubclass(block, schema.Block):
            yield from (f"case {name}: {key}" for key in block.model_fields)
    for path in notebooks.shipped():
        yield from (f"{path.stem} -p {name}" for name in notebooks.Notebook.read(path).defaults)
        yield from (
            f"{path.stem} gives {name}" for name in notebooks.results(path.read_text("utf-8"))
        )


def test_nothing_is_lost_and_all_is_listed():
    assert set(LISTED.read_text().splitlines()) == set(interface())


def test_every_module_of_a_release_imports_by_its_old_name():
    for old_name in (STORED / "modules.txt").read_text().split():
        module = import_module(old_name)
        assert import_module(module.__name__) is module
        assert module.__spec__.name == module.__name__


def test_an_old_name_gives_the_module_that_it_moved_to():
    for old_name, new_name in (_forwarding.MOVED_MODULES | _forwarding.MOVED_PACKAGES).items():
        assert import_module(f"groundbeam.{old_name}") is import_module(new_name)


def test_a_module_that_never_was_is_missed_by_its_own_name():
    for name in ("groundbeam.workflow.sweeps.nothing", "groundbeam.inputs.nothing"):
        with pytest.raises(ModuleNotFoundError, match=name):
            import_module(name)


if __name__ == "__main__":
    LISTED.write_text("\n".join(sorted({*LISTED.read_text().splitlines(), *interface()})) + "\n")
