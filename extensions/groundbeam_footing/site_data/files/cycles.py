"""One loading out of several. Reloaded soil is much stiffer, so cycles are not pooled unasked."""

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

ALL, FIRST = "all", "first"
_POOLING = "If some are reloadings, the mean is too high, which is unsafe"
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


def _number(name: str) -> int | None:
    """Which loading a label means, counted from 1, if it plainly says so."""
    if numbered := _NUMBERED.fullmatch(key(label(name))[:40]):
        return None if name.startswith("-") else int(numbered["number"])
    return 1 if _FIRST.fullmatch(key(name)) else None


def _first(names: Sequence[str]) -> str | None:
    """Beside a blank or a cycle 0, either of which may have come before it, 1 is in doubt."""
    numbers = [_number(name) for name in names]
    if numbers.count(1) != 1 or 0 in numbers or "" in names:
        return None
    return names[numbers.index(1)]


def _spot_count(table: Table, columns: Sequence[int]) -> int:
    return len({spot_of(row, columns) for row in table.rows})


def _parts_a_spot(table: Table, column: int, spot_columns: Sequence[int]) -> bool:
    """Whether it tells apart two readings at one place and depth, or may do so."""
    # Where cells were merged, only a test's first row says where it is.
    if any(any(cells) and not all(cells) for cells in map(table.column, spot_columns)):
        return True
    return _spot_count(table, [*spot_columns, column]) > _spot_count(table, spot_columns)


def _choice(
    table: Table, column: int, spot_columns: Sequence[int], wanted: str | None, option: str
) -> tuple[str | None, list[str]]:
    """The label to keep, or None to keep every row, and what to say of it."""
    names, title = labels_in(table.rows, column), table.title(column)
    shown = listed([name or "blank" for name in names])
    spots = _spot_count(table, spot_columns)
    if wanted is None:
        is_certain = site_columns.is_loading(table.keys[column])
        if len(names) == 1:
            if not is_certain or not names[0] or _number(names[0]) == 1:
                return None, []
            return None, [f"All values have {shown} in {title}: is that the loading you want?"]
        if not _parts_a_spot(table, column, spot_columns) and not any(map(_says_reloading, names)):
            return None, [
                f"Each place and depth has only one entry in {title} ({shown}), so all were kept. "
                f"{_POOLING}: then choose one loading with {option}."
            ]
    choice = _first(names) if wanted is None else wanted
    if choice is None:
        cause = f"holds several loadings ({shown}), and none is plainly the first"
        raise table.error(f"{cause}: choose one with {option}, or {KEEP_ALL}", None, column)
    chosen = rows_labelled(table, column, choice)
    lost = spots - _spot_count(chosen, spot_columns)
    if wanted is None and 2 * lost > spots:
        cause = f"holds several loadings ({shown}), and most tests have no loading {choice}"
        raise table.error(f"{cause}: choose one with {option}, or {KEEP_ALL}", None, column)
    if len(names) == 1:
        return None, []
    note = (
        f"Only {'the first loading' if wanted is None else 'the chosen loading'}, {choice}, was "
        f"taken from {title}, which holds {shown}. Rows of the others were left out: "
        f"{len(table.rows) - len(chosen.rows)}. Choose another with {option}, or {KEEP_ALL}."
    )
    if lost:
        note += f" Tests that have no value for this loading were left out: {lost} of {spots}."
    return choice, [note]


def _with_values(table: Table, measured: int | None) -> Table:
    """A footnote, or a loading in which the value was not measured, is none to choose from."""
    rows = [row for row in table.rows if row.filled > 1]
    if measured is not None:
        rows = [row for row in rows if not is_missing(row.cells[measured])]
    return replace(table, rows=tuple(rows) or table.rows)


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


def one_loading(
    table: Table,
    columns: Sequence[int],
    spot_columns: Sequence[int],
    cycle: str | None,
    measured: int | None,
) -> tuple[Table, list[str]]:
    """The rows of the first loading in each of `columns`, or of `cycle` in the leftmost.

    `cycle` may also be `ALL`, or `FIRST` for the first row at each spot if no label is that word.
    """
    if cycle == ALL:
        return table, [f"No loading was left out, as --cycle all asks. {_POOLING}."]
    if cycle == FIRST and not (columns and FIRST in map(label, table.column(columns[0]))):
        table, notes = one_loading(table, columns, spot_columns, None, measured)
        table, more = _first_rows(table, spot_columns)
        return table, notes + more
    if cycle is not None and not columns:
        raise table.error(
            "has no column of loading cycles for --cycle: title it `cycle`, or name it with "
            "--where COLUMN=VALUE"
        )
    notes = []
    for column in columns:
        if column == columns[0]:
            wanted, option = cycle, "--cycle"
        else:
            wanted, option = None, where_option(table, column)
        choice, more = _choice(_with_values(table, measured), column, spot_columns, wanted, option)
        if choice is not None:
            table = rows_labelled(table, column, choice)
        notes += more
    if cycle is None:
        others = [i for i in range(len(table.header)) if i not in columns and i != measured]
        table, more = _without_reloadings(table, others)
        notes += more
    return table, notes
