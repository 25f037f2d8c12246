"""A class list as a lecturer has it."""

import re
import unicodedata
from pathlib import Path
from typing import NamedTuple

from groundbeam.inputs.tables import is_numeric, read_table

MOST_STUDENTS = 200
LONGEST_NAME = 200

FULL = re.compile(
    r"(full_|student_|student_s_)?names?|students?|fio|фио|ф_и_о|студенты?|учащийся|обучающийся"
    r"|фио_студента|ф_и_о_студента|фамилия_(и_)?имя(_и)?(_отчество)?|фамилия_и_о"
)
PARTS = [
    re.compile(r"surname|(last|family)_?name|фамилия"),
    re.compile(r"(first|given)_?name|forename|имя"),
    re.compile(r"patronymic|middle_?name|отчество"),
]
GROUP = re.compile(r"group|class|группа")
NUMBER = re.compile(r"(student_)?id(_number)?|student_(no|number)|(номер_)?зачетк[аи]|студенческий")
EMAIL = re.compile(r"e_?mail(_address)?|(электронная_)?почта")

_LATIN = "a b v g d e zh z i y k l m n o p r s t u f kh ts ch sh shch - y - e yu ya"
_TO_LATIN = {0x430 + i: letters.strip("-") for i, letters in enumerate(_LATIN.split())}


class Person(NamedTuple):
    name: str
    group: str = ""
    number: str = ""
    """A student number or an e-mail address: what tells namesakes apart."""


def folded(text: str) -> str:
    return text.casefold().replace("ё", "е")


def slug(name: str) -> str:
    """A folder name that is safe anywhere."""
    latin = unicodedata.normalize("NFKD", folded(name).translate(_TO_LATIN))
    words = re.findall("[a-z0-9]+", latin.encode("ascii", "ignore").decode())
    plain = "-".join(words)[:50].rstrip("-")
    return (
        plain
        if not re.fullmatch(r"|con|prn|aux|nul|com\d|lpt\d", plain)
        else f"student-{plain}".rstrip("-")
    )


def read_roster(path: Path) -> list[Person]:
    patterns = [FULL, *PARTS, GROUP, NUMBER, EMAIL]
    table = read_table(path, lambda key: any(p.fullmatch(key) for p in patterns), titled=False)
    parts = [table.find(pattern.fullmatch, "a part of the name") for pattern in PARTS]
    whole = [i for i, key in enumerate(table.keys) if FULL.fullmatch(key)]
    if parts[0] is not None and parts[1] is None and whole:
        parts[1] = whole[0]  # beside a surname, `name` is the first name
    names = [i for i in parts if i is not None]
    if whole and parts[0] is None:
        names = [next((i for i in whole if "name" in table.keys[i]), whole[0])]
    if not names:
        columns = zip(*(row.cells for row in table.rows), strict=True)
        names = [
            i for i, cells in enumerate(columns) if not all(is_numeric(c or "0") for c in cells)
        ]
        if len(names) != 1:
            raise table.error("which column holds the names? Title it `name` or `ФИО`")
    group = table.find(GROUP.fullmatch, "the group")
    number = table.find(NUMBER.fullmatch, "the student's number")
    # A column that counts the rows changes with the list, so it identifies nobody.
    if number is None or [r.cells[number] for r in table.rows] == [
        str(i + 1) for i in range(len(table.rows))
    ]:
        number = table.find(EMAIL.fullmatch, "the e-mail address")
    people: list[Person] = []
    for row in table.rows:
        name = " ".join(filter(None, (row.cells[i] for i in names)))
        person = Person(name, *("" if i is None else row.cells[i] for i in (group, number)))
        if not any(map(str.isalpha, name)) or len(name) > LONGEST_NAME:
            raise table.error(f"needs a name, of at most {LONGEST_NAME} letters", row, names[0])
        if person.number and any(person.number == other.number for other in people):
            raise table.error("is the same as in an earlier row: keep one", row, number)
        if len(people) == MOST_STUDENTS:
            raise table.error(f"is past the limit of {MOST_STUDENTS} students: split the class")
        people.append(person)
    return people
