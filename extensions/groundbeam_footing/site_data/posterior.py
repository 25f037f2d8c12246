"""Bayesian inference for a Gaussian field: draws from the posterior of its parameters.

The data are y = Xβ + scatter, where the scatter has the covariance σ²K, and K depends on the
decay, the wave and the noise (see `likelihood`). The priors are flat in β, in log σ², in log decay,
in √wave and in log noise. Then β and σ² integrate out exactly, and leave

    p(decay, wave, noise | y) ∝ (det K · det XᵀK⁻¹X · S^ν)^(−1/2),

where S is the residual sum of squares of generalised least squares, and ν is its degrees of
freedom. This is the restricted likelihood: see D. A. Harville (1974), "Bayesian inference for
variance components using only error contrasts", Biometrika 61, 383-385.

It is evaluated on a grid that zooms in on its peak. Each draw takes a cell of the grid, then σ²
given that cell, and then β given both.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import logsumexp

from groundbeam.mechanics.units import Array

# The noise is the variance of a measurement's own error, over that of the field.
NOISE_RANGE = (1e-4, 10.0)
NO_NOISE = 1e-8
# The grid's cells along log decay, √wave and log noise.
CELLS_WITH_WAVE = (14, 48, 7)
CELLS_WITHOUT_WAVE = (32, 1, 14)
MOST_GRIDS = 3
# The next grid leaves out the cells whose log density is this far below the peak.
NEGLIGIBLE_LOG_DENSITY = 9
# It is worth making only if some side of it shrinks below this share of its length.
WORTHWHILE_ZOOM = 0.6
DRAWS = 8000

Likelihood = Callable[[Array, Array, Array], tuple[Array, Array]]
"""Gives log det K and ZᵀK⁻¹Z for arrays of decay, wave and noise, where Z is X and then y."""


@dataclass(frozen=True)
class Draws:
    """Draws from the posterior. The arrays are (draw,), except for `coefficients`."""

    decay: Array
    wave: Array
    variance: Array
    noise_variance: Array
    coefficients: Array
    """β, as (draw, regressor)."""
    log_evidence: float
    """The log marginal likelihood, but for a constant that is shared by models with one X."""


class _Regressions(NamedTuple):
    """Generalised least squares in each cell of a grid."""

    coefficients: Array
    """The best β, as (cell, regressor)."""
    covariance: Array
    """(XᵀK⁻¹X)⁻¹, the covariance of β over σ², as (cell, regressor, regressor)."""
    sum_of_squares: Array
    """S, as (cell,)."""
    log_density: Array
    """The log posterior but for a constant, as (cell,)."""


class _Grid(NamedTuple):
    """Its three axes are log decay, √wave and log noise, in which the prior is flat."""

    centres: Array
    """As (3, cell)."""
    cell_size: Array
    """As (3,)."""


def _parameters(points: Array) -> tuple[Array, Array, Array]:
    """The decay, the wave and the noise at points that are given on the grid's axes."""
    log_decay, root_of_wave, log_noise = points
    return np.exp(log_decay), root_of_wave**2, np.exp(log_noise)


def _grid_over(bounds: Array, cell_counts: Array) -> _Grid:
    """`bounds` is (3, 2): the low and the high end of each axis."""
    cell_size = np.ptp(bounds, axis=1) / cell_counts
    indices = np.indices(cell_counts.tolist()).reshape(3, -1)
    return _Grid(bounds[:, :1] + cell_size[:, None] * (indices + 0.5), cell_size)


def _regress(likelihood: Likelihood, grid: _Grid, degrees_of_freedom: int) -> _Regressions:
    log_det, gram = likelihood(*_parameters(grid.centres))
    xx, xy, yy = gram[:, :-1, :-1], gram[:, :-1, -1], gram[:, -1, -1]  # XᵀK⁻¹X, XᵀK⁻¹y, yᵀK⁻¹y
    covariance = np.linalg.inv(xx)
    coefficients = np.einsum("gij,gj->gi", covariance, xy)
    sum_of_squares = np.maximum(yy - np.sum(coefficients * xy, axis=1), 1e-300)
    _, log_det_covariance = np.linalg.slogdet(covariance)
    log_density = (log_det_covariance - log_det - degrees_of_freedom * np.log(sum_of_squares)) / 2
    return _Regressions(coefficients, covariance, sum_of_squares, log_density)


def _bounds_of_peak(grid: _Grid, log_density: Array, prior_bounds: Array) -> Array:
    """The box around the cells that matter, with a margin of one cell, as (3, 2)."""
    peak = grid.centres[:, log_density > log_density.max() - NEGLIGIBLE_LOG_DENSITY]
    bounds = np.column_stack([peak.min(axis=1) - grid.cell_size, peak.max(axis=1) + grid.cell_size])
    return np.clip(bounds, prior_bounds[:, :1], prior_bounds[:, 1:])


def _zoom_in(
    likelihood: Likelihood, prior_bounds: Array, cell_counts: Array, degrees_of_freedom: int
) -> tuple[_Grid, _Regressions]:
    """Lay ever smaller grids over the peak, and return the last with its regressions."""
    bounds = prior_bounds
    for _ in range(MOST_GRIDS):
        grid = _grid_over(bounds, cell_counts)
        regressions = _regress(likelihood, grid, degrees_of_freedom)
        peak_bounds = _bounds_of_peak(grid, regressions.log_density, prior_bounds)
        if np.all(np.ptp(peak_bounds, axis=1) >= WORTHWHILE_ZOOM * np.ptp(bounds, axis=1)):
            break
        bounds = peak_bounds
    return grid, regressions


def posterior(
    likelihood: Likelihood,
    degrees_of_freedom: int,
    decay_range: tuple[float, float],
    largest_wave: float,
    has_noise: bool,
) -> Draws:
    """Draw from the posterior, with a fixed seed. A `largest_wave` of 0 means that there is none.

    `degrees_of_freedom` is the number of measurements less the number of regressors.
    """
    noise_range = NOISE_RANGE if has_noise else (NO_NOISE, NO_NOISE)
    prior_bounds = np.array([np.log(decay_range), (0, np.sqrt(largest_wave)), np.log(noise_range)])
    is_free = prior_bounds[:, 1] > prior_bounds[:, 0]
    cell_counts = np.where(is_free, CELLS_WITH_WAVE if largest_wave else CELLS_WITHOUT_WAVE, 1)
    grid, regressions = _zoom_in(likelihood, prior_bounds, cell_counts, degrees_of_freedom)

    # Draw a cell, and a point within it.
    random = np.random.default_rng(0)
    log_total = logsumexp(regressions.log_density)
    probabilities = np.exp(regressions.log_density - log_total)
    cells = random.choice(len(probabilities), DRAWS, p=probabilities)
    offsets = grid.cell_size[:, None] * random.uniform(-0.5, 0.5, (3, DRAWS))
    decay, wave, noise = _parameters(grid.centres[:, cells] + offsets)

    # Given the cell, S/σ² has the χ² distribution. Given σ² too, β is normal.
    variance = regressions.sum_of_squares[cells] / random.chisquare(degrees_of_freedom, DRAWS)
    best_coefficients = regressions.coefficients[cells]
    normals = random.standard_normal(best_coefficients.shape) * np.sqrt(variance)[:, None]
    cholesky = np.linalg.cholesky(regressions.covariance[cells])
    coefficients = best_coefficients + np.einsum("gij,gj->gi", cholesky, normals)

    prior_size = np.ptp(prior_bounds, axis=1)
    log_prior_of_a_cell = np.sum(np.log(grid.cell_size[is_free] / prior_size[is_free]))
    return Draws(
        decay=decay,
        wave=wave,
        variance=variance,
        noise_variance=noise * variance if has_noise else np.zeros(DRAWS),
        coefficients=coefficients,
        log_evidence=float(log_total + log_prior_of_a_cell),
    )
