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
    single_column,
)

FIELDS = ("name", "email", "group", "number", "login", "identifier", "canvas_id", "role")
AS_STATED = "as you said"
BY_HEADING = "by heading"
BY_CONTENT = "by content"
_LOGIN = re.compile(r"[a-z][a-z0-9._-]*")
_TIMESTAMP = re.compile(r"[12]\d{9}")


@dataclass
class Layout:
    """Which columns have been taken for which field so far."""

    columns: list[Column]
    taken: dict[str, list[Column]] = field(default_factory=dict)
    """The columns of each field that is settled. Only a name has several, and `none` has none."""
    reasons: dict[str, str] = field(default_factory=dict)
    """How each field was settled, such as `BY_HEADING`."""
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

    def column_of(self, field: str) -> Column | None:
        columns = self.taken.get(field)
        return columns[0] if columns else None

    def take(self, field: str, columns: Sequence[Column | None], reason: str) -> None:
        """Settle a field, unless it is settled already. A column serves only one field."""
        chosen = [column for column in columns if column is not None and column in self.free]
        if chosen and field not in self.taken:
            self.taken[field] = chosen
            self.reasons[field] = reason

    def take_unless_in_doubt(self, field: str, find: Callable[["Layout"], list[Column]]) -> None:
        """Take the one column that `find` gives, for a field that a course can do without."""
        if field in self.taken:
            return
        candidates = find(self)
        if len(candidates) > 1:
            self.doubts.append(Doubt(field, candidates))
        else:
            self.take(field, candidates, BY_CONTENT)

    @property
    def begins_as_moodles(self) -> bool:
        """Moodle's participants and its gradebook begin with the first name and the surname."""
        return {column.index for column in self.taken["name"]} == {0, 1}


def _is_moodle_gradebook(columns: list[Column]) -> bool:
    """It has two names, ID number, institution, department, e-mail, grades and a time."""
    if len(columns) < 6 or not all(column.mostly(is_words) for column in columns[:2]):
        return False
    if headings.FULL_NAME.fullmatch(columns[0].key) or columns[2].mostly(is_words):
        return False
    if any(headings.is_name_heading(column.key) for column in columns[2:]):
        return False
    has_emails = columns[5].mostly(is_email)
    if columns[-1].mostly(_TIMESTAMP.fullmatch):
        return has_emails or not columns[5].values
    # Without the time it may be someone's own list, with full names, a status and a code.
    has_full_names = columns[0].has_several_words
    has_numbers = not columns[2].values or columns[2].mostly(is_student_number)
    return has_emails and has_numbers and not has_full_names and not columns[1].is_category


def _shared_word(column: Column) -> str:
    """The word that stands before a number in most cells, if there is one."""
    if not column.values:
        return ""
    word, _ = identifier_parts(column.values[0])
    return word if column.mostly(lambda cell: identifier_parts(cell)[0] == word) else ""


def _is_noun(word: str) -> bool:
    """Whether it is a real word, unlike the letters of a number or login: S1234, stud17."""
    if word.isascii():
        return len(word) > 4 and not word.isupper() and not word.islower()
    return len(word) > 1 and not word.isupper()


def _identifier_column(layout: Layout) -> Column | None:
    """Moodle's Identifier is one word and a different number in each row, before the names."""
    has_known_name = any(headings.is_name_heading(column.key) for column in layout.columns)
    for column, following in zip(layout.columns, [*layout.columns[1:], None], strict=True):
        word = _shared_word(column)
        if not word or not column.is_distinct:
            continue
        if column.key in ("identifier", "идентификатор") and not word.isupper():
            return column
        if not _is_noun(word):
            continue
        is_unknown = column in layout.unknown and not headings.GROUP_HINT.fullmatch(column.key)
        comes_first = all(before.counts_rows for before in layout.columns[: column.index])
        before_names = following is not None and following.mostly(is_words)
        is_id = column.key == "id"  # as it is headed in German
        if (is_unknown or is_id) and comes_first and before_names:
            return column
        if is_id and not has_known_name:
            return column
    return None


def _take_canvas_id(layout: Layout, canvas: dict[str, list[Column]]) -> None:
    keys = {column.key for column in layout.columns}
    if keys & {"sis_login_id", "section"}:
        headed_id = next((column for column in layout.columns if column.key == "id"), None)
        layout.take("canvas_id", [headed_id], BY_HEADING)
    layout.take("canvas_id", canvas.get("canvas_id", []), BY_CONTENT)


def _take_by_headings(layout: Layout) -> None:
    for field_name, titles in headings.TITLES.items():
        for title in titles:
            if field_name in layout.taken:
                break
            titled = [column for column in layout.free if re.fullmatch(title, column.key)]
            column = single_column(field_name, titled)
            if column and not (field_name == "number" and column.counts_rows):
                layout.take(field_name, [column], BY_HEADING)
    hinted = [column for column in layout.free if headings.GROUP_HINT.fullmatch(column.key)]
    if hinted:
        layout.take("group", [hinted[0]], BY_HEADING)


def _email_column(layout: Layout) -> Column | None:
    by_cells = {}  # since a username may repeat the student's address
    for column in layout.unknown:
        # A tutor's address is the same for many.
        if column.mostly(is_email) and len(set(column.values)) > len(column.values) / 2:
            by_cells[column.cells] = column
    return single_column("email", list(by_cells.values()))


def _take_names(layout: Layout, platform_names: list[Column]) -> None:
    """`platform_names` has the columns where the platform puts the name, if it is known."""
    email = layout.column_of("email")
    identifier = layout.column_of("identifier")
    if platform_names and not all(
        headings.is_name_heading(column.key) for column in platform_names
    ):
        names = platform_names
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


def _login_candidates(layout: Layout) -> list[Column]:
    """Moodle puts the username straight after the name, and before the ID number and e-mail."""
    email = layout.column_of("email")
    index = max(column.index for column in layout.taken["name"]) + 1
    if email is None or index >= email.index or layout.columns[index] not in layout.unknown:
        return []
    column = layout.columns[index]
    following = layout.columns[index + 1]
    may_be_number = column.mostly(is_student_number) and not following.mostly(is_student_number)
    from_moodle = layout.begins_as_moodles or layout.column_of("identifier")
    if from_moodle and column.is_distinct and column.mostly(_LOGIN.fullmatch) and not may_be_number:
        return [column]
    return []


def _number_candidates(layout: Layout) -> list[Column]:
    email = layout.column_of("email")
    candidates = [
        column
        for column in layout.unknown
        if column.mostly(is_student_number) and column.is_distinct
    ]
    if email is None:
        last = layout.columns[-1]
        is_time = len(layout.columns) > 3 and last.mostly(_TIMESTAMP.fullmatch)
        return [column for column in candidates if not (is_time and column is last)]
    before_email = [column for column in candidates if column.index < email.index]
    if before_email:
        return before_email
    # After the e-mail come telephones and times, which are longer, and years, which are shorter.
    return [
        column for column in candidates if column.mostly(lambda cell: 5 <= digits_in(cell) <= 8)
    ]


def _between_status_and_grade(layout: Layout, candidates: list[Column]) -> list[Column]:
    """Those that stand where Moodle's worksheet has the group."""
    before_status = [*layout.taken["name"], layout.column_of("email")]
    status_index = max(column.index for column in before_status if column) + 1
    for grade in layout.free:
        if grade.index > status_index and grade.mostly(is_grade):
            return [column for column in candidates if status_index < column.index < grade.index]
    return []


def _group_candidates(layout: Layout) -> list[Column]:
    """Short codes that students share, in the place where the platform puts its groups."""
    candidates = [
        column
        for column in layout.unknown
        if column.mostly(is_group_code)
        and not digits_in(column.heading)  # as an assignment's has
        and (len(column.values) == 1 or len(set(column.values)) < len(column.values))
    ]
    if layout.column_of("identifier"):
        return _between_status_and_grade(layout, candidates)
    if layout.begins_as_moodles and layout.column_of("email"):
        return [column for column in candidates if column is layout.columns[-1]]
    return candidates


def find_layout(columns: list[Column], stated: dict[str, list[Column]]) -> Layout:
    """Settle the fields from the surest to the least sure, after those that the user stated.

    Raises `Doubt` if the names cannot be placed, or several columns may be the e-mails.
    """
    layout = Layout(columns, dict(stated), dict.fromkeys(stated, AS_STATED))
    layout.take("identifier", [_identifier_column(layout)], BY_CONTENT)
    canvas = canvas_columns(columns)
    _take_canvas_id(layout, canvas)
    _take_by_headings(layout)
    for field_name in ("number", "login", "group"):
        unknown = [column for column in canvas.get(field_name, []) if column in layout.unknown]
        layout.take(field_name, unknown, BY_CONTENT)
    if "email" not in layout.taken:
        layout.take("email", [_email_column(layout)], BY_CONTENT)

    is_moodle_gradebook = not canvas and _is_moodle_gradebook(columns)
    if "name" not in layout.taken:
        platform_names = [columns[1], columns[0]] if is_moodle_gradebook else canvas.get("name", [])
        _take_names(layout, platform_names)

    if is_moodle_gradebook and layout.begins_as_moodles:
        id_number = columns[2]
        if id_number in layout.unknown and id_number.values and id_number.is_distinct:
            layout.take("number", [id_number], BY_CONTENT)
    elif not layout.column_of("canvas_id"):
        layout.take_unless_in_doubt("login", _login_candidates)
        layout.take_unless_in_doubt("number", _number_candidates)
        layout.take_unless_in_doubt("group", _group_candidates)
    return layout
