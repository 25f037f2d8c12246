"""Where to look for design points, so that every way in which the beam can fail has one."""

from collections.abc import Iterator, Sequence
from itertools import combinations

import numpy as np

from groundbeam.mechanics.units import Array
from groundbeam.probability import moments
from groundbeam.probability.cells import Cells
from groundbeam.probability.design_points import Starts, WeakPlaces, follow, harmless, joined
from groundbeam.probability.distributions import factor_slope
from groundbeam.probability.limit_states import LimitState

NEGLIGIBLE = 1e-6  # of the likeliest place's probability
HELD_BACK = 0.35  # of their pull, for long-tailed variables that do not lead
WEAK_SCORE = -4.0


def _candidates(state: LimitState, effects: Array, wanted: Sequence[int]) -> tuple[Array, Array]:
    """Faces and stations that look weak in a plain sample of `effects`, spread along the beam."""
    mean, variance = effects.mean(axis=1), effects.var(axis=1)
    indices = []
    for face in wanted:
        sign = 1 - 2 * face
        central = state.capacity(face, 0.0, 0.0, 0.0)
        fall = (central - state.capacity(face, -3.0, -3.0, -3.0)) / 4
        indices.append(
            (central - sign * mean) / (np.sqrt(variance + fall**2) + 1e-9 * (1 + central))
        )
    # These indices take everything as normal, so the cut must be generous.
    least, apart = max(np.min(indices), 0), 0.5 / moments.wavenumber(state.model.beam)
    faces, stations = [], []
    for face, index in zip(wanted, indices, strict=True):
        open_ = index <= 1.4 * least + 2
        while open_.any():
            station = np.flatnonzero(open_)[index[open_].argmin()]
            open_ &= np.abs(state.x_m - state.x_m[station]) > apart
            faces.append(face)
            stations.append(station)
    return np.array(faces), np.array(stations)


def _apart_by_concrete(found: WeakPlaces, starts: Starts) -> tuple[WeakPlaces, Starts]:
    """Search again, for very weak concrete and for the rest, where one point cannot serve both.

    A point among the failures of very weak concrete says little about those of heavy loads.
    """
    weak: Array = np.asarray((found.cells.centres < WEAK_SCORE).any(axis=0))
    split = (found.chances @ weak > 0.3 * found.probabilities) | ~found.settled
    if not split.any():
        return found, starts
    # A settled point keeps the weak cells, and the others are searched anew.
    within = np.where(split, weak[:, None], starts.within)
    found.chances *= within.T
    starts = starts._replace(within=within)
    ordinary = starts._replace(within=1 - within).some(split)
    again = Starts.joined(starts.some(~found.settled), ordinary)
    both = joined([joined([found], found.settled), follow(found.cells, again)])
    return both, Starts.joined(starts.some(found.settled), again)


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


def _led_by_long_tails(found: WeakPlaces, starts: Starts) -> list[WeakPlaces]:
    """More design points, in which one or two long-tailed variables are extreme.

    They rarely all peak together, so a single point between them would miss most failures.
    """
    state = found.cells.state
    if not state.model.long_tailed:
        return []
    origin = np.zeros((state.size, 1))
    at_origin, led = state.solve(origin), []
    for place in np.flatnonzero(found.probabilities >= 1e-5 * found.probabilities.max()):
        gradient = state.gradient(origin, starts.station[[place]], at_origin)[:, 0]
        led += [(place, *way) for way in _leaders(state, gradient * (1 - 2.0 * starts.face[place]))]
    if not led:
        return []
    owners, u, tilt = (np.transpose(column) for column in zip(*led, strict=True))
    more = follow(found.cells, starts.some(owners)._replace(u=u, tilt=tilt), patience=6)
    # These only add to the cover, so they need not settle, and a copy of their place adds none.
    more.settled[:] = True
    return [joined([more], np.sum(more.directions * found.directions[owners], axis=1) < 0.98)]


def widened(found: WeakPlaces, u: Array, face: Array, station: Array) -> WeakPlaces:
    """`found`, with a tangent plane at each of some failures `u` that it covers badly."""
    everywhere = np.ones((len(found.cells.masses), len(face)))
    more = follow(found.cells, Starts(face, station, u, np.ones_like(u), everywhere), 1)
    more.settled[:] = True
    # A tangent plane can promise far too much, and would then draw every sample to itself.
    more.chances *= np.minimum(found.probabilities.max() / more.probabilities, 1)[:, None]
    return joined([found, more])


def search(state: LimitState, effects: Array, faces: Sequence[int] = (0, 1)) -> WeakPlaces:
    """The design points of a limit state, given its `effects` in a small plain sample."""
    cells, (face, station) = Cells(state), _candidates(state, effects, faces)
    origin, everywhere = np.zeros((state.size, len(face))), np.ones((len(cells.masses), len(face)))
    starts = Starts(face, station, origin, origin + 1, everywhere)
    found, starts = _apart_by_concrete(follow(cells, starts, patience=6), starts)
    found = joined([found, *_led_by_long_tails(found, starts)])
    found.settled |= harmless(found)
    likely = found.probabilities >= NEGLIGIBLE * found.probabilities.max()
    return joined([found], likely | ~found.settled)
