"""The limit states of a whole beam: what acts along it, what resists, and the chance of failure.

Each has two faces: 0 for a positive effect, such as sagging, and 1 for a negative one.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.special import ndtr

from groundbeam.errors import ConvergenceError
from groundbeam.mechanics.beam import Beam
from groundbeam.mechanics.elements import Solution
from groundbeam.mechanics.units import Array, Real
from groundbeam.probability.gaussian import RADIUS
from groundbeam.reliability.models import CUBE, Model

FACES = {
    "bending": ("sagging", "hogging"),
    "shear": ("shear", "shear"),
    "deflection": ("settlement", "uplift"),
    "cracking": ("sagging", "hogging"),
}
# A realisation has these rows after the model's own, for the model errors.
ERROR_ROW = {"bending": -3, "shear": -2, "deflection": -1}
NO_MOMENT_KNM = 1e-3  # rounding at a free end must not break a face that has no bars


def _capacity(
    beam: Beam, name: str, face: int, u_cube: Real, u_tensile: Real, u_steel: Real
) -> Real:
    if name == "bending":
        return beam.bending_capacity_knm(u_cube, u_steel, hogging=bool(face)) + NO_MOMENT_KNM
    if name == "shear":
        return beam.shear_capacity_kn(u_cube, u_tensile, u_steel)
    return beam.cracking_moment_knm(u_cube, u_tensile, hogging=bool(face))


def chances_against(beam: Beam, name: str, u_cube: Array, u_tensile: Array, peak: Array) -> Array:
    """The chance that the steel is too weak for each `peak` of bending or shear."""
    chances = np.zeros_like(peak)
    for face in (0, 1):
        # Both signs of shear meet one capacity, so the smaller cannot be the one that fails.
        able = (peak[face] >= peak[1 - face]) | (name != "shear")
        able &= peak[face] >= _capacity(beam, name, face, u_cube, u_tensile, -RADIUS)
        cube, tensile, acting = u_cube[able], u_tensile[able], peak[face, able]
        score, step = np.zeros(len(acting)), RADIUS
        for _ in range(14 * able.any()):
            step /= 2
            score += np.where(
                acting >= _capacity(beam, name, face, cube, tensile, score), step, -step
            )
        chances[face, able] = ndtr(score)
    return chances


@dataclass(frozen=True)
class LimitState:
    """One of `FACES`. Its stations are the nodes, or for shear both ends of each element."""

    name: str
    model: Model
    deflection_m: float | None
    only_at_m: float | None = None
    """Look at one section alone, as the papers do."""

    @property
    def size(self) -> int:
        """The rows of a realisation."""
        return self.model.size + len(ERROR_ROW)

    @property
    def has_steel(self) -> bool:
        return self.name in ("bending", "shear")

    @property
    def has_own_tensile(self) -> bool:
        """Whether a tensile strength that is independent of the cube's plays a part."""
        matters = self.name in ("shear", "cracking") or self.model.cracks
        return matters and self.model.tensile_row != CUBE

    @cached_property
    def x_m(self) -> Array:
        nodes = self.model.mesh.nodes_m
        return np.concatenate([nodes[:-1], nodes[1:]]) if self.name == "shear" else nodes

    @cached_property
    def _watched(self) -> Array:
        """True at the station nearest to `only_at_m`, on the same side of any force."""
        element, along = self.model.mesh.locate(np.array([self.only_at_m]))
        far_end = len(self.model.mesh.lengths_m) if self.name == "shear" else 1
        return np.arange(len(self.x_m))[:, None] == element + far_end * (along > 0.5)

    @cached_property
    def _log_error(self) -> tuple[float, float]:
        """The mean and standard deviation of the log of all model errors, as one on the effect."""
        mean = variance = 0.0
        for error in self.model.beam.model_errors:
            if error.limit_state == self.name:
                own = np.log1p(error.cov**2)
                mean += (np.log(error.mean) - own / 2) * (-1 if error.on_capacity else 1)
                variance += own
        return mean, np.sqrt(variance)

    def around(self, station: Array) -> tuple["LimitState", Array]:
        """This limit state on `Model.around` some stations, and their numbers there."""
        whole, part = self.model.mesh, self.model.around(self.x_m[station])
        elements, first = len(whole.lengths_m), np.searchsorted(whole.nodes_m, part.mesh.nodes_m[0])
        if self.name == "shear":
            station = station - station // elements * (elements - len(part.mesh.lengths_m))
        return replace(self, model=part), station - first

    def error(self, u: Array) -> Real:
        mean, std = self._log_error
        return np.exp(mean + std * u[ERROR_ROW[self.name]] if std else mean)

    def solve(self, u: Array, *, rough: bool = False) -> Solution:
        """The first crack forms in the uncracked beam, so `cracking` needs no other."""
        return self.model.solve(u, cracked=self.name != "cracking", rough=rough)

    def effect(self, u: Array, solution: Solution) -> Array:
        """The effect as (station, realisation), with its model error."""
        shear = solution.Q_kn.reshape(-1, u.shape[1]) if self.name == "shear" else None
        other = solution.w_m if self.name == "deflection" else solution.M_knm
        effect = (other if shear is None else shear) * self.error(u)
        return effect if self.only_at_m is None else effect * self._watched

    def gradient(self, u: Array, station: Array, solution: Solution) -> Array:
        """The gradient by `u` of each realisation's effect at its own station."""
        elements, column = len(self.model.mesh.lengths_m), np.arange(u.shape[1])
        of_w, of_ends = np.zeros((elements + 1, len(column))), np.zeros((elements, 3, len(column)))
        if self.name == "deflection":
            of_w[station, column] = 1
        elif self.name == "shear":
            of_ends[station % elements, 1 + station // elements, column] = 1
        else:
            of_ends[station % elements, 0, column] = station < elements
        gradient = np.zeros_like(u)
        own = slice(self.model.size)
        gradient[own] = self.model.gradient(u[own], of_w, of_ends, solution) * self.error(u)
        if self.name in ERROR_ROW:
            effect = self.effect(u, solution)[station, column]
            gradient[ERROR_ROW[self.name]] = self._log_error[1] * effect
        return gradient

    def capacity(self, face: int, u_cube: Real, u_tensile: Real, u_steel: Real) -> Real:
        if self.name == "deflection":
            return self.deflection_m
        return _capacity(self.model.beam, self.name, face, u_cube, u_tensile, u_steel)

    def peaks(self, u: Array, solution: Solution) -> tuple[Array, Array]:
        """The greatest effect on each face and its station, both as (face, realisation)."""
        effect, column = self.effect(u, solution), np.arange(u.shape[1])
        station = np.array([effect.argmax(axis=0), effect.argmin(axis=0)])
        sign = np.array([[1.0], [-1.0]])
        peak = sign * effect[station, column]
        if self.name in ("bending", "cracking") and self.only_at_m is None:
            # Where Q changes sign within an element, M peaks between the nodes.
            for beside in (station - 1, station):
                element = np.clip(beside, 0, len(effect) - 2)
                left, right = sign * solution.Q_kn[:, element, column] * self.error(u)
                turns = (left > 0) & (right < 0)
                rise = (
                    self.model.mesh.lengths_m[element]
                    * left**2
                    / (2 * (left - right) + ~turns * 1e30)
                )
                peak = np.maximum(peak, sign * effect[element, column] + rise * turns)
        if not np.isfinite(peak).all():
            raise ConvergenceError(f"a realisation's {self.name} is not a number")
        return peak, station

    def reached(self, u: Array, solution: Solution, u_steel: Array) -> Array:
        """Whether each face fails, as (face, realisation), with steel of the given scores."""
        peak, strengths = self.peaks(u, solution)[0], (u[CUBE], u[self.model.tensile_row], u_steel)
        if self.name == "shear":
            return peak >= self.capacity(0, *strengths)
        return np.array([peak[face] >= self.capacity(face, *strengths) for face in (0, 1)])

    def chances(self, u_cube: Array, u_tensile: Array, peak: Array) -> Array:
        """The chance that each face fails, as (face, realisation), summed over the steel."""
        if not self.has_steel:
            return 1.0 * np.array(
                [peak[f] >= self.capacity(f, u_cube, u_tensile, 0) for f in (0, 1)]
            )
        return chances_against(self.model.beam, self.name, u_cube, u_tensile, peak)
