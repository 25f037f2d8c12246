"""The limit states of a whole beam: an effect against a capacity, and the chance of failure."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.special import ndtr

from groundbeam.errors import ConvergenceError
from groundbeam.mechanics.beam import Beam
from groundbeam.mechanics.mesh import Solution
from groundbeam.mechanics.units import Array, Real
from groundbeam.probability.gaussian import RADIUS
from groundbeam.simulation.model import CUBE, Model
from groundbeam_footing.model import effects
from groundbeam_footing.model.inclined_cracks import FEW

FACES = {
    "bending": ("sagging", "hogging"),
    "shear": ("shear", "shear"),
    "deflection": ("settlement", "uplift"),
    "cracking": ("sagging", "hogging"),
    "uneven_settlement": ("uneven settlement", "uneven settlement"),
    "overturning": ("overturning", "overturning"),
}
_EFFECTS: dict[str, type[effects.Effect]] = {
    "bending": effects.Moment,
    "shear": effects.Shear,
    "deflection": effects.Movement,
    "cracking": effects.UncrackedMoment,
    "uneven_settlement": effects.Tilt,
    "overturning": effects.Overturning,
}
# A realisation has these rows after the model's own, for the model errors.
ERROR_ROW = {"bending": -3, "shear": -2, "cracking": -1}
NO_MOMENT_KNM = 1e-3  # rounding at a free end must not break a face that has no bars


def _capacity(
    beam: Beam, name: str, face: int, u_cube: Real, u_tensile: Real, u_steel: Real
) -> Real:
    if name == "bending":
        return beam.bending_capacity_knm(u_cube, u_steel, hogging=bool(face)) + NO_MOMENT_KNM
    if name == "shear" and beam.shear_section == "crack":
        few = FEW[beam.shear_model]
        return beam.crack_resistances_kn(u_cube, u_tensile, u_steel, ratios=few).min(axis=0)
    if name == "shear":
        return beam.shear_capacity_kn(u_cube, u_tensile, u_steel)
    return beam.cracking_moment_knm(u_cube, u_tensile, hogging=bool(face))


def _fails(beam: Beam, name: str, face: int, acting: Array, *scores: Real) -> Array:
    """`acting` has a row for each inclined crack, or else is one effect for each realisation."""
    if acting.ndim == 2:
        return np.max(acting >= beam.crack_resistances_kn(*scores), axis=0)
    return acting >= _capacity(beam, name, face, *scores)


def chances_against(beam: Beam, name: str, u_cube: Array, u_tensile: Array, demand: Array) -> Array:
    """The chance that the steel is too weak for `LimitState.demands`, as (face, realisation)."""
    chances, sizes = np.zeros((2, demand.shape[-1])), demand.reshape(2, -1, demand.shape[-1]).max(1)
    for face in (0, 1):
        # Both signs of shear meet one capacity, so the smaller cannot be the one that fails.
        able = (sizes[face] >= sizes[1 - face]) | (name != "shear")
        able &= _fails(beam, name, face, demand[face], u_cube, u_tensile, -RADIUS)
        cube, tensile, acting = u_cube[able], u_tensile[able], demand[face][..., able]
        score, step = np.zeros(len(cube)), RADIUS
        for _ in range(14 * able.any()):
            step /= 2
            score += np.where(_fails(beam, name, face, acting, cube, tensile, score), step, -step)
        chances[face, able] = ndtr(score)
    return chances


@dataclass(frozen=True)
class LimitState:
    """One of `FACES`. Its stations are those of its effect, in each combination in turn."""

    name: str
    model: Model
    deflection_m: float | None
    """The limit on the deflection, or on the uneven settlement."""
    only_at_m: float | None = None
    """Look at one section alone, as the papers do."""

    @cached_property
    def watches(self) -> effects.Effect:
        if self.name == "shear" and self.model.beam.shear_section == "crack":
            return effects.CrackShear(self.model)
        return _EFFECTS[self.name](self.model)

    @property
    def size(self) -> int:
        """The rows of a realisation."""
        return self.model.size + len(ERROR_ROW)

    @property
    def has_concrete(self) -> bool:
        return self.name in ("bending", "shear", "cracking")

    @property
    def sums_its_error(self) -> bool:
        """A movement has no steel, so its model error takes the steel's place in the capacity."""
        return not self.has_concrete and self._log_error[1] > 0

    @property
    def has_steel(self) -> bool:
        """Whether its capacity has a variable that is summed over, and never drawn."""
        return self.name in ("bending", "shear") or self.sums_its_error

    @property
    def has_own_tensile(self) -> bool:
        """Whether a tensile strength that is independent of the cube's plays a part."""
        matters = self.name in ("shear", "cracking") or self.model.cracks
        return matters and self.model.tensile_row != CUBE

    @cached_property
    def x_m(self) -> Array:
        return np.tile(self.watches.x_m, self.model.cases)

    def case_of(self, station: Array) -> Array:
        return station // len(self.watches.x_m)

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
        for error in self.model.beam.errors:
            if error.limit_state == self.name.replace("uneven_settlement", "deflection"):
                own = np.log1p(error.cov**2)
                mean += (np.log(error.mean_for(self.model.beam.parts()[0])) - own / 2) * (
                    -1 if error.on_capacity else 1
                )
                variance += own
        return mean, np.sqrt(variance)

    def around(self, station: Array) -> tuple["LimitState", Array]:
        """This limit state near some stations of one combination, and their numbers there."""
        (case,) = np.unique(self.case_of(station))
        alone = replace(self, model=self.model.in_case(case))
        part, station = alone.watches.around(station % len(self.watches.x_m))
        return replace(self, model=part), station

    def error(self, u: Array) -> Real:
        mean, std = self._log_error
        return np.exp(mean + std * u[ERROR_ROW[self.name]] if std and self.has_concrete else mean)

    def solve(
        self, u: Array, *, rough: bool = False, others: Sequence["LimitState"] = ()
    ) -> Solution:
        """A solution that serves this limit state and the `others`."""
        return self.watches.solve(u, rough, [other.watches for other in others])

    def _values(self, u: Array, solution: Solution) -> Array:
        values = self.watches.values(u, solution)
        return values if self.only_at_m is None else values * self._watched

    def effect(self, u: Array, solution: Solution) -> Array:
        """The effect as (station, realisation), with its model error."""
        by_case = self._values(u, solution).reshape(-1, self.model.cases, u.shape[1])
        return by_case.transpose(1, 0, 2).reshape(-1, u.shape[1]) * self.error(u)

    def gradient(self, u: Array, station: Array, solution: Solution) -> Array:
        """The gradient by `u` of each realisation's effect at its own station."""
        gradient, own = np.zeros_like(u), slice(self.model.size)
        gradient[own] = self.watches.gradient(u[own], station, solution) * self.error(u)
        if (spread := self._log_error[1]) and self.has_concrete:
            effect = self.effect(u, solution)[station, np.arange(len(station))]
            gradient[ERROR_ROW[self.name]] = spread * effect
        return gradient

    def capacity(self, face: int, u_cube: Real, u_tensile: Real, u_steel: Real) -> Real:
        if self.has_concrete:
            return _capacity(self.model.beam, self.name, face, u_cube, u_tensile, u_steel)
        limit = 1.0 if self.name == "overturning" else self.deflection_m
        return limit * np.exp(self._log_error[1] * u_steel) if self.sums_its_error else limit

    def _over_cases(self, u: Array, values: Array, solution: Solution) -> tuple[Array, Array]:
        find = type(self.watches).peaks if self.only_at_m is None else effects.Effect.peaks
        peak, station = find(self.watches, values, solution)
        if not np.isfinite(peak).all():
            raise ConvergenceError(f"a realisation's {self.name} is not a number")
        if self.model.cases == 1:
            return peak * self.error(u), station
        peak, station = (each.reshape(2, -1, u.shape[1]) for each in (peak, station))
        case = peak.argmax(axis=1)
        station = np.take_along_axis(station, case[:, None], 1)[:, 0] + case * len(values)
        return peak.max(axis=1) * self.error(u), station

    def peaks(self, u: Array, solution: Solution) -> tuple[Array, Array]:
        """The greatest effect on each face and its station, both as (face, realisation)."""
        return self._over_cases(u, self._values(u, solution), solution)

    def demands(self, u: Array, solution: Solution) -> tuple[Array, Array]:
        """As `peaks`, but for inclined cracks the first is (face, crack, realisation)."""
        if not isinstance(self.watches, effects.CrackShear) or self.only_at_m is not None:
            return self.peaks(u, solution)
        values, profile = self.watches.profile(u, solution)
        peak, station = self._over_cases(u, values, solution)
        profile = profile.reshape(len(profile), -1, u.shape[1]).max(axis=1) * self.error(u)
        return profile * (peak.argmax(axis=0) == [[[0]], [[1]]]), station

    def reached(self, u: Array, solution: Solution, u_steel: Array) -> Array:
        """Whether each face fails, as (face, realisation), with steel of the given scores."""
        peak, strengths = self.peaks(u, solution)[0], (u[CUBE], u[self.model.tensile_row], u_steel)
        if self.name == "shear":
            return peak >= self.capacity(0, *strengths)
        return np.array([peak[face] >= self.capacity(face, *strengths) for face in (0, 1)])

    def chances(self, u_cube: Array, u_tensile: Array, peak: Array) -> Array:
        """The chance that each face fails, as (face, realisation), summed over the steel."""
        if self.sums_its_error:
            used = np.maximum(peak / self.capacity(0, 0, 0, 0), 1e-30)
            return ndtr(np.log(used) / self._log_error[1])
        if self.has_steel:
            return chances_against(self.model.beam, self.name, u_cube, u_tensile, peak)
        return 1.0 * np.array([peak[f] >= self.capacity(f, u_cube, u_tensile, 0) for f in (0, 1)])
