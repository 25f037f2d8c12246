"""Finding a notebook, and reading its parameters and results without running it."""

import ast
import json
import re
import sys
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any, Self

from groundbeam.display import RESULTS_KEY
from groundbeam.errors import InputError, unknown
from groundbeam.resources import NOTEBOOKS, visible
from groundbeam_footing.tables.decoding import read_bytes

MOST_BYTES = 100_000_000
ADDED = "injected-types"


def skip_slow_import() -> None:
    """Keep jsonschema from loading its checker of IRIs, which takes seconds and is never used."""
    sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]


def shipped() -> list[Path]:
    return visible(NOTEBOOKS, "*.ipynb")


def find(name: str) -> Path:
    """A notebook by its path, or a shipped one by a name such as `02_shear_failure`."""
    if Path(name).is_file():
        return Path(name)
    known = {path.stem: path for path in shipped()}
    if name.removesuffix(".ipynb") not in known:
        raise InputError(unknown("notebook", name, known))
    return known[name.removesuffix(".ipynb")]


def text_of(lines: str | list[str]) -> str:
    return "".join(lines)


def _parsed(cell: dict[str, Any]) -> ast.Module:
    """A code cell without IPython's own commands, or nothing if it is still not Python."""
    source = re.sub(r"^(\s*)[%!].*", r"\1pass", text_of(cell["source"]), flags=re.MULTILINE)
    try:
        return ast.parse(source)
    except (SyntaxError, ValueError):
        return ast.parse("")


@dataclass(frozen=True)
class Notebook:
    """A notebook to run: its sources, without outputs."""

    path: Path
    cells: list[dict[str, Any]]

    @classmethod
    def read(cls, path: Path) -> Self:
        content = read_bytes(path, MOST_BYTES)
        try:
            document = json.loads(content)
            language = document["metadata"].get("kernelspec", {}).get("language", "python")
            cells = [
                {
                    "cell_type": cell["cell_type"],
                    "id": cell.get("id", f"cell-{index}"),
                    "source": text_of(cell["source"]),
                    "metadata": {"tags": list(cell["metadata"].get("tags", []))},
                }
                | ({"attachments": cell["attachments"]} if "attachments" in cell else {})
                for index, cell in enumerate(document["cells"])
            ]
        except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
            raise InputError(f"{path}: is not a Jupyter notebook") from None
        if str(language).lower() != "python":
            raise InputError(f"{path}: is in {language}, and only Python notebooks can be run")
        # What papermill once injected would override the defaults.
        injected = ("injected-parameters", ADDED)
        return cls(
            path, [c for c in cells if not any(t in injected for t in c["metadata"]["tags"])]
        )

    @cached_property
    def json(self) -> str:
        unrun: dict[str, Any] = {"outputs": [], "execution_count": None}
        cells = [cell | unrun if cell["cell_type"] == "code" else cell for cell in self.cells]
        kernel = {"display_name": "Python 3", "language": "python", "name": "python3"}
        top = {"metadata": {"kernelspec": kernel}, "nbformat": 4, "nbformat_minor": 5}
        return json.dumps(top | {"cells": cells})

    @cached_property
    def assignments(self) -> list[tuple[str, ast.expr | None, ast.expr | None]]:
        """Each name that the `parameters` cell assigns, with its value and its annotation."""
        found = []
        tagged = [cell for cell in self.cells if "parameters" in cell["metadata"]["tags"]]
        for line in _parsed(tagged[0]).body if tagged else ():
            if not isinstance(line, ast.Assign | ast.AnnAssign):
                continue
            for target in getattr(line, "targets", [getattr(line, "target", None)]):
                pairs = [(target, line.value)]
                if isinstance(target, ast.Tuple):
                    values = getattr(line.value, "elts", [None] * len(target.elts))
                    pairs = list(zip(target.elts, values, strict=False))
                annotation = getattr(line, "annotation", None)
                found += [
                    (n.id, value, annotation) for n, value in pairs if isinstance(n, ast.Name)
                ]
        return found

    @cached_property
    def defaults(self) -> dict[str, Any]:
        """The parameters by name. A value that is computed is None."""
        found: dict[str, Any] = {}
        for name, value, _ in self.assignments:
            found[name] = None
            with suppress(ValueError, TypeError):
                found[name] = ast.literal_eval(value)  # type: ignore[arg-type]
        return found

    @cached_property
    def imports(self) -> dict[str, str]:
        """What each imported name stands for, such as `numpy` for `np`."""
        return {
            alias.asname or alias.name: (
                f"{line.module}.{alias.name}" if isinstance(line, ast.ImportFrom) else alias.name
            )
            for cell in self.cells
            if cell["cell_type"] == "code"
            for line in _parsed(cell).body
            if isinstance(line, ast.Import | ast.ImportFrom)
            for alias in line.names
        }

    def after_parameters(self, source: str) -> Self:
        """With `source` in a cell that runs as soon as papermill has set the parameters."""
        if not source:
            return self
        at = 1 + next(i for i, c in enumerate(self.cells) if "parameters" in c["metadata"]["tags"])
        cell = {"cell_type": "code", "id": ADDED, "source": source, "metadata": {"tags": [ADDED]}}
        return replace(self, cells=[*self.cells[:at], cell, *self.cells[at:]])

    @cached_property
    def mentions(self) -> set[str]:
        """Each text in the code, and the file that each import would be, beside the parameters."""
        found = set()
        for cell in self.cells:
            if cell["cell_type"] == "code" and "parameters" not in cell["metadata"]["tags"]:
                for node in ast.walk(_parsed(cell)):
                    if isinstance(node, ast.Constant) and isinstance(node.value, str):
                        found.add(node.value)
                    elif isinstance(node, ast.Import):
                        found |= {f"{alias.name.split('.')[0]}.py" for alias in node.names}
                    elif isinstance(node, ast.ImportFrom):
                        found.add(f"{str(node.module).split('.')[0]}.py")
        return found


def results(executed: str) -> dict[str, Any]:
    """What a notebook, given as JSON, passed to `record`."""
    found: dict[str, Any] = {}
    for cell in json.loads(executed)["cells"]:
        for output in cell.get("outputs", []):
            found.update(output.get("metadata", {}).get(RESULTS_KEY, ()))
    return found


def tidied(executed: str) -> str:
    """An executed notebook with nothing of the machine that ran it, nor of when."""
    document = json.loads(executed)
    language = {"name": "python", "pygments_lexer": "ipython3"}
    kept = {"kernelspec": document["metadata"]["kernelspec"], "language_info": language}
    document["metadata"] = kept
    for cell in document["cells"]:
        tags = cell["metadata"].get("tags")
        cell["metadata"] = {"tags": tags} if tags else {}
        if tags == ["injected-parameters"]:
            cell["id"] = tags[0]  # papermill's is random
    return json.dumps(document, indent=1, sort_keys=True, ensure_ascii=False) + "\n"
