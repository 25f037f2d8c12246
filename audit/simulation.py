"""Au and Beck's subset simulation, in the usual steps of the safety margin.

It shares the solver and the capacity formulas with `check`, and nothing else: no search, mixture
or second route, and not the code that finds a beam's peaks. Steel and model errors are drawn.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

import groundbeam as gb
from groundbeam.mechanics.units import Array
from groundbeam.reliability.simulation import model_of

CHAIN = 10  # each step keeps one realisation in so many
MOST_STEPS = 9


class Demand(NamedTuple):
    """Some measure of a beam, which fails where it is high, as a function of normal scores."""

    of: Callable[[Array], Array]
    size: int


def demand(beam: gb.Beam, name: str) -> Demand:
    """The greatest utilisation for `strength`, and the greatest movement for `deflection`."""
    model = model_of(beam)

    def of_batch(u: Array) -> Array:
        solved, (bars, stirrups, *scores) = model.solve(u[: model.size]), u[model.size :]
        error = dict.fromkeys(("bending", "shear", "deflection"), 1.0)
        for each, score in zip(beam.model_errors, scores, strict=True):
            spread = np.log(1 + each.cov**2) ** 0.5
            factor = each.mean * np.exp(spread * score - spread**2 / 2)
            error[each.limit_state] *= 1 / factor if each.on_capacity else factor
        if name == "deflection":
            return np.abs(solved.w_m).max(axis=0) * error[name]
        (left, right), ends = solved.Q_kn, solved.M_knm
        middles = (ends[1:] + ends[:-1]) / 2 + model.mesh.lengths_m[:, None] * (left - right) / 8
        moment, cube = np.vstack([ends, middles]) * error["bending"], u[0]
        effects = moment.max(axis=0), -moment.min(axis=0), np.abs(solved.Q_kn).max(axis=(0, 1))
        capacities = (
            beam.bending_capacity_knm(cube, bars),
            beam.bending_capacity_knm(cube, bars, hogging=True),
            beam.shear_capacity_kn(cube, u[model.tensile_row], stirrups) / error["shear"],
        )
        return np.max(np.divide(effects, np.maximum(capacities, 1e-6)), axis=0)

    size = model.size + 2 + len(beam.model_errors)
    return Demand(lambda u: np.concatenate([of_batch(part) for part in model.batches(u)]), size)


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
