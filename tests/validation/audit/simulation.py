"""Au and Beck's subset simulation, in the usual steps of the safety margin."""

from typing import NamedTuple

import numpy as np

from validation.audit.demands import Demand

CHAIN = 10  # each step keeps one realisation in so many
MOST_STEPS = 9


class Tail(NamedTuple):
    level: float
    probability: float
    cov: float


def tail(
    demand: Demand,
    samples: int,
    random: np.random.Generator,
    level: float = np.inf,
    probability: float = 0.0,
) -> Tail:
    """The chance that the demand reaches `level`, or else the level that has `probability`."""
    u = random.standard_normal((demand.size, samples))
    values, ancestors, reached, stride = demand.of(u), np.arange(samples), 1.0, 0.6
    for _ in range(MOST_STEPS):
        seeds = np.argsort(values)[-samples // CHAIN :]
        if reached / CHAIN <= probability:
            level = float(np.quantile(values, 1 - probability / reached))
        if (threshold := values[seeds[0]]) >= level or reached / CHAIN <= probability:
            break
        states, reached = [(u[:, seeds], values[seeds])], reached / CHAIN
        for _ in range(CHAIN - 1):
            now, value = states[-1]
            moved = np.sqrt(1 - stride**2) * now + stride * random.standard_normal(now.shape)
            accepted = (new := demand.of(moved)) >= threshold
            states.append((np.where(accepted, moved, now), np.where(accepted, new, value)))
            stride = min(0.95, stride * np.exp(0.5 * (accepted.mean() - 0.4)))
        u, values = (np.concatenate(part, axis=-1) for part in zip(*states, strict=True))
        ancestors = np.tile(ancestors[seeds], CHAIN)
    # Failures that descend from one first sample are not independent, so they count as one.
    families = np.bincount(ancestors[values >= level], minlength=1)
    variance = (families @ families or 1) / max(families.sum(), 1) ** 2 - 1 / samples
    return Tail(level, reached * max(families.sum(), 0.5) / samples, float(max(variance, 0) ** 0.5))
