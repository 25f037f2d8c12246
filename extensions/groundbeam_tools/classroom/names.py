"""People's names, as folders and as the platforms spell them."""

import re
import unicodedata
from collections import Counter
from functools import cache
from itertools import permutations

_LATIN = "a b v g d e zh z i y k l m n o p r s t u f kh ts ch sh shch - y - e yu ya"
_TO_LATIN = {0x430 + i: letters.strip("-") for i, letters in enumerate(_LATIN.split())}
# Letters that are not a plain letter and an accent. Folders' names do without this table,
# since a student's variant is drawn from their folder's name and must not change.
_TO_PLAIN = str.maketrans("łøđðıħіґўј", "loddihiguj") | str.maketrans(
    {"æ": "ae", "œ": "oe", "þ": "th", "є": "ye", "ї": "yi"}
)
_SPELT_OUT = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "ø": "oe", "å": "aa", "đ": "dj"})
# Accents, the optional vowels of Hebrew and Arabic, joiners and apostrophes.
_OPTIONAL = re.compile("[\u0300-\u036f\u05b0-\u05bd\u0640\u064b-\u0655\u200c\u200d'’‘ʼʻ`]")
MOST_WORDS_REORDERED = 5
AMONG_OTHERS, IN_PART, IN_FULL = 1, 2, 3


def folded(text: str) -> str:
    return text.casefold().replace("ё", "е")


def slug(name: str) -> str:
    """A folder name that is safe anywhere."""
    latin = unicodedata.normalize("NFKD", folded(name).translate(_TO_LATIN))
    words = re.findall("[a-z0-9]+", latin.encode("ascii", "ignore").decode())
    plain = "-".join(words)[:50].rstrip("-")
    return (
        plain
        if not re.fullmatch(r"|con|prn|aux|nul|com\d|lpt\d", plain)
        else f"student-{plain}".rstrip("-")
    )


@cache
def script(name: str) -> str:
    """Unicode's word for the script of most of its letters, such as LATIN or CJK."""
    scripts = Counter(unicodedata.name(c, "?").split()[0] for c in name if c.isalpha())
    return max(scripts, key=scripts.__getitem__, default="")


@cache
def words(name: str) -> tuple[str, ...]:
    """In lower case, with Cyrillic as Latin, and with no accents or apostrophes."""
    latin = folded(unicodedata.normalize("NFC", name)).translate(_TO_LATIN | _TO_PLAIN)
    bare = _OPTIONAL.sub("", unicodedata.normalize("NFKD", latin.replace("´", "")))
    # The vowels of Indian scripts and of Thai are marks, which `\w` would drop.
    return tuple("".join(c if unicodedata.category(c)[0] in "LMN" else " " for c in bare).split())


@cache
def _run_together(name: str) -> tuple[set[str], set[str]]:
    """A name's words joined in any order: all of them, and the first with some of the rest."""
    whole, partial = set(), set()
    for spelling in {words(name), words(folded(name).translate(_SPELT_OUT))}:
        whole |= {"".join(spelling[i:] + spelling[:i]) for i in range(len(spelling))}
        parts = spelling[:MOST_WORDS_REORDERED]
        whole |= set(map("".join, permutations(parts)))
        for length in range(2, len(parts)):
            partial |= {"".join(p) for p in permutations(parts, length) if parts[0] in p}
    return whole, partial


def likeness(written: str, name: str) -> int:
    """How surely `written` is `name`: in full, in part, among other words, or 0."""
    (whole, partial), written_words = _run_together(name), words(written)
    if not written_words:
        return 0
    if "".join(written_words) in whole or sorted(written_words) == sorted(words(name)):
        return IN_FULL
    if "".join(written_words) in partial:
        return IN_PART
    if len(words(name)) > 1 and set(words(name)[:2]) <= set(written_words):
        return AMONG_OTHERS
    return 0


def same_name(one: str, other: str) -> bool:
    """But for order, case, accents and punctuation. 王伟 is 王 伟, though Lina is not Li Na."""
    if script(one) in ("LATIN", "CYRILLIC") and (len(words(one)) > 1) != (len(words(other)) > 1):
        return False
    return IN_FULL in (likeness(one, other), likeness(other, one))
