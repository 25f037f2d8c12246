"""Which of two lists' spellings of a student's name is kept."""

import re
import unicodedata

from groundbeam_tools.classroom.encoding_check import is_damaged
from groundbeam_tools.classroom.names import IN_FULL, IN_PART, likeness, script, words

_PUNCTUATION = "'’‘ʼʻ-‐"
_LONGEST_PARTICLE = 3  # van, de, bin


def _richness(name_words: list[str]) -> tuple[int, int, int]:
    """A key to compare two spellings by. The greater has more that a plain one would lose.

    Accents and punctuation count first, then having few words in capitals, and then words with
    an unusual case.
    """
    letters = unicodedata.normalize("NFD", "".join(name_words))
    beyond_ascii = sum(not letter.isascii() for letter in letters)
    marks = beyond_ascii + sum(letter in _PUNCTUATION for letter in letters)
    if letters.isupper() or letters.islower():
        return marks, -len(name_words), 0
    in_capitals = [word for word in name_words if word.isupper() and not word.istitle()]
    particles = [word for word in name_words if word.islower() and len(word) <= _LONGEST_PARTICLE]
    like_mcdonald = [word for word in name_words if re.search("[a-z][A-Z]|^[a-z].*[A-Z]", word)]
    return marks, -len(in_capitals), len(particles) + len(like_mcdonald)


def _shared_words(name: str, other: str) -> list[str]:
    """The words of `name`, as it spells them, that `other` has too."""
    return [word for word in name.split() if set(words(word)) <= set(words(other))]


def is_plainer(later: str, earlier: str) -> bool:
    """Whether `later` is only `earlier` with less in it. Both are names of one student."""
    if is_damaged(later) != is_damaged(earlier):
        return is_damaged(later)
    # There are too many ways to transliterate for us to check that it is the same name.
    if script(later) == "LATIN" and script(earlier) != "LATIN":
        return True
    best_likeness = max(likeness(later, earlier), likeness(earlier, later))
    if best_likeness == IN_FULL:
        return _richness(later.split()) < _richness(earlier.split())
    if best_likeness == IN_PART:
        return _richness(_shared_words(later, earlier)) < _richness(_shared_words(earlier, later))
    return False
