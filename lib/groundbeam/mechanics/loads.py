"""Column loads and strips of distributed load, positive downward.

A load scatters on its own by its `cov`, or else with all the others of its `action`.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from groundbeam.errors import InputError, count, finite, non_negative, one_of, positive
from groundbeam.mechanics.units import Array, Real

DISTRIBUTIONS = ("normal", "lognormal", "gumbel")
SAME_PLACE_M = 1e-6  # two positions this close differ by rounding alone


def _check_scatter(load: "Load") -> None:
    non_negative(cov=load.cov)
    one_of(DISTRIBUTIONS, distribution=load.distribution)
    decays = isinstance(load, Strip) and load.decay_per_m
    if load.action is not None and (load.cov or load.distribution != "normal" or decays):
        raise InputError(
            f"this load scatters with its action {load.action!r}, so it can have no cov, "
            "distribution or decay_per_m of its own: drop those, or drop its action"
        )


@dataclass(frozen=True)
class Force:
    """A column's force and clockwise moment, spread as a linear pressure over its `width_m`."""

    x_m: float
    force_kn: float
    cov: float = 0.0
    distribution: str = "normal"
    moment_knm: float = 0.0
    width_m: float = 0.0
    action: str | None = None

    def __post_init__(self) -> None:
        finite(x_m=self.x_m, force_kn=self.force_kn, moment_knm=self.moment_knm)
        non_negative(width_m=self.width_m)
        _check_scatter(self)

    @property
    def span_m(self) -> tuple[float, float]:
        """Where it starts and ends. A column up to a millimetre wide is a point."""
        half = self.width_m / 2 if self.width_m > 1000 * SAME_PLACE_M else 0.0
        return self.x_m - half, self.x_m + half

    def pressure_kn_m(self, x_m: Real) -> Real:
        """The force on a metre of beam, under a column that has a width."""
        from_moment = 12 * self.moment_knm * (x_m - self.x_m) / self.width_m**2
        return (self.force_kn + from_moment) / self.width_m

    def times(self, factor: float) -> Self:
        return replace(self, force_kn=factor * self.force_kn, moment_knm=factor * self.moment_knm)


@dataclass(frozen=True)
class Strip:
    """A distributed load with the correlation exp(−decay·|τ|). With no decay it scatters as one.

    With `end_load_kn_m`, it changes linearly to that from `load_kn_m`.
    """

    from_m: float
    to_m: float
    load_kn_m: float
    cov: float = 0.0
    decay_per_m: float = 0.0
    distribution: str = "normal"
    end_load_kn_m: float | None = None
    action: str | None = None

    def __post_init__(self) -> None:
        finite(from_m=self.from_m, to_m=self.to_m, load_kn_m=self.load_kn_m)
        finite(end_load_kn_m=self.rise_kn_m)
        non_negative(decay_per_m=self.decay_per_m)
        _check_scatter(self)
        if self.to_m <= self.from_m:
            raise InputError(f"to_m ({self.to_m:g}) must lie beyond from_m ({self.from_m:g})")

    @property
    def span_m(self) -> tuple[float, float]:
        return self.from_m, self.to_m

    @property
    def rise_kn_m(self) -> float:
        return 0.0 if self.end_load_kn_m is None else self.end_load_kn_m - self.load_kn_m

    def pressure_kn_m(self, x_m: Real) -> Real:
        return self.load_kn_m + self.rise_kn_m * (x_m - self.from_m) / (self.to_m - self.from_m)

    def times(self, factor: float) -> Self:
        end = None if self.end_load_kn_m is None else factor * self.end_load_kn_m
        return replace(self, load_kn_m=factor * self.load_kn_m, end_load_kn_m=end)


Load = Force | Strip


def row_of_forces(columns: int, spacing_m: float, force_kn: float, cov: float = 0.0) -> list[Force]:
    """Equal forces at equal spacing, centred on x = 0."""
    count(1, 1000, columns=columns)
    positive(spacing_m=spacing_m)
    return [Force((j - (columns - 1) / 2) * spacing_m, force_kn, cov) for j in range(columns)]


def aligned(loads: Sequence[Load], length_m: float | None) -> tuple[Load, ...]:
    """The loads, moved onto an end or another force wherever rounding alone kept them apart."""

    def snap(x_m: float, marks: Sequence[float]) -> float:
        return next((mark for mark in marks if abs(x_m - mark) <= SAME_PLACE_M), x_m)

    start, end = ([], []) if length_m is None else ([0.0], [length_m])
    places: dict[float, float] = {}
    previous: list[float] = []
    for x in sorted({force.x_m for force in forces(loads)}):
        places[x] = snap(x, start + end + previous)
        previous = [places[x]]

    def align(load: Load) -> Load:
        if isinstance(load, Force):
            return load if places[load.x_m] == load.x_m else replace(load, x_m=places[load.x_m])
        from_m, to_m = snap(load.from_m, start), snap(load.to_m, end)
        return load if (from_m, to_m) == load.span_m else replace(load, from_m=from_m, to_m=to_m)

    return tuple(align(load) for load in loads)


def forces(loads: Sequence[Load]) -> list[Force]:
    return [load for load in loads if isinstance(load, Force)]


def strips(loads: Sequence[Load]) -> list[Strip]:
    return [load for load in loads if isinstance(load, Strip)]


def beyond_the_papers(loads: Sequence[Load]) -> list[str]:
    """The keys in use that the papers' closed forms have no place for."""
    used = {
        "moment_knm": any(force.moment_knm for force in forces(loads)),
        "width_m": any(force.width_m for force in forces(loads)),
        "end_load_kn_m": any(strip.rise_kn_m for strip in strips(loads)),
        "action": any(load.action is not None for load in loads),
    }
    return [key for key, is_used in used.items() if is_used]


def sources(loads: Sequence[Load]) -> list[tuple[float, float, int]]:
    """Loads as (position, size, order): a force has order 0, and a step in load has order −1.

    The response to a source of order k is the k-th derivative of the response to a unit force.
    """
    if keys := beyond_the_papers(loads):
        raise InputError(
            "the papers' formulas take only point forces and even strips that scatter "
            f"independently, and these loads have {' and '.join(keys)}"
        )
    terms = [(force.x_m, force.force_kn, 0) for force in forces(loads)]
    for strip in strips(loads):
        terms += [(strip.from_m, strip.load_kn_m, -1), (strip.to_m, -strip.load_kn_m, -1)]
    return terms


def breakpoints(loads: Sequence[Load]) -> Array:
    """The sorted positions at which a force stands, or a strip or a column's width ends."""
    ends = [end for load in loads for end in load.span_m]
    return np.unique(np.array([*ends, *(force.x_m for force in forces(loads))], dtype=float))


def columns_m(loads: Sequence[Load]) -> Array:
    """Where the columns stand. Forces within half a metre of the last one share its column."""
    x = np.unique([force.x_m for force in forces(loads)])
    columns = np.split(x, np.flatnonzero(np.diff(x) > 0.5) + 1)
    return np.array([column.mean() for column in columns if column.size])
