"""A limit state's capacity, tabulated over cells of the concrete's strengths."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import ndtr

from groundbeam.mechanics.units import Array
from groundbeam.simulation.model import CUBE, TENSILE
from groundbeam_footing.model.limit_states import LimitState


@dataclass(frozen=True)
class Cells:
    """A grid over the cube's normal score and, if it is a variable of its own, the tensile one."""

    state: LimitState

    @cached_property
    def edges(self) -> Array:
        step = 0.5 if self.state.has_own_tensile else 0.25
        return np.concatenate([[-np.inf], np.arange(-8, 4.1, step), [np.inf]])

    @property
    def rows(self) -> list[int]:
        return [CUBE, TENSILE] if self.state.has_own_tensile else [CUBE]

    @cached_property
    def index(self) -> Array:
        """Each cell's place along each of `rows`."""
        return np.indices([len(self.edges) - 1] * len(self.rows)).reshape(len(self.rows), -1)

    @cached_property
    def masses(self) -> Array:
        return np.diff(ndtr(self.edges))[self.index].prod(axis=0)

    @cached_property
    def centres(self) -> Array:
        """The mean scores within each cell."""
        density = np.exp(-(self.edges**2) / 2) / np.sqrt(2 * np.pi)
        return (-np.diff(density) / np.diff(ndtr(self.edges)))[self.index]

    @cached_property
    def steel(self) -> tuple[Array, Array]:
        """Scores of the steel's strength, and their weights."""
        step = self.edges[2] - self.edges[1]
        scores = np.arange(-8, 3.1, 1.5 * step) if self.state.has_steel else np.zeros(1)
        return scores, np.exp(-(scores**2) / 2) / np.exp(-(scores**2) / 2).sum()

    @cached_property
    def capacities(self) -> Array:
        """As (face, cell, steel), at each cell's weak edge, so that no failing cell looks safe."""
        weak = np.maximum(self.edges, -8.5)[self.index][..., None]
        shape = len(self.masses), len(self.steel[0])
        faces = [self.state.capacity(face, weak[0], weak[-1], self.steel[0]) for face in (0, 1)]
        return np.array([np.broadcast_to(face, shape) for face in faces])

    def containing(self, u: Array) -> Array:
        along = np.searchsorted(self.edges, u[self.rows]) - 1
        return np.ravel_multi_index(tuple(along), [len(self.edges) - 1] * len(self.rows))
