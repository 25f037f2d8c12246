"""The mean and standard deviation of w, M and Q along a beam, by any of three methods."""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from groundbeam.errors import one_of
from groundbeam.mechanics.beam import Beam
from groundbeam.mechanics.loads import breakpoints, forces
from groundbeam.mechanics.soil import HalfPlane
from groundbeam.mechanics.units import Array, Effects, Real
from groundbeam.papers import effect_statistics
from groundbeam.reliability import lift_off
from groundbeam.reliability.simulation import model_of, simulated_moments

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

    def as_dict(self) -> dict[str, Any]:
        """The form that `groundbeam response --json` prints."""
        result: dict[str, Any] = {"x_m": self.x_m.tolist()}
        for name in Effects._fields:
            mean, std = getattr(self, name)
            result[name] = {"mean": (mean + 0.0).tolist(), "std": std.tolist()}
        return result | {"method": self.method, "warnings": list(self.warnings)}


def _left_out(beam: Beam, method: str) -> list[str]:
    """What a method ignores that matters for this beam."""
    found = []
    if method == "paper":
        if beam.length_m is not None:
            found.append("The paper's method takes the beam as infinite, and ignores its ends.")
        half_plane = isinstance(beam.soil, HalfPlane)
        if any(load.cov for load in (beam.loads if half_plane else forces(beam.loads))):
            ignored = "the loads" if half_plane else "point forces"
            found.append(
                f"The paper's method ignores the scatter of {ignored}: std may be too low."
            )
    if method != "simulation" and beam.cracking and beam.stiffness_knm2 is None:
        marks = breakpoints(beam.loads)
        x = (marks[:, None] + np.linspace(-3, 3, 25) / effect_statistics.wavenumber(beam)).ravel()
        moment = effect_statistics.mean_effects(
            beam, np.clip(x, 0, beam.length_m) if beam.length_m else x
        )[1]
        limits = beam.cracking_moment_knm(), beam.cracking_moment_knm(hogging=True)
        if moment.max() > limits[0] or -moment.min() > limits[1]:
            found.append(
                "The mean moment cracks the beam, and this method takes it as uncracked: "
                "the simulation method allows for cracks."
            )
    # The papers' infinite beams have no weight, so they all lift somewhere.
    if beam.length_m is not None and method != "paper":
        found += lift_off.in_a_small_sample(model_of(beam))
    return found


def response(
    beam: Beam, x_m: Real, method: str = "first-order", *, samples: int = 20_000, seed: int = 0
) -> Response:
    """The mean and standard deviation of w, M and Q at the positions `x_m`.

    `first-order` is exact for small scatter, on an uncracked beam. `paper` is the method of
    papers 2 and 4, with their misprints corrected and their shortcuts kept. `simulation` solves
    `samples` realisations, with cracks if the beam allows them, and repeats for a `seed`.
    """
    one_of(METHODS, method=method)
    x = beam.positions(x_m)
    if method == "simulation":
        found = simulated_moments(beam, x, samples, seed)
    else:
        treated = replace(beam, length_m=None) if method == "paper" else beam
        found = effect_statistics.over_concrete(treated, x, method)
    w, moment, shear = map(Statistics, found.mean, np.sqrt(found.variance))
    return Response(x, w, moment, shear, method, tuple(_left_out(beam, method)))
