"""Which of two lists' spellings of a student's name is kept."""

import re
import unicodedata

from groundbeam_tools.classroom.encoding_check import is_damaged
from groundbeam_tools.classroom.names import IN_FULL, IN_PART, likeness, script, words

_PUNCTUATION = "'’‘ʼʻ-‐"
_LONGEST_PARTICLE = 3  # van, de, bin


def _detail(parts: list[str]) -> tuple[int, int, int]:
    """How much these words have that folding takes away: marks, small letters, and odd case."""
    letters = unicodedata.normalize("NFD", "".join(parts))
    marks = sum(not c.isascii() for c in letters) + sum(c in _PUNCTUATION for c in letters)
    if letters.isupper() or letters.islower():
        return marks, -len(parts), 0
    in_capitals = [part for part in parts if part.isupper() and not part.istitle()]
    particles = [part for part in parts if part.islower() and len(part) <= _LONGEST_PARTICLE]
    like_mcdonald = [part for part in parts if re.search("[a-z][A-Z]|^[a-z].*[A-Z]", part)]
    return marks, -len(in_capitals), len(particles) + len(like_mcdonald)


def _shared_parts(name: str, other: str) -> list[str]:
    return [part for part in name.split() if set(words(part)) <= set(words(other))]


def is_plainer(later: str, earlier: str) -> bool:
    """Whether `later` is only `earlier` with less in it. Both are names of one student."""
    if is_damaged(later) != is_damaged(earlier):
        return is_damaged(later)
    # There are too many ways to transliterate for us to check that it is the same name.
    if script(later) == "LATIN" and script(earlier) != "LATIN":
        return True
    alike = max(likeness(later, earlier), likeness(earlier, later))
    if alike == IN_FULL:
        return _detail(later.split()) < _detail(earlier.split())
    if alike == IN_PART:
        return _detail(_shared_parts(later, earlier)) < _detail(_shared_parts(earlier, later))
    return False
