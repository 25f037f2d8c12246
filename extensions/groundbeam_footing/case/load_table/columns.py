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
)
from groundbeam_footing.case.load_table.layout import column_named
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
from groundbeam_footing.tables.cells import Sheet
from groundbeam_footing.tables.table import Table

# Words of a force that does not press down, or of a moment that does not bend the beam.
_SIDEWAYS = re.compile(
    r"horizontal|lateral|shear|torsion\w*|torque|uplift|tension|capacity|[hq]|f[xy12]|r[xy]"
    r"|(горизонт|попереч|крут|отрыв|выд[её]рг|растяг)\w*"
)
_MOMENT_SYMBOL = re.compile(r"[mм]_?([kнn]|ii)?")
_MARK = re.compile(r".*\d.*|\w'?([-/]\w)?")


@dataclass(frozen=True)
class Column:
    key: str
    index: int
    action: str = ""
    """Given only where each action has columns of its own."""


def index_of(columns: Sequence[Column], key: str) -> int | None:
    return next((column.index for column in columns if column.key == key), None)


def indices_of(columns: Sequence[Column], keys: Collection[str]) -> list[int]:
    return [column.index for column in columns if column.key in keys]


def name_of(table: Table, index: int) -> str:
    title = table.header[index]
    return quoted(title) if title and table.header.count(title) == 1 else f"column {index + 1}"


def stated_unit(table: Table, index: int) -> LoadUnit | None:
    """The unit that a column's row of units or its heading gives beyond doubt."""
    heading = heading_of(table.header[index])
    if table.units and (unit := unit_in(table.units[index])):
        return unit
    return None if heading.may_be_a_symbol else heading.unit


def is_sideways(title: str) -> bool:
    return any(map(_SIDEWAYS.fullmatch, heading_of(title).words))


def numbers_in(table: Table, index: int) -> list[str]:
    return [cell for cell in dict.fromkeys(table.column(index)) if is_amount(cell)]


def counts_the_rows(table: Table, index: int) -> bool:
    cells = [cell.rstrip(".") for cell in table.column(index) if is_amount(cell)]
    counts = ([str(number) for number in range(first, first + len(cells))] for first in (0, 1))
    return len(cells) > 2 and cells in counts and stated_unit(table, index) is None


def _key_by_heading(table: Table, index: int, has_strips: bool) -> str | None:
    heading, unit = heading_of(table.header[index]), stated_unit(table, index)
    # A load may be a force or a load per metre, and its unit says which.
    if heading.stem in ("load", "нагрузка"):
        is_a_force = FORCE in unit.sizes if unit else not has_strips
        return "force_kn" if is_a_force else "load_kn_m"
    if heading.key == "force_kn" and unit and unit.quantity == LINE_LOAD and has_strips:
        return "load_kn_m"
    if heading.key in POSITIONS and unit and unit.force_kn:
        return None  # the force along x
    if heading.key == "load_kn_m" and not has_strips and any(map(size_of, table.column(index))):
        return None  # Q is also a shear force, or a variable load
    return heading.key


def _key_by_unit(table: Table, index: int) -> str | None:
    """For a heading in other words, such as `Column load (kN)` or `Base moment`."""
    heading, unit = heading_of(table.header[index]), stated_unit(table, index)
    own_words = [word for word in heading.words if not LABELS.fullmatch(word)]
    keys = {USUAL_HEADINGS.get(word) for word in own_words if len(word) > 1 or word == "x"}
    if any(map(NOTES.fullmatch, heading.words)):
        return None
    if unit is None:
        # With no unit to go by, each word must be a usual one or a label.
        name = USUAL_HEADINGS.get("_".join(own_words))
        return "force_kn" if own_words in (["load"], ["нагрузка"]) else name
    if unit.quantity == LENGTH:
        is_along = "x_m" in keys and "distance" not in own_words
        is_along |= heading.stem in ("location", "chainage", "distance_from_left_end")
        return "x_m" if is_along else None
    if is_sideways(table.header[index]) or heading.stem in ("x", "y"):
        return None
    if unit.quantity == MOMENT:
        is_ours = "moment_knm" in keys or _MOMENT_SYMBOL.fullmatch(heading.stem)
        return "moment_knm" if is_ours else None
    return {FORCE: "force_kn", LINE_LOAD: "load_kn_m"}.get(unit.quantity)


def names_actions(table: Table, index: int, actions: Collection[str]) -> bool:
    """Whether most of a column's cells, beside numbers, are the names of the case's actions."""
    cells = [row.cells[index].casefold() for row in table.rows if any(map(is_amount, row.cells))]
    return 2 * sum(cell in actions for cell in cells) > len(cells)


def recognised(table: Table, actions: Collection[str]) -> dict[str, list[int]]:
    """For each key, the columns that may hold it. A usual heading comes before any other sign."""
    everything = range(len(table.header))
    has_strips = any(heading_of(title).key == "from_m" for title in table.header)
    by_heading: dict[str, list[int]] = defaultdict(list)
    by_content: dict[str, list[int]] = defaultdict(list)
    for index in everything:
        name = _key_by_heading(table, index, has_strips)
        if name == "force_kn" and counts_the_rows(table, index):
            continue  # N is also short for "number"
        if name:
            by_heading[name].append(index)
        elif not numbers_in(table, index):
            if any(table.column(index)) and names_actions(table, index, actions):
                by_content["action"].append(index)
        elif name := _key_by_unit(table, index):
            by_content[name].append(index)
    return by_content | by_heading


def _named_columns(table: Table, options: TableOptions) -> list[Column]:
    columns = []
    for name, given in options.columns.items():
        titles = given if isinstance(given, dict) else {"": given}
        columns += [Column(name, column_named(table, t), action) for action, t in titles.items()]
    for index in {column.index for column in columns}:
        keys = [column.key for column in columns if column.index == index]
        if len(keys) > 1 and sorted(keys) != ["action", "place"]:
            raise table.error("is named twice under `columns`: keep one", column=index)
    return columns


def _is_a_remark(table: Table, index: int) -> bool:
    """Whether the heading itself says that the numbers under it are no loads."""
    heading, unit = heading_of(table.header[index]), stated_unit(table, index)
    if table.header[index] in ("№", "#") or NOTES.fullmatch(heading.words[0]):
        return True
    speaks_of_loads = any(USUAL_HEADINGS.get(w) in MAGNITUDES for w in heading.words if len(w) > 2)
    has_a_force = unit is not None and unit.force_kn is not None
    return bool(LABELS.fullmatch(heading.words[0])) and not speaks_of_loads and not has_a_force


def _only_names(table: Table, index: int, columns: Sequence[Column]) -> bool:
    """Whether a column of words gives each place a mark, such as C2, or is the same throughout.

    Other words, such as Max and Min or up and down, may change what the numbers mean.
    """
    places = defaultdict(set)
    for row in table.rows:
        place = tuple(row.cells[i] for i in indices_of(columns, POSITIONS))
        if row.cells[index] and any(map(is_amount, place)):
            places[row.cells[index]].add(place)
    if len(places) < 2:
        return all(row.cells[index] for row in table.rows if any(map(is_amount, row.cells)))
    marks = [word for word in places if _MARK.fullmatch(word)]
    return 2 * len(marks) > len(places) and all(len(group) == 1 for group in places.values())


def _require_understood(table: Table, columns: Sequence[Column], others: Sequence[int]) -> None:
    """A column that is not understood may hold loads, or say which rows count."""
    strange = [index for index in others if not _is_a_remark(table, index)]
    numeric = [
        index
        for index in strange
        if any(map(size_of, numbers_in(table, index))) and not counts_the_rows(table, index)
    ]
    if numeric and not any(table.header):
        cure = "give the rows with their headings, or name the `columns`"
        raise QuestionError(table.error(f"has no heading: {cure}", column=numeric[0]))
    if numeric:
        more = listed(name_of(table, index) for index in numeric[1:])
        cause = "is not a heading of loads that we know, and it holds numbers"
        cause += f". The same goes for {more}" if more else ""
        cure = "Name the `columns` to read, and the others will be skipped"
        raise QuestionError(table.error(f"{cause}. {cure}", column=numeric[0]))
    for index in strange:
        is_above_loads = any(r.cells[index] for r in table.rows if any(map(is_amount, r.cells)))
        is_wordy = is_above_loads and not numbers_in(table, index)
        if is_wordy and not _only_names(table, index, columns):
            groups = listed(map(quoted, filter(None, table.column(index))), 5)
            cause = f"is not a heading of loads, and its {groups} may change what the rows mean"
            cure = (
                "Name the `columns` to skip it, and choose among the rows with `where` if need be"
            )
            raise QuestionError(table.error(f"{cause}. {cure}", column=index))


def _columns_by_heading(table: Table, actions: Collection[str], account: Account) -> list[Column]:
    columns = []
    for name, (first, *others) in recognised(table, actions).items():
        if others:
            cause = f"{listed(name_of(table, i) for i in (first, *others))} may each be {name}"
            raise QuestionError(table.error(f"{cause}: name the one to read under `columns`"))
        if heading_of(table.header[first]).key is None and name != "action":
            account.warn(f"{name_of(table, first)} is no usual heading, and was taken as {name}.")
        columns.append(Column(name, first))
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


def choose_columns(
    table: Table, sheet: Sheet, options: TableOptions, actions: Collection[str], account: Account
) -> list[Column]:
    """The columns to read. Each of the others that holds anything is named in `account`."""
    if options.columns:
        columns = _named_columns(table, options)
    else:
        columns = _columns_by_heading(table, actions, account)
    used = {column.index for column in columns}
    used |= {column_named(table, title) for title in options.where}
    others = [i for i in range(len(table.header)) if i not in used and any(table.column(i))]
    if not options.columns:
        _require_understood(table, columns, others)
    shown = _without_hidden(table, sheet, columns, options, account)
    others += [column.index for column in columns if column not in shown]
    _require_loads(table, shown, options)

    numeric = [index for index in others if numbers_in(table, index)]
    if numeric:
        names = listed((name_of(table, index) for index in numeric), len(numeric))
        account.warn(f"These columns hold numbers, and were skipped: {names}.")
    wordy = [index for index in others if index not in numeric]
    if names := listed((name_of(table, index) for index in wordy), len(wordy)):
        tell = account.note if all(_is_a_remark(table, index) for index in wordy) else account.warn
        tell(f"These columns hold only words, and were skipped: {names}.")
    return shown


def measured(columns: Sequence[Column]) -> list[Column]:
    """Those that hold numbers."""
    return [column for column in columns if column.key in QUANTITIES]
