"""Where to start FORM, so that every way in which the beam can fail gets a design point.

FORM finds only the design point nearest to its start. So it is started at each section that looks
critical, and again for each long-tailed variable, such as a Gumbel load, that could lead alone.
"""

from collections.abc import Iterator, Sequence
from itertools import combinations

import numpy as np

from groundbeam.mechanics.units import Array
from groundbeam.probability.distributions import factor, factor_slope
from groundbeam_footing.design_points.points import StartingPoints
from groundbeam_footing.design_points.strength_grid import StrengthGrid
from groundbeam_footing.model.limit_states import LimitState

EXTREME_SCORES = np.arange(2.0, 7.1)  # to which each long-tailed load is taken in turn
LEAST_CORRELATION = 0.3  # at which two neighbouring stations share one starting point
LEADING_SCORE = 4.0  # how far out the long-tailed variables that lead are started
HELD_BACK = 0.35  # the factor on the gradient of those that do not lead
MOST_LEADING_ALONE = 12
MOST_LEADING_IN_PAIRS = 5


def at_the_origin(grid: StrengthGrid, faces: Array, stations: Array) -> StartingPoints:
    """A start for each face and station, with every variable at its median."""
    shape = grid.state.size, len(faces)
    all_cells = np.ones((len(grid.probabilities), len(faces)))
    return StartingPoints(faces, stations, np.zeros(shape), np.ones(shape), all_cells)


def critical_sections(
    state: LimitState, effects: Array, faces: Sequence[int]
) -> tuple[Array, Array]:
    """The faces and the stations at which failure looks possible, in order along the beam.

    `effects` is a plain sample, as (station, realisation). Of neighbouring stations that would
    fail together, only the weakest is returned.
    """
    betas, is_critical, margin_stds = _screen(state, effects, list(faces))
    mean, std = effects.mean(axis=1), effects.std(axis=1)
    reach_m = 0.5 / state.model.beam.wavenumber
    sections = []
    for face, beta, remaining in zip(faces, betas, is_critical, strict=True):
        while remaining.any():
            station = np.flatnonzero(remaining)[beta[remaining].argmin()]
            sections.append((state.x_m[station], face, station))
            remaining[station] = False

            near = np.flatnonzero(np.abs(state.x_m - state.x_m[station]) <= reach_m)
            near = near[state.case_of(near) == state.case_of(station)]
            # The two sides of a force are close, yet may fail in opposite ways.
            covariance = effects[near] @ (effects[station] - mean[station]) / effects.shape[1]
            slack = 1e-3 * margin_stds[face, near] * margin_stds[face, station]
            is_correlated = covariance >= LEAST_CORRELATION * std[near] * std[station] - slack
            remaining[near[is_correlated]] = False
    sections.sort()
    critical_faces = np.array([face for _, face, _ in sections])
    critical_stations = np.array([station for _, _, station in sections])
    return critical_faces, critical_stations


def _screen(state: LimitState, effects: Array, faces: list[int]) -> tuple[Array, Array, Array]:
    """A rough β, whether it is low enough to matter, and the safety margin's standard deviation.

    The first two are shaped (one of `faces`, station), and the last has both faces. The factors
    here are rules of thumb that only choose where FORM starts, and enter no probability. If they
    pass over a section that matters, subset simulation is there to find it.
    """
    mean, std = effects.mean(axis=1), effects.std(axis=1)
    mean_capacity = _capacities(state, score=0.0)
    # This is 3/4 of a normal capacity's standard deviation, so the loads' scatter weighs more.
    capacity_std = (mean_capacity - _capacities(state, score=-3.0)) / 4
    margins = mean_capacity - np.array([mean, -mean])
    margin_stds = np.hypot(std, capacity_std) + 1e-9 * (1 + mean_capacity)

    normal_beta = (margins / margin_stds)[faces]
    long_tail_beta = _beta_with_one_extreme_load(state, margins, margin_stds)[faces]
    beta = np.minimum(normal_beta, long_tail_beta)

    # The first β takes everything as normal, so the bounds on it must be generous.
    high_utilisation = ((mean_capacity - margins + 3 * std) / mean_capacity)[faces]
    extreme_utilisation = ((mean_capacity - margins + 9 * std) / mean_capacity)[faces]
    # A section is critical if its β is near the least, and an extreme effect would load it about
    # as heavily as a high one loads the worst section.
    is_near_weakest = normal_beta <= 1.4 * max(normal_beta.min(), 0) + 2
    is_within_reach = extreme_utilisation >= min(0.6 * high_utilisation.max(), 1)
    by_long_tail = (long_tail_beta < normal_beta) & (long_tail_beta <= max(beta.min(), 0) + 2)
    is_critical = (is_near_weakest & is_within_reach) | by_long_tail | (beta == beta.min())
    return beta, is_critical, margin_stds


def _capacities(state: LimitState, score: float) -> Array:
    """Both faces' capacities as a column, with every strength at this score."""
    return np.array([[state.capacity(face, score, score, score)] for face in (0, 1)])


def _beta_with_one_extreme_load(state: LimitState, margins: Array, margin_stds: Array) -> Array:
    """The least distance to failure where one long-tailed load is extreme, as (face, station).

    Such a load can reverse an effect, so its face, and its side of a force, may look harmless in
    a plain sample.
    """
    model = state.model
    loads = [load for load in model.long_tailed if load.process.size == 1]
    face_signs = np.array([[1], [-1]])
    least = np.full(margins.shape, np.inf)
    for first in range(0, len(loads), model.batch):
        batch = loads[first : first + model.batch]
        # Each column raises one load to the score 1, and the last column raises none.
        u = np.zeros((state.size, len(batch) + 1))
        u[[load.rows.start for load in batch], np.arange(len(batch))] = 1
        effects = state.effect(u, model.solve(u, cracked=False))
        rises = effects.T[:-1] - effects[:, -1]
        for load, rise in zip(batch, rises, strict=True):
            scores = np.concatenate([[0, 1], EXTREME_SCORES])
            median, raised, *extremes = factor(load.distribution, load.field.cov, scores)
            for score, extreme in zip(EXTREME_SCORES, extremes, strict=True):
                margin_left = margins - face_signs * rise * (extreme - 1) / (raised - median)
                distance = np.hypot(score, np.maximum(margin_left, 0) / margin_stds)
                least = np.minimum(least, distance)
    return least


def with_long_tails_leading(state: LimitState, gradient: Array) -> Iterator[tuple[Array, Array]]:
    """A `u` and its gradient factors, for each way in which one or two long tails may lead.

    `gradient` is that of one section's effect at the origin, shaped (variable,).
    """
    long_tailed = state.model.long_tailed
    influences = []
    for quantity in long_tailed:
        scores = np.array([0.0, LEADING_SCORE])
        at_median, in_tail = factor_slope(quantity.distribution, quantity.field.cov, scores)
        components = gradient[quantity.rows]
        # A field can be extreme with either sign, but a single load only upward.
        slope = components[0] if len(components) == 1 else np.linalg.norm(components)
        influences.append(slope * in_tail / at_median)

    # To lead, a variable must rival both the strongest long tail and all the variables together.
    least = max(0.4 * max(influences), 0.5 * np.linalg.norm(gradient), 1e-300)
    strongest = np.argsort(influences)[::-1][:MOST_LEADING_ALONE]
    leaders = [index for index in strongest if influences[index] > least]
    alone = combinations(leaders, 1)
    in_pairs = combinations(leaders[:MOST_LEADING_IN_PAIRS], 2)
    for leading in [*alone, *in_pairs]:
        u = np.zeros(state.size)
        gradient_factors = np.ones(state.size)
        for index, quantity in enumerate(long_tailed):
            if index in leading:
                u[quantity.rows] = gradient[quantity.rows]
            else:
                gradient_factors[quantity.rows] = HELD_BACK
        yield LEADING_SCORE * u / np.linalg.norm(u), gradient_factors
