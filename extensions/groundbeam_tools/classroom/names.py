"""People's names, as folders and as the platforms spell them."""

import re
import unicodedata
from collections import Counter
from functools import cache
from itertools import permutations

# The Russian alphabet from а to я, in which a dash stands for a letter that is dropped.
_LATIN = "a b v g d e zh z i y k l m n o p r s t u f kh ts ch sh shch - y - e yu ya"
_TO_LATIN = {ord("а") + i: letters.strip("-") for i, letters in enumerate(_LATIN.split())}
# Letters that are not a plain letter and an accent. Folders' names do without this table,
# since a student's variant is drawn from their folder's name and must not change.
_TO_PLAIN = str.maketrans("łøđðıħіґўј", "loddihiguj") | str.maketrans(
    {"æ": "ae", "œ": "oe", "þ": "th", "є": "ye", "ї": "yi"}
)
_SPELT_OUT = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "ø": "oe", "å": "aa", "đ": "dj"})
# Accents, the optional vowels of Hebrew and Arabic, joiners and apostrophes.
_OPTIONAL = re.compile("[\u0300-\u036f\u05b0-\u05bd\u0640\u064b-\u0655\u200c\u200d'’‘ʼʻ`]")
MOST_WORDS_REORDERED = 5
_RESERVED_ON_WINDOWS = re.compile(r"con|prn|aux|nul|com\d|lpt\d")
LONGEST_SLUG = 50

# The degrees of `likeness`.
AMONG_OTHERS = 1
IN_PART = 2
IN_FULL = 3


def _folded(text: str) -> str:
    return text.casefold().replace("ё", "е")


def slug(name: str) -> str:
    """A folder name that is safe anywhere."""
    latin = unicodedata.normalize("NFKD", _folded(name).translate(_TO_LATIN))
    ascii_words = re.findall("[a-z0-9]+", latin.encode("ascii", "ignore").decode())
    folder_name = "-".join(ascii_words)[:LONGEST_SLUG].rstrip("-")
    if not folder_name:
        return "student"
    if _RESERVED_ON_WINDOWS.fullmatch(folder_name):
        return f"student-{folder_name}"
    return folder_name


@cache
def script(name: str) -> str:
    """Unicode's word for the script of most of its letters, such as LATIN or CJK."""
    letters = filter(str.isalpha, name)
    counts = Counter(unicodedata.name(letter, "?").split()[0] for letter in letters)
    return max(counts, key=lambda script_name: counts[script_name], default="")


@cache
def words(name: str) -> tuple[str, ...]:
    """Its words in lower case, with Cyrillic as Latin, and with no accents or apostrophes."""
    latin = _folded(unicodedata.normalize("NFC", name)).translate(_TO_LATIN | _TO_PLAIN)
    bare = _OPTIONAL.sub("", unicodedata.normalize("NFKD", latin.replace("´", "")))
    # The vowels of Indian scripts and of Thai are marks, which `\w` would drop.
    spaced = [letter if unicodedata.category(letter)[0] in "LMN" else " " for letter in bare]
    return tuple("".join(spaced).split())


@cache
def _run_together(name: str) -> tuple[set[str], set[str]]:
    """A name's words joined in any order: all of them, and the first with some of the rest."""
    whole = set()
    partial = set()
    for spelling in {words(name), words(_folded(name).translate(_SPELT_OUT))}:
        # A long name has too many orders to list, so it is only rotated as a whole.
        for start in range(len(spelling)):
            whole.add("".join(spelling[start:] + spelling[:start]))
        first_words = spelling[:MOST_WORDS_REORDERED]
        for order in permutations(first_words):
            whole.add("".join(order))
        for length in range(2, len(first_words)):
            for order in permutations(first_words, length):
                if first_words[0] in order:
                    partial.add("".join(order))
    return whole, partial


def likeness(written: str, name: str) -> int:
    """How surely `written` is `name`: in full, in part, among other words, or 0."""
    whole, partial = _run_together(name)
    written_words = words(written)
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
    """Whether they differ only in order, case, accents and punctuation."""
    # 王伟 is 王 伟, though Lina is not Li Na.
    only_one_has_spaces = (len(words(one)) > 1) != (len(words(other)) > 1)
    if only_one_has_spaces and script(one) in ("LATIN", "CYRILLIC"):
        return False
    return IN_FULL in (likeness(one, other), likeness(other, one))
