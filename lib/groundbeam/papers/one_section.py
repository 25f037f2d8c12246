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

EFFECT_OF = {"deflection": 0, "bending": 1, "cracking": 1, "shear": 2}
JUST_LEFT_M = 1e-9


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


def _rounding(beam: Beam, effect: int) -> float:
    """An effect this small is zero but for rounding."""
    return float(1e-8 * effect_statistics.scale_of(beam)[effect, 0])


def characteristic_section_m(beam: Beam, limit_state: str) -> float:
    """Where the mean effect is greatest; for moments, as a share of what that face can take.

    Of equal sections, the rightmost. Shear is also tried just left of each force. Where the mean
    is zero all along, as under a uniform wall, the standard deviation takes its place.
    """
    one_of(EFFECT_OF, limit_state=limit_state)
    marks, length = breakpoints(beam.loads), 1 / effect_statistics.wavenumber(beam)
    row = EFFECT_OF[limit_state]
    x: Array = (marks[:, None] + length * np.linspace(-4, 4, 33)).round(2).ravel()
    if limit_state == "shear":
        x = np.concatenate([x, marks - JUST_LEFT_M])

    def best(x: Array) -> float:
        x = np.unique(np.concatenate([x, marks]))
        x = x if beam.length_m is None else x[(x >= 0) & (x <= beam.length_m)]
        effect = effect_statistics.mean_effects(beam, x)[row]
        if np.abs(effect).max() < _rounding(beam, row):
            effect = np.sqrt(effect_statistics.over_concrete(beam, x, "first-order").variance[row])
        size: Array = np.abs(effect)
        if limit_state in ("bending", "cracking"):
            carry = (
                beam.bending_capacity_knm if limit_state == "bending" else beam.cracking_moment_knm
            )
            size /= np.where(effect > 0, carry() + 1e-9, carry(hogging=True) + 1e-9)
        return float(x[size >= size.max() * (1 - 1e-8)][-1])

    rough = best(x)
    return best(np.append(np.round(rough + length * np.linspace(-0.25, 0.25, 41), 2), rough))


@lru_cache(maxsize=32)
def _at_stiffnesses(
    beam: Beam, stiffnesses_knm2: tuple[float, ...], x_m: float, method: str
) -> effect_statistics.Moments:
    return effect_statistics.given_stiffness(beam, stiffnesses_knm2, [x_m], method)


def _effect_given_concrete(
    beam: Beam, effect: int, x_m: float, method: str
) -> Callable[[Real], tuple[Real, Real]]:
    """The effect's mean and standard deviation as a function of the cube's normal score."""
    low, high = np.log(beam.uncracked_stiffness_knm2(np.array([-6.5, gaussian.RADIUS])))
    nodes = chebyshev.chebpts1(1 if low == high else 10)
    # Without its strengths, so that beams which differ only in those share the work.
    stiffness = float(beam.uncracked_stiffness_knm2())
    kept = {key: getattr(beam, key) for key in ("soil", "loads", "length_m", "lift_off", "actions")}
    bare = Beam(**kept, stiffness_knm2=stiffness)
    given = _at_stiffnesses(bare, tuple(np.exp(low + (high - low) * (nodes + 1) / 2)), x_m, method)
    values = np.column_stack([given.mean[:, effect, 0], given.variance[:, effect, 0]])
    series = chebyshev.chebfit(nodes, values, len(nodes) - 1)
    if len(nodes) > 1:
        size = np.abs(given.mean[:, effect]).max() + np.sqrt(values[:, 1].max())
        size = max(size, 1e3 * _rounding(beam, effect))
        shorter = chebyshev.chebval(nodes, series[:-1]).T
        converged(shorter, values, "the effect's series in stiffness", 1e-3, [size, size**2 / 100])
    u = np.linspace(-6.5, gaussian.RADIUS, 621)
    scaled = 2 * (np.log(beam.uncracked_stiffness_knm2(u)) - low) / (high - low or 1) - 1
    mean, variance = chebyshev.chebval(scaled, series)
    both = mean + 1j * np.sqrt(np.maximum(variance, 0))  # so that one search serves the two

    def at(u_cube: Real) -> tuple[Real, Real]:
        found = np.interp(u_cube, u, both)
        return found.real, found.imag

    return at


def section_failure(
    beam: Beam,
    limit_state: str,
    *,
    method: str = "first-order",
    x_m: float | None = None,
    deflection_m: float | None = None,
) -> SectionFailure:
    """The chance of one limit state at `x_m`, or else at its characteristic section.

    This is paper 2's eq. 13 for shear, paper 3's P_crc for cracking, and our like integrals for
    bending and deflection. The beam is uncracked. `method` chooses the effect's variance.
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
    own_tensile = (
        limit_state in ("shear", "cracking") and beam.parts()[1].concrete.control != "cube"
    )
    has_steel = limit_state in ("shear", "bending")

    def margin(u_effect: Array, u_cube: Array, u_tensile: Array, u_steel: Array) -> Array:
        given_mean, given_std = effect(u_cube)
        value = given_mean - np.copysign(given_std, mean) * u_effect
        if limit_state == "shear":
            return beam.shear_capacity_kn(u_cube, u_tensile, u_steel) - np.abs(value)
        if limit_state == "deflection":
            return deflection_m - np.abs(value)
        if limit_state == "bending":
            carry = partial(beam.bending_capacity_knm, u_cube, u_steel)
        else:
            carry = partial(beam.cracking_moment_knm, u_cube, u_tensile)
        return np.minimum(carry() - value, carry(hogging=True) + value)

    def of_those_that_matter(*u: Array) -> Array:
        return margin(u[0], u[1], u[2] if own_tensile else u[1], u[-1])

    probability = gaussian.failure_probability(of_those_that_matter, 2 + own_tensile + has_steel)
    return SectionFailure(limit_state, x, float(mean), float(std), probability)
