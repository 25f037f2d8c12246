"""A site's files as tables: reading them, choosing rows, and finding where the soundings are."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Self

from groundbeam.errors import InputError
from groundbeam_footing.site_data.files import (
    ags,
    borehole_log,
    cycles,
    labels,
    site_columns,
    soundings,
)
from groundbeam_footing.site_data.files.readings import listed
from groundbeam_footing.site_data.files.site_columns import is_depth
from groundbeam_footing.tables import units
from groundbeam_footing.tables.cells import Row
from groundbeam_footing.tables.sheets import read_sheets
from groundbeam_footing.tables.table import Table, key, table_in


def _read(path: Path, titles: Sequence[str]) -> Table | ags.File:
    """Read a table or an AGS4 file. The user's `titles` help to find a table's header."""
    if file := ags.File.from_text(path):
        return file
    sheets = read_sheets(path)
    if file := ags.File.from_sheet(path, sheets[0]):
        return file
    named_keys = set(map(key, titles))
    table = table_in(path, sheets, lambda name: name in named_keys or site_columns.is_known(name))
    return units.with_units(table)


def _read_locations(path: Path, position: Sequence[str]) -> tuple[Table | None, list[str]]:
    """The table of the soundings' places in a file, and notes on the file's blemishes."""
    source = _read(path, position)
    if isinstance(source, Table):
        return source, []
    group = source.locations()
    table = source.table(group) if group else None
    return table, source.notes([group])


def _hidden_row_notes(table: Table) -> list[str]:
    hidden = [row.line for row in table.rows if row.line in table.hidden_lines]
    if not hidden:
        return []
    return [
        f"Rows that the sheet hides were read too: {len(hidden)}, from row {hidden[0]} "
        "on. To leave them out, delete them, or choose the others with --where."
    ]


@dataclass(frozen=True)
class Survey:
    """A table of readings, and what is known about it so far."""

    readings: Table
    locations: Table | None
    """A row for each sounding, where its place is not beside its readings."""
    position: Sequence[str]
    """The titles of the position's columns, if the user named them."""
    value: str | None
    """The title of the column to fit, if it is known yet."""
    notes: tuple[str, ...] = ()
    """What has been passed over or left out."""
    may_pool: bool = False
    """Whether the user has asked for every loading."""
    geology: borehole_log.Geology = field(default_factory=dict)

    @classmethod
    def read(
        cls, path: Path, position: Sequence[str], value: str | None, locations_path: Path | None
    ) -> Self:
        source = _read(path, [*position, value or ""])
        locations = None
        notes: list[str] = []
        if locations_path:
            locations, notes = _read_locations(locations_path, position)
        if isinstance(source, Table):
            notes += _hidden_row_notes(source)
            return cls(source, locations, position, value, notes=tuple(notes))

        value_group, value = source.find_value(value)
        location_group = None if locations_path else source.locations()
        if location_group:
            locations = source.table(location_group)
        notes += source.notes([value_group, location_group])
        geology = borehole_log.geology_in(source.geology_tables())
        table = source.readings(value_group)
        return cls(table, locations, position, value, notes=tuple(notes), geology=geology)

    def of_soundings(self, names: Sequence[str]) -> Self:
        """Keep only these soundings, or all of them if none are named."""
        if not names:
            return self
        return replace(self, readings=soundings.chosen(self.readings, names))

    def where(self, conditions: Sequence[str]) -> Self:
        """Keep the rows that meet each condition, which is written as `COLUMN=VALUE`.

        Conditions on one column are alternatives.
        """
        table = self.readings
        wanted_by_column: dict[int, list[str]] = {}
        for condition in conditions:
            title, equals, wanted = condition.partition("=")
            if not equals or not title.strip():
                raise InputError(f"--where takes COLUMN=VALUE, not {condition!r}")
            column = site_columns.named(table, title)
            wanted_by_column.setdefault(column, []).append(wanted.strip())
        for column, names in wanted_by_column.items():
            table = labels.rows_labelled(table, column, *names)
        return replace(self, readings=table)

    def of_one_loading(self, cycle: str | None) -> Self:
        """Keep the rows of the first loading, or of `cycle`."""
        table = self.readings
        value_column = site_columns.named(table, self.value) if self.value else None
        loading_columns = [i for i in site_columns.loading_columns(table) if i != value_column]
        table, notes = cycles.one_loading(
            table, loading_columns, self._spot_columns(), cycle, value_column
        )
        may_pool = cycle == cycles.ALL
        return replace(self, readings=table, notes=(*self.notes, *notes), may_pool=may_pool)

    def _spot_columns(self) -> list[int]:
        """The columns that say where a reading was taken: its sounding, position and depth."""
        table = self.readings
        position_keys = set(map(key, self.position))
        columns = [
            i
            for i, name in enumerate(table.keys)
            if is_depth(name)
            or name in position_keys
            or (site_columns.is_horizontal(name) and name != key(self.value or ""))
        ]
        name_column = site_columns.sounding_column(table)
        if name_column is not None and (self.sounding_names() or not columns):
            columns.append(name_column)
        if columns:
            return columns
        # With no title to go by, the first column of numbers is the position.
        return site_columns.numeric_columns(table)[:1]

    def sounding_names(self) -> list[str]:
        """Each name once. There are none if the column of names seems only to count the rows."""
        column = site_columns.sounding_column(self.readings)
        if column is None:
            return []
        names = [name for name in dict.fromkeys(self.readings.column(column)) if name]
        if self.locations or 2 * len(names) <= len(self.readings.rows):
            return names
        return []

    def coordinate_columns(self) -> list[int]:
        """The columns that put a sounding on the map. They are of `locations`, if there are any."""
        table = self.locations or self.readings
        titles = [title for title in self.position if not is_depth(key(title))]
        if not titles:
            titles = ags.coordinate_headings(table)
        if titles:
            return site_columns.named_position(table, titles)
        return site_columns.horizontal_columns(table, y_may_be_the_value=False)

    def location_rows(self, names: Sequence[str]) -> list[Row]:
        """The row of `locations` for each of these soundings."""
        assert self.locations
        rows_by_name = soundings.by_name(self.locations)
        if missing := [name for name in names if name not in rows_by_name]:
            advice = "add their places, or choose the others with --sounding"
            raise self.locations.error(f"lacks the soundings {listed(missing)}: {advice}")
        for name in names:
            first, *repeats = rows_by_name[name]
            for row in repeats:
                if row.cells != first.cells:
                    raise self.locations.error(f"repeats the sounding of row {first.line}", row)
        return [rows_by_name[name][0] for name in names]
