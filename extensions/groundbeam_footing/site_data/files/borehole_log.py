"""Strata that a site's file itself shows: in a GEOL group, a column of soils, or by refusals."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from itertools import pairwise

from groundbeam.errors import InputError
from groundbeam_footing.site_data.files.labels import label, labels_in
from groundbeam_footing.site_data.files.readings import Kind, Reading, listed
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


def geology_in(tables: Sequence[Table]) -> Geology:
    """From GEOL groups. A row that cannot be read is passed over."""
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
            if not lower or lower != upper:
                geology.setdefault(hole, []).append(top_m)
    return geology


def _soil_columns(table: Table, measured: int) -> list[int]:
    return [i for i, name in enumerate(table.keys) if _SOIL.fullmatch(name) and i != measured]


def _downward(table: Table, readings: Sequence[Reading], depth: int) -> list[tuple[float, Reading]]:
    """The tests that were made, each after its depth, from the top."""
    made = [r for r in readings if r.kind is not Kind.MISSING and is_numeric(r.row.cells[depth])]
    tested_m = depths_m(table, [reading.row for reading in made], depth)
    return sorted(zip(tested_m, made, strict=True), key=lambda test: test[0])


def logged_boundaries_m(
    table: Table, readings: Sequence[Reading], depth: int, measured: int, geology: Geology
) -> list[float]:
    """The boundaries that the file logs between these readings of one sounding."""
    tests = _downward(table, [reading for reading in readings if reading.value], depth)
    if not tests:
        return []
    (top_m, first), (bottom_m, _) = tests[0], tests[-1]
    boundaries = set()
    if "loca_id" in table.keys:
        # A test that has its top on a boundary, as an SPT may, is in the stratum below.
        reaches_down = table.keys[depth].endswith("_top")
        for depth_m in geology.get(first.row.cells[table.keys.index("loca_id")], ()):
            if top_m < depth_m < bottom_m or (reaches_down and top_m < depth_m == bottom_m):
                boundaries.add(depth_m)
    for column in _soil_columns(table, measured):
        soils = [(depth_m, label(reading.row.cells[column])) for depth_m, reading in tests]
        named = [(depth_m, soil) for depth_m, soil in soils if not is_missing(soil)]
        for (upper_m, upper), (lower_m, lower) in pairwise(named):
            if upper != lower:
                boundaries.add((upper_m + lower_m) / 2)
    return sorted(boundaries)


def top_of_refusals_m(table: Table, readings: Sequence[Reading], depth: int) -> float | None:
    """Where a sounding's last run of values above the range begins, below its other readings."""
    tests = _downward(table, readings, depth)
    ordinary = [i for i, (_, reading) in enumerate(tests) if reading.kind is not Kind.ABOVE_RANGE]
    if not ordinary or len(tests) - 1 - ordinary[-1] < FEWEST_REFUSALS_IN_A_RUN:
        return None
    (upper_m, _), (lower_m, _) = tests[ordinary[-1] : ordinary[-1] + 2]
    return (upper_m + lower_m) / 2


def crossing_notes(boundaries_m: Mapping[str, Sequence[float]]) -> list[str]:
    """For medians. `boundaries_m` has those that are logged within each sounding's readings."""
    crossed = [
        f"{name} at {' and '.join(f'{depth_m:g}' for depth_m in depths)} m"
        for name, depths in boundaries_m.items()
        if depths
    ]
    if not crossed:
        return []
    return [
        f"The file logs a change of stratum within the readings of {len(crossed)} of the "
        f"{len(boundaries_m)} soundings ({listed(crossed)}), so their medians mix strata. Narrow "
        "the range with --depth."
    ]


def mixture_notes(table: Table, readings: Sequence[Reading], measured: int) -> list[str]:
    """For values from several places, which a column may put in different soils."""
    rows, notes = [reading.row for reading in readings if reading.value], []
    for column in _soil_columns(table, measured):
        soils = [name for name in labels_in(rows, column) if not is_missing(name)]
        if len(soils) > 1:
            notes.append(
                f"The values come from several soils, by {table.title(column)} ({listed(soils)}), "
                "and one mean and cov may describe none of them. Choose one with --where."
            )
    return notes
