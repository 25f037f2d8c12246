"""Names that a file's encoding has spoilt.

A file that is not Unicode does not say what it is in, and the tables' reader knows only the
Russian and Western code pages. Text in any other comes out as words that no language has.
"""

import re
from pathlib import Path

from groundbeam.errors import InputError
from groundbeam_footing.tables.cells import MOST_BYTES
from groundbeam_footing.tables.code_pages import NAMES, code_page
from groundbeam_footing.tables.decoding import read_bytes

_REMEDY = "save the list as CSV UTF-8 or xlsx, or give the platform's own download"
_LEAST_CYRILLIC_WORDS = 4  # to be sure of that code page
_REFUSED_SHARE = 0.25  # of the words beyond ASCII, if they belong to no language
_BETWEEN_WORDS = re.compile(r"[\s\d!-@\[-`{-~‘’´–«»]+")
# The letters beyond ASCII of each language of Windows-1252. One word keeps to one language.
_WESTERN_ALPHABETS = (
    "àâæçéèêëîïôœùûüÿ",  # French
    "äöüßé",  # German
    "áéíóúüñª",  # Spanish
    "áàâãçéêíóôõúü",  # Portuguese
    "àèéìíòóùúïüç",  # Italian and Catalan
    "æøåéóü",  # Danish and Norwegian
    "åäöéü",  # Swedish
    "äöõüšž",  # Finnish and Estonian
    "áéíóúýæöðþ",  # Icelandic
    "áéíóúýäôšž",  # Czech and Slovak, as far as the code page has their letters
)
# Turkish ı, ş and ğ come out as these, and Icelandic seldom goes without its other vowels.
_ICELANDIC_OR_TURKISH = set("ýþð")
_ONLY_ICELANDIC = set("áéíóúæ")
_NOT_CYRILLIC = re.compile(
    r"[а-џ][Ѐ-Я]|[Ѐ-Я]{2}[а-џ]"  # a change of case inside a word
    r"|[^Ѐ-ӿABCEHIKMOPTXaceiopxy]|[A-Za-z]{2}"  # people do type a Latin look-alike
    r"|(?i:^[ьъ]|[бвгджзклмнпрстфхцчшщ]й|^[бвгджзклмнпстфхцчшщ]{3,}$|[бвгджзклмнпстфхцчшщ]{5})"
)
# A letter that the code page lacked, or UTF-8 that was read as Western or Russian and saved.
_DAMAGE = re.compile(
    r"\?\w|\w\?|\ufffd|[ÃÅÄ][\u0080-\u00bf‚„…†‡‰‘’“”–—™›œžŸ]|([РС][^\x00-\x7fА-я]){3}"
)


def is_damaged(name: str) -> bool:
    return bool(_DAMAGE.search(name))


def _one_byte_code_page(path: Path) -> str | None:
    """The code page that the file was read in, unless it is Unicode or a workbook."""
    content = read_bytes(path, MOST_BYTES)
    if b"\0" in content or content.startswith((b"\xff\xfe", b"\xfe\xff")):
        return None
    try:
        content.decode("utf-8")
    except UnicodeDecodeError:
        return code_page(content, path)
    return None


def _not_western(words: list[str]) -> list[str]:
    """The words that no language of Windows-1252 could have."""
    may_be_icelandic = bool(set("".join(words).lower()) & _ONLY_ICELANDIC)
    garbled = []
    for word in words:
        accented = {letter for letter in word.lower() if not letter.isascii()}
        is_turkish = bool(accented & _ICELANDIC_OR_TURKISH) and not may_be_icelandic
        has_no_ascii = len(word) > 2 and not any(map(str.isascii, word))
        fits_an_alphabet = any(accented <= set(alphabet) for alphabet in _WESTERN_ALPHABETS)
        if is_turkish or has_no_ascii or not fits_an_alphabet:
            garbled.append(word)
    return garbled


def encoding_warnings(path: Path, names: list[str]) -> list[str]:
    """What the user should check. Names that are plainly garbled are refused."""
    warnings = [
        f"{path}: {name!r} seems to have lost letters when the file was saved: {_REMEDY}"
        for name in filter(is_damaged, names)
    ]
    page = _one_byte_code_page(path)
    if page is None or all(map(str.isascii, names)):
        return warnings

    words = [word for word in _BETWEEN_WORDS.split(" ".join(names)) if not word.isascii()]
    is_western = page == "cp1252"
    if is_western:
        garbled = _not_western(words)
    else:
        garbled = [word for word in words if _NOT_CYRILLIC.search(word)]
    reading = f"{path}: is not Unicode, and was read as {NAMES[page]}"
    if garbled and len(garbled) >= _REFUSED_SHARE * len(words):
        raise InputError(f"{reading}, which gives names such as {garbled[0]!r}: {_REMEDY}")
    # Many Central European letters come out as likely Western ones, Hebrew as Cyrillic of one
    # case, and a Greek name or two may pass for Russian.
    capitalised = {word for word in words if len(word) > 1 and word.istitle()}
    if is_western or garbled or len(capitalised) < _LEAST_CYRILLIC_WORDS:
        example = garbled[0] if garbled else next(name for name in names if not name.isascii())
        warnings.append(f"{reading}. If a name such as {example!r} is wrong, {_REMEDY}")
    return warnings
