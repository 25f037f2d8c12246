"""AGS4 site data: several tables in one CSV file, with each row's role in its first cell."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

from groundbeam.errors import InputError, unknown
from groundbeam.inputs.sheets import Exact, Row, Sheet
from groundbeam.inputs.tables import Table, is_numeric, key

DEPTH = re.compile(r"[a-z]{4}_(dpth|top)")
GRIDS = [("loca_nate", "loca_natn"), ("loca_locx", "loca_locy"), ("loca_lon", "loca_lat")]
ROLES = ("GROUP", "HEADING", "UNIT", "TYPE", "DATA")


def is_ags(sheet: Sheet) -> bool:
    """By a group with its heading under it, in the fourth edition or the third."""
    first = [row.cells[0].upper() for row in sheet.rows[:30]]
    return any(
        (one, other) == ("GROUP", "HEADING") or re.fullmatch(r"\*\*[A-Z]{4}\*\w+", one + other)
        for one, other in pairwise(first)
    )


def _cell(text: str) -> str:
    """The format prescribes a decimal point, so 1.200 is beyond doubt."""
    return Exact(text) if re.fullmatch(r"[+-]?\d+\.\d+", text) else text


def _group(path: Path, rows: Sequence[Row], delimiter: str) -> Table:
    header: tuple[str, ...] = ()
    units, data = header, []
    for line, (role, *cells) in rows:
        if (role := role.upper()) not in ROLES or (role == "HEADING") == bool(header):
            wanted = "UNIT, TYPE, DATA or GROUP" if header else "HEADING"
            raise InputError(f"{path}, row {line}: begins with {role[:20]!r}, not with {wanted}")
        header = header or tuple(cells[: max((i + 1 for i, c in enumerate(cells) if c), default=1)])
        if len(cells) < len(header) or any(cells[len(header) :]):
            cause = f"has {len(cells)} cells for {len(header)} headings: is the file cut short?"
            raise InputError(f"{path}, row {line}: {cause}")
        if role == "UNIT":
            units = tuple(cells[: len(header)])
        elif role == "DATA":
            data.append(Row(line, tuple(map(_cell, cells[: len(header)]))))
    return Table(path, header, tuple(data), delimiter, units)


def groups(path: Path, sheet: Sheet) -> dict[str, Table]:
    """Each group that holds data, by its name."""
    found: dict[str, list[Row]] = {}
    rows: list[Row] = []
    for row in sheet.rows:
        if row.cells[0].upper() == "GROUP":
            if (name := "".join(row.cells[1:2]).upper()) in found:
                raise InputError(f"{path}, row {row.line}: repeats the group {name}: join the two")
            rows = found[name] = []
        else:
            rows.append(row)
    if not found:
        raise InputError(f"{path}: is in AGS3, and only AGS4 is read: export it again as AGS4")
    tables = {name: _group(path, rows, sheet.delimiter) for name, rows in found.items()}
    return {name: table for name, table in tables.items() if table.rows}


def _only(table: Table, columns: Sequence[int]) -> Table:
    def kept(cells: Sequence[str]) -> tuple[str, ...]:
        return tuple(cells[i] for i in columns) if cells else ()

    rows = tuple(Row(row.line, kept(row.cells)) for row in table.rows)
    return replace(table, header=kept(table.header), rows=rows, units=kept(table.units))


def readings(path: Path, tables: dict[str, Table], value: str | None) -> tuple[Table, str]:
    """The group that holds `value`, with one column of depth, and the heading of the value."""
    measured = {
        title: table
        for table in tables.values()
        if any(map(DEPTH.fullmatch, table.keys))
        for i, title in enumerate(table.header)
        if not re.search(rf"^{DEPTH.pattern}$|_(id|tesn|ref|base)$", table.keys[i])
        and any(is_numeric(row.cells[i]) for row in table.rows)
    }
    if not measured:
        raise InputError(f"{path}: has no group of numbers by depth, such as SCPT")
    fits = [title for title in measured if not value or key(title) == key(value)]
    if len(fits) != 1:
        ask = f"which heading holds the value? Name one with --value: {', '.join(measured)}"
        raise InputError(f"{path}: {unknown('heading', value, measured) if value else ask}")
    table = measured[fits[0]]
    # A specimen's own depth comes after the top of its sample, but may be left blank.
    depths = [i for i, name in enumerate(table.keys) if DEPTH.fullmatch(name)]
    depth = max(reversed(depths), key=lambda i: sum(bool(row.cells[i]) for row in table.rows))
    return _only(table, [i for i in range(len(table.keys)) if i == depth or i not in depths]), fits[
        0
    ]


def grid_of(locations: Table) -> list[str]:
    """The headings of the coordinates that most locations have."""

    def filled(pair: tuple[str, str]) -> int:
        columns = [locations.keys.index(name) for name in pair]
        return sum(all(row.cells[i] for i in columns) for row in locations.rows)

    return list(max((p for p in GRIDS if set(p) <= set(locations.keys)), key=filled, default=()))
