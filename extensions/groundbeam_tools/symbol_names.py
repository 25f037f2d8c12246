"""Our symbols spelt out, for a code page that lacks them."""

import re
import unicodedata

_LOWERED = str.maketrans("⁺⁻⁰¹²³⁴⁵⁶⁷⁸⁹ⁿ", "+-0123456789n")
_RAISED = "[⁺⁻⁰¹²³⁴⁵⁶⁷⁸⁹ⁿ]+"
_SIGNS = {"×": "x", "·": "*", "−": "-", "–": "-", "—": "-", "±": "+/-", "≤": "<=", "≥": ">="}
_SIGNS |= {"≈": "~", "∞": "inf", "√": "sqrt", "✗": "x", "→": "->", "°": " deg", "№": "No."}
_SIGNS |= {"Ø": "dia.", "⌀": "dia.", "′": "'", "‘": "'", "’": "'"} | dict.fromkeys("″“”«»„", '"')
_RUSSIAN = dict(zip("абвгдеёзийклмнопрстуфыэьъ", "abvgdeeziyklmnoprstufye''", strict=True))
_RUSSIAN |= {"ж": "zh", "х": "kh", "ц": "ts", "ч": "ch", "ш": "sh", "щ": "shch"}
_RUSSIAN |= {"ю": "yu", "я": "ya"}


def _fits(text: str, encoding: str) -> bool:
    try:
        text.encode(encoding)
    except UnicodeEncodeError:
        return False
    return True


def _spelt(character: str) -> str:
    greek = re.fullmatch(r"GREEK \w+ LETTER (\w+)", unicodedata.name(character, ""))
    if word := greek[1].lower() if greek else _RUSSIAN.get(character.lower()):
        return word.capitalize() if character.isupper() else word
    bare = unicodedata.normalize("NFKD", character).encode("ascii", "ignore").decode()
    return _SIGNS.get(character) or bare or "?"


def readable(text: str, encoding: str) -> str:
    """`1.9×10⁻⁷` becomes `1.9e-7` and `β` becomes `beta`, where `encoding` cannot hold them."""
    if _fits(text, encoding):
        return text

    def lowered(found: re.Match[str]) -> str:
        if _fits(found[0], encoding):
            return found[0]
        return ("e" if found[1] else "^") + found[2].translate(_LOWERED)

    text = re.sub(f"((?<=\\d)×10)?({_RAISED})", lowered, text)
    return "".join(c if _fits(c, encoding) else _spelt(c) for c in text)
