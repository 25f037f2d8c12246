"""The chosen rows as loads, with the keys and the units of a case file."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from groundbeam_footing.case import schema
from groundbeam_footing.case.load_table.account import QuestionError
from groundbeam_footing.case.load_table.columns import Column, index_of
from groundbeam_footing.case.load_table.headings import MAGNITUDES, POSITIONS, QUANTITIES
from groundbeam_footing.case.load_table.load_units import LoadUnit
from groundbeam_footing.case.load_table.numbers import BelievableRange, NumberReader, unit_part
from groundbeam_footing.case.load_table.options import TableOptions, label
from groundbeam_footing.case.load_table.rows import is_blank, named_in
from groundbeam_footing.tables.cells import Percent, Row
from groundbeam_footing.tables.table import Table, key

# How the Russian name of each distribution begins.
RUSSIAN_DISTRIBUTIONS = {"нормальн": "normal", "логнормальн": "lognormal", "гумбел": "gumbel"}
FORCE_KEYS = ("x_m", "force_kn", "moment_knm", "width_m")
STRIP_KEYS = ("from_m", "to_m", "load_kn_m", "end_load_kn_m")
# The range in which the greatest value of each key is believable.
LEAST = {"x_m": 0.1, "to_m": 0.1, "force_kn": 10}
GREATEST = {
    **dict.fromkeys((*POSITIONS, "width_m", "cov", "decay_per_m"), schema.LONGEST_M),
    **dict.fromkeys(("force_kn", "moment_knm"), schema.MOST_KN),
    **dict.fromkeys(("load_kn_m", "end_load_kn_m"), schema.MOST_KN_M),
}


class TableLoad(NamedTuple):
    values: dict[str, str]
    """Its keys, as a case file would give them."""
    row: Row
    place: str
    case: str
    """Its action as the table names it, before `cases`."""

    def size(self, name: str) -> float:
        """Return the value of a key, or 0 if the load lacks it."""
        return float(self.values.get(name, 0))

    @property
    def action(self) -> str:
        return self.values.get("action", "").casefold()

    @property
    def position(self) -> tuple[str | None, ...]:
        return tuple(self.values.get(name) for name in POSITIONS)


def _distribution(cell: str) -> str:
    for stem, name in RUSSIAN_DISTRIBUTIONS.items():
        if key(cell).startswith(stem):
            return name
    return cell


class ValueReader:
    def __init__(
        self,
        table: Table,
        columns: Sequence[Column],
        units: Mapping[Column, LoadUnit],
        rows: Sequence[Row],
        options: TableOptions,
    ) -> None:
        self.table = table
        self.columns = columns
        self.rows = rows
        self.options = options
        self.unit_sizes = {column: unit.sizes[column.quantity] for column, unit in units.items()}
        believable = {
            column.index: BelievableRange(
                least=LEAST.get(column.key, 0) / size, greatest=GREATEST[column.key] / size
            )
            for column, size in self.unit_sizes.items()
        }
        self.numbers = NumberReader(table, rows, believable, options.decimal)
        self.negated = set(options.negate or ())
        if "load_kn_m" in self.negated:
            self.negated.add("end_load_kn_m")

    def _unit_size(self, row: Row, column: Column) -> float:
        """Return the size of a cell's own unit if it has one, and otherwise of its column's."""
        cell = row.cells[column.index]
        if isinstance(cell, Percent):
            if column.quantity == "ratio":
                return 1  # the cell holds a fraction, though it shows a percentage
            given_as = "percentage"
        elif unit := unit_part(cell):
            if column.quantity in unit.sizes:
                return unit.sizes[column.quantity]
            given_as = unit.quantity
        else:
            return self.unit_sizes[column]
        cause = f"{cell} is given as a {given_as}, where a {column.quantity} is needed"
        raise self.table.error(cause, row, column.index)

    def _number(self, row: Row, column: Column) -> str:
        value = self._unit_size(row, column) * self.numbers.read(row, column.index)
        if column.key in self.negated:
            value = -value
        return f"{value + 0.0:.13g}"  # adding zero turns -0 into 0

    def _values(self, row: Row, columns: Sequence[Column]) -> dict[str, str]:
        values = {}
        for column in columns:
            cell = row.cells[column.index]
            if is_blank(cell):
                continue
            if column.key in QUANTITIES:
                values[column.key] = self._number(row, column)
            elif column.key == "distribution":
                values[column.key] = _distribution(cell)
        return values

    def _values_of_place(self, place: str) -> dict[str, str]:
        """Return the `x_m`, and any `width_m`, that the block gives a place."""
        block = schema.PlaceBlock.model_validate(self.options.places[label(place)])
        numbers = block.model_dump(exclude_unset=True)
        return {name: f"{value:.13g}" for name, value in numbers.items()}

    def _load(self, row: Row, action: str) -> TableLoad:
        """Read a row's load. `action` is blank unless each action has columns of its own."""
        columns = [column for column in self.columns if column.action in ("", action)]
        values = self._values(row, columns)
        place = named_in(row, self.columns, "place")
        if place:
            values = self._values_of_place(place) | values
        case = named_in(row, self.columns, "action")
        if action or is_blank(case):
            case = action
        if case:
            values["action"] = self.options.cases.get(label(case), case)
        elif index_of(self.columns, "action") is not None and "cov" not in values:
            cure = "fill it in, or give `fill_down: [action]` if it is that of the row above"
            raise QuestionError(
                self.table.error(f"has no action: {cure}", row),
                fill_down=[*self.options.fill_down, "action"],
            )
        return TableLoad(self._as_force_or_strip(values, row), row, place, case)

    def _as_force_or_strip(self, values: dict[str, str], row: Row) -> dict[str, str]:
        """Check that a row is a force or a strip, and drop the zeros in the other kind's keys.

        A table of both kinds may have zeros in the cells that a row does not use.
        """
        is_force = any(float(values.get(name, 0)) for name in ("force_kn", "moment_knm"))
        is_strip = any(float(values.get(name, 0)) for name in ("load_kn_m", "end_load_kn_m"))
        if is_force and is_strip:
            raise self.table.error("holds both a force and a strip: give each a row", row)
        if is_strip and "from_m" not in values:
            raise self.table.error("has a load per metre, which needs from_m and to_m", row)
        if is_force and "x_m" not in values and "from_m" in values:
            cure = "a strip takes a load per metre, and a force takes x_m"
            raise self.table.error(f"has a force and the ends of a strip: {cure}", row)
        if is_force and "x_m" not in values:
            cure = "fill it in, or give `fill_down: [x_m]` if it is that of the row above"
            error = self.table.error(f"x_m: {schema.MISSING}: {cure}", row)
            raise QuestionError(error, fill_down=[*self.options.fill_down, "x_m"])
        unused: tuple[str, ...] = ()
        if is_strip:
            unused = FORCE_KEYS
        elif "x_m" in values:
            unused = STRIP_KEYS
        return {
            name: value for name, value in values.items() if name not in unused or float(value) != 0
        }

    def loads(self) -> Iterator[TableLoad]:
        """Yield a load for each row, or several if each action has columns of its own."""
        actions = list(dict.fromkeys(column.action for column in self.columns if column.action))
        if not actions:
            actions = [""]
        for row in self.rows:
            loads = [self._load(row, action) for action in actions]
            loads = [load for load in loads if set(load.values) & set(MAGNITUDES)]
            if not loads:
                cause = "has no force, moment or load, so it comes out as nothing"
                raise self.table.error(f"{cause}: fill it in, or remove the row", row)
            yield from loads
