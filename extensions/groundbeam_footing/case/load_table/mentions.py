"""Finding the units that free text speaks of, as in the title `All loads are in tonnes`."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from groundbeam_footing.case.load_table.load_units import LENGTH, TONNES, WORD, LoadUnit, unit_in

# A sign that the values are scaled, such as x10, 10^3, '000 or "thousand".
SCALE = re.compile(
    r"(?i)[x×*·]\s?10+\b(?! ?[x×*])|10\^|10[²³]|(?<!\d)['’]000|thousand|multipl\w*|\bтыс|умнож\w*"
)
CONTEXT = 20  # the characters on each side that tell how a word is used
# A word, or two that are joined as in kN·m, but not an area's m² or an abbreviation such as т.е.
_TOKEN = re.compile(rf"{WORD}(?:[/·∙⋅•・*×\-]{WORD})?(?![\w²³^]|\.\w)")
_UNCLEAR_WEIGHT = re.compile(r"(?i)tons?|吨|tấn|m[pt]|kilogram\w+|килограмм\w*")
_ORDINARY_WORDS = {"in", "foot", "dan", "tm", "nm", "yards"}  # which are also units
_LEADS_TO_A_UNIT = re.compile(r"([(\[,:;=]|\b(in|en|в|units?))\s*$", re.IGNORECASE)
_ENDS_A_PHRASE = re.compile(r"\s*($|[)\],;]|\.$|and\b|и\b)")


class Mention(NamedTuple):
    """A unit that a title, a note or another column speaks of."""

    text: str
    unit: LoadUnit | None
    """None for what only hints at one: a scale, or a ton that may be short, long or metric."""
    is_certain: bool = True
    """False for a lone letter, which may be a symbol, and as in `a 10 t crane` or `from tf`."""


def _ends_in_a_number(text: str) -> bool:
    return re.search(r"\d ?$", text) is not None


def _stands_as_a_unit(word: str, before: str, after: str) -> bool:
    """Whether a lone letter or an ordinary word is set where only a unit would be."""
    ends_a_phrase = _ENDS_A_PHRASE.match(after) is not None
    if word in ("t", "т") and (ends_a_phrase or _ends_in_a_number(before)):
        return True
    if word.lower() == "k" and not before.endswith(("(", "[")):
        return False
    is_announced = _LEADS_TO_A_UNIT.search(before) is not None
    return is_announced and (ends_a_phrase or before.endswith(("in ", "в ")))


def _mention_in_word(word: str, before: str, after: str) -> Mention | None:
    """Return the unit that a word names, judging by the text on each side of it."""
    is_an_amount = _ends_in_a_number(before)
    is_a_former_unit = re.search(r"(?i)\b(from|из) $", before) is not None
    is_certain = not is_an_amount and not is_a_former_unit
    unit = unit_in(word)
    if unit is None:
        return Mention(word, None, is_certain) if _UNCLEAR_WEIGHT.fullmatch(word) else None
    if unit.quantity == LENGTH and is_an_amount:
        return None  # a dimension, as in "a 12 m beam"
    if len(word) == 1 or word.lower() in _ORDINARY_WORDS:
        if _stands_as_a_unit(word, before, after):
            return Mention(word, unit, is_certain=False)
        return None
    return Mention(word, unit, is_certain)


def mentions(text: str) -> Iterator[Mention]:
    """Yield any sign of a scale in `text`, and then each unit that it speaks of."""
    if scale := SCALE.search(text):
        is_a_size = _ends_in_a_number(text[: scale.start()]) and scale[0][0] in "xX×*"
        if not is_a_size:  # as in 500x1000
            yield Mention(scale[0], None)

    text = TONNES.sub("tonnes", text.replace("_", " "))
    for token in _TOKEN.finditer(text):
        before = text[max(token.start() - CONTEXT, 0) : token.start()]
        after = text[token.end() : token.end() + CONTEXT]
        if before.endswith("/") or re.search(r"[^\W\d]\.?$", before):
            continue  # the end of a longer unit or of a name
        words = [token[0]] if unit_in(token[0]) else re.findall(WORD, token[0])
        for word in words:
            if mention := _mention_in_word(word, before, after):
                yield mention
