"""Strata that a site's file itself shows: in a GEOL group, a column of soils, or by refusals."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from itertools import pairwise
from typing import NamedTuple

from groundbeam.errors import InputError
from groundbeam_footing.site_data.files.labels import label, labels_in
from groundbeam_footing.site_data.files.readings import Kind, Reading, listed, usable_rows
from groundbeam_footing.site_data.files.soundings import depths_m
from groundbeam_footing.tables.table import Table, is_missing, is_numeric

FEWEST_REFUSALS_IN_A_RUN = 2
_SOIL = re.compile(
    r"(soil|stratum|strata|layer|lithology|geology)(_(type|name|no|id|unit|description))?"
    r"|((тип|вид|номер)_)?(грунта?|сло[йя]|игэ)"
)
_DESCRIBING = ("geol_desc", "geol_leg", "geol_geol", "geol_geo2", "geol_stat")

Geology = Mapping[str, Sequence[float]]
"""The depths in metres between the strata of each hole, by its name."""


class _Test(NamedTuple):
    depth_m: float
    reading: Reading


def geology_in(tables: Sequence[Table]) -> Geology:
    """Read the boundaries from AGS4's GEOL groups. A row that cannot be read is passed over."""
    strata: dict[str, list[tuple[float, list[str]]]] = {}
    for table in tables:
        if not {"loca_id", "geol_top"} <= set(table.keys):
            continue
        for row in table.rows:
            cells = dict(zip(table.keys, row.cells, strict=True))
            description = [label(cells[name]) for name in _DESCRIBING if cells.get(name)]
            with suppress(InputError):
                (top_m,) = depths_m(table, [row], table.keys.index("geol_top"))
                strata.setdefault(cells["loca_id"], []).append((top_m, description))
    geology: dict[str, list[float]] = {}
    for hole, logged in strata.items():
        for (_, upper), (top_m, lower) in pairwise(sorted(logged)):
            # One soil may be logged in several rows, with the same description in each.
            if not lower or lower != upper:
                geology.setdefault(hole, []).append(top_m)
    return geology


def _soil_columns(table: Table, value_column: int) -> list[int]:
    return [i for i, name in enumerate(table.keys) if _SOIL.fullmatch(name) and i != value_column]


def _tests_from_the_top(
    table: Table, readings: Sequence[Reading], depth_column: int
) -> list[_Test]:
    """The readings that were made and have a depth, in order of depth."""
    made = [
        reading
        for reading in readings
        if reading.kind is not Kind.MISSING and is_numeric(reading.row.cells[depth_column])
    ]
    tested_m = depths_m(table, [reading.row for reading in made], depth_column)
    return sorted(map(_Test, tested_m, made), key=lambda test: test.depth_m)


def _geology_boundaries_m(
    table: Table, tests: Sequence[_Test], depth_column: int, geology: Geology
) -> list[float]:
    """The boundaries in GEOL that lie between the first test and the last."""
    if "loca_id" not in table.keys:
        return []
    hole = tests[0].reading.row.cells[table.keys.index("loca_id")]
    top_m, bottom_m = tests[0].depth_m, tests[-1].depth_m
    logged_m = geology.get(hole, ())
    if table.keys[depth_column].endswith("_top"):
        # A test that has its top on a boundary, as an SPT may, is in the stratum below.
        return [depth_m for depth_m in logged_m if top_m < depth_m <= bottom_m]
    return [depth_m for depth_m in logged_m if top_m < depth_m < bottom_m]


def _soil_changes_m(tests: Sequence[_Test], soil_column: int) -> list[float]:
    """The depths midway between neighbouring tests that name different soils."""
    soils = [(depth_m, label(reading.row.cells[soil_column])) for depth_m, reading in tests]
    named = [(depth_m, soil) for depth_m, soil in soils if not is_missing(soil)]
    return [
        (upper_m + lower_m) / 2
        for (upper_m, upper_soil), (lower_m, lower_soil) in pairwise(named)
        if upper_soil != lower_soil
    ]


def logged_boundaries_m(
    table: Table,
    readings: Sequence[Reading],
    depth_column: int,
    value_column: int,
    geology: Geology,
) -> list[float]:
    """The boundaries that the file logs between these readings of one sounding."""
    usable = [reading for reading in readings if reading.value]
    tests = _tests_from_the_top(table, usable, depth_column)
    if not tests:
        return []
    boundaries_m = set(_geology_boundaries_m(table, tests, depth_column, geology))
    for column in _soil_columns(table, value_column):
        boundaries_m.update(_soil_changes_m(tests, column))
    return sorted(boundaries_m)


def top_of_refusals_m(table: Table, readings: Sequence[Reading], depth_column: int) -> float | None:
    """Where a sounding's last run of values above the range begins, below its other readings."""
    tests = _tests_from_the_top(table, readings, depth_column)
    ordinary = [i for i, test in enumerate(tests) if test.reading.kind is not Kind.ABOVE_RANGE]
    if not ordinary:
        return None
    last_ordinary, *refusals = tests[ordinary[-1] :]
    if len(refusals) < FEWEST_REFUSALS_IN_A_RUN:
        return None
    return (last_ordinary.depth_m + refusals[0].depth_m) / 2


def crossing_notes(boundaries_m: Mapping[str, Sequence[float]]) -> list[str]:
    """Warn of medians that mix strata. `boundaries_m` has those logged in each sounding's range."""
    crossed = []
    for name, logged_m in boundaries_m.items():
        if logged_m:
            depths = " and ".join(f"{depth_m:g}" for depth_m in logged_m)
            crossed.append(f"{name} at {depths} m")
    if not crossed:
        return []
    return [
        f"The file logs a change of stratum within the readings of {len(crossed)} of the "
        f"{len(boundaries_m)} soundings ({listed(crossed)}), so their medians mix strata. Narrow "
        "the range with --depth."
    ]


def mixture_notes(table: Table, readings: Sequence[Reading], value_column: int) -> list[str]:
    """Warn if a column says that values from several places are of different soils."""
    rows = usable_rows(readings)
    notes = []
    for column in _soil_columns(table, value_column):
        soils = [name for name in labels_in(rows, column) if not is_missing(name)]
        if len(soils) > 1:
            notes.append(
                f"The values come from several soils, by {table.title(column)} ({listed(soils)}), "
                "and one mean and cov may describe none of them. Choose one with --where."
            )
    return notes
