"""Design points: the likeliest way to fail at one place of the beam, and the steps towards it.

Near a design point the effect is taken as linear in the variables, but the capacity is not: it is
tabulated over cells of the concrete's strengths and summed over the steel's. So a kink in it, a
jump, or a second way to fail through very weak concrete needs no search and cannot be missed.
"""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.special import ndtr

from groundbeam.mechanics.units import Array
from groundbeam_footing.design_points.strength_grid import Cells
from groundbeam_footing.model.limit_states import LimitState

FARTHEST = 8.5  # no design point is followed further, in standard deviations
MOST_ITERATIONS = 25
HARMLESS = 1e-2  # a search that wanders below this share of the likeliest place need not settle
MINOR = 1e-4  # a place with under this share of the likeliest one's probability is not refined
FAINT = 1e-3  # a smaller part of a direction is dropped, so that a long beam's stay sparse


@dataclass
class WeakPlaces:
    """What the search found. The first axis of each array is the place."""

    cells: Cells
    directions: sparse.csr_array
    """The unit vector, over loads, soil and model error, along which the effect grows."""
    chances: Array
    """The probability of failing there with the concrete in each cell."""
    distances: Array
    """How far along the direction such a failure lies, on average."""
    steel_scores: Array
    settled: Array
    highest: Array
    """The greatest probability that the search met in its last few steps."""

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
            parts[name] = distance**2 * (self.directions[:, rows] ** 2).sum(axis=1)
        if self.cells.state.sums_its_error:
            parts["model"], parts["steel"] = parts["steel"], parts["model"]
        weights = self.probabilities / (sum(parts.values()) + 1e-300)
        shares = {name: float(weights @ part) for name, part in parts.items()}
        return {name: share / (sum(shares.values()) or 1) for name, share in shares.items()}


class Starts(NamedTuple):
    """Searches to make. The last axis of each array is the search."""

    face: Array
    station: Array
    u: Array
    tilt: Array
    """A factor on each variable's pull."""
    within: Array
    """Which cells of concrete the search answers for."""

    def select(self, which: Array | slice) -> "Starts":
        return Starts(*(array[..., which] for array in self))

    def joined(self, other: "Starts") -> "Starts":
        return Starts(*(np.concatenate(pair, axis=-1) for pair in zip(self, other, strict=True)))


def _linearised(cells: Cells, state: LimitState, starts: Starts) -> WeakPlaces:
    """Each place's failures if its effect were linear about its column of `u`.

    The directions are left dense.
    """
    face, station, u, tilt, within = starts
    sign, column = 1 - 2.0 * face, np.arange(len(face))
    solution = state.solve(u, rough=True)
    effect = sign * state.effect(u, solution)[station, column]
    direction = sign * state.gradient(u, station, solution) * tilt
    # At a free end, or with exact loads and soil, nothing but rounding moves the effect.
    least = 1e-7 * cells.capacities.max()
    steered = np.linalg.norm(direction, axis=0) > least
    direction *= steered / (np.linalg.norm(direction, axis=0) + 1e-300)

    # Differences give true slopes with cracks too. Their steps are long, to span the kinks.
    steps = [direction, *(np.eye(state.size, 1, -row) for row in cells.rows)]
    moved = np.hstack([u + 0.2 * step for step in steps])
    changed = state.effect(moved, state.solve(moved, rough=True)).reshape(-1, len(steps), len(face))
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
    chances = given_cell * cells.masses * within.T
    steel = (tails @ scores * within.T) @ cells.masses / chances.sum(axis=1)
    unsettled = np.zeros(len(face), dtype=bool)
    return WeakPlaces(cells, direction.T, chances, distances, steel, unsettled, chances.sum(axis=1))


def _followed(cells: Cells, starts: Starts, patience: int, floor: float) -> WeakPlaces:
    """Move each point to the mean of its own linearised failures, until it stays there."""
    state, station = cells.state.around(starts.station)
    u, moving = starts.u.copy(), np.arange(len(starts.face))
    found, pace, last_step = None, np.ones(len(moving)), np.zeros_like(u)
    history = []
    for iteration in range(patience):
        now = _linearised(cells, state, starts._replace(station=station, u=u).select(moving))
        found = found or now
        for name in ("directions", "chances", "distances", "steel_scores"):
            getattr(found, name)[moving] = getattr(now, name)
        history.append(found.probabilities)
        found.highest = np.max(history[-5:], axis=0)
        concrete, distance = now.mean_scores()
        target = now.directions.T * distance
        target[cells.rows] = concrete.T
        step = target - u[:, moving]
        # A point that turns back is overshooting, so it slows down.
        pace[moving] *= np.where(np.sum(step * last_step[:, moving], axis=0) < 0, 0.7, 1)
        last_step[:, moving] = step
        still = np.linalg.norm(step, axis=0) <= 0.15 + 0.05 * np.linalg.norm(target, axis=0)
        if iteration > 4:
            # On a kink the point may circle for ever, while its probability stands still.
            still |= (found.highest < 2 * np.min(history[-5:], axis=0))[moving]
        if iteration:
            likeliest = np.min(history[-2:], axis=0).max()
            still |= (found.highest < max(floor, MINOR * likeliest))[moving]
        found.settled[moving[still]] = True
        if iteration > 4:
            still |= harmless(found)[moving]
        u[:, moving] += pace[moving] * step
        if not (moving := moving[~still]).size:
            break
    assert found is not None
    local = found.directions * (np.abs(found.directions) > FAINT)
    found.directions = sparse.csr_array(local / (np.linalg.norm(local, axis=1)[:, None] + 1e-300))
    return found


def harmless(places: WeakPlaces) -> Array:
    likeliest = places.probabilities.max(where=places.settled, initial=0)
    return places.highest < max(HARMLESS * likeliest, 1e-12)


def joined(parts: Sequence[WeakPlaces], keep: Array | slice = slice(None)) -> WeakPlaces:
    names = [field.name for field in fields(WeakPlaces)[2:]]
    directions = sparse.vstack([part.directions for part in parts], format="csr")[keep]
    arrays = (np.concatenate([getattr(part, name) for part in parts])[keep] for name in names)
    return WeakPlaces(parts[0].cells, directions, *arrays)


def follow(
    cells: Cells, starts: Starts, patience: int = MOST_ITERATIONS, floor: float = 0.0
) -> WeakPlaces:
    """The design points from `starts`. One that stays less likely than `floor` is left early."""
    at_once = min(cells.state.model.in_case(0).batch, max(1, 2_000_000 // cells.capacities[0].size))
    case = cells.state.case_of(starts.station)
    own = [np.flatnonzero(case == each) for each in np.unique(case)]
    batches = [each[i : i + at_once] for each in own for i in range(0, len(each), at_once)]
    found = [_followed(cells, starts.select(batch), patience, floor) for batch in batches]
    return found[0] if len(found) == 1 else joined(found, np.argsort(np.concatenate(batches)))
