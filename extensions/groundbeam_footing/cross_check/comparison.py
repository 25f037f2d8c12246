"""Cross-checking importance sampling against subset simulation.

A failure that the sampling density covers badly shows that a design point was missed. Subset
simulation runs once before the sampling, so that such points are added in time, and afterwards
its probability and its failures are held against the result.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from groundbeam.mechanics.units import Array
from groundbeam.simulation.model import CUBE
from groundbeam_footing.cross_check.subset_simulation import (
    POPULATION,
    SubsetResult,
    subset_simulation,
)
from groundbeam_footing.design_points.search import (
    with_planes_at_failures,
    with_points_from_failures,
)
from groundbeam_footing.model.systems import Systems
from groundbeam_footing.sampling.allocation import Sampling
from groundbeam_footing.sampling.importance_sampling import ImportanceSampler, generator_for
from groundbeam_footing.sampling.series_system import SeriesSystem

LEAST_BETA = 5.5  # subset simulation goes at least this far, and 1 past the target
MOST_FAILURES = 128  # that are held against the density
MOST_NEW_STARTS = 12
MOST_STARTS_OF_A_KIND = 3
# A failure is badly covered if one such sample would weigh this many times the probability.
HEAVY_WEIGHT = 150
SHARE_TO_COVER = 0.05  # if so many of the failures are badly covered, points are added for them
MISSED_SHARE = 0.2  # if so many of the failures are missed, β is 0.06 too high at 3.8
# Subset simulation disagrees if the logarithm of its probability is higher by this many of its
# standard errors, and by this much more.
LOG_ERRORS = 3.5
LOG_SLACK = 0.3
LARGER_POPULATIONS = (2 * POPULATION, 4 * POPULATION)  # for each new run after a disagreement
FIRST_RANDOM_STREAM = 20


class _Failures(NamedTuple):
    """Subset simulation's failures, as the limit state of one sampler meets them."""

    sampler: ImportanceSampler
    u: Array
    """As (variable, failure)."""
    chances: Array
    """Of reaching this limit state, over the steel's strength."""
    faces: Array
    stations: Array

    def terms(self) -> Array:
        """What each would add to the sampler's sum, if the sampler drew it."""
        batches = self.sampler.state.model.batches(self.u)
        return self.chances * np.concatenate([self.sampler.density.weights(u) for u in batches])

    def badly_covered(self, probability: float) -> Array:
        return self.terms() > HEAVY_WEIGHT * probability

    def varied_few(self, among: Array) -> tuple[Array, Array, Array]:
        """The `u`, faces and stations of a few of those for which `among` is true.

        One is taken from each stretch of beam, face and load combination before a second from any.
        """
        state = self.sampler.state
        taken = Counter[tuple[float, int, int]]()
        ranked = []
        for index in np.flatnonzero(among):
            station = self.stations[index]
            stretch = np.round(state.x_m[station] * state.model.beam.wavenumber)
            kind = stretch, self.faces[index], int(state.case_of(station))
            if taken[kind] < MOST_STARTS_OF_A_KIND:
                ranked.append((taken[kind], index))
            taken[kind] += 1
        chosen = [index for _, index in sorted(ranked)[:MOST_NEW_STARTS]]
        return self.u[:, chosen].astype(float), self.faces[chosen], self.stations[chosen]


class CrossCheck:
    """Subset simulation of one limit state, or of several together, beside their samplers."""

    result: SubsetResult
    _failures: list[_Failures]

    def __init__(
        self,
        samplers: Sequence[ImportanceSampler],
        target_beta: float,
        random: np.random.Generator,
        faces: Sequence[int] = (0, 1),
    ) -> None:
        self.samplers = samplers
        self.states = [sampler.state for sampler in samplers]
        self.system = SeriesSystem(samplers)
        self.enough_beta = max(LEAST_BETA, target_beta + 1)
        self.random = random
        self.faces = faces

    def simulate(self, population: int = POPULATION) -> None:
        """Run subset simulation, and add design points for the failures that are badly covered."""
        first = self.states[0]
        shape = first.size + len(self.states), population
        result = subset_simulation(
            self._fails, shape, first.model.batch, self.enough_beta, self.random
        )
        for failures in self._by_sampler(result.early_failures, rough=True):
            missed = failures.badly_covered(self.system.form_probability)
            if missed.any():
                sampler = failures.sampler
                starts = failures.varied_few(missed)
                sampler.aim_at(with_points_from_failures(sampler.points, *starts))
        self._failures = self._by_sampler(result.failures, rough=False)
        self.cover_failures()
        # The early failures take much memory, and have served.
        self.result = replace(result, early_failures=np.empty((shape[0], 0)))

    def cover_failures(self, probability: float | None = None) -> None:
        """Add to each density the failures that it covers badly, for their sampled `probability`.

        Without that, the probability that the design points give is taken.
        """
        for failures in self._failures:
            sampler = failures.sampler
            # A design point is the better cover. Where none is found, a tangent plane serves.
            for with_more_points in (with_points_from_failures, with_planes_at_failures):
                missed = failures.badly_covered(probability or self.system.form_probability)
                if missed.mean() >= SHARE_TO_COVER:
                    sampler.aim_at(with_more_points(sampler.points, *failures.varied_few(missed)))

    def disagrees(self) -> bool:
        """Whether subset simulation finds far more failures than sampling, or different ones."""
        if self.result.is_bound:
            return False
        sampled = self.system.probability
        allowed_ratio = np.exp(LOG_ERRORS * self.result.log_error + LOG_SLACK)
        if self.result.probability > sampled * allowed_ratio:
            return True
        # Sampling would seldom meet a failure that alone would move its estimate by a quarter.
        shifts = [failures.terms() / failures.sampler.samples for failures in self._failures]
        is_missed = np.max(shifts, axis=0) > sampled / 4
        return bool(is_missed.mean() >= MISSED_SHARE)

    def _fails(self, scores: Array) -> Array:
        """Whether each beam fails. After the rows of `u`, there is one for each state's steel."""
        first, *others = self.states
        u, steel_scores = np.split(scores, [first.size])
        solution = first.solve(u, rough=True, others=others)
        fails = np.zeros(u.shape[1], dtype=bool)
        for state, steel in zip(self.states, steel_scores, strict=True):
            fails |= state.reached(u, solution, steel)[list(self.faces)].any(axis=0)
        return fails

    def _by_sampler(self, scores: Array, *, rough: bool) -> list[_Failures]:
        """Solve the failures again, to learn how and where each limit state meets them."""
        if scores.size == 0:
            return []
        first, *others = self.states
        u = scores[: first.size, :MOST_FAILURES]
        demands: dict[str, list[Array]] = {state.name: [] for state in self.states}
        stations: dict[str, list[Array]] = {state.name: [] for state in self.states}
        for batch in first.model.batches(u):
            batch = batch.astype(float)
            solution = first.solve(batch, rough=rough, others=others)
            for state in self.states:
                demand, station = state.demands(batch, solution)
                demands[state.name].append(demand)
                stations[state.name].append(station)

        cube, tensile = u[[CUBE, first.model.tensile_row]].astype(float)
        face_counts = np.array([[face in self.faces] for face in (0, 1)])
        failures = []
        for sampler in self.samplers:
            name = sampler.state.name
            demand = np.concatenate(demands[name], axis=-1)
            chances = sampler.state.chances(cube, tensile, demand) * face_counts
            faces = chances.argmax(axis=0)
            likeliest_stations = np.choose(faces, np.hstack(stations[name]))
            failures.append(_Failures(sampler, u, chances.max(axis=0), faces, likeliest_stations))
        return failures


def add_missed_design_points(
    samplers: Mapping[str, ImportanceSampler], systems: Systems, target_beta: float, seed: int
) -> list[CrossCheck]:
    """Run subset simulation on every limit state, and return the cross-checks for later.

    A limit state that is reported alone has a cross-check of its own. The other members of a
    system share one.
    """
    unchecked = dict(samplers)
    cross_checks = []
    for members in sorted(systems.values(), key=len):
        together = [unchecked.pop(name) for name in members if name in unchecked]
        if together:
            random = generator_for(together[0].state, seed, FIRST_RANDOM_STREAM)
            cross_check = CrossCheck(together, target_beta, random)
            cross_check.simulate()
            cross_checks.append(cross_check)
    return cross_checks


def subset_bounds(cross_checks: Sequence[CrossCheck], systems: Systems) -> dict[str, float]:
    """An upper bound for each system in which subset simulation met no failure."""
    bounds = {}
    for name, members in systems.items():
        results = [
            cross_check.result
            for cross_check in cross_checks
            if any(state.name in members for state in cross_check.states)
        ]
        if all(result.is_bound for result in results):
            bounds[name] = sum(result.probability for result in results)
    return bounds


def compare_with_sampling(
    cross_checks: Sequence[CrossCheck], sampling: Sampling
) -> dict[str, float]:
    """Where the two methods disagree, add design points, and simulate and sample again.

    For each limit state on which they still disagree, subset simulation's probability is returned.
    """
    for population in LARGER_POPULATIONS:
        cross_checks = [cross_check for cross_check in cross_checks if cross_check.disagrees()]
        for cross_check in cross_checks:
            cross_check.cover_failures(cross_check.system.probability)
            cross_check.simulate(population)
        sampling.run()

    disputed = {}
    for cross_check in cross_checks:
        if cross_check.disagrees():
            for state in cross_check.states:
                disputed[state.name] = cross_check.result.probability
    return disputed
