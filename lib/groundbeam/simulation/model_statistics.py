"""The mean and variance of w, M, Q and the soil's force, shaped (4, position), from a model.

The model must have a single load combination.
"""

from collections.abc import Iterable

import numpy as np

from groundbeam.errors import ConvergenceError
from groundbeam.mechanics.mesh import Solution
from groundbeam.mechanics.units import Array
from groundbeam.papers.effect_statistics import Moments
from groundbeam.probability.gaussian import hermite_rule
from groundbeam.simulation.model import CUBE, Model
from groundbeam.simulation.variables import CONCRETE_ROWS

STEP = 1e-3  # in u, for finite differences
OVERTURNED = "the loads overturn the beam or lift all of it, so it has no position of rest"


def effects_at(model: Model, u: Array, solution: Solution, x_m: Array) -> Array:
    """w, M, Q and the soil's force on a metre of beam, shaped (4, position, realisation)."""
    return np.array([*model.mesh.effects(solution, x_m), model.pressure_kn_m(u, solution, x_m)])


def sample_moments(
    model: Model, x_m: Array, realisations: Iterable[tuple[Array, Solution]]
) -> tuple[Moments, float]:
    """The statistics of the sampled beams that stand, and the share of those that overturn."""
    origin = np.zeros((model.size, 1))
    centre = effects_at(model, origin, model.solve(origin), x_m)  # keeps the sums from cancelling
    total, squares = np.zeros((2, 4, len(x_m)))
    standing = drawn = 0
    for u, solution in realisations:
        offsets = (effects_at(model, u, solution, x_m) - centre)[..., ~model.overturned(u)]
        total += offsets.sum(axis=-1)
        squares += (offsets**2).sum(axis=-1)
        standing += offsets.shape[-1]
        drawn += u.shape[1]
    if standing < 2:
        raise ConvergenceError(OVERTURNED)
    variance = np.maximum(squares - total**2 / standing, 0) / (standing - 1)
    return Moments(centre[..., 0] + total / standing, {"all": variance}), 1 - standing / drawn


def _first_order_for_concrete(model: Model, x_m: Array, u_cube: float) -> tuple[Array, Array]:
    """The mean and variance for one concrete, by finite differences in the loads and the soil."""
    centre = np.zeros((model.size, 1))
    centre[CUBE] = u_cube
    # The pressure is zero at the edge of the contact, so to first order that edge stays.
    contact = model.solve(centre, cracked=False).contact

    def effects(u: Array) -> Array:
        beams = model.beams(u)
        if contact is not None:
            beams = beams.touching(np.tile(contact, u.shape[1]))
        return effects_at(model, u, beams.solve(model.sizes(u)), x_m)

    mean = effects(centre)
    variance = np.zeros((4, len(x_m)))
    for row in range(CONCRETE_ROWS, model.size, model.batch):
        steps = STEP * np.eye(model.size, min(model.batch, model.size - row), k=-row)
        variance += np.sum((effects(centre + steps) - mean) ** 2, axis=-1) / STEP**2
    return mean[..., 0], variance


def first_order_moments(model: Model, x_m: Array) -> Moments:
    """Linearise an uncracked `linear` model, and average over the concrete by Gauss–Hermite."""
    if model.overturned(np.zeros((model.size, 1))).any():
        raise ConvergenceError(OVERTURNED)
    scores, weights = hermite_rule(3 if model.beam.stiffness_knm2 is None else 1)
    means, variances = np.zeros((2, len(scores), 4, len(x_m)))
    for index, score in enumerate(scores):
        means[index], variances[index] = _first_order_for_concrete(model, x_m, score)
    mean = np.tensordot(weights, means, 1)
    return Moments(mean, {"all": np.tensordot(weights, variances + (means - mean) ** 2, 1)})
