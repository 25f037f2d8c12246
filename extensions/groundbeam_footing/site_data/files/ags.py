"""AGS4 site data: several tables in one CSV file, with each row's role in its first cell.

Only the groups that a fit needs must be sound. A blemish in another is passed over.
"""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from pathlib import Path
from typing import Self

from groundbeam.errors import InputError, unknown
from groundbeam_footing.site_data.files import ags_text
from groundbeam_footing.site_data.files.ags_groups import Group, groups_in
from groundbeam_footing.site_data.files.censored import blows_of_whole_drive, is_censored
from groundbeam_footing.tables.cells import MOST_BYTES, Row, Sheet, padded
from groundbeam_footing.tables.decoding import read_bytes
from groundbeam_footing.tables.sheets import XLS_SIGNATURE, XLSX_SIGNATURE
from groundbeam_footing.tables.table import Table, is_numeric, key

DEPTH = re.compile(r"[a-z]{4}_(dpth|top)")
# Cycles of a plate test, its stages, loops of a pressuremeter, and increments of an oedometer.
LOADING = re.compile(r"[a-z]{4}_(cyc|stg|lno|incn)")
# The national grid, a local grid, and degrees.
COORDINATE_PAIRS = [
    ("loca_nate", "loca_natn"),
    ("loca_locx", "loca_locy"),
    ("loca_lon", "loca_lat"),
]
MOST_BLEMISHES_SHOWN = 5
# The first cells of two rows, joined: a group such as `**HOLE`, and a heading such as `*HOLE_ID`.
_AGS3_GROUP_AND_HEADING = re.compile(r"\*\*[A-Z]{4}\*\w+")
_NO_MEASUREMENT = re.compile(rf"{DEPTH.pattern}|{LOADING.pattern}|.*_(id|tesn|ref|base)")


def _only_columns(table: Table, columns: Sequence[int]) -> Table:
    def kept(cells: Sequence[str]) -> tuple[str, ...]:
        return tuple(cells[i] for i in columns) if cells else ()

    rows = tuple(Row(row.line, kept(row.cells)) for row in table.rows)
    return replace(table, header=kept(table.header), rows=rows, units=kept(table.units))


def _with_one_depth(table: Table) -> Table:
    """Keep the column of depth that has the fewest blanks, or the last of those that tie.

    A specimen's own depth comes after the top of its sample, but may be left blank.
    """
    depths = [i for i, name in enumerate(table.keys) if DEPTH.fullmatch(name)]
    depth = min(reversed(depths), key=lambda column: table.column(column).count(""))
    return _only_columns(
        table, [i for i in range(len(table.keys)) if i == depth or i not in depths]
    )


def _is_a_reading(cell: str) -> bool:
    return is_numeric(cell) or is_censored(cell) or bool(blows_of_whole_drive(cell))


def _value_headings(group: Group, is_number: Callable[[str], bool] = is_numeric) -> list[str]:
    """The headings that hold numbers by depth."""
    if not any(DEPTH.fullmatch(key(title)) for title in group.header):
        return []
    return [
        title
        for i, title in enumerate(group.header)
        if not _NO_MEASUREMENT.fullmatch(key(title))
        and any(is_number(row.cells[i]) for row in group.rows)
    ]


def _listed(blemishes: Sequence[str]) -> str:
    text = "; ".join(blemishes[:MOST_BLEMISHES_SHOWN])
    if len(blemishes) > MOST_BLEMISHES_SHOWN:
        text += f"; and {len(blemishes) - MOST_BLEMISHES_SHOWN} more"
    return text


def _may_hide_readings(group: Group) -> bool:
    """Whether a group is so damaged that no row was read, and may have been one of readings."""
    is_damaged = not all(blemish.is_harmless for blemish in group.blemishes)
    may_be_by_hole = not group.header or "LOCA_ID" in group.header
    return is_damaged and not group.rows and may_be_by_hole


@dataclass(frozen=True)
class File:
    path: Path
    groups: list[Group]
    delimiter: str

    @classmethod
    def from_text(cls, path: Path) -> Self | None:
        """Read a file, or return None if it is not the text of an AGS4 file."""
        content = read_bytes(path, MOST_BYTES)
        if content.startswith((XLSX_SIGNATURE, XLS_SIGNATURE)):
            return None
        delimiter = ags_text.delimiter_in(content)
        if delimiter is None:
            return None
        return cls(path, groups_in(ags_text.lines_of(path, content, delimiter)), delimiter)

    @classmethod
    def from_sheet(cls, path: Path, sheet: Sheet) -> Self | None:
        """Read a sheet, or return None if it has no group with its heading under it."""
        roles = [row.cells[0].upper() for row in sheet.rows]
        if any(_AGS3_GROUP_AND_HEADING.fullmatch("".join(pair)) for pair in pairwise(roles[:30])):
            raise InputError(f"{path}: is in AGS3, and only AGS4 is read: export it again as AGS4")
        if ("GROUP", "HEADING") not in pairwise(roles):
            return None
        # A workbook does not keep the empty cells at the end of a row.
        width = 0 if sheet.delimiter else max(len(row.cells) for row in sheet.rows)
        lines = (ags_text.Line(row.line, padded(row.cells, width)) for row in sheet.rows)
        return cls(path, groups_in(lines), sheet.delimiter)

    def _sound_group(self, name: str, headings: Sequence[str]) -> Group | None:
        """The group that has one of these headings, or else this name. It must be sound."""
        holding = [group for group in self.groups if set(map(key, group.header)) & set(headings)]
        names = {group.name for group in holding if group.name}
        if name in names or not names:
            names = {name}
        # A group that has lost its name is known by its headings alone.
        matches = [
            group
            for group in self.groups
            if group.name in names or (not group.name and group in holding)
        ]
        for group in matches:
            for line, cause, is_harmless in group.blemishes:
                if not is_harmless:
                    where = f"row {line} (group {group.name or name})"
                    raise InputError(f"{self.path}, {where}: {cause}")
        if len(matches) > 1:
            cause = f"repeats the group {matches[0].name}: join the two"
            raise InputError(f"{self.path}, row {matches[1].line}: {cause}")
        return matches[0] if matches else None

    def locations(self) -> Group | None:
        """The group that says where the holes are, if it has any rows."""
        group = self._sound_group("LOCA", [name for pair in COORDINATE_PAIRS for name in pair])
        return group if group and group.rows else None

    def find_value(self, value: str | None) -> tuple[Group, str]:
        """The group that holds `value`, and its heading there.

        With no `value`, the file must have only one heading that could be meant.
        """
        headings = [heading for group in self.groups for heading in _value_headings(group)]
        choices = list(dict.fromkeys(headings))
        # The heading that was meant may be in a group that cannot be read.
        unreadable = [group for group in self.groups if _may_hide_readings(group)]
        if not value and len(choices) == 1 and not unreadable:
            value = choices[0]
        if value:
            wanted = key(value)
            # A heading begins with the name of its group, as SCPT_RES does.
            if group := self._sound_group(wanted[:4].upper(), [wanted]):
                for heading in _value_headings(group, _is_a_reading):
                    if key(heading) == wanted:
                        return group, heading
        raise self._no_value_error(value, choices, unreadable)

    def _no_value_error(
        self, value: str | None, choices: list[str], unreadable: list[Group]
    ) -> InputError:
        if not choices:
            cause = "has no group of numbers by depth, such as SCPT"
        elif value:
            cause = unknown("heading", value, choices)
        else:
            cause = f"which heading holds the value? Name one with --value: {', '.join(choices)}"
        if unreadable:
            first_blemishes = [group.blemishes[0] for group in unreadable]
            damage = [f"row {blemish.line} {blemish.cause}" for blemish in first_blemishes]
            cause += f". Some groups cannot be read: {_listed(damage)}"
        return InputError(f"{self.path}: {cause}")

    def table(self, group: Group) -> Table:
        return group.table(self.path, self.delimiter)

    def geology_tables(self) -> list[Table]:
        """The rows of GEOL that can be read. It need not be sound."""
        return [
            self.table(group) for group in self.groups if "GEOL_TOP" in map(str.upper, group.header)
        ]

    def readings(self, group: Group) -> Table:
        """A group of numbers by depth, with one column of depth."""
        return _with_one_depth(self.table(group))

    def notes(self, needed: Sequence[Group | None]) -> list[str]:
        """What was amiss in the file, which the fit could do without."""
        mended = []
        passed_over = []
        names = set()
        for group in self.groups:
            where = f"in {group.name[:20]}, " if group.name else ""
            blemishes = [f"{where}row {line} {cause}" for line, cause, _ in group.blemishes]
            if group.name and group.name in names:
                blemishes.append(f"row {group.line} repeats the group {group.name[:20]}")
            names.add(group.name)
            if group in needed:
                mended += blemishes
            else:
                passed_over += blemishes
        notes = []
        if passed_over:
            notes.append(
                f"Blemishes in groups of {self.path.name} that the fit does not need were passed "
                f"over: {_listed(passed_over)}."
            )
        if mended:
            notes.append(
                f"Rows of {self.path.name} were read in spite of a blemish, since their cells are "
                f"beyond doubt: {_listed(mended)}."
            )
        return notes


def coordinate_headings(locations: Table) -> list[str]:
    """The pair of AGS4 coordinates that most locations have, if the table has any such pair."""

    def count_filled(pair: tuple[str, str]) -> int:
        east, north = map(locations.keys.index, pair)
        return sum(1 for row in locations.rows if row.cells[east] and row.cells[north])

    pairs = [pair for pair in COORDINATE_PAIRS if set(pair) <= set(locations.keys)]
    return list(max(pairs, key=count_filled)) if pairs else []
