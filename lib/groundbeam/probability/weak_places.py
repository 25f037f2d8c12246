"""The search for the likeliest ways to fail: one design point for each weak place of the beam.

Near a design point the effect is taken as linear in the variables, but the capacity is not: it is
tabulated over cells of the concrete's strengths and summed over the steel's. So a kink in it, a
jump, or a second way to fail through very weak concrete needs no search and cannot be missed.
"""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from itertools import combinations

import numpy as np
from scipy.special import ndtr

from groundbeam.mechanics.units import Array
from groundbeam.probability import moments
from groundbeam.probability.cells import Cells
from groundbeam.probability.distributions import factor_slope
from groundbeam.probability.limit_states import LimitState

FARTHEST = 8.5  # no design point is followed further, in standard deviations
MOST_ITERATIONS = 25
NEGLIGIBLE = 1e-6  # of the likeliest place's probability
HARMLESS = 1e-3  # a search that wanders below this share of the likeliest place need not settle
HELD_BACK = 0.35


@dataclass
class WeakPlaces:
    """What the search found. The first axis of each array is the place."""

    cells: Cells
    directions: Array
    """The unit vector, over loads, soil and model error, along which the effect grows."""
    chances: Array
    """The probability of failing there with the concrete in each cell."""
    distances: Array
    """How far along the direction such a failure lies, on average."""
    steel_scores: Array
    settled: Array
    highest: Array
    """The greatest probability that the search met on its way."""

    @property
    def probabilities(self) -> Array:
        return self.chances.sum(axis=1)

    def mean_scores(self) -> tuple[Array, Array]:
        """The concrete's scores, and the distance, averaged over the failures at each place."""
        weights = self.chances / self.probabilities[:, None]
        return weights @ self.cells.centres.T, np.sum(weights * self.distances, axis=1)

    def shares(self) -> dict[str, float]:
        """Each source's part in the squared distance to failure, averaged over the places."""
        model, (concrete, distance) = self.cells.state.model, self.mean_scores()
        parts = {"concrete": np.sum(concrete**2, axis=1), "steel": self.steel_scores**2}
        sources = {
            "soil": model.soil_rows,
            "load": model.load_rows,
            "model": slice(model.size, None),
        }
        for name, rows in sources.items():
            parts[name] = distance**2 * np.sum(self.directions[:, rows] ** 2, axis=1)
        weights = self.probabilities / (sum(parts.values()) + 1e-300)
        shares = {name: float(weights @ part) for name, part in parts.items()}
        return {name: share / (sum(shares.values()) or 1) for name, share in shares.items()}


def _candidates(state: LimitState, effects: Array) -> tuple[Array, Array]:
    """Faces and stations that look weak in a plain sample of `effects`, spread along the beam."""
    mean, variance = effects.mean(axis=1), effects.var(axis=1)
    indices = []
    for face, sign in enumerate((1, -1)):
        central = state.capacity(face, 0.0, 0.0, 0.0)
        fall = (central - state.capacity(face, -3.0, -3.0, -3.0)) / 4
        indices.append(
            (central - sign * mean) / (np.sqrt(variance + fall**2) + 1e-9 * (1 + central))
        )
    # These indices take everything as normal, so the cut must be generous.
    least, apart = max(np.min(indices), 0), 0.5 / moments.wavenumber(state.model.beam)
    faces, stations = [], []
    for face, index in enumerate(indices):
        open_ = index <= 1.4 * least + 2
        while open_.any():
            station = np.flatnonzero(open_)[index[open_].argmin()]
            open_ &= np.abs(state.x_m - state.x_m[station]) > apart
            faces.append(face)
            stations.append(station)
    return np.array(faces), np.array(stations)


def _linearised(cells: Cells, u: Array, face: Array, station: Array, tilt: Array) -> WeakPlaces:
    """Each place's failures if its effect were linear about its column of `u`."""
    state, sign, column = cells.state, 1 - 2.0 * face, np.arange(len(face))
    solution = state.solve(u)
    effect = sign * state.effect(u, solution)[station, column]
    direction = sign * state.gradient(u, station, solution) * tilt
    # At a free end, or with exact loads and soil, nothing but rounding moves the effect.
    least = 1e-7 * cells.capacities.max()
    steered = np.linalg.norm(direction, axis=0) > least
    direction *= steered / (np.linalg.norm(direction, axis=0) + 1e-300)

    # Differences give true slopes with cracks too. Their steps are long, to span the kinks.
    steps = [direction, *(np.eye(state.size, 1, -row) for row in cells.rows)]
    moved = np.hstack([u + 0.2 * step for step in steps])
    changed = state.effect(moved, state.solve(moved)).reshape(-1, len(steps), len(face))
    slopes = (sign * changed[station, :, column].T - effect) / 0.2
    slope = np.maximum(slopes[0], 0.003 * np.abs(effect) + least)
    at_origin = effect - slope * np.sum(direction * u, axis=0)
    in_cell = (at_origin - np.sum(slopes[1:] * u[cells.rows], axis=0))[:, None]
    in_cell = in_cell + slopes[1:].T @ cells.centres

    needed = (cells.capacities[face] - in_cell[..., None]) / slope[:, None, None]
    needed, (scores, weights) = np.clip(needed, -30, 30), cells.steel
    tails = ndtr(-needed) * weights
    given_cell = tails.sum(axis=-1)
    distances = np.exp(-(needed**2) / 2) @ weights / np.sqrt(2 * np.pi) / given_cell
    distances = np.minimum(distances, FARTHEST) * steered[:, None]
    chances = given_cell * cells.masses
    steel = (tails @ scores) @ cells.masses / chances.sum(axis=1)
    unsettled = np.zeros(len(face), dtype=bool)
    return WeakPlaces(cells, direction.T, chances, distances, steel, unsettled, chances.sum(axis=1))


def _followed(cells: Cells, u: Array, face: Array, station: Array, tilt: Array) -> WeakPlaces:
    """Move each point to the mean of its own linearised failures, until it stays there."""
    u, moving = u.copy(), np.arange(len(face))
    found, pace, last_step = None, np.ones(len(face)), np.zeros_like(u)
    for iteration in range(MOST_ITERATIONS):
        now = _linearised(cells, u[:, moving], face[moving], station[moving], tilt[:, moving])
        found = found or now
        for name in ("directions", "chances", "distances", "steel_scores"):
            getattr(found, name)[moving] = getattr(now, name)
        # The first guesses reach too far from where they were made to be believed.
        found.highest[moving] = np.maximum(now.highest, found.highest[moving] * (iteration > 2))
        concrete, distance = now.mean_scores()
        target = now.directions.T * distance
        target[cells.rows] = concrete.T
        step = target - u[:, moving]
        # A point that turns back is overshooting, so it slows down.
        pace[moving] *= np.where(np.sum(step * last_step[:, moving], axis=0) < 0, 0.7, 1)
        last_step[:, moving] = step
        still = np.linalg.norm(step, axis=0) <= 0.15 + 0.05 * np.linalg.norm(target, axis=0)
        found.settled[moving[still]] = True
        if iteration > 5:
            still |= _harmless(found)[moving]
        u[:, moving] += pace[moving] * step
        if not (moving := moving[~still]).size:
            break
    assert found is not None
    return found


def _harmless(places: WeakPlaces) -> Array:
    likeliest = places.probabilities.max(where=places.settled, initial=0)
    return places.highest < max(HARMLESS * likeliest, 1e-13)


def _joined(parts: Sequence[WeakPlaces], keep: Array | slice = slice(None)) -> WeakPlaces:
    names = [field.name for field in fields(WeakPlaces)[1:]]
    arrays = (np.concatenate([getattr(part, name) for part in parts])[keep] for name in names)
    return WeakPlaces(parts[0].cells, *arrays)


def _in_batches(cells: Cells, u: Array, face: Array, station: Array, tilt: Array) -> WeakPlaces:
    at_once = min(cells.state.model.batch, max(1, 2_000_000 // cells.capacities[0].size))
    batches = (slice(start, start + at_once) for start in range(0, len(face), at_once))
    return _joined([_followed(cells, u[:, b], face[b], station[b], tilt[:, b]) for b in batches])


def _led_by_one_load(found: WeakPlaces, face: Array, station: Array) -> list[WeakPlaces]:
    """More design points, in which one or two long-tailed loads are extreme and the rest are not.

    Such loads rarely peak together, so a single point between them would miss most failures.
    """
    state = found.cells.state
    long_tailed = [v for v in state.model.loads if v.distribution != "normal" and v.process.size]
    places = np.flatnonzero(found.probabilities >= 1e-5 * found.probabilities.max())
    if not long_tailed:
        return []
    origin = np.zeros((state.size, 1))
    at_origin, starts, tilts, owners = state.solve(origin), [], [], []
    for place in places:
        gradient = state.gradient(origin, station[[place]], at_origin)[:, 0]
        gradient *= 1 - 2.0 * face[place]
        pulls = []
        for load in long_tailed:
            near, far = factor_slope(load.distribution, load.field.cov, np.array([0.0, 4.0]))
            own = gradient[load.rows]
            pulls.append((own[0] if len(own) == 1 else np.linalg.norm(own)) * far / near)
        least = max(0.4 * max(pulls), 0.5 * np.linalg.norm(gradient), 1e-300)
        leaders = [i for i in np.argsort(pulls)[::-1][:12] if pulls[i] > least]
        for group in [*combinations(leaders, 1), *combinations(leaders[:5], 2)]:
            start, tilt = np.zeros(state.size), np.ones(state.size)
            for i, load in enumerate(long_tailed):
                start[load.rows] = gradient[load.rows] * (i in group)
                tilt[load.rows] = 1 if i in group else HELD_BACK
            starts.append(4 * start / np.linalg.norm(start))
            tilts.append(tilt)
            owners.append(place)
    if not owners:
        return []
    u, tilt = np.transpose(starts), np.transpose(tilts)
    more = _in_batches(found.cells, u, face[owners], station[owners], tilt)
    # These only add to the cover, so they need not settle, and a copy of their place adds none.
    more.settled[:] = True
    return [_joined([more], np.sum(more.directions * found.directions[owners], axis=1) < 0.98)]


def search(state: LimitState, effects: Array) -> WeakPlaces:
    """The design points of a limit state, given its `effects` in a small plain sample."""
    cells, (face, station) = Cells(state), _candidates(state, effects)
    origin = np.zeros((state.size, len(face)))
    found = _in_batches(cells, origin, face, station, np.ones_like(origin))
    found = _joined([found, *_led_by_one_load(found, face, station)])
    found.settled |= _harmless(found)
    likely = found.probabilities >= NEGLIGIBLE * found.probabilities.max()
    return _joined([found], likely | ~found.settled)
