"""The mean and variance of w, M, Q and the soil's pressure, from a model in one combination."""

from collections.abc import Iterable

import numpy as np

from groundbeam.errors import ConvergenceError
from groundbeam.mechanics.mesh import Solution
from groundbeam.mechanics.units import Array
from groundbeam.papers.effect_statistics import Moments
from groundbeam.probability.gaussian import hermite_rule
from groundbeam.simulation.model import CUBE, Model

STEP = 1e-3
OVERTURNED = "the loads overturn the beam or lift all of it, so it has no position of rest"


def outputs(model: Model, u: Array, solution: Solution, x_m: Array) -> Array:
    return np.array([*model.mesh.effects(solution, x_m), model.pressure_kn_m(u, solution, x_m)])


def sampled(
    model: Model, x_m: Array, realisations: Iterable[tuple[Array, Solution]]
) -> tuple[Moments, float]:
    """Of the beams that stand, and the share of those that overturn."""
    origin = np.zeros((model.size, 1))
    centre = outputs(model, origin, model.solve(origin), x_m)
    sums, standing, drawn = np.zeros((2, 4, len(x_m))), 0, 0
    for u, solution in realisations:
        offsets = (outputs(model, u, solution, x_m) - centre)[..., ~model.overturned(u)]
        sums += offsets.sum(axis=-1), (offsets**2).sum(axis=-1)
        standing, drawn = standing + offsets.shape[-1], drawn + u.shape[1]
    if standing < 2:
        raise ConvergenceError(OVERTURNED)
    variance = np.maximum(sums[1] - sums[0] ** 2 / standing, 0) / (standing - 1)
    return Moments(centre[..., 0] + sums[0] / standing, {"all": variance}), 1 - standing / drawn


def linearised(model: Model, x_m: Array) -> Moments:
    """To first order in the loads and soil of a `linear` model, uncracked, over all concretes."""
    if model.overturned(np.zeros((model.size, 1))).any():
        raise ConvergenceError(OVERTURNED)
    scores, weights = hermite_rule(3 if model.beam.stiffness_knm2 is None else 1)
    means, variances = np.zeros((2, len(scores), 4, len(x_m)))
    for mean, variance, score in zip(means, variances, scores, strict=True):
        centre = score * np.eye(model.size, 1, -CUBE)
        contact = model.solve(centre, cracked=False).contact

        def at(u: Array, contact: Array | None = contact) -> Array:
            # The pressure is zero at the edge of the contact, so to first order that edge stays.
            beams = model.beams(u)
            beams = beams if contact is None else beams.touching(np.tile(contact, u.shape[1]))
            return outputs(model, u, beams.solve(model.sizes(u)), x_m)

        mean[:] = at(centre)[..., 0]
        for start in range(2, model.size, model.batch):
            steps = STEP * np.eye(model.size, min(model.batch, model.size - start), -start)
            variance += np.sum((at(centre + steps) - mean[..., None]) ** 2, axis=-1) / STEP**2
    mean = np.tensordot(weights, means, 1)
    return Moments(mean, {"all": np.tensordot(weights, variances + (means - mean) ** 2, 1)})
