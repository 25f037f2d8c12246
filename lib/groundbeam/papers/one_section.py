"""Failure probabilities in the papers' manner: one section, and a normal load effect there."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache, partial

import numpy as np
from numpy.polynomial import chebyshev

from groundbeam.errors import InputError, one_of, positive
from groundbeam.mechanics.beam import Beam
from groundbeam.mechanics.loads import breakpoints
from groundbeam.mechanics.quadrature import converged
from groundbeam.mechanics.units import Array, Real
from groundbeam.papers import effect_statistics
from groundbeam.probability import gaussian

__all__ = [
    "EFFECT_OF",
    "JUST_LEFT_M",
    "SectionFailure",
    "characteristic_section_m",
    "section_failure",
]

EFFECT_OF = {"deflection": 0, "bending": 1, "cracking": 1, "shear": 2}  # its row in (w, M, Q)
JUST_LEFT_M = 1e-9  # Q jumps at a force, and at the force itself it has its value on the right


@dataclass(frozen=True)
class SectionFailure:
    """A limit state at one section. `mean` and `std` are of its effect, with mean concrete."""

    limit_state: str
    x_m: float
    mean: float
    std: float
    probability: float

    @property
    def beta(self) -> float:
        return float(gaussian.reliability_index(self.probability))


def _negligible(beam: Beam, row: int) -> float:
    """The size below which an effect is zero but for rounding."""
    return float(1e-8 * effect_statistics.scale_of(beam)[row, 0])


def _worst_section_m(beam: Beam, limit_state: str, candidates_m: Array) -> float:
    """The characteristic section among the candidates and the loads' own positions."""
    row = EFFECT_OF[limit_state]
    x = np.union1d(candidates_m, breakpoints(beam.loads))
    if beam.length_m is not None:
        x = x[(x >= 0) & (x <= beam.length_m)]
    effect = effect_statistics.mean_effects(beam, x)[row]
    if np.abs(effect).max() < _negligible(beam, row):
        effect = np.sqrt(effect_statistics.over_concrete(beam, x, "first-order").variance[row])
    demand: Array = np.abs(effect)
    if limit_state in ("bending", "cracking"):
        limit = beam.bending_capacity_knm if limit_state == "bending" else beam.cracking_moment_knm
        # A face with no bars carries nothing, so 1e-9 keeps the share finite.
        demand /= np.where(effect > 0, limit() + 1e-9, limit(hogging=True) + 1e-9)
    is_greatest = demand >= demand.max() * (1 - 1e-8)
    return float(x[is_greatest][-1])


def characteristic_section_m(beam: Beam, limit_state: str) -> float:
    """Where the mean effect is greatest; for moments, as a share of what that face can take.

    Of equal sections, it is the rightmost. Shear is also tried just left of each force. Where the
    mean is zero all along, as under a uniform wall, the standard deviation takes its place.
    """
    one_of(EFFECT_OF, limit_state=limit_state)
    loads_m = breakpoints(beam.loads)
    spread_m = 1 / effect_statistics.wavenumber(beam)
    coarse: Array = (loads_m[:, None] + spread_m * np.linspace(-4, 4, 33)).round(2).ravel()
    if limit_state == "shear":
        coarse = np.concatenate([coarse, loads_m - JUST_LEFT_M])
    rough_m = _worst_section_m(beam, limit_state, coarse)
    fine = np.round(rough_m + spread_m * np.linspace(-0.25, 0.25, 41), 2)
    return _worst_section_m(beam, limit_state, np.append(fine, rough_m))


def _without_strengths(beam: Beam) -> Beam:
    """The beam with no section or materials, so that beams differing in those share the cache."""
    return Beam(
        soil=beam.soil,
        loads=beam.loads,
        length_m=beam.length_m,
        stiffness_knm2=float(beam.uncracked_stiffness_knm2()),
        lift_off=beam.lift_off,
        actions=beam.actions,
    )


@lru_cache(maxsize=32)
def _cached_moments(
    beam: Beam, stiffnesses_knm2: tuple[float, ...], x_m: float, method: str
) -> effect_statistics.Moments:
    return effect_statistics.given_stiffness(beam, stiffnesses_knm2, [x_m], method)


def _effect_given_concrete(
    beam: Beam, row: int, x_m: float, method: str
) -> Callable[[Real], tuple[Real, Real]]:
    """The effect's mean and standard deviation as a function of the cube's normal score.

    The probability needs them at very many scores. So they are computed at ten stiffnesses,
    fitted by a Chebyshev series in log B, and tabulated from that series.
    """
    scores = np.linspace(-6.5, gaussian.RADIUS, 621)
    low, high = np.log(beam.uncracked_stiffness_knm2(scores[[0, -1]]))
    nodes = chebyshev.chebpts1(1 if low == high else 10)  # from −1 at `low` to 1 at `high`
    stiffnesses = np.exp(low + (high - low) * (nodes + 1) / 2)
    moments = _cached_moments(_without_strengths(beam), tuple(stiffnesses), x_m, method)
    means, variances = moments.mean[:, row, 0], moments.variance[:, row, 0]
    values = np.column_stack([means, variances])
    series = chebyshev.chebfit(nodes, values, len(nodes) - 1)
    if len(nodes) > 1:
        size = max(np.abs(means).max() + np.sqrt(variances.max()), 1e3 * _negligible(beam, row))
        shorter = chebyshev.chebval(nodes, series[:-1]).T  # the last term must not matter
        converged(shorter, values, "the effect's series in stiffness", 1e-3, [size, size**2 / 100])

    log_range = high - low if high != low else 1
    scaled = 2 * (np.log(beam.uncracked_stiffness_knm2(scores)) - low) / log_range - 1
    mean, variance = chebyshev.chebval(scaled, series)
    # As one complex table, the mean and the standard deviation share each search of `scores`.
    table = mean + 1j * np.sqrt(np.maximum(variance, 0))

    def mean_and_std(u_cube: Real) -> tuple[Real, Real]:
        interpolated = np.interp(u_cube, scores, table)
        return interpolated.real, interpolated.imag

    return mean_and_std


def section_failure(
    beam: Beam,
    limit_state: str,
    *,
    method: str = "first-order",
    x_m: float | None = None,
    deflection_m: float | None = None,
) -> SectionFailure:
    """The chance of one limit state at `x_m`, or else at its characteristic section.

    This is paper 2's eq. 13 for shear, paper 3's P_crc for cracking, and our own integrals of the
    same form for bending and deflection. The beam is uncracked. `method` chooses the formula for
    the effect's variance: see `effect_statistics`.
    """
    one_of(EFFECT_OF, limit_state=limit_state)
    if limit_state == "deflection":
        if deflection_m is None:
            raise InputError("the deflection limit state needs deflection_m")
        positive(deflection_m=deflection_m)
    if limit_state == "shear" and beam.shear_section != "peak":
        raise InputError(
            "the papers' formulas take the shear at its peak: set shear_section to peak"
        )
    effect_statistics.require_finite_settlement(beam)
    x = characteristic_section_m(beam, limit_state) if x_m is None else beam.positions(x_m).item()
    effect = _effect_given_concrete(beam, EFFECT_OF[limit_state], x, method)
    mean, std = effect(0.0)

    def margin(u_effect: Array, u_cube: Array, u_tensile: Array, u_steel: Array) -> Array:
        conditional_mean, conditional_std = effect(u_cube)
        # The sign makes a higher u_effect safer, as a higher strength is.
        value = conditional_mean - np.copysign(conditional_std, mean) * u_effect
        if limit_state == "shear":
            return beam.shear_capacity_kn(u_cube, u_tensile, u_steel) - np.abs(value)
        if limit_state == "deflection":
            return deflection_m - np.abs(value)
        if limit_state == "bending":
            capacity = partial(beam.bending_capacity_knm, u_cube, u_steel)
        else:
            capacity = partial(beam.cracking_moment_knm, u_cube, u_tensile)
        return np.minimum(capacity() - value, capacity(hogging=True) + value)

    # Each variable multiplies the work, so integrate only over those that this margin needs.
    variables = ["effect", "cube"]
    if limit_state in ("shear", "cracking") and beam.parts()[1].concrete.control != "cube":
        variables.append("tensile")
    if limit_state in ("shear", "bending"):
        variables.append("steel")

    def margin_of_variables(*scores: Array) -> Array:
        u = dict(zip(variables, scores, strict=True))
        # Under cube control R_bt follows R. Any other score that is missing goes unused.
        cube = u["cube"]
        return margin(u["effect"], cube, u.get("tensile", cube), u.get("steel", cube))

    probability = gaussian.failure_probability(margin_of_variables, len(variables))
    return SectionFailure(limit_state, x, float(mean), float(std), probability)
