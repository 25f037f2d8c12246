"""What the cells of a class list look like, whatever its language."""

import re
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

from groundbeam_footing.tables.table import is_missing, is_numeric, key

_EMAIL = re.compile(r"[^@\s]+@[^@\s]+")
_IDENTIFIER = re.compile(r"(?P<word>[^\W\d_][^\d@]*?)\s*(?P<number>\d+)")
_TOKEN = re.compile(r"[^\W_]+([-/][^\W_]+)*")
_DATE = re.compile(r"\d{4}[-/]\d\d?[-/]\d\d?|\d\d?[-/]\w{1,3}[-/]\d{2,4}|\d{4}年.*")
_GROUP_CODE = re.compile(r"([^\W\d_]+\.? )?\w[\w./-]*")
_LETTERED_GROUP = re.compile(r"[^\W\d_]{3,}[ -][A-ZА-Я]|[A-Z][^\W\d_A-Za-z]{1,4}")
_NAME_PUNCTUATION = " -‐–'’‘`´.,()·・?"


def is_blank(cell: str) -> bool:
    """Whether it is empty, or a dash or the like. Na and Nan are names."""
    return is_missing(cell) and not cell.istitle()


def is_email(cell: str) -> bool:
    return bool(_EMAIL.fullmatch(cell))


def digits_in(cell: str) -> int:
    return sum(map(str.isdecimal, cell))


def is_words(cell: str) -> bool:
    """Whether it has letters of any script, and only what may stand between them in a name."""
    for character in cell:
        # Marks are the vowels of some scripts, and Cf has the joiners and the signs of direction.
        is_letter = unicodedata.category(character).startswith(("L", "M", "Cf"))
        if not is_letter and character not in _NAME_PUNCTUATION:
            return False
    return any(map(str.isalpha, cell))


def is_student_number(cell: str) -> bool:
    """A student's number is too long for a grade or for a group's code, and is not a date."""
    if cell.isdecimal():
        return len(cell) >= 4 or (len(cell) == 3 and cell.startswith("0"))
    return digits_in(cell) >= 5 and bool(_TOKEN.fullmatch(cell)) and not _DATE.fullmatch(cell)


def is_grade(cell: str) -> bool:
    return is_numeric(cell) and not is_student_number(cell)


def is_group_code(cell: str) -> bool:
    """Such as BI-1, Team 2 or Gruppe A. Moodle lists a student's several groups with commas."""
    first = cell.split(", ")[0]
    if _LETTERED_GROUP.fullmatch(first):
        return True
    has_letters = any(map(str.isalpha, first))
    return has_letters and 1 <= digits_in(first) <= 4 and bool(_GROUP_CODE.fullmatch(first))


def identifier_parts(cell: str) -> tuple[str, str]:
    """The word and the number of Moodle's `Participant 41`, or two blanks."""
    match = _IDENTIFIER.fullmatch(cell)
    return (match["word"], match["number"]) if match else ("", "")


@dataclass(frozen=True)
class Column:
    """A column of the class list, with its cells below the heading."""

    index: int
    """Its place in the table's rows, which leave out empty columns."""
    number: int
    """Its place in the file, from 1."""
    heading: str
    cells: tuple[str, ...]

    def __str__(self) -> str:
        return f"column {self.number} {self.heading!r}" if self.heading else f"column {self.number}"

    @cached_property
    def key(self) -> str:
        return key(self.heading)

    @cached_property
    def values(self) -> list[str]:
        """The cells that are not blank, without the `.0` that pandas gives to whole numbers."""
        return [re.sub(r"^(\d{4,})\.0$", r"\1", cell) for cell in self.cells if not is_blank(cell)]

    def mostly(self, test: Callable[[str], object]) -> bool:
        """Whether over half of the values pass. A list may have totals or a mistyped cell."""
        return sum(bool(test(value)) for value in self.values) > len(self.values) / 2

    @property
    def has_several_words(self) -> bool:
        return self.mostly(lambda cell: " " in cell)

    @property
    def is_distinct(self) -> bool:
        """Whether it tells students apart. A long list may have a row twice by mistake."""
        return len(set(self.values)) >= 0.75 * len(self.values)

    @property
    def is_category(self) -> bool:
        """Whether it has as few values as a status or an institution has."""
        return len(self.values) >= 3 and len(set(self.values)) <= max(1, len(self.values) / 4)

    @property
    def counts_rows(self) -> bool:
        """Whether it runs 1, 2, 3. Such a column changes with the list, and identifies nobody."""
        numbers = [cell.rstrip(".") for cell in self.cells if cell.rstrip(".").isdecimal()]
        return bool(numbers) and numbers == [str(i + 1) for i in range(len(numbers))]
