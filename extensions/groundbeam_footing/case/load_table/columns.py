"""Which column holds what: as the block names them, or by their headings, units and content."""

import re
from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass

from groundbeam_footing.case.load_table.account import Account, QuestionError, listed, quoted
from groundbeam_footing.case.load_table.headings import (
    LABELS,
    MAGNITUDES,
    NOTES,
    POSITIONS,
    QUANTITIES,
    USUAL_HEADINGS,
    heading_of,
    is_symbol,
)
from groundbeam_footing.case.load_table.layout import column_named, has_numbers
from groundbeam_footing.case.load_table.load_units import (
    FORCE,
    LENGTH,
    LINE_LOAD,
    MOMENT,
    LoadUnit,
    unit_in,
)
from groundbeam_footing.case.load_table.numbers import is_amount, size_of
from groundbeam_footing.case.load_table.options import TableOptions
from groundbeam_footing.tables.cells import Row, Sheet
from groundbeam_footing.tables.table import Table

# Words of a force that does not press down, or of a moment that does not bend the beam.
_SIDEWAYS = re.compile(
    r"horizontal|lateral|shear|torsion\w*|torque|uplift|tension|capacity|[hq]|f[xy12]|r[xy]"
    r"|(горизонт|попереч|крут|отрыв|выд[её]рг|растяг)\w*"
)
_MOMENT_SYMBOL = re.compile(r"[mм]_?([kнn]|ii)?")
_MARK = re.compile(r".*\d.*|\w'?([-/]\w)?")  # of a building's column, such as C2, A' or A/B


@dataclass(frozen=True)
class Column:
    """A column that is read: the key of a load that it holds, and its index in the table."""

    key: str
    index: int
    action: str = ""
    """Given only where each action has columns of its own."""

    @property
    def quantity(self) -> str:
        """What it measures. Only a `measured` column has a quantity."""
        return QUANTITIES[self.key]


def index_of(columns: Sequence[Column], key: str) -> int | None:
    return next((column.index for column in columns if column.key == key), None)


def indices_of(columns: Sequence[Column], keys: Collection[str]) -> list[int]:
    return [column.index for column in columns if column.key in keys]


def measured(columns: Sequence[Column]) -> list[Column]:
    """Return the columns that hold quantities, and not names."""
    return [column for column in columns if column.key in QUANTITIES]


def name_of(table: Table, index: int) -> str:
    """Name a column in a message: by its heading if that is unique, and otherwise by its number."""
    title = table.header[index]
    return quoted(title) if title and table.header.count(title) == 1 else f"column {index + 1}"


def stated_unit(table: Table, index: int) -> LoadUnit | None:
    """Return the unit that a column's row of units or its heading gives beyond doubt."""
    unit_below = unit_in(table.units[index]) if table.units else None
    if unit_below:
        return unit_below
    heading = heading_of(table.header[index])
    return None if heading.may_be_a_symbol else heading.unit


def is_sideways(title: str) -> bool:
    """Whether a heading names a load that we do not take, such as a shear force or a torque."""
    return any(map(_SIDEWAYS.fullmatch, heading_of(title).words))


def numbers_in(table: Table, index: int) -> list[str]:
    return [cell for cell in dict.fromkeys(table.column(index)) if is_amount(cell)]


def rows_with_numbers(table: Table) -> list[Row]:
    return [row for row in table.rows if any(map(is_amount, row.cells))]


def counts_the_rows(table: Table, index: int) -> bool:
    """Whether a column only numbers the rows, from 0 or from 1."""
    cells = [cell.rstrip(".") for cell in table.column(index) if is_amount(cell)]
    if len(cells) < 3 or stated_unit(table, index):
        return False
    numbers = [str(number) for number in range(len(cells) + 1)]
    return cells == numbers[:-1] or cells == numbers[1:]


def _key_by_heading(table: Table, index: int, has_strips: bool) -> str | None:
    """Return the key of a usual heading, unless its unit or the other columns say otherwise."""
    heading = heading_of(table.header[index])
    unit = stated_unit(table, index)
    # A load may be a force or a load per metre, and its unit says which.
    if heading.stem in ("load", "нагрузка"):
        is_a_force = (FORCE in unit.sizes) if unit else not has_strips
        return "force_kn" if is_a_force else "load_kn_m"
    if heading.key == "force_kn" and unit and unit.quantity == LINE_LOAD and has_strips:
        return "load_kn_m"
    if heading.key in POSITIONS and unit and unit.force_kn:
        return None  # the force along x
    if heading.key == "load_kn_m" and not has_strips and any(map(size_of, table.column(index))):
        return None  # Q is also a shear force, or a variable load
    return heading.key


def _key_by_unit(table: Table, index: int) -> str | None:
    """Return the key of a heading in other words, such as `Column load (kN)` or `Base moment`."""
    heading = heading_of(table.header[index])
    unit = stated_unit(table, index)
    if any(map(NOTES.fullmatch, heading.words)):
        return None
    words = [word for word in heading.words if not LABELS.fullmatch(word)]
    if unit is None:
        # With no unit to go by, each word must be a usual one or a label.
        if words in (["load"], ["нагрузка"]):
            return "force_kn"
        return USUAL_HEADINGS.get("_".join(words))
    keys = {USUAL_HEADINGS.get(word) for word in words if len(word) > 1 or word == "x"}
    if unit.quantity == LENGTH:
        if heading.stem in ("location", "chainage", "distance_from_left_end"):
            return "x_m"
        return "x_m" if "x_m" in keys and "distance" not in words else None
    if is_sideways(table.header[index]) or heading.stem in ("x", "y"):
        return None
    if unit.quantity == MOMENT:
        is_ours = "moment_knm" in keys or _MOMENT_SYMBOL.fullmatch(heading.stem)
        return "moment_knm" if is_ours else None
    return {FORCE: "force_kn", LINE_LOAD: "load_kn_m"}.get(unit.quantity)


def _names_actions(table: Table, index: int, actions: Collection[str]) -> bool:
    """Whether a column holds the name of one of the case's actions in most rows with numbers."""
    cells = [row.cells[index].casefold() for row in rows_with_numbers(table)]
    return 2 * sum(cell in actions for cell in cells) > len(cells)


def candidate_columns(table: Table, actions: Collection[str]) -> dict[str, list[int]]:
    """Return the columns that may hold each key. A usual heading comes before any other sign."""
    has_strips = any(heading_of(title).key == "from_m" for title in table.header)
    by_heading: dict[str, list[int]] = defaultdict(list)
    by_content: dict[str, list[int]] = defaultdict(list)
    for index in range(len(table.header)):
        key = _key_by_heading(table, index, has_strips)
        if key == "force_kn" and counts_the_rows(table, index):
            continue  # N is also short for "number"
        if key:
            by_heading[key].append(index)
        elif numbers_in(table, index):
            if key := _key_by_unit(table, index):
                by_content[key].append(index)
        elif any(table.column(index)) and _names_actions(table, index, actions):
            by_content["action"].append(index)
    return by_content | by_heading


def _named_columns(table: Table, options: TableOptions) -> list[Column]:
    """Return the columns that the block names. Only a place and an action may share one."""
    columns = []
    for key, value in options.columns.items():
        if isinstance(value, dict):
            for action, title in value.items():
                columns.append(Column(key, column_named(table, title), action))
        else:
            columns.append(Column(key, column_named(table, value)))
    for index in {column.index for column in columns}:
        keys = [column.key for column in columns if column.index == index]
        if len(keys) > 1 and sorted(keys) != ["action", "place"]:
            raise table.error("is named twice under `columns`: keep one", column=index)
    return columns


def _is_a_remark(table: Table, index: int) -> bool:
    """Whether the heading itself says that the numbers under it are no loads."""
    words = heading_of(table.header[index]).words
    if table.header[index] in ("№", "#") or NOTES.fullmatch(words[0]):
        return True
    if any(USUAL_HEADINGS.get(word) in MAGNITUDES for word in words if not is_symbol(word)):
        return False
    unit = stated_unit(table, index)
    if unit and unit.force_kn is not None:
        return False
    return LABELS.fullmatch(words[0]) is not None


def _holds_only_names(table: Table, index: int, columns: Sequence[Column]) -> bool:
    """Whether a column of words gives each place a mark, such as C2, or is the same throughout.

    Other words, such as Max and Min or up and down, may change what the numbers mean.
    """
    position_columns = indices_of(columns, POSITIONS)
    positions_by_word = defaultdict(set)
    for row in table.rows:
        position = tuple(row.cells[column] for column in position_columns)
        if row.cells[index] and any(map(is_amount, position)):
            positions_by_word[row.cells[index]].add(position)
    if len(positions_by_word) < 2:
        return all(row.cells[index] for row in rows_with_numbers(table))
    marks = [word for word in positions_by_word if _MARK.fullmatch(word)]
    are_mostly_marks = 2 * len(marks) > len(positions_by_word)
    return are_mostly_marks and all(len(positions) == 1 for positions in positions_by_word.values())


def _require_no_unknown_numbers(table: Table, unknown_columns: Sequence[int]) -> None:
    """Refuse an unknown column of numbers, since they may be loads."""
    numeric = [
        index
        for index in unknown_columns
        if any(map(size_of, numbers_in(table, index))) and not counts_the_rows(table, index)
    ]
    if numeric and not any(table.header):
        cure = "give the rows with their headings, or name the `columns`"
        raise QuestionError(table.error(f"has no heading: {cure}", column=numeric[0]))
    if numeric:
        cause = "is not a heading of loads that we know, and it holds numbers"
        if len(numeric) > 1:
            cause += f". The same goes for {listed(name_of(table, index) for index in numeric[1:])}"
        cure = "Name the `columns` to read, and the others will be skipped"
        raise QuestionError(table.error(f"{cause}. {cure}", column=numeric[0]))


def _require_no_unknown_words(
    table: Table, unknown_columns: Sequence[int], columns: Sequence[Column]
) -> None:
    """Refuse an unknown column of words, since they may say which rows count."""
    for index in unknown_columns:
        if numbers_in(table, index):
            continue
        is_beside_loads = any(row.cells[index] and has_numbers([row]) for row in table.rows)
        if is_beside_loads and not _holds_only_names(table, index, columns):
            words = listed((quoted(cell) for cell in table.column(index) if cell), most=5)
            raise QuestionError(
                table.error(
                    f"is not a heading of loads, and its {words} may change what the rows mean. "
                    "Name the `columns` to skip it, and choose among the rows with `where` if "
                    "need be",
                    column=index,
                )
            )


def _columns_by_heading(table: Table, actions: Collection[str], account: Account) -> list[Column]:
    columns = []
    for key, indices in candidate_columns(table, actions).items():
        if len(indices) > 1:
            cause = f"{listed(name_of(table, index) for index in indices)} may each be {key}"
            raise QuestionError(table.error(f"{cause}: name the one to read under `columns`"))
        (index,) = indices
        if heading_of(table.header[index]).key is None and key != "action":
            account.warn(f"{name_of(table, index)} is no usual heading, and was taken as {key}.")
        columns.append(Column(key, index))
    return sorted(columns, key=lambda column: column.index)


def _without_hidden(
    table: Table, sheet: Sheet, columns: list[Column], options: TableOptions, account: Account
) -> list[Column]:
    hidden = [column for column in columns if column.index in sheet.hidden_columns]
    if not hidden:
        return columns
    names = listed(name_of(table, column.index) for column in hidden)
    if options.columns or options.hidden == "read":
        account.note(f"The sheet hides {names}, which was read all the same.")
        return columns
    if options.hidden == "skip":
        return [column for column in columns if column not in hidden]
    cure = "Give `hidden: read` to read it, or `hidden: skip` to take the table as it shows"
    raise QuestionError(table.error(f"the sheet hides the column {names}. {cure}"), hidden="read")


def _require_loads(table: Table, columns: Sequence[Column], options: TableOptions) -> None:
    keys = {column.key for column in columns}
    if not keys & set(MAGNITUDES):
        raise QuestionError(table.error("has no column of forces: name it under `columns`"))
    if not keys & {"place", *POSITIONS}:
        cure = "name it under `columns`, as x_m or as a `place`"
        raise QuestionError(table.error(f"has no column of positions: {cure}"))
    if options.places and "place" not in keys:
        raise QuestionError(table.error("has `places`, so name their column under `columns`"))
    if {"place", "x_m"} <= keys:
        cure = "keep one. To choose rows by their names and keep x_m, use `where`"
        raise table.error(f"both `places` and the column x_m give the positions: {cure}")


def _account_for_skipped(table: Table, skipped: Sequence[int], account: Account) -> None:
    numeric = [index for index in skipped if numbers_in(table, index)]
    if numeric:
        names = listed((name_of(table, index) for index in numeric), most=len(numeric))
        account.warn(f"These columns hold numbers, and were skipped: {names}.")
    of_words = [index for index in skipped if index not in numeric]
    if of_words:
        names = listed((name_of(table, index) for index in of_words), most=len(of_words))
        sentence = f"These columns hold only words, and were skipped: {names}."
        if all(_is_a_remark(table, index) for index in of_words):
            account.note(sentence)
        else:
            account.warn(sentence)


def choose_columns(
    table: Table, sheet: Sheet, options: TableOptions, actions: Collection[str], account: Account
) -> list[Column]:
    """Return the columns to read. Each of the others that holds anything is named in `account`."""
    if options.columns:
        columns = _named_columns(table, options)
    else:
        columns = _columns_by_heading(table, actions, account)
    used = {column.index for column in columns}
    used |= {column_named(table, title) for title in options.where}
    skipped = [
        index
        for index in range(len(table.header))
        if index not in used and any(table.column(index))
    ]
    if not options.columns:
        unknown_columns = [index for index in skipped if not _is_a_remark(table, index)]
        _require_no_unknown_numbers(table, unknown_columns)
        _require_no_unknown_words(table, unknown_columns, columns)
    shown = _without_hidden(table, sheet, columns, options, account)
    skipped += [column.index for column in columns if column not in shown]
    _require_loads(table, shown, options)
    _account_for_skipped(table, skipped, account)
    return shown
