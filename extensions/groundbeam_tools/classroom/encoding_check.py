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

_CURE = "save the list as CSV UTF-8 or xlsx, or give the platform's own download"
_ENOUGH_WORDS = 4
# The letters beyond ASCII of each language of Windows-1252. One word keeps to one language.
_WESTERN = (
    *("àâæçéèêëîïôœùûüÿ", "äöüßé", "áéíóúüñª", "áàâãçéêíóôõúü", "àèéìíòóùúïüç"),
    *("æøåéóü", "åäöéü", "äöõüšž", "áéíóúýæöðþ", "áéíóúýäôšž"),
)
# Turkish ı, ş and ğ come out as these, and Icelandic seldom goes without its other vowels.
_ICELANDIC_OR_TURKISH, _ONLY_ICELANDIC = set("ýþð"), set("áéíóúæ")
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


def _one_byte_page(path: Path) -> str | None:
    """The code page that the file was read in, unless it is Unicode or a workbook."""
    content = read_bytes(path, MOST_BYTES)
    if b"\0" in content or content.startswith((b"\xff\xfe", b"\xfe\xff")):
        return None
    try:
        content.decode("utf-8")
    except UnicodeDecodeError:
        return code_page(content, path)
    return None


def _odd_western(words: list[str]) -> list[str]:
    letters = set("".join(words).lower())
    odd = []
    for word in words:
        own = {letter for letter in word.lower() if not letter.isascii()}
        is_turkish = own & _ICELANDIC_OR_TURKISH and not letters & _ONLY_ICELANDIC
        has_no_ascii = len(word) > 2 and not any(map(str.isascii, word))
        if is_turkish or has_no_ascii or not any(own <= set(alphabet) for alphabet in _WESTERN):
            odd.append(word)
    return odd


def encoding_warnings(path: Path, names: list[str]) -> list[str]:
    """What the user should check. Names that are plainly garbled are refused."""
    warnings = [
        f"{path}: {name!r} seems to have lost letters when the file was saved: {_CURE}"
        for name in filter(is_damaged, names)
    ]
    pieces = re.split(r"[\s\d!-@\[-`{-~‘’´–«»]+", " ".join(names))
    words = [word for word in pieces if not word.isascii()]
    page = _one_byte_page(path)
    if page is None or all(map(str.isascii, names)):
        return warnings
    western = page == "cp1252"
    odd = _odd_western(words) if western else list(filter(_NOT_CYRILLIC.search, words))
    reading = f"{path}: is not Unicode, and was read as {NAMES[page]}"
    if odd and 4 * len(odd) >= len(words):
        raise InputError(f"{reading}, which gives names such as {odd[0]!r}: {_CURE}")
    # Many Central European letters come out as likely Western ones, Hebrew as Cyrillic of one
    # case, and a Greek name or two may pass for Russian.
    capitalised = {word for word in words if len(word) > 1 and word.istitle()}
    if western or odd or len(capitalised) < _ENOUGH_WORDS:
        example = odd[0] if odd else next(name for name in names if not name.isascii())
        warnings.append(f"{reading}. If a name such as {example!r} is wrong, {_CURE}")
    return warnings
