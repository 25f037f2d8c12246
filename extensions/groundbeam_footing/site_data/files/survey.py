"""A site's files as positions and values, ready to be fitted."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NamedTuple, Self

import numpy as np

from groundbeam.errors import InputError
from groundbeam.mechanics.units import Array
from groundbeam_footing.site_data.files import (
    ags,
    borehole_log,
    cycles,
    labels,
    readings,
    site_columns,
    soundings,
)
from groundbeam_footing.site_data.files.coordinates import in_metres
from groundbeam_footing.site_data.files.readings import Kind, Reading, listed
from groundbeam_footing.site_data.files.site_columns import is_depth
from groundbeam_footing.site_data.files.soundings import Layer
from groundbeam_footing.site_data.strata import Profile
from groundbeam_footing.tables import units
from groundbeam_footing.tables.cells import Row
from groundbeam_footing.tables.sheets import read_sheets
from groundbeam_footing.tables.table import Table, is_numeric, key, table_in

VERTICAL = "This decay is vertical, as the half-plane's is. C1 needs values along the beam."


class Sample(NamedTuple):
    points_m: Array
    values: list[float]
    quantity: str
    positions: tuple[str, ...]
    notes: list[str]
    readings: list[Reading]
    """All in the range that is fitted, with those that were left out."""
    profiles: Sequence[Profile] = ()
    """The soundings that they come from, in which to look for strata."""
    has_depths: bool = True
    """False if the profiles are along a position whose title does not say which way it runs."""
    logged_m: Sequence[float] = ()
    """The boundaries that the file logs between the readings of a lone sounding."""
    top_of_refusals_m: float | None = None
    """Where a lone sounding ends in a run of them."""


def _title(table: Table, column: int) -> str:
    title, unit = table.header[column] or f"column {column + 1}", units.stated(table, column)
    return f"{title}, {unit}" if unit and not units.split(title)[1] else title


def _read(path: Path, titles: Sequence[str]) -> Table | ags.File:
    if file := ags.File.from_text(path):
        return file
    sheets, given = read_sheets(path), set(map(key, titles))
    return ags.File.from_sheet(path, sheets[0]) or units.with_units(
        table_in(path, sheets, lambda k: k in given or site_columns.is_known(k))
    )


def _read_locations(path: Path, position: Sequence[str]) -> tuple[Table | None, list[str]]:
    source = _read(path, position)
    if isinstance(source, Table):
        return source, []
    group = source.locations()
    return source.table(group) if group else None, source.notes([group])


@dataclass(frozen=True)
class Survey:
    """`position` and `value` are the titles that the user gave, if any."""

    readings: Table
    locations: Table | None
    """A row for each sounding, where its place is not beside its readings."""
    position: Sequence[str]
    value: str | None
    notes: tuple[str, ...] = ()
    """On what was passed over or left out so far."""
    may_pool: bool = False
    """Whether the user has asked for every loading."""
    geology: borehole_log.Geology = field(default_factory=dict)

    @classmethod
    def read(
        cls, path: Path, position: Sequence[str], value: str | None, locations: Path | None
    ) -> Self:
        source = _read(path, [*position, value or ""])
        places, notes = _read_locations(locations, position) if locations else (None, [])
        if isinstance(source, Table):
            if hidden := [row.line for row in source.rows if row.line in source.hidden_lines]:
                notes.append(
                    f"Rows that the sheet hides were read too: {len(hidden)}, from row {hidden[0]} "
                    "on. To leave them out, delete them, or choose the others with --where."
                )
            return cls(source, places, position, value, tuple(notes))
        measured, value = source.measured(value)
        located = None if locations else source.locations()
        places = source.table(located) if located else places
        notes += source.notes([measured, located])
        geology = borehole_log.geology_in(source.logs())
        table = source.readings(measured)
        return cls(table, places, position, value, tuple(notes), geology=geology)

    def only(self, names: Sequence[str]) -> Self:
        return replace(self, readings=soundings.chosen(self.readings, names)) if names else self

    def where(self, conditions: Sequence[str]) -> Self:
        """The rows that meet each condition, which is written as `COLUMN=VALUE`.

        Conditions on one column are alternatives.
        """
        table = self.readings
        choices: dict[int, list[str]] = {}
        for condition in conditions:
            title, equals, wanted = condition.partition("=")
            if not equals or not title.strip():
                raise InputError(f"--where takes COLUMN=VALUE, not {condition!r}")
            choices.setdefault(site_columns.named(table, title), []).append(wanted.strip())
        for column, names in choices.items():
            table = labels.rows_labelled(table, column, *names)
        return replace(self, readings=table)

    def _spot_columns(self) -> list[int]:
        """Those that say where a reading was taken: its sounding, its position and its depth."""
        table, given = self.readings, set(map(key, self.position))
        columns = [
            i
            for i, name in enumerate(table.keys)
            if is_depth(name)
            or name in given
            or (site_columns.is_horizontal(name) and name != key(self.value or ""))
        ]
        sounding = site_columns.sounding_column(table)
        if sounding is not None and (self._names() or not columns):
            columns.append(sounding)
        return columns or site_columns.numeric_columns(table)[:1]

    def of_one_loading(self, cycle: str | None) -> Self:
        """The rows of the first loading, or of `cycle`."""
        table = self.readings
        measured = site_columns.named(table, self.value) if self.value else None
        columns = [i for i in site_columns.loading_columns(table) if i != measured]
        table, notes = cycles.one_loading(table, columns, self._spot_columns(), cycle, measured)
        may_pool = cycle == cycles.ALL
        return replace(self, readings=table, notes=(*self.notes, *notes), may_pool=may_pool)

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
            raise self.locations.error(f"lacks the soundings {listed(lost)}: {cure}")
        for first, *others in map(known.__getitem__, names):
            if others := [row for row in others if row.cells != first.cells]:
                raise self.locations.error(f"repeats the sounding of row {first.line}", others[0])
        return [known[name][0] for name in names]

    def _on_the_map(self, rows: Sequence[Row]) -> tuple[Array, tuple[str, ...], list[str]]:
        """The points of these rows, the titles of their coordinates, and notes."""
        table, places = self.locations or self.readings, self._places()
        if not places:
            raise table.error(
                "does not say where the soundings are: give their coordinates in a table with "
                "--locations, or name the columns with --position, or choose one with --sounding"
            )
        points, notes = in_metres(table, rows, places)
        return points, tuple(_title(table, column) for column in places), notes

    def _every_reading(self, measured: int) -> tuple[list[Reading], list[str]]:
        table = self.readings
        every = [readings.read(table, row, measured) for row in table.rows]
        for row, kind, _ in every:
            if kind is Kind.NOT_POSITIVE:
                cause = f"{row.cells[measured]} is not positive: correct it, or clear the cell"
                raise table.error(cause, row, measured)
        notes = readings.account(table, every, measured)
        if not any(reading.value for reading in every):
            raise table.error(" ".join(["holds no values.", *notes]), None, measured)
        return every, notes

    def _names(self) -> list[str]:
        """Those of the soundings, unless the column only counts the rows."""
        if (column := site_columns.sounding_column(self.readings)) is None:
            return []
        names = list({row.cells[column]: None for row in self.readings.rows if row.cells[column]})
        return names if self.locations or 2 * len(names) <= len(self.readings.rows) else []

    def _check_shared_places(self, points: Array, values: Sequence[float]) -> None:
        """A test's reloading may be listed as a sounding of its own, at the same place."""
        if self.may_pool:
            return
        by_place: dict[bytes, list[float]] = {}
        for point, value in zip(points, values, strict=True):
            by_place.setdefault(point.tobytes(), []).append(value)
        labels.refuse_if_order_matters(self.readings, by_place.values(), "choose with --sounding")

    def _one_row_a_sounding(self) -> Sample:
        table = self.readings
        measured = site_columns.value_column(table, self.value, ())
        every, notes = self._every_reading(measured)
        rows = tuple(reading.row for reading in every if reading.value)
        located = self._located(list(soundings.by_name(replace(table, rows=rows))))
        points, titles, more = self._on_the_map(located)
        values = [reading.value for reading in every if reading.value]
        self._check_shared_places(points, values)
        notes += borehole_log.mixture_notes(table, every, measured)
        return Sample(points, values, _title(table, measured), titles, notes + more, every)

    def _downward_column(self, rows: Sequence[Row], places: Sequence[int]) -> int | None:
        """The depth of these rows, or else a position that may be one, as `level` may."""
        table = self.readings
        for column in [*places, *range(len(table.keys))]:
            if is_depth(table.keys[column]) and all(is_numeric(r.cells[column]) for r in rows):
                return column
        if len(places) == 1 and not site_columns.is_horizontal(table.keys[places[0]]):
            return places[0]
        return None

    def _logged_m(self, tests: Sequence[Reading], depth: int, measured: int) -> list[float]:
        return borehole_log.logged_boundaries_m(self.readings, tests, depth, measured, self.geology)

    def row_by_row(self) -> Sample:
        table, names = self.readings, self._names()
        if self.locations and len(names) == len(table.rows) > 1:
            return self._one_row_a_sounding()
        cure = "take one value from each with --depth FROM TO, or choose one with --sounding"
        several = f"{len(names)} soundings ({listed(names)})"
        if len(names) > 1 and (self.locations or "loca_id" in table.keys):
            raise table.error(f"holds {several}: {cure}")
        places = site_columns.given_position(table, self.position)
        places = places or site_columns.position_columns(table, self.value)
        measured = site_columns.value_column(table, self.value, places)
        every, notes = self._every_reading(measured)
        rows = [reading.row for reading in every if reading.value]
        values = [reading.value for reading in every if reading.value]
        points, more = in_metres(table, rows, places)

        downward = self._downward_column(rows, places)
        spot_columns = [*places] if downward is None else [*places, downward]
        if is_depth(table.keys[places[0]]):
            sounding = site_columns.sounding_column(table)
            if len(names) > 1 and sounding is not None:
                notes.insert(0, f"The readings of {several} were pooled as one: {cure}.")
                spot_columns.append(sounding)
            notes.insert(0, VERTICAL)
        else:
            notes += borehole_log.mixture_notes(table, every, measured)
        notes += labels.repeat_notes(table, every, spot_columns, measured, may_pool=self.may_pool)
        notes += more
        titles = tuple(_title(table, column) for column in places)
        sample = Sample(points, values, _title(table, measured), titles, notes, every)
        if downward is None:
            return sample
        if is_depth(table.keys[places[0]]):
            sample = sample._replace(
                logged_m=self._logged_m(every, downward, measured),
                top_of_refusals_m=borehole_log.top_of_refusals_m(table, every, downward),
            )
        depths_m = np.array(soundings.depths_m(table, rows, downward))
        profile = Profile(depths_m, np.array(values), np.full(len(values), True))
        return sample._replace(profiles=[profile], has_depths=is_depth(table.keys[downward]))

    def _down_one_sounding(self, depth: int, measured: int, layer: Layer) -> Sample:
        table = self.readings
        sounding = soundings.through(table, table.rows, depth, measured, layer)
        if not sounding.inside:
            raise table.error(f"has no readings from {layer}")
        inside = replace(table, rows=tuple(reading.row for reading in sounding.inside))
        position, value = [table.header[depth]], table.header[measured]
        survey = replace(self, readings=inside, locations=None, position=position, value=value)
        return survey.row_by_row()._replace(profiles=[sounding.profile])

    def in_layer(self, layer: Layer) -> Sample:
        """One value from each sounding. From a lone sounding, its readings in the layer."""
        table = self.readings
        if (depth := table.find(is_depth, "the depth")) is None:
            raise table.error("has no column of depth to take a range of: title it depth_m")
        places = [] if self.locations else self._places()
        name_column = site_columns.sounding_column(table)
        naming = [name_column] if name_column is not None and self._names() else places
        groups = soundings.grouped(table, naming)
        if len(groups) == 1:
            measured = site_columns.value_column(table, self.value, places)
            return self._down_one_sounding(depth, measured, layer)
        measured = site_columns.value_column(table, self.value, [*places, depth])
        every = {
            name: soundings.through(table, rows, depth, measured, layer)
            for name, rows in groups.items()
        }
        kept, notes = soundings.with_medians(table, every, measured, layer)
        inside = [reading for sounding in kept.values() for reading in sounding.inside]
        spot_columns = [*naming, depth]
        notes += labels.repeat_notes(table, inside, spot_columns, measured, may_pool=self.may_pool)
        logged_m = {name: self._logged_m(kept[name].inside, depth, measured) for name in kept}
        crossings = borehole_log.crossing_notes(logged_m)
        notes += crossings or borehole_log.mixture_notes(table, inside, measured)
        tops = self._located(list(kept)) if self.locations else [groups[name][0] for name in kept]
        points, titles, more = self._on_the_map(tops)
        values = [sounding.median for sounding in kept.values()]
        self._check_shared_places(points, values)
        profiles = [sounding.profile for sounding in kept.values()]
        quantity = _title(table, measured)
        all_inside = [reading for sounding in every.values() for reading in sounding.inside]
        return Sample(points, values, quantity, titles, notes + more, all_inside, profiles)
