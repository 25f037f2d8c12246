"""The soundings in a table of readings: choosing some, and one value from each for a layer."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from groundbeam.errors import InputError, finite, unknown
from groundbeam_footing.site_data.files import readings, site_columns
from groundbeam_footing.site_data.files.readings import Kind, Reading, listed
from groundbeam_footing.site_data.strata import Profile
from groundbeam_footing.tables import units
from groundbeam_footing.tables.cells import Row
from groundbeam_footing.tables.table import Table, is_missing, is_numeric

ROUNDING_M = 1e-9


class Layer(NamedTuple):
    top_m: float
    bottom_m: float

    def __str__(self) -> str:
        return f"{self.top_m:g} to {self.bottom_m:g} m"

    def holds(self, depth_m: float) -> bool:
        return self.top_m - ROUNDING_M <= depth_m <= self.bottom_m + ROUNDING_M


def layer_of(depths_m: Sequence[float]) -> Layer:
    finite(depth=depths_m)
    if len(depths_m) != 2 or depths_m[0] >= depths_m[1]:
        raise InputError("a range of depth is two numbers in metres, with the smaller one first")
    return Layer(*depths_m)


def grouped(table: Table, columns: Sequence[int]) -> dict[str, list[Row]]:
    """Group the rows by what they hold in `columns`."""
    groups: dict[str, list[Row]] = {}
    for row in table.rows:
        if blank := [i for i in columns if not row.cells[i]]:
            raise table.error("is empty: repeat the sounding's in every row", row, blank[0])
        groups.setdefault(" ".join(row.cells[i] for i in columns), []).append(row)
    return groups


def by_name(table: Table) -> dict[str, list[Row]]:
    column = site_columns.sounding_column(table)
    if column is None:
        raise table.error("no column names the soundings: title it `sounding` or `id`")
    return grouped(table, [column])


def chosen(table: Table, names: Sequence[str]) -> Table:
    """The table with only the rows of these soundings, in the file's order."""
    rows_by_name = by_name(table)
    rows: set[Row] = set()
    for name in names:
        if name not in rows_by_name:
            raise table.error(unknown("sounding", name, list(rows_by_name)))
        rows.update(rows_by_name[name])
    return replace(table, rows=tuple(sorted(rows)))


def depths_m(table: Table, rows: Sequence[Row], column: int) -> list[float]:
    factor = units.factor(table, column, units.UNITS["m"])
    return [table.number(row, column) * factor for row in rows]


class Sounding(NamedTuple):
    """A sounding, in relation to the layer that is fitted."""

    inside: list[Reading]
    """Its readings in the layer, including those that are left out."""
    profile: Profile
    """Its usable readings at every depth."""
    spans_layer: bool


def _spans(tested_m: Sequence[float], layer: Layer) -> bool:
    """Whether tests at these depths cover the layer from its top to its bottom."""
    if not tested_m:
        return False
    # Readings stand for the ground up to the next one, and a lone sample for its layer.
    gaps_m = np.diff(np.unique(tested_m))
    reach_m = np.median(gaps_m) + ROUNDING_M if len(gaps_m) else np.inf
    reaches_top = min(tested_m) - reach_m <= layer.top_m
    reaches_bottom = max(tested_m) + reach_m >= layer.bottom_m
    return bool(reaches_top and reaches_bottom)


def read_sounding(
    table: Table, rows: Sequence[Row], depth_column: int, value_column: int, layer: Layer
) -> Sounding:
    """Read one sounding's rows. A value that cannot be read is refused only inside the layer."""
    rows = [
        row
        for row in rows
        if is_numeric(row.cells[depth_column]) or not is_missing(row.cells[value_column])
    ]
    inside = []
    tested_m = []
    usable_m = []
    values = []
    for row, depth_m in zip(rows, depths_m(table, rows, depth_column), strict=True):
        if layer.holds(depth_m):
            reading = readings.read(table, row, value_column)
            inside.append(reading)
        else:
            reading = readings.read_if_possible(table, row, value_column)
        if reading.kind is not Kind.MISSING or not is_missing(row.cells[value_column]):
            tested_m.append(depth_m)
        if reading.value:
            usable_m.append(depth_m)
            values.append(reading.value)
    is_inside = np.array([layer.holds(depth_m) for depth_m in usable_m], dtype=bool)
    profile = Profile(np.array(usable_m), np.array(values), is_inside)
    return Sounding(inside, profile, spans_layer=_spans(tested_m, layer))


def with_medians(
    table: Table, soundings: dict[str, Sounding], value_column: int, layer: Layer
) -> tuple[dict[str, Sounding], list[str]]:
    """The soundings that give a median for `layer`, and notes on what was left out."""
    kept = {}
    short = []
    empty = []
    to_account_for = []
    for name, sounding in soundings.items():
        has_values = sounding.profile.inside.any()
        if has_values and sounding.spans_layer:
            kept[name] = sounding
            to_account_for += sounding.inside
            continue
        if sounding.inside and not has_values:
            empty.append(name)
        else:
            short.append(name)
        # A sounding often stops short because of refusal, which the user must be told of.
        for reading in sounding.inside:
            if reading.kind is not Kind.MEASURED:
                to_account_for.append(reading._replace(value=None))
    notes = []
    if short:
        notes.append(
            f"Soundings that do not span it were left out: {len(short)} ({listed(short)})."
        )
    if empty:
        notes.append(
            f"Soundings with no usable value in it were left out: {len(empty)} ({listed(empty)})."
        )
    notes += readings.account(table, to_account_for, value_column)
    if len(kept) < 3:
        cause = f"{len(kept)} of the {len(soundings)} soundings have readings all through {layer}"
        advice = "and a fit needs three or more: choose other depths."
        raise table.error(" ".join([f"{cause}, {advice}", *notes]))
    meaning = (
        f"Each value is one sounding's median from {layer}, so cov is the scatter of that "
        "layer as a whole, and is not to be averaged over its depth again."
    )
    return kept, [meaning, *notes]
