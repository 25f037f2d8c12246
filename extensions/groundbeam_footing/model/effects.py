"""What each limit state watches along the beam.

An effect has a value at each of its stations. Face 0 is a positive value, and face 1 a negative.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

import numpy as np

from groundbeam.errors import InputError
from groundbeam.mechanics.loads import breakpoints, columns_m, forces
from groundbeam.mechanics.mesh import Solution
from groundbeam.mechanics.units import Array
from groundbeam.simulation.model import CUBE, Model
from groundbeam_footing.model.inclined_cracks import FEW, Cracks, Interpolation, spans

HIGH = 0.5  # of the peak: cracks do not lift a lower place above it
SIGNS = np.array([[1.0], [-1.0]])


@dataclass(frozen=True)
class Effect(ABC):
    model: Model
    faces: ClassVar[tuple[int, ...]] = (0, 1)

    @property
    def x_m(self) -> Array:
        return self.model.mesh.nodes_m

    @abstractmethod
    def values(self, u: Array, solution: Solution) -> Array:
        """As (station, column of the solution)."""

    @abstractmethod
    def gradient(self, u: Array, station: Array, solution: Solution) -> Array:
        """The gradient by the model's `u` of each realisation's value at its own station."""

    def sizes(self, solution: Solution) -> list[Array]:
        """Quick measures of the effect, one for each capacity that it meets."""
        return [np.abs(self.values(np.empty(0), solution))]

    def matters(self, solution: Solution) -> Array:
        """Whether each column's combination is the worst at some place where the effect is high."""
        cases, found = self.model.cases, np.zeros(solution.w_m.shape[1], dtype=bool)
        for size in (each.reshape(len(each), cases, -1) for each in self.sizes(solution)):
            worst = size.max(axis=1, keepdims=True)
            high = np.maximum(worst, HIGH * worst.max(axis=0))
            found |= (size >= high).any(axis=0).ravel()
        return found

    def solve(self, u: Array, rough: bool, others: Sequence["Effect"] = ()) -> Solution:
        """A solution that serves this effect and the `others`."""

        def matters(solution: Solution) -> Array:
            return np.max([each.matters(solution) for each in (self, *others)], axis=0)

        return self.model.solve(u, rough=rough, matters=matters)

    def peaks(self, values: Array, solution: Solution) -> tuple[Array, Array]:
        """The greatest value on each face and its station, both as (face, column)."""
        station = np.array([values.argmax(axis=0), values.argmin(axis=0)])
        return SIGNS * values[station, np.arange(values.shape[1])], station

    def around(self, station: Array) -> tuple[Model, Array]:
        """`Model.around` some stations, and their numbers there."""
        part = self.model.around(self.x_m[station])
        return part, station - np.searchsorted(self.model.mesh.nodes_m, part.mesh.nodes_m[0])

    def _no_weights(self, count: int) -> tuple[Array, Array]:
        elements = len(self.model.mesh.lengths_m)
        return np.zeros((elements + 1, count)), np.zeros((elements, 3, count))


class Movement(Effect):
    def values(self, u: Array, solution: Solution) -> Array:
        beam = self.model.beam
        if beam.length_m is not None or not beam.lift_off:
            return solution.w_m
        # Beyond its loads, a weightless infinite beam that lifts goes on rising for ever.
        first, last = breakpoints(beam.loads)[[0, -1]]
        return solution.w_m * ((self.x_m >= first) & (self.x_m <= last))[:, None]

    def gradient(self, u: Array, station: Array, solution: Solution) -> Array:
        of_w, of_ends = self._no_weights(len(station))
        of_w[station, np.arange(len(station))] = 1
        return self.model.gradient(u, of_w, of_ends, solution)


class Tilt(Effect):
    """Δs/L between each two neighbouring columns."""

    @cached_property
    def _nodes(self) -> Array:
        columns = columns_m(self.model.beam.loads)
        if len(columns) < 2:
            raise InputError("relative_settlement needs at least two columns, over 0.5 m apart")
        return np.abs(self.model.mesh.nodes_m[:, None] - columns).argmin(axis=0)

    @property
    def x_m(self) -> Array:
        x = self.model.mesh.nodes_m[self._nodes]
        return (x[1:] + x[:-1]) / 2

    @cached_property
    def _spans_m(self) -> Array:
        return np.diff(self.model.mesh.nodes_m[self._nodes])

    def values(self, u: Array, solution: Solution) -> Array:
        return np.diff(solution.w_m[self._nodes], axis=0) / self._spans_m[:, None]

    def gradient(self, u: Array, station: Array, solution: Solution) -> Array:
        of_w, of_ends = self._no_weights(len(station))
        ends = self._nodes[[station + 1, station],]
        of_w[ends, np.arange(len(station))] = SIGNS / self._spans_m[station]
        return self.model.gradient(u, of_w, of_ends, solution)

    def matters(self, solution: Solution) -> Array:
        """Cracks change a tilt too much for the uncracked beam to tell."""
        return np.ones(solution.w_m.shape[1], dtype=bool)

    def around(self, station: Array) -> tuple[Model, Array]:
        return self.model, station


class Moment(Effect):
    def values(self, u: Array, solution: Solution) -> Array:
        return solution.M_knm

    def sizes(self, solution: Solution) -> list[Array]:
        return [solution.M_knm, -solution.M_knm]

    def gradient(self, u: Array, station: Array, solution: Solution) -> Array:
        of_w, of_ends = self._no_weights(len(station))
        of_ends[station % len(of_ends), 0, np.arange(len(station))] = station < len(of_ends)
        return self.model.gradient(u, of_w, of_ends, solution)

    def peaks(self, values: Array, solution: Solution) -> tuple[Array, Array]:
        """Where Q changes sign within an element, M peaks between the nodes."""
        (peak, station), column = super().peaks(values, solution), np.arange(values.shape[1])
        for beside in (station - 1, station):
            element = np.clip(beside, 0, len(values) - 2)
            left, right = SIGNS * solution.Q_kn[:, element, column]
            turns = (left > 0) & (right < 0)
            rise = (
                self.model.mesh.lengths_m[element] * left**2 / (2 * (left - right) + ~turns * 1e30)
            )
            peak = np.maximum(peak, SIGNS * values[element, column] + rise * turns)
        return peak, station


class UncrackedMoment(Moment):
    """The first crack forms in the uncracked beam."""

    def solve(self, u: Array, rough: bool, others: Sequence[Effect] = ()) -> Solution:
        return self.model.solve(u, cracked=False, rough=rough)


class Shear(Effect):
    """At the left end of each element, and then at the right. Under a column it does not count."""

    @cached_property
    def x_m(self) -> Array:
        nodes = self.model.mesh.nodes_m
        return np.concatenate([nodes[:-1], nodes[1:]])

    @cached_property
    def _clear(self) -> Array:
        middles, clear = self.model.mesh.middles_m, np.ones(len(self.model.mesh.middles_m), bool)
        for start, end in (
            force.span_m for force in forces(self.model.beam.loads) if force.width_m
        ):
            clear &= (middles < start) | (middles > end)
        return np.tile(clear, 2)[:, None]

    def values(self, u: Array, solution: Solution) -> Array:
        shear = solution.Q_kn.reshape(len(self.x_m), -1)
        return shear if self._clear.all() else shear * self._clear

    def sizes(self, solution: Solution) -> list[Array]:
        return [np.abs(Shear.values(self, np.empty(0), solution))]

    def gradient(self, u: Array, station: Array, solution: Solution) -> Array:
        of_w, of_ends = self._no_weights(len(station))
        end, element = np.divmod(station, len(of_ends))
        of_ends[element, 1 + end, np.arange(len(station))] = self._clear[station, 0]
        return self.model.gradient(u, of_w, of_ends, solution)

    def around(self, station: Array) -> tuple[Model, Array]:
        (part, moved), elements = super().around(station), len(self.model.mesh.lengths_m)
        return part, moved - station // elements * (elements - len(part.mesh.lengths_m))


class CrackShear(Shear):
    """At each station, the shear on the weakest crack that would be as near to failure as the
    worst crack from there. That takes the stirrups as weak; `profile` is exact for any."""

    @cached_property
    def _to_all(self) -> Interpolation:
        beam, depth = self.model.beam, self.model.beam.parts()[0].depth_m
        # At a free end with no force on it, the shear fades out and does not jump.
        marks = breakpoints(beam.loads)
        pointed = np.isin(marks, breakpoints(forces(beam.loads))) if forces(beam.loads) else False
        marks = marks[pointed | ~np.isin(marks, self.model.mesh.nodes_m[[0, -1]])]
        model = beam.shear_model
        return Interpolation(model, np.r_[FEW[model], spans(model, marks / depth)])

    @cached_property
    def cracks(self) -> Cracks:
        depth = self.model.beam.parts()[0].depth_m
        return Cracks(self.model.mesh, self.x_m, depth * self._to_all.known)

    def _ratios(self, u: Array) -> Array:
        beam, known = self.model.beam, self._to_all.known
        cube, tensile = np.tile(np.maximum(u[[CUBE, self.model.tensile_row]], -5), self.model.cases)
        resistances = beam.crack_resistances_kn(cube, tensile, -1.0, ratios=known) + 1e-9
        return (resistances[: len(FEW[beam.shear_model])].min(axis=0) / resistances)[:, None]

    def profile(self, u: Array, solution: Solution) -> tuple[Array, Array]:
        """`values`, and the greatest shear on a crack of each projection, as (crack, column)."""
        starts = super().values(u, solution)
        values, profile = (
            np.zeros(starts.shape),
            np.zeros((len(self.cracks.projections_m), starts.shape[1])),
        )
        loaded = np.flatnonzero(starts.any(axis=0))
        carried = self.cracks.carried_kn(starts[:, loaded], solution.Q_kn[..., loaded])
        carried = np.maximum(*carried)
        profile[:, loaded] = carried.max(axis=1)
        carried *= self._ratios(u)[..., loaded]
        values[:, loaded] = carried.max(axis=0)
        return np.sign(starts) * values, self._to_all(profile)

    def values(self, u: Array, solution: Solution) -> Array:
        return self.profile(u, solution)[0]

    def gradient(self, u: Array, station: Array, solution: Solution) -> Array:
        (of_w, of_ends), column = self._no_weights(len(station)), np.arange(len(station))
        starts, ratios = super().values(u, solution), self._ratios(u)[:, 0]
        carried = self.cracks.carried_kn(starts, solution.Q_kn)[:, :, station, column]
        way, crack = np.divmod((carried * ratios).reshape(-1, len(column)).argmax(0), len(ratios))
        element, left, right = (each[way, crack, station] for each in self.cracks.far_ends)
        far = carried[way, crack, column] < np.abs(starts[station, column])
        end, own = np.divmod(station, len(of_ends))
        of_ends[own, 1 + end, column] = ~far * self._clear[station, 0]
        of_ends[element, 1, column] += far * left
        of_ends[element, 2, column] += far * right
        return self.model.gradient(u, of_w, of_ends * ratios[crack, column], solution)


class Overturning(Effect):
    """1 less the loads' moment about each end, over its usual size. It needs no solution."""

    faces = (0,)

    @property
    def x_m(self) -> Array:
        return self.model.mesh.nodes_m[[0, -1]]

    @cached_property
    def _levers(self) -> Array:
        return self.model.levers / (np.abs(self.model.levers).sum() or 1)

    def sizes(self, solution: Solution) -> list[Array]:
        return []

    def solve(self, u: Array, rough: bool, others: Sequence[Effect] = ()) -> Solution:
        return super().solve(u, rough, others) if others else Solution(*np.empty((4, 0)))

    def values(self, u: Array, solution: Solution) -> Array:
        # A load right on the end, with nothing to balance it, has overturned. No load has not.
        sizes = self.model.loading.sizes(u)
        slack = 1e-9 * np.abs(self._levers).sum(axis=0) @ np.abs(sizes) - 1e-14
        return 1 + slack - self._levers @ sizes

    def peaks(self, values: Array, solution: Solution) -> tuple[Array, Array]:
        peak, station = super().peaks(values, solution)
        return peak * [[1], [0]], station

    def gradient(self, u: Array, station: Array, solution: Solution) -> Array:
        return self.model.loading.pull_back(u, -self._levers[station].T)

    def around(self, station: Array) -> tuple[Model, Array]:
        return self.model, station
