"""A site's files as positions and values, ready to be fitted."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple, Self

from groundbeam.inputs import ags, site_columns, soundings, units
from groundbeam.inputs.coordinates import in_metres
from groundbeam.inputs.sheets import Row, read_sheets
from groundbeam.inputs.site_columns import is_depth
from groundbeam.inputs.soundings import Layer
from groundbeam.inputs.tables import Table, is_missing, key, table_in
from groundbeam.mechanics.units import Array

VERTICAL = "This decay is vertical, as the half-plane's is. C1 needs values along the beam."


class Sample(NamedTuple):
    points_m: Array
    values: list[float]
    quantity: str
    positions: tuple[str, ...]
    notes: list[str]


def _title(table: Table, column: int) -> str:
    title, unit = table.header[column] or f"column {column + 1}", units.stated(table, column)
    return f"{title}, {unit}" if unit and not units.split(title)[1] else title


def _read(path: Path, titles: Sequence[str]) -> Table | dict[str, Table]:
    sheets, given = read_sheets(path), set(map(key, titles))
    if ags.is_ags(sheets[0]):
        return ags.groups(path, sheets[0])
    return units.with_units(
        table_in(path, sheets, lambda k: k in given or site_columns.is_known(k))
    )


@dataclass(frozen=True)
class Survey:
    """`position` and `value` are the titles that the user gave, if any."""

    readings: Table
    locations: Table | None
    """A row for each sounding, where its place is not beside its readings."""
    position: Sequence[str]
    value: str | None

    @classmethod
    def read(
        cls, path: Path, position: Sequence[str], value: str | None, locations: Path | None
    ) -> Self:
        table, places = _read(path, [*position, value or ""]), None
        if isinstance(table, dict):
            places, (table, value) = table.get("LOCA"), ags.readings(path, table, value)
        if locations:
            other = _read(locations, position)
            places = other.get("LOCA") if isinstance(other, dict) else other
        return cls(table, places, position, value)

    def only(self, names: Sequence[str]) -> Self:
        return replace(self, readings=soundings.chosen(self.readings, names)) if names else self

    def _places(self) -> list[int]:
        """The columns, of the locations if there are any, that put a sounding on the map."""
        table = self.locations or self.readings
        titles = [title for title in self.position if not is_depth(key(title))] or ags.grid_of(
            table
        )
        given = site_columns.given_position(table, titles)
        return given or site_columns.horizontal(table, with_values=False)

    def _located(self, names: Sequence[str]) -> list[Row]:
        assert self.locations
        known = soundings.by_name(self.locations)
        if lost := [name for name in names if name not in known]:
            cure = "add their places, or choose the others with --sounding"
            raise self.locations.error(f"lacks the soundings {soundings.listed(lost)}: {cure}")
        for first, *others in map(known.__getitem__, names):
            if others := [row for row in others if row.cells != first.cells]:
                raise self.locations.error(f"repeats the sounding of row {first.line}", others[0])
        return [known[name][0] for name in names]

    def _on_the_map(
        self, rows: Sequence[Row], values: list[float], measured: int, notes: list[str]
    ) -> Sample:
        table, places = self.locations or self.readings, self._places()
        if not places:
            raise table.error(
                "does not say where the soundings are: give their coordinates in a table with "
                "--locations, or name the columns with --position, or choose one with --sounding"
            )
        points, more = in_metres(table, rows, places)
        titles = tuple(_title(table, column) for column in places)
        return Sample(points, values, _title(self.readings, measured), titles, notes + more)

    def _values(self, measured: int) -> tuple[list[Row], list[float], list[str]]:
        table = self.readings
        rows = [row for row in table.rows if not is_missing(row.cells[measured])]
        if not rows:
            raise table.error("holds no values", None, measured)
        values = [table.number(row, measured) for row in rows]
        for row, each in zip(rows, values, strict=True):
            if each <= 0:
                cause = f"{each:g} is not positive: correct it, or clear the cell"
                raise table.error(cause, row, measured)
        blank = [row.line for row in table.rows if is_missing(row.cells[measured])]
        notes = [
            f"Rows with no value were left out: {len(blank)}, from row {n} on." for n in blank[:1]
        ]
        return rows, values, notes

    def _names(self) -> list[str]:
        """Those of the soundings, unless the column only counts the rows."""
        if (column := site_columns.sounding_column(self.readings)) is None:
            return []
        names = list({row.cells[column]: None for row in self.readings.rows if row.cells[column]})
        return names if self.locations or 2 * len(names) <= len(self.readings.rows) else []

    def row_by_row(self) -> Sample:
        table, names = self.readings, self._names()
        if self.locations and len(names) == len(table.rows) > 1:
            measured = site_columns.value_column(table, self.value, ())
            rows, values, notes = self._values(measured)
            located = self._located(list(soundings.by_name(replace(table, rows=tuple(rows)))))
            return self._on_the_map(located, values, measured, notes)
        cure = "take one value from each with --depth FROM TO, or choose one with --sounding"
        several = f"{len(names)} soundings ({soundings.listed(names)})"
        if len(names) > 1 and (self.locations or "loca_id" in table.keys):
            raise table.error(f"holds {several}: {cure}")
        places = site_columns.given_position(table, self.position)
        places = places or site_columns.position_columns(table, self.value)
        measured = site_columns.value_column(table, self.value, places)
        rows, values, notes = self._values(measured)
        points, more = in_metres(table, rows, places)
        if is_depth(table.keys[places[0]]):
            pooled = [f"The readings of {several} were pooled as one: {cure}."] * (len(names) > 1)
            notes = [VERTICAL, *pooled, *notes]
        titles = tuple(_title(table, column) for column in places)
        return Sample(points, values, _title(table, measured), titles, notes + more)

    def in_layer(self, layer: Layer) -> Sample:
        """One value from each sounding. From a lone sounding, its readings in the layer."""
        table = self.readings
        if (depth := table.find(is_depth, "the depth")) is None:
            raise table.error("has no column of depth to take a range of: title it depth_m")
        places = [] if self.locations else self._places()
        groups = soundings.by_name(table) if self._names() else soundings.grouped(table, places)
        if len(groups) == 1:
            depths = soundings.depths_m(table, table.rows, depth)
            rows = tuple(row for row, z in zip(table.rows, depths, strict=True) if layer.holds(z))
            if not rows:
                raise table.error(f"has no readings from {layer}")
            value = table.header[site_columns.value_column(table, self.value, places)]
            return Survey(
                replace(table, rows=rows), None, [table.header[depth]], value
            ).row_by_row()
        measured = site_columns.value_column(table, self.value, [*places, depth])
        found, notes = soundings.medians(table, groups, depth, measured, layer)
        tops = self._located(list(found)) if self.locations else [groups[name][0] for name in found]
        return self._on_the_map(tops, list(found.values()), measured, notes)
