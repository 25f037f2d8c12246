"""Which column of a class list is what: as the user says, by its heading, or by its content."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from groundbeam_tools.classroom import headings
from groundbeam_tools.classroom.canvas_columns import canvas_columns
from groundbeam_tools.classroom.column_content import (
    Column,
    digits_in,
    identifier_parts,
    is_email,
    is_grade,
    is_group_code,
    is_student_number,
    is_words,
)
from groundbeam_tools.classroom.name_columns import (
    Doubt,
    name_in_worksheet,
    names_by_content,
    names_by_heading,
    only,
)

FIELDS = ("name", "email", "group", "number", "login", "identifier", "canvas_id", "role")
AS_TOLD, BY_HEADING, BY_CONTENT = "as you said", "by heading", "by content"
_LOGIN = re.compile(r"[a-z][a-z0-9._-]*")
_TIMESTAMP = re.compile(r"[12]\d{9}")


@dataclass
class Layout:
    columns: list[Column]
    taken: dict[str, list[Column]] = field(default_factory=dict)
    """The columns of each field that is settled. Only a name has several, and `none` has none."""
    reasons: dict[str, str] = field(default_factory=dict)
    doubts: list[Doubt] = field(default_factory=list)
    """Fields that a course can do without, which were left out for doubt."""

    @property
    def free(self) -> list[Column]:
        used = {column.index for columns in self.taken.values() for column in columns}
        return [column for column in self.columns if column.index not in used]

    @property
    def unknown(self) -> list[Column]:
        """The free columns whose headings say nothing to us."""
        return [
            column
            for column in self.free
            if not headings.is_known(column.key) and not headings.UNRELATED.fullmatch(column.key)
        ]

    def of(self, field: str) -> Column | None:
        return next(iter(self.taken.get(field, [])), None)

    def take(self, field: str, columns: Sequence[Column | None], reason: str) -> None:
        """The first word on a field stands, and a column serves one field."""
        chosen = [column for column in columns if column in self.free and column]
        if chosen and field not in self.taken:
            self.taken[field], self.reasons[field] = chosen, reason

    def seek(self, field: str, find: Callable[["Layout"], list[Column]]) -> None:
        """Take the one column that `find` gives, for a field that a course can do without."""
        if field not in self.taken:
            candidates = find(self)
            if len(candidates) > 1:
                self.doubts.append(Doubt(field, candidates))
            else:
                self.take(field, candidates, BY_CONTENT)

    @property
    def begins_as_moodles(self) -> bool:
        """Moodle's participants and its gradebook begin with the first name and the surname."""
        return {column.index for column in self.taken["name"]} == {0, 1}


def _is_gradebook(columns: list[Column]) -> bool:
    """Moodle's: two names, ID number, institution, department, e-mail, grades and a time."""
    if len(columns) < 6 or not all(column.mostly(is_words) for column in columns[:2]):
        return False
    if headings.FULL.fullmatch(columns[0].key) or columns[2].mostly(is_words):
        return False
    if any(headings.is_name_heading(column.key) for column in columns[2:]):
        return False
    has_emails = columns[5].mostly(is_email)
    if columns[-1].mostly(_TIMESTAMP.fullmatch):
        return has_emails or not columns[5].values
    # Without the time it may be someone's own list, with full names, a status and a code.
    has_full_names = columns[0].mostly(lambda cell: " " in cell)
    has_numbers = not columns[2].values or columns[2].mostly(is_student_number)
    return has_emails and has_numbers and not has_full_names and not columns[1].is_category


def _shared_word(column: Column) -> str:
    """The word that stands before a number in most cells, if there is one."""
    word = identifier_parts(column.values[0])[0] if column.values else ""
    return word if column.mostly(lambda cell: identifier_parts(cell)[0] == word) else ""


def _is_noun(word: str) -> bool:
    """Unlike the letters of a student's number or login, such as S1234 or stud17."""
    if word.isascii():
        return len(word) > 4 and not word.isupper() and not word.islower()
    return len(word) > 1 and not word.isupper()


def _identifier(layout: Layout) -> Column | None:
    """One word and then a different number in every row, before the names."""
    has_known_name = any(headings.is_name_heading(column.key) for column in layout.columns)
    for column, following in zip(layout.columns, [*layout.columns[1:], None], strict=True):
        word = _shared_word(column)
        if not word or not column.is_distinct:
            continue
        if column.key in ("identifier", "идентификатор") and not word.isupper():
            return column
        is_unknown = column in layout.unknown and not headings.GROUP_HINT.fullmatch(column.key)
        comes_first = all(before.counts_rows for before in layout.columns[: column.index])
        before_names = following is not None and following.mostly(is_words)
        is_id = column.key == "id"  # as it is headed in German
        if _is_noun(word) and (is_unknown or is_id) and comes_first and before_names:
            return column
        if _is_noun(word) and is_id and not has_known_name:
            return column
    return None


def _take_canvas_id(layout: Layout, canvas: dict[str, list[Column]]) -> None:
    keys = {column.key for column in layout.columns}
    if keys & {"sis_login_id", "section"}:
        layout.take("canvas_id", [c for c in layout.columns if c.key == "id"][:1], BY_HEADING)
    layout.take("canvas_id", canvas.get("canvas_id", []), BY_CONTENT)


def _take_by_headings(layout: Layout) -> None:
    for name, titles in headings.TITLES.items():
        for title in titles:
            if name not in layout.taken:
                column = only(name, [c for c in layout.free if re.fullmatch(title, c.key)])
                if column and not (name == "number" and column.counts_rows):
                    layout.take(name, [column], BY_HEADING)
    if "group" not in layout.taken:
        hinted = [column for column in layout.free if headings.GROUP_HINT.fullmatch(column.key)]
        layout.take("group", hinted[:1], BY_HEADING)


def _email(layout: Layout) -> Column | None:
    """A tutor's address is the same for many. A username may repeat the student's own."""
    candidates = [
        column
        for column in layout.unknown
        if column.mostly(is_email) and 2 * len(set(column.values)) > len(column.values)
    ]
    return only("email", list({column.cells: column for column in candidates}.values()))


def _take_names(layout: Layout, usual: list[Column]) -> None:
    """`usual` has the columns where the platform puts the name, if the platform is known."""
    email, identifier = layout.of("email"), layout.of("identifier")
    if usual and not all(headings.is_name_heading(column.key) for column in usual):
        names = usual
    elif by_heading := names_by_heading(layout.free, email):
        names = by_heading
    elif identifier and identifier.index == 0:
        names = [name_in_worksheet(identifier, layout.free, email)]
    else:
        names = names_by_content(layout.free, email)
    all_known = all(headings.is_name_heading(column.key) for column in names)
    layout.take("name", names, BY_HEADING if all_known else BY_CONTENT)
    if "name" not in layout.taken:
        raise Doubt("name", [])


def _logins(layout: Layout) -> list[Column]:
    """Moodle puts the username straight after the name, and before the ID number and e-mail."""
    email, place = layout.of("email"), max(column.index for column in layout.taken["name"]) + 1
    if email is None or place >= email.index or layout.columns[place] not in layout.unknown:
        return []
    column, following = layout.columns[place : place + 2]
    may_be_number = column.mostly(is_student_number) and not following.mostly(is_student_number)
    from_moodle = layout.begins_as_moodles or layout.of("identifier")
    if from_moodle and column.is_distinct and column.mostly(_LOGIN.fullmatch) and not may_be_number:
        return [column]
    return []


def _numbers(layout: Layout) -> list[Column]:
    email = layout.of("email")
    candidates = [c for c in layout.unknown if c.mostly(is_student_number) and c.is_distinct]
    if email is None:
        last = layout.columns[-1]
        is_time = len(layout.columns) > 3 and last.mostly(_TIMESTAMP.fullmatch)
        return [column for column in candidates if not (is_time and column is last)]
    # After the e-mail come telephones and times, which are longer, and years, which are shorter.
    before = [column for column in candidates if column.index < email.index]
    return before or [c for c in candidates if c.mostly(lambda cell: 5 <= digits_in(cell) <= 8)]


def _groups(layout: Layout) -> list[Column]:
    """Short codes that students share, in the place where the platform puts its groups."""
    candidates = [
        column
        for column in layout.unknown
        if column.mostly(is_group_code)
        and not digits_in(column.heading)  # as an assignment's has
        and (len(column.values) == 1 or len(set(column.values)) < len(column.values))
    ]
    email = layout.of("email")
    if layout.of("identifier"):
        status = max(column.index for column in [*layout.taken["name"], email] if column) + 1
        grades = [c.index for c in layout.free if c.index > status and c.mostly(is_grade)]
        return [c for c in candidates if status < c.index < min(grades, default=0)]
    if layout.begins_as_moodles and email:
        return [column for column in candidates if column is layout.columns[-1]]
    return candidates


def find_layout(columns: list[Column], told: dict[str, list[Column]]) -> Layout:
    """Raises `Doubt` if the names cannot be placed, or several columns may be the e-mails."""
    layout = Layout(columns, dict(told), dict.fromkeys(told, AS_TOLD))
    layout.take("identifier", [_identifier(layout)], BY_CONTENT)
    canvas = canvas_columns(columns)
    _take_canvas_id(layout, canvas)
    _take_by_headings(layout)
    for name in ("number", "login", "group"):
        layout.take(name, [c for c in canvas.get(name, []) if c in layout.unknown], BY_CONTENT)
    if "email" not in layout.taken:
        layout.take("email", [_email(layout)], BY_CONTENT)
    gradebook = not canvas and _is_gradebook(columns)
    if "name" not in layout.taken:
        _take_names(layout, [columns[1], columns[0]] if gradebook else canvas.get("name", []))
    if gradebook and layout.begins_as_moodles:
        if columns[2] in layout.unknown and columns[2].values and columns[2].is_distinct:
            layout.take("number", [columns[2]], BY_CONTENT)
    elif not layout.of("canvas_id"):
        layout.seek("login", _logins)
        layout.seek("number", _numbers)
        layout.seek("group", _groups)
    return layout
