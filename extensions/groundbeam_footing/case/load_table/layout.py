"""Where the table stands: its sheet, its headings, a row of units, and the titles above them."""

import re
from collections.abc import Sequence
from pathlib import Path
from statistics import median_high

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


def _named_titles(options: TableOptions) -> set[str]:
    titles: list[str] = []
    for given in options.columns.values():
        titles += given.values() if isinstance(given, dict) else [given]
    return {heading_of(title).stem for title in titles}


def _score(row: Row, named: set[str]) -> tuple[int, int]:
    """How many of a row's cells are headings that the block names, and how many are usual ones."""
    headings = [heading_of(cell) for cell in row.cells if cell]
    return sum(h.stem in named for h in headings), sum(h.key is not None for h in headings)


def choose_sheet(
    path: Path, sheets: Sequence[Sheet], options: TableOptions, account: Account
) -> Sheet:
    names = [sheet.name for sheet in sheets]
    fitting = [sheet for sheet in sheets if has_numbers(sheet.rows)] or [sheets[0]]
    if options.sheet and sheets[0].delimiter:
        account.note("It is not a workbook, so `sheet` has no use.")
    elif options.sheet:
        fitting = [sheet for sheet in sheets if sheet.name.casefold() == options.sheet.casefold()]
        if not fitting:
            raise InputError(f"{path}: {unknown('sheet', options.sheet, names)}")
    elif len(fitting) > 1:
        named = _named_titles(options)
        scores = [max(_score(r, named) for r in s.rows[:MOST_TITLE_ROWS]) for s in fitting]
        complete = [s for s, (count, _) in zip(fitting, scores, strict=True) if count >= len(named)]
        if not named or len(complete) != 1:
            reactions = [s for s in fitting if re.search(r"(?i)react|реакц", s.name)]
            likeliest = reactions[0] if reactions else fitting[scores.index(max(scores))]
            cause = f"has numbers on several sheets, {listed(quoted(s.name) for s in fitting)}"
            cure = "name the one with the loads in `sheet`, or put all the loads on one"
            raise QuestionError(InputError(f"{path}: {cause}: {cure}"), sheet=likeliest.name)
        fitting = complete
    (chosen,) = fitting
    if others := [name for name in names if name != chosen.name]:
        account.warn(
            f"Only the sheet {quoted(chosen.name)} was read, and not {listed(map(quoted, others))}."
        )
    if chosen.hidden_sheets:
        account.warn(f"Hidden sheets were not read: {listed(map(quoted, chosen.hidden_sheets))}.")
    return chosen


def _header_index(rows: Sequence[Row], named: set[str]) -> int | None:
    """The likeliest row of headings. With no heading known, it is the fullest above the numbers."""
    top = rows[: MOST_TITLE_ROWS + 1]
    with_numbers = [i for i, row in enumerate(top) if has_numbers([row])]
    usual_width = median_high([top[i].filled for i in with_numbers] or [1])
    full = [i for i in with_numbers if top[i].filled >= usual_width]
    first_load = full[0] if full else len(top)

    def rank(index: int) -> tuple[int, bool, int, bool, int, int]:
        row = top[index]
        by_block, usual = _score(row, named)
        is_wide = 2 * row.filled >= usual_width and row.filled > 1
        units = sum(unit_in(cell) is not None for cell in row.cells)
        # N and m are headings too, so a row of units may seem to have some usual ones.
        is_of_units = units > usual or (index > 0 and 2 * units > row.filled > usual + 2)
        return by_block, is_wide and not is_of_units, usual, index < first_load, row.filled, index

    candidates = []
    for index, row in enumerate(top):
        by_block, usual = _score(row, named)
        is_text = index not in with_numbers
        if by_block > 1 or usual > 1 or (is_text and (usual or index < first_load)):
            candidates.append(index)
    if not candidates:
        return None
    best = max(candidates, key=rank)
    # Headings that are repeated further down begin where they first stand.
    return next(index for index in candidates if top[index].cells == top[best].cells)


def _padded(row: Row, width: int) -> Row:
    return Row(row.line, (*row.cells, *[""] * (width - len(row.cells))))


def _spread(row: Row, sheet: Sheet) -> tuple[str, ...]:
    """A row of headings, with one that is merged across columns repeated over each."""
    cells = list(row.cells)
    for area in sheet.merged:
        if area.lines.start == row.line:
            for column in area.columns[1 : max(len(cells) - area.columns.start, 0)]:
                cells[column] = cells[area.columns.start]
    return tuple(cells)


def _on_two_lines(upper: Sequence[str], lower: Sequence[str]) -> tuple[str, ...]:
    """The upper line names the columns that the lower leaves blank, or does not tell apart."""
    return tuple(
        below if below and lower.count(below) == 1 else f"{above} {below}".strip()
        for above, below in zip(upper, lower, strict=True)
    )


def _above_numbers(row: Row, below: Sequence[Row]) -> list[str]:
    """A row's filled cells in the columns that hold numbers further down."""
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
    counted = [str(number + 1) for number in range(len(cells) + MOST_COLUMNS_DELETED)]
    return len(cells) > 2 and cells[0] == "1" and cells == [n for n in counted if n in cells]


def _require_no_overflow(path: Path, sheet: Sheet, header: Row, body: Sequence[Row]) -> None:
    for row in body:
        if any(row.cells[len(header.cells) :]) and has_numbers([row]):
            cure = ": quote or replace any decimal comma" if sheet.delimiter == "," else ""
            cure += ". If it is of another table, skip that with `rows`"
            raise InputError(f"{path}, row {row.line}: has more cells than the header{cure}")


def lay_out(path: Path, sheet: Sheet, options: TableOptions, account: Account) -> Table:
    """The sheet as a table. Empty columns are kept, so that each has its place on the sheet."""
    if skipped := [row.line for row in sheet.rows if options.skips(row.line)]:
        account.warn(f"Skipped {rows_named(skipped)}, as `rows` asks.")
        sheet = sheet._replace(rows=[row for row in sheet.rows if not options.skips(row.line)])
        if not sheet.rows:
            raise InputError(f"{path}: `rows` skips all of it")
    width = max(len(row.cells) for row in sheet.rows)
    rows = [_padded(row, width) for row in sheet.rows]
    index = _header_index(rows, _named_titles(options))
    if index is None:
        return Table(path, ("",) * width, tuple(rows), sheet.delimiter)
    titles, body, heading_rows = rows[:index], rows[index + 1 :], [rows[index]]
    if sheet.delimiter:
        _require_no_overflow(path, sheet, sheet.rows[index], sheet.rows[index + 1 :])

    if body and not _is_row_of_units(body[0], body[1:]) and _continues_headings(body[0], body[1:]):
        titles.append(rows[index])
        heading_rows.append(body.pop(0))
    header, units = heading_rows[-1].cells, ("",) * width
    is_next = bool(titles) and titles[-1].line == heading_rows[-1].line - 1
    if is_next and titles[-1].filled > 1 and not has_numbers(titles[-1:]):
        header = _on_two_lines(_spread(titles[-1], sheet), header)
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
    return Table(path, header, tuple(body), sheet.delimiter, units, tuple(titles))


def account_for_titles(table: Table, options: TableOptions, account: Account) -> None:
    """What stands above the headings is skipped, so it may not be a table of loads itself."""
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


def column_named(table: Table, title: str) -> int:
    """The column of a heading, with or without its unit, or of a place such as `column 3`."""
    place, wanted = re.fullmatch(r"column (\d+)", title.lower()), key(title) or title
    forms = list(enumerate((key(text), heading_of(text).stem) for text in table.header))
    searches = (
        [i for i, heading in enumerate(table.header) if heading == title],
        [i for i, (whole, _) in forms if whole == wanted],
        [i for i, _ in forms if place and i + 1 == int(place[1])],
        [i for i, (_, stem) in forms if stem == wanted],
    )
    matches = next(filter(None, searches), [])
    if not matches:
        raise QuestionError(table.error(unknown("column", title, filter(None, table.header))))
    if len(matches) > 1:
        places = listed(f"`column {column + 1}`" for column in matches)
        raise QuestionError(table.error(f"several columns are {title!r}: name one of {places}"))
    return matches[0]
