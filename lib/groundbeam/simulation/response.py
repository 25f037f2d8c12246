"""The mean and standard deviation of w, M, Q and the soil's pressure, by any of three methods."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import Any, NamedTuple

import numpy as np

from groundbeam.errors import InputError, one_of
from groundbeam.mechanics.actions import combinations
from groundbeam.mechanics.beam import Beam
from groundbeam.mechanics.loads import breakpoints, forces
from groundbeam.mechanics.soil import HalfPlane
from groundbeam.mechanics.units import Array, Effects, Real
from groundbeam.papers import effect_statistics, idealisation
from groundbeam.simulation import lift_off, model_statistics
from groundbeam.simulation.build import model_of
from groundbeam.simulation.mean_response import mean_response
from groundbeam.simulation.model import Model
from groundbeam.simulation.monte_carlo import realisations

METHODS = (*effect_statistics.METHODS, "simulation")


class Statistics(NamedTuple):
    mean: Array
    std: Array


@dataclass(frozen=True)
class Response:
    """Deflection (down), bending moment (sagging) and shear (just right of a force) at `x_m`."""

    x_m: Array
    w_m: Statistics
    M_knm: Statistics
    Q_kn: Statistics
    method: str
    warnings: tuple[str, ...]
    combination: str | None = field(default=None, kw_only=True)
    """The combination of actions that this is for, if there are several."""
    base_width_m: float | None = field(default=None, kw_only=True)
    _contact: Callable[[], Statistics | None] = field(
        default=type(None), kw_only=True, repr=False, compare=False
    )

    @cached_property
    def contact_kn_m(self) -> Statistics | None:
        """The soil's force on a metre of beam, unless the beam is too long to mesh."""
        return self._contact()

    @property
    def pressure_kpa(self) -> Statistics | None:
        """The contact pressure, averaged across the base, if the beam has a width."""
        if self.base_width_m is None or self.contact_kn_m is None:
            return None
        return Statistics(*np.divide(self.contact_kn_m, self.base_width_m))

    def as_dict(self) -> dict[str, Any]:
        """The form that `groundbeam response --json` prints."""
        result: dict[str, Any] = {"x_m": self.x_m.tolist()}
        for name in (*Effects._fields, "pressure_kpa", "contact_kn_m"):
            found = getattr(self, name)
            result[name] = found and {
                "mean": (found.mean + 0.0).tolist(),
                "std": found.std.tolist(),
            }
        return result | {
            "combination": self.combination,
            "method": self.method,
            "warnings": list(self.warnings),
        }


@dataclass(frozen=True)
class _Linear:
    """A beam's first-order statistics from its model, for when they are asked for."""

    beam: Beam
    x_m: Array

    def __call__(self) -> Statistics | None:
        with suppress(InputError):
            found = model_statistics.linearised(
                model_of(self.beam, x_m=self.x_m, linear=True), self.x_m
            )
            return Statistics(found.mean[3], np.sqrt(found.variance[3]))
        return None


def _cracks(beam: Beam, moment_knm: Array) -> list[str]:
    limits = beam.cracking_moment_knm(), beam.cracking_moment_knm(hogging=True)
    return [
        "The mean moment cracks the beam, and this method takes it as uncracked: "
        "the simulation method allows for cracks."
    ] * bool(moment_knm.max() > limits[0] or -moment_knm.min() > limits[1])


def _by_formula(beam: Beam, x_m: Array, method: str) -> Response:
    treated, notes = beam, []
    if method == "paper":
        treated = idealisation.on_the_papers_soil(beam)
        notes = idealisation.left_out_by_the_papers(beam)
        half_plane = isinstance(beam.soil, HalfPlane)
        if any(load.cov for load in (beam.loads if half_plane else forces(beam.loads))):
            ignored = "the loads" if half_plane else "point forces"
            notes.append(
                f"The paper's method ignores the scatter of {ignored}: std may be too low."
            )
    found = effect_statistics.over_concrete(treated, x_m, method)
    if beam.cracking and beam.stiffness_knm2 is None:
        x = (breakpoints(beam.loads)[:, None] + np.linspace(-3, 3, 25) / beam.wavenumber).ravel()
        x = np.clip(x, 0, treated.length_m) if treated.length_m else x
        notes += _cracks(beam, effect_statistics.mean_effects(treated, x).M_knm)
    # The papers' infinite beams have no weight, so they all lift somewhere.
    if treated.length_m is not None:
        with suppress(InputError):
            notes += lift_off.in_a_small_sample(model_of(beam))
    w, moment, shear = map(Statistics, found.mean, np.sqrt(found.variance))
    return Response(x_m, w, moment, shear, method, tuple(notes), _contact=_Linear(treated, x_m))


def _case(beam: Beam, combination: str | None) -> int:
    """The combination of this name, or else the one with the greatest mean moment."""
    names = [str(case) for case in combinations(beam.acting)]
    if combination is not None:
        one_of(names, combination=combination)
        return names.index(combination)
    return mean_response(beam).leading if len(names) > 1 else 0


def _by_model(model: Model, x_m: Array, method: str, samples: int, seed: int) -> Response:
    beam, notes = model.beam, []
    if method == "simulation":
        found, lost = model_statistics.sampled(model, x_m, realisations(model, samples, seed))
        notes += [f"{lost:.2%} of the beams overturn, and are left out of these figures."] * (
            lost > 0
        )
    else:
        found = model_statistics.linearised(model, x_m)
        mean = model.solve(np.zeros((model.size, 1)), cracked=False)
        notes += _cracks(beam, mean.M_knm) if model.cracks else []
        if beam.lift_off and found.variance.any():
            notes.append(
                "This method keeps the contact that the mean loads give: "
                "the simulation method lets each beam lift in its own way."
            )
    if not beam.soil.settles_finitely:
        notes.append(
            "With no growth_per_m the settlement has no bound: only differences in w hold."
        )
    if beam.length_m is not None:
        notes += lift_off.in_a_small_sample(model_of(beam) if model.rows.linear else model)
    w, moment, shear, contact = map(Statistics, found.mean, np.sqrt(found.variance))
    return Response(
        x_m, w, moment, shear, method, tuple(notes), _contact=partial(Statistics, *contact)
    )


def response(
    beam: Beam,
    x_m: Real,
    method: str = "first-order",
    *,
    samples: int = 20_000,
    seed: int = 0,
    combination: str | None = None,
) -> Response:
    """The mean and standard deviation of w, M, Q and the contact pressure at the positions `x_m`.

    `first-order` is exact for small scatter, on an uncracked beam. `paper` is the method of
    papers 2 and 4, with their misprints corrected and their shortcuts kept. `simulation` solves
    `samples` realisations, with cracks if the beam allows them, and repeats for a `seed`.
    Of several combinations of actions, the default is the one with the greatest mean moment.
    """
    one_of(METHODS, method=method)
    x, case = beam.positions(x_m), _case(beam, combination)
    if method == "paper" or (
        method == "first-order" and not effect_statistics.beyond_formulas(beam)
    ):
        return replace(_by_formula(beam, x, method), base_width_m=beam.base_width_m)
    model = model_of(beam, x_m=x, linear=method == "first-order")
    found = _by_model(model.in_case(case), x, method, samples, seed)
    name = str(model.loading.cases[case]) if model.cases > 1 else None
    return replace(found, combination=name, base_width_m=beam.base_width_m)
