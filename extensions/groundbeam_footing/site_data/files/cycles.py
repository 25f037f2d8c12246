"""Choosing one loading out of several.

Reloaded soil is much stiffer, so loading cycles are pooled only if the user asks for that.
"""

import re
from collections.abc import Sequence
from dataclasses import replace

from groundbeam_footing.site_data.files import site_columns
from groundbeam_footing.site_data.files.labels import (
    KEEP_ALL,
    Spot,
    label,
    labels_in,
    rows_labelled,
    spot_of,
    where_option,
)
from groundbeam_footing.site_data.files.readings import listed
from groundbeam_footing.tables.cells import Row
from groundbeam_footing.tables.table import Table, is_missing, key

ALL = "all"
FIRST = "first"
_RISK_OF_POOLING = "If some are reloadings, the mean is too high, which is unsafe"
# These patterns match the `key` of a label, such as `cycle_1` for `Cycle 1`.
_NUMBERED = re.compile(
    r"((load_)?(cycle|cyc|loop|stage|step|increment|inc|цикл|ступень|этап|петля|[cls])_?)?"
    r"0*(?P<number>\d+)(st|nd|rd|th|_?ы?й|_?а?я|_?о?е)?(_(cycle|loop|stage|loading|цикл|ступень))?"
)
_FIRST = re.compile(
    r"i|load(ing)?|нагружение|нагрузка"
    r"|(first|initial|virgin|primary|перв(ый|ая|ое)|первичн(ый|ая|ое))"
    r"(_(load(ing)?|cycle|loop|stage|нагружение|нагрузка|цикл|ступень|ветвь))?"
)
# The word alone, or after a test's name. In a longer remark it may mean anything.
_RELOADING = re.compile(
    r"([^\W_]*_?\d+_)?(unload(ing)?_)?"
    r"(re_?load(ing|ed)?|wiederbelastung|повторн(ое|ая)_(нагружение|нагрузка))"
    r"(_(cycle|loop|stage))?_?\d*"
)


def _says_reloading(cell: str) -> bool:
    return bool(_RELOADING.fullmatch(key(cell[:60])))


def _loading_number(name: str) -> int | None:
    """Which loading a label means, counted from 1, if it plainly says so."""
    if numbered := _NUMBERED.fullmatch(key(label(name))[:40]):
        return None if name.startswith("-") else int(numbered["number"])
    return 1 if _FIRST.fullmatch(key(name)) else None


def _first_loading(names: Sequence[str]) -> str | None:
    """The label of the first loading, if that is beyond doubt.

    A blank or a cycle 0 may have come before cycle 1, so either of them leaves it in doubt.
    """
    numbers = [_loading_number(name) for name in names]
    if numbers.count(1) != 1 or 0 in numbers or "" in names:
        return None
    return names[numbers.index(1)]


def _spot_count(table: Table, columns: Sequence[int]) -> int:
    return len({spot_of(row, columns) for row in table.rows})


def _splits_a_spot(table: Table, column: int, spot_columns: Sequence[int]) -> bool:
    """Whether `column` tells apart two readings at one place and depth, or may do so."""
    # Where cells were merged, only a test's first row says where it is.
    for cells in map(table.column, spot_columns):
        if any(cells) and not all(cells):
            return True
    return _spot_count(table, [*spot_columns, column]) > _spot_count(table, spot_columns)


def _listed_labels(names: Sequence[str]) -> str:
    return listed([name or "blank" for name in names])


def _lone_loading_notes(table: Table, column: int, name: str) -> list[str]:
    """Query a column that has one label throughout, if that may not be the first loading."""
    if not site_columns.is_loading(table.keys[column]) or not name or _loading_number(name) == 1:
        return []
    return [f"All values have {name} in {table.title(column)}: is that the loading you want?"]


def _choice_note(
    table: Table, column: int, spot_columns: Sequence[int], choice: str, which: str, option: str
) -> str:
    """Say what was left out by taking the label `choice`. `which` is `first` or `chosen`."""
    chosen = rows_labelled(table, column, choice)
    note = (
        f"Only the {which} loading, {choice}, was taken from {table.title(column)}, which holds "
        f"{_listed_labels(labels_in(table.rows, column))}. Rows of the others were left out: "
        f"{len(table.rows) - len(chosen.rows)}. Choose another with {option}, or {KEEP_ALL}."
    )
    spots = _spot_count(table, spot_columns)
    if lost := spots - _spot_count(chosen, spot_columns):
        note += f" Tests that have no value for this loading were left out: {lost} of {spots}."
    return note


def _choose_first(
    table: Table, column: int, spot_columns: Sequence[int], option: str
) -> tuple[str | None, list[str]]:
    """The label of the first loading, or None to keep every row, and notes.

    `option` is how the user could choose another.
    """
    names = labels_in(table.rows, column)
    if len(names) == 1:
        return None, _lone_loading_notes(table, column, names[0])
    if not _splits_a_spot(table, column, spot_columns) and not any(map(_says_reloading, names)):
        return None, [
            f"Each place and depth has only one entry in {table.title(column)} "
            f"({_listed_labels(names)}), so all were kept. "
            f"{_RISK_OF_POOLING}: then choose one loading with {option}."
        ]
    cause = f"holds several loadings ({_listed_labels(names)})"
    advice = f"choose one with {option}, or {KEEP_ALL}"
    first = _first_loading(names)
    if first is None:
        raise table.error(f"{cause}, and none is plainly the first: {advice}", None, column)
    spots_with_first = _spot_count(rows_labelled(table, column, first), spot_columns)
    if spots_with_first < _spot_count(table, spot_columns) / 2:
        raise table.error(
            f"{cause}, and most tests have no loading {first}: {advice}", None, column
        )
    return first, [_choice_note(table, column, spot_columns, first, "first", option)]


def _choose_cycle(
    table: Table, column: int, spot_columns: Sequence[int], cycle: str
) -> tuple[str | None, list[str]]:
    """As `_choose_first`, for the loading that the user named."""
    if len(labels_in(table.rows, column)) == 1:
        rows_labelled(table, column, cycle)  # refuses any other label
        return None, []
    return cycle, [_choice_note(table, column, spot_columns, cycle, "chosen", "--cycle")]


def _with_values(table: Table, value_column: int | None) -> Table:
    """The rows to choose from: not footnotes, nor loadings in which the value was not measured."""
    rows = [row for row in table.rows if row.filled > 1]
    if value_column is not None:
        rows = [row for row in rows if not is_missing(row.cells[value_column])]
    return replace(table, rows=tuple(rows)) if rows else table


def _without_reloadings(table: Table, columns: Sequence[int]) -> tuple[Table, list[str]]:
    """Leave out the rows that call themselves reloadings in any of `columns`."""
    notes = []
    for column in columns:
        names = {cell for cell in set(table.column(column)) if _says_reloading(cell)}
        if not names:
            continue
        title = table.title(column)
        kept = tuple(row for row in table.rows if row.cells[column] not in names)
        if not kept:
            notes.append(f"All values are of reloading, by {title}: is that the loading you want?")
            continue
        notes.append(
            f"Rows that {title} calls reloadings were left out: {len(table.rows) - len(kept)}. "
            f"Choose them with {where_option(table, column)}, or {KEEP_ALL}."
        )
        table = replace(table, rows=kept)
    return table, notes


def _first_rows(table: Table, spot_columns: Sequence[int]) -> tuple[Table, list[str]]:
    firsts: dict[Spot, Row] = {}
    for row in table.rows:
        firsts.setdefault(spot_of(row, spot_columns), row)
    note = (
        "Only the first row at each place and depth was taken. Later rows were left out: "
        f"{len(table.rows) - len(firsts)}."
    )
    return replace(table, rows=tuple(firsts.values())), [note]


def _is_first_a_label(table: Table, columns: Sequence[int]) -> bool:
    return bool(columns) and FIRST in map(label, table.column(columns[0]))


def one_loading(
    table: Table,
    columns: Sequence[int],
    spot_columns: Sequence[int],
    cycle: str | None,
    value_column: int | None,
) -> tuple[Table, list[str]]:
    """The rows of the first loading in each of `columns`, or of `cycle` in the leftmost.

    `cycle` may also be `ALL`, or `FIRST` for the first row at each spot if no label is that word.
    """
    if cycle == ALL:
        return table, [f"No loading was left out, as --cycle all asks. {_RISK_OF_POOLING}."]
    if cycle == FIRST and not _is_first_a_label(table, columns):
        table, loading_notes = one_loading(table, columns, spot_columns, None, value_column)
        table, row_notes = _first_rows(table, spot_columns)
        return table, loading_notes + row_notes
    if cycle is not None and not columns:
        raise table.error(
            "has no column of loading cycles for --cycle: title it `cycle`, or name it with "
            "--where COLUMN=VALUE"
        )
    notes = []
    for column in columns:
        candidates = _with_values(table, value_column)
        is_leftmost = column == columns[0]
        if is_leftmost and cycle is not None:
            choice, column_notes = _choose_cycle(candidates, column, spot_columns, cycle)
        else:
            option = "--cycle" if is_leftmost else where_option(table, column)
            choice, column_notes = _choose_first(candidates, column, spot_columns, option)
        if choice is not None:
            table = rows_labelled(table, column, choice)
        notes += column_notes
    if cycle is None:
        others = [i for i in range(len(table.header)) if i not in columns and i != value_column]
        table, reloading_notes = _without_reloadings(table, others)
        notes += reloading_notes
    return table, notes
