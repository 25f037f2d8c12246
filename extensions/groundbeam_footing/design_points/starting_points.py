"""Where to look for design points, so that every way in which the beam can fail has one."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations

import numpy as np

from groundbeam.mechanics.units import Array, Real
from groundbeam.probability.distributions import factor, factor_slope
from groundbeam_footing.design_points.form import (
    MINOR,
    Starts,
    WeakPlaces,
    follow,
    harmless,
    joined,
)
from groundbeam_footing.design_points.strength_grid import Cells
from groundbeam_footing.model.limit_states import LimitState

NEGLIGIBLE = 1e-6  # of the likeliest place's probability
NEVER = 1e-15  # a place this unlikely cannot matter, even beside a bound
WORTH_ADDING = 1e-3  # of the probability so far, for a place that the second route points to
HELD_BACK = 0.35  # of their pull, for long-tailed variables that do not lead
WEAK_SCORE = -4.0
NEIGHBOURS = 12  # places that are searched together


def _led_by_one_load(state: LimitState, gaps: Array, spreads: Array) -> Array:
    """The least distance to failure on each face, where one long-tailed load is extreme.

    Such a load can reverse an effect, so its face and its side of a force may look harmless in
    a plain sample. `gaps` is what each face has to spare, and `spreads` its standard deviation.
    """
    model, least = state.model, np.full(gaps.shape, np.inf)
    loads = [load for load in model.long_tailed if load.process.size == 1]
    scores, signs = np.arange(2.0, 7.1), np.array([[1], [-1]])
    for start in range(0, len(loads), model.batch):
        some = loads[start : start + model.batch]
        u = np.zeros((state.size, len(some) + 1))
        u[[load.rows.start for load in some], np.arange(len(some))] = 1
        effects = state.effect(u, model.solve(u, cracked=False))
        for load, influence in zip(some, effects.T[:-1] - effects[:, -1], strict=True):
            median, probed, *extremes = factor(
                load.distribution, load.field.cov, np.r_[0, 1, scores]
            )
            for score, size in zip(scores, extremes, strict=True):
                left = gaps - signs * influence * (size - 1) / (probed - median)
                least = np.minimum(least, np.hypot(score, np.maximum(left, 0) / spreads))
    return least


def _candidates(state: LimitState, effects: Array, wanted: Sequence[int]) -> tuple[Array, Array]:
    """Faces and stations that look weak in a plain sample of `effects`, in order along the beam."""
    mean, std = effects.mean(axis=1), effects.std(axis=1)
    central, weak = (np.array([[state.capacity(f, u, u, u)] for f in (0, 1)]) for u in (0.0, -3.0))
    gaps = central - np.array([mean, -mean])
    spreads = np.hypot(std, (central - weak) / 4) + 1e-9 * (1 + central)
    normal, led = (
        (gaps / spreads)[list(wanted)],
        _led_by_one_load(state, gaps, spreads)[list(wanted)],
    )
    indices = np.minimum(normal, led)
    # The first of these takes everything as normal, so its cuts must be generous.
    high, extreme = (((central - gaps + k * std) / central)[list(wanted)] for k in (3, 9))
    weak_enough = (normal <= 1.4 * max(normal.min(), 0) + 2) & (extreme >= min(0.6 * high.max(), 1))
    weak_enough |= (led < normal) & (led <= max(indices.min(), 0) + 2) | (indices == indices.min())
    apart, found = 0.5 / state.model.beam.wavenumber, []
    for face, index, open_ in zip(wanted, indices, weak_enough, strict=True):
        while open_.any():
            station = np.flatnonzero(open_)[index[open_].argmin()]
            near = np.flatnonzero(np.abs(state.x_m - state.x_m[station]) <= apart)
            near = near[state.case_of(near) == state.case_of(station)]
            # The two sides of a force are close, yet may fail in opposite ways.
            shared = effects[near] @ (effects[station] - mean[station]) / effects.shape[1]
            slack = 1e-3 * spreads[face, near] * spreads[face, station]
            open_[near[shared >= 0.3 * std[near] * std[station] - slack]] = open_[station] = False
            found.append((state.x_m[station], face, station))
    _, faces, stations = zip(*sorted(found), strict=True)
    return np.array(faces), np.array(stations)


def capped(places: WeakPlaces, most: Real) -> WeakPlaces:
    """A tangent plane can promise far too much, and would then draw every sample to itself."""
    shares = np.minimum(most / places.probabilities, 1)
    return replace(places, chances=places.chances * shares[:, None])


def _weak_cells(cells: Cells) -> Array:
    return np.asarray((cells.centres < WEAK_SCORE).any(axis=0))


def _apart_by_concrete(
    found: WeakPlaces, starts: Starts, floor: float
) -> tuple[WeakPlaces, Starts]:
    """Search again, for very weak concrete and for the rest, where one point cannot serve both.

    A point among the failures of very weak concrete says little about those of heavy loads.
    """
    weak = _weak_cells(found.cells)
    split = (found.chances @ weak > 0.3 * found.probabilities) | ~found.settled
    split &= (found.highest >= floor) | bool(found.cells.state.model.long_tailed)
    if not split.any():
        return found, starts
    # A settled point keeps the weak cells, and the others are searched anew.
    within = np.where(split, weak[:, None], starts.within)
    found.chances *= within.T
    starts = starts._replace(within=within)
    ordinary = starts._replace(within=1 - within).select(split)
    again = Starts.joined(starts.select(~found.settled), ordinary)
    both = joined([joined([found], found.settled), follow(found.cells, again, floor=floor)])
    return both, Starts.joined(starts.select(found.settled), again)


def _leaders(state: LimitState, gradient: Array) -> Iterator[tuple[Array, Array]]:
    """A start and a tilt for each way in which one or two long-tailed variables may lead."""
    variables, pulls = state.model.long_tailed, []
    for each in variables:
        near, far = factor_slope(each.distribution, each.field.cov, np.array([0.0, 4.0]))
        own = gradient[each.rows]
        pulls.append((own[0] if len(own) == 1 else np.linalg.norm(own)) * far / near)
    least = max(0.4 * max(pulls), 0.5 * np.linalg.norm(gradient), 1e-300)
    leaders = [i for i in np.argsort(pulls)[::-1][:12] if pulls[i] > least]
    for group in [*combinations(leaders, 1), *combinations(leaders[:5], 2)]:
        start, tilt = np.zeros(state.size), np.ones(state.size)
        for i, each in enumerate(variables):
            start[each.rows] = gradient[each.rows] * (i in group)
            tilt[each.rows] = 1 if i in group else HELD_BACK
        yield 4 * start / np.linalg.norm(start), tilt


def _led_by_long_tails(found: WeakPlaces, starts: Starts, floor: float) -> list[WeakPlaces]:
    """More design points, in which one or two long-tailed variables are extreme.

    They rarely all peak together, so a single point between them would miss most failures.
    """
    near, stations = found.cells.state.around(starts.station)
    if not near.model.long_tailed:
        return []
    origin = np.zeros((near.size, 1))
    at_origin, led = near.solve(origin, rough=True), []
    for place in np.flatnonzero(found.probabilities >= 0.1 * floor):
        gradient = near.gradient(origin, stations[[place]], at_origin)[:, 0]
        led += [(place, *way) for way in _leaders(near, gradient * (1 - 2.0 * starts.face[place]))]
    if not led:
        return []
    owners, u, tilt = (np.transpose(column) for column in zip(*led, strict=True))
    more = follow(found.cells, starts.select(owners)._replace(u=u, tilt=tilt), 6, floor)
    # These only add to the cover, so they need not settle, and a copy of their place adds none.
    more = capped(more, np.where(more.settled, 1, found.probabilities.max()))
    more.settled[:] = True
    return [joined([more], (more.directions * found.directions[owners]).sum(axis=1) < 0.98)]


def widened(found: WeakPlaces, u: Array, face: Array, station: Array) -> WeakPlaces:
    """`found`, with a tangent plane at each of some failures `u` that it covers badly."""
    everywhere = np.ones((len(found.cells.masses), len(face)))
    more = follow(found.cells, Starts(face, station, u, np.ones_like(u), everywhere), 1)
    more.settled[:] = True
    return joined([found, capped(more, found.probabilities.max())])


def traced(found: WeakPlaces, u: Array, face: Array, station: Array) -> WeakPlaces:
    """`found`, with the design points to which some failures `u` that it misses lead."""
    cells, weak = found.cells, _weak_cells(found.cells)
    within = 1.0 * (weak[:, None] == weak[cells.containing(u)])
    floor = max(WORTH_ADDING * found.probabilities.sum(), NEVER)
    more = follow(cells, Starts(face, station, u, np.ones_like(u), within), 8, floor)
    both, old = joined([found, more]), len(found.settled)
    shared = (more.chances > 0) * 1.0 @ (both.chances / both.probabilities[:, None]).T > 0.5
    alike = shared & ((more.directions @ both.directions.T).toarray() > 0.97) & both.settled
    new = more.settled & (more.probabilities > floor) & ~np.tril(alike, old - 1).any(axis=1)
    return joined([both], np.r_[np.ones(old, bool), new]) if new.any() else found


def _from_the_origin(cells: Cells, face: Array, station: Array) -> Starts:
    origin = np.zeros((cells.state.size, len(face)))
    return Starts(face, station, origin, origin + 1, np.ones((len(cells.masses), len(face))))


def _worth_keeping(found: WeakPlaces, likeliest: float) -> Array:
    return (found.probabilities >= NEGLIGIBLE * likeliest) | ~found.settled


def search(
    state: LimitState, effects: Array, faces: Sequence[int] = (0, 1), beside: float = 0.0
) -> WeakPlaces:
    """The design points of a limit state, given its `effects` in a small plain sample.

    `beside` is the probability to which its own will only be added, if any.
    """
    wanted = [face for face in faces if face in state.watches.faces]
    cells, places = Cells(state), np.array(_candidates(state, effects, wanted))
    case, most = state.case_of(places[1]), min(NEIGHBOURS, state.model.in_case(0).batch)
    by_case = (places[:, case == each] for each in np.unique(case))
    groups = [g for own in by_case for g in np.array_split(own, -(-own.shape[1] // most), 1)]
    floor, parts = max(MINOR * beside, NEVER), []
    first = [follow(cells, _from_the_origin(cells, *group), 6, floor) for group in groups]
    likeliest = max(each.probabilities.max(where=each.settled, initial=0) for each in first)
    floor = max(MINOR * likeliest, floor)
    for found, group in zip(first, groups, strict=True):
        found, starts = _apart_by_concrete(found, _from_the_origin(cells, *group), floor)
        found = joined([found, *_led_by_long_tails(found, starts, floor)])
        parts.append(joined([found], _worth_keeping(found, likeliest)))
    found = joined(parts)
    found.settled |= harmless(found)
    return joined([found], _worth_keeping(found, found.probabilities.max()))
