"""A `loads` block to paste, made from a refused table's own headings.

It is only a guess for the user to check. What the table cannot tell stands as UNKNOWN, which a
case file refuses until it is filled in.
"""

import re
from collections.abc import Collection, Mapping, Sequence
from typing import Any

from groundbeam_footing.case.load_table.account import UNKNOWN, listed
from groundbeam_footing.case.load_table.columns import (
    Column,
    index_of,
    indices_of,
    name_of,
    numbers_in,
    rows_with_numbers,
)
from groundbeam_footing.case.load_table.doubts import FACTORED
from groundbeam_footing.case.load_table.guess import Guess
from groundbeam_footing.case.load_table.headings import heading_of
from groundbeam_footing.case.load_table.options import COLUMN_KEYS, SKIP, TableOptions, label
from groundbeam_footing.case.load_table.rows import named_in
from groundbeam_footing.case.yaml_writing import on_one_line
from groundbeam_footing.tables.cells import Row
from groundbeam_footing.tables.table import Table

MOST_PLACES = 12
MOST_CASES = 100
OFFER = "Check this block against the table, and paste it in place of the case's `loads`:"
# By the vertical axis and the moment's, whether a right-handed reaction needs its sign reversed.
# The beam lies along the third axis, which points to the right.
NEEDS_NEGATING = {("z", "y"): True, ("z", "x"): False, ("y", "z"): False, ("y", "x"): True}
_AXES = {"1": "x", "2": "y", "3": "z"}


def _titles(table: Table, columns: Sequence[Column]) -> dict[str, Any]:
    """Return the block's `columns`. One with no heading of its own is named by its number."""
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


def _comment_on(guess: Guess) -> str:
    table = guess.table
    comments = []
    for key, candidates in guess.undecided.items():
        names = " or ".join(name_of(table, index) for index in candidates)
        comments.append(f"{key} may be {names}")
    if len(guess.undecided.get("force_kn", [])) > 1 and index_of(guess.columns, "action") is None:
        comments.append("each action may have its own, as in {dead: G, live: Q}")
    if "moment_knm" in guess.undecided:
        comments.append("ours bends the beam along its length")
    skipped = [index for index in guess.unused_indices() if numbers_in(table, index)]
    if skipped:
        comments.append(f"this skips {listed(name_of(table, index) for index in skipped)}")
    return "; ".join(comments)


def _axis(table: Table, index: int | None) -> str:
    """Return the axis in a heading such as `F3` or `Ruy`, or else a blank."""
    if index is None:
        return ""
    match = re.fullmatch(r"(?:.*_|[a-z]{0,2})([xyz123])", heading_of(table.header[index]).stem)
    if match is None:
        return ""
    return _AXES.get(match[1], match[1])


def _negate(table: Table, force: int | None, moments: Sequence[int]) -> tuple[Any, str]:
    """Return the value of `negate` for a frame's export, and a comment on it.

    `force` is the column of vertical forces, and `moments` are those that may hold our moment.
    """
    up = _axis(table, force)
    negate_by_column = {}
    for index in moments:
        axes = up, _axis(table, index)
        if axes in NEEDS_NEGATING:
            negate_by_column[index] = ["moment_knm"] if NEEDS_NEGATING[axes] else []
    if not negate_by_column:
        return UNKNOWN, "[] if a positive moment turns the beam clockwise, or else [moment_knm]"
    rules = listed(
        f"{on_one_line(keys)} with {name_of(table, index)}"
        for index, keys in negate_by_column.items()
    )
    negate = negate_by_column[moments[0]] if len(moments) == 1 else UNKNOWN
    return negate, f"for reactions with {up} upward, {rules}; for loads, the opposite"


def _likely_action(case: str, row: Row, options: TableOptions, actions: Collection[str]) -> str:
    """Return what `cases` should give a load case, whose first row is `row`."""
    if label(case) in options.cases:
        return options.cases[label(case)]
    if case.casefold() in actions:
        return case.casefold()
    if any(map(FACTORED.search, row.cells)):
        return SKIP
    return UNKNOWN


def _cases(
    rows: Sequence[Row], columns: Sequence[Column], options: TableOptions, actions: Collection[str]
) -> dict[str, str]:
    """Return an entry for each load case, unless all are already the names of actions."""
    cases = {}
    labels = set()
    for row in rows:
        case = named_in(row, columns, "action")
        if case and label(case) not in labels:
            labels.add(label(case))
            cases[case] = _likely_action(case, row, options, actions)
    if all(case in actions for case in cases):
        return {}
    return dict(list(cases.items())[:MOST_CASES])


def _places(rows: Sequence[Row], columns: Sequence[Column]) -> tuple[dict[str, str], str]:
    """Return the block's `places` with their positions left to fill in, and a comment on them."""
    names = [named_in(row, columns, "place") for row in rows]
    places = [name for name in dict.fromkeys(names) if name]
    comment = "keep this footing's, and give each its x_m along the beam"
    if len(places) > MOST_PLACES:
        comment += f"; the table has {len(places) - MOST_PLACES} more"
    return dict.fromkeys(places[:MOST_PLACES], UNKNOWN), comment


def _from_table(
    table: Table, columns: Sequence[Column], options: TableOptions, actions: Collection[str]
) -> tuple[dict[str, Any], dict[str, str]]:
    """Return the case's block with what the table adds to it, and the comments on its keys."""
    block = dict(options.as_written)
    comments = {}
    if columns:
        moments = indices_of(columns, ["moment_knm"])
        block.setdefault("columns", _titles(table, columns))
    else:
        guess = Guess(table, actions)
        columns = guess.columns
        moments = guess.undecided.get("moment_knm") or indices_of(columns, ["moment_knm"])
        block["columns"] = _titles(table, columns) | dict.fromkeys(guess.undecided, UNKNOWN)
        comments["columns"] = _comment_on(guess)
    rows = rows_with_numbers(table)
    if "place" in block["columns"] and not options.places:
        block["places"], comments["places"] = _places(rows, columns)
        if moments and "negate" not in block:
            force = index_of(columns, "force_kn")
            block["negate"], comments["negate"] = _negate(table, force, moments)
    if cases := _cases(rows, columns, options, actions):
        block["cases"] = cases
        comments["cases"] = f"for each, one of the case file's actions, or {SKIP}"
    return block, comments


def offered_block(
    table: Table | None,
    columns: Sequence[Column],
    options: TableOptions,
    actions: Collection[str],
    answer: Mapping[str, Any],
) -> str:
    """Write the block to offer, after a line that says what to do with it.

    `table` and `columns` are given as far as they are known. `answer` holds the keys that would
    settle the refusal.
    """
    block = dict(options.as_written)
    comments: dict[str, str] = {}
    if table is not None:
        block, comments = _from_table(table, columns, options, actions)
    for name, value in answer.items():
        if isinstance(value, dict):
            block[name] = block.get(name, {}) | value
        else:
            block[name] = value
        if UNKNOWN in on_one_line(value):
            comments[name] = "see above"
        else:
            comments[name] = "the likelier reading: see above for the other"
    lines = [OFFER, "", "loads:"]
    for name, value in block.items():
        if value != {}:
            comment = f"  # {comments[name]}" if comments.get(name) else ""
            lines.append(f"  {name}: {on_one_line(value)}{comment}")
    return "\n".join(lines)
