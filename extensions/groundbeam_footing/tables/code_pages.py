"""Which one-byte code page a file is in. Nothing in the file says, so its words must."""

import math
import re
from pathlib import Path

from groundbeam.errors import InputError

NAMES = {
    "cp1251": "Windows-1251",
    "cp1252": "Windows-1252",
    "cp866": "cp866 (DOS)",
    "mac-cyrillic": "Mac Cyrillic",
    "koi8-r": "KOI8-R",
}
# The odds, as a logarithm, that a rarer code page must have to be taken.
CONVINCING = 3.0
_RARITY = {"cp866": 1, "mac-cyrillic": 1, "koi8-r": 4.5}
_BY_FREQUENCY = "оеаинтсрвлкмдпуяыьгзбчйхжшюцщэфёъіїєўјљњћђџ"
_COST = {letter: 2.2 + 0.12 * rank for rank, letter in enumerate(_BY_FREQUENCY)}
_COST |= {letter.upper(): cost for letter, cost in _COST.items()}
_COST |= dict.fromkeys("\u00a0№«»–—…‘’“”„°·±×²³µ€§•", 3.0)
_COST |= dict.fromkeys("àáâãäåæçèéêëìíîïñòóôõöøùúûüýßšžœ", 4.0)
_COST |= dict.fromkeys("ÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏÑÒÓÔÕÖØÙÚÛÜÝŠŽŒ", 4.0)
_UNHEARD_OF = 12.0
_MARK = "[\u00a0»–—…‘’“”„•€°§]"
_ODD = {
    r"(?<=[а-џ])[Ѐ-Я]|(?<=[Ѐ-Я]{2})[а-џ]": 6,
    r"(?<=[A-Za-z])[Ѐ-џ№]|[Ѐ-џ№](?=[A-Za-z])|(?<=[À-ÿ])[À-ÿ]": 6,
    # What one code page's letters become in another.
    rf"(?<!\w){_MARK}(?=[ЮЯЄ]?[а-џ.]|{_MARK})": 7,
    r"(?<=[а-џ])[\u00a0«°±§](?=[а-џ])|(?<=[Ѐ-џ])€|(?<!\w)[‘’“”](?!\w)": 7,
    r"(?<![^\W\d])[Ѐ-џ](?![^\W\d])|«(?!.*»)": 1.5,
    r"(?<![^\W\d])[À-ÖÙ-öù-ÿ](?![^\W\d])": 4,
}


def _cost(content: bytes, page: str) -> float:
    """Minus the logarithm of how likely someone is to have written this, roughly."""
    text = content.decode(page, "replace")
    letters = sum(_COST.get(c, _UNHEARD_OF) for c in text if not c.isascii())
    oddities = sum(cost * len(re.findall(odd, text)) for odd, cost in _ODD.items())
    return _RARITY.get(page, 0) + letters + oddities


def _of_windows(content: bytes) -> str:
    """Russian has whole words of high bytes, where Western text has one among Latin letters."""
    russian = re.findall(rb"[\xc0-\xff]{3,}|(?<![A-Za-z])[\xc0-\xc2\xe0-\xe2] ?\d", content)
    western = re.findall(rb"[A-Za-z][\xc0-\xff]|[\xc0-\xff][A-Za-z]", content)
    return "cp1251" if sum(map(len, russian)) > len(western) else "cp1252"


def code_page(content: bytes, path: Path) -> str:
    """One of Windows, unless another makes far more sense. A near thing is refused."""
    sample = b"\n".join(line for line in content.splitlines() if not line.isascii())[:50_000]
    usual, costs = _of_windows(content), {page: _cost(sample, page) for page in NAMES}
    best = min(costs, key=lambda page: (costs[page], page != usual))
    if best.startswith("cp125"):
        return "cp1251" if best == "cp1251" else usual
    text = sample.decode(best)
    rivals = [page for page in NAMES if sample.decode(page, "replace") != text]
    rival = min(rivals, key=costs.__getitem__, default=best)
    if (costs[rival] if rivals else math.inf) - costs[best] < CONVINCING:
        doubt = f"may be in {NAMES[best]} or in {NAMES[rival]}, and has too few words to tell"
        raise InputError(f"{path}: {doubt}: save it as CSV UTF-8 or xlsx")
    return best
