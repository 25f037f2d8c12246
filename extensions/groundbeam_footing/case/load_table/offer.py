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
)
from groundbeam_footing.case.load_table.doubts import FACTORED
from groundbeam_footing.case.load_table.guess import Guess
from groundbeam_footing.case.load_table.headings import heading_of
from groundbeam_footing.case.load_table.numbers import is_amount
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


def _comment_on(guess: Guess) -> str:
    table, comments = guess.table, []
    for name, candidates in guess.undecided.items():
        comments.append(f"{name} may be {' or '.join(name_of(table, i) for i in candidates)}")
    if len(guess.undecided.get("force_kn", [])) > 1 and index_of(guess.columns, "action") is None:
        comments.append("each action may have its own, as in {dead: G, live: Q}")
    if "moment_knm" in guess.undecided:
        comments.append("ours bends the beam along its length")
    considered = {column.index for column in guess.columns}.union(*guess.undecided.values())
    others = [i for i in range(len(table.header)) if i not in considered and numbers_in(table, i)]
    if others:
        comments.append(f"this skips {listed(name_of(table, i) for i in others)}")
    return "; ".join(comments)


def _axis(table: Table, index: int | None) -> str:
    """The axis in a heading such as `F3` or `Ruy`, or else blank."""
    stem = "" if index is None else heading_of(table.header[index]).stem
    axis = re.fullmatch(r"(?:.*_|[a-z]{0,2})([xyz123])", stem)
    return _AXES.get(axis[1], axis[1]) if axis else ""


def _negate(table: Table, force: int | None, moments: Sequence[int]) -> tuple[Any, str]:
    """For a frame's export, the value of `negate` and a comment on it."""
    up, choices = _axis(table, force), {}
    for index in moments:
        if (axes := (up, _axis(table, index))) in NEEDS_NEGATING:
            choices[index] = ["moment_knm"] if NEEDS_NEGATING[axes] else []
    if not choices:
        return UNKNOWN, "[] if a positive moment turns the beam clockwise, or else [moment_knm]"
    rules = (f"{on_one_line(keys)} with {name_of(table, i)}" for i, keys in choices.items())
    comment = f"for reactions with {up} upward, {listed(rules)}; for loads, the opposite"
    return choices[moments[0]] if len(moments) == 1 else UNKNOWN, comment


def _cases(
    rows: Sequence[Row], columns: Sequence[Column], options: TableOptions, actions: Collection[str]
) -> dict[str, str]:
    """An entry for each case of the table, unless all are already the names of actions."""
    cases: dict[str, tuple[str, str]] = {}
    for row in rows:
        case = named_in(row, columns, "action")
        if case and label(case) not in cases:
            guess = SKIP if any(map(FACTORED.search, row.cells)) else UNKNOWN
            guess = case.casefold() if case.casefold() in actions else guess
            cases[label(case)] = case, options.cases.get(label(case), guess)
    if all(case in actions for case, _ in cases.values()):
        return {}
    return dict(list(cases.values())[:MOST_CASES])


def _from_table(
    table: Table, columns: Sequence[Column], options: TableOptions, actions: Collection[str]
) -> tuple[dict[str, Any], dict[str, str]]:
    """The block, and the comments on its keys."""
    block, comments = dict(options.given), {}
    moments = indices_of(columns, ["moment_knm"])
    if columns:
        block.setdefault("columns", _titles(table, columns))
    else:
        guess = Guess(table, actions)
        columns = guess.columns
        moments = guess.undecided.get("moment_knm") or indices_of(columns, ["moment_knm"])
        block["columns"] = _titles(table, columns) | dict.fromkeys(guess.undecided, UNKNOWN)
        comments["columns"] = _comment_on(guess)
    rows = [row for row in table.rows if any(map(is_amount, row.cells))]
    if "place" in block["columns"] and not options.places:
        places = dict.fromkeys(filter(None, (named_in(row, columns, "place") for row in rows)))
        block["places"] = dict.fromkeys(list(places)[:MOST_PLACES], UNKNOWN)
        comments["places"] = "keep this footing's, and give each its x_m along the beam"
        if len(places) > MOST_PLACES:
            comments["places"] += f"; the table has {len(places) - MOST_PLACES} more"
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
    """`table` and `columns` are given as far as they are known. `answer` settles the refusal."""
    block, comments = dict(options.given), dict[str, str]()
    if table is not None:
        block, comments = _from_table(table, columns, options, actions)
    for name, value in answer.items():
        block[name] = block.get(name, {}) | value if isinstance(value, dict) else value
        comments[name] = "the likelier reading: see above for the other"
        if UNKNOWN in on_one_line(value):
            comments[name] = "see above"
    lines = [OFFER, "", "loads:"]
    for name, value in block.items():
        if value != {}:
            comment = f"  # {comments[name]}" if comments.get(name) else ""
            lines.append(f"  {name}: {on_one_line(value)}{comment}")
    return "\n".join(lines)
