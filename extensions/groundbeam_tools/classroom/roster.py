"""A class list as a lecturer, a dean's office or a learning platform has it."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from groundbeam_footing.tables.cells import Row
from groundbeam_footing.tables.table import Table
from groundbeam_tools.classroom import column_flags
from groundbeam_tools.classroom.column_content import is_blank, is_email
from groundbeam_tools.classroom.columns import Layout, find_layout
from groundbeam_tools.classroom.encoding_check import encoding_warnings
from groundbeam_tools.classroom.header_row import may_begin_with_heading, read_columns
from groundbeam_tools.classroom.name_columns import Doubt
from groundbeam_tools.classroom.non_students import why_not

MOST_STUDENTS = 200
LONGEST_NAME = 200

_GROUP_HEADING = re.compile(r"(?i)(?:^|\s)(?:групп[аы]|group)[\s:№]+(\S*\d\S*?)[,.;]?(?:\s|$)")
# Canvas lists its test student last, in the course's language, with a hash for a login.
_CANVAS_TEST_LOGIN = re.compile(r"[0-9a-f]{40}")
Warn = Callable[[str], object]


@dataclass(kw_only=True)
class Person:
    name: str
    group: str = ""
    number: str = ""
    email: str = ""
    login: str = ""
    canvas_id: str = ""


@dataclass(kw_only=True)
class Participant(Person):
    """A person in Moodle's grading worksheet. The Identifier holds for one assignment only."""

    identifier: str


@dataclass(frozen=True)
class Roster:
    people: list[Person]
    explanation: list[str]
    """Lines that say which column was taken for what."""
    misread: dict[str, set[str]]
    """For each field that the user corrected, the values that an earlier run may have misread."""


def _group_in(rows: list[Row]) -> str:
    groups = _GROUP_HEADING.findall(" ".join(cell for row in rows for cell in row.cells))
    return groups[0] if len(groups) == 1 else ""


def _repeated(person: Person, others: list[Person]) -> str | None:
    """Their Identifier, or else the surest other mark that they have, if an earlier row has it."""
    surest = [field for field in ("canvas_id", "number", "email") if getattr(person, field)][:1]
    for field in ("identifier", *surest):
        value = getattr(person, field, "").casefold()
        if value and any(value == getattr(other, field, "").casefold() for other in others):
            return field
    return None


def _fields(row: Row, columns: dict[str, int]) -> dict[str, str]:
    """All but the name, where the row has them."""
    fields = {}
    for field, index in columns.items():
        cell = row.cells[index]
        if cell.strip("-–—") and not (field in ("email", "number") and is_blank(cell)):
            fields[field] = re.sub(r"^(\d+)\.0$", r"\1", cell)
    return fields


def _people(table: Table, layout: Layout, group: str, warn: Warn) -> list[Person]:
    names = [column.index for column in layout.taken["name"]]
    columns = {field: taken[0].index for field, taken in layout.taken.items() if taken}
    del columns["name"]
    ordinal = 0 not in names and table.rows[0].cells[0].rstrip(".") == "1"
    people: list[Person] = []
    last, ended = table.rows[0].line, False
    for row in table.rows:
        name = " ".join(filter(None, (row.cells[i] for i in names)))
        given = _fields(row, columns)
        first = next(filter(None, row.cells), "")
        counted = ordinal and row.cells[0].rstrip(".").isdecimal()
        from_platform = "canvas_id" in given or "identifier" in given
        listed = counted or from_platform or "@" in given.get("email", "")
        known = listed or any(map(str.isdigit, given.get("number", "")))
        # Under a numbered list, what follows an empty line is its foot.
        ended, last = not known and (ended or (ordinal and row.line > last + 1)), row.line
        why = why_not(name, first, given.pop("role", ""), listed=listed)
        if not why and not people and "canvas_id" in columns and not given:
            why = "a row of Canvas's own"  # in whatever language it is set to
        has_hash = "canvas_id" in given and _CANVAS_TEST_LOGIN.fullmatch(given.get("login", ""))
        if has_hash and row is table.rows[-1] and "number" not in given:
            why = "a test account"
        if not why and not known and (heading := _group_in([row])):
            group, why = heading, "a group's heading"
        if not why and not known and (ended or not name):
            why = "below the numbered list" if name else "a row with no name"
        if why:
            warn(f"{table.path}, row {row.line}: left out {name or first!r}, as {why}")
            continue
        if "email" in given and not is_email(given["email"]):
            cell = given.pop("email")
            warn(f"{table.path}, row {row.line}: {cell!r} is no e-mail address, and was not kept")
        kind = Participant if "identifier" in given else Person
        person = kind(name=name, **{"group": group} | given)
        if not any(map(str.isalpha, name)) or len(name) > LONGEST_NAME:
            raise table.error(f"needs a name, of at most {LONGEST_NAME} letters", row, names[0])
        if field := _repeated(person, people):
            raise table.error("is the same as in an earlier row: keep one", row, columns[field])
        if len(people) == MOST_STUDENTS:
            raise table.error(f"is past the limit of {MOST_STUDENTS} students: split the class")
        people.append(person)
    if not people:
        raise table.error("lists no students")
    return people


def _disowned(layout: Layout, field: str) -> set[str]:
    values = {value for column in layout.columns for value in column.values}
    return values - {value for column in layout.taken[field] for value in column.values}


def read_list(
    path: Path, warn: Warn, columns: Sequence[str] = (), header: int | None = None
) -> Roster:
    """`columns` are as `--column` takes them. `header` is the headings' row, or 0 for none."""
    table, all_columns, above = read_columns(path, header, column_flags.mentioned_headings(columns))
    told = column_flags.told_columns(columns, all_columns)
    try:
        layout = find_layout(all_columns, told)
    except Doubt as doubt:
        encoding_warnings(path, [*table.header, *table.rows[0].cells])  # the likelier cause
        raise table.error(column_flags.question(doubt, all_columns)) from None
    names = [name for column in layout.taken["name"] for name in column.values]
    for warning in encoding_warnings(path, names):
        warn(warning)
    for unsettled in layout.doubts:
        warn(f"{path}: {column_flags.question(unsettled, all_columns)}. None of them was used")
    # Above the header, a dean's office names the group.
    people = _people(table, layout, _group_in(above[:-1]), warn)
    alone_in_row = not above and set(table.rows[0].cells) == {people[0].name, ""}
    if alone_in_row and people[1:] and all(person.email for person in people[1:]):
        warn(f"{path}: {people[0].name!r} was taken for a student: if it is a title, remove it")
    if header is None and not above and may_begin_with_heading(all_columns):
        first = table.rows[0]
        warn(
            f"{path}: {first.cells[0]!r} was taken for a student: if it is a heading, add "
            f"`--header {first.line}`"
        )
    top = f"with the headings in row {above[-1].line}" if above else "which has no headings"
    return Roster(
        people,
        [f"Read {path}, {top}:", *column_flags.account(layout)],
        {field: _disowned(layout, field) for field in told if field != "name"},
    )


def read_roster(
    path: Path, warn: Warn = lambda _: None, columns: Sequence[str] = (), header: int | None = None
) -> list[Person]:
    """The students. `warn` is told of each row that is left out."""
    return read_list(path, warn, columns, header).people
