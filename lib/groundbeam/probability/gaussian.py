"""Means and probabilities over a few independent standard normal variables, by quadrature."""

from collections.abc import Callable

import numpy as np
from scipy.linalg import null_space
from scipy.special import ndtr, ndtri

from groundbeam.errors import ConvergenceError, between
from groundbeam.mechanics.units import Array, Real

__all__ = [
    "MOST_NODES",
    "RADIUS",
    "SMALLEST",
    "failure_probability",
    "hermite_rule",
    "mean_and_variance",
    "reliability_index",
    "union",
]

RADIUS = 9.0
SMALLEST = 1e-15
"""The grids reach far enough for this probability. Any below it is reported as this bound."""

MOST_NODES = 400_000


def reliability_index(probability: Real) -> Real:
    """β = −Φ⁻¹(P), held within ±7.94, the index of `SMALLEST`."""
    between(-1e-12, 1 + 1e-12, probability=probability)
    return -ndtri(np.clip(probability, SMALLEST, 1 - SMALLEST)) + 0.0


def union(*probabilities: float) -> float:
    """The chance of at least one of several independent events."""
    between(-1e-12, 1 + 1e-12, probabilities=probabilities)
    if max(probabilities) >= 1:
        return 1.0
    return float(-np.expm1(np.sum(np.log1p(-np.array(probabilities)))))


def hermite_rule(order: int) -> tuple[Array, Array]:
    """Gauss's nodes and weights for the mean of a smooth function of one variable."""
    nodes, weights = np.polynomial.hermite_e.hermegauss(order)
    return nodes, weights / weights.sum()


def _refined(
    on_grid: Callable[[Array, Array], Real], dimensions: int, tolerance: float, floor: float
) -> Real:
    """Apply `on_grid` to ever finer even grids, until three in a row agree.

    Two can agree by luck where the integrand has a kink, as a capped capacity does.
    """
    step = 0.9
    results: list[Real] = []
    while (2 * RADIUS / step) ** dimensions < MOST_NODES and len(results) < 25:
        axis = step * np.arange(-(RADIUS // step), RADIUS // step + 1)
        nodes = np.reshape(np.meshgrid(*[axis] * dimensions), (dimensions, -1))
        squares = np.sum(nodes**2, axis=0)
        weights = np.exp(-squares[squares <= RADIUS**2] / 2)
        results.append(on_grid(nodes[:, squares <= RADIUS**2], weights / weights.sum()))
        if not np.all(np.isfinite(results[-1])):
            raise ConvergenceError("an integral over the random variables is not finite")
        spread = np.ptp(results[-3:], axis=0)
        if len(results) >= 3 and np.all(spread <= tolerance * (np.abs(results[-1]) + floor)):
            return results[-1]
        step /= 2 ** (1 / dimensions) if dimensions < 3 else 1.2
    raise ConvergenceError("an integral over the random variables did not converge")


def mean_and_variance(
    function: Callable[..., Array], dimensions: int, tolerance: float = 1e-6
) -> tuple[float, float]:
    """The mean and variance of `function(u1, u2, …)`."""

    def on_grid(nodes: Array, weights: Array) -> Array:
        values = function(*nodes)
        mean = values @ weights
        return np.array([mean, (values - mean) ** 2 @ weights])

    mean, variance = _refined(on_grid, dimensions, tolerance, 1e-9)
    return float(mean), float(variance)


def failure_probability(
    margin: Callable[..., Array], dimensions: int, tolerance: float = 5e-3
) -> float:
    """P(margin(u1, u2, …) ≤ 0) for two to four variables, down to `SMALLEST`.

    Along each line of a grid, parallel to the diagonal, the failing stretches are found and
    weighed exactly. So the margin may jump, and need not depend on every variable. Give the
    variables signs such that raising any of them makes the margin larger.
    """
    diagonal = np.ones(dimensions) / np.sqrt(dimensions)
    across = null_space(diagonal[None, :])
    steps = np.linspace(-RADIUS, RADIUS, 19)

    def fails(feet: Array, distance: Real) -> Array:
        values = margin(*(feet + diagonal[:, None] * distance))
        if np.isnan(values).any():
            raise ConvergenceError("a safety margin is NaN, so its probability is unknown")
        return values <= 0

    def on_grid(nodes: Array, weights: Array) -> float:
        feet = across @ nodes
        failing = np.array([fails(feet, step) for step in steps])
        stretch, line = np.nonzero(failing[1:] != failing[:-1])
        starts_failed, low, width = failing[stretch, line], steps[stretch], steps[1] - steps[0]
        for _ in range(12 if line.size else 0):
            width /= 2
            low = low + width * (fails(feet[:, line], low + width) == starts_failed)
        crossings = np.where(starts_failed, 1, -1) * ndtr(low + width / 2)
        return float(weights[line] @ crossings + weights @ failing[-1])

    return float(np.clip(_refined(on_grid, dimensions - 1, tolerance, SMALLEST), SMALLEST, 1))
