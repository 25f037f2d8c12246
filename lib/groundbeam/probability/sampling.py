"""Sampling limit states, and their unions, until each estimate is precise enough."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from groundbeam.errors import ConvergenceError
from groundbeam.probability import moments
from groundbeam.probability.importance import Mixture, Stream
from groundbeam.probability.limit_states import FACES, LimitState
from groundbeam.probability.results import Estimate, Place
from groundbeam.probability.simulation import generator
from groundbeam.probability.weak_places import search

BOUND = 1e-10  # anything rarer is reported as this bound
PILOT = 160
MOST_SAMPLES = 200_000
FIRST_SAMPLES = 1000
MOST_WIDENINGS = 6
Z_95 = 1.96


def _places(stream: Stream, weight: float) -> list[Place]:
    """The stream's failures, gathered around their likeliest stations."""
    x, reach = stream.state.x_m, 0.6 / moments.wavenumber(stream.state.model.beam)
    shares = stream.by_station.reshape(2, -1) / (stream.by_station.sum() or 1)
    modes, found = FACES[stream.state.name], []
    if modes[0] == modes[1]:
        shares = shares.sum(axis=0, keepdims=True)
    for mode, left in zip(modes, shares, strict=False):
        while left.max() > 0:
            peak = x[left.argmax()]
            near = np.abs(x - peak) <= reach
            found.append(Place(round(float(peak), 2) + 0.0, mode, weight * float(left[near].sum())))
            left = left * ~near
    return found


@dataclass(frozen=True)
class _Union:
    """Any of several limit states: the likeliest, plus what each further one adds to those before.

    So a union is never less likely than one of its parts, nor likelier than their sum.
    """

    streams: Sequence[Stream]

    def terms(self) -> list[tuple[Stream, float, float]]:
        ordered = sorted(self.streams, key=lambda stream: -stream.estimate()[0])
        names = [stream.state.name for stream in ordered]
        return [(s, *s.estimate(frozenset(names[:i]))) for i, s in enumerate(ordered)]

    def totals(self) -> tuple[float, float]:
        """The probability and its standard error."""
        _, probabilities, variances = zip(*self.terms(), strict=True)
        return sum(probabilities), np.sqrt(sum(variances))

    def predicted(self) -> float:
        return sum(stream.mixture.places.probabilities.sum() for stream in self.streams)

    def shortfall(self, cov: float) -> float:
        """How many times the present samples are needed; 1 or less is enough."""
        probability, error = self.totals()
        if probability + 10 * error < BOUND and self.predicted() < 100 * BOUND:
            return 0.0
        return (error / probability / cov) ** 2 if probability else 4.0

    def estimate(self, name: str) -> Estimate:
        probability, error = self.totals()
        samples, terms = sum(stream.samples for stream in self.streams), self.terms()
        if self.shortfall(1.0) == 0 and probability < BOUND:
            if not all(stream.mixture.places.settled.all() for stream in self.streams):
                raise ConvergenceError(f"the search for {name}'s weakest places did not converge")
            return Estimate(BOUND, (0.0, BOUND), None, True, samples, (), {})
        if probability == 0:
            # No failure in the plain share of the samples: the rule of three.
            bound = min(1.0, sum(3 / (s.samples * s.mixture.plain_share) for s in self.streams))
            return Estimate(bound, (0.0, bound), None, True, samples, (), {})
        places = [place for s, p, _ in terms for place in _places(s, p / probability)]
        each = [(s.mixture.places.shares(), p / probability) for s, p, _ in terms]
        shares = {source: sum(w * parts[source] for parts, w in each) for source in each[0][0]}
        # Nothing near 1 can be told from fewer than one survivor.
        least = 1 / terms[0][0].samples
        probability = min(probability, 1 - least / 2)
        if probability < 0.5:
            spread = np.exp(Z_95 * error / probability)
            interval = probability / spread, min(probability * spread, 1.0)
        else:
            half = Z_95 * error + 2 * least
            interval = probability - half, min(probability + half, 1.0)
        likely = sorted((p for p in places if p.share >= 0.005), key=lambda p: -p.share)
        low, high = map(float, interval)
        cov = float(error / probability)
        return Estimate(probability, (low, high), cov, False, samples, tuple(likely), shares)


def _sample(
    unions: Iterable[_Union], cov: float, most: int, progress: Callable[[int, int], None] | None
) -> None:
    """Add samples where they cut the variance most, until every union is precise enough."""
    unions = list(unions)
    streams = list({id(stream): stream for union in unions for stream in union.streams}.values())
    while True:
        wanted = {id(stream): 0 for stream in streams}
        for union in unions:
            if not all(stream.samples for stream in union.streams):
                for stream in union.streams:
                    # A part that can hardly matter to its union gets only a first look.
                    minor = _Union([stream]).predicted() < 0.02 * union.predicted()
                    first = FIRST_SAMPLES // (4 if minor else 1) * (not stream.samples)
                    wanted[id(stream)] = max(wanted[id(stream)], first)
            elif (shortfall := union.shortfall(cov)) > 1:
                terms = [term for term in union.terms() if term[0].samples < most]
                if terms:
                    stream = max(terms, key=lambda t: (t[2] / t[0].samples, -t[0].samples))[0]
                    more = min(int(stream.samples * (shortfall - 1)) + 100, most - stream.samples)
                    wanted[id(stream)] = max(wanted[id(stream)], more)
        done = sum(stream.samples for stream in streams)
        if progress:
            progress(done, done + sum(wanted.values()))
        if not any(wanted.values()):
            return
        stream = max(streams, key=lambda stream: wanted[id(stream)])
        more = wanted[id(stream)]
        if more > 4 * FIRST_SAMPLES and stream.lopsided and stream.widenings < MOST_WIDENINGS:
            stream.widen()
        stream.extend(min(more, 2 * FIRST_SAMPLES))


class Sampling:
    """Limit states of one model, and the small plain sample from which their searches start."""

    def __init__(self, states: Sequence[LimitState], seed: int) -> None:
        self.states, self.seed = states, seed
        self.u = generator(seed).standard_normal((states[0].size, PILOT))
        self.pilot = states[0].model.solve(self.u)
        self.unsettled: list[str] = []

    def _stream(self, state: LimitState, parts: Mapping[str, Sequence[str]]) -> Stream:
        solution = state.solve(self.u) if state.name == "cracking" else self.pilot
        places = search(state, state.effect(self.u, solution))
        self.unsettled += [] if places.settled.all() else [state.name]
        joint = {other for each in parts.values() if state.name in each for other in each}
        others = [other for other in self.states if other.name in joint - {state.name}]
        return Stream(
            Mixture(places), others, generator(self.seed, 1 + list(FACES).index(state.name))
        )

    def estimates(
        self,
        parts: Mapping[str, Sequence[str]],
        cov: float,
        most_samples: int = MOST_SAMPLES,
        progress: Callable[[int, int], None] | None = None,
    ) -> dict[str, Estimate]:
        """For each name in `parts`, the chance of any of the limit states that it lists."""
        streams = {state.name: self._stream(state, parts) for state in self.states}
        unions = {name: _Union([streams[part] for part in each]) for name, each in parts.items()}
        _sample(unions.values(), cov, most_samples, progress)
        return {name: union.estimate(name) for name, union in unions.items()}
