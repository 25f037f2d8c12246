"""Where the table stands: its sheet, its headings, a row of units, and the titles above them."""

import re
from collections.abc import Sequence
from pathlib import Path
from statistics import median_high
from typing import NamedTuple

from groundbeam.errors import InputError, unknown
from groundbeam_footing.case.load_table.account import (
    Account,
    QuestionError,
    listed,
    quoted,
    rows_named,
)
from groundbeam_footing.case.load_table.headings import heading_of
from groundbeam_footing.case.load_table.load_units import unit_in
from groundbeam_footing.case.load_table.numbers import is_amount
from groundbeam_footing.case.load_table.options import TableOptions
from groundbeam_footing.tables.cells import Row, Sheet
from groundbeam_footing.tables.table import MOST_TITLE_ROWS, Table, is_missing, key

ROWS_SAMPLED = 100
MOST_COLUMNS_DELETED = 3  # from a form whose columns are numbered


def has_numbers(rows: Sequence[Row]) -> bool:
    return any(is_amount(cell) for row in rows for cell in row.cells)


def _named_headings(options: TableOptions) -> set[str]:
    """Return the stems of the headings that the block lists under `columns`."""
    titles: list[str] = []
    for value in options.columns.values():
        if isinstance(value, dict):
            titles += value.values()
        else:
            titles.append(value)
    return {heading_of(title).stem for title in titles}


class _HeadingCounts(NamedTuple):
    """How many of a row's cells are headings that the block names, and how many are usual ones."""

    named: int
    usual: int


def _count_headings(row: Row, named: set[str]) -> _HeadingCounts:
    headings = [heading_of(cell) for cell in row.cells if cell]
    return _HeadingCounts(
        named=sum(heading.stem in named for heading in headings),
        usual=sum(heading.key is not None for heading in headings),
    )


def _sheet_called(path: Path, sheets: Sequence[Sheet], name: str) -> Sheet:
    matches = [sheet for sheet in sheets if sheet.name.casefold() == name.casefold()]
    if not matches:
        raise InputError(f"{path}: {unknown('sheet', name, [sheet.name for sheet in sheets])}")
    (match,) = matches
    return match


def _sheet_with_the_loads(path: Path, sheets: Sequence[Sheet], options: TableOptions) -> Sheet:
    """Return the only sheet with numbers, or the only one with all the block's `columns`."""
    candidates = [sheet for sheet in sheets if has_numbers(sheet.rows)]
    if not candidates:
        return sheets[0]
    if len(candidates) == 1:
        return candidates[0]
    named = _named_headings(options)

    def best_counts(sheet: Sheet) -> _HeadingCounts:
        return max(_count_headings(row, named) for row in sheet.rows[:MOST_TITLE_ROWS])

    complete = [sheet for sheet in candidates if best_counts(sheet).named >= len(named)]
    if named and len(complete) == 1:
        return complete[0]
    reactions = [sheet for sheet in candidates if re.search(r"(?i)react|реакц", sheet.name)]
    likeliest = reactions[0] if reactions else max(candidates, key=best_counts)
    cause = f"has numbers on several sheets, {listed(quoted(sheet.name) for sheet in candidates)}"
    cure = "name the one with the loads in `sheet`, or put all the loads on one"
    raise QuestionError(InputError(f"{path}: {cause}: {cure}"), sheet=likeliest.name)


def choose_sheet(
    path: Path, sheets: Sequence[Sheet], options: TableOptions, account: Account
) -> Sheet:
    """Return the sheet to read, and name the others in `account`."""
    is_a_workbook = not sheets[0].delimiter
    if not is_a_workbook:
        (chosen,) = sheets
        if options.sheet:
            account.note("It is not a workbook, so `sheet` has no use.")
    elif options.sheet:
        chosen = _sheet_called(path, sheets, options.sheet)
    else:
        chosen = _sheet_with_the_loads(path, sheets, options)
    others = [sheet.name for sheet in sheets if sheet.name != chosen.name]
    if others:
        account.warn(
            f"Only the sheet {quoted(chosen.name)} was read, and not {listed(map(quoted, others))}."
        )
    if chosen.hidden_sheets:
        account.warn(f"Hidden sheets were not read: {listed(map(quoted, chosen.hidden_sheets))}.")
    return chosen


class _HeaderRank(NamedTuple):
    """The signs that a row holds the headings. They are compared in this order."""

    named_headings: int
    is_wide_and_not_units: bool
    usual_headings: int
    is_above_the_loads: bool
    filled_cells: int
    row_index: int


def _header_index(rows: Sequence[Row], named: set[str]) -> int | None:
    """Find the row of headings. If no heading is known, it is the fullest above the numbers."""
    top = rows[: MOST_TITLE_ROWS + 1]
    with_numbers = [index for index, row in enumerate(top) if has_numbers([row])]
    usual_width = median_high([top[index].filled for index in with_numbers]) if with_numbers else 1
    full_rows = [index for index in with_numbers if top[index].filled >= usual_width]
    first_load = full_rows[0] if full_rows else len(top)
    counts = [_count_headings(row, named) for row in top]

    def may_be_the_header(index: int) -> bool:
        if counts[index].named > 1 or counts[index].usual > 1:
            return True
        is_text = index not in with_numbers
        return is_text and (counts[index].usual > 0 or index < first_load)

    def rank(index: int) -> _HeaderRank:
        row = top[index]
        usual = counts[index].usual
        is_wide = 2 * row.filled >= usual_width and row.filled > 1
        units = sum(unit_in(cell) is not None for cell in row.cells)
        # N and m are headings too, so a row of units may seem to have some usual ones.
        is_mostly_units = 2 * units > row.filled and row.filled > usual + 2
        is_of_units = units > usual or (index > 0 and is_mostly_units)
        return _HeaderRank(
            named_headings=counts[index].named,
            is_wide_and_not_units=is_wide and not is_of_units,
            usual_headings=usual,
            is_above_the_loads=index < first_load,
            filled_cells=row.filled,
            row_index=index,
        )

    candidates = [index for index in range(len(top)) if may_be_the_header(index)]
    if not candidates:
        return None
    best = max(candidates, key=rank)
    # Headings that are repeated further down begin where they first stand.
    return next(index for index in candidates if top[index].cells == top[best].cells)


def _padded(row: Row, width: int) -> Row:
    blanks = ("",) * (width - len(row.cells))
    return Row(row.line, row.cells + blanks)


def _unmerged_headings(row: Row, sheet: Sheet) -> tuple[str, ...]:
    """Repeat a heading that is merged across columns over each of them."""
    cells = list(row.cells)
    for area in sheet.merged:
        if area.lines.start == row.line:
            first = area.columns.start
            for column in range(first + 1, min(area.columns.stop, len(cells))):
                cells[column] = cells[first]
    return tuple(cells)


def _joined_headings(upper: Sequence[str], lower: Sequence[str]) -> tuple[str, ...]:
    """Join two lines of headings. The upper is used where the lower is blank or repeats itself."""
    return tuple(
        below if below and lower.count(below) == 1 else f"{above} {below}".strip()
        for above, below in zip(upper, lower, strict=True)
    )


def _above_numbers(row: Row, below: Sequence[Row]) -> list[str]:
    """Return a row's filled cells in the columns that hold numbers further down."""
    return [
        cell
        for column, cell in enumerate(row.cells)
        if cell and any(is_amount(other.cells[column]) for other in below[:ROWS_SAMPLED])
    ]


def _is_row_of_units(row: Row, below: Sequence[Row]) -> bool:
    cells = _above_numbers(row, below)
    if has_numbers([row]) or not cells:
        return False
    # N and M may be the second line of the headings. They are, if M is a capital.
    if all(heading_of(cell).key for cell in cells) and "m" not in cells and "м" not in cells:
        return len(cells) == 1 and unit_in(cells[0]) is not None
    return any(unit_in(cell) or re.fullmatch(r"[(\[].+[)\]]", cell) for cell in cells)


def _continues_headings(row: Row, below: Sequence[Row]) -> bool:
    return not has_numbers([row]) and len(_above_numbers(row, below)) > 1


def _numbers_the_columns(row: Row) -> bool:
    """Russian forms put 1, 2, 3 and so on under their headings."""
    cells = [cell for cell in row.cells if cell]
    if len(cells) < 3 or cells[0] != "1":
        return False
    numbers = [str(number) for number in range(1, len(cells) + MOST_COLUMNS_DELETED + 1)]
    return cells == [number for number in numbers if number in cells]


def _require_no_overflow(path: Path, sheet: Sheet, header: Row, body: Sequence[Row]) -> None:
    for row in body:
        if any(row.cells[len(header.cells) :]) and has_numbers([row]):
            cure = ": quote or replace any decimal comma" if sheet.delimiter == "," else ""
            cure += ". If it is of another table, skip that with `rows`"
            raise InputError(f"{path}, row {row.line}: has more cells than the header{cure}")


def _without_skipped_rows(
    path: Path, sheet: Sheet, options: TableOptions, account: Account
) -> Sheet:
    skipped = [row.line for row in sheet.rows if options.skips(row.line)]
    if not skipped:
        return sheet
    account.warn(f"Skipped {rows_named(skipped)}, as `rows` asks.")
    kept = [row for row in sheet.rows if not options.skips(row.line)]
    if not kept:
        raise InputError(f"{path}: `rows` skips all of it")
    return sheet._replace(rows=kept)


def _header(headings: Row, titles: Sequence[Row], sheet: Sheet) -> tuple[str, ...]:
    """Return the headings, joined with the row right above them if that is their upper line."""
    if titles:
        above = titles[-1]
        if above.line == headings.line - 1 and above.filled > 1 and not has_numbers([above]):
            return _joined_headings(_unmerged_headings(above, sheet), headings.cells)
    return headings.cells


def lay_out(path: Path, sheet: Sheet, options: TableOptions, account: Account) -> Table:
    """Divide a sheet into titles, headings, a row of units and the body.

    Empty columns are kept, so that each column has the index that it has on the sheet.
    """
    sheet = _without_skipped_rows(path, sheet, options, account)
    width = max(len(row.cells) for row in sheet.rows)
    blank_cells = ("",) * width
    rows = [_padded(row, width) for row in sheet.rows]
    index = _header_index(rows, _named_headings(options))
    if index is None:
        return Table(path, header=blank_cells, rows=tuple(rows), delimiter=sheet.delimiter)
    if sheet.delimiter:
        _require_no_overflow(path, sheet, sheet.rows[index], sheet.rows[index + 1 :])
    titles = rows[:index]
    heading_rows = [rows[index]]
    body = rows[index + 1 :]

    # Up to three more rows may belong to the headings: a second line, units, and column numbers.
    if body and not _is_row_of_units(body[0], body[1:]) and _continues_headings(body[0], body[1:]):
        titles.append(rows[index])
        heading_rows.append(body.pop(0))
    header = _header(heading_rows[-1], titles, sheet)
    units = blank_cells
    if body and _is_row_of_units(body[0], body[1:]):
        units = tuple("" if is_missing(cell.strip("()[]")) else cell for cell in body[0].cells)
        heading_rows.append(body.pop(0))
    if len(body) > 1 and _numbers_the_columns(body[0]) and not options.reads(body[0].line):
        account.warn(f"Row {body[0].line} only numbers the columns, and was skipped.")
        heading_rows.append(body.pop(0))

    # A printed table repeats its headings at the top of each page.
    repeated = {row.cells for row in heading_rows}
    body = [row for row in body if row.cells not in repeated]
    if not body:
        raise InputError(f"{path}: has a header but no rows")
    return Table(path, header, tuple(body), sheet.delimiter, units=units, titles=tuple(titles))


def account_for_titles(table: Table, options: TableOptions, account: Account) -> None:
    """Report the numbers that are skipped above the headings, or refuse any that may be loads."""
    for row in table.titles:
        numbers = [cell for cell in row.cells if is_amount(cell)]
        if len(numbers) > 1 and not options.columns:
            cure = "put all the loads under one row of headings, with blanks where need be"
            cause = f"has numbers above the headings, which may be loads: {cure}"
            raise QuestionError(table.error(f"{cause}. If they are not, name the `columns`", row))
        if numbers:
            account.warn(
                f"Row {row.line} stands above the headings, and was skipped: {quoted(row.text)}."
            )


def _matching_columns(header: Sequence[str], title: str) -> list[int]:
    """Return the columns that match `title` in the strictest way that any does."""
    if title in header:
        return [index for index, heading in enumerate(header) if heading == title]
    wanted = key(title) or title
    same_words = [index for index, heading in enumerate(header) if key(heading) == wanted]
    if same_words:
        return same_words
    numbered = re.fullmatch(r"column (\d+)", title.lower())
    if numbered and 1 <= int(numbered[1]) <= len(header):
        return [int(numbered[1]) - 1]
    return [index for index, heading in enumerate(header) if heading_of(heading).stem == wanted]


def column_named(table: Table, title: str) -> int:
    """Find a column by its heading, with or without the unit, or by a name such as `column 3`."""
    matches = _matching_columns(table.header, title)
    if not matches:
        raise QuestionError(table.error(unknown("column", title, filter(None, table.header))))
    if len(matches) > 1:
        places = listed(f"`column {column + 1}`" for column in matches)
        raise QuestionError(table.error(f"several columns are {title!r}: name one of {places}"))
    return matches[0]
