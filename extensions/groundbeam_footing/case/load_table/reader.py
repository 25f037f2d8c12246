"""The steps from a file's sheets to its loads."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from groundbeam.errors import InputError
from groundbeam_footing.case.load_table.account import Account, QuestionError, counted, listed
from groundbeam_footing.case.load_table.clues import clues_in
from groundbeam_footing.case.load_table.column_units import UnitReader
from groundbeam_footing.case.load_table.columns import Column, choose_columns, name_of
from groundbeam_footing.case.load_table.doubts import Doubts
from groundbeam_footing.case.load_table.layout import (
    account_for_titles,
    choose_sheet,
    has_numbers,
    lay_out,
)
from groundbeam_footing.case.load_table.load_units import LoadUnit
from groundbeam_footing.case.load_table.offer import offered_block
from groundbeam_footing.case.load_table.options import TableOptions
from groundbeam_footing.case.load_table.rows import RowChooser
from groundbeam_footing.case.load_table.values import TableLoad, ValueReader
from groundbeam_footing.tables.cells import MOST_ROWS, Sheet, TooLongError
from groundbeam_footing.tables.table import Table

MOST_LOADS = 500
# Only a block that chooses among the rows has use for a table that is longer than this.
MOST_ROWS_READ_WHOLE = 20_000


@dataclass(frozen=True)
class LoadTable:
    table: Table
    columns: list[Column]
    options: TableOptions
    loads: list[TableLoad]
    account: Account


def _sheets(read: Callable[[int], list[Sheet]], options: TableOptions) -> list[Sheet]:
    if options.places or options.where or options.sheet or options.skipped_lines:
        return read(MOST_ROWS)
    try:
        return read(MOST_ROWS_READ_WHOLE)
    except TooLongError as error:
        cure = f"With `places`, `where`, `rows` or `sheet`, an export may have {MOST_ROWS} rows"
        raise InputError(f"{error}, and a case takes {MOST_LOADS} loads. {cure}") from None


def _describe(
    table: Table, columns: Sequence[Column], units: Mapping[Column, LoadUnit], options: TableOptions
) -> str:
    parts = []
    for column in columns:
        is_our_key = table.header[column.index] == column.key
        part = column.key if is_our_key else f"{name_of(table, column.index)} as {column.key}"
        if column.action:
            part += f" of {column.action}"
        if column in units and not (is_our_key or column.key == "cov"):
            part += f" in {units[column].text}"
        if column.key in (options.negate or ()):
            part += " with its sign reversed"
        parts.append(part)
    return listed(parts, len(parts))


def read_loads(
    path: Path,
    read: Callable[[int], list[Sheet]],
    options: TableOptions,
    actions: Collection[str] = (),
    permanent: Collection[str] = (),
) -> LoadTable:
    """`read` gives the file's sheets, or refuses them if they have more than so many rows.

    `actions` are the names of the case's own in lower case, and `permanent` are some of those.
    """
    account, table, columns = Account(path), None, list[Column]()
    sheets = _sheets(read, options)
    try:
        sheet = choose_sheet(path, sheets, options, account)
        table = lay_out(path, sheet, options, account)
        account_for_titles(table, options, account)
        columns = choose_columns(table, sheet, options, actions, account)
        rows = RowChooser(table, sheet, columns, options, actions, account).rows()
        if len(rows) > MOST_LOADS:
            cause = f"has {len(rows)} rows of loads, and the limit is {MOST_LOADS} loads"
            raise table.error(f"{cause}: choose this footing's with `places` or `where`")
        notes = [other for other in sheets if other is not sheet and not has_numbers(other.rows)]
        clues = clues_in(table, [sheet, *notes], columns, rows, options)
        units = UnitReader(table, clues, columns, rows, options, account).units()
        loads = list(ValueReader(table, columns, units, rows, options).loads())
        Doubts(table, sheet.name, columns, loads, options, actions, permanent, account).check()
    except QuestionError as question:
        offer = offered_block(table, columns, options, actions, question.answer)
        raise InputError(f"{question}.\n{offer}") from None
    read_as = _describe(table, columns, units, options)
    account.notes.insert(0, f"{path.name}: Read {counted(len(rows), 'row')}, with {read_as}.")
    return LoadTable(table, columns, options, loads, account)
