"""grades.csv, in which whatever the lecturer has set or added by hand is kept."""

from itertools import count
from pathlib import Path
from typing import Any

from groundbeam.errors import InputError
from groundbeam_footing.tables.table import is_numeric, read_table
from groundbeam_tools import console, files

COLUMNS = (
    *("student", "name", "group", "assignment", "mark", "out_of", "automatic"),
    *("written_points", "by_hand", "status", "reason", "comment", "marked_file"),
)
NUMBERS = ("mark", "out_of", "automatic", "written_points")
Line = dict[str, Any]
Lines = dict[tuple[str, str], Line]


def read_grades(path: Path) -> Lines:
    """It may have been through a spreadsheet. One that cannot be read is never overwritten."""
    if not path.exists():
        return {}
    table, lines = read_table(path, COLUMNS.__contains__), {}
    titles = [
        key if key in COLUMNS else title or f"column {i + 1}"
        for i, (key, title) in enumerate(zip(table.keys, table.header, strict=True))
    ]
    if lacking := {"student", "assignment", "mark", "automatic"} - set(titles):
        raise table.error(f"has lost its column {min(lacking)}: restore it, or move the file away")
    if len(set(titles)) < len(titles):
        raise table.error("has two columns of one title: rename one")
    for row in table.rows:
        line: Line = dict(zip(titles, row.cells, strict=True))
        for name in NUMBERS:
            if is_numeric(line.get(name, "")):
                line[name] = table.number(row, titles.index(name))
        key = line["student"], line["assignment"] if line["student"] else str(row.line)
        if key in lines:
            raise InputError(f"{path}, row {row.line}: repeats an earlier row: keep one")
        lines[key] = line
    return lines


def write_grades(path: Path, fresh: list[Line], before: Lines) -> Path:
    """A mark is by hand if it differs from the automatic one beside it, or if `by_hand` says so.

    `before` is the file as it was when the marking began. Returns the file that was written.
    """
    try:
        lines = read_grades(path)
    except InputError as error:  # locked or spoilt meanwhile, and the marking must not be lost
        names = (path.with_stem(f"{path.stem}-{number}") for number in count(2))
        lines, path = dict(before), next(name for name in names if not name.exists())
        console.warn([f"{error}. The marks are saved as {path}"])
    for line in fresh:
        old = lines.get(key := (line["student"], line["assignment"]), {})
        by_hand = old.get("mark", "") != "" and (
            old.get("by_hand") or old["mark"] != old["automatic"]
        )
        mark = (
            {"mark": old["mark"], "by_hand": "yes"}
            if by_hand
            else {"mark": line["automatic"], "by_hand": ""}
        )
        lines[key] = old | line | mark
    titles = list(dict.fromkeys([*COLUMNS, *(title for line in lines.values() for title in line)]))
    rows = [[line.get(title, "") for title in titles] for line in lines.values()]
    tidy = [[int(v) if isinstance(v, float) and v.is_integer() else v for v in row] for row in rows]
    return files.write_csv(path, [titles, *tidy])
