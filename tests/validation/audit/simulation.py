"""Subset simulation (Au and Beck, 2001) in its usual form.

Each step keeps the tenth of the samples with the highest demand, and grows a Markov chain from each
of them that stays above their threshold. So each step reaches ten times as far into the tail.
"""

from typing import NamedTuple

import numpy as np

from groundbeam.mechanics.units import Array
from validation.audit.demands import Demand

CHAIN = 10  # the length of a chain, so each step keeps one sample in this many
MOST_STEPS = 9


class Tail(NamedTuple):
    """The probability that a demand reaches `level`, and the cov of that estimate."""

    level: float
    probability: float
    cov: float


def _chains(
    demand: Demand, u: Array, values: Array, stride: float, random: np.random.Generator
) -> tuple[Array, Array, float]:
    """Grow a chain from each seed, on which the demand stays at or above the lowest seed's.

    `u` is (variable, seed), and `values` holds their demands in rising order. It returns both for
    all the chains' states, and the stride, which is tuned to accept about 40% of the moves.
    """
    threshold = values[0]
    all_u, all_values = [u], [values]
    for _ in range(CHAIN - 1):
        proposed = np.sqrt(1 - stride**2) * u + stride * random.standard_normal(u.shape)
        proposed_values = demand.of(proposed)
        accepted = proposed_values >= threshold
        u = np.where(accepted, proposed, u)
        values = np.where(accepted, proposed_values, values)
        all_u.append(u)
        all_values.append(values)
        stride = min(0.95, stride * np.exp(0.5 * (accepted.mean() - 0.4)))
    return np.hstack(all_u), np.concatenate(all_values), stride


def tail(
    demand: Demand,
    samples: int,
    random: np.random.Generator,
    level: float = np.inf,
    probability: float = 0.0,
) -> Tail:
    """The chance that the demand reaches `level`, or else the level that has `probability`."""
    u = random.standard_normal((demand.size, samples))
    values = demand.of(u)
    ancestors = np.arange(samples)  # the first sample from which each one descends
    subset_probability = 1.0
    stride = 0.6
    for _ in range(MOST_STEPS):
        if subset_probability / CHAIN <= probability:
            level = float(np.quantile(values, 1 - probability / subset_probability))
            break
        seeds = np.argsort(values)[-samples // CHAIN :]
        if values[seeds[0]] >= level:
            break
        u, values, stride = _chains(demand, u[:, seeds], values[seeds], stride, random)
        ancestors = np.tile(ancestors[seeds], CHAIN)
        subset_probability /= CHAIN
    # Failures that descend from one first sample are not independent, so they count as one.
    family_sizes = np.bincount(ancestors[values >= level], minlength=1)
    failures = int(family_sizes.sum())
    squared_sizes = int(family_sizes @ family_sizes)
    squared_cov = max(squared_sizes, 1) / max(failures, 1) ** 2 - 1 / samples
    estimate = subset_probability * max(failures, 0.5) / samples
    return Tail(level, estimate, float(max(squared_cov, 0) ** 0.5))
