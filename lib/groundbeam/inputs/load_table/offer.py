"""A `loads` block to paste, made from a refused table's own headings.

It is only a guess for the user to check. What the table cannot tell stands as UNKNOWN, which a
case file refuses until it is filled in.
"""

import re
from collections.abc import Collection, Mapping, Sequence
from typing import Any

from groundbeam.inputs.load_table.account import UNKNOWN, listed
from groundbeam.inputs.load_table.columns import (
    Column,
    counts_the_rows,
    index_of,
    name_of,
    numbers_in,
    recognised,
    stated_unit,
)
from groundbeam.inputs.load_table.doubts import FACTORED, REACTIONS
from groundbeam.inputs.load_table.headings import heading_of
from groundbeam.inputs.load_table.load_units import FORCE, LENGTH, MOMENT
from groundbeam.inputs.load_table.numbers import is_amount, size_of
from groundbeam.inputs.load_table.options import COLUMN_KEYS, SKIP, TableOptions, label
from groundbeam.inputs.load_table.rows import named_in
from groundbeam.inputs.tables import Table
from groundbeam.inputs.yaml_writing import on_one_line

MOST_PLACES = 12
MOST_CASES = 100
DOMINANT = 3  # how many times the vertical forces outweigh any others, as a rule
_JOINT = re.compile(r"(?i)joint|node|support|узел|узла|knoten|n(œ|oe)ud|nod[oe]")
_CASE = re.compile(r"(?i)case|l/?c\b|загруж|lastfall|\bcas[o ]")
OFFER = "Check this block against the table, and paste it in place of the case's `loads`:"
HINTS = {
    "negate": "a reaction's moment is the opposite of ours, which is clockwise: check its axis",
    "places": "keep this footing's, and give each its x_m along the beam",
    "cases": f"for each, one of the case's actions, or {SKIP}",
}


class _Guess:
    """The likeliest column for each key."""

    def __init__(self, table: Table, actions: Collection[str]) -> None:
        self.table, self.actions = table, actions
        self.rows = [row for row in table.rows if any(map(is_amount, row.cells))]
        self.known = recognised(table, actions)
        self.columns = [Column(name, at[0]) for name, at in self.known.items() if len(at) == 1]
        self.undecided: dict[str, list[int]] = {}
        self._position()
        self._action()
        self._magnitude("force_kn", FORCE)
        self._magnitude("moment_knm", MOMENT)

    def _free(self) -> list[int]:
        used = {column.index for column in self.columns}
        return [i for i in range(len(self.table.header)) if i not in used and self._values(i)]

    def _values(self, index: int) -> set[str]:
        return {row.cells[index] for row in self.rows} - {""}

    def _weight(self, index: int) -> float:
        return sum(abs(size_of(row.cells[index])) for row in self.rows)

    def _measures(self, index: int, quantity: str) -> bool:
        unit = stated_unit(self.table, index)
        return unit is not None and unit.quantity == quantity

    def _names(self) -> list[int]:
        """The free columns that may hold names: words, or whole numbers with no unit."""
        return [
            index
            for index in self._free()
            if stated_unit(self.table, index) is None
            and all(cell.isdecimal() for cell in numbers_in(self.table, index))
        ]

    def _position(self) -> None:
        if any(column.key in ("x_m", "from_m") for column in self.columns):
            return
        names = [index for index in self._names() if len(self._values(index)) > 1]
        joints = [i for i in self._names() if _JOINT.search(self.table.header[i])]
        lengths = [index for index in self._free() if self._measures(index, LENGTH)]
        numeric = [
            index
            for index in self._free()
            if numbers_in(self.table, index) and not counts_the_rows(self.table, index)
        ]
        if joints:
            self.columns.append(Column("place", joints[0]))
        elif lengths := self.known.get("x_m") or lengths:
            self._settle("x_m", lengths)
        elif numeric and numeric[0] not in names and not stated_unit(self.table, numeric[0]):
            self.columns.append(Column("x_m", numeric[0]))
        elif names:
            others = [index for index in names if not _CASE.search(self.table.header[index])]
            self.columns.append(Column("place", (others or names)[0]))

    def _action(self) -> None:
        place = index_of(self.columns, "place")
        if index_of(self.columns, "action") is not None:
            return
        if place is not None and all("/" in cell for cell in self._values(place)):
            self.columns.append(Column("action", place))
            return
        position = index_of(self.columns, "x_m") if place is None else place

        def rank(index: int) -> tuple[int, int, bool]:
            """A column of actions tells apart the rows of one place."""
            named = len({cell.casefold() for cell in self._values(index)} & set(self.actions))
            pairs = {(row.cells[position or 0], row.cells[index]) for row in self.rows}
            return named, len(pairs), bool(_CASE.search(self.table.header[index]))

        candidates = []
        for index in self._names():
            title = self.table.header[index]
            is_small = all(size_of(cell) < 100 for cell in self._values(index))
            repeats = 1 < len(self._values(index)) <= len(self.rows) / 2
            tells_apart = rank(index)[1] > len(self._values(position or 0))
            if _CASE.search(title) or rank(index)[0] or (is_small and repeats and tells_apart):
                candidates.append(index)
        if candidates:
            self.columns.append(Column("action", max(candidates, key=rank)))

    def _settle(self, name: str, candidates: list[int]) -> None:
        if len(candidates) == 1:
            self.columns.append(Column(name, candidates[0]))
        elif candidates:
            self.undecided[name] = candidates

    def _magnitude(self, name: str, quantity: str) -> None:
        """A frame program gives three forces and three moments, and only one of each is ours."""
        taken = index_of(self.columns, name)
        self.columns = [column for column in self.columns if column.key != name]
        candidates = []
        for index in self._free():
            title = self.table.header[index]
            is_a_moment = re.search(r"(?i)\b[mм](\w?\b|om|ом)|\bru", heading_of(title).stem)
            is_bare = stated_unit(self.table, index) is None and not counts_the_rows(
                self.table, index
            )
            fits_bare = is_bare and bool(is_a_moment) == (quantity == MOMENT)
            if self._weight(index) and (
                index == taken or self._measures(index, quantity) or fits_bare
            ):
                candidates.append(index)
        stated = [index for index in candidates if self._measures(index, quantity)]
        candidates = sorted(stated or candidates, key=self._weight, reverse=True)
        is_wide = index_of(self.columns, "action") is None
        if is_wide and (by_action := self._by_action(name, candidates)):
            self.columns += by_action
            return
        weights = [self._weight(index) for index in candidates[:2]]
        dominates = len(weights) == 2 and weights[0] > DOMINANT * weights[1]
        # With no column of actions, a lesser force may well be another action's.
        if quantity == FORCE and dominates and not (is_wide and self.actions):
            candidates = candidates[:1]
        self._settle(name, candidates)

    def _by_action(self, name: str, candidates: Sequence[int]) -> list[Column]:
        """Columns that are each headed by the name of an action, if all of them are."""
        columns = []
        for index in sorted(candidates):
            words = f"_{heading_of(self.table.header[index]).stem}_"
            named = [a for a in self.actions if f"_{heading_of(a).stem}_" in words]
            columns += [Column(name, index, action) for action in named[:1]]
        is_complete = len({column.action for column in columns}) == len(candidates)
        return columns if is_complete else []


def _titles(table: Table, columns: Sequence[Column]) -> dict[str, Any]:
    """The block's `columns`. One with no heading of its own is named by its place."""
    titles: dict[str, Any] = {}
    for column in sorted(columns, key=lambda column: COLUMN_KEYS.index(column.key)):
        title = table.header[column.index]
        if not title or table.header.count(title) > 1:
            title = f"column {column.index + 1}"
        if column.action:
            titles.setdefault(column.key, {})[column.action] = title
        else:
            titles[column.key] = title
    return titles


def _comment_on(guess: _Guess) -> str:
    table = guess.table
    comments = [
        f"{name} is one of {', '.join(name_of(table, i) for i in candidates)}"
        for name, candidates in guess.undecided.items()
    ]
    if "force_kn" in guess.undecided and index_of(guess.columns, "action") is None:
        comments.append("give each action its own as in {dead: G, live: Q}")
    if "moment_knm" in guess.undecided:
        comments.append("ours bends the beam along its length")
    considered = {column.index for column in guess.columns}.union(*guess.undecided.values())
    others = [i for i in range(len(table.header)) if i not in considered and numbers_in(table, i)]
    if others:
        comments.append(f"this skips {listed(name_of(table, i) for i in others)}")
    return "; ".join(comments)


def _cases(
    table: Table, columns: Sequence[Column], options: TableOptions, actions: Collection[str]
) -> dict[str, str]:
    """A line for each case of the table, unless all are already the names of actions."""
    cases: dict[str, str] = {}
    for row in table.rows:
        case = named_in(row, columns, "action")
        if case and case not in cases and any(map(is_amount, row.cells)):
            guess = SKIP if any(map(FACTORED.search, row.cells)) else UNKNOWN
            guess = case.casefold() if case.casefold() in actions else guess
            cases[case] = options.cases.get(label(case), guess)
    by_label = {label(case): case for case in cases}
    if set(cases) <= set(actions):
        return {}
    return {case: cases[case] for case in list(by_label.values())[:MOST_CASES]}


def offered_block(
    table: Table | None,
    columns: Sequence[Column],
    options: TableOptions,
    actions: Collection[str],
    answer: Mapping[str, Any],
) -> str:
    """`table` and `columns` are given as far as they are known. `answer` settles the refusal."""
    block, comments = dict(options.given), dict[str, str]()
    if table is not None:
        if columns:
            block.setdefault("columns", _titles(table, columns))
        else:
            guess = _Guess(table, actions)
            columns = guess.columns
            block["columns"] = _titles(table, columns) | dict.fromkeys(guess.undecided, UNKNOWN)
            comments["columns"] = _comment_on(guess)
        places = dict.fromkeys(named_in(row, columns, "place") for row in table.rows)
        if "place" in block["columns"] and not options.places:
            block["places"] = dict.fromkeys(list(filter(None, places))[:MOST_PLACES], UNKNOWN)
        titles = (cell for row in table.titles for cell in row.cells)
        is_of_a_frame = "place" in block["columns"] and not options.places
        holds_reactions = is_of_a_frame or (not answer and any(map(REACTIONS.search, titles)))
        if holds_reactions and "moment_knm" in block["columns"]:
            block.setdefault("negate", ["moment_knm"])
        if cases := _cases(table, columns, options, actions):
            block["cases"] = cases
    comments |= {name: hint for name, hint in HINTS.items() if name not in options.given}
    for name, value in answer.items():
        block[name] = block.get(name, {}) | value if isinstance(value, dict) else value
        comments.pop(name, None)

    lines = [OFFER, "", "loads:"]
    for name, value in block.items():
        if value != {}:
            comment = f"  # {comments[name]}" if comments.get(name) else ""
            lines.append(f"  {name}: {on_one_line(value)}{comment}")
    return "\n".join(lines)
