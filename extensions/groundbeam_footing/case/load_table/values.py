"""The chosen rows as loads, with the keys and the units of a case file."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from groundbeam_footing.case import schema
from groundbeam_footing.case.load_table.account import QuestionError
from groundbeam_footing.case.load_table.columns import Column, index_of
from groundbeam_footing.case.load_table.headings import MAGNITUDES, POSITIONS, QUANTITIES
from groundbeam_footing.case.load_table.load_units import LoadUnit
from groundbeam_footing.case.load_table.numbers import NumberReader, split_amount
from groundbeam_footing.case.load_table.options import TableOptions, label
from groundbeam_footing.case.load_table.rows import is_blank, named_in
from groundbeam_footing.tables.cells import Percent, Row
from groundbeam_footing.tables.table import Table, key

LAWS = {"нормальн": "normal", "логнормальн": "lognormal", "гумбел": "gumbel"}
OF_FORCES = ("x_m", "force_kn", "moment_knm", "width_m")
OF_STRIPS = ("from_m", "to_m", "load_kn_m", "end_load_kn_m")
# The range in which the greatest value of each key is believable.
LEAST = {"x_m": 0.1, "to_m": 0.1, "force_kn": 10}
GREATEST = dict.fromkeys((*POSITIONS, "width_m", "cov", "decay_per_m"), float(schema.LONGEST_M))
GREATEST |= dict.fromkeys(("force_kn", "moment_knm"), schema.MOST_KN)
GREATEST |= dict.fromkeys(("load_kn_m", "end_load_kn_m"), schema.MOST_KN_M)


class TableLoad(NamedTuple):
    values: dict[str, str]
    """Its keys, as a case file would give them."""
    row: Row
    place: str
    case: str
    """Its action as the table names it, before `cases`."""

    def size(self, name: str) -> float:
        return float(self.values.get(name, 0))

    @property
    def action(self) -> str:
        return self.values.get("action", "").casefold()

    @property
    def position(self) -> tuple[str | None, ...]:
        return tuple(self.values.get(name) for name in POSITIONS)


class ValueReader:
    def __init__(
        self,
        table: Table,
        columns: Sequence[Column],
        units: Mapping[Column, LoadUnit],
        rows: Sequence[Row],
        options: TableOptions,
    ) -> None:
        self.table, self.columns, self.rows, self.options = table, columns, rows, options
        self.sizes = {column: unit.sizes[QUANTITIES[column.key]] for column, unit in units.items()}
        believable = {
            column.index: (LEAST.get(column.key, 0) / size, GREATEST[column.key] / size)
            for column, size in self.sizes.items()
        }
        self.numbers = NumberReader(table, rows, believable, options.decimal)
        self.negated = set(options.negate or ())
        if "load_kn_m" in self.negated:
            self.negated.add("end_load_kn_m")

    def _number(self, row: Row, column: Column) -> str:
        cell, quantity = row.cells[column.index], QUANTITIES[column.key]
        size, own_unit = self.sizes[column], split_amount(cell)[1]
        if isinstance(cell, Percent):
            own_unit, size = None, 1
        if own_unit and quantity in own_unit.sizes:
            size = own_unit.sizes[quantity]
        elif own_unit or (isinstance(cell, Percent) and quantity != "ratio"):
            cause = f"{cell} is given as a {own_unit.quantity if own_unit else 'percentage'}"
            raise self.table.error(f"{cause}, where a {quantity} is needed", row, column.index)
        value = size * self.numbers.read(row, column.index)
        if column.key in self.negated:
            value = -value
        return f"{value + 0.0:.13g}"

    def _values(self, row: Row, columns: Sequence[Column]) -> dict[str, str]:
        values = {}
        for column in columns:
            cell = row.cells[column.index]
            if is_blank(cell):
                continue
            if column.key in QUANTITIES:
                values[column.key] = self._number(row, column)
            elif column.key == "distribution":
                laws = (law for stem, law in LAWS.items() if key(cell).startswith(stem))
                values[column.key] = next(laws, cell)
        return values

    def _load(self, row: Row, action: str) -> TableLoad:
        """`action` is given where each action has columns of its own."""
        values = self._values(row, [c for c in self.columns if c.action in ("", action)])
        place, case = named_in(row, self.columns, "place"), named_in(row, self.columns, "action")
        if place:
            given = schema.PlaceBlock.model_validate(self.options.places[label(place)])
            values = {
                k: f"{v:.13g}" for k, v in given.model_dump(exclude_unset=True).items()
            } | values
        if case := action or ("" if is_blank(case) else case):
            values["action"] = self.options.cases.get(label(case), case)
        elif index_of(self.columns, "action") is not None and "cov" not in values:
            cure = "fill it in, or give `fill_down: [action]` if it is that of the row above"
            raise QuestionError(
                self.table.error(f"has no action: {cure}", row),
                fill_down=[*self.options.fill_down, "action"],
            )
        return TableLoad(self._of_one_kind(values, row), row, place, case)

    def _of_one_kind(self, values: dict[str, str], row: Row) -> dict[str, str]:
        """A table of both forces and strips may have zeros in the cells that a row does not use."""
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
        unused = OF_FORCES if is_strip else OF_STRIPS if "x_m" in values else ()
        return {name: value for name, value in values.items() if name not in unused or float(value)}

    def loads(self) -> Iterator[TableLoad]:
        actions = dict.fromkeys(column.action for column in self.columns if column.action)
        for row in self.rows:
            loads = [self._load(row, action) for action in actions or [""]]
            loads = [load for load in loads if set(load.values) & set(MAGNITUDES)]
            if not loads:
                cause = "has no force, moment or load, so it comes out as nothing"
                raise self.table.error(f"{cause}: fill it in, or remove the row", row)
            yield from loads
