"""Which columns of a sweep's table are parameters, and which are the user's own remarks."""

import re
from collections.abc import Callable, Collection
from contextlib import suppress
from difflib import get_close_matches

from groundbeam.errors import InputError
from groundbeam_footing.tables import units
from groundbeam_footing.tables.table import Table, is_numeric, key
from groundbeam_tools.sweeps.values import NAMES

REMARK = re.compile(
    r"(remarks?|notes?|comments?|label|description|примечани[ея]|комментари[йи]|описание)(_.*)?"
)
_LOOKALIKES = str.maketrans("асеокрхумтвн", "aceokpxymtbh")


def parameter_named(title: str, names: Collection[str]) -> str | None:
    """In any letter case, and with any unit of its own."""
    if title in names:
        return title
    alike = [name for name in names if key(name) == key(title)]
    return alike[0] if len(alike) == 1 else None


def _parameter_of(table: Table, column: int, names: Collection[str]) -> str | None:
    """A title in another unit, such as `Width, mm`, names the parameter too."""
    if name := parameter_named(table.header[column], names):
        return name
    stem, unit = units.split(table.header[column])
    alike = [name for name in names if units.split(name)[0] == stem and units.split(name)[1]]
    return alike[0] if len(alike) == 1 and (unit or units.stated(table, column)) else None


def _is_misspelt(title: str, names: Collection[str]) -> bool:
    stem = units.split(title)[0].translate(_LOOKALIKES)
    stems = [units.split(name)[0] for name in names]
    shares_words = any(
        set(stem.split("_")) <= set(other.split("_"))
        or set(other.split("_")) < set(stem.split("_"))
        for other in stems
    )
    return shares_words or bool(
        get_close_matches(stem, stems, cutoff=0.7)
        or get_close_matches(key(title), [*map(key, names)], cutoff=0.75)
    )


def _holds_inputs(table: Table, column: int, absent: Collection[str]) -> bool:
    """Quantities with a unit, or classes and soils, under a title in other words."""
    cells = {row.cells[column] for row in table.rows} - {""}
    if units.split(table.header[column])[1] or units.stated(table, column):
        return any(map(is_numeric, cells))
    last_words = {name.rpartition(".")[2] for name in absent}
    for name in {"concrete", "bars", "stirrups", "soil"} & last_words:
        with suppress(InputError):
            return bool([NAMES[name](cell) for cell in cells])
    return False


def parameters_of(
    table: Table, names: Collection[str], unknown: Callable[[str], str]
) -> list[str | None]:
    """Each column's parameter, or None for remarks. `unknown` words the error for a title."""
    found = [_parameter_of(table, column, names) for column in range(len(table.header))]
    for column, (title, name) in enumerate(zip(table.header, found, strict=True)):
        if title and (found.count(name) if name else table.header.count(title)) > 1:
            raise table.error("is repeated: keep one", None, column)
        if name or (any(found) and REMARK.fullmatch(key(title))):
            continue
        mistake = unknown(title or table.rows[0].cells[column])
        if not (title and any(found)):
            raise table.error(f"the header must name parameters: {mistake}", None, column)
        if _is_misspelt(title, names) or _holds_inputs(table, column, set(names) - set(found)):
            cure = "If it holds only remarks, begin its title with `note`"
            raise table.error(f"looks like a parameter: {mistake}. {cure}", None, column)
    return found
