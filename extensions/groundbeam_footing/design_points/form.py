"""The first-order reliability method (FORM): from a starting point to its design point.

Every random quantity is written in terms of independent standard normal variables `u`. A design
point is the likeliest `u` at which the beam fails in one given way. To find it, FORM replaces the
limit state by its tangent plane at the present point, moves to where that plane says failure is
likeliest, and repeats until the point stays still. This is the iteration of Hasofer and Lind
(1974) and of Rackwitz and Fiessler (1978), with two changes:

- Only the load effect is linearised. The capacity is tabulated over the strengths of the concrete
  and the steel, in a `StrengthGrid`. So a kink or a jump in it, or a second way to fail through
  very weak concrete, needs no search and cannot be missed.
- The next point is the mean of the plane's failures, since a table has no single nearest one.

A reported probability comes from importance sampling around the points, so a rough point costs
time and not accuracy. The points themselves give only each source's share of the scatter, and the
finding that a probability is too small to sample.

Hasofer and Lind, "Exact and invariant second-moment code format", Journal of the Engineering
Mechanics Division 100 (1974). Rackwitz and Fiessler, "Structural reliability under combined
random load sequences", Computers & Structures 9 (1978).
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.special import ndtr

from groundbeam.mechanics.units import Array
from groundbeam_footing.design_points.points import DesignPoints, StartingPoints, concatenate
from groundbeam_footing.design_points.strength_grid import StrengthGrid
from groundbeam_footing.model.limit_states import LimitState

MOST_ITERATIONS = 25
# A point has stopped once its step is under this many standard deviations, plus this share of its
# distance from the origin. That is loose, because the samples spread by 1 around it anyway.
STEP_TOLERANCE = 0.15
RELATIVE_STEP_TOLERANCE = 0.05
FARTHEST = 8.5  # no design point is followed further, in standard deviations
DIFFERENCE_STEP = 0.2  # in standard deviations; it is long so as to span the kinks of cracking
LEAST_SLOPE = 0.003  # as a share of the effect, so that a flat stretch cannot throw a point far
DAMPING = 0.7  # on a point's steps, each time that it turns back
RECENT = 5  # iterations, over which a point's probability is watched
MINOR_SHARE = 1e-4  # a point with under this share of the likeliest one's probability stops early
SMALLEST_COMPONENT = 1e-3  # of a direction; dropping the rest keeps a long beam's sparse
MOST_NUMBERS = 2_000_000  # in an array shaped (point, cell, steel)


def form(
    grid: StrengthGrid,
    starts: StartingPoints,
    most_iterations: int = MOST_ITERATIONS,
    probability_floor: float = 0.0,
) -> DesignPoints:
    """A design point for each of `starts`, in their order.

    A point whose probability stays under `probability_floor` is not refined further.
    """
    state = grid.state
    batch_size = min(state.model.in_case(0).batch, max(1, MOST_NUMBERS // grid.capacities[0].size))
    # The points that iterate together must be in one load combination.
    combinations = state.case_of(starts.station)
    batches = []
    for combination in np.unique(combinations):
        points = np.flatnonzero(combinations == combination)
        batches += [points[i : i + batch_size] for i in range(0, len(points), batch_size)]
    results = [
        _iterate(grid, starts.select(batch), most_iterations, probability_floor)
        for batch in batches
    ]
    if len(results) == 1:
        return results[0]
    return concatenate(results).select(np.argsort(np.concatenate(batches)))


def _iterate(
    grid: StrengthGrid, starts: StartingPoints, most_iterations: int, probability_floor: float
) -> DesignPoints:
    """Move each point to the mean of its own linearised failures, until it stays there."""
    # Only the stretch of beam around these stations is solved, which is much quicker.
    state, local_stations = grid.state.around(starts.station)
    u = starts.u.copy()
    moving = np.arange(len(starts.face))
    step_lengths = np.ones(len(moving))
    last_steps = np.zeros_like(u)
    history: list[Array] = []

    for iteration in range(most_iterations):
        current = starts._replace(station=local_stations, u=u).select(moving)
        latest = _failures_of_plane(grid, current, _tangent_plane(grid, state, current))
        if iteration == 0:
            points = latest
        else:
            _overwrite(points, moving, latest)
        history.append(points.probabilities)
        points.recent_highest = np.max(history[-RECENT:], axis=0)

        concrete_scores, distance = latest.mean_failures()
        target = latest.directions.T * distance
        target[grid.rows] = concrete_scores.T
        step = target - u[:, moving]
        turned_back = np.sum(step * last_steps[:, moving], axis=0) < 0
        step_lengths[moving] *= np.where(turned_back, DAMPING, 1)
        last_steps[:, moving] = step
        u[:, moving] += step_lengths[moving] * step

        tolerance = STEP_TOLERANCE + RELATIVE_STEP_TOLERANCE * np.linalg.norm(target, axis=0)
        stopped = np.linalg.norm(step, axis=0) <= tolerance
        stopped |= _not_worth_refining(points.recent_highest, history, probability_floor)[moving]
        points.converged[moving[stopped]] = True
        if len(history) > RECENT:
            stopped |= points.harmless()[moving]
        moving = moving[~stopped]
        if moving.size == 0:
            break

    points.directions = _as_sparse(points.directions)
    return points


class _TangentPlane(NamedTuple):
    """Each point's effect, taken as `intercepts[cell] + slope · (distance along direction)`."""

    direction: Array
    """As (variable, point): the unit vector along which the effect grows fastest."""
    slope: Array
    """The effect's rise for one standard deviation along the direction."""
    intercepts: Array
    """As (point, cell), since the concrete changes the stiffness and so the effect."""
    has_direction: Array
    """False where no load or soil moves the effect: at a free end, or if all of them are exact."""


def _tangent_plane(grid: StrengthGrid, state: LimitState, points: StartingPoints) -> _TangentPlane:
    """Linearise the effect at each point's station, about that point's column of `u`."""
    u, station = points.u, points.station
    sign = 1 - 2.0 * points.face
    column = np.arange(len(sign))
    solution = state.solve(u, rough=True)
    effect = sign * state.effect(u, solution)[station, column]

    direction = sign * state.gradient(u, station, solution) * points.gradient_factors
    rounding = 1e-7 * grid.capacities.max()
    length = np.linalg.norm(direction, axis=0)
    has_direction = length > rounding
    direction *= has_direction / (length + 1e-300)

    # With cracks the gradient is rough, so the slopes come from finite differences: one along
    # the direction, and one along each of the concrete's strengths.
    axes = [direction, *(np.eye(state.size, 1, -row) for row in grid.rows)]
    probes = np.hstack([u + DIFFERENCE_STEP * axis for axis in axes])
    probed = state.effect(probes, state.solve(probes, rough=True)).reshape(-1, len(axes), len(sign))
    slopes = (sign * probed[station, :, column].T - effect) / DIFFERENCE_STEP
    slope = np.maximum(slopes[0], LEAST_SLOPE * np.abs(effect) + rounding)
    concrete_slopes = slopes[1:]

    at_zero_distance = effect - slope * np.sum(direction * u, axis=0)
    at_origin = at_zero_distance - np.sum(concrete_slopes * u[grid.rows], axis=0)
    intercepts = at_origin[:, None] + concrete_slopes.T @ grid.centres
    return _TangentPlane(direction, slope, intercepts, has_direction)


def _failures_of_plane(
    grid: StrengthGrid, points: StartingPoints, plane: _TangentPlane
) -> DesignPoints:
    """The failures that each point would have if its effect were the plane.

    The directions are left as a dense array, which the iteration can overwrite.
    """
    # β is the distance at which the effect meets the capacity, as (point, cell, steel).
    margins = grid.capacities[points.face] - plane.intercepts[..., None]
    beta = np.clip(margins / plane.slope[:, None, None], -30, 30)
    by_steel = ndtr(-beta) * grid.steel_weights
    given_cell = by_steel.sum(axis=-1)
    cell_probabilities = given_cell * grid.probabilities * points.cells.T
    probabilities = cell_probabilities.sum(axis=1)

    # The mean of a normal tail beyond β is φ(β)/Φ(−β).
    densities = np.exp(-(beta**2) / 2) @ grid.steel_weights / np.sqrt(2 * np.pi)
    distances = np.minimum(densities / given_cell, FARTHEST) * plane.has_direction[:, None]
    steel_sums = (by_steel @ grid.steel_scores * points.cells.T) @ grid.probabilities
    return DesignPoints(
        grid=grid,
        directions=plane.direction.T,
        cell_probabilities=cell_probabilities,
        distances=distances,
        steel_scores=steel_sums / probabilities,
        converged=np.zeros(len(probabilities), dtype=bool),
        recent_highest=probabilities,
    )


def _overwrite(points: DesignPoints, which: Array, latest: DesignPoints) -> None:
    points.directions[which] = latest.directions
    points.cell_probabilities[which] = latest.cell_probabilities
    points.distances[which] = latest.distances
    points.steel_scores[which] = latest.steel_scores


def _not_worth_refining(
    recent_highest: Array, history: list[Array], probability_floor: float
) -> Array:
    """Whether each point's probability has stopped changing, or is too small to matter.

    `history` holds all the points' probabilities after each iteration so far.
    """
    if len(history) == 1:
        return np.zeros(len(recent_highest), dtype=bool)
    likeliest = np.min(history[-2:], axis=0).max()
    is_minor = recent_highest < max(probability_floor, MINOR_SHARE * likeliest)
    if len(history) <= RECENT:
        return is_minor
    # On a kink a point may circle for ever, while its probability stands still.
    is_steady = recent_highest < 2 * np.min(history[-RECENT:], axis=0)
    return is_minor | is_steady


def _as_sparse(directions: Array) -> sparse.csr_array:
    """Unit vectors again, once their smallest components are dropped."""
    kept = directions * (np.abs(directions) > SMALLEST_COMPONENT)
    return sparse.csr_array(kept / (np.linalg.norm(kept, axis=1)[:, None] + 1e-300))
