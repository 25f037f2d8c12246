"""The runs of a sweep, from `-p` options and the rows of a table."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Sequence
from functools import partial
from itertools import product
from math import prod
from pathlib import Path
from typing import Any

from groundbeam.errors import InputError, unknown
from groundbeam_footing.tables import units
from groundbeam_footing.tables.cells import Percent, Row
from groundbeam_footing.tables.table import Table, read_table
from groundbeam_tools.notebooks import Notebook
from groundbeam_tools.sweeps.columns import parameter_named, parameters_of
from groundbeam_tools.sweeps.kinds import kinds_of
from groundbeam_tools.sweeps.values import checked, scaled, typed

MOST_RUNS = 10_000
Read = Callable[[], float] | None


class Parameters(dict[str, Any]):
    """One run's values. Its `remarks` go to the results, and change nothing about the run."""

    def __init__(self, *parts: dict[str, Any]) -> None:
        super().__init__(item for part in parts for item in part.items())
        self.remarks: dict[str, str] = {}
        for part in parts:
            self.remarks |= getattr(part, "remarks", {})


class Values(ABC):
    """The parameters of something that can be swept, and their values from text."""

    names: Collection[str]

    @abstractmethod
    def of(self, name: str, text: str, read: Read = None, factor: float = 1) -> Any:
        """`read` may know the text's decimal mark better, and `factor` changes its unit."""

    def unknown(self, name: str) -> str:
        return unknown("parameter", name, self.names)

    def may_be_empty(self, name: str) -> bool:
        return False

    def axis(self, given: str, texts: Sequence[str]) -> list[dict[str, Any]]:
        name, values = parameter_named(given, self.names), {}
        if name is None:
            raise InputError(self.unknown(given))
        if not texts:
            raise InputError(f"-p {name} has no values: write -p {name} VALUE VALUE …")
        for text in texts:
            try:
                value = self.of(name, text)
            except InputError as error:
                raise InputError(f"-p {name} {text[:60]}: {error}") from None
            values[repr(value)] = value
        return [{name: value} for value in values.values()]

    def cell(self, name: str, table: Table, row: Row, column: int) -> Any:
        factor = 1.0
        if units.stated(table, column) or units.split(table.header[column]) != units.split(name):
            factor = units.factor(table, column, units.split(name)[1])
            if isinstance(row.cells[column], Percent):  # it shows 15%, and already holds 0.15
                wanted = units.split(name)[1]
                factor = 1 / wanted.size if wanted else 1.0
        try:
            if not row.cells[column] and not self.may_be_empty(name):
                raise InputError("is empty: give a value, or drop the column")
            return self.of(name, row.cells[column], partial(table.number, row, column), factor)
        except InputError as error:
            placed = str(error).startswith(f"{table.path},")
            raise error if placed else table.error(str(error), row, column) from None

    def rows(self, path: Path) -> list[dict[str, Any]]:
        stems = {units.split(name)[0] for name in self.names}

        def is_known(title: str) -> bool:
            return units.split(title)[0] in stems

        table = units.with_units(read_table(path, is_known, most_rows=2 * MOST_RUNS))
        names = parameters_of(table, self.names, self.unknown)
        _refuse_past_limit(len(table.rows))
        runs: list[dict[str, Any]] = []
        for row in table.rows:
            runs.append(run := Parameters())
            for column, name in enumerate(names):
                if name:
                    run[name] = self.cell(name, table, row, column)
                else:
                    run.remarks[table.header[column]] = str(row.cells[column])
        return runs

    def runs(self, grid: Sequence[Sequence[str]], table: Path | None) -> list[Parameters]:
        """Each row of `table` with each combination of `grid`: a name, then its values."""
        _refuse_past_limit(prod(len(set(texts)) for _, *texts in grid))
        axes = [] if table is None else [self.rows(table)]
        axes += [self.axis(name, texts) for name, *texts in grid]
        names = [name for axis in axes for name in axis[0]]
        if repeated := [name for name in names if names.count(name) > 1]:
            raise InputError(f"{repeated[0]} is given twice: put all of its values in one place")
        _refuse_past_limit(prod(map(len, axes)))
        return [Parameters(*parts) for parts in product(*axes)]


class _OfNotebook(Values):
    def __init__(self, notebook: Notebook) -> None:
        self.notebook, self.kinds = notebook, kinds_of(notebook)
        self.names = self.kinds.keys()
        if not self.kinds:
            cause = "has no cell tagged `parameters` that assigns a name"
            raise InputError(f"{notebook.path}: {cause}")

    def of(self, name: str, text: str, read: Read = None, factor: float = 1) -> Any:
        if (kind := self.kinds[name]) is None:
            raise InputError(
                f"the type of {name} cannot be told from its default. Numbers, text, true or "
                "false, paths, and flat lists, tuples and NumPy arrays can be swept: write the "
                f"default as one of those, or annotate it, as in `{name}: float = …`"
            )
        ours = "groundbeam.py" in self.notebook.mentions
        value = scaled(typed(text, kind, read), factor)
        return checked(name, value, self.notebook.defaults[name], ours=ours)

    def may_be_empty(self, name: str) -> bool:
        return self.notebook.defaults[name] == ""


def _refuse_past_limit(runs: int) -> None:
    if runs > MOST_RUNS:
        raise InputError(f"{runs} runs are past the limit of {MOST_RUNS}: split the sweep")


def runs_of(
    notebook: Notebook, grid: Sequence[Sequence[str]], table: Path | None = None
) -> list[Parameters]:
    return _OfNotebook(notebook).runs(grid, table)
