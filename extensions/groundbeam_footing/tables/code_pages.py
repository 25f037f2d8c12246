"""Which one-byte code page a file is in. Nothing in the file says, so it is told from the words.

The file is decoded in each code page, and each text is given a cost: roughly, minus the logarithm
of how likely someone is to have written it. Rare characters and odd sequences add to the cost.
"""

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
_COST_OF_PAGE = {"cp866": 1, "mac-cyrillic": 1, "koi8-r": 4.5}
_CYRILLIC_BY_FREQUENCY = "оеаинтсрвлкмдпуяыьгзбчйхжшюцщэфёъіїєўјљњћђџ"
_COST_OF_CHARACTER = {
    letter: 2.2 + 0.12 * rank for rank, letter in enumerate(_CYRILLIC_BY_FREQUENCY)
}
_COST_OF_CHARACTER |= {letter.upper(): cost for letter, cost in _COST_OF_CHARACTER.items()}
_COST_OF_CHARACTER |= dict.fromkeys("\u00a0№«»–—…‘’“”„°·±×²³µ€§•", 3.0)
_COST_OF_CHARACTER |= dict.fromkeys("àáâãäåæçèéêëìíîïñòóôõöøùúûüýßšžœ", 4.0)
_COST_OF_CHARACTER |= dict.fromkeys("ÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏÑÒÓÔÕÖØÙÚÛÜÝŠŽŒ", 4.0)
_COST_OF_OTHER_CHARACTERS = 12.0
_MARK = "[\u00a0»–—…‘’“”„•€°§]"
_COST_OF_PATTERN = {
    # A change of case inside a Cyrillic word.
    r"(?<=[а-џ])[Ѐ-Я]|(?<=[Ѐ-Я]{2})[а-џ]": 6,
    # Cyrillic and Latin letters side by side, or two accented letters together.
    r"(?<=[A-Za-z])[Ѐ-џ№]|[Ѐ-џ№](?=[A-Za-z])|(?<=[À-ÿ])[À-ÿ]": 6,
    # Punctuation where a letter should be, which is what one page's letters become in another.
    rf"(?<!\w){_MARK}(?=[ЮЯЄ]?[а-џ.]|{_MARK})": 7,
    r"(?<=[а-џ])[\u00a0«°±§](?=[а-џ])|(?<=[Ѐ-џ])€|(?<!\w)[‘’“”](?!\w)": 7,
    # A lone Cyrillic letter, or a quotation that is never closed.
    r"(?<![^\W\d])[Ѐ-џ](?![^\W\d])|«(?!.*»)": 1.5,
    # A lone accented letter.
    r"(?<![^\W\d])[À-ÖÙ-öù-ÿ](?![^\W\d])": 4,
}


def _cost(content: bytes, page: str) -> float:
    text = content.decode(page, "replace")
    characters = sum(
        _COST_OF_CHARACTER.get(character, _COST_OF_OTHER_CHARACTERS)
        for character in text
        if not character.isascii()
    )
    patterns = sum(
        cost * len(re.findall(pattern, text)) for pattern, cost in _COST_OF_PATTERN.items()
    )
    return _COST_OF_PAGE.get(page, 0) + characters + patterns


def _windows_page(content: bytes) -> str:
    """Choose between the Russian and the Western code page of Windows.

    Russian has whole words of high bytes, where Western text has one among Latin letters.
    """
    russian = re.findall(rb"[\xc0-\xff]{3,}|(?<![A-Za-z])[\xc0-\xc2\xe0-\xe2] ?\d", content)
    western = re.findall(rb"[A-Za-z][\xc0-\xff]|[\xc0-\xff][A-Za-z]", content)
    return "cp1251" if sum(map(len, russian)) > len(western) else "cp1252"


def code_page(content: bytes, path: Path) -> str:
    """A code page of Windows, unless another makes far more sense. A close call is refused."""
    sample = b"\n".join(line for line in content.splitlines() if not line.isascii())[:50_000]
    costs = {page: _cost(sample, page) for page in NAMES}
    windows_page = _windows_page(content)
    best = min(costs, key=lambda page: costs[page])
    if costs[windows_page] == costs[best] or best == "cp1252":
        return windows_page
    if best == "cp1251":
        return best
    text = sample.decode(best)
    rivals = [page for page in NAMES if sample.decode(page, "replace") != text]
    if rivals:
        rival = min(rivals, key=lambda page: costs[page])
        if costs[rival] - costs[best] < CONVINCING:
            doubt = f"may be in {NAMES[best]} or in {NAMES[rival]}, and has too few words to tell"
            raise InputError(f"{path}: {doubt}: save it as CSV UTF-8 or xlsx")
    return best
