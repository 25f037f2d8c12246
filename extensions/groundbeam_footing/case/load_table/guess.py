"""The likeliest columns of a table that was refused, for the block that is offered."""

import re
from collections.abc import Collection, Sequence
from dataclasses import replace
from random import Random

from groundbeam_footing.case.load_table.columns import (
    Column,
    counts_the_rows,
    index_of,
    is_sideways,
    numbers_in,
    recognised,
    stated_unit,
)
from groundbeam_footing.case.load_table.headings import JOINT, MAGNITUDES, heading_of
from groundbeam_footing.case.load_table.load_units import FORCE, LENGTH, LINE_LOAD, MOMENT
from groundbeam_footing.case.load_table.numbers import is_amount, size_of
from groundbeam_footing.tables.cells import Row
from groundbeam_footing.tables.table import Table

MOST_ROWS_WEIGHED = 1000
DOMINANT = 3  # how many times the vertical forces outweigh any others, as a rule
GREATEST_CASE_NUMBER = 100
_CASE = re.compile(r"(?i)case|\bl/?c\b|загруж|lastfall|\bcas[o ]")
_MOMENT = re.compile(r"(^|_)([mм][^\W_]?($|_)|mom|мом|ru)")


def _sample(rows: tuple[Row, ...]) -> tuple[Row, ...]:
    if len(rows) <= MOST_ROWS_WEIGHED:
        return rows
    return tuple(sorted(Random(0).sample(rows, MOST_ROWS_WEIGHED)))


class Guess:
    """`columns` are those that the table makes plain. `undecided` has the others' candidates."""

    def __init__(self, table: Table, actions: Collection[str]) -> None:
        # Rows from all through a long export, since its first may all be of one joint or one case.
        table = replace(table, rows=_sample(table.rows))
        self.table, self.actions = table, actions
        self.rows = [row for row in table.rows if any(map(is_amount, row.cells))]
        self.known = recognised(table, actions)
        self.columns = [
            Column(name, indices[0])
            for name, indices in self.known.items()
            if len(indices) == 1 and name not in MAGNITUDES
        ]
        self.undecided: dict[str, list[int]] = {}
        self._position()
        self._action()
        if self._has("from_m"):
            self._line_loads()
        if self._has("x_m") or not self._has("from_m"):
            self._forces()
            self._moments()

    def _has(self, key: str) -> bool:
        return index_of(self.columns, key) is not None

    def _values(self, index: int) -> set[str]:
        return {row.cells[index] for row in self.rows} - {""}

    def _free(self) -> list[int]:
        used = {column.index for column in self.columns}.union(*self.undecided.values())
        return [i for i in range(len(self.table.header)) if i not in used and self._values(i)]

    def _weight(self, index: int) -> float:
        return sum(abs(size_of(row.cells[index])) for row in self.rows)

    def _measures(self, index: int, quantity: str) -> bool:
        unit = stated_unit(self.table, index)
        return unit is not None and unit.quantity == quantity

    def _is_bare(self, index: int) -> bool:
        """Whether it holds values with no unit."""
        if stated_unit(self.table, index) or counts_the_rows(self.table, index):
            return False
        return self._weight(index) > 0

    def _names(self) -> list[int]:
        """The free columns that may hold names: words, or whole numbers with no unit."""
        return [
            index
            for index in self._free()
            if stated_unit(self.table, index) is None
            and all(cell.isdecimal() for cell in numbers_in(self.table, index))
        ]

    def _position(self) -> None:
        if self._has("x_m") or self._has("from_m"):
            return
        header = self.table.header
        names = [index for index in self._names() if len(self._values(index)) > 1]
        joints = [index for index in self._names() if JOINT.search(header[index])]
        lengths = [index for index in self._free() if self._measures(index, LENGTH)]
        first_bare = [index for index in self._free() if self._is_bare(index)][:1]
        if joints:
            self.columns.append(Column("place", joints[0]))
        elif lengths or (first_bare and first_bare[0] not in names):
            # A length may as well be a spacing, or be measured from the other end.
            self.undecided["x_m"] = self.known.get("x_m") or lengths or first_bare
        elif names:
            others = [index for index in names if not _CASE.search(header[index])]
            self.columns.append(Column("place", (others or names)[0]))

    def _action(self) -> None:
        place = index_of(self.columns, "place")
        if self._has("action"):
            return
        if place is not None and 2 * sum("/" in r.cells[place] for r in self.rows) > len(self.rows):
            self.columns.append(Column("action", place))
            return
        positions = [column.index for column in self.columns if column.key in ("place", "x_m")]
        position = [*positions, *self.undecided.get("x_m", []), 0][0]
        ranks = {}
        for index in self._names():
            values = self._values(index)
            named = len({cell.casefold() for cell in values} & set(self.actions))
            is_titled = _CASE.search(self.table.header[index]) is not None
            # A column of cases tells apart the rows of one place, with a few small labels.
            pairs = len({(row.cells[position], row.cells[index]) for row in self.rows})
            are_labels = 1 < len(values) <= len(self.rows) / 2
            are_small = all(0 <= size_of(cell) < GREATEST_CASE_NUMBER for cell in values)
            tells_apart = are_labels and are_small and pairs > len(self._values(position))
            if (
                named
                or is_titled
                or (tells_apart and index not in self.known.get("moment_knm", []))
            ):
                ranks[index] = named, is_titled and pairs, pairs, -index
        if ranks:
            self.columns.append(Column("action", max(ranks, key=ranks.__getitem__)))

    def _line_loads(self) -> None:
        stated = [index for index in self._free() if self._measures(index, LINE_LOAD)]
        known = [*self.known.get("load_kn_m", [])[:1], *self.known.get("end_load_kn_m", [])[:1]]
        if len(self.known.get("load_kn_m", [])) == 1:
            self.columns += map(Column, ("load_kn_m", "end_load_kn_m"), known)
        elif by_action := self._by_action("load_kn_m", stated):
            self.columns += by_action
        elif candidates := stated or [index for index in self._free() if self._is_bare(index)]:
            self.undecided["load_kn_m"] = candidates
            if len(stated) == 2:
                self.undecided["end_load_kn_m"] = candidates

    def _candidates(self, quantity: str) -> list[int]:
        """The free columns that may be of this quantity, with the greatest values first."""
        candidates = []
        for index in self._free():
            stem = heading_of(self.table.header[index]).stem
            fits_bare = self._is_bare(index) and bool(_MOMENT.search(stem)) == (quantity == MOMENT)
            if fits_bare or (self._measures(index, quantity) and self._weight(index)):
                candidates.append(index)
        stated = [index for index in candidates if self._measures(index, quantity)]
        return sorted(stated or candidates, key=self._weight, reverse=True)

    def _settle(self, name: str, candidates: list[int]) -> None:
        # In a frame's export, y may be the vertical axis.
        is_doubtful = not self._has("place") and any(
            is_sideways(self.table.header[i]) for i in candidates
        )
        if len(candidates) == 1 and not is_doubtful:
            self.columns.append(Column(name, candidates[0]))
        elif candidates:
            self.undecided[name] = candidates

    def _forces(self) -> None:
        """A frame program gives three forces, and the vertical one is far the greatest."""
        candidates = self._candidates(FORCE)
        if by_action := self._by_action("force_kn", candidates):
            self.columns += by_action
            return
        weights = [self._weight(index) for index in candidates[:2]]
        dominates = len(weights) == 2 and weights[0] > DOMINANT * weights[1]
        # With no column of actions, a lesser force may well be another action's.
        others_are_sideways = all(is_sideways(self.table.header[i]) for i in candidates[1:])
        if dominates and (self._has("action") or others_are_sideways):
            self.columns.append(Column("force_kn", candidates[0]))
        else:
            self._settle("force_kn", candidates)

    def _moments(self) -> None:
        candidates = self._candidates(MOMENT)
        if by_action := self._by_action("moment_knm", candidates):
            self.columns += by_action
        else:
            self._settle("moment_knm", candidates)

    def _by_action(self, name: str, candidates: Sequence[int]) -> list[Column]:
        """Columns that are each headed by the name of an action, if all of them are."""
        columns = []
        for index in sorted(candidates):
            words = f"_{heading_of(self.table.header[index]).stem}_"
            named = [action for action in self.actions if f"_{heading_of(action).stem}_" in words]
            columns += [Column(name, index, action) for action in named[:1]]
        is_complete = len({column.action for column in columns}) == len(candidates)
        return columns if is_complete and not self._has("action") else []
