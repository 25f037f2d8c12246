"""Finding a notebook, and reading its parameters and results without running it."""

import ast
import json
import re
import sys
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple, Self

from groundbeam.display import FRAMES_TYPE, RESULTS_KEY
from groundbeam.errors import InputError, unknown
from groundbeam.resources import DOCS, NOTEBOOKS, visible
from groundbeam_footing.tables.decoding import read_bytes

MOST_BYTES = 100_000_000
# The tags of the cell that papermill adds to set the parameters, and of the one that we add next.
INJECTED_PARAMETERS = "injected-parameters"
INJECTED_TYPES = "injected-types"
# The tag of each cell of an exercise's worked answer, from its heading on.
ANSWER = "answer"
PRIMER = "00_primer"
# The notebooks link to these pages as ../docs/NAME, so a copy of the notebooks needs them too.
LINKED_PAGES = (DOCS / "symbols.md", DOCS / "errata.md")

Cell = dict[str, Any]


def skip_slow_import() -> None:
    """Keep jsonschema from loading its checker of IRIs, which takes seconds and is never used."""
    sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]


def shipped() -> list[Path]:
    """The notebooks that come with groundbeam, in order."""
    return visible(NOTEBOOKS, "*.ipynb")


def find(name: str) -> Path:
    """A notebook by its path, or a shipped one by a name such as `02_shear_failure`."""
    if Path(name).is_file():
        return Path(name)
    path_by_stem = {path.stem: path for path in shipped()}
    stem = name.removesuffix(".ipynb")
    if stem not in path_by_stem:
        raise InputError(unknown("notebook", name, path_by_stem))
    return path_by_stem[stem]


def text_of(lines: str | list[str]) -> str:
    """A notebook's JSON may hold any text either whole or as a list of lines."""
    return "".join(lines)


def has_tag(cell: Cell, tag: str) -> bool:
    return tag in cell["metadata"].get("tags", ())


def _kept_metadata(cell: Cell) -> dict[str, Any]:
    """A cell's tags, and the flag by which JupyterLab folds an answer away under its heading."""
    metadata: dict[str, Any] = {"tags": list(cell["metadata"].get("tags", []))}
    is_heading = cell["cell_type"] == "markdown" and text_of(cell["source"]).startswith("#")
    if is_heading and has_tag(cell, ANSWER):
        metadata["jp-MarkdownHeadingCollapsed"] = True
    return metadata


def _without_outputs(cell: Cell, index: int) -> Cell:
    bare = {
        "cell_type": cell["cell_type"],
        "id": cell.get("id", f"cell-{index}"),
        "source": text_of(cell["source"]),
        "metadata": _kept_metadata(cell),
    }
    if "attachments" in cell:
        bare["attachments"] = cell["attachments"]
    return bare


def _was_injected(cell: Cell) -> bool:
    return has_tag(cell, INJECTED_PARAMETERS) or has_tag(cell, INJECTED_TYPES)


def _parse(cell: Cell) -> ast.Module:
    """Parse a code cell without IPython's own commands. If it is still not Python, it is empty."""
    source = re.sub(r"^(\s*)[%!].*", r"\1pass", text_of(cell["source"]), flags=re.MULTILINE)
    try:
        return ast.parse(source)
    except (SyntaxError, ValueError):
        return ast.parse("")


class Assignment(NamedTuple):
    name: str
    value: ast.expr | None
    annotation: ast.expr | None = None


def _assignments_in(statement: ast.stmt) -> Iterator[Assignment]:
    if isinstance(statement, ast.AnnAssign) and isinstance(statement.target, ast.Name):
        yield Assignment(statement.target.id, statement.value, statement.annotation)
    elif isinstance(statement, ast.Assign):
        for target in statement.targets:
            if isinstance(target, ast.Name):
                yield Assignment(target.id, statement.value)
            elif isinstance(target, ast.Tuple):
                yield from _unpacked(target, statement.value)


def _unpacked(targets: ast.Tuple, value: ast.expr) -> Iterator[Assignment]:
    """In `a, b = 1, 2` each name has its value. In `a, b = f()` the values are unknown."""
    values: list[ast.expr | None] = [None] * len(targets.elts)
    if isinstance(value, ast.Tuple | ast.List | ast.Set):
        values = list(value.elts)
    for target, item in zip(targets.elts, values, strict=False):
        if isinstance(target, ast.Name):
            yield Assignment(target.id, item)


def _literal_or_none(value: ast.expr | None) -> Any:
    try:
        return None if value is None else ast.literal_eval(value)
    except (ValueError, TypeError):
        return None


def _file_of_module(module: str) -> str:
    return module.partition(".")[0] + ".py"


@dataclass(frozen=True)
class Notebook:
    """A notebook to run: its sources, without outputs."""

    path: Path
    cells: list[Cell]

    @classmethod
    def read(cls, path: Path) -> Self:
        content = read_bytes(path, MOST_BYTES)
        try:
            document = json.loads(content)
            language = document["metadata"].get("kernelspec", {}).get("language", "python")
            cells = [_without_outputs(cell, index) for index, cell in enumerate(document["cells"])]
        except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
            raise InputError(f"{path}: is not a Jupyter notebook") from None
        if str(language).lower() != "python":
            raise InputError(f"{path}: is in {language}, and only Python notebooks can be run")
        # What an earlier run injected would override the defaults.
        return cls(path, [cell for cell in cells if not _was_injected(cell)])

    @cached_property
    def json(self) -> str:
        """The text of the .ipynb file that a kernel is to run."""
        not_run: Cell = {"outputs": [], "execution_count": None}
        cells = [cell | not_run if cell["cell_type"] == "code" else cell for cell in self.cells]
        kernel = {"display_name": "Python 3", "language": "python", "name": "python3"}
        return json.dumps(
            {"metadata": {"kernelspec": kernel}, "nbformat": 4, "nbformat_minor": 5, "cells": cells}
        )

    @property
    def _code_cells(self) -> list[Cell]:
        return [cell for cell in self.cells if cell["cell_type"] == "code"]

    @cached_property
    def assignments(self) -> list[Assignment]:
        """What the first cell tagged `parameters` assigns, in order."""
        tagged = [cell for cell in self.cells if has_tag(cell, "parameters")]
        if not tagged:
            return []
        assignments: list[Assignment] = []
        for statement in _parse(tagged[0]).body:
            assignments.extend(_assignments_in(statement))
        return assignments

    @cached_property
    def defaults(self) -> dict[str, Any]:
        """The parameters by name. A value that is computed is None."""
        return {name: _literal_or_none(value) for name, value, _ in self.assignments}

    @cached_property
    def imports(self) -> dict[str, str]:
        """What each imported name stands for, such as `numpy` for `np`."""
        full_names = {}
        for cell in self._code_cells:
            for statement in _parse(cell).body:
                if isinstance(statement, ast.Import):
                    for alias in statement.names:
                        full_names[alias.asname or alias.name] = alias.name
                elif isinstance(statement, ast.ImportFrom):
                    for alias in statement.names:
                        full_names[alias.asname or alias.name] = f"{statement.module}.{alias.name}"
        return full_names

    def after_parameters(self, source: str) -> Self:
        """A copy with `source` in a cell that runs as soon as papermill has set the parameters."""
        if not source:
            return self
        tagged = [index for index, cell in enumerate(self.cells) if has_tag(cell, "parameters")]
        new_cell = {
            "cell_type": "code",
            "id": INJECTED_TYPES,
            "source": source,
            "metadata": {"tags": [INJECTED_TYPES]},
        }
        cells = list(self.cells)
        cells.insert(tagged[0] + 1, new_cell)
        return replace(self, cells=cells)

    @cached_property
    def possible_files(self) -> set[str]:
        """Whatever may name a file in the code, outside the `parameters` cell.

        That is every string, and `helper.py` for each `import helper`.
        """
        names = set()
        for cell in self._code_cells:
            if has_tag(cell, "parameters"):
                continue
            for node in ast.walk(_parse(cell)):
                if isinstance(node, ast.Constant) and isinstance(node.value, str):
                    names.add(node.value)
                elif isinstance(node, ast.Import):
                    names.update(_file_of_module(alias.name) for alias in node.names)
                elif isinstance(node, ast.ImportFrom):
                    names.add(_file_of_module(str(node.module)))
        return names

    def uses_package(self, package: str) -> bool:
        """Whether the code imports from this package, outside the `parameters` cell."""
        return _file_of_module(package) in self.possible_files


def results(executed: str) -> dict[str, Any]:
    """What a notebook, given as JSON, passed to `record`."""
    recorded: dict[str, Any] = {}
    for cell in json.loads(executed)["cells"]:
        for output in cell.get("outputs", []):
            recorded.update(output.get("metadata", {}).get(RESULTS_KEY, ()))
    return recorded


def _as_json(document: dict[str, Any]) -> str:
    return json.dumps(document, indent=1, sort_keys=True, ensure_ascii=False) + "\n"


def tidied(executed: str) -> str:
    """An executed notebook's JSON, without the metadata that tells where and when it ran."""
    document = json.loads(executed)
    document["metadata"] = {
        "kernelspec": document["metadata"]["kernelspec"],
        "language_info": {"name": "python", "pygments_lexer": "ipython3"},
    }
    for cell in document["cells"]:
        tags = cell["metadata"].get("tags")
        cell["metadata"] = _kept_metadata(cell) if tags else {}
        if tags == [INJECTED_PARAMETERS]:
            cell["id"] = INJECTED_PARAMETERS  # papermill's is random
    return _as_json(document)


def without_frames(executed: str) -> str:
    """An executed notebook's JSON without its sliders' frames, which only the site can show."""
    document = json.loads(executed)
    for cell in document["cells"]:
        if "outputs" in cell:
            outputs = cell["outputs"]
            cell["outputs"] = [kept for kept in outputs if FRAMES_TYPE not in kept.get("data", {})]
    return _as_json(document)
