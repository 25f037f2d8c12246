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
# The ellipsoid of WGS 84.
EQUATORIAL_RADIUS_M = 6_378_137.0
ECCENTRICITY_SQUARED = 6.694_379_990_14e-3
WIDEST_SITE_M = 100_000
MOST_DECIMALS = 9
# As in `63:18:00.5`, `63°18'00"N` or `-10.25°`.
_ANGLE = re.compile(
    r"(?P<minus>-?)(?P<degrees>\d{1,3})"
    r"""(?:[°:] ?(?P<minutes>\d\d?)['′:] ?(?P<seconds>\d\d?(?:[.,]\d+)?)(?:["″]|'')?"""
    r"|(?P<fraction>[.,]\d+)?°?)"
    r" ?(?P<hemisphere>[NSEW]?)"
)
_TITLE_THEM = "title them `longitude` and `latitude`, and they are converted"


def is_in_degrees(name: str) -> bool:
    return bool(LONGITUDE.fullmatch(name) or LATITUDE.fullmatch(name))


def _written_angle(match: re.Match[str]) -> float:
    def number(group: str) -> float:
        return float((match[group] or "0").replace(",", "."))

    degrees = number("degrees") + number("fraction")
    angle = degrees + number("minutes") / 60 + number("seconds") / 3600
    is_negative = match["minus"] or match["hemisphere"] in ("S", "W")
    return -angle if is_negative else angle


def _degrees(table: Table, row: Row, column: int, most: int) -> float:
    match = _ANGLE.fullmatch(row.cells[column])
    angle = _written_angle(match) if match else table.number(row, column)
    if abs(angle) > most:
        raise table.error(f"{angle:g} is past {most}°: give degrees, or retitle it", row, column)
    return angle


def _metres_per_degree(latitude_deg: float) -> Array:
    """The lengths of a degree of longitude and of a degree of latitude, as (2,)."""
    latitude = np.radians(latitude_deg)
    # With the equatorial radius a, the parallel has the radius a·cos φ / W, and the meridian has
    # the radius of curvature a·(1 − e²) / W³.
    w_squared = 1 - ECCENTRICITY_SQUARED * np.sin(latitude) ** 2
    factors = np.array([np.cos(latitude), (1 - ECCENTRICITY_SQUARED) / w_squared])
    return np.radians(EQUATORIAL_RADIUS_M) * factors / np.sqrt(w_squared)


def _count_decimals(angles: Array) -> int:
    """To how many decimal places the angles seem to have been rounded."""
    for decimals in range(MOST_DECIMALS):
        if np.allclose(angles, angles.round(decimals), rtol=0, atol=1e-11):
            return decimals
    return MOST_DECIMALS


def _projected(
    table: Table, rows: Sequence[Row], longitude_column: int, latitude_column: int
) -> tuple[Array, list[str]]:
    """The points as (row, 2), on the plane that touches the Earth at the site, and notes."""
    angles = np.array(
        [
            [_degrees(table, row, longitude_column, 360), _degrees(table, row, latitude_column, 90)]
            for row in rows
        ]
    )
    per_degree_m = _metres_per_degree(angles[:, 1].mean())
    from_first = (angles - angles[0] + 180) % 360 - 180  # a site may straddle the 180th meridian
    points_m = from_first * per_degree_m
    across_m = float(np.hypot(*np.ptp(points_m, axis=0)))
    if across_m > WIDEST_SITE_M:
        cause = f"the points are up to {across_m / 1e3:.0f} km apart, which is not one site"
        raise table.error(f"{cause}: look for a zero or a swapped pair among the degrees")
    notes = [
        f"Longitude and latitude were converted to metres: the site is {across_m:.3g} m across."
    ]
    rounding_m = per_degree_m[1] / 10 ** _count_decimals(angles)
    if rounding_m > across_m / len(rows) / 4:
        notes.append(f"The degrees are rounded to {rounding_m:.2g} m, which blurs the decay.")
    return points_m, notes


def _look_like_degrees(points: Array) -> bool:
    """Whether the site is tiny, and far from zero for its size, as one in degrees is."""
    size = np.ptp(points, axis=0).max()
    furthest = np.abs(points).max()
    largest_size = 0.1 if points.shape[1] == 1 else 0.4
    return bool(0 < size < largest_size and 10 * size < furthest <= 360)


def in_metres(table: Table, rows: Sequence[Row], columns: Sequence[int]) -> tuple[Array, list[str]]:
    """The points as (row, coordinate), from one column or two, and notes on how they were found."""
    longitudes = [column for column in columns if LONGITUDE.fullmatch(table.keys[column])]
    latitudes = [column for column in columns if LATITUDE.fullmatch(table.keys[column])]
    column_units = [
        units.UNITS["deg"] if is_in_degrees(table.keys[column]) else units.unit_of(table, column)
        for column in columns
    ]
    if len(longitudes) == len(latitudes) == 1 and longitudes != latitudes:
        return _projected(table, rows, longitudes[0], latitudes[0])
    if units.UNITS["deg"] in column_units:
        raise table.error(f"degrees are not distances: give both coordinates, {_TITLE_THEM}")
    factors = [units.factor(table, column, units.UNITS["m"]) for column in columns]
    points = np.array([[table.number(row, column) for column in columns] for row in rows])
    if None in column_units and _look_like_degrees(points):
        titles = " and ".join(map(table.title, columns))
        raise table.error(
            f"the positions in {titles} look like degrees of longitude and latitude, since they "
            f"span only {np.ptp(points, axis=0).max():.2g}. If so, {_TITLE_THEM}. "
            "If they are metres, say so in the title, as in x_m"
        )
    points_m = points * factors
    for row, point_m in zip(rows, points_m, strict=True):
        if np.abs(point_m).max() > 1e8:
            raise table.error("the position is beyond 100 000 km: give metres", row)
    return points_m, []
