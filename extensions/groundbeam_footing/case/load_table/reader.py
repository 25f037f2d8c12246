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
    """A table's loads, with what is needed to report a later mistake in one of them."""

    table: Table
    columns: list[Column]
    options: TableOptions
    loads: list[TableLoad]
    account: Account


def _read_within_limit(read: Callable[[int], list[Sheet]], options: TableOptions) -> list[Sheet]:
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
    """Say how each column was read, as in `x_m and 'F3' as force_kn in tf`."""
    descriptions = []
    for column in columns:
        is_our_key = table.header[column.index] == column.key
        text = column.key if is_our_key else f"{name_of(table, column.index)} as {column.key}"
        if column.action:
            text += f" of {column.action}"
        if column in units and not is_our_key and column.key != "cov":
            text += f" in {units[column].text}"
        if options.negate and column.key in options.negate:
            text += " with its sign reversed"
        descriptions.append(text)
    return listed(descriptions, most=len(descriptions))


def read_loads(
    path: Path,
    read: Callable[[int], list[Sheet]],
    options: TableOptions,
    actions: Collection[str] = (),
    permanent: Collection[str] = (),
) -> LoadTable:
    """Read a table's loads, or raise an `InputError`, with a block to paste if one would help.

    `read(most_rows)` returns the file's sheets, or refuses them if they have more rows than that.
    `actions` are the names of the case's actions in lower case, and `permanent` are some of those.
    """
    account = Account(path)
    sheets = _read_within_limit(read, options)
    # If a step raises a question, the offered block uses as much of these two as is known.
    table: Table | None = None
    columns: list[Column] = []
    try:
        sheet = choose_sheet(path, sheets, options, account)
        table = lay_out(path, sheet, options, account)
        account_for_titles(table, options, account)
        columns = choose_columns(table, sheet, options, actions, account)
        rows = RowChooser(table, sheet, columns, options, actions, account).rows()
        if len(rows) > MOST_LOADS:
            cause = f"has {len(rows)} rows of loads, and the limit is {MOST_LOADS} loads"
            raise table.error(f"{cause}: choose this footing's with `places` or `where`")
        sheets_of_text = [
            other for other in sheets if other is not sheet and not has_numbers(other.rows)
        ]
        clues = clues_in(table, sheet, sheets_of_text, columns, rows, options)
        units = UnitReader(table, clues, columns, rows, options, account).units()
        loads = list(ValueReader(table, columns, units, rows, options).loads())
        Doubts(
            table=table,
            sheet_name=sheet.name,
            columns=columns,
            loads=loads,
            options=options,
            actions=actions,
            permanent=permanent,
            account=account,
        ).check()
    except QuestionError as question:
        offer = offered_block(table, columns, options, actions, question.answer)
        raise InputError(f"{question}.\n{offer}") from None
    read_as = _describe(table, columns, units, options)
    account.notes.insert(0, f"{path.name}: Read {counted(len(rows), 'row')}, with {read_as}.")
    return LoadTable(table, columns, options, loads, account)
