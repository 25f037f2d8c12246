"""Text and numbers as people save and type them: the one place where they are decoded."""

import codecs
import math
import re
from collections.abc import Iterator
from pathlib import Path

from groundbeam.errors import InputError
from groundbeam_footing.tables.code_pages import code_page

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)
# A number with groups of thousands, such as `1 200,5` or `1,200,000.5`.
_GROUPED = re.compile(
    r"(?P<whole>[+-]?[1-9]\d{0,2}(?P<separator>[ ,.'_])\d{3}(?:(?P=separator)\d{3})*)"
    r"(?:(?!(?P=separator))[.,](?P<fraction>\d*))?",
    re.ASCII,
)


def require_few_bytes(path: Path, size: int, most_bytes: int) -> None:
    if size > most_bytes:
        raise InputError(f"{path}: is larger than the limit of {most_bytes / 1e6:g} MB")


def read_bytes(path: Path, most_bytes: int) -> bytes:
    try:
        with path.open("rb") as file:
            content = file.read(most_bytes + 1)
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None
    require_few_bytes(path, len(content), most_bytes)
    return content


def _is_mostly_utf8(content: bytes) -> bool:
    text = content.decode("utf-8", "replace")
    bad = text.count("\ufffd")
    good = sum(not character.isascii() for character in text) - bad
    return good > 2 * bad


def _encodings_to_try(content: bytes, path: Path) -> Iterator[str]:
    """The likely encodings in turn. A code page is sought only once UTF-8 has failed."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if content.startswith(mark):
            yield encoding
            return
    # In UTF-16, one of the two bytes of a digit or of a Latin letter is zero.
    if content.count(0) > len(content) / 8:
        zero_comes_second = content[1::2].count(0) > content[::2].count(0)
        yield "utf-16-le" if zero_comes_second else "utf-16-be"
    else:
        yield "utf-8"
        yield code_page(content, path)


def decode(content: bytes, path: Path) -> str:
    """Decode UTF-8, UTF-16, UTF-32, or a Russian or Western code page, with any line ends."""
    for encoding in _encodings_to_try(content, path):
        try:
            text = content.decode(encoding)
        except UnicodeDecodeError as error:
            if encoding == "utf-8" and _is_mostly_utf8(content):
                line = content.count(b"\n", 0, error.start) + 1
                cause = "has a byte that is not UTF-8, unlike the rest: type that line again"
                raise InputError(f"{path}, line {line}: {cause}") from None
            continue
        if "\0" not in text:
            text = re.sub(r"\r+\n?", "\n", text)
            # Joined files keep their byte order marks, and DOS ends a file with Ctrl-Z.
            return text.replace("\ufeff", "").rstrip("\x1a")
    raise InputError(f"{path}: is not text in UTF-8, UTF-16, or a Russian or Western code page")


def _without_thousands(text: str, decimal: str | None) -> str:
    """Take out the separators between groups of thousands, if a number has any."""
    grouped = _GROUPED.fullmatch(text)
    if not grouped:
        return text
    whole, separator, fraction = grouped.group("whole", "separator", "fraction")
    may_be_decimal_mark = separator in ",." and whole.count(separator) == 1 and fraction is None
    if may_be_decimal_mark:
        if separator == "," and decimal is None:
            raise InputError(
                f"{text} may mean {text.replace(',', '.')} or {text.replace(',', '')}: "
                "write the one that is meant"
            )
        if separator == (decimal or "."):
            return text
    return f"{whole.replace(separator, '')}.{fraction or ''}"


def number(text: str, decimal: str | None = None) -> float:
    """Read a number with a decimal point or comma, an exponent, or groups of thousands.

    `1,200` may be 1.2 or 1200, so it is refused unless `decimal` says which mark is in use.
    """
    clean = " ".join(text.replace("\u2212", "-").split())
    clean = _without_thousands(clean, decimal).replace(",", ".")
    if not _PLAIN.fullmatch(clean) or not math.isfinite(float(clean)):
        raise InputError(f"{text.strip()[:40]!r} is not a finite number")
    return float(clean)
