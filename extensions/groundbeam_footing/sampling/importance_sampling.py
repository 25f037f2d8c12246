"""Importance sampling from a mixture over all weak places, and the running sums that it feeds."""

from collections.abc import Sequence
from copy import deepcopy
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from scipy.special import ndtr, ndtri

from groundbeam.mechanics.units import Array
from groundbeam.simulation.model import CUBE
from groundbeam_footing.design_points.form import WeakPlaces
from groundbeam_footing.design_points.starting_points import capped, widened
from groundbeam_footing.model.limit_states import LimitState

FLATTENING = 0.85  # weights go as this power of the predicted probabilities, in case those are off
LEAST_PLAIN = 0.03  # the share of samples drawn with no shift, which bounds every weight
HEAVIEST = 16


@dataclass(frozen=True)
class Mixture:
    """Picks a place and a cell of concrete, and shifts the other variables towards failure there.

    Each sample is weighed against the whole mixture, so the estimate is unbiased however good
    the search was, and a failure that several places share is counted once.
    """

    places: WeakPlaces

    @cached_property
    def plain_share(self) -> float:
        """Failures that are common need no help."""
        return float(np.clip(2.5 * self.places.probabilities.sum(), LEAST_PLAIN, 1))

    @cached_property
    def weights(self) -> Array:
        flat = (self.places.chances / self.places.chances.max()) ** FLATTENING
        totals = flat.sum(axis=1, keepdims=True) + 1e-300
        # A place whose search did not settle may be the weakest, so it is sampled as if it were.
        flat *= np.where(self.places.settled[:, None], 1, totals.max() / totals)
        return flat / flat.sum()

    def draw(self, random: np.random.Generator, count: int) -> tuple[Array, Array]:
        """`count` realisations, and the weight of each."""
        places, cells = self.places, self.places.cells
        u = random.standard_normal((cells.state.size, count))
        shifted = np.flatnonzero(random.random(count) >= self.plain_share)
        picks = random.choice(self.weights.size, len(shifted), p=self.weights.ravel())
        place, cell = np.divmod(picks, self.weights.shape[1])
        u[:, shifted] += places.directions[place].toarray().T * places.distances[place, cell]
        low, high = (ndtr(cells.edges[cells.index[:, cell] + side]) for side in (0, 1))
        within = low + (high - low) * random.random(low.shape)
        u[np.array(cells.rows)[:, None], shifted] = ndtri(np.clip(within, 1e-30, 1 - 1e-16))
        return u, self.weight(u)

    def weight(self, u: Array) -> Array:
        """The true density over the mixture's."""
        places, cells = self.places, self.places.cells
        cell = cells.containing(u)
        distance = places.distances[:, cell]
        ratios = np.exp(distance * (places.directions @ u) - distance**2 / 2)
        ratio = np.sum(self.weights[:, cell] * ratios, axis=0) / cells.masses[cell]
        return 1 / (self.plain_share + (1 - self.plain_share) * ratio)


class _Heavy(NamedTuple):
    """A sample that weighs much in the sum, and how to draw its batch again."""

    term: float
    face: int
    station: int
    column: int
    size: int
    random_state: Any


@dataclass
class Stream:
    """Samples aimed at one limit state, reduced at once to sums, so memory does not grow.

    For each set of the `others`, it sums the failures of its own state that come without any of
    theirs. A union of limit states is put together from those.
    """

    mixture: Mixture
    others: Sequence[LimitState]
    random: np.random.Generator
    samples: int = 0
    sums: dict[frozenset[str], Array] = field(default_factory=dict)
    by_station: Array = field(default_factory=lambda: np.zeros(1))
    lifting: Array = field(default_factory=lambda: np.zeros(1))
    """The failures in which the soil pulls, by the node at which it pulls most."""
    heaviest: list[_Heavy] = field(default_factory=list)
    widenings: int = 0

    @property
    def state(self) -> LimitState:
        return self.mixture.places.cells.state

    def extend(self, count: int) -> None:
        model, states, batches = self.state.model, [self.state, *self.others], []
        edges, drawn = np.linspace(0, count, -(-count // model.batch) + 1).round().astype(int), []
        for size in np.diff(edges):
            drawn.append((int(size), self.random.bit_generator.state))
            u, weight = self.mixture.draw(self.random, int(size))
            solution = self.state.solve(u, others=self.others)
            peaks, stations = zip(*(state.demands(u, solution) for state in states), strict=True)
            concrete, pulled = u[[CUBE, model.tensile_row]], model.pulled_node(u, solution)
            batches.append((concrete, weight, stations[0], pulled, *peaks))
        concrete, weight, station, pulled, *peak = (
            np.concatenate(p, axis=-1) for p in zip(*batches, strict=True)
        )

        own = self.state.chances(concrete[0], concrete[1], peak[0])
        terms = {frozenset[str](): weight * own.max(axis=0)}
        for state, its_peak in zip(self.others, peak[1:], strict=True):
            survives = 1 - state.chances(concrete[0], concrete[1], its_peak).max(axis=0)
            terms |= {without | {state.name}: term * survives for without, term in terms.items()}
        for without, term in terms.items():
            self.sums[without] = self.sums.get(without, 0) + np.array([term.sum(), term @ term])
        face, stations_in_all = own.argmax(axis=0), len(self.state.x_m)
        where = face * stations_in_all + station[face, np.arange(count)]
        self.by_station = self.by_station + np.bincount(
            where, terms[frozenset()], 2 * stations_in_all
        )
        by_node = np.bincount(pulled + 1, terms[frozenset()], len(model.mesh.nodes_m) + 1)
        self.lifting = self.lifting + by_node[1:]
        self.samples += count
        for i in np.argsort(terms[frozenset()])[-HEAVIEST:]:
            batch = np.searchsorted(edges, i, "right") - 1
            place = face[i], station[face[i], i], i - edges[batch]
            self.heaviest.append(_Heavy(terms[frozenset()][i], *place, *drawn[batch]))
        self.heaviest = sorted(self.heaviest, key=lambda heavy: -heavy.term)[:HEAVIEST]

    @property
    def lopsided(self) -> bool:
        """Whether a few samples carry the variance, a sign of failures that the mixture misses."""
        squares = sum(heavy.term**2 for heavy in self.heaviest)
        return self.mixture.plain_share < 1 and squares > 0.5 * self.sums[frozenset()][1] > 0

    def widen(self) -> None:
        """Cover the heaviest samples better, and start again so that no bias comes of it."""
        heavy, random, columns = [h for h in self.heaviest if h.term], deepcopy(self.random), []
        for each in heavy:
            random.bit_generator.state = each.random_state
            columns.append(self.mixture.draw(random, each.size)[0][:, each.column])
        face, station = np.array([(each.face, each.station) for each in heavy]).T
        places = capped(self.mixture.places, self.estimate()[0])
        self.aim(widened(places, np.transpose(columns), face, station))
        self.widenings += 1

    def aim(self, places: WeakPlaces) -> None:
        """Start again with these places, unless they are the present ones."""
        if places is self.mixture.places:
            return
        self.mixture, self.samples, self.sums, self.heaviest = Mixture(places), 0, {}, []
        self.by_station = self.lifting = np.zeros(1)

    def estimate(self, without: frozenset[str] = frozenset()) -> tuple[float, float]:
        """The probability of this state and none of `without`, and that estimate's variance.

        Those that are not among the `others` are taken never to come with it, which errs safe.
        """
        mean, square = self.sums[without & {other.name for other in self.others}] / self.samples
        return float(mean), float(max(square - mean**2, 0) / (self.samples - 1))
