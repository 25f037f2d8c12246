"""The second route as a witness against the search: what it finds, the mixture must cover."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from groundbeam.mechanics.units import Array
from groundbeam.probability import second_route
from groundbeam.probability.importance import Stream
from groundbeam.probability.models import CUBE
from groundbeam.probability.weak_places import traced, widened

LEAST_BETA = 5.5  # the route goes at least this far, and 1 past the target
MOST_FAILURES = 96
MOST_TRACED = 12
# A failure is badly covered if one such sample would weigh this many times the probability.
HEAVY = 150
UNSEEN_SHARE = 0.2  # if so many failures are missed, β is 0.06 too high at 3.8


@dataclass
class Witness:
    """Holds the second route's failures against the streams of one limit state, or of a union."""

    streams: Sequence[Stream]
    target_beta: float
    random: np.random.Generator
    faces: Sequence[int] = (0, 1)
    finding: second_route.Finding = field(init=False)
    _failures: list[tuple[Array, Array]] = field(init=False)
    """For each stream, the chance of each face and its weakest station, in each failure."""

    def _fails(self, u: Array) -> Array:
        """After the limit states' rows, `u` has one for the steel of each."""
        states = [stream.state for stream in self.streams]
        u, steel = np.split(u, [states[0].size])
        solution = states[0].solve(u, rough=True)
        reached = [s.reached(u, solution, own) for s, own in zip(states, steel, strict=True)]
        return np.array(reached)[:, list(self.faces)].any(axis=(0, 1))

    @property
    def _u(self) -> Array:
        return self.finding.u[: self.streams[0].state.size, :MOST_FAILURES]

    def look(self, effort: int = 1) -> None:
        """Take the second route, with `effort` times its usual population."""
        first = self.streams[0].state
        shape = first.size + len(self.streams), effort * second_route.POPULATION
        enough = max(LEAST_BETA, self.target_beta + 1)
        self.finding = second_route.narrow(
            self._fails, shape, first.model.batch, enough, self.random
        )
        self._failures, batches = [], []
        if self.finding.bound:
            return
        for u in first.model.batches(self._u):
            solution = first.solve(u)
            batches.append([stream.state.peaks(u, solution) for stream in self.streams])
        concrete, wanted = self._u[[CUBE, first.model.tensile_row]], np.isin([[0], [1]], self.faces)
        for stream, found in zip(self.streams, zip(*batches, strict=True), strict=True):
            peak, station = (np.hstack(part) for part in zip(*found, strict=True))
            self._failures.append(
                (stream.state.chances(concrete[0], concrete[1], peak) * wanted, station)
            )

    def _terms(self, index: int) -> Array:
        """What each failure would add to one stream's sum."""
        return self._failures[index][0].max(axis=0) * self.streams[index].mixture.weight(self._u)

    def mend(self, probability: float | None = None) -> None:
        """Add to each mixture the failures that it covers badly, and start its samples again."""
        for index, (chances, stations) in enumerate(self._failures):
            stream, face = self.streams[index], chances.argmax(axis=0)
            station = stations[face, np.arange(len(face))]
            # A design point is the better cover. Where none is found, a tangent plane serves.
            for cover in (traced, widened):
                predicted = sum(s.mixture.places.probabilities.sum() for s in self.streams)
                terms = self._terms(index) / (probability or predicted)
                if np.mean(terms > HEAVY) < 0.05:
                    break
                heavy = np.flatnonzero(terms > HEAVY)[:MOST_TRACED]
                stream.restart(
                    cover(stream.mixture.places, self._u[:, heavy], face[heavy], station[heavy])
                )

    def objects(self, probability: float) -> bool:
        """Whether the route found far more than `probability`, or failures that sampling misses."""
        if self.finding.bound:
            return False
        if self.finding.probability > probability * np.exp(3.5 * self.finding.log_error + 0.3):
            return True
        # Sampling would seldom meet a failure that alone would move its estimate so much.
        moves = [self._terms(i) / stream.samples for i, stream in enumerate(self.streams)]
        return bool(np.mean(np.max(moves, axis=0) > probability / 4) >= UNSEEN_SHARE)
