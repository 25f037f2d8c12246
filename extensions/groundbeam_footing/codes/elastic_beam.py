"""The beam as a designer analyses it for any code: uncracked, with mean concrete on mean soil."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from groundbeam.mechanics.beam import Beam
from groundbeam.mechanics.mesh import Solution
from groundbeam.mechanics.units import Array
from groundbeam.simulation.build import model_of
from groundbeam.simulation.model import Model

# Each node has a shear on every inclined crack in every combination, which takes much memory.
MOST_NODES_TIMES_COMBINATIONS = 10_000


class LoadCombination(NamedTuple):
    """A sum of factored loads, or one term of such a sum."""

    name: str
    factors: Array
    """The factor on each of the beam's loads."""
    lasting_factors: Array
    """The same for the part of each load that lasts."""


class Peak(NamedTuple):
    """The greatest value of an effect, with the load combination and the place that give it."""

    value: float
    combination: str
    x_m: float


def peak_of(values: Array, combinations: list[LoadCombination], x_m: Array) -> Peak:
    """The greatest of `values`, shaped (station, combination), or zero if all are negative."""
    station, column = np.unravel_index(values.argmax(), values.shape)
    return Peak(max(float(values[station, column]), 0.0), combinations[column].name, x_m[station])


def load_factors(combinations: list[LoadCombination]) -> Array:
    """The factors, shaped (load, combination)."""
    return np.transpose([combination.factors for combination in combinations])


def lasting_load_factors(combinations: list[LoadCombination]) -> Array:
    """The factors for the loads' lasting parts, shaped (load, combination)."""
    return np.transpose([combination.lasting_factors for combination in combinations])


@dataclass(frozen=True)
class ElasticBeam:
    beam: Beam

    @cached_property
    def model(self) -> Model:
        return model_of(self.beam, linear=True)

    @cached_property
    def _batch_size(self) -> int:
        fitting = MOST_NODES_TIMES_COMBINATIONS // len(self.model.mesh.nodes_m)
        return max(1, min(self.model.in_case(0).batch, fitting))

    def batches(self, combinations: list[LoadCombination]) -> Iterator[list[LoadCombination]]:
        """The combinations, in groups that are small enough to solve at once."""
        for start in range(0, len(combinations), self._batch_size):
            yield combinations[start : start + self._batch_size]

    def piece_factors(self, factors: Array) -> Array:
        """Turn factors shaped (load, combination) into those on the mesh's pieces of the loads."""
        # A beam that can lift has two more loads, which hold its ends down if it would overturn.
        holding_forces = np.zeros((2, factors.shape[1]))
        return np.vstack([factors, holding_forces])[self.model.mesh.pieces.load]

    def solve(self, factors: Array) -> Solution:
        """The beam under factors shaped (load, combination), with a column for each combination."""
        mean_beam = self.model.beams(np.zeros((self.model.size, 1)))
        sizes = self.model.with_hold_down(self.piece_factors(factors))
        copies = mean_beam.select(np.zeros(sizes.shape[1], int))
        return self.model.equilibrium(copies, sizes, law=None, rough=False)
