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

RADIUS = 9.0  # of the ball that the grids fill, in standard deviations
SMALLEST = 1e-15
"""The grids reach far enough for this probability. Any below it is reported as this bound."""

MOST_NODES = 400_000


def reliability_index(probability: Real) -> Real:
    """β = −Φ⁻¹(P), held within ±7.94, the index of `SMALLEST`."""
    between(-1e-12, 1 + 1e-12, probability=probability)
    return -ndtri(np.clip(probability, SMALLEST, 1 - SMALLEST)) + 0.0  # adding 0 turns −0 into 0


def union(*probabilities: float) -> float:
    """The chance of at least one of several independent events."""
    between(-1e-12, 1 + 1e-12, probabilities=probabilities)
    if max(probabilities) >= 1:
        return 1.0
    return float(-np.expm1(np.sum(np.log1p(-np.array(probabilities)))))


def hermite_rule(order: int) -> tuple[Array, Array]:
    """Gauss–Hermite nodes and weights, for the mean of a smooth function of a standard normal."""
    nodes, weights = np.polynomial.hermite_e.hermegauss(order)
    return nodes, weights / weights.sum()


def _normal_grid(step: float, dimensions: int) -> tuple[Array, Array]:
    """Evenly spaced nodes within `RADIUS` as (variable, node), and their normal probabilities."""
    axis = step * np.arange(-(RADIUS // step), RADIUS // step + 1)
    nodes = np.reshape(np.meshgrid(*[axis] * dimensions), (dimensions, -1))
    squared_radii = np.sum(nodes**2, axis=0)
    inside = squared_radii <= RADIUS**2
    density = np.exp(-squared_radii[inside] / 2)
    return nodes[:, inside], density / density.sum()


def _on_finer_grids(
    on_grid: Callable[[Array, Array], Real], dimensions: int, tolerance: float, floor: float
) -> Real:
    """Apply `on_grid` to the nodes and weights of ever finer grids, until three in a row agree.

    Two can agree by luck where the integrand has a kink, as a capped capacity does.
    """
    step = 0.9
    results: list[Real] = []
    while (2 * RADIUS / step) ** dimensions < MOST_NODES and len(results) < 25:
        results.append(on_grid(*_normal_grid(step, dimensions)))
        if not np.all(np.isfinite(results[-1])):
            raise ConvergenceError("an integral over the random variables is not finite")
        spread = np.ptp(results[-3:], axis=0)
        if len(results) >= 3 and np.all(spread <= tolerance * (np.abs(results[-1]) + floor)):
            return results[-1]
        step /= 2 ** (1 / dimensions) if dimensions < 3 else 1.2  # about twice the nodes
    raise ConvergenceError("an integral over the random variables did not converge")


def mean_and_variance(
    function: Callable[..., Array], dimensions: int, tolerance: float = 1e-6
) -> tuple[float, float]:
    """The mean and variance of `function(u1, u2, …)`."""

    def on_grid(nodes: Array, weights: Array) -> Array:
        values = function(*nodes)
        mean = values @ weights
        return np.array([mean, (values - mean) ** 2 @ weights])

    mean, variance = _on_finer_grids(on_grid, dimensions, tolerance, floor=1e-9)
    return float(mean), float(variance)


def failure_probability(
    margin: Callable[..., Array], dimensions: int, tolerance: float = 5e-3
) -> float:
    """P(margin(u1, u2, …) ≤ 0) for two to four variables, down to `SMALLEST`.

    This is line sampling, with a grid of lines in place of random ones. Along each line, parallel
    to the diagonal, bisection finds where failure starts and ends, and Φ gives the probability in
    between. So the margin may jump, and need not depend on every variable. Give the variables
    signs such that raising any of them makes the margin larger.
    """
    diagonal = np.ones(dimensions) / np.sqrt(dimensions)
    across = null_space(diagonal[None, :])  # axes at right angles to the diagonal
    distances = np.linspace(-RADIUS, RADIUS, 19)

    def fails(origins: Array, distance: Real) -> Array:
        """Whether each line fails at this distance from its origin, given as (variable, line)."""
        values = margin(*(origins + diagonal[:, None] * distance))
        if np.isnan(values).any():
            raise ConvergenceError("a safety margin is NaN, so its probability is unknown")
        return values <= 0

    def on_grid(nodes: Array, weights: Array) -> float:
        origins = across @ nodes
        failing = np.array([fails(origins, distance) for distance in distances])
        # Each crossing of the limit state lies on some line, between `low` and `low + width`.
        interval, line = np.nonzero(failing[1:] != failing[:-1])
        low, width = distances[interval], distances[1] - distances[0]
        fails_before = failing[interval, line]
        if line.size:
            for _ in range(12):
                width /= 2
                short_of_crossing = fails(origins[:, line], low + width) == fails_before
                low = np.where(short_of_crossing, low + width, low)
        # A failing stretch has the probability Φ(end) − Φ(start). If it never ends, Φ(end) is 1.
        signed_phi = np.where(fails_before, 1, -1) * ndtr(low + width / 2)
        return float(weights[line] @ signed_phi + weights @ failing[-1])

    probability = _on_finer_grids(on_grid, dimensions - 1, tolerance, floor=SMALLEST)
    return float(np.clip(probability, SMALLEST, 1))
