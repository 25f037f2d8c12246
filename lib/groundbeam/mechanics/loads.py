"""Point forces and strips of distributed load, positive downward and mutually independent."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from groundbeam.errors import InputError, count, finite, non_negative, one_of, positive
from groundbeam.mechanics.units import Array

DISTRIBUTIONS = ("normal", "lognormal", "gumbel")
SAME_PLACE_M = 1e-6  # two positions this close differ by rounding alone


@dataclass(frozen=True)
class Force:
    x_m: float
    force_kn: float
    cov: float = 0.0
    distribution: str = "normal"

    def __post_init__(self) -> None:
        finite(x_m=self.x_m, force_kn=self.force_kn)
        non_negative(cov=self.cov)
        one_of(DISTRIBUTIONS, distribution=self.distribution)


@dataclass(frozen=True)
class Strip:
    """A load with the correlation exp(−decay·|τ|); zero decay moves the whole strip as one."""

    from_m: float
    to_m: float
    load_kn_m: float
    cov: float = 0.0
    decay_per_m: float = 0.0
    distribution: str = "normal"

    def __post_init__(self) -> None:
        finite(from_m=self.from_m, to_m=self.to_m, load_kn_m=self.load_kn_m)
        non_negative(cov=self.cov, decay_per_m=self.decay_per_m)
        one_of(DISTRIBUTIONS, distribution=self.distribution)
        if self.to_m <= self.from_m:
            raise InputError(f"to_m ({self.to_m:g}) must lie beyond from_m ({self.from_m:g})")


Load = Force | Strip


def row_of_forces(columns: int, spacing_m: float, force_kn: float, cov: float = 0.0) -> list[Force]:
    """Equal forces at equal spacing, centred on x = 0."""
    count(1, 1000, columns=columns)
    positive(spacing_m=spacing_m)
    return [Force((j - (columns - 1) / 2) * spacing_m, force_kn, cov) for j in range(columns)]


def aligned(loads: Sequence[Load], length_m: float | None) -> tuple[Load, ...]:
    """The loads, moved onto an end or another force wherever rounding alone kept them apart."""

    def moved(x_m: float, marks: Sequence[float]) -> float:
        return next((mark for mark in marks if abs(x_m - mark) <= SAME_PLACE_M), x_m)

    ends = [] if length_m is None else [0.0, length_m]
    places: dict[float, float] = {}
    last: list[float] = []
    for x in sorted(force.x_m for force in forces(loads)):
        last = [places.setdefault(x, moved(x, ends + last))]

    def align(load: Load) -> Load:
        if isinstance(load, Force):
            return load if places[load.x_m] == load.x_m else replace(load, x_m=places[load.x_m])
        start, end = moved(load.from_m, ends[:1]), moved(load.to_m, ends[1:])
        same = (start, end) == (load.from_m, load.to_m)
        return load if same else replace(load, from_m=start, to_m=end)

    return tuple(map(align, loads))


def forces(loads: Sequence[Load]) -> list[Force]:
    return [load for load in loads if isinstance(load, Force)]


def strips(loads: Sequence[Load]) -> list[Strip]:
    return [load for load in loads if isinstance(load, Strip)]


def sources(loads: Sequence[Load]) -> list[tuple[float, float, int]]:
    """Loads as (position, size, order): a force has order 0, and a step in load has order −1.

    The response to a source of order k is the k-th derivative of the response to a unit force.
    """
    found = [(force.x_m, force.force_kn, 0) for force in forces(loads)]
    for strip in strips(loads):
        found += [(strip.from_m, strip.load_kn_m, -1), (strip.to_m, -strip.load_kn_m, -1)]
    return found


def breakpoints(loads: Sequence[Load]) -> Array:
    """The sorted positions at which a force stands or a strip ends."""
    return np.unique(np.array([position for position, _, _ in sources(loads)], dtype=float))
