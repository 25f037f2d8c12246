"""A limit state's capacity, tabulated over a grid of the concrete's and the steel's strengths.

A score is a standard normal value: a strength's distance from its mean, in standard deviations.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import ndtr

from groundbeam.mechanics.units import Array
from groundbeam.simulation.model import CUBE, TENSILE
from groundbeam_footing.model.limit_states import LimitState

LOWEST_SCORE = -8.5  # stands for the edge of the weakest cell, which has none


@dataclass(frozen=True)
class StrengthGrid:
    """Cells over the cube strength's score and, if it is a variable of its own, the tensile one."""

    state: LimitState

    @property
    def rows(self) -> list[int]:
        """The rows of `u` that the grid spans."""
        return [CUBE, TENSILE] if self.state.has_own_tensile else [CUBE]

    @cached_property
    def edges(self) -> Array:
        """The scores that part the cells, along each of `rows`."""
        step = 0.5 if self.state.has_own_tensile else 0.25
        return np.concatenate([[-np.inf], np.arange(-8, 4.1, step), [np.inf]])

    @property
    def _shape(self) -> list[int]:
        return [len(self.edges) - 1] * len(self.rows)

    @cached_property
    def lower_edge_indices(self) -> Array:
        """Which of `edges` is each cell's lower one, as (row, cell)."""
        return np.indices(self._shape).reshape(len(self.rows), -1)

    @cached_property
    def probabilities(self) -> Array:
        """The probability that the concrete falls in each cell."""
        return np.diff(ndtr(self.edges))[self.lower_edge_indices].prod(axis=0)

    @cached_property
    def centres(self) -> Array:
        """The mean scores within each cell, as (row, cell)."""
        density = np.exp(-(self.edges**2) / 2) / np.sqrt(2 * np.pi)
        return (-np.diff(density) / np.diff(ndtr(self.edges)))[self.lower_edge_indices]

    @cached_property
    def steel_scores(self) -> Array:
        """The scores of the steel's strength at which the capacity is tabulated."""
        if not self.state.has_steel:
            return np.zeros(1)
        step = self.edges[2] - self.edges[1]
        return np.arange(-8, 3.1, 1.5 * step)

    @cached_property
    def steel_weights(self) -> Array:
        """The probability that each of `steel_scores` stands for."""
        density = np.exp(-(self.steel_scores**2) / 2)
        return density / density.sum()

    @cached_property
    def capacities(self) -> Array:
        """As (face, cell, steel), at each cell's weak edge, so that no failing cell looks safe."""
        weak_edges = np.maximum(self.edges, LOWEST_SCORE)[self.lower_edge_indices][..., None]
        cube, tensile = weak_edges[0], weak_edges[-1]
        shape = len(self.probabilities), len(self.steel_scores)
        by_face = [self.state.capacity(face, cube, tensile, self.steel_scores) for face in (0, 1)]
        return np.array([np.broadcast_to(capacity, shape) for capacity in by_face])

    def cells_of(self, u: Array) -> Array:
        """The cell in which each column of `u` lies."""
        indices = np.searchsorted(self.edges, u[self.rows]) - 1
        return np.ravel_multi_index(tuple(indices), self._shape)
