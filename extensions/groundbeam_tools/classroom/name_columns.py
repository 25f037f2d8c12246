"""The columns that make up a student's name, with the surname first where that is known."""

from groundbeam_footing.tables.table import is_numeric
from groundbeam_tools.classroom import headings
from groundbeam_tools.classroom.column_content import Column, is_grade, is_words
from groundbeam_tools.classroom.names import words


class Doubt(Exception):
    """Content cannot settle which of some columns holds a field."""

    def __init__(self, field: str, columns: list[Column]) -> None:
        self.field, self.columns = field, columns


def only(field: str, columns: list[Column]) -> Column | None:
    if len(columns) > 1:
        raise Doubt(field, columns)
    return columns[0] if columns else None


def _has_several_words(column: Column) -> bool:
    return column.mostly(lambda cell: " " in cell)


def _is_spelt_in(part: Column, other: Column | None, least_words: int = 1) -> bool:
    """Whether the other column, such as the e-mails, mostly repeats words of this one."""
    if other is None:
        return False
    pairs = [(a, b) for a, b in zip(part.cells, other.cells, strict=True) if a and b]
    repeats = 0
    for cell, other_cell in pairs:
        letters = "".join(words(other_cell.partition("@")[0]))
        long_words = [word for word in words(cell) if len(word) > 2 or not word.isascii()]
        if sum(word in letters for word in long_words) >= least_words:
            repeats += 1
    return 2 * repeats > len(pairs)


def _may_be_names(column: Column) -> bool:
    if not column.values or headings.UNRELATED.fullmatch(column.key):
        return False
    # Half is enough, so that one odd cell in a short list does not cost everyone a surname.
    return 2 * sum(map(is_words, column.values)) >= len(column.values)


def _is_other_half(column: Column, known: Column, email: Column | None, platform: bool) -> bool:
    """`platform` says whether the list has a place for e-mails, as a platform's has."""
    if headings.hints_at_name(column.key):
        return True
    if headings.FULL.fullmatch(known.key):
        return not _has_several_words(known) and _is_spelt_in(column, email)
    if _is_spelt_in(column, email):
        return True
    moodles_place = 1 if headings.PARTS[0].fullmatch(known.key) else 0
    if platform and (known.index, column.index) == (moodles_place, 1 - moodles_place):
        if column.is_category:
            raise Doubt("name", [known, column])
        return True
    return platform and not _has_several_words(known) and not column.is_category


def _missing_part(known: Column, free: list[Column], email: Column | None) -> Column | None:
    """The other half of a name, beside the one half whose heading is known."""
    platform = email is not None or any(not column.values for column in free)
    for column in filter(_may_be_names, free):
        is_beside = abs(column.index - known.index) == 1
        repeats_it = _has_several_words(known) and _is_spelt_in(column, known)
        if is_beside and not repeats_it and _is_other_half(column, known, email, platform):
            return column
    return None


def names_by_heading(free: list[Column], email: Column | None) -> list[Column]:
    surname, first, middle = (
        only("name", [column for column in free if part.fullmatch(column.key)])
        for part in headings.PARTS
    )
    whole = [column for column in free if headings.FULL.fullmatch(column.key)]
    unknown = [column for column in free if not headings.is_name_heading(column.key)]
    if whole and not surname:
        name = next((column for column in whole if "name" in column.key), whole[0])
        if name.key != "name":
            return [name]
        # As in German, a bare `name` may be only the surname.
        if first and not _has_several_words(name) and not _is_spelt_in(first, name):
            return [name, first]
        first = _missing_part(name, unknown, email)
        return [name, first] if first else [name]
    if surname and not first:
        first = whole[0] if whole else _missing_part(surname, unknown, email)
    elif first and not surname:
        surname = _missing_part(first, unknown, email)
    return [column for column in (surname, first, middle) if column]


def name_in_worksheet(identifier: Column, free: list[Column], email: Column | None) -> Column:
    """It follows the Identifier, unless marking is anonymous: then the status does."""
    later = [column for column in free if column.index > identifier.index]
    if not later or later[0].index != identifier.index + 1 or not _may_be_names(later[0]):
        raise Doubt("name", [])
    name = later[0]
    if email or headings.hints_at_name(name.key):
        return name
    grades = next((c.index for c in later if c.mostly(is_grade)), later[-1].index + 1)
    has_status = any(c.values and c.index < grades for c in later[1:])
    if name.is_category or not (has_status or (len(name.values) > 3 and name.is_distinct)):
        raise Doubt("name", [])
    return name


def _is_second_part(first: Column, second: Column, email: Column | None) -> bool:
    if headings.WHOLE_NAME_HINT.fullmatch(first.key):
        return False
    if headings.hints_at_name(second.key) or _is_spelt_in(second, email):
        return True
    if _has_several_words(first):
        # These may be full names beside a status, or double first names beside surnames.
        is_status = _has_several_words(second) and second.is_category
        if is_status or _is_spelt_in(first, email, least_words=2):
            return False
        raise Doubt("name", [first, second])
    if second.is_category:
        raise Doubt("name", [first, second])
    return True


def names_by_content(free: list[Column], email: Column | None) -> list[Column]:
    """The first column of words, and the next one if that holds the rest of the name."""
    texts = [column for column in free if not all(map(is_numeric, column.values))]
    if len(texts) == 1 and (email is None or _may_be_names(texts[0])):
        return texts
    wordy = list(filter(_may_be_names, free))
    # A status or an institution may come first.
    while wordy[1:] and wordy[0].is_category:
        if headings.hints_at_name(wordy[0].key) or _is_spelt_in(wordy[0], email):
            break
        if wordy[1].index == wordy[0].index + 1:
            raise Doubt("name", wordy[:2])
        wordy.pop(0)
    if not wordy:
        raise Doubt("name", [])
    names = wordy[:1]
    adjacent = [column for i, column in enumerate(wordy) if column.index == wordy[0].index + i]
    if adjacent[1:] and _is_second_part(adjacent[0], adjacent[1], email):
        names = adjacent[:2]
        names += [third for third in adjacent[2:3] if headings.hints_at_name(third.key)]
    for column in wordy[len(names) :]:
        _refuse_rival(column, names, email)
    # Moodle's lists begin with the first name and the surname.
    as_in_moodle = [column.number for column in names] == [1, 2] and names[0].heading
    if as_in_moodle and not headings.SURNAME_HINT.fullmatch(names[0].key):
        names.reverse()
    return names


def _refuse_rival(rival: Column, names: list[Column], email: Column | None) -> None:
    """A later column of words that is as likely to be a name as the chosen ones are."""
    if all(headings.hints_at_name(name.key) or _is_spelt_in(name, email) for name in names):
        return
    is_spelt = _is_spelt_in(rival, email) and not rival.mostly(str.islower)  # not a username
    # With no e-mails this is not a platform's list, so the order of its columns proves nothing.
    is_beside = rival.index == names[-1].index + 1
    as_varied = email is None and is_beside and rival.is_distinct
    if headings.hints_at_name(rival.key) or is_spelt or as_varied:
        raise Doubt("name", [*names, rival])
