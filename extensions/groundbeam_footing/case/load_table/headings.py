"""What a heading says: the key that it stands for, and its unit."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from groundbeam_footing.case.load_table.load_units import (
    FORCE,
    LENGTH,
    LINE_LOAD,
    MOMENT,
    LoadUnit,
    unit_in,
)
from groundbeam_footing.tables.table import key

# For each key of a load, its quantity and its usual headings.
KEYS = {
    "x_m": (LENGTH, "x х position distance coordinate координата положение привязка расстояние"),
    "force_kn": (FORCE, "force axial_force vertical_force n p р f fz сила усилие продольная_сила"),
    "moment_knm": (MOMENT, "moment m м my момент изгибающий_момент"),
    "width_m": (LENGTH, "width column_width ширина ширина_колонны"),
    "from_m": (LENGTH, "from start x1 от начало"),
    "to_m": (LENGTH, "to end x2 до конец"),
    "load_kn_m": (
        LINE_LOAD,
        "load q q1 line_load нагрузка погонная_нагрузка распределенная_нагрузка",
    ),
    "end_load_kn_m": (LINE_LOAD, "end_load q2 нагрузка_в_конце конечная_нагрузка"),
    "cov": ("ratio", "cov coefficient_of_variation коэффициент_вариации"),
    "decay_per_m": ("decay", "decay затухание"),
    "distribution": ("", "distribution law распределение закон"),
    "action": ("", "action load_case case воздействие загружение вид_нагрузки"),
}
QUANTITIES = {name: quantity for name, (quantity, _) in KEYS.items() if quantity}
POSITIONS = ("x_m", "from_m", "to_m")
MAGNITUDES = ("force_kn", "moment_knm", "load_kn_m", "end_load_kn_m")
LONGEST_HEADING = 200


def is_symbol(word: str) -> bool:
    """Whether a word is as short as N, Fz or q2."""
    return len(word) < 3


def _usual_headings() -> dict[str, str]:
    """Map each usual heading to its key. A symbol may follow a word, as in `Force N`."""
    meanings = {}
    for name, (_, spellings) in KEYS.items():
        symbols = [word for word in spellings.split() if is_symbol(word)]
        for word in spellings.split():
            meanings[word] = name
            meanings |= {f"{word}_{symbol}": name for symbol in symbols}
    return meanings


USUAL_HEADINGS = _usual_headings()
NOTES = re.compile(r"(notes?|remarks?|comments?|description|примечани[ея]|комментарий|описание)")
LABELS = re.compile(
    r"no|number|name|label|mark|column|axis|grid|номер|имя|название|наименование|марка|колонн[аы]"
    r"|ось|п"
)
JOINT = re.compile(r"(?i)joint|node|support|узел|узла|knoten|n(œ|oe)ud|nod[oe]")
_BRACKETED = re.compile(r"[(\[]([^()\[\]]*)[)\]]")


class Heading(NamedTuple):
    stem: str
    """Its words without the unit, as `table.key` joins them."""
    unit: LoadUnit | None = None
    may_be_a_symbol: bool = False
    """Whether its unit is a letter that is also a symbol or a subscript, as in `N_н`."""
    unread: str = ""
    """What stands in brackets or after a comma, and is no unit that we know."""

    @property
    def key(self) -> str | None:
        return USUAL_HEADINGS.get(self.stem)

    @property
    def words(self) -> list[str]:
        return self.stem.split("_")


def _split_off_marked_unit(title: str) -> tuple[str, LoadUnit] | None:
    """Split a title into its words and a unit that stands in brackets or after a comma."""
    for bracket in reversed(list(_BRACKETED.finditer(title))):
        if unit := unit_in(re.sub(r"(?i)^(in|в) ", "", bracket[1])):
            return f"{title[: bracket.start()]} {title[bracket.end() :]}", unit
    rest, _, after_comma = title.rpartition(",")
    unit = unit_in(after_comma)
    if rest and unit:
        return rest, unit
    return None


def _split_off_trailing_unit(title: str) -> tuple[str, LoadUnit | None]:
    """Split a title into its words and the longest unit that it ends with, if any."""
    if title.endswith((")", "]")):
        return title, None  # brackets hold a whole unit or none
    for gap in re.finditer(r"[ _/^:\-]+|(?=%)", title):
        unit = unit_in(title[gap.end() :])
        if unit and gap.start() > 0:
            return title[: gap.start()], unit
    return title, None


def _with_a_lone_letter(
    title: str, stem: str, unit: LoadUnit, unread: str, *, is_marked: bool
) -> Heading:
    """Read a heading whose unit is one letter. `is_marked` means in brackets or after a comma.

    N is also the symbol of a force, and the subscripts н and k mark a characteristic value.
    """
    letter = unit.text
    is_usual_as_a_whole = key(title) in USUAL_HEADINGS  # as `Force N` and `Moment M` are
    follows_a_symbol = is_symbol(stem.split("_")[-1])
    if unit.quantity == LENGTH:
        return Heading(key(title)) if is_usual_as_a_whole else Heading(stem, unit, unread=unread)
    if letter in "kK" and not is_marked:
        return Heading(stem, unread=unread)
    if letter in "nNнН":
        is_a_unit = is_marked and letter.isupper() and (follows_a_symbol or not is_usual_as_a_whole)
    else:
        is_a_unit = is_marked or not follows_a_symbol
    return Heading(stem, unit, may_be_a_symbol=not is_a_unit, unread=unread)


@lru_cache(maxsize=4096)
def heading_of(title: str) -> Heading:
    if len(title) > LONGEST_HEADING:
        return Heading(key(title[:LONGEST_HEADING]))
    title = unicodedata.normalize("NFKC", title)
    marked = _split_off_marked_unit(title)
    rest, unit = marked if marked else _split_off_trailing_unit(title)
    stem = re.sub(r"_(in|в)$", "", key(rest))
    unread = " ".join(_BRACKETED.findall(rest))
    if unit is None and stem not in USUAL_HEADINGS:
        # What stands where a unit would is taken for one that we do not know.
        name, _, after_comma = _BRACKETED.sub("", title).partition(",")
        return Heading(key(name) or stem, unread=unread or after_comma.strip())
    if unit and len(unit.text) == 1 and unit.text != "%":
        return _with_a_lone_letter(title, stem, unit, unread, is_marked=marked is not None)
    return Heading(stem, unit, unread=unread)
