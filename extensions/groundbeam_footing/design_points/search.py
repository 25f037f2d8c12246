"""The search for all of a limit state's design points: FORM, from many starting points.

A single design point would miss most of a long beam's failures. Der Kiureghian and Dakessian,
"Multiple design points in first and second-order reliability", Structural Safety 20 (1998),
describe the danger. This folder's `__init__.py` explains the terms face, station and cell.
"""

from collections.abc import Mapping, Sequence
from math import ceil

import numpy as np

from groundbeam.mechanics.units import Array
from groundbeam_footing.design_points import starting_points
from groundbeam_footing.design_points.form import MINOR_SHARE, form
from groundbeam_footing.design_points.pilot import Pilot
from groundbeam_footing.design_points.points import DesignPoints, StartingPoints, concatenate
from groundbeam_footing.design_points.strength_grid import StrengthGrid
from groundbeam_footing.model.limit_states import LimitState
from groundbeam_footing.model.systems import Systems, systems_with

QUICK_ITERATIONS = 6
ITERATIONS_FROM_A_FAILURE = 8
GROUP_SIZE = 12  # neighbouring sections, which share the solution of one stretch of beam
VERY_WEAK_SCORE = -4.0  # of the concrete's strength
VERY_WEAK_SHARE = 0.3  # a point with more of its failures in such concrete is split in two
NEGLIGIBLE_SHARE = 1e-6  # a point with under this share of the likeliest's probability is dropped
LEAST_PROBABILITY = 1e-15  # a point this unlikely cannot matter, even beside a bound
LEAST_ADDED_SHARE = 1e-3  # of the probability so far, for a point that is added later
# A new point repeats an old one if the cosine between their directions is above this.
SAME_AS_PARENT = 0.98
SAME_AS_EARLIER = 0.97


def design_points_by_state(pilot: Pilot, systems: Systems) -> dict[str, DesignPoints]:
    """The design points of each limit state that scatters and belongs to one of `systems`.

    Their samples are taken out of `pilot.effects`, to free the memory.
    """
    by_state: dict[str, DesignPoints] = {}
    for state in pilot.states:
        its_systems = systems_with(state.name, systems)
        if state.name in pilot.certain or not its_systems:
            continue
        # If every system that it belongs to is likely to fail already, it needs less care.
        others = min(_total_probability(by_state, members) for members in its_systems)
        effects = pilot.effects.pop(state.name)
        by_state[state.name] = find_design_points(state, effects, other_probability=others)
    return by_state


def _total_probability(by_state: Mapping[str, DesignPoints], names: Sequence[str]) -> float:
    return sum(by_state[name].total_probability for name in names if name in by_state)


def find_design_points(
    state: LimitState, effects: Array, faces: Sequence[int] = (0, 1), other_probability: float = 0.0
) -> DesignPoints:
    """The design points of a limit state, on the given faces.

    `effects` is a small plain sample, as (station, realisation). `other_probability` is that of
    the other limit states in its series system: a point that adds little to it is not refined.
    """
    grid = StrengthGrid(state)
    faces = [face for face in faces if face in state.watches.faces]

    # First, a few iterations from the origin at each section that looks critical.
    groups = _groups_of_neighbours(state, *starting_points.critical_sections(state, effects, faces))
    probability_floor = max(MINOR_SHARE * other_probability, LEAST_PROBABILITY)
    first_points = []
    for group in groups:
        starts = starting_points.at_the_origin(grid, *group)
        first_points.append(form(grid, starts, QUICK_ITERATIONS, probability_floor))
    likeliest = max(points.likeliest_converged for points in first_points)
    probability_floor = max(MINOR_SHARE * likeliest, probability_floor)

    # Then the other ways in which the same sections can fail.
    refined = []
    for points, group in zip(first_points, groups, strict=True):
        starts = starting_points.at_the_origin(grid, *group)
        points, starts = _split_by_concrete(points, starts, probability_floor)
        points = _with_long_tails(points, starts, probability_floor)
        refined.append(_without_negligible(points, likeliest))

    points = concatenate(refined)
    points.converged |= points.harmless()
    return _without_negligible(points, points.probabilities.max())


def _groups_of_neighbours(
    state: LimitState, faces: Array, stations: Array
) -> list[tuple[Array, Array]]:
    """The faces and stations in small groups, each of one load combination."""
    size = min(GROUP_SIZE, state.model.in_case(0).batch)
    combinations = state.case_of(stations)
    groups = []
    for combination in np.unique(combinations):
        sections = np.flatnonzero(combinations == combination)
        for group in np.array_split(sections, ceil(len(sections) / size)):
            groups.append((faces[group], stations[group]))
    return groups


def _without_negligible(points: DesignPoints, likeliest: float) -> DesignPoints:
    """A point that has not converged stays, since its probability may be wrong."""
    return points.select((points.probabilities >= NEGLIGIBLE_SHARE * likeliest) | ~points.converged)


def _very_weak_cells(grid: StrengthGrid) -> Array:
    return np.asarray((grid.centres < VERY_WEAK_SCORE).any(axis=0))


def _split_by_concrete(
    points: DesignPoints, starts: StartingPoints, probability_floor: float
) -> tuple[DesignPoints, StartingPoints]:
    """Search apart for very weak concrete and for the rest, where one point cannot serve both.

    A point among the failures of very weak concrete says little about those of heavy loads.
    The new points are returned with the starting point of each, and `points` is used up.
    """
    very_weak = _very_weak_cells(points.grid)
    very_weak_probabilities = points.cell_probabilities @ very_weak
    by_weak_concrete = very_weak_probabilities > VERY_WEAK_SHARE * points.probabilities
    split = by_weak_concrete | ~points.converged
    # With a long tail, even an unlikely point may stand beside a likely one.
    if not points.state.model.long_tailed:
        split &= points.recent_highest >= probability_floor
    if not split.any():
        return points, starts

    # A point that is split keeps the very weak cells, and a new one takes the others.
    kept_cells = np.where(split, very_weak[:, None], starts.cells)
    points.cell_probabilities *= kept_cells.T
    starts = starts._replace(cells=kept_cells)
    new_starts = starts._replace(cells=1 - kept_cells).select(split)
    restarts = starts.select(~points.converged).followed_by(new_starts)
    restarted = form(points.grid, restarts, probability_floor=probability_floor)
    return (
        concatenate([points.select(points.converged), restarted]),
        starts.select(points.converged).followed_by(restarts),
    )


def _with_long_tails(
    points: DesignPoints, starts: StartingPoints, probability_floor: float
) -> DesignPoints:
    """`points`, and more in which one or two long-tailed variables are extreme.

    Such variables rarely all peak together, so one point between them would miss most failures.
    """
    state, local_stations = points.state.around(starts.station)
    if not state.model.long_tailed:
        return points
    origin = np.zeros((state.size, 1))
    solution = state.solve(origin, rough=True)
    parents, start_columns, factor_columns = [], [], []
    # A long tail can make a point much likelier, so those a little under the floor are tried too.
    for parent in np.flatnonzero(points.probabilities >= 0.1 * probability_floor):
        sign = 1 - 2.0 * starts.face[parent]
        gradient = sign * state.gradient(origin, local_stations[[parent]], solution)[:, 0]
        for u, gradient_factors in starting_points.with_long_tails_leading(state, gradient):
            parents.append(parent)
            start_columns.append(u)
            factor_columns.append(gradient_factors)
    if not parents:
        return points

    new_starts = starts.select(np.array(parents))._replace(
        u=np.transpose(start_columns), gradient_factors=np.transpose(factor_columns)
    )
    added = form(points.grid, new_starts, QUICK_ITERATIONS, probability_floor)
    # These only widen the sampling, so they need not converge. A copy of its parent adds nothing.
    added = added.capped(np.where(added.converged, 1, points.probabilities.max()))
    added.converged[:] = True
    cosines = (added.directions * points.directions[np.array(parents)]).sum(axis=1)
    return concatenate([points, added.select(cosines < SAME_AS_PARENT)])


def with_points_from_failures(
    points: DesignPoints, u: Array, faces: Array, stations: Array
) -> DesignPoints:
    """`points`, and the new design points to which FORM leads from some failures that they miss.

    `u` holds the failures as (variable, failure). With no new point, `points` itself is returned.
    """
    grid = points.grid
    very_weak = _very_weak_cells(grid)
    # Each start covers the very weak cells or the others, whichever its failure lies in.
    cells = (very_weak[:, None] == very_weak[grid.cells_of(u)]).astype(float)
    probability_floor = max(LEAST_ADDED_SHARE * points.total_probability, LEAST_PROBABILITY)
    starts = StartingPoints(faces, stations, u, np.ones_like(u), cells)
    added = form(grid, starts, ITERATIONS_FROM_A_FAILURE, probability_floor)

    # These are shaped (added point, any point). A point repeats only one that comes before it.
    everything = concatenate([points, added])
    old_count = len(points.converged)
    cell_shares = everything.cell_probabilities / everything.probabilities[:, None]
    same_cells = (added.cell_probabilities > 0).astype(float) @ cell_shares.T > 0.5
    same_direction = (added.directions @ everything.directions.T).toarray() > SAME_AS_EARLIER
    repeats = np.tril(same_cells & same_direction & everything.converged, old_count - 1)
    is_new = added.converged & (added.probabilities > probability_floor) & ~repeats.any(axis=1)
    if not is_new.any():
        return points
    return concatenate([points, added.select(is_new)])


def with_planes_at_failures(
    points: DesignPoints, u: Array, faces: Array, stations: Array
) -> DesignPoints:
    """`points`, and the tangent plane at each of some failures `u`, shaped (variable, failure)."""
    starts = starting_points.at_the_origin(points.grid, faces, stations)._replace(u=u)
    added = form(points.grid, starts, most_iterations=1)
    added.converged[:] = True
    return concatenate([points, added.capped(points.probabilities.max())])
