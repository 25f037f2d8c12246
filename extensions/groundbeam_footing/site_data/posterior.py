"""The posterior of a field's parameters on a grid, with its level and variance integrated out.

The priors are flat: in log decay, in the root of the wave, in the log of the noise's share, in
the level and slope, and in the log of the variance.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import logsumexp

from groundbeam.mechanics.units import Array

NO_NOISE = 1e-8
NOISE_RANGE = (1e-4, 10.0)  # its variance over the field's
ZOOMS = 3
DRAWS = 8000

Likelihood = Callable[[Array, Array, Array], tuple[Array, Array]]


@dataclass(frozen=True)
class Draws:
    decay: Array
    wave: Array
    variance: Array
    noise_variance: Array
    coefficients: Array
    """As (draw, regressor)."""
    log_evidence: float


def _parameters(point: Array) -> tuple[Array, Array, Array]:
    return np.exp(point[0]), point[1] ** 2, np.exp(point[2])


def posterior(
    likelihood: Likelihood,
    freedom: int,
    decays: tuple[float, float],
    fastest_wave: float,
    noisy: bool,
) -> Draws:
    """`likelihood` has the regressors first and the data last; `freedom` is their difference."""
    noises = NOISE_RANGE if noisy else (NO_NOISE, NO_NOISE)
    box = prior = np.array([np.log(decays), (0, np.sqrt(fastest_wave)), np.log(noises)])
    free = prior[:, 1] > prior[:, 0]
    counts = np.where(free, [14, 48, 7] if fastest_wave else [32, 1, 14], 1)
    for _ in range(ZOOMS):
        step = np.ptp(box, axis=1) / counts
        grid = box[:, :1] + step[:, None] * (np.indices(counts.tolist()).reshape(3, -1) + 0.5)
        log_det, gram = likelihood(*_parameters(grid))
        spread = np.linalg.inv(gram[:, :-1, :-1])
        best = np.einsum("gij,gj->gi", spread, gram[:, :-1, -1])
        residual = np.maximum(gram[:, -1, -1] - np.sum(best * gram[:, :-1, -1], axis=1), 1e-300)
        density = (np.linalg.slogdet(spread)[1] - log_det - freedom * np.log(residual)) / 2
        near = grid[:, density > density.max() - 9]
        inner = np.column_stack([near.min(axis=1) - step, near.max(axis=1) + step])
        inner = np.clip(inner, prior[:, :1], prior[:, 1:])
        if np.all(np.ptp(inner, axis=1) >= 0.6 * np.ptp(box, axis=1)):
            break
        box = inner
    random, total = np.random.default_rng(0), logsumexp(density)
    cell = random.choice(len(density), DRAWS, p=np.exp(density - total))
    decay, wave, noise = _parameters(
        grid[:, cell] + step[:, None] * random.uniform(-0.5, 0.5, (3, DRAWS))
    )
    variance = residual[cell] / random.chisquare(freedom, DRAWS)
    scores = random.standard_normal(best[cell].shape) * np.sqrt(variance)[:, None]
    coefficients = best[cell] + np.einsum("gij,gj->gi", np.linalg.cholesky(spread[cell]), scores)
    evidence = total + np.sum(np.log(step[free] / np.ptp(prior, axis=1)[free]))
    return Draws(decay, wave, variance, noisy * noise * variance, coefficients, float(evidence))
