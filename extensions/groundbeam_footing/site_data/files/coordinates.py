"""Positions in metres, from columns in any unit of length, or in degrees."""

import re
from collections.abc import Sequence

import numpy as np

from groundbeam.mechanics.units import Array
from groundbeam_footing.tables import units
from groundbeam_footing.tables.cells import Row
from groundbeam_footing.tables.table import Table

LONGITUDE = re.compile(r"(.*_)?(lon|lng|longitude|долгота)(_.*)?|long(_deg|_dd)?")
LATITUDE = re.compile(r"(.*_)?(lat|latitude|широта)(_.*)?")
EQUATOR_M, ECCENTRICITY_2 = 6_378_137.0, 6.694_379_990_14e-3  # of WGS 84
_SEXAGESIMAL = re.compile(
    r"""(-?)(\d{1,3})(?:[°:] ?(\d\d?)['′:] ?(\d\d?(?:[.,]\d+)?)(?:["″]|'')?"""
    r"|([.,]\d+)?°?) ?([NSEW]?)"
)
_TITLE_THEM = "title them `longitude` and `latitude`, and they are converted"


def is_in_degrees(name: str) -> bool:
    return bool(LONGITUDE.fullmatch(name) or LATITUDE.fullmatch(name))


def _degrees(table: Table, row: Row, column: int, most: int) -> float:
    if found := _SEXAGESIMAL.fullmatch(row.cells[column]):
        whole, minutes, seconds, fraction = (
            float((part or "0").replace(",", ".")) for part in found.groups()[1:5]
        )
        angle = whole + fraction + minutes / 60 + seconds / 3600
        angle *= -1 if found[1] or found[6] in ("S", "W") else 1
    else:
        angle = table.number(row, column)
    if abs(angle) > most:
        raise table.error(f"{angle:g} is past {most}°: give degrees, or retitle it", row, column)
    return angle


def _projected(table: Table, rows: Sequence[Row], east: int, north: int) -> tuple[Array, list[str]]:
    """On the plane that touches the Earth at the site."""
    angles = np.array(
        [[_degrees(table, r, east, 360), _degrees(table, r, north, 90)] for r in rows]
    )
    latitude = np.radians(angles[:, 1].mean())
    flattened = 1 - ECCENTRICITY_2 * np.sin(latitude) ** 2
    radii = np.array([np.cos(latitude), (1 - ECCENTRICITY_2) / flattened])
    per_degree = np.radians(EQUATOR_M) * radii / np.sqrt(flattened)
    points = ((angles - angles[0] + 180) % 360 - 180) * per_degree
    across = float(np.hypot(*np.ptp(points, axis=0)))
    if across > 100_000:
        cause = f"the points are up to {across / 1e3:.0f} km apart, which is not one site"
        raise table.error(f"{cause}: look for a zero or a swapped pair among the degrees")
    notes = [f"Longitude and latitude were converted to metres: the site is {across:.3g} m across."]
    digits = next((n for n in range(9) if np.allclose(angles, angles.round(n), 0, 1e-11)), 9)
    if (step := per_degree[1] / 10**digits) > across / len(rows) / 4:
        notes.append(f"The degrees are rounded to {step:.2g} m, which blurs the decay.")
    return points, notes


def _look_like_degrees(points: Array) -> bool:
    """A site in degrees is tiny, and far from zero for its size."""
    size, furthest = np.ptp(points, axis=0).max(), np.abs(points).max()
    return bool(0 < size < 0.1 * points.shape[1] ** 2 and 10 * size < furthest <= 360)


def in_metres(table: Table, rows: Sequence[Row], columns: Sequence[int]) -> tuple[Array, list[str]]:
    """A point for each row, and notes on how they were found."""
    east, north = (
        [i for i in columns if p.fullmatch(table.keys[i])] for p in (LONGITUDE, LATITUDE)
    )
    given = [units.UNITS["deg"] if i in east + north else units.unit_of(table, i) for i in columns]
    if len(east) == len(north) == 1 and east != north:
        return _projected(table, rows, east[0], north[0])
    if units.UNITS["deg"] in given:
        raise table.error(f"degrees are not distances: give both coordinates, {_TITLE_THEM}")
    factors = [units.factor(table, column, units.UNITS["m"]) for column in columns]
    points = np.array([[table.number(row, column) for column in columns] for row in rows])
    if not all(given) and _look_like_degrees(points):
        titles = " and ".join(map(table.title, columns))
        raise table.error(
            f"the positions in {titles} look like degrees of longitude and latitude, since they "
            f"span only {np.ptp(points, axis=0).max():.2g}. If so, {_TITLE_THEM}. "
            "If they are metres, say so in the title, as in x_m"
        )
    for row, point in zip(rows, points * factors, strict=True):
        if np.abs(point).max() > 1e8:
            raise table.error("the position is beyond 100 000 km: give metres", row)
    return points * factors, []
