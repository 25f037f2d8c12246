"""A second route to a rare event, which takes no gradient and knows nothing of the search.

It is subset simulation in the size of the scatter. Every variable is first widened until the
event is common. The scatter then narrows step by step, and Markov chains breed the realisations
that still fail into a full population again. A way of failing with the index β has about the
index β/s when the scatter is s times wider. So the one that governs at the end is common from the
start, however long its tail, which is not so when the steps are in the safety margin.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, ndtri

from groundbeam.mechanics.units import Array

POPULATION = 128
SURVIVING = 0.2  # the share that each step aims to keep
RARE, LATER = 1e-3, 0.625
FIRST_BETA = 1.45  # what the widest scatter makes of the highest β of interest
FARTHEST = 8.5  # beyond this score, a soil may be too soft to solve
MOST_STEPS = 60
MOST_NUMBERS = 2_000_000  # in the failures that are kept from one step, or from all the wider ones
# The chains leave their realisations correlated, which multiplies each step's variance.
CORRELATION = 4.0


@dataclass(frozen=True)
class Finding:
    probability: float
    log_error: float
    """The standard error of the probability's logarithm."""
    u: Array
    """Realisations in which the event happened. With none, `probability` is an upper bound."""
    sightings: Array
    """Some in which it happened at a wider scatter. They hold ways that chance later lost."""

    @property
    def bound(self) -> bool:
        return not self.u.size


def _widened(z: Array, scale: float) -> Array:
    return np.clip(np.float32(scale) * z, -FARTHEST, FARTHEST)


@dataclass
class _Population:
    """Standard normal scores, and whether the event happens when they are widened."""

    happens: Callable[[Array], Array]
    z: Array
    batch: int
    random: np.random.Generator
    stride: float = 0.7

    def hits(self, z: Array, scale: float, which: Array | None = None) -> Array:
        which = np.arange(z.shape[1]) if which is None else which
        parts = (z[:, which[i : i + self.batch]] for i in range(0, len(which), self.batch))
        return np.concatenate([self.happens(_widened(part, scale).astype(float)) for part in parts])

    def tried(self, scale: float) -> tuple[Array, Array]:
        """Where the event happens, and the same without the twins that refused moves leave."""
        _, distinct, twin = np.unique(self.z[:2].T @ [1, np.pi], True, True)
        hit = self.hits(self.z, scale, distinct)
        return hit[twin], distinct[hit]

    def breed(self, hit: Array, scale: float, count: int) -> None:
        """Make `count` realisations of the hits, and of the steps of Markov chains from them."""
        hits = self.random.permutation(np.flatnonzero(hit))[:count]
        self.z = self.z[:, np.resize(hits, count)]
        chains, misses = (
            np.arange(max(len(hits), int(SURVIVING * count))),
            np.arange(len(hits), count),
        )
        while misses.size:
            now = self.z[:, chains[: len(misses)]]
            noise = self.random.standard_normal(now.shape, dtype=np.float32)
            moved = (1 - self.stride**2) ** 0.5 * now + self.stride * noise
            accepted = self.hits(moved, scale)
            chains, misses = np.split(misses, [len(accepted)])
            self.z[:, chains] = np.where(accepted, moved, now)
            self.stride = min(0.9, self.stride * float(np.exp(0.7 * (accepted.mean() - 0.4))))


def _index(probability: float) -> float:
    return float(-ndtri(min(probability, 0.98)))


def narrow(
    happens: Callable[[Array], Array],
    shape: tuple[int, int],
    batch: int,
    enough_beta: float,
    random: np.random.Generator,
) -> Finding:
    """The probability of an event, by a population shaped (variable, realisation).

    `happens` tells where it happens in up to `batch` realisations. The route ends early, with a
    bound, once it is clear that the event's β is above `enough_beta`.
    """
    population = _Population(happens, random.standard_normal(shape, np.float32), batch, random)
    count, scale, wider = shape[1], max(enough_beta / FIRST_BETA, 1), np.inf
    probability, variance, slope = 1.0, 0.0, 5.5
    none, most = np.empty((shape[0], 0), np.float32), max(MOST_NUMBERS // shape[0], 20)
    sightings = [none]

    def finding(probability: float, u: Array) -> Finding:
        return Finding(float(probability), variance**0.5, u, np.hstack(sightings))

    for _ in range(MOST_STEPS):
        hit, distinct = population.tried(scale)
        hits = int(hit.sum())
        if hits < count / 20 and wider < np.inf:
            scale = 2 / (1 / scale + 1 / wider)
            continue
        before, probability = probability, probability * max(hits, 0.5) / count
        variance += (1 / max(hits, 1) - 1 / count) * (CORRELATION if wider < np.inf else 1)
        if scale == 1 and hits:
            return finding(
                probability, population.z[:, random.permutation(hit.nonzero()[0])[:most]]
            )
        # Narrowing the scatter by s raises β at least s times, if the safe region is convex.
        least_beta = scale * _index(probability * np.exp(variance**0.5))
        if least_beta >= enough_beta or not hits:
            return finding(ndtr(-min(least_beta, enough_beta)), none)
        if wider < np.inf:
            sightings.append(_widened(population.z[:, distinct[: most // 6]], scale))
        # Ways of failing are met at the wider steps, so the later ones can do with fewer.
        count = shape[1] if probability > RARE else int(LATER * shape[1])
        population.breed(hit, scale, count)
        if wider < np.inf:
            rise = (_index(probability) - _index(before)) / (1 / scale - 1 / wider)
            slope = float(np.clip((2 * slope + rise) / 3, 1, 10))
        step = (_index(SURVIVING * probability) - _index(probability)) / slope
        # A last step that is a little long saves a whole one.
        wider, scale = scale, 1 if 1 / scale + 1.3 * step >= 1 else 1 / (1 / scale + step)
    return finding(probability, none)
