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
from groundbeam.mechanics.units import Array, Real
from groundbeam.papers import effect_statistics, idealisation
from groundbeam.simulation.build import model_of
from groundbeam.simulation.lift_off import warnings_from_small_sample
from groundbeam.simulation.mean_response import mean_response
from groundbeam.simulation.model import Model
from groundbeam.simulation.model_statistics import first_order_moments, sample_moments
from groundbeam.simulation.monte_carlo import realisations

METHODS = (*effect_statistics.METHODS, "simulation")


class Statistics(NamedTuple):
    mean: Array
    std: Array


def _as_lists(statistics: Statistics | None) -> dict[str, list[float]] | None:
    if statistics is None:
        return None
    mean = statistics.mean + 0.0  # turns −0.0 into 0.0
    return {"mean": mean.tolist(), "std": statistics.std.tolist()}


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
    _contact: Callable[[], Statistics | None] | None = field(
        default=None, kw_only=True, repr=False, compare=False
    )

    @cached_property
    def contact_kn_m(self) -> Statistics | None:
        """The soil's force on a metre of beam, unless the beam is too long to mesh."""
        return None if self._contact is None else self._contact()

    @property
    def pressure_kpa(self) -> Statistics | None:
        """The contact pressure, averaged across the base, if the beam has a width."""
        if self.base_width_m is None or self.contact_kn_m is None:
            return None
        return Statistics(*np.divide(self.contact_kn_m, self.base_width_m))

    def as_dict(self) -> dict[str, Any]:
        """The form that `groundbeam response --json` prints."""
        return {
            "x_m": self.x_m.tolist(),
            "w_m": _as_lists(self.w_m),
            "M_knm": _as_lists(self.M_knm),
            "Q_kn": _as_lists(self.Q_kn),
            "pressure_kpa": _as_lists(self.pressure_kpa),
            "contact_kn_m": _as_lists(self.contact_kn_m),
            "combination": self.combination,
            "method": self.method,
            "warnings": list(self.warnings),
        }


def _first_order_contact(beam: Beam, x_m: Array) -> Statistics | None:
    """The formulas do not give the soil's force, so it comes from a model when it is asked for."""
    try:
        moments = first_order_moments(model_of(beam, x_m=x_m, linear=True), x_m)
    except InputError:
        return None
    return Statistics(moments.mean[3], np.sqrt(moments.variance[3]))


def _crack_warnings(beam: Beam, moment_knm: Array) -> list[str]:
    sagging, hogging = beam.cracking_moment_knm(), beam.cracking_moment_knm(hogging=True)
    if moment_knm.max() > sagging or -moment_knm.min() > hogging:
        return [
            "The mean moment cracks the beam, and this method takes it as uncracked: "
            "the simulation method allows for cracks."
        ]
    return []


def _paper_warnings(beam: Beam) -> list[str]:
    warnings = idealisation.left_out_by_the_papers(beam)
    on_half_plane = isinstance(beam.soil, HalfPlane)
    taken_as_exact = beam.loads if on_half_plane else forces(beam.loads)
    if any(load.cov for load in taken_as_exact):
        ignored = "the loads" if on_half_plane else "point forces"
        warnings.append(f"The paper's method ignores the scatter of {ignored}: std may be too low.")
    return warnings


def _by_formula(beam: Beam, x_m: Array, method: str) -> Response:
    idealised = idealisation.on_the_papers_soil(beam) if method == "paper" else beam
    warnings = _paper_warnings(beam) if method == "paper" else []
    moments = effect_statistics.over_concrete(idealised, x_m, method)
    if beam.cracking and beam.stiffness_knm2 is None:
        x = (breakpoints(beam.loads)[:, None] + np.linspace(-3, 3, 25) / beam.wavenumber).ravel()
        x = np.clip(x, 0, idealised.length_m) if idealised.length_m else x
        warnings += _crack_warnings(beam, effect_statistics.mean_effects(idealised, x).M_knm)
    # The papers' infinite beams have no weight, so they all lift somewhere.
    if idealised.length_m is not None:
        with suppress(InputError):
            warnings += warnings_from_small_sample(model_of(beam))
    w, moment, shear = map(Statistics, moments.mean, np.sqrt(moments.variance))
    contact = partial(_first_order_contact, idealised, x_m)
    return Response(x_m, w, moment, shear, method, tuple(warnings), _contact=contact)


def _combination_index(beam: Beam, name: str | None) -> int:
    """The load combination of this name, or else the one with the greatest mean moment."""
    names = [str(combination) for combination in combinations(beam.acting)]
    if name is not None:
        one_of(names, combination=name)
        return names.index(name)
    return mean_response(beam).leading if len(names) > 1 else 0


def _by_model(model: Model, x_m: Array, method: str, samples: int, seed: int) -> Response:
    beam = model.beam
    warnings = []
    if method == "simulation":
        moments, share = sample_moments(model, x_m, realisations(model, samples, seed))
        if share > 0:
            warnings.append(
                f"{share:.2%} of the beams overturn, and are left out of these figures."
            )
    else:
        moments = first_order_moments(model, x_m)
        at_the_mean = model.solve(np.zeros((model.size, 1)), cracked=False)
        if model.cracks:
            warnings += _crack_warnings(beam, at_the_mean.M_knm)
        if beam.lift_off and moments.variance.any():
            warnings.append(
                "This method keeps the contact that the mean loads give: "
                "the simulation method lets each beam lift in its own way."
            )
    if not beam.soil.settles_finitely:
        warnings.append(
            "With no growth_per_m the settlement has no bound: only differences in w hold."
        )
    if beam.length_m is not None:
        warnings += warnings_from_small_sample(model_of(beam) if model.rows.linear else model)
    w, moment, shear, reaction = map(Statistics, moments.mean, np.sqrt(moments.variance))
    contact = partial(Statistics, reaction.mean, reaction.std)
    return Response(x_m, w, moment, shear, method, tuple(warnings), _contact=contact)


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
    x = beam.positions(x_m)
    index = _combination_index(beam, combination)
    linear = method == "first-order"
    if method == "paper" or (linear and not effect_statistics.beyond_formulas(beam)):
        return replace(_by_formula(beam, x, method), base_width_m=beam.base_width_m)
    model = model_of(beam, x_m=x, linear=linear)
    result = _by_model(model.in_case(index), x, method, samples, seed)
    name = str(model.loading.cases[index]) if model.cases > 1 else None
    return replace(result, combination=name, base_width_m=beam.base_width_m)
