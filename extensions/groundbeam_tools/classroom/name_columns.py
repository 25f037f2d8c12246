"""The columns that make up a student's name, with the surname first where that is known."""

import re
from itertools import takewhile

from groundbeam_footing.tables.table import is_numeric
from groundbeam_tools.classroom import headings
from groundbeam_tools.classroom.column_content import Column, is_grade, is_words
from groundbeam_tools.classroom.names import words


class Doubt(Exception):
    """Content cannot settle which of some columns holds a field."""

    def __init__(self, field: str, columns: list[Column]) -> None:
        self.field = field
        self.columns = columns


def single_column(field: str, candidates: list[Column]) -> Column | None:
    """The one candidate for a field, if there is any. Several raise `Doubt`."""
    if len(candidates) > 1:
        raise Doubt(field, candidates)
    return candidates[0] if candidates else None


def _is_spelt_in(column: Column, other: Column | None, least_words: int = 1) -> bool:
    """Whether the other column, such as the e-mails, mostly repeats words of this one."""
    if other is None:
        return False
    compared = 0
    repeats = 0
    for cell, other_cell in zip(column.cells, other.cells, strict=True):
        if not cell or not other_cell:
            continue
        compared += 1
        letters = "".join(words(other_cell.partition("@")[0]))
        long_words = [word for word in words(cell) if len(word) > 2 or not word.isascii()]
        if sum(word in letters for word in long_words) >= least_words:
            repeats += 1
    return repeats > compared / 2


def _has_sign_of_name(column: Column, email: Column | None) -> bool:
    return headings.hints_at_name(column.key) or _is_spelt_in(column, email)


def _may_be_names(column: Column) -> bool:
    if not column.values or headings.UNRELATED.fullmatch(column.key):
        return False
    # Half is enough, so that one odd cell in a short list does not cost everyone a surname.
    return sum(map(is_words, column.values)) >= len(column.values) / 2


def _is_other_half(
    column: Column, known: Column, email: Column | None, may_be_platform: bool
) -> bool:
    """Whether the column has the rest of the name that begins or ends in `known`."""
    if headings.hints_at_name(column.key):
        return True
    if headings.FULL_NAME.fullmatch(known.key):
        return not known.has_several_words and _is_spelt_in(column, email)
    if _is_spelt_in(column, email):
        return True
    if not may_be_platform:
        return False
    # Moodle's lists begin with the first name and the surname.
    moodles_indices = (1, 0) if headings.SURNAME.fullmatch(known.key) else (0, 1)
    if (known.index, column.index) == moodles_indices:
        if column.is_category:
            raise Doubt("name", [known, column])
        return True
    return not known.has_several_words and not column.is_category


def _other_half(known: Column, free: list[Column], email: Column | None) -> Column | None:
    """The other half of a name, beside the one half whose heading is known."""
    # A platform's list has a place for e-mails, though it may be empty.
    may_be_platform = email is not None or any(not column.values for column in free)
    for column in filter(_may_be_names, free):
        is_beside = abs(column.index - known.index) == 1
        is_repeat = known.has_several_words and _is_spelt_in(column, known)
        if is_beside and not is_repeat and _is_other_half(column, known, email, may_be_platform):
            return column
    return None


def names_by_heading(free: list[Column], email: Column | None) -> list[Column]:
    """The name's columns among the free ones, or none if no heading shows them."""

    def headed(pattern: re.Pattern[str]) -> list[Column]:
        return [column for column in free if pattern.fullmatch(column.key)]

    surname = single_column("name", headed(headings.SURNAME))
    first_name = single_column("name", headed(headings.FIRST_NAME))
    middle_name = single_column("name", headed(headings.MIDDLE_NAME))
    full_names = headed(headings.FULL_NAME)
    others = [column for column in free if not headings.is_name_heading(column.key)]
    if full_names and not surname:
        name = next((column for column in full_names if "name" in column.key), full_names[0])
        if name.key != "name":
            return [name]
        # As in German, a bare `name` may be only the surname.
        if first_name and not name.has_several_words and not _is_spelt_in(first_name, name):
            return [name, first_name]
        first_name = _other_half(name, others, email)
        return [name, first_name] if first_name else [name]
    if surname and not first_name:
        first_name = full_names[0] if full_names else _other_half(surname, others, email)
    elif first_name and not surname:
        surname = _other_half(first_name, others, email)
    return [column for column in (surname, first_name, middle_name) if column]


def name_in_worksheet(identifier: Column, free: list[Column], email: Column | None) -> Column:
    """The name follows the Identifier, unless marking is anonymous: then the status does."""
    later = [column for column in free if column.index > identifier.index]
    if not later or later[0].index != identifier.index + 1 or not _may_be_names(later[0]):
        raise Doubt("name", [])
    name = later[0]
    if email or headings.hints_at_name(name.key):
        return name
    before_grades = list(takewhile(lambda column: not column.mostly(is_grade), later))
    status_follows = any(column.values for column in before_grades[1:])
    is_varied = len(name.values) > 3 and name.is_distinct
    if name.is_category or not (status_follows or is_varied):
        raise Doubt("name", [])
    return name


def _continues_name(first: Column, second: Column, email: Column | None) -> bool:
    if headings.FULL_NAME_HINT.fullmatch(first.key):
        return False
    if _has_sign_of_name(second, email):
        return True
    if first.has_several_words:
        # These may be full names beside a status, or double first names beside surnames.
        is_status = second.has_several_words and second.is_category
        if is_status or _is_spelt_in(first, email, least_words=2):
            return False
        raise Doubt("name", [first, second])
    if second.is_category:
        raise Doubt("name", [first, second])
    return True


def _without_leading_categories(candidates: list[Column], email: Column | None) -> list[Column]:
    """Pass over a status or an institution that comes before the names."""
    while len(candidates) > 1:
        first, second = candidates[:2]
        if not first.is_category or _has_sign_of_name(first, email):
            break
        if second.index == first.index + 1:
            raise Doubt("name", [first, second])
        candidates = candidates[1:]
    return candidates


def _is_rival(column: Column, names: list[Column], email: Column | None) -> bool:
    """Whether a later column of words is as likely to be a name as the chosen ones are."""
    if all(_has_sign_of_name(name, email) for name in names):
        return False
    is_spelt = _is_spelt_in(column, email) and not column.mostly(str.islower)  # not a username
    # With no e-mails this is not a platform's list, so the order of its columns proves nothing.
    is_beside = column.index == names[-1].index + 1
    is_as_varied = email is None and is_beside and column.is_distinct
    return headings.hints_at_name(column.key) or is_spelt or is_as_varied


def names_by_content(free: list[Column], email: Column | None) -> list[Column]:
    """The first column of words, and the next ones if they hold the rest of the name."""
    texts = [column for column in free if not all(map(is_numeric, column.values))]
    if len(texts) == 1 and (email is None or _may_be_names(texts[0])):
        return texts
    candidates = _without_leading_categories(list(filter(_may_be_names, free)), email)
    if not candidates:
        raise Doubt("name", [])

    first = candidates[0]
    by_index = {column.index: column for column in candidates}
    second = by_index.get(first.index + 1)
    third = by_index.get(first.index + 2)
    names = [first]
    if second and _continues_name(first, second, email):
        names.append(second)
        if third and headings.hints_at_name(third.key):
            names.append(third)
    for column in candidates[len(names) :]:
        if _is_rival(column, names, email):
            raise Doubt("name", [*names, column])

    # Moodle's lists begin with the first name and the surname.
    as_in_moodle = [column.number for column in names] == [1, 2] and first.heading
    if as_in_moodle and not headings.SURNAME_HINT.fullmatch(first.key):
        names.reverse()
    return names
