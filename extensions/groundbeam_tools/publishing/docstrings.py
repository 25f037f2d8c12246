"""A Sphinx extension. Our docstrings are plain text with `code`, and not reStructuredText."""

import re
from typing import Any


def _escaped(line: str) -> str:
    """Bars, stars and a closing underscore are mathematics here."""
    parts = re.split(r"(`[^`]*`)", line)
    parts[::2] = [re.sub(r"[|*\\]|_\b", r"\\\g<0>", part) for part in parts[::2]]
    # Code must end at a boundary, which an escaped space gives without being seen.
    parts[1::2] = [f"\\ {part}\\ " for part in parts[1::2]]
    return "".join(parts).removesuffix("\\ ")


def _as_text(_: Any, what: str, name: str, thing: Any, options: Any, lines: list[str]) -> None:
    # What a dataclass or named tuple writes for itself tells nothing.
    generated = f"{name.rpartition('.')[2]}(" if what == "class" else "Alias for field"
    if lines and lines[0].startswith(generated):
        lines.clear()
    lines[:] = map(_escaped, lines)


def setup(app: Any) -> dict[str, bool]:
    app.connect("autodoc-process-docstring", _as_text)
    return {"parallel_read_safe": True}
