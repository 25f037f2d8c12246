"""Which columns of a sweep's table are parameters, and which are the user's own remarks."""

import re
from collections.abc import Callable, Collection
from difflib import get_close_matches

from groundbeam.errors import InputError
from groundbeam_footing.tables import units
from groundbeam_footing.tables.table import Table, is_numeric, key
from groundbeam_tools.sweeps.known_parameters import NAME_CHECKS

REMARK = re.compile(
    r"(remarks?|notes?|comments?|label|description|примечани[ея]|комментари[йи]|описание)(_.*)?"
)
CATALOGUED = {"concrete", "bars", "stirrups", "soil"}
_CYRILLIC_LOOKALIKES = str.maketrans("асеокрхумтвн", "aceokpxymtbh")


def stem_of(title: str) -> str:
    """A title or a parameter's name without its unit, such as `width` for `Width, mm`."""
    stem, _ = units.split(title)
    return stem


def unit_of(title: str) -> units.Unit | None:
    _, unit = units.split(title)
    return unit


def parameter_named(title: str, names: Collection[str]) -> str | None:
    """The parameter that a title names, in any letter case and with the parameter's own unit."""
    if title in names:
        return title
    matches = [name for name in names if key(name) == key(title)]
    return matches[0] if len(matches) == 1 else None


def _has_unit(table: Table, column: int) -> bool:
    return bool(unit_of(table.header[column]) or units.stated(table, column))


def _parameter_of(table: Table, column: int, names: Collection[str]) -> str | None:
    """A title in another unit, such as `Width, mm`, names the parameter too."""
    title = table.header[column]
    if name := parameter_named(title, names):
        return name
    stem = stem_of(title)
    matches = [name for name in names if stem_of(name) == stem and unit_of(name)]
    return matches[0] if len(matches) == 1 and _has_unit(table, column) else None


def _is_misspelt(title: str, names: Collection[str]) -> bool:
    stem = stem_of(title).translate(_CYRILLIC_LOOKALIKES)
    known_stems = [stem_of(name) for name in names]
    words = set(stem.split("_"))
    for known_stem in known_stems:
        known_words = set(known_stem.split("_"))
        if words <= known_words or known_words <= words:
            return True
    return bool(
        get_close_matches(stem, known_stems, cutoff=0.7)
        or get_close_matches(key(title), [key(name) for name in names], cutoff=0.75)
    )


def _all_are_names_of(parameter: str, cells: set[str]) -> bool:
    try:
        for cell in cells:
            NAME_CHECKS[parameter](cell)
    except InputError:
        return False
    return bool(cells)


def _holds_inputs(table: Table, column: int, absent: Collection[str]) -> bool:
    """Whether a column holds quantities with a unit, or classes or soils that no column gives."""
    cells = {row.cells[column] for row in table.rows} - {""}
    if _has_unit(table, column):
        return any(map(is_numeric, cells))
    last_words = {name.rpartition(".")[2] for name in absent}
    return any(_all_are_names_of(parameter, cells) for parameter in CATALOGUED & last_words)


def parameters_of(
    table: Table, names: Collection[str], describe_unknown: Callable[[str], str]
) -> list[str | None]:
    """Each column's parameter, or None for remarks.

    A column that may have been meant as a parameter is refused, so that no input is silently
    ignored. `describe_unknown` words the mistake in its title.
    """
    parameters = [_parameter_of(table, column, names) for column in range(len(table.header))]
    has_parameters = any(parameters)
    absent = set(names) - set(parameters)
    for column, (title, name) in enumerate(zip(table.header, parameters, strict=True)):
        occurrences = parameters.count(name) if name else table.header.count(title)
        if title and occurrences > 1:
            raise table.error("is repeated: keep one", None, column)
        if name or (has_parameters and REMARK.fullmatch(key(title))):
            continue
        mistake = describe_unknown(title or table.rows[0].cells[column])
        if not title or not has_parameters:
            raise table.error(f"the header must name parameters: {mistake}", None, column)
        if _is_misspelt(title, names) or _holds_inputs(table, column, absent):
            cure = "If it holds only remarks, begin its title with `note`"
            raise table.error(f"looks like a parameter: {mistake}. {cure}", None, column)
    return parameters
