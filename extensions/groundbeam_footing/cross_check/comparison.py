"""The second route as a witness against the search: what it finds, the mixture must cover."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from groundbeam.mechanics.units import Array
from groundbeam.simulation.model import CUBE
from groundbeam_footing.cross_check import subset_simulation
from groundbeam_footing.design_points.starting_points import traced, widened
from groundbeam_footing.model.limit_states import LimitState
from groundbeam_footing.sampling.importance_sampling import Stream

LEAST_BETA = 5.5  # the route goes at least this far, and 1 past the target
MOST_FAILURES = 128
MOST_TRACED = 12
# A failure is badly covered if one such sample would weigh this many times the probability.
HEAVY = 150
UNSEEN_SHARE = 0.2  # if so many failures are missed, β is 0.06 too high at 3.8


class _Failures(NamedTuple):
    """Realisations as one limit state sees them: its chance, and its likeliest face and station."""

    u: Array
    chance: Array
    face: Array
    station: Array

    def terms(self, stream: Stream) -> Array:
        """What each would add to the stream's sum, if it were drawn."""
        weights = map(stream.mixture.weight, stream.state.model.batches(self.u))
        return self.chance * np.concatenate([*weights])

    def varied(self, among: Array, state: LimitState) -> tuple[Array, Array, Array]:
        """A few of them, with one from each face and stretch before a second from any."""
        which = np.flatnonzero(among)
        stretch = np.round(state.x_m[self.station[which]] * state.model.beam.wavenumber)
        kinds = 2 * stretch + self.face[which] + 1j * state.case_of(self.station[which])
        earlier = np.tril(kinds[:, None] == kinds, -1).sum(axis=1)
        which = which[np.argsort(earlier, kind="stable")][: min(np.sum(earlier < 3), MOST_TRACED)]
        return self.u[:, which].astype(float), self.face[which], self.station[which]


@dataclass
class Witness:
    """Holds the second route's failures against the streams of one limit state, or of a union."""

    streams: Sequence[Stream]
    target_beta: float
    random: np.random.Generator
    faces: Sequence[int] = (0, 1)
    finding: subset_simulation.Finding = field(init=False)
    _failures: list[tuple[Stream, _Failures]] = field(init=False)

    def _fails(self, u: Array) -> Array:
        """After the limit states' rows, `u` has one for the steel of each."""
        states = [stream.state for stream in self.streams]
        u, steel = np.split(u, [states[0].size])
        solution = states[0].solve(u, rough=True, others=states[1:])
        reached = [s.reached(u, solution, own) for s, own in zip(states, steel, strict=True)]
        return np.max([each[face] for each in reached for face in self.faces], axis=0)

    def _seen(self, u: Array, *, rough: bool) -> list[tuple[Stream, _Failures]]:
        first, batches, seen = self.streams[0].state, [], []
        u = u[: first.size, :MOST_FAILURES]
        for part in (part.astype(float) for part in first.model.batches(u)):
            solution = first.solve(part, rough=rough, others=[s.state for s in self.streams[1:]])
            batches.append([stream.state.demands(part, solution) for stream in self.streams])
        for stream, found in zip(self.streams, zip(*batches, strict=True), strict=False):
            peak, stations = (np.concatenate(part, -1) for part in zip(*found, strict=True))
            cube, tensile = u[[CUBE, first.model.tensile_row]].astype(float)
            chances = stream.state.chances(cube, tensile, peak) * np.isin([[0], [1]], self.faces)
            face = chances.argmax(axis=0)
            seen.append(
                (stream, _Failures(u, chances.max(axis=0), face, np.choose(face, stations)))
            )
        return seen

    def _predicted(self) -> float:
        return sum(stream.mixture.places.probabilities.sum() for stream in self.streams)

    def look(self, effort: int = 1) -> None:
        """Take the second route, with `effort` times its usual population, and act on it."""
        first = self.streams[0].state
        shape = first.size + len(self.streams), effort * subset_simulation.POPULATION
        enough = max(LEAST_BETA, self.target_beta + 1)
        found = subset_simulation.narrow(self._fails, shape, first.model.batch, enough, self.random)
        for stream, seen in self._seen(found.sightings, rough=True):
            if (heavy := seen.terms(stream) > HEAVY * self._predicted()).any():
                stream.aim(traced(stream.mixture.places, *seen.varied(heavy, stream.state)))
        self.finding = replace(found, sightings=found.sightings[:, :0].copy())
        self._failures = self._seen(found.u, rough=False)
        self.mend()

    def mend(self, probability: float | None = None) -> None:
        """Add to each mixture the failures that it covers badly."""
        for stream, seen in self._failures:
            # A design point is the better cover. Where none is found, a tangent plane serves.
            for cover in (traced, widened):
                heavy = seen.terms(stream) > HEAVY * (probability or self._predicted())
                if heavy.mean() >= 0.05:
                    stream.aim(cover(stream.mixture.places, *seen.varied(heavy, stream.state)))

    def objects(self, probability: float) -> bool:
        """Whether the route found far more than `probability`, or failures that sampling misses."""
        if self.finding.bound:
            return False
        if self.finding.probability > probability * np.exp(3.5 * self.finding.log_error + 0.3):
            return True
        # Sampling would seldom meet a failure that alone would move its estimate so much.
        moves = [seen.terms(stream) / stream.samples for stream, seen in self._failures]
        return bool(np.mean(np.max(moves, axis=0) > probability / 4) >= UNSEEN_SHARE)
