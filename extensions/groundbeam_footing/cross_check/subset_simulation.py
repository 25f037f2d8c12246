"""Subset simulation: a rough probability of a rare event, with no gradient and no design point.

A rare event is reached through a series of commoner ones. At each level the realisations that
fail are kept, and Markov chains grow them into a full population again. The probability is the
product of the shares kept. See Au and Beck, "Estimation of small failure probabilities in high
dimensions by subset simulation", Probabilistic Engineering Mechanics 16 (2001). The chains move as
in Papaioannou, Betz, Zwirglmaier and Straub, "MCMC algorithms for subset simulation",
Probabilistic Engineering Mechanics 41 (2015).

Au and Beck's levels are values of the safety margin. Ours are sizes of the scatter: every variable
is first widened until the event is common, and is then narrowed level by level. A way of failing
with the index β has about the index β/s when the scatter is s times wider. So the way that governs
at the end is common from the start, however long its tail, which is not so with their levels.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, ndtri

from groundbeam.mechanics.units import Array

POPULATION = 128
KEPT_SHARE = 0.2  # of the population, which each level aims to keep
RARE_PROBABILITY = 1e-3
RARE_POPULATION_SHARE = 0.625  # of the population, which is enough once the event is that rare
FIRST_BETA = 1.45  # what the widest scatter makes of the highest β of interest
FARTHEST = 8.5  # beyond this score, a soil may be too soft to solve
MOST_LEVELS = 60
MOST_NUMBERS = 2_000_000  # in the failures that are kept from one level, or from all wider ones
# The chains leave their realisations correlated, which multiplies each level's variance.
CORRELATION_FACTOR = 4.0

Event = Callable[[Array], Array]
"""Given `u` as (variable, realisation), tells whether the event happens in each realisation."""


@dataclass(frozen=True)
class SubsetResult:
    probability: float
    log_error: float
    """The standard error of the probability's logarithm."""
    failures: Array
    """Some `u` in which the event happened, as (variable, realisation)."""
    early_failures: Array
    """Some in which it happened at a wider scatter. They may hold ways that chance later lost."""

    @property
    def is_bound(self) -> bool:
        """Whether no failure was reached, so that `probability` is only an upper bound."""
        return self.failures.size == 0


def _widened(scores: Array, scale: float) -> Array:
    return np.clip(np.float32(scale) * scores, -FARTHEST, FARTHEST)


def _beta(probability: float) -> float:
    return float(-ndtri(min(probability, 0.98)))


@dataclass
class _Population:
    """Realisations as standard normal scores, shaped (variable, realisation), before widening."""

    event: Event
    scores: Array
    batch_size: int
    random: np.random.Generator
    step_size: float = 0.7
    """Of the Markov chains, from 0 for no move to 1 for an independent draw."""

    def _fail(self, scores: Array, columns: Array, scale: float) -> Array:
        """Whether each of these columns fails, with its scatter `scale` times as wide."""
        outcomes = []
        for first in range(0, len(columns), self.batch_size):
            batch = scores[:, columns[first : first + self.batch_size]]
            outcomes.append(self.event(_widened(batch, scale).astype(float)))
        return np.concatenate(outcomes)

    def failing(self, scale: float) -> tuple[Array, Array]:
        """Whether each realisation fails at this scale, and the distinct failures' columns."""
        # A chain that refuses its move leaves a copy, which need not be solved again. Two scores
        # are enough to tell different realisations apart.
        keys = self.scores[:2].T @ [1, np.pi]
        _, distinct, copy_of = np.unique(keys, return_index=True, return_inverse=True)
        fails = self._fail(self.scores, distinct, scale)
        return fails[copy_of], distinct[fails]

    def regrow(self, fails: Array, scale: float, size: int) -> None:
        """Keep the failures, and fill the population with steps of Markov chains from them."""
        seeds = self.random.permutation(np.flatnonzero(fails))[:size]
        self.scores = self.scores[:, np.resize(seeds, size)]
        chain_ends = np.arange(max(len(seeds), int(KEPT_SHARE * size)))
        unfilled = np.arange(len(seeds), size)
        while unfilled.size:
            current = self.scores[:, chain_ends[: len(unfilled)]]
            noise = self.random.standard_normal(current.shape, dtype=np.float32)
            # This move keeps the scores standard normal, so any that still fails is accepted.
            proposed = (1 - self.step_size**2) ** 0.5 * current + self.step_size * noise
            accepted = self._fail(proposed, np.arange(proposed.shape[1]), scale)
            chain_ends, unfilled = np.split(unfilled, [len(accepted)])
            self.scores[:, chain_ends] = np.where(accepted, proposed, current)
            # The step adapts so that about 40% of the moves are accepted.
            adaptation = float(np.exp(0.7 * (accepted.mean() - 0.4)))
            self.step_size = min(0.9, self.step_size * adaptation)


def _next_scale(scale: float, probability: float, beta_slope: float) -> float:
    """The scale at which about `KEPT_SHARE` of the present failures should still fail.

    β is nearly linear in 1/scale, and `beta_slope` is the slope of that line.
    """
    step = (_beta(KEPT_SHARE * probability) - _beta(probability)) / beta_slope
    # A last step that is a little long saves a whole level.
    if 1 / scale + 1.3 * step >= 1:
        return 1
    return 1 / (1 / scale + step)


def subset_simulation(
    event: Event,
    shape: tuple[int, int],
    batch_size: int,
    enough_beta: float,
    random: np.random.Generator,
) -> SubsetResult:
    """The probability of `event`, from a population shaped (variable, realisation).

    `event` is given at most `batch_size` realisations at a time. The simulation ends early, with
    a bound, once it is clear that the event's β is above `enough_beta`.
    """
    variable_count, full_size = shape
    population = _Population(event, random.standard_normal(shape, np.float32), batch_size, random)
    most_kept = max(MOST_NUMBERS // variable_count, 20)
    no_failures = np.empty((variable_count, 0), np.float32)
    early_failures = [no_failures]

    size = full_size
    scale = max(enough_beta / FIRST_BETA, 1)
    last_scale: float | None = None
    probability = 1.0
    log_variance = 0.0
    beta_slope = 5.5

    def result(probability: float, failures: Array) -> SubsetResult:
        log_error = log_variance**0.5
        return SubsetResult(float(probability), log_error, failures, np.hstack(early_failures))

    for _ in range(MOST_LEVELS):
        fails, distinct_failures = population.failing(scale)
        failure_count = int(fails.sum())
        if last_scale is not None and failure_count < size / 20:
            # The step was too long, so go half way back.
            scale = 2 / (1 / scale + 1 / last_scale)
            continue

        last_probability = probability
        probability = probability * max(failure_count, 0.5) / size
        correlation = 1 if last_scale is None else CORRELATION_FACTOR
        log_variance += (1 / max(failure_count, 1) - 1 / size) * correlation
        if scale == 1 and failure_count > 0:
            kept = random.permutation(np.flatnonzero(fails))[:most_kept]
            return result(probability, population.scores[:, kept])
        # Narrowing the scatter by s raises β at least s times, if the safe region is convex.
        least_beta = scale * _beta(probability * np.exp(log_variance**0.5))
        if least_beta >= enough_beta or failure_count == 0:
            return result(ndtr(-min(least_beta, enough_beta)), no_failures)

        if last_scale is not None:
            kept = distinct_failures[: most_kept // 6]
            early_failures.append(_widened(population.scores[:, kept], scale))
            slope = (_beta(probability) - _beta(last_probability)) / (1 / scale - 1 / last_scale)
            beta_slope = float(np.clip((2 * beta_slope + slope) / 3, 1, 10))
        # The ways of failing are met at the wider levels, so the later ones can do with fewer.
        is_common = probability > RARE_PROBABILITY
        size = full_size if is_common else int(RARE_POPULATION_SHARE * full_size)
        population.regrow(fails, scale, size)
        last_scale = scale
        scale = _next_scale(scale, probability, beta_slope)
    return result(probability, no_failures)
