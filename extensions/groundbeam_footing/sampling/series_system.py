"""From the sums of one or more streams of samples to an estimate of any of their limit states."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from groundbeam.errors import ConvergenceError
from groundbeam_footing.model.limit_states import FACES
from groundbeam_footing.report.results import Estimate, Place
from groundbeam_footing.sampling.importance_sampling import Stream

BOUND = 1e-10  # anything rarer is reported as this bound
FRUITLESS = 4000  # samples with no failure, after which the second route's bound is taken
Z_95 = 1.96


def _places(stream: Stream, weight: float) -> list[Place]:
    """The stream's failures, gathered around their likeliest stations."""
    x, reach = stream.state.watches.x_m, 0.6 / stream.state.model.beam.wavenumber
    shares = stream.by_station.reshape(2, -1, len(x)).sum(axis=1) / (stream.by_station.sum() or 1)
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


def _by_case(parts: Sequence[tuple[Stream, float]]) -> dict[str, float]:
    """Each combination's share of the failures, the greatest first, if there are several."""
    cases = parts[0][0].state.model.loading.cases
    own = (s.by_station.reshape(2, len(cases), -1).sum(axis=(0, 2)) for s, _ in parts)
    shares = np.sum(
        [w * each / (each.sum() or 1) for each, (_, w) in zip(own, parts, strict=True)], 0
    )
    return {str(cases[i]): float(shares[i]) for i in np.argsort(-shares) if shares[i] and cases[1:]}


@dataclass(frozen=True)
class Union:
    """Any of several limit states: the likeliest, plus what each further one adds to those before.

    So a union is never less likely than one of its parts, nor likelier than their sum.
    """

    streams: Sequence[Stream]
    bound: float | None = None
    """The second route's bound, if it too found no failure."""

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
        if self._negligible():
            return 0.0
        if probability:
            return (error / probability / cov) ** 2
        tried = min(stream.samples for stream in self.streams) >= FRUITLESS
        return 0.0 if tried and self.bound is not None else 4.0

    def _negligible(self) -> bool:
        probability, error = self.totals()
        return probability + 10 * error < BOUND and self.predicted() < 100 * BOUND

    def estimate(self, name: str) -> Estimate:
        probability, error = self.totals()
        samples, terms = sum(stream.samples for stream in self.streams), self.terms()
        if self._negligible():
            settled = all(stream.mixture.places.settled.all() for stream in self.streams)
            # Without the search, only the second route vouches for a bound.
            if not (bound := BOUND if settled else self.bound):
                raise ConvergenceError(f"the search for {name}'s weakest places did not converge")
            return Estimate(bound, (0.0, bound), None, True, samples, (), {})
        if probability == 0:
            # No failure in the plain share of the samples: the rule of three.
            plain = sum(3 / (s.samples * s.mixture.plain_share) for s in self.streams)
            bound = min(plain, self.bound or 1.0)
            return Estimate(bound, (0.0, bound), None, True, samples, (), {})
        places = [place for s, p, _ in terms for place in _places(s, p / probability)]
        each = [(s.mixture.places.shares(), p / probability) for s, p, _ in terms]
        shares = {source: sum(w * parts[source] for parts, w in each) for source in each[0][0]}
        leading = _by_case([(s, p / probability) for s, p, _ in terms])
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
        found = probability, (low, high), cov, False, samples, tuple(likely), shares
        return Estimate(*found, leading=leading)
