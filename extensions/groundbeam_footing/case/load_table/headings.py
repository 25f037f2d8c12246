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


def _usual_headings() -> dict[str, str]:
    """The key of each. A symbol may follow a word, as in `Force N`."""
    meanings = {}
    for name, (_, spellings) in KEYS.items():
        symbols = [word for word in spellings.split() if len(word) < 3]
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
    """Its words without the unit, as `tables.key` joins them."""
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


def _set_apart(title: str) -> tuple[str, LoadUnit] | None:
    """The rest of a title and its unit, if that stands in brackets or after a comma."""
    for bracket in reversed(list(_BRACKETED.finditer(title))):
        if unit := unit_in(re.sub(r"(?i)^(in|в) ", "", bracket[1])):
            return f"{title[: bracket.start()]} {title[bracket.end() :]}", unit
    rest, _, last = title.rpartition(",")
    if rest and (unit := unit_in(last)):
        return rest, unit
    return None


def _trailing(title: str) -> tuple[str, LoadUnit] | None:
    """The rest of a title and its unit, if its last words are one. The longest unit is taken."""
    if title.endswith((")", "]")):
        return None  # brackets hold a whole unit or none
    for gap in re.finditer(r"[ _/^:\-]+|(?=%)", title):
        if gap.start() and (unit := unit_in(title[gap.end() :])):
            return title[: gap.start()], unit
    return None


@lru_cache(maxsize=4096)
def heading_of(title: str) -> Heading:
    if len(title) > 200:
        return Heading(key(title[:200]))
    title = unicodedata.normalize("NFKC", title)
    apart = _set_apart(title)
    rest, unit = apart or _trailing(title) or (title, None)
    stem = re.sub(r"_(in|в)$", "", key(rest))
    unread = " ".join(_BRACKETED.findall(rest))
    if unit is None and stem not in USUAL_HEADINGS:
        # What stands where a unit would is taken for one that we do not know.
        name, _, last = _BRACKETED.sub("", title).partition(",")
        return Heading(key(name) or stem, unread=unread or last.strip())
    if unit is None or len(unit.text) > 1 or unit.text == "%":
        return Heading(stem, unit, unread=unread)

    # A lone letter needs care: N is a force's symbol too, and н and k mark a characteristic value.
    letter, is_symbol = unit.text, key(title) in USUAL_HEADINGS
    follows_a_symbol = len(stem) < 3 or len(stem.split("_")[-1]) < 3
    if unit.quantity == LENGTH:
        return Heading(key(title)) if is_symbol else Heading(stem, unit, unread=unread)
    if letter in "kK" and not apart:
        return Heading(stem, unread=unread)
    if letter in "nNнН":
        is_certain = bool(apart) and letter.isupper() and (follows_a_symbol or not is_symbol)
    else:
        is_certain = bool(apart) or not follows_a_symbol
    return Heading(stem, unit, not is_certain, unread)
