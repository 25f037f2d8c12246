"""A Sphinx extension. Our docstrings are plain text with `code`, and not reStructuredText."""

import re
from typing import Any


def _escaped(line: str) -> str:
    """Bars, stars and a closing underscore are mathematics here, and not markup."""
    pieces = []
    for piece in re.split(r"(`[^`]*`)", line):
        if re.fullmatch(r"`[^`]*`", piece):
            # Code must end at a boundary, which an escaped space gives without being seen.
            pieces.append(f"\\ {piece}\\ ")
        else:
            pieces.append(re.sub(r"[|*\\]|_\b", r"\\\g<0>", piece))
    return "".join(pieces).removesuffix("\\ ")


def _process_docstring(
    app: Any, kind: str, name: str, documented: Any, options: Any, lines: list[str]
) -> None:
    # What a dataclass or named tuple writes for itself tells nothing.
    short_name = name.rpartition(".")[2]
    generated_start = f"{short_name}(" if kind == "class" else "Alias for field"
    if lines and lines[0].startswith(generated_start):
        lines.clear()
    lines[:] = map(_escaped, lines)


def setup(app: Any) -> dict[str, bool]:
    app.connect("autodoc-process-docstring", _process_docstring)
    return {"parallel_read_safe": True}
