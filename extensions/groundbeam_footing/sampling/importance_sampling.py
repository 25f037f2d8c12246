"""Importance sampling of one limit state.

Beams are drawn from a density that makes failure common. The probability of failure is then the
mean of (weight × chance of failure), where the weight is the true density over the one drawn from.
The steel's strength is integrated out, so a beam has a chance of failure, and not just 0 or 1.
See Melchers, "Importance sampling in structural systems", Structural Safety 6 (1989).
"""

from collections.abc import Mapping, Sequence
from copy import deepcopy
from math import ceil
from typing import Any, NamedTuple

import numpy as np

from groundbeam.mechanics.units import Array
from groundbeam.simulation.model import CUBE
from groundbeam.simulation.monte_carlo import generator
from groundbeam_footing.design_points.points import DesignPoints
from groundbeam_footing.design_points.search import with_planes_at_failures
from groundbeam_footing.model.limit_states import FACES, LimitState
from groundbeam_footing.sampling.density import SamplingDensity

HEAVIEST_KEPT = 16
FIRST_RANDOM_STREAM = 1
NO_OTHERS = frozenset[str]()


class _Batch(NamedTuple):
    """How to draw a batch again, which is cheaper than keeping it."""

    size: int
    random_state: Any


class _HeavySample(NamedTuple):
    """A sample that adds much to the estimate."""

    term: float
    face: int
    station: int
    batch: _Batch
    column: int


class _Solved(NamedTuple):
    """What is kept of some solved beams. The last axis of each array is the beam."""

    weights: Array
    concrete_scores: Array
    """The cube strength's and the tensile strength's."""
    stations: Array
    """Where the effect peaks on each face."""
    pulled_nodes: Array
    demands: list[Array]
    """`LimitState.demands` for the sampled limit state, and then for each of the others."""


class ImportanceSampler:
    """Samples aimed at one limit state. They are reduced at once to sums, so memory does not grow.

    For a series system it also sums the failures that come without those of the `others`.
    """

    def __init__(self, points: DesignPoints, random: np.random.Generator) -> None:
        self.random = random
        self.others: Sequence[LimitState] = ()
        self.widenings = 0
        self._start(points)

    def _start(self, points: DesignPoints) -> None:
        self.density = SamplingDensity(points)
        self.samples = 0
        self._sums: dict[frozenset[str], Array] = {}
        """For each set of the others that must hold: the terms' sum, and their squares' sum."""
        self._heaviest: list[_HeavySample] = []
        self.failures_by_station = np.zeros((2, len(self.state.x_m)))
        """The terms' sum for each face and station."""
        self.failures_by_pulled_node = np.zeros(len(self.state.model.mesh.nodes_m))
        """The terms' sum where the soil pulls, by the node at which it pulls most."""

    @property
    def points(self) -> DesignPoints:
        return self.density.points

    @property
    def state(self) -> LimitState:
        return self.points.state

    def aim_at(self, points: DesignPoints) -> None:
        """Start again with other design points. Keeping the old samples would bias the estimate."""
        if points is not self.points:
            self._start(points)

    def sample(self, count: int) -> None:
        """Draw and solve `count` more beams, and add them to the sums."""
        batch_count = ceil(count / self.state.model.batch)
        edges = np.linspace(0, count, batch_count + 1).round().astype(int)
        batches, solved_batches = [], []
        for size in np.diff(edges).tolist():
            batches.append(_Batch(size, self.random.bit_generator.state))
            solved_batches.append(self._solve(*self.density.draw(self.random, size)))
        solved = _concatenate(solved_batches)

        cube, tensile = solved.concrete_scores
        chances = self.state.chances(cube, tensile, solved.demands[0])
        terms = solved.weights * chances.max(axis=0)
        faces = chances.argmax(axis=0)
        stations = solved.stations[faces, np.arange(count)]

        self.samples += count
        self._add_to_sums(terms, solved)
        self._add_to_places(terms, faces, stations, solved.pulled_nodes)
        for i in np.argsort(terms)[-HEAVIEST_KEPT:]:
            batch = np.searchsorted(edges, i, "right") - 1
            heavy = _HeavySample(terms[i], faces[i], stations[i], batches[batch], i - edges[batch])
            self._heaviest.append(heavy)
        self._heaviest = sorted(self._heaviest, key=lambda heavy: -heavy.term)[:HEAVIEST_KEPT]

    def _solve(self, u: Array, weights: Array) -> _Solved:
        model = self.state.model
        solution = self.state.solve(u, others=self.others)
        demand, stations = self.state.demands(u, solution)
        other_demands = [other.demands(u, solution)[0] for other in self.others]
        return _Solved(
            weights=weights,
            concrete_scores=u[[CUBE, model.tensile_row]],
            stations=stations,
            pulled_nodes=model.pulled_node(u, solution),
            demands=[demand, *other_demands],
        )

    def _add_to_sums(self, terms: Array, solved: _Solved) -> None:
        cube, tensile = solved.concrete_scores
        terms_without = {NO_OTHERS: terms}
        for other, demand in zip(self.others, solved.demands[1:], strict=True):
            holds = 1 - other.chances(cube, tensile, demand).max(axis=0)
            for names, earlier_terms in list(terms_without.items()):
                terms_without[names | {other.name}] = earlier_terms * holds
        for names, values in terms_without.items():
            self._sums[names] = self._sums.get(names, 0) + np.array([values.sum(), values @ values])

    def _add_to_places(
        self, terms: Array, faces: Array, stations: Array, pulled_nodes: Array
    ) -> None:
        by_station = self.failures_by_station
        places = np.ravel_multi_index((faces, stations), by_station.shape)
        by_station += np.bincount(places, terms, by_station.size).reshape(by_station.shape)
        by_node = self.failures_by_pulled_node
        pulls = pulled_nodes >= 0
        by_node += np.bincount(pulled_nodes[pulls], terms[pulls], by_node.size)

    @property
    def is_dominated(self) -> bool:
        """Whether a few samples carry the variance, a sign of failures that the density misses."""
        if self.density.plain_share == 1:
            return False
        heaviest_squares = sum(heavy.term**2 for heavy in self._heaviest)
        _, all_squares = self._sums[NO_OTHERS]
        return heaviest_squares > 0.5 * all_squares > 0

    def widen(self) -> None:
        """Add a tangent plane at each of the heaviest samples, and start again."""
        heaviest = [heavy for heavy in self._heaviest if heavy.term]
        replay = deepcopy(self.random)
        columns = []
        for heavy in heaviest:
            replay.bit_generator.state = heavy.batch.random_state
            u, _ = self.density.draw(replay, heavy.batch.size)
            columns.append(u[:, heavy.column])
        faces = np.array([heavy.face for heavy in heaviest])
        stations = np.array([heavy.station for heavy in heaviest])
        points = self.points.capped(self.probability)
        self.aim_at(with_planes_at_failures(points, np.transpose(columns), faces, stations))
        self.widenings += 1

    @property
    def probability(self) -> float:
        return self.estimate()[0]

    def estimate(self, without: frozenset[str] = NO_OTHERS) -> tuple[float, float]:
        """The probability of this limit state and none of `without`, and that estimate's variance.

        Any that is not among the `others` is taken never to come with this one, which errs safe.
        """
        tracked = without & {other.name for other in self.others}
        mean, mean_square = self._sums[tracked] / self.samples
        return float(mean), float(max(mean_square - mean**2, 0) / (self.samples - 1))


def _concatenate(batches: Sequence[_Solved]) -> _Solved:
    demands_by_state = zip(*(batch.demands for batch in batches), strict=True)
    return _Solved(
        weights=np.concatenate([batch.weights for batch in batches]),
        concrete_scores=np.hstack([batch.concrete_scores for batch in batches]),
        stations=np.hstack([batch.stations for batch in batches]),
        pulled_nodes=np.concatenate([batch.pulled_nodes for batch in batches]),
        demands=[np.concatenate(demands, axis=-1) for demands in demands_by_state],
    )


def generator_for(state: LimitState, seed: int, first_stream: int) -> np.random.Generator:
    """Each limit state has random numbers of its own, so that none depends on the others'."""
    return generator(seed, first_stream + list(FACES).index(state.name))


def samplers_for(by_state: Mapping[str, DesignPoints], seed: int) -> dict[str, ImportanceSampler]:
    """A sampler, with no samples yet, for the design points of each limit state."""
    return {
        name: ImportanceSampler(points, generator_for(points.state, seed, FIRST_RANDOM_STREAM))
        for name, points in by_state.items()
    }
