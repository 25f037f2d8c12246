"""The likeliest columns of a table that was refused, for the block that is offered."""

import re
from collections.abc import Collection, Sequence
from dataclasses import replace
from random import Random
from typing import NamedTuple

from groundbeam_footing.case.load_table.columns import (
    Column,
    candidate_columns,
    counts_the_rows,
    index_of,
    is_sideways,
    numbers_in,
    rows_with_numbers,
    stated_unit,
)
from groundbeam_footing.case.load_table.headings import JOINT, MAGNITUDES, heading_of
from groundbeam_footing.case.load_table.load_units import FORCE, LENGTH, LINE_LOAD, MOMENT
from groundbeam_footing.case.load_table.numbers import size_of
from groundbeam_footing.tables.cells import Row
from groundbeam_footing.tables.table import Table

MOST_ROWS_WEIGHED = 1000
DOMINANT = 3  # how many times the vertical forces outweigh any others, as a rule
GREATEST_CASE_NUMBER = 100
_CASE = re.compile(r"(?i)case|\bl/?c\b|загруж|lastfall|\bcas[o ]")
_MOMENT = re.compile(r"(^|_)([mм][^\W_]?($|_)|mom|мом|ru)")


def _sample(rows: tuple[Row, ...]) -> tuple[Row, ...]:
    """Draw rows from all through a long export, whose first may all be of one joint or case."""
    if len(rows) <= MOST_ROWS_WEIGHED:
        return rows
    return tuple(sorted(Random(0).sample(rows, MOST_ROWS_WEIGHED)))


class _ActionRank(NamedTuple):
    """The signs that a column holds load cases. They are compared in this order."""

    known_actions: int
    pairs_if_headed_as_a_case: int
    pairs: int
    """How many different pairs of a position and a value of this column the rows have."""
    leftness: int


class Guess:
    """A guess at what each column holds.

    `columns` are those that the table makes plain. `undecided` gives, for each key that it leaves
    open, the indices of the columns that may hold it.
    """

    def __init__(self, table: Table, actions: Collection[str]) -> None:
        self.table = replace(table, rows=_sample(table.rows))
        self.actions = actions
        self.rows = rows_with_numbers(self.table)
        self.recognised = candidate_columns(self.table, actions)
        self.columns = [
            Column(key, indices[0])
            for key, indices in self.recognised.items()
            if len(indices) == 1 and key not in MAGNITUDES
        ]
        self.undecided: dict[str, list[int]] = {}
        self._guess_position()
        self._guess_action()
        if self._has("from_m"):
            self._guess_line_loads()
        if self._has("x_m") or not self._has("from_m"):
            self._guess_forces()
            self._guess_moments()

    def unused_indices(self) -> list[int]:
        """Return the columns that are neither chosen nor among the undecided."""
        used = {column.index for column in self.columns}
        for candidates in self.undecided.values():
            used.update(candidates)
        return [index for index in range(len(self.table.header)) if index not in used]

    def _has(self, key: str) -> bool:
        return index_of(self.columns, key) is not None

    def _distinct_cells(self, index: int) -> set[str]:
        return {row.cells[index] for row in self.rows} - {""}

    def _free(self) -> list[int]:
        """Return the unused columns that hold anything."""
        return [index for index in self.unused_indices() if self._distinct_cells(index)]

    def _absolute_sum(self, index: int) -> float:
        return sum(abs(size_of(row.cells[index])) for row in self.rows)

    def _measures(self, index: int, quantity: str) -> bool:
        unit = stated_unit(self.table, index)
        return unit is not None and unit.quantity == quantity

    def _is_bare(self, index: int) -> bool:
        """Whether a column holds values with no unit."""
        if stated_unit(self.table, index) or counts_the_rows(self.table, index):
            return False
        return self._absolute_sum(index) > 0

    def _columns_of_names(self) -> list[int]:
        """Return the free columns that may hold names: words, or whole numbers with no unit."""
        return [
            index
            for index in self._free()
            if stated_unit(self.table, index) is None
            and all(cell.isdecimal() for cell in numbers_in(self.table, index))
        ]

    def _guess_position(self) -> None:
        if self._has("x_m") or self._has("from_m"):
            return
        header = self.table.header
        names = self._columns_of_names()
        joints = [index for index in names if JOINT.search(header[index])]
        if joints:
            self.columns.append(Column("place", joints[0]))
            return

        varying_names = [index for index in names if len(self._distinct_cells(index)) > 1]
        lengths = [index for index in self._free() if self._measures(index, LENGTH)]
        bare = [index for index in self._free() if self._is_bare(index)]
        if not lengths and bare and bare[0] not in varying_names:
            lengths = [bare[0]]
        if lengths:
            # A length may as well be a spacing, or be measured from the other end.
            self.undecided["x_m"] = self.recognised.get("x_m") or lengths
        elif varying_names:
            not_cases = [index for index in varying_names if not _CASE.search(header[index])]
            self.columns.append(Column("place", not_cases[0] if not_cases else varying_names[0]))

    def _position_index(self) -> int:
        """Return the likeliest column of places or positions, which by default is the first."""
        for column in self.columns:
            if column.key in ("place", "x_m"):
                return column.index
        if "x_m" in self.undecided:
            return self.undecided["x_m"][0]
        return 0

    def _rank_as_action(self, index: int) -> _ActionRank | None:
        """Rank a column as that of the load cases, or return None if nothing suggests it."""
        cells = self._distinct_cells(index)
        known_actions = len({cell.casefold() for cell in cells} & set(self.actions))
        is_headed_as_a_case = _CASE.search(self.table.header[index]) is not None
        # A column of cases tells apart the rows of one place, with a few small labels.
        position = self._position_index()
        pairs = len({(row.cells[position], row.cells[index]) for row in self.rows})
        looks_like_cases = (
            1 < len(cells) <= len(self.rows) / 2
            and all(0 <= size_of(cell) < GREATEST_CASE_NUMBER for cell in cells)
            and pairs > len(self._distinct_cells(position))
            and index not in self.recognised.get("moment_knm", [])
        )
        if not (known_actions or is_headed_as_a_case or looks_like_cases):
            return None
        return _ActionRank(
            known_actions=known_actions,
            pairs_if_headed_as_a_case=pairs if is_headed_as_a_case else 0,
            pairs=pairs,
            leftness=-index,
        )

    def _guess_action(self) -> None:
        if self._has("action"):
            return
        place = index_of(self.columns, "place")
        if place is not None:
            with_a_case = [row for row in self.rows if "/" in row.cells[place]]  # as in 11/2
            if 2 * len(with_a_case) > len(self.rows):
                self.columns.append(Column("action", place))
                return
        ranks = {}
        for index in self._columns_of_names():
            if rank := self._rank_as_action(index):
                ranks[index] = rank
        if ranks:
            self.columns.append(Column("action", max(ranks, key=lambda index: ranks[index])))

    def _guess_line_loads(self) -> None:
        starts = self.recognised.get("load_kn_m", [])
        ends = self.recognised.get("end_load_kn_m", [])
        if len(starts) == 1:
            self.columns.append(Column("load_kn_m", starts[0]))
            if ends:
                self.columns.append(Column("end_load_kn_m", ends[0]))
            return
        with_the_unit = [index for index in self._free() if self._measures(index, LINE_LOAD)]
        if by_action := self._by_action("load_kn_m", with_the_unit):
            self.columns += by_action
            return
        candidates = with_the_unit or [index for index in self._free() if self._is_bare(index)]
        if candidates:
            self.undecided["load_kn_m"] = candidates
        if len(with_the_unit) == 2:
            self.undecided["end_load_kn_m"] = candidates

    def _candidates(self, quantity: str) -> list[int]:
        """Return the free columns that may hold forces, or moments, the greatest values first.

        Columns with no unit are considered only if none has a unit of this quantity.
        """
        with_the_unit = []
        bare = []
        for index in self._free():
            if self._measures(index, quantity) and self._absolute_sum(index):
                with_the_unit.append(index)
            elif self._is_bare(index):
                stem = heading_of(self.table.header[index]).stem
                likely_quantity = MOMENT if _MOMENT.search(stem) else FORCE
                if likely_quantity == quantity:
                    bare.append(index)
        return sorted(with_the_unit or bare, key=self._absolute_sum, reverse=True)

    def _choose_or_leave_undecided(self, key: str, candidates: list[int]) -> None:
        any_is_sideways = any(is_sideways(self.table.header[index]) for index in candidates)
        # In a frame's export, which has places, y may be the vertical axis.
        is_doubtful = any_is_sideways and not self._has("place")
        if len(candidates) == 1 and not is_doubtful:
            self.columns.append(Column(key, candidates[0]))
        elif candidates:
            self.undecided[key] = candidates

    def _first_is_the_vertical_force(self, candidates: list[int]) -> bool:
        # A frame program gives three forces, and the vertical one is far the greatest.
        if len(candidates) < 2:
            return False
        greatest, *others = candidates
        dominates = self._absolute_sum(greatest) > DOMINANT * self._absolute_sum(others[0])
        # With no column of actions, a lesser force may well be another action's.
        others_are_sideways = all(is_sideways(self.table.header[index]) for index in others)
        return dominates and (self._has("action") or others_are_sideways)

    def _guess_forces(self) -> None:
        candidates = self._candidates(FORCE)
        if by_action := self._by_action("force_kn", candidates):
            self.columns += by_action
        elif self._first_is_the_vertical_force(candidates):
            self.columns.append(Column("force_kn", candidates[0]))
        else:
            self._choose_or_leave_undecided("force_kn", candidates)

    def _guess_moments(self) -> None:
        candidates = self._candidates(MOMENT)
        if by_action := self._by_action("moment_knm", candidates):
            self.columns += by_action
        else:
            self._choose_or_leave_undecided("moment_knm", candidates)

    def _action_in_heading(self, index: int) -> str | None:
        # The underscores at the ends make only whole words match.
        words = f"_{heading_of(self.table.header[index]).stem}_"
        for action in self.actions:
            if f"_{heading_of(action).stem}_" in words:
                return action
        return None

    def _by_action(self, key: str, candidates: Sequence[int]) -> list[Column]:
        """Return the candidates as columns if each is headed by a different action, or else []."""
        if self._has("action"):
            return []
        columns: dict[str, Column] = {}
        for index in sorted(candidates):
            action = self._action_in_heading(index)
            if action is None or action in columns:
                return []
            columns[action] = Column(key, index, action)
        return list(columns.values())
