"""The search for the likeliest ways to fail: one design point for each weak place of the beam.

Near a design point the effect is taken as linear in the variables, but the capacity is not: it is
tabulated over cells of the concrete's strengths and summed over the steel's. So a kink in it, a
jump, or a second way to fail through very weak concrete needs no search and cannot be missed.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import ndtr

from groundbeam.mechanics.units import Array
from groundbeam.probability import moments
from groundbeam.probability.limit_states import LimitState
from groundbeam.probability.models import CUBE, TENSILE

FARTHEST = 8.5  # no design point is followed further, in standard deviations
MOST_ITERATIONS = 25
NEGLIGIBLE = 1e-6  # of the likeliest place's probability


@dataclass(frozen=True)
class Cells:
    """A grid over the cube's normal score and, if it is a variable of its own, the tensile one."""

    state: LimitState

    @cached_property
    def edges(self) -> Array:
        step = 0.5 if self.state.has_own_tensile else 0.25
        return np.concatenate([[-np.inf], np.arange(-8, 4.1, step), [np.inf]])

    @property
    def rows(self) -> list[int]:
        return [CUBE, TENSILE] if self.state.has_own_tensile else [CUBE]

    @cached_property
    def index(self) -> Array:
        """Each cell's place along each of `rows`."""
        return np.indices([len(self.edges) - 1] * len(self.rows)).reshape(len(self.rows), -1)

    @cached_property
    def masses(self) -> Array:
        return np.diff(ndtr(self.edges))[self.index].prod(axis=0)

    @cached_property
    def centres(self) -> Array:
        """The mean scores within each cell."""
        density = np.exp(-(self.edges**2) / 2) / np.sqrt(2 * np.pi)
        return (-np.diff(density) / np.diff(ndtr(self.edges)))[self.index]

    @cached_property
    def steel(self) -> tuple[Array, Array]:
        """Scores of the steel's strength, and their weights."""
        step = self.edges[2] - self.edges[1]
        scores = np.arange(-8, 3.1, 1.5 * step) if self.state.has_steel else np.zeros(1)
        return scores, np.exp(-(scores**2) / 2) / np.exp(-(scores**2) / 2).sum()

    @cached_property
    def capacities(self) -> Array:
        """As (face, cell, steel), at each cell's weak edge, so that no failing cell looks safe."""
        weak = np.maximum(self.edges, -8.5)[self.index][..., None]
        shape = len(self.masses), len(self.steel[0])
        faces = [self.state.capacity(face, weak[0], weak[-1], self.steel[0]) for face in (0, 1)]
        return np.array([np.broadcast_to(face, shape) for face in faces])

    def containing(self, u: Array) -> Array:
        along = np.searchsorted(self.edges, u[self.rows]) - 1
        return np.ravel_multi_index(tuple(along), [len(self.edges) - 1] * len(self.rows))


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
        sources = {"soil": model.soil_rows, "load": model.load_rows, "model": slice(model.size, None)}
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
        indices.append((central - sign * mean) / (np.sqrt(variance + fall**2) + 1e-9 * (1 + central)))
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
    direction /= np.linalg.norm(direction, axis=0) + 1e-300

    # Differences give true slopes with cracks too. Their steps are long, to span the kinks.
    steps = [direction, *(np.eye(state.size, 1, -row) for row in cells.rows)]
    moved = np.hstack([u + 0.2 * step for step in steps])
    changed = state.effect(moved, state.solve(moved)).reshape(-1, len(steps), len(face))
    slopes = (sign * changed[station, :, column].T - effect) / 0.2
    slope = np.maximum(slopes[0], 0.003 * np.abs(effect) + 1e-12)
    at_origin = effect - slope * np.sum(direction * u, axis=0)
    in_cell = (at_origin - np.sum(slopes[1:] * u[cells.rows], axis=0))[:, None]
    in_cell = in_cell + slopes[1:].T @ cells.centres

    needed = (cells.capacities[face] - in_cell[..., None]) / slope[:, None, None]
    needed, (scores, weights) = np.clip(needed, -30, 30), cells.steel
    tails = ndtr(-needed) * weights
    given_cell = tails.sum(axis=-1)
    distances = np.exp(-(needed**2) / 2) @ weights / np.sqrt(2 * np.pi) / given_cell
    chances = given_cell * cells.masses
    steel = (tails @ scores) @ cells.masses / chances.sum(axis=1)
    unsettled = np.zeros(len(face), dtype=bool)
    return WeakPlaces(cells, direction.T, chances, np.minimum(distances, FARTHEST), steel, unsettled)


def _followed(cells: Cells, face: Array, station: Array, tilt: Array) -> WeakPlaces:
    """Move each point to the mean of its own linearised failures, until it stays there."""
    u, moving = np.zeros((cells.state.size, len(face))), np.arange(len(face))
    found, pace, last_step = None, np.ones(len(face)), np.zeros_like(u)
    for _ in range(MOST_ITERATIONS):
        now = _linearised(cells, u[:, moving], face[moving], station[moving], tilt[:, moving])
        found = found or now
        for name in ("directions", "chances", "distances", "steel_scores"):
            getattr(found, name)[moving] = getattr(now, name)
        concrete, distance = now.mean_scores()
        target = now.directions.T * distance
        target[cells.rows] = concrete.T
        step = target - u[:, moving]
        # A point that turns back is overshooting, so it slows down.
        pace[moving] *= np.where(np.sum(step * last_step[:, moving], axis=0) < 0, 0.7, 1)
        last_step[:, moving] = step
        still = np.linalg.norm(step, axis=0) <= 0.15 + 0.05 * np.linalg.norm(target, axis=0)
        found.settled[moving[still]] = True
        u[:, moving] += pace[moving] * step
        if not (moving := moving[~still]).size:
            break
    assert found is not None
    return found


def _joined(parts: list[WeakPlaces], keep: Array | slice = slice(None)) -> WeakPlaces:
    names = ("directions", "chances", "distances", "steel_scores", "settled")
    arrays = (np.concatenate([getattr(part, name) for part in parts])[keep] for name in names)
    return WeakPlaces(parts[0].cells, *arrays)


def search(state: LimitState, effects: Array) -> WeakPlaces:
    """The design points of a limit state, given its `effects` in a small plain sample."""
    cells, (face, station) = Cells(state), _candidates(state, effects)
    at_once = min(state.model.batch, max(1, 2_000_000 // cells.capacities[0].size))
    parts = []
    for start in range(0, len(face), at_once):
        some = slice(start, start + at_once)
        parts.append(_followed(cells, face[some], station[some], np.ones((1, len(face[some])))))
    likely = np.concatenate([part.probabilities for part in parts])
    settled = np.concatenate([part.settled for part in parts])
    return _joined(parts, (likely >= NEGLIGIBLE * likely.max()) | ~settled)
