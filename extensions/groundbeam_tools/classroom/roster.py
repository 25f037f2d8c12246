"""A class list as a lecturer, a dean's office or a learning platform has it."""

import re
from collections.abc import Callable, Iterator, Sequence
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
from groundbeam_tools.classroom.non_students import why_not_a_student

MOST_STUDENTS = 200
LONGEST_NAME = 200

_GROUP_HEADING = re.compile(r"(?i)(?:^|\s)(?:групп[аы]|group)[\s:№]+(\S*\d\S*?)[,.;]?(?:\s|$)")
# Canvas lists its test student last, in the course's language, with a hash for a login.
_CANVAS_TEST_LOGIN = re.compile(r"[0-9a-f]{40}")
Warn = Callable[[str], object]


@dataclass(kw_only=True)
class Person:
    """A student as one class list has them."""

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


@dataclass
class _ListRow:
    """A row of the list, which may be a student's."""

    name: str
    first_cell: str
    """The first that holds anything."""
    role: str
    details: dict[str, str]
    """The other fields, where the row has them."""
    is_counted: bool
    """Whether it has its place in a numbered list."""

    @property
    def is_listed(self) -> bool:
        from_platform = "canvas_id" in self.details or "identifier" in self.details
        return self.is_counted or from_platform or "@" in self.details.get("email", "")

    @property
    def is_identified(self) -> bool:
        """Whether more than a name shows that it is a person."""
        return self.is_listed or any(map(str.isdigit, self.details.get("number", "")))

    @property
    def has_canvas_test_login(self) -> bool:
        if "canvas_id" not in self.details or "number" in self.details:
            return False
        return bool(_CANVAS_TEST_LOGIN.fullmatch(self.details.get("login", "")))


def _read_row(row: Row, layout: Layout, *, is_numbered_list: bool) -> _ListRow:
    details = {}
    for field, columns in layout.taken.items():
        if field == "name" or not columns:
            continue
        cell = row.cells[columns[0].index]
        if cell.strip("-–—") and not (field in ("email", "number") and is_blank(cell)):
            details[field] = re.sub(r"^(\d+)\.0$", r"\1", cell)
    role = details.pop("role", "")
    name_cells = [row.cells[column.index] for column in layout.taken["name"]]
    return _ListRow(
        name=" ".join(filter(None, name_cells)),
        first_cell=next(filter(None, row.cells), ""),
        role=role,
        details=details,
        is_counted=is_numbered_list and row.cells[0].rstrip(".").isdecimal(),
    )


def _group_named_in(rows: list[Row]) -> str:
    """The group in a heading such as "Group B-1", if the rows name just one."""
    groups = _GROUP_HEADING.findall(" ".join(cell for row in rows for cell in row.cells))
    return groups[0] if len(groups) == 1 else ""


def _why_left_out(entry: _ListRow, *, is_last: bool, heads_canvas_list: bool) -> str:
    """Why the row is no student, or a blank. Canvas puts rows of its own first and last."""
    if is_last and entry.has_canvas_test_login:
        return "a test account"
    why = why_not_a_student(entry.name, entry.first_cell, entry.role, is_listed=entry.is_listed)
    if not why and heads_canvas_list and not entry.details:
        return "a row of Canvas's own"  # in whatever language it is set to
    return why


def _student_rows(
    table: Table, layout: Layout, group: str, warn: Warn
) -> Iterator[tuple[Row, dict[str, str]]]:
    """Each student's row and fields. `group` holds until a row names another."""
    begins_with_name = any(column.index == 0 for column in layout.taken["name"])
    is_numbered_list = not begins_with_name and table.rows[0].cells[0].rstrip(".") == "1"
    heads_canvas_list = layout.column_of("canvas_id") is not None
    in_footer = False
    previous_line = table.rows[0].line
    for row in table.rows:
        entry = _read_row(row, layout, is_numbered_list=is_numbered_list)
        # Under a numbered list, what follows an empty line is its footer.
        if entry.is_identified:
            in_footer = False
        elif is_numbered_list and row.line > previous_line + 1:
            in_footer = True
        previous_line = row.line

        is_last = row is table.rows[-1]
        why = _why_left_out(entry, is_last=is_last, heads_canvas_list=heads_canvas_list)
        if not why and not entry.is_identified:
            if next_group := _group_named_in([row]):
                group = next_group
                why = "a group's heading"
            elif not entry.name:
                why = "a row with no name"
            elif in_footer:
                why = "below the numbered list"
        if why:
            shown = entry.name or entry.first_cell
            warn(f"{table.path}, row {row.line}: left out {shown!r}, as {why}")
        else:
            heads_canvas_list = False
            yield row, {"name": entry.name, "group": group} | entry.details


def _repeated_field(person: Person, earlier: list[Person]) -> str | None:
    """The field in which an earlier row has this person's Identifier, or their surest other key."""
    fields = ["identifier"]
    for field in ("canvas_id", "number", "email"):
        if getattr(person, field):
            fields.append(field)
            break
    for field in fields:
        value = getattr(person, field, "").casefold()
        if value and any(value == getattr(other, field, "").casefold() for other in earlier):
            return field
    return None


def _people(table: Table, layout: Layout, group: str, warn: Warn) -> list[Person]:
    people: list[Person] = []
    for row, fields in _student_rows(table, layout, group, warn):
        if "email" in fields and not is_email(fields["email"]):
            cell = fields.pop("email")
            warn(f"{table.path}, row {row.line}: {cell!r} is no e-mail address, and was not kept")
        person = Participant(**fields) if "identifier" in fields else Person(**fields)
        if not any(map(str.isalpha, person.name)) or len(person.name) > LONGEST_NAME:
            index = layout.taken["name"][0].index
            raise table.error(f"needs a name, of at most {LONGEST_NAME} letters", row, index)
        if field := _repeated_field(person, people):
            index = layout.taken[field][0].index
            raise table.error("is the same as in an earlier row: keep one", row, index)
        if len(people) == MOST_STUDENTS:
            raise table.error(f"is past the limit of {MOST_STUDENTS} students: split the class")
        people.append(person)
    if not people:
        raise table.error("lists no students")
    return people


def _may_begin_with_title(table: Table, people: list[Person]) -> bool:
    """Whether the first person is alone in their row, above people who all have an e-mail."""
    first, *others = people
    is_alone = set(table.rows[0].cells) == {first.name, ""}
    return is_alone and bool(others) and all(person.email for person in others)


def _values_outside(layout: Layout, field: str) -> set[str]:
    """The list's values that are not in the field's own column."""
    values = {value for column in layout.columns for value in column.values}
    return values - {value for column in layout.taken[field] for value in column.values}


def read_list(
    path: Path, warn: Warn, columns: Sequence[str] = (), header: int | None = None
) -> Roster:
    """Read a class list. `warn` is told of each row that is left out, and of each doubt.

    `columns` are as `--column` takes them. `header` is the headings' row, or 0 for none.
    """
    table, all_columns, above = read_columns(path, header, column_flags.mentioned_headings(columns))
    stated = column_flags.stated_columns(columns, all_columns)
    first_row = table.rows[0]
    try:
        layout = find_layout(all_columns, stated)
    except Doubt as doubt:
        # This refuses garbled text, which is the likelier cause.
        encoding_warnings(path, [*table.header, *first_row.cells])
        raise table.error(column_flags.question(doubt, all_columns)) from None
    names = [name for column in layout.taken["name"] for name in column.values]
    for warning in encoding_warnings(path, names):
        warn(warning)
    for unsettled in layout.doubts:
        warn(f"{path}: {column_flags.question(unsettled, all_columns)}. None of them was used")

    # Above the header, a dean's office names the group.
    people = _people(table, layout, _group_named_in(above[:-1]), warn)
    if not above and _may_begin_with_title(table, people):
        warn(f"{path}: {people[0].name!r} was taken for a student: if it is a title, remove it")
    if not above and header is None and may_begin_with_heading(all_columns):
        warn(
            f"{path}: {first_row.cells[0]!r} was taken for a student: if it is a heading, add "
            f"`--header {first_row.line}`"
        )

    where = f"with the headings in row {above[-1].line}" if above else "which has no headings"
    return Roster(
        people,
        explanation=[f"Read {path}, {where}:", *column_flags.explanation(layout)],
        misread={field: _values_outside(layout, field) for field in stated if field != "name"},
    )
