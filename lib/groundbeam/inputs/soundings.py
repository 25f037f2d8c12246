"""The soundings in a table of readings: choosing some, and one value from each for a layer."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from groundbeam.errors import InputError, finite, unknown
from groundbeam.inputs import site_columns, units
from groundbeam.inputs.sheets import Row
from groundbeam.inputs.tables import Table, is_missing

ROUNDING_M = 1e-9
MOST_NAMES_SHOWN = 8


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


def listed(names: Sequence[str]) -> str:
    return ", ".join(names[:MOST_NAMES_SHOWN]) + ", …" * (len(names) > MOST_NAMES_SHOWN)


def grouped(table: Table, columns: Sequence[int]) -> dict[str, list[Row]]:
    """The rows that agree in `columns`, by what they hold there."""
    found: dict[str, list[Row]] = {}
    for row in table.rows:
        if blank := [i for i in columns if not row.cells[i]]:
            raise table.error("is empty: repeat the sounding's in every row", row, blank[0])
        found.setdefault(" ".join(row.cells[i] for i in columns), []).append(row)
    return found


def by_name(table: Table) -> dict[str, list[Row]]:
    if (column := site_columns.sounding_column(table)) is None:
        raise table.error("no column names the soundings: title it `sounding` or `id`")
    return grouped(table, [column])


def chosen(table: Table, names: Sequence[str]) -> Table:
    known = by_name(table)
    if strangers := [name for name in names if name not in known]:
        raise table.error(unknown("sounding", strangers[0], list(known)))
    return replace(table, rows=tuple(sorted({row for name in names for row in known[name]})))


def depths_m(table: Table, rows: Sequence[Row], column: int) -> list[float]:
    factor = units.factor(table, column, units.UNITS["m"])
    return [table.number(row, column) * factor for row in rows]


def medians(
    table: Table, soundings: dict[str, list[Row]], depth: int, value: int, layer: Layer
) -> tuple[dict[str, float], list[str]]:
    """The median in `layer`, which spikes hardly move, of each sounding that passes through it."""
    found, short, unusable = {}, [], 0
    for name, rows in soundings.items():
        rows = [row for row in rows if not is_missing(row.cells[value])]
        depths = depths_m(table, rows, depth)
        inside = [
            table.number(r, value) for r, z in zip(rows, depths, strict=True) if layer.holds(z)
        ]
        good, steps = [each for each in inside if each > 0], np.diff(np.unique(depths))
        # Readings stand for the ground up to the next one, and a lone sample for its layer.
        reach = np.median(steps) + ROUNDING_M if len(steps) else np.inf
        if good and min(depths) - reach <= layer.top_m and max(depths) + reach >= layer.bottom_m:
            found[name] = float(np.median(good))
            unusable += len(inside) - len(good)
        else:
            short.append(name)
    if len(found) < 3:
        cause = f"{len(found)} of the {len(soundings)} soundings have readings all through {layer}"
        raise table.error(f"{cause}, and a fit needs three or more: choose other depths")
    notes = [
        f"Each value is one sounding's median from {layer}, so cov is the scatter of that "
        "layer as a whole, and is not to be averaged over its depth again."
    ]
    if short:
        notes += [f"Soundings that do not span it were left out: {len(short)} ({listed(short)})."]
    if unusable:
        notes += [f"Readings that are not positive were left out: {unusable}."]
    return found, notes
