"""The runs of a sweep, from `-p` options and the rows of a table."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterable, Sequence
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
from groundbeam_tools.packages import FOLDERS
from groundbeam_tools.sweeps.columns import parameter_named, parameters_of, stem_of, unit_of
from groundbeam_tools.sweeps.kinds import kinds_of
from groundbeam_tools.sweeps.known_parameters import check_if_known
from groundbeam_tools.sweeps.values import NumberReader, parse_value, scaled

MOST_RUNS = 10_000


class Parameters(dict[str, Any]):
    """One run's values. Its `remarks` go to the results, and change nothing about the run."""

    def __init__(self, values: dict[str, Any] | None = None) -> None:
        super().__init__(values or {})
        self.remarks: dict[str, str] = {}


def _merged(choices: Iterable[Parameters]) -> Parameters:
    merged = Parameters()
    for choice in choices:
        merged.update(choice)
        merged.remarks.update(choice.remarks)
    return merged


def _refuse_past_limit(runs: int) -> None:
    if runs > MOST_RUNS:
        raise InputError(f"{runs} runs are past the limit of {MOST_RUNS}: split the sweep")


def _unit_factor(name: str, table: Table, row: Row, column: int) -> float:
    """What turns a cell's number into the unit of the parameter `name`."""
    if not units.stated(table, column) and units.split(table.header[column]) == units.split(name):
        return 1.0
    unit = unit_of(name)
    factor = units.factor(table, column, unit)  # which also refuses a unit that does not fit
    if isinstance(row.cells[column], Percent):  # it shows 15%, and already holds 0.15
        return 1 / unit.size if unit else 1.0
    return factor


class Sweepable(ABC):
    """A notebook or a case: the names of its parameters, and how to read their values."""

    names: Collection[str]

    @abstractmethod
    def parse(
        self, name: str, text: str, read_number: NumberReader | None = None, factor: float = 1
    ) -> Any:
        """A parameter's value, as `parse_value` reads it, times the `factor` of its unit."""

    def describe_unknown(self, name: str) -> str:
        return unknown("parameter", name, self.names)

    def may_be_empty(self, name: str) -> bool:
        return False

    def runs(self, grid: Sequence[Sequence[str]], table: Path | None) -> list[Parameters]:
        """Each row of `table` with each combination of `grid`.

        An item of `grid` is one `-p` option: a name, and then its values.
        """
        _refuse_past_limit(prod(len(set(texts)) for _, *texts in grid))
        axes = [] if table is None else [self._read_table(table)]
        axes += [self._read_option(name, texts) for name, *texts in grid]
        names = [name for axis in axes for name in axis[0]]
        for name in names:
            if names.count(name) > 1:
                raise InputError(f"{name} is given twice: put all of its values in one place")
        _refuse_past_limit(prod(map(len, axes)))
        return [_merged(choices) for choices in product(*axes)]

    def _read_option(self, typed_name: str, texts: Sequence[str]) -> list[Parameters]:
        name = parameter_named(typed_name, self.names)
        if name is None:
            raise InputError(self.describe_unknown(typed_name))
        if not texts:
            raise InputError(f"-p {name} has no values: write -p {name} VALUE VALUE …")
        distinct = {}
        for text in texts:
            try:
                value = self.parse(name, text)
            except InputError as error:
                raise InputError(f"-p {name} {text[:60]}: {error}") from None
            distinct[repr(value)] = value  # a list cannot be a key itself
        return [Parameters({name: value}) for value in distinct.values()]

    def _read_table(self, path: Path) -> list[Parameters]:
        stems = {stem_of(name) for name in self.names}

        def is_known(title: str) -> bool:
            return stem_of(title) in stems

        table = units.with_units(read_table(path, is_known, most_rows=2 * MOST_RUNS))
        names = parameters_of(table, self.names, self.describe_unknown)
        _refuse_past_limit(len(table.rows))
        runs = []
        for row in table.rows:
            run = Parameters()
            for column, name in enumerate(names):
                if name:
                    run[name] = self._read_cell(name, table, row, column)
                else:
                    run.remarks[table.header[column]] = str(row.cells[column])
            runs.append(run)
        return runs

    def _read_cell(self, name: str, table: Table, row: Row, column: int) -> Any:
        factor = _unit_factor(name, table, row, column)
        text = row.cells[column]
        if not text and not self.may_be_empty(name):
            raise table.error("is empty: give a value, or drop the column", row, column)
        try:
            return self.parse(name, text, partial(table.number, row, column), factor)
        except InputError as error:
            if str(error).startswith(f"{table.path},"):  # it names its cell already
                raise
            raise table.error(str(error), row, column) from None


class _SweptNotebook(Sweepable):
    def __init__(self, notebook: Notebook) -> None:
        self.notebook = notebook
        self.kinds = kinds_of(notebook)
        self.names = self.kinds.keys()
        if not self.kinds:
            cause = "has no cell tagged `parameters` that assigns a name"
            raise InputError(f"{notebook.path}: {cause}")
        self.uses_groundbeam = any(notebook.uses_package(package) for package in FOLDERS)

    def parse(
        self, name: str, text: str, read_number: NumberReader | None = None, factor: float = 1
    ) -> Any:
        kind = self.kinds[name]
        if kind is None:
            raise InputError(
                f"the type of {name} cannot be told from its default. Numbers, text, true or "
                "false, paths, and flat lists, tuples and NumPy arrays can be swept: write the "
                f"default as one of those, or annotate it, as in `{name}: float = …`"
            )
        value = scaled(parse_value(text, kind, read_number), factor)
        default = self.notebook.defaults[name]
        return check_if_known(name, value, default, uses_groundbeam=self.uses_groundbeam)

    def may_be_empty(self, name: str) -> bool:
        return self.notebook.defaults[name] == ""


def runs_of(
    notebook: Notebook, grid: Sequence[Sequence[str]], table: Path | None = None
) -> list[Parameters]:
    """The parameters of each run of a notebook. See `Sweepable.runs`."""
    return _SweptNotebook(notebook).runs(grid, table)
