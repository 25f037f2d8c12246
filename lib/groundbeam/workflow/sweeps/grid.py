"""The runs of a sweep, from `-p` options and the rows of a table."""

from collections.abc import Sequence
from functools import partial
from itertools import product
from math import prod
from pathlib import Path
from typing import Any

from groundbeam.errors import InputError, unknown
from groundbeam.inputs.tables import key, read_table
from groundbeam.workflow.notebooks import Notebook
from groundbeam.workflow.sweeps.values import checked, typed

MOST_RUNS = 10_000
Parameters = dict[str, Any]


def _known_name(notebook: Notebook, given: str) -> str:
    if not notebook.defaults:
        raise InputError(f"{notebook.path}: has no cell tagged `parameters` that assigns a name")
    alike = [name for name in notebook.defaults if key(name) == key(given)]
    if given not in alike and len(alike) != 1:
        raise InputError(unknown("parameter", given, notebook.defaults))
    return given if given in alike else alike[0]


def _value(notebook: Notebook, name: str, text: str, read: Any = None) -> Any:
    default, ours = notebook.defaults[name], "groundbeam.py" in notebook.mentions
    return checked(name, typed(text, default, read), default, ours=ours)


def _axis(notebook: Notebook, given: str, texts: Sequence[str]) -> list[Parameters]:
    name, values = _known_name(notebook, given), {}
    if not texts:
        raise InputError(f"-p {name} has no values: write -p {name} VALUE VALUE …")
    for text in texts:
        try:
            value = _value(notebook, name, text)
        except InputError as error:
            raise InputError(f"-p {name} {text[:60]}: {error}") from None
        values[repr(value)] = value
    return [{name: value} for value in values.values()]


def _table_rows(notebook: Notebook, path: Path) -> list[Parameters]:
    table = read_table(path, set(map(key, notebook.defaults)).__contains__)
    names = []
    for column, title in enumerate(table.header):
        try:
            names.append(_known_name(notebook, title or table.rows[0].cells[column]))
        except InputError as error:
            raise table.error(f"the header must name parameters: {error}", None, column) from None
        if names.count(names[-1]) > 1:
            raise table.error("is repeated: keep one", None, column)
    _refuse_past_limit(len(table.rows))
    runs: list[Parameters] = []
    for row in table.rows:
        runs.append({})
        for column, (name, cell) in enumerate(zip(names, row.cells, strict=True)):
            try:
                if not cell and notebook.defaults[name] != "":
                    raise InputError("is empty: give a value, or drop the column")
                runs[-1][name] = _value(notebook, name, cell, partial(table.number, row, column))
            except InputError as error:
                placed = str(error).startswith(f"{path},")
                raise error if placed else table.error(str(error), row, column) from None
    return runs


def _refuse_past_limit(runs: int) -> None:
    if runs > MOST_RUNS:
        raise InputError(f"{runs} runs are past the limit of {MOST_RUNS}: split the sweep")


def runs_of(
    notebook: Notebook, grid: Sequence[Sequence[str]], table: Path | None = None
) -> list[Parameters]:
    """Each row of `table` with each combination of `grid`, whose items are a name and values."""
    _refuse_past_limit(prod(len(set(texts)) for _, *texts in grid))
    axes = [] if table is None else [_table_rows(notebook, table)]
    axes += [_axis(notebook, name, texts) for name, *texts in grid]
    names = [name for axis in axes for name in axis[0]]
    if repeated := [name for name in names if names.count(name) > 1]:
        raise InputError(f"{repeated[0]} is given twice: put all of its values in one place")
    _refuse_past_limit(prod(map(len, axes)))
    return [{k: v for part in parts for k, v in part.items()} for parts in product(*axes)]
