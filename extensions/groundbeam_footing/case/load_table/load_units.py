"""The units of loads, as engineers and their programs write them: kN·m, tonf-m, kip/ft, тс."""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from groundbeam_footing.tables.units import POUND_KN, TONNE_KN, UNITS

FORCE, MOMENT, LINE_LOAD, LENGTH = "force", "moment", "line load", "length"
# The unit that each quantity has in a case file.
OWN_UNITS = {
    FORCE: "kN",
    MOMENT: "kN·m",
    LINE_LOAD: "kN/m",
    LENGTH: "m",
    "ratio": "fraction",
    "decay": "1/m",
}

_LENGTHS = {name: unit.size for name, unit in UNITS.items() if unit.quantity == LENGTH}
_FORCES = {name: unit.size for name, unit in UNITS.items() if unit.quantity == FORCE}
# In a table of loads, a mass stands for its weight.
_FORCES |= dict.fromkeys(("kg", "кг", "kilograms"), TONNE_KN / 1000)
_FORCES |= dict.fromkeys(("lb", "lbs", "pounds"), POUND_KN)
_FORCES["k"] = _FORCES["kip"]
_IMPERIAL_SIZES = {POUND_KN, _FORCES["kip"], _LENGTHS["ft"], _LENGTHS["in"], _LENGTHS["yd"]}
_SHORT_FORMS = {"plf": "lbf/ft", "klf": "kip/ft", "mkn": "kn·m", "kgm": "kg·m"}
_SHORT_FORMS |= {"тн": "tf", "т.с": "tf"}
_TONNES = re.compile(
    r"(?i)\b(metric tons?|tonnes?[ -]force|tonnen|tonel\w+|tonnell\w+|tonach|тонн\w*)"
)
_SOME_WEIGHT = re.compile(r"(?i)tons?|吨|tấn|m[pt]|kilogram\w+|килограмм\w*")
_WORD = r"[^\W\d_]+"
_COMPOUND = re.compile(rf"({_WORD})( per |_per_| ?[/·∙⋅•・*×.\-–] ?| x |[ _])({_WORD})")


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


def _compound(text: str, force: str, joint: str, length: str) -> LoadUnit | None:
    if force not in _FORCES or length not in _LENGTHS:
        return None
    force_kn, length_m = _FORCES[force], _LENGTHS[length]
    product, quotient = {MOMENT: force_kn * length_m}, {LINE_LOAD: force_kn / length_m}
    if joint.strip(" _") in ("/", "per"):
        # People often write kN/m for a moment, and with metres the two have one size.
        sizes = quotient | product if length_m == 1 else quotient
    elif joint == "_":  # as in our own key, load_kn_m
        sizes = quotient | product
    elif joint in (" ", "-"):
        sizes = product | quotient
    else:
        sizes = product
    return LoadUnit(text, sizes, force_kn, bool({force_kn, length_m} & _IMPERIAL_SIZES))


@lru_cache(maxsize=4096)
def unit_in(text: str) -> LoadUnit | None:
    """The unit that all of `text` names, with or without brackets."""
    text = text.strip("()[]{} ").rstrip(".")
    name = _TONNES.sub("tf", text.lower())
    name = _SHORT_FORMS.get(name, name)
    if name in ("%", "percent", "fraction"):
        return LoadUnit(text, {"ratio": 1 if name == "fraction" else 0.01})
    if re.fullmatch(r"(1|per)[ /_][mм]", name):
        return LoadUnit(text, {"decay": 1})
    if name in _FORCES:
        size = _FORCES[name]
        return LoadUnit(text, {FORCE: size}, size, size in _IMPERIAL_SIZES)
    if name in _LENGTHS:
        size = _LENGTHS[name]
        return LoadUnit(text, {LENGTH: size}, None, size in _IMPERIAL_SIZES)
    if parts := _COMPOUND.fullmatch(name):
        first, joint, second = parts.groups()
        if joint.strip(" _") not in ("", "/", "per") and first in _LENGTHS:  # as in ft-kip
            return _compound(text, second, "·", first)
        return _compound(text, first, joint, second)
    # With no sign between them, the longest force is taken, so that тсм is тс·м.
    for length in ("m", "м", "mm", "мм", "cm", "см", "ft"):
        if name.endswith(length) and name.removesuffix(length) in _FORCES:
            return _compound(text, name.removesuffix(length), "·", length)
    return None


def scaled_unit_in(text: str) -> LoadUnit | None:
    """As `unit_in`, but a factor may come first, as in `10 kN`."""
    parts = re.fullmatch(r"(\d*\.?\d+) ?(\D+)", text)
    if not parts or unit_in(text) or not (unit := unit_in(parts[2])):
        return unit_in(text)
    factor = float(parts[1])
    if factor == 0:
        return None
    sizes = {quantity: factor * size for quantity, size in unit.sizes.items()}
    return LoadUnit(text, sizes, unit.force_kn and factor * unit.force_kn, unit.is_imperial)


class Mention(NamedTuple):
    """A unit that a title, a note or another column speaks of."""

    text: str
    unit: LoadUnit | None
    """None for what only hints at one: a scale, or a ton that may be short, long or metric."""
    is_certain: bool = True
    """False for a lone letter, which may be a symbol, and as in `a 10 t crane` or `from tf`."""


SCALE = re.compile(
    r"(?i)[x×*·]\s?10+\b(?! ?[x×*])|10\^|10[²³]|(?<!\d)['’]000|thousand|multipl\w*|\bтыс|умнож\w*"
)
CONTEXT = 20  # the characters on each side that tell how a word is used
_TOKEN = re.compile(rf"{_WORD}(?:[/·∙⋅•・*×\-]{_WORD})?(?![\w²³^]|\.\w)")
_ORDINARY_WORDS = {"in", "foot", "dan", "tm", "nm", "yards"}
_LEADS_TO_A_UNIT = re.compile(r"([(\[,:;=]|\b(in|en|в|units?))\s*$", re.IGNORECASE)


def _stands_as_a_unit(word: str, before: str, after: str) -> bool:
    """Whether a lone letter or an ordinary word is set where only a unit would be."""
    ends_here = re.match(r"\s*($|[)\],;]|\.$|and\b|и\b)", after) is not None
    if word in ("t", "т") and (ends_here or re.search(r"\d ?$", before)):
        return True
    if word.lower() == "k" and not before.endswith(("(", "[")):
        return False
    is_announced = _LEADS_TO_A_UNIT.search(before) is not None
    return is_announced and (ends_here or before.endswith(("in ", "в ")))


def mentions(text: str) -> Iterator[Mention]:
    """The units that free text speaks of."""
    if scale := SCALE.search(text):
        is_a_size = re.search(r"\d ?$", text[: scale.start()]) and scale[0][0] in "xX×*"
        if not is_a_size:  # as in 500x1000
            yield Mention(scale[0], None)
    spaced = _TONNES.sub("tonnes", text.replace("_", " "))
    for token in _TOKEN.finditer(spaced):
        before = spaced[max(token.start() - CONTEXT, 0) : token.start()]
        after = spaced[token.end() : token.end() + CONTEXT]
        if before[-1:] == "/" or re.search(r"[^\W\d]\.?$", before):
            continue  # the end of a longer unit or of a name
        is_an_amount = re.search(r"\d ?$", before) is not None
        declares = not is_an_amount and not re.search(r"(?i)\b(from|из) $", before)
        words = [token[0]] if unit_in(token[0]) else re.findall(_WORD, token[0])
        for word in words:
            if _SOME_WEIGHT.fullmatch(word) and not unit_in(word):
                yield Mention(word, None, declares)
            elif unit := unit_in(word):
                is_weak = len(word) == 1 or word.lower() in _ORDINARY_WORDS
                if unit.quantity == LENGTH and is_an_amount:
                    continue
                if not is_weak or _stands_as_a_unit(word, before, after):
                    yield Mention(word, unit, declares and not is_weak)
