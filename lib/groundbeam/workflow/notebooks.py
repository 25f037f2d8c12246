"""Finding a notebook, reading its parameters, and running it with papermill."""

import ast
import json
import sys
from pathlib import Path
from typing import Any

from groundbeam.display import RESULTS_KEY
from groundbeam.errors import InputError, unknown
from groundbeam.workflow.resources import NOTEBOOKS
from groundbeam.workflow.text import number


def skip_slow_import() -> None:
    """Keep jsonschema from loading its checker of IRIs, which takes seconds and is never used."""
    sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]


def shipped() -> list[Path]:
    return sorted(NOTEBOOKS.glob("*.ipynb"))


def find(name: str) -> Path:
    """A notebook by its path, or a shipped one by a name such as `02_shear_failure`."""
    if Path(name).is_file():
        return Path(name)
    known = {path.stem: path for path in shipped()}
    if name.removesuffix(".ipynb") not in known:
        raise InputError(unknown("notebook", name, known))
    return known[name.removesuffix(".ipynb")]


def cells(path: Path) -> list[dict[str, Any]]:
    try:
        return list(json.loads(path.read_bytes())["cells"])
    except (OSError, ValueError, KeyError, TypeError):
        raise InputError(f"{path}: is not a Jupyter notebook") from None


def defaults(path: Path) -> dict[str, Any]:
    """The names that the `parameters` cell assigns, with their values where those are literal."""
    found: dict[str, Any] = {}
    for cell in cells(path):
        if "parameters" in cell.get("metadata", {}).get("tags", []):
            for statement in ast.parse("".join(cell["source"])).body:
                if isinstance(statement, ast.Assign) and isinstance(statement.targets[0], ast.Name):
                    found[statement.targets[0].id] = ast.literal_eval(statement.value)
    return found


def typed(name: str, text: str, default: Any) -> Any:
    """A parameter's value from its text, as the kind of thing that its default is."""
    if isinstance(default, str):
        return text.strip()
    try:
        value = number(text)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    return int(value) if isinstance(default, int) and value.is_integer() else value


def execute(notebook: Path, output: Path, parameters: dict[str, Any] | None = None) -> None:
    skip_slow_import()
    import papermill

    output.parent.mkdir(parents=True, exist_ok=True)
    papermill.execute_notebook(
        notebook,
        output,
        parameters,
        progress_bar=False,
        request_save_on_cell_execute=False,
        extra_arguments=["--IPKernelApp.log_level=ERROR"],
    )


def results(executed: Path) -> dict[str, Any]:
    """What the notebook passed to `record`."""
    found: dict[str, Any] = {}
    for cell in cells(executed):
        for output in cell.get("outputs", []):
            found |= output.get("metadata", {}).get(RESULTS_KEY, {})
    return found
