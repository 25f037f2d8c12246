"""A survey's rows as positions and values, ready to be fitted.

Either each row is one measurement (`sample_by_row`), or each sounding gives its median in a layer
(`sample_in_layer`).
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from groundbeam.mechanics.units import Array
from groundbeam_footing.site_data.files import (
    borehole_log,
    labels,
    readings,
    site_columns,
    soundings,
)
from groundbeam_footing.site_data.files.coordinates import in_metres
from groundbeam_footing.site_data.files.readings import Kind, Reading, listed
from groundbeam_footing.site_data.files.site_columns import is_depth
from groundbeam_footing.site_data.files.soundings import Layer, Sounding
from groundbeam_footing.site_data.files.survey import Survey
from groundbeam_footing.site_data.strata import Profile
from groundbeam_footing.tables import units
from groundbeam_footing.tables.cells import Row
from groundbeam_footing.tables.table import Table, is_numeric

VERTICAL = "This decay is vertical, as the half-plane's is. C1 needs values along the beam."
CHOOSE_SOUNDINGS = "take one value from each with --depth FROM TO, or choose one with --sounding"


class Sample(NamedTuple):
    points_m: Array
    """As (value, coordinate), with one coordinate or two."""
    values: list[float]
    quantity: str
    """The title of the values' column."""
    positions: tuple[str, ...]
    """The title of each coordinate's column."""
    notes: list[str]
    readings: list[Reading]
    """All the readings in the range that is fitted, including those that were left out."""
    profiles: Sequence[Profile] = ()
    """The soundings that they come from, in which to look for strata."""
    has_depths: bool = True
    """False if the profiles are along a position whose title does not say which way it runs."""
    logged_m: Sequence[float] = ()
    """The boundaries that the file logs between the readings of a lone sounding."""
    top_of_refusals_m: float | None = None
    """Where the refusals begin, if a lone sounding ends in a run of them."""


class _Places(NamedTuple):
    points_m: Array
    titles: tuple[str, ...]
    notes: list[str]


def _title_with_unit(table: Table, column: int) -> str:
    title = table.header[column] or f"column {column + 1}"
    unit_below = units.stated(table, column)
    _, unit_in_title = units.split(title)
    if unit_below and not unit_in_title:
        return f"{title}, {unit_below}"
    return title


def _places(table: Table, rows: Sequence[Row], columns: Sequence[int]) -> _Places:
    points_m, notes = in_metres(table, rows, columns)
    return _Places(points_m, tuple(_title_with_unit(table, column) for column in columns), notes)


def _places_of_soundings(survey: Survey, rows: Sequence[Row], values: Sequence[float]) -> _Places:
    """Put soundings on the map. Each has a row that says where it is, and one value."""
    table = survey.locations or survey.readings
    columns = survey.coordinate_columns()
    if not columns:
        raise table.error(
            "does not say where the soundings are: give their coordinates in a table with "
            "--locations, or name the columns with --position, or choose one with --sounding"
        )
    places = _places(table, rows, columns)
    if not survey.may_pool:
        # A test's reloading may be listed as a sounding of its own, at the same place.
        by_place: dict[bytes, list[float]] = {}
        for point, value in zip(places.points_m, values, strict=True):
            by_place.setdefault(point.tobytes(), []).append(value)
        labels.refuse_if_order_matters(survey.readings, by_place.values(), "choose with --sounding")
    return places


def _read_column(table: Table, value_column: int) -> tuple[list[Reading], list[str]]:
    """A reading for every row, and notes on those that are not plain numbers."""
    all_readings = [readings.read(table, row, value_column) for row in table.rows]
    for row, kind, _ in all_readings:
        if kind is Kind.NOT_POSITIVE:
            cause = f"{row.cells[value_column]} is not positive: correct it, or clear the cell"
            raise table.error(cause, row, value_column)
    notes = readings.account(table, all_readings, value_column)
    if not readings.usable_values(all_readings):
        raise table.error(" ".join(["holds no values.", *notes]), None, value_column)
    return all_readings, notes


def _sample_of_located_rows(survey: Survey) -> Sample:
    """Each row is a sounding of its own, whose place is in the table of locations."""
    table = survey.readings
    value_column = site_columns.value_column(table, survey.value, ())
    all_readings, notes = _read_column(table, value_column)
    values = readings.usable_values(all_readings)
    usable = replace(table, rows=tuple(readings.usable_rows(all_readings)))
    names = list(soundings.by_name(usable))
    places = _places_of_soundings(survey, survey.location_rows(names), values)
    notes += borehole_log.mixture_notes(table, all_readings, value_column)
    return Sample(
        places.points_m,
        values,
        quantity=_title_with_unit(table, value_column),
        positions=places.titles,
        notes=notes + places.notes,
        readings=all_readings,
    )


def _depth_like_column(
    table: Table, rows: Sequence[Row], position_columns: Sequence[int]
) -> int | None:
    """The column of these rows' depths, or else a position that may be one, as `level` may."""
    for column in [*position_columns, *range(len(table.keys))]:
        if is_depth(table.keys[column]) and all(is_numeric(row.cells[column]) for row in rows):
            return column
    first = position_columns[0]
    if len(position_columns) == 1 and not site_columns.is_horizontal(table.keys[first]):
        return first
    return None


def _count_and_list(names: Sequence[str]) -> str:
    return f"{len(names)} soundings ({listed(names)})"


def _with_profile(sample: Sample, table: Table, depth_column: int) -> Sample:
    """Add the values as a profile in depth, in which strata can be sought."""
    depths_m = soundings.depths_m(table, readings.usable_rows(sample.readings), depth_column)
    profile = Profile(np.array(depths_m), np.array(sample.values), np.full(len(depths_m), True))
    return sample._replace(profiles=[profile], has_depths=is_depth(table.keys[depth_column]))


def _with_log(sample: Sample, survey: Survey, depth_column: int, value_column: int) -> Sample:
    """Add what the file itself shows of the strata in a lone sounding."""
    table = survey.readings
    return sample._replace(
        logged_m=borehole_log.logged_boundaries_m(
            table, sample.readings, depth_column, value_column, survey.geology
        ),
        top_of_refusals_m=borehole_log.top_of_refusals_m(table, sample.readings, depth_column),
    )


def sample_by_row(survey: Survey) -> Sample:
    """Take each row as one measurement."""
    table = survey.readings
    names = survey.sounding_names()
    if len(names) > 1:
        if survey.locations and len(names) == len(table.rows):
            return _sample_of_located_rows(survey)
        if survey.locations or "loca_id" in table.keys:
            raise table.error(f"holds {_count_and_list(names)}: {CHOOSE_SOUNDINGS}")

    if survey.position:
        position_columns = site_columns.named_position(table, survey.position)
    else:
        position_columns = site_columns.position_columns(table, survey.value)
    value_column = site_columns.value_column(table, survey.value, position_columns)
    all_readings, notes = _read_column(table, value_column)
    rows = readings.usable_rows(all_readings)
    places = _places(table, rows, position_columns)

    is_vertical = is_depth(table.keys[position_columns[0]])
    depth_column = _depth_like_column(table, rows, position_columns)
    spot_columns = list(position_columns)
    if depth_column is not None:
        spot_columns.append(depth_column)
    if is_vertical:
        name_column = site_columns.sounding_column(table)
        if len(names) > 1 and name_column is not None:
            pooled = f"The readings of {_count_and_list(names)} were pooled as one"
            notes.insert(0, f"{pooled}: {CHOOSE_SOUNDINGS}.")
            spot_columns.append(name_column)
        notes.insert(0, VERTICAL)
    else:
        notes += borehole_log.mixture_notes(table, all_readings, value_column)
    notes += labels.repeat_notes(
        table, all_readings, spot_columns, value_column, may_pool=survey.may_pool
    )

    sample = Sample(
        places.points_m,
        readings.usable_values(all_readings),
        quantity=_title_with_unit(table, value_column),
        positions=places.titles,
        notes=notes + places.notes,
        readings=all_readings,
    )
    if depth_column is None:
        return sample
    if is_vertical:
        sample = _with_log(sample, survey, depth_column, value_column)
    return _with_profile(sample, table, depth_column)


def _sample_down_one_sounding(
    survey: Survey, depth_column: int, value_column: int, layer: Layer
) -> Sample:
    table = survey.readings
    sounding = soundings.read_sounding(table, table.rows, depth_column, value_column, layer)
    if not sounding.inside:
        raise table.error(f"has no readings from {layer}")
    in_layer = replace(
        survey,
        readings=replace(table, rows=tuple(reading.row for reading in sounding.inside)),
        locations=None,
        position=[table.header[depth_column]],
        value=table.header[value_column],
    )
    # Strata are sought in the whole sounding, and not only in the layer.
    return sample_by_row(in_layer)._replace(profiles=[sounding.profile])


def _readings_inside(by_name: dict[str, Sounding]) -> list[Reading]:
    return [reading for sounding in by_name.values() for reading in sounding.inside]


def _strata_notes(
    survey: Survey, by_name: dict[str, Sounding], depth_column: int, value_column: int
) -> list[str]:
    """Warn if the file shows that the medians come from more than one soil."""
    table = survey.readings
    logged_m = {
        name: borehole_log.logged_boundaries_m(
            table, sounding.inside, depth_column, value_column, survey.geology
        )
        for name, sounding in by_name.items()
    }
    if notes := borehole_log.crossing_notes(logged_m):
        return notes
    return borehole_log.mixture_notes(table, _readings_inside(by_name), value_column)


def sample_in_layer(survey: Survey, layer: Layer) -> Sample:
    """Take each sounding's median in the layer, or all of a lone sounding's readings there."""
    table = survey.readings
    depth_column = table.find(is_depth, "the depth")
    if depth_column is None:
        raise table.error("has no column of depth to take a range of: title it depth_m")
    coordinate_columns = [] if survey.locations else survey.coordinate_columns()
    # Soundings are told apart by their names, or else by their places.
    name_column = site_columns.sounding_column(table)
    if name_column is not None and survey.sounding_names():
        naming_columns = [name_column]
    else:
        naming_columns = coordinate_columns
    rows_by_name = soundings.grouped(table, naming_columns)
    if len(rows_by_name) == 1:
        value_column = site_columns.value_column(table, survey.value, coordinate_columns)
        return _sample_down_one_sounding(survey, depth_column, value_column, layer)

    position_columns = [*coordinate_columns, depth_column]
    value_column = site_columns.value_column(table, survey.value, position_columns)
    all_soundings = {
        name: soundings.read_sounding(table, rows, depth_column, value_column, layer)
        for name, rows in rows_by_name.items()
    }
    kept, notes = soundings.with_medians(table, all_soundings, value_column, layer)
    spot_columns = [*naming_columns, depth_column]
    notes += labels.repeat_notes(
        table, _readings_inside(kept), spot_columns, value_column, may_pool=survey.may_pool
    )
    notes += _strata_notes(survey, kept, depth_column, value_column)

    if survey.locations:
        location_rows = survey.location_rows(list(kept))
    else:
        location_rows = [rows_by_name[name][0] for name in kept]
    profiles = [sounding.profile for sounding in kept.values()]
    medians = [profile.median_inside() for profile in profiles]
    places = _places_of_soundings(survey, location_rows, medians)
    return Sample(
        places.points_m,
        medians,
        quantity=_title_with_unit(table, value_column),
        positions=places.titles,
        notes=notes + places.notes,
        readings=_readings_inside(all_soundings),
        profiles=profiles,
    )
