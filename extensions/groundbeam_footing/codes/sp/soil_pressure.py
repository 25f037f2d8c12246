"""The pressure on the soil under characteristic loads, against the allowed pressure R (SP 22)."""

from typing import NamedTuple

import numpy as np

from groundbeam.mechanics.beam import Beam
from groundbeam.mechanics.loads import breakpoints
from groundbeam.mechanics.units import Array
from groundbeam_footing.codes.elastic_beam import (
    ElasticBeam,
    LoadCombination,
    load_factors,
    peak_of,
)
from groundbeam_footing.codes.interface import Utilisation
from groundbeam_footing.codes.working import WorkedCheck, with_numbers

EDGE_FACTOR = 1.2  # a peak of pressure may be this many times R


class _RigidBase(NamedTuple):
    """A base under which the pressure is linear, and the resultant of each combination on it."""

    start_m: float
    end_m: float
    width_m: float
    force_kn: Array
    moment_knm: Array
    """Clockwise, about the middle of the base."""

    @property
    def length_m(self) -> float:
        return self.end_m - self.start_m

    @property
    def mean_pressure_kpa(self) -> Array:
        """p = N/(b·L) (5.6.7)."""
        return self.force_kn / (self.width_m * self.length_m)


def trapezoid_peak_kpa(mean_kpa: Array, moment_knm: Array, b_m: float, length_m: float) -> Array:
    """p_max = N/(b·L) + 6·M/(b·L²), while the whole base presses on the soil (5.6.26)."""
    return mean_kpa + 6 * moment_knm / (b_m * length_m**2)


def triangle_peak_kpa(force_kn: Array, b_m: float, c_m: Array) -> Array:
    """p_max = 2·N/(3·b·c), with N at c from one end while the other end lifts (5.6.26)."""
    return 2 * force_kn / (3 * b_m * c_m)


def pressure_checks(
    elastic: ElasticBeam, combinations: list[LoadCombination], allowed_kpa: float
) -> dict[str, Utilisation]:
    base = _rigid_base(elastic, combinations)
    return {
        "mean_pressure": _mean_pressure(base, combinations, allowed_kpa),
        "edge_pressure": _edge_pressure(base, combinations, allowed_kpa),
        "local_pressure": _local_pressure(elastic, combinations, allowed_kpa),
    }


def _bearing_extent_m(beam: Beam) -> tuple[float, float]:
    if beam.length_m is not None:
        return 0, beam.length_m
    # An infinite beam spreads its loads about a bending length beyond them.
    first, last = breakpoints(beam.loads)[[0, -1]]
    spread_m = 1.4 / beam.wavenumber
    return first - spread_m, last + spread_m


def _rigid_base(elastic: ElasticBeam, combinations: list[LoadCombination]) -> _RigidBase:
    start_m, end_m = _bearing_extent_m(elastic.beam)
    pieces = elastic.model.mesh.pieces
    factors = elastic.piece_factors(load_factors(combinations))  # (piece, combination)
    arms_m = pieces.points_m - (start_m + end_m) / 2
    piece_moments = np.sum(pieces.forces_kn * arms_m, axis=1) + pieces.moment_knm
    return _RigidBase(
        start_m=start_m,
        end_m=end_m,
        width_m=elastic.beam.base_width_m or np.nan,
        force_kn=pieces.forces_kn.sum(axis=1) @ factors,
        moment_knm=piece_moments @ factors,
    )


def _mean_pressure(
    base: _RigidBase, combinations: list[LoadCombination], allowed_kpa: float
) -> Utilisation:
    """p ≤ R in kPa (5.6.7)."""
    worst = int(base.mean_pressure_kpa.argmax())
    force, pressure = base.force_kn[worst], base.mean_pressure_kpa[worst]
    b, length = base.width_m, base.length_m
    working = with_numbers("p = N/(b·L) = {}/({}·{}) = {} kPa", force, b, length, pressure)
    worked = WorkedCheck("SP 22, 5.6.7", pressure, allowed_kpa, "kPa", (working,))
    return worked.located(combinations[worst].name, (base.start_m + base.end_m) / 2, "pressure")


def _edge_pressure(
    base: _RigidBase, combinations: list[LoadCombination], allowed_kpa: float
) -> Utilisation:
    """p_max ≤ 1.2·R in kPa, at the end that is pressed harder (5.6.26)."""
    b, length = base.width_m, base.length_m
    force, moment, mean = base.force_kn, np.abs(base.moment_knm), base.mean_pressure_kpa
    eccentricity = moment / np.maximum(force, 1e-9)
    c = np.maximum(length / 2 - eccentricity, 1e-3 * length)  # from the resultant to that end
    # With the resultant outside the middle third, the pressure is a triangle 3·c long.
    lifts = c < length / 3
    triangle = triangle_peak_kpa(force, b, c)
    trapezoid = trapezoid_peak_kpa(mean, moment, b, length)
    pressures = np.where(lifts, triangle, trapezoid)

    worst = int(pressures.argmax())
    if lifts[worst]:
        formula = "With N at c from an end, the other lifts: p_max = 2·N/(3·b·c) = "
        formula += with_numbers("2·{}/(3·{}·{})", force[worst], b, c[worst])
    else:
        formula = "p_max = N/(b·L) + 6·M/(b·L²) = "
        formula += with_numbers("{} + 6·{}/({}·{}²)", mean[worst], moment[worst], b, length)
    working = (
        formula + with_numbers(" = {} kPa", pressures[worst]),
        with_numbers("At the edge, 1.2·R = 1.2·{} is allowed", allowed_kpa),
    )
    limit_kpa = EDGE_FACTOR * allowed_kpa
    worked = WorkedCheck("SP 22, 5.6.26", pressures[worst], limit_kpa, "kPa", working)
    edge_m = base.end_m if base.moment_knm[worst] > 0 else base.start_m
    return worked.located(combinations[worst].name, edge_m, "pressure")


def _local_pressure(
    elastic: ElasticBeam, combinations: list[LoadCombination], allowed_kpa: float
) -> Utilisation:
    """The elastic beam's greatest pressure in kPa, against the same limit as at the edge.

    A flexible beam presses hardest under its loads, which a rigid base does not show. A base's
    width at each end is left to the check of the edge.
    """
    model = elastic.model
    nodes_m = model.mesh.nodes_m
    width_m = elastic.beam.base_width_m or np.nan
    left_out_m = min(width_m, np.ptp(nodes_m) / 2)
    x_m = np.clip(nodes_m, nodes_m[0] + left_out_m, nodes_m[-1] - left_out_m)
    peaks = []
    for batch in elastic.batches(combinations):
        solution = elastic.solve(load_factors(batch))
        mean_soil = np.zeros((model.size, len(batch)))
        pressure_kn_m = model.in_case(0).pressure_kn_m(mean_soil, solution, x_m)
        peaks.append(peak_of(pressure_kn_m / width_m, batch, x_m))
    peak = max(peaks)
    working = with_numbers("The elastic beam's greatest pressure is {} kPa", peak.value)
    working += with_numbers(", and 1.2·R = 1.2·{} is allowed", allowed_kpa)
    worked = WorkedCheck("as at the edge", peak.value, EDGE_FACTOR * allowed_kpa, "kPa", (working,))
    return worked.located(peak.combination, peak.x_m, "pressure")
