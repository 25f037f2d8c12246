"""People's names, as folders and as the platforms spell them."""

import re
import unicodedata
from functools import cache
from itertools import permutations

_LATIN = "a b v g d e zh z i y k l m n o p r s t u f kh ts ch sh shch - y - e yu ya"
_TO_LATIN = {0x430 + i: letters.strip("-") for i, letters in enumerate(_LATIN.split())}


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
def words(name: str) -> tuple[str, ...]:
    """In lower case, with Cyrillic as Latin, and with no accents or apostrophes."""
    latin = folded(unicodedata.normalize("NFC", name)).translate(_TO_LATIN)
    bare = re.sub("[\u0300-\u036f'’`]", "", unicodedata.normalize("NFKD", latin))
    return tuple(re.findall(r"[^\W_]+", bare))


@cache
def _run_together(name: str) -> tuple[set[str], set[str]]:
    """A name's words joined in any order: all of them, and the first with some of the rest."""
    parts = words(name)[:5]
    some = (p for n in range(2, len(parts)) for p in permutations(parts, n) if parts[0] in p)
    return set(map("".join, permutations(parts))), set(map("".join, some))


def likeness(written: str, name: str) -> int:
    """How surely `written` is `name`: 3 in full, 2 in part, 1 among other words, or 0."""
    (whole, partial), found = _run_together(name), words(written)
    if not found:
        return 0
    if "".join(found) in whole:
        return 3
    if "".join(found) in partial:
        return 2
    return int(len(words(name)) > 1 and set(words(name)[:2]) <= set(found))
