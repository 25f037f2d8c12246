"""ASCII names for symbols and for Greek and Russian letters, where a code page lacks them."""

import re
import unicodedata

_SUPERSCRIPTS = "⁺⁻⁰¹²³⁴⁵⁶⁷⁸⁹ⁿ"
_FROM_SUPERSCRIPT = str.maketrans(_SUPERSCRIPTS, "+-0123456789n")
_POWER = re.compile(rf"(?P<times_ten>(?<=\d)×10)?(?P<exponent>[{_SUPERSCRIPTS}]+)")
_SIGNS = {
    "×": "x",
    "·": "*",
    "±": "+/-",
    "≤": "<=",
    "≥": ">=",
    "≈": "~",
    "∞": "inf",
    "√": "sqrt",
    "✗": "x",
    "→": "->",
    "°": " deg",
    "№": "No.",
    **dict.fromkeys("−–—", "-"),
    **dict.fromkeys("Ø⌀", "dia."),
    **dict.fromkeys("′‘’", "'"),
    **dict.fromkeys("″“”«»„", '"'),
}
_RUSSIAN = dict(zip("абвгдеёзийклмнопрстуфыэьъ", "abvgdeeziyklmnoprstufye''", strict=True))
_RUSSIAN |= {"ж": "zh", "х": "kh", "ц": "ts", "ч": "ch", "ш": "sh", "щ": "shch"}
_RUSSIAN |= {"ю": "yu", "я": "ya"}


def _can_encode(text: str, encoding: str) -> bool:
    try:
        text.encode(encoding)
    except UnicodeEncodeError:
        return False
    return True


def _ascii_name(character: str) -> str:
    greek = re.fullmatch(r"GREEK \w+ LETTER (\w+)", unicodedata.name(character, ""))
    letter = greek[1].lower() if greek else _RUSSIAN.get(character.lower())
    if letter:
        return letter.capitalize() if character.isupper() else letter
    if character in _SIGNS:
        return _SIGNS[character]
    without_accent = unicodedata.normalize("NFKD", character).encode("ascii", "ignore").decode()
    return without_accent or "?"


def name_symbols(text: str, encoding: str) -> str:
    """Replace what `encoding` cannot hold: `1.9×10⁻⁷` becomes `1.9e-7`, and `β` becomes `beta`."""
    if _can_encode(text, encoding):
        return text

    def plain_power(power: re.Match[str]) -> str:
        if _can_encode(power[0], encoding):
            return power[0]
        operator = "e" if power["times_ten"] else "^"
        return operator + power["exponent"].translate(_FROM_SUPERSCRIPT)

    return "".join(
        character if _can_encode(character, encoding) else _ascii_name(character)
        for character in _POWER.sub(plain_power, text)
    )
