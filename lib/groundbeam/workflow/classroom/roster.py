"""A class list as a lecturer, a dean's office or a learning platform has it."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from groundbeam.inputs.sheets import Row, read_sheets
from groundbeam.inputs.tables import Table, is_numeric, read_table
from groundbeam.workflow.classroom.non_students import why_not

MOST_STUDENTS = 200
LONGEST_NAME = 200

FULL = re.compile(
    r"(full_|student_|student_s_)?names?|students?|fio|студенты?|учащийся|обучающийся|полное_имя"
    r"|(фио|ф_и_о|фамилия_и_о|фамилия_(и_)?имя(_и)?(_отчество)?)"
    r"(_(студент|обучающ|учащ|слушател|полностью|при_наличии)\w*)?"
)
PARTS = [
    re.compile(r"surname|(last|family)_?name|фамилия"),
    re.compile(r"(first|given)_?name|forename|имя"),
    re.compile(r"patronymic|middle_?name|отчество"),
]
# The titles of each other column, the likeliest first.
TITLES = {
    "group": [r"groups?|((учебная|номер)_)?групп[аы]", "class", "sections?"],
    "number": [
        r"(student_)?id_?number|student_(id|no|number)|sis_user_id|индивидуальный_номер",
        r"((номер|no|n)_)?(зачетк[аи]|зач(етн(ой|ая))?_кн\w*|студенческ(ий|ого)(_билета?)?)",
        "id",
    ],
    "email": [r"e_?mail(_address)?|(электронная_|эл_)?почта|адрес_(электронной|эл)_почты"],
    "login": ["sis_login_id", "login(_id)?|user_?name|логин"],
    "role": ["roles?|рол[ьи]"],
}
_GROUP_HEADING = re.compile(r"(?i)(?:^|\s)(?:групп[аы]|group)[\s:№]+(\S*\d\S*?)[,.;]?(?:\s|$)")
Warn = Callable[[str], object]


@dataclass(kw_only=True)
class Person:
    name: str
    group: str = ""
    number: str = ""
    email: str = ""
    login: str = ""
    canvas_id: str = ""


def _known(key: str) -> bool:
    others = (title for titles in TITLES.values() for title in titles)
    return any(re.fullmatch(p, key) for p in (*(name.pattern for name in (FULL, *PARTS)), *others))


def _name_columns(table: Table) -> list[int]:
    parts = [table.find(pattern.fullmatch, "a part of the name") for pattern in PARTS]
    whole = [i for i, key in enumerate(table.keys) if FULL.fullmatch(key)]
    if parts[0] is not None and parts[1] is None and whole:
        parts[1] = whole[0]  # beside a surname, `name` is the first name
    if whole and parts[0] is None:
        return [next((i for i in whole if "name" in table.keys[i]), whole[0])]
    if names := [i for i in parts if i is not None]:
        return names
    columns = zip(*(row.cells for row in table.rows), strict=True)
    names = [i for i, cells in enumerate(columns) if not all(is_numeric(c or "0") for c in cells)]
    if len(names) != 1:
        raise table.error("which column holds the names? Title it `name` or `ФИО`")
    return names


def _counts_rows(table: Table, column: int) -> bool:
    cells = (row.cells[column].rstrip(".") for row in table.rows)
    found = [cell for cell in cells if cell.isdecimal()]
    return bool(found) and found == [str(i + 1) for i in range(len(found))]


def _other_columns(table: Table) -> dict[str, int]:
    found = {}
    canvas = "id" in table.keys and bool({"sis_login_id", "section"} & set(table.keys))
    if canvas:
        found["canvas_id"] = table.keys.index("id")
    for field, titles in TITLES.items():
        for title in titles:
            column = table.find(re.compile(title).fullmatch, f"the student's {field}")
            # A column that counts the rows changes with the list, so it identifies nobody.
            counts = column is not None and field == "number" and _counts_rows(table, column)
            if column is not None and column not in found.values() and not counts:
                found.setdefault(field, column)
                break
    return found


def _group_in(rows: list[Row]) -> str:
    found = _GROUP_HEADING.findall(" ".join(cell for row in rows for cell in row.cells))
    return found[0] if len(found) == 1 else ""


def _titles(table: Table) -> list[Row]:
    """The rows above the header, where a dean's office names the group."""
    top = table.rows[0]
    for sheet in read_sheets(table.path):
        if any(
            row.line == top.line and set(top.cells) - {""} <= set(row.cells) for row in sheet.rows
        ):
            return [row for row in sheet.rows if row.line < top.line][:-1]
    return []


def _repeated(person: Person, others: list[Person]) -> str | None:
    """The surest mark that `person` has, if an earlier row has it too."""
    for field in ("canvas_id", "number", "email"):
        if value := getattr(person, field).casefold():
            return field if any(value == getattr(p, field).casefold() for p in others) else None
    return None


def read_roster(path: Path, warn: Warn = lambda _: None) -> list[Person]:
    """The students. `warn` is told of each row that is left out."""
    table = read_table(path, _known, titled=False)
    names, columns = _name_columns(table), _other_columns(table)
    ordinal = 0 not in names and table.rows[0].cells[0].rstrip(".") == "1"
    group = _group_in(_titles(table))
    people: list[Person] = []
    last, ended = table.rows[0].line, False
    for row in table.rows:
        name = " ".join(filter(None, (row.cells[i] for i in names)))
        given = {field: row.cells[i] for field, i in columns.items() if row.cells[i].strip("-–—")}
        given = {field: re.sub(r"^(\d+)\.0$", r"\1", cell) for field, cell in given.items()}
        first = next(filter(None, row.cells), "")
        counted = ordinal and row.cells[0].rstrip(".").isdecimal()
        listed = counted or "@" in given.get("email", "") or "canvas_id" in given
        known = listed or any(map(str.isdigit, given.get("number", "")))
        # Under a numbered list, what follows an empty line is its foot.
        ended, last = not known and (ended or (ordinal and row.line > last + 1)), row.line
        why = why_not(name, first, given.pop("role", ""), listed=listed)
        if not why and not people and "canvas_id" in columns and not given:
            why = "a row of Canvas's own"  # in whatever language it is set to
        if not why and not known and (heading := _group_in([row])):
            group, why = heading, "a group's heading"
        if not why and not known and (ended or not name):
            why = "below the numbered list" if name else "a row with no name"
        if why:
            warn(f"{path}, row {row.line}: left out {name or first!r}, as {why}")
            continue
        person = Person(name=name, **{"group": group} | given)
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
