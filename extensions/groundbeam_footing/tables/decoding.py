"""Text and numbers as people save and type them: the one place where they are decoded."""

import codecs
import math
import re
from pathlib import Path

from groundbeam.errors import InputError
from groundbeam_footing.tables.code_pages import code_page

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)
_GROUPED = re.compile(
    r"([+-]?[1-9]\d{0,2}([ ,.'_])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,](\d*))?", re.ASCII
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
    return sum(not c.isascii() for c in text) - bad > 2 * bad


def decode(content: bytes, path: Path) -> str:
    """UTF-8, UTF-16 or UTF-32, or else a Russian or Western code page, with any line ends."""
    marked = [encoding for mark, encoding in _MARKS if content.startswith(mark)][:1]
    if not marked and content.count(0) > len(content) / 8:
        marked = ["utf-16-le" if content[1::2].count(0) > content[::2].count(0) else "utf-16-be"]
    for known in marked or ["utf-8", ""]:
        encoding = known or code_page(content, path)
        try:
            text = content.decode(encoding)
        except UnicodeDecodeError as error:
            if encoding == "utf-8" and _is_mostly_utf8(content):
                line = content.count(b"\n", 0, error.start) + 1
                cure = "has a byte that is not UTF-8, unlike the rest: type that line again"
                raise InputError(f"{path}, line {line}: {cure}") from None
            continue
        if "\0" not in text:
            return re.sub(r"\r+\n?", "\n", text).replace("\ufeff", "").rstrip("\x1a")
    raise InputError(f"{path}: is not text in UTF-8, UTF-16, or a Russian or Western code page")


def number(text: str, decimal: str | None = None) -> float:
    """A number with a decimal point or comma, an exponent, or groups of thousands.

    `1,200` may be 1.2 or 1200, so it is refused unless `decimal` says which mark is in use.
    """
    clean = " ".join(text.replace("\u2212", "-").split())
    if grouped := _GROUPED.fullmatch(clean):
        whole, mark, fraction = grouped.groups()
        lone = mark in ",." and whole.count(mark) == 1 and fraction is None
        if lone and mark == "," and decimal is None:
            raise InputError(
                f"{clean} may mean {clean.replace(',', '.')} or {clean.replace(',', '')}: "
                "write the one that is meant"
            )
        if not lone or mark != (decimal or "."):
            clean = f"{whole.replace(mark, '')}.{fraction or ''}"
    clean = clean.replace(",", ".")
    if not _PLAIN.fullmatch(clean) or not math.isfinite(float(clean)):
        raise InputError(f"{text.strip()[:40]!r} is not a finite number")
    return float(clean)
