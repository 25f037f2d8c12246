"""The units of loads, as engineers and their programs write them: kN·m, tonf-m, kip/ft, тс."""

import re
from functools import lru_cache
from typing import NamedTuple

from groundbeam_footing.tables.units import POUND_KN, TONNE_KN, UNITS

FORCE = "force"
MOMENT = "moment"
LINE_LOAD = "line load"
LENGTH = "length"
# The unit that each quantity has in a case file.
OWN_UNITS = {
    FORCE: "kN",
    MOMENT: "kN·m",
    LINE_LOAD: "kN/m",
    LENGTH: "m",
    "ratio": "fraction",
    "decay": "1/m",
}
LONGEST_UNIT = 20  # in characters

_LENGTHS = {name: unit.size for name, unit in UNITS.items() if unit.quantity == LENGTH}
_FORCES = {name: unit.size for name, unit in UNITS.items() if unit.quantity == FORCE}
# In a table of loads, a mass stands for its weight.
_FORCES |= dict.fromkeys(("kg", "кг", "kilograms"), TONNE_KN / 1000)
_FORCES |= dict.fromkeys(("lb", "lbs", "pounds"), POUND_KN)
_FORCES["k"] = _FORCES["kip"]
_IMPERIAL_SIZES = {POUND_KN, _FORCES["kip"], _LENGTHS["ft"], _LENGTHS["in"], _LENGTHS["yd"]}
_SHORT_FORMS = {
    "plf": "lbf/ft",
    "klf": "kip/ft",
    "mkn": "kn·m",
    "kgm": "kg·m",
    "тн": "tf",
    "т.с": "tf",
}
TONNES = re.compile(
    r"(?i)\b(metric tons?|tonnes?[ -]force|tonnen|tonel\w+|tonnell\w+|tonach|тонн\w*)"
)
WORD = r"[^\W\d_]+"
# Two words and the sign or gap that joins them.
_COMPOUND = re.compile(rf"({WORD})( per |_per_| ?[/·∙⋅•・*×.\-–] ?| x |[ _])({WORD})")


class LoadUnit(NamedTuple):
    text: str
    sizes: dict[str, float]
    """In kN and m, for each quantity that it may measure. `kN m` has two: the likelier is first."""
    force_kn: float | None = None
    """The size of the force in it, if there is one."""
    is_imperial: bool = False

    @property
    def quantity(self) -> str:
        return next(iter(self.sizes))


def _compound(text: str, force: str, separator: str, length: str) -> LoadUnit | None:
    """Return a force times a length, or over one. The separator may leave both possible."""
    if force not in _FORCES or length not in _LENGTHS:
        return None
    force_kn, length_m = _FORCES[force], _LENGTHS[length]
    product = {MOMENT: force_kn * length_m}
    quotient = {LINE_LOAD: force_kn / length_m}
    if separator.strip(" _") in ("/", "per"):
        # People often write kN/m for a moment, and with metres the two have one size.
        sizes = (quotient | product) if length_m == 1 else quotient
    elif separator == "_":  # as in our own key, load_kn_m
        sizes = quotient | product
    elif separator in (" ", "-"):
        sizes = product | quotient
    else:
        sizes = product
    is_imperial = force_kn in _IMPERIAL_SIZES or length_m in _IMPERIAL_SIZES
    return LoadUnit(text, sizes, force_kn, is_imperial)


@lru_cache(maxsize=4096)
def unit_in(text: str) -> LoadUnit | None:
    """Return the unit that the whole of `text` names, with or without brackets."""
    text = text.strip("()[]{} ").rstrip(".")
    name = TONNES.sub("tf", text.lower())
    name = _SHORT_FORMS.get(name, name)
    if name in ("%", "percent"):
        return LoadUnit(text, {"ratio": 0.01})
    if name == "fraction":
        return LoadUnit(text, {"ratio": 1})
    if re.fullmatch(r"(1|per)[ /_][mм]", name):
        return LoadUnit(text, {"decay": 1})
    if name in _FORCES:
        size = _FORCES[name]
        return LoadUnit(text, {FORCE: size}, force_kn=size, is_imperial=size in _IMPERIAL_SIZES)
    if name in _LENGTHS:
        size = _LENGTHS[name]
        return LoadUnit(text, {LENGTH: size}, is_imperial=size in _IMPERIAL_SIZES)
    if compound := _COMPOUND.fullmatch(name):
        first, separator, second = compound.groups()
        if first in _LENGTHS and separator.strip(" _") not in ("", "/", "per"):  # as in ft-kip
            return _compound(text, force=second, separator="·", length=first)
        return _compound(text, force=first, separator=separator, length=second)
    # With no sign between them, the longest force is taken, so that тсм is тс·м.
    for length in ("m", "м", "mm", "мм", "cm", "см", "ft"):
        if name.endswith(length) and name.removesuffix(length) in _FORCES:
            return _compound(text, name.removesuffix(length), "·", length)
    return None


def scaled_unit_in(text: str) -> LoadUnit | None:
    """As `unit_in`, but a factor may come first, as in `10 kN`."""
    if unit := unit_in(text):
        return unit
    scaled = re.fullmatch(r"(?P<factor>\d*\.?\d+) ?(?P<unit>\D+)", text)
    if scaled is None:
        return None
    factor = float(scaled["factor"])
    unit = unit_in(scaled["unit"])
    if unit is None or factor == 0:
        return None
    sizes = {quantity: factor * size for quantity, size in unit.sizes.items()}
    force_kn = None if unit.force_kn is None else factor * unit.force_kn
    return LoadUnit(text, sizes, force_kn, unit.is_imperial)
