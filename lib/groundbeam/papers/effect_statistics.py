"""The mean and variance of w, M and Q by formula, on any soil, and their average over concrete."""

from dataclasses import dataclass

import numpy as np

from groundbeam.errors import InputError, one_of
from groundbeam.mechanics import half_plane
from groundbeam.mechanics.beam import Beam
from groundbeam.mechanics.loads import beyond_the_papers, breakpoints
from groundbeam.mechanics.pasternak import SpringBeam, effect_scale
from groundbeam.mechanics.quadrature import converged
from groundbeam.mechanics.soil import HalfPlane, Pasternak
from groundbeam.mechanics.units import Array, Effects, Real
from groundbeam.papers import first_order, shear_failure
from groundbeam.papers import half_plane as paper_4
from groundbeam.probability.gaussian import hermite_rule

__all__ = [
    "METHODS",
    "SECTIONS_AT_ONCE",
    "Moments",
    "beyond_formulas",
    "given_stiffness",
    "mean_effects",
    "over_concrete",
    "require_finite_settlement",
    "scale_of",
    "spring_beam",
    "wavenumber",
]

METHODS = ("first-order", "paper")
SECTIONS_AT_ONCE = 64  # bounds the memory, however many sections are asked for


@dataclass(frozen=True)
class Moments:
    """Means, and variances by source. The last two axes are (w, M, Q) and the section."""

    mean: Array
    variances: dict[str, Array]

    @property
    def variance(self) -> Array:
        return sum(self.variances.values(), np.zeros_like(self.mean))


def spring_beam(beam: Beam, soil: Pasternak, stiffness_knm2: float) -> SpringBeam:
    return SpringBeam(stiffness_knm2, soil.c1_kn_m2.mean, soil.c2_kn.mean, beam.length_m)


def wavenumber(beam: Beam) -> float:
    """The reciprocal of the length over which the beam spreads a force."""
    return beam.wavenumber


def beyond_formulas(beam: Beam) -> list[str]:
    """What this beam has that the closed forms cannot take."""
    soil, finite = beam.soil, beam.length_m is not None
    has = {
        "this soil": not isinstance(soil, Pasternak | HalfPlane),
        "a length on the half-plane": finite and isinstance(soil, HalfPlane),
        "beyond_ends": finite and isinstance(soil, Pasternak) and soil.beyond_ends,
        "mean_cov": soil.mean_cov,
        "lift_off": beam.lift_off,
    }
    return [what for what in has if has[what]] + beyond_the_papers(beam.loads)


def _soil(beam: Beam) -> Pasternak | HalfPlane:
    if beyond := beyond_formulas(beam):
        raise InputError(
            f"the papers' formulas cannot take {' or '.join(beyond)}: "
            "use check, or response by its first-order or simulation method"
        )
    assert isinstance(beam.soil, Pasternak | HalfPlane)
    return beam.soil


def scale_of(beam: Beam) -> Array:
    """The usual size of this beam's w, M and Q, as a column."""
    return effect_scale(beam.uncracked_stiffness_knm2(), wavenumber(beam), beam.loads)


def mean_effects(beam: Beam, x_m: Real, stiffness_knm2: float | None = None) -> Effects:
    """w, M and Q with mean loads on mean soil, and with mean concrete unless B is given."""
    x = beam.positions(x_m)
    stiffness = beam.uncracked_stiffness_knm2() if stiffness_knm2 is None else stiffness_knm2
    if isinstance(soil := _soil(beam), HalfPlane):
        return half_plane.effects(soil, stiffness, beam.loads, x)
    return spring_beam(beam, soil, stiffness).effects(beam.loads, x)


def require_finite_settlement(beam: Beam) -> None:
    if not beam.soil.settles_finitely:
        raise InputError(
            "growth_per_m is 0, and a half-plane that does not stiffen with depth settles "
            "without bound: give a positive growth_per_m"
        )


def _on_springs(
    beam: Beam, soil: Pasternak, stiffnesses: Array, x: Array, method: str, fine: bool
) -> list[Moments]:
    order, results = 7 if fine else 5, []
    for stiffness in stiffnesses:
        springs = spring_beam(beam, soil, stiffness)
        if method == "paper":
            variances = shear_failure.frozen_variances(springs, soil, beam.loads, x)
        else:
            reach, rate = first_order.reach_m(springs), abs(springs.roots[1])
            variances = first_order.soil_variances(springs, soil, beam.loads, x, order)
            variances |= first_order.load_variances(
                springs.influence, beam.loads, x, reach, rate, order
            )
        results.append(Moments(np.array(springs.effects(beam.loads, x)), variances))
    return results


def _on_half_plane(
    beam: Beam, soil: HalfPlane, stiffnesses: Array, x: Array, method: str, fine: bool
) -> list[Moments]:
    wave_order, order = (half_plane.FINE, 8) if fine else (half_plane.COARSE, 6)
    waves = half_plane.split_into_waves(soil, beam.loads, x, stiffnesses, wave_order)
    results = [Moments(waves.effects(b), {"soil": np.zeros((3, len(x)))}) for b in stiffnesses]
    if soil.cov > 0:
        depths = paper_4.depth_influences(waves, stiffnesses, order)
        for result, depth in zip(results, depths, strict=True):
            variance = depth.series_variance() if method == "paper" else depth.exact_variance()
            result.variances["soil"] = variance
    if method != "paper" and any(load.cov for load in beam.loads):
        reach = np.ptp(np.concatenate([x, breakpoints(beam.loads)]))
        rate = 2 * np.max(half_plane.bending_wavenumber(soil, stiffnesses))
        lines = half_plane.influence_lines(soil, stiffnesses, reach, wave_order)
        for result, line in zip(results, lines, strict=True):
            result.variances.update(
                first_order.load_variances(line, beam.loads, x, reach, rate, order)
            )
    return results


def given_stiffness(beam: Beam, stiffnesses_knm2: Real, x_m: Real, method: str) -> Moments:
    """The moments at each of several fixed stiffnesses, shaped (stiffness, 3, section)."""
    one_of(METHODS, method=method)
    require_finite_settlement(beam)
    if method == "paper" and beam.length_m is not None:
        raise InputError("the paper's formulas are for an infinite beam: remove length_m")
    x, stiffnesses = beam.positions(x_m), np.atleast_1d(stiffnesses_knm2)
    soil, scale = _soil(beam), scale_of(beam)

    def computed(sections: Array, fine: bool) -> Moments:
        if isinstance(soil, HalfPlane):
            each = _on_half_plane(beam, soil, stiffnesses, sections, method, fine)
        else:
            each = _on_springs(beam, soil, stiffnesses, sections, method, fine)
        variances = {
            name: np.array([m.variances[name] for m in each]) for name in each[0].variances
        }
        return Moments(np.array([m.mean for m in each]), variances)

    chunks = []
    for sections in np.array_split(x, -(-len(x) // SECTIONS_AT_ONCE)):
        coarse, fine = computed(sections, False), computed(sections, True)
        converged(coarse.mean, fine.mean, "the mean response", 1e-5, scale)
        converged(coarse.variance, fine.variance, "the variance", 1e-3, (1e-3 * scale) ** 2)
        chunks.append(fine)
    return Moments(
        np.concatenate([chunk.mean for chunk in chunks], axis=-1),
        {
            name: np.concatenate([np.maximum(c.variances[name], 0) for c in chunks], axis=-1)
            for name in chunks[0].variances
        },
    )


def over_concrete(beam: Beam, x_m: Real, method: str) -> Moments:
    """The moments averaged over the cube strength, shaped (3, section).

    The papers average the variance alone. `first-order` adds the variance of the conditional
    mean, as the source `concrete`.
    """
    if beam.stiffness_knm2 is not None:
        fixed = given_stiffness(beam, beam.stiffness_knm2, x_m, method)
        return Moments(fixed.mean[0], {name: v[0] for name, v in fixed.variances.items()})
    rules = hermite_rule(4), hermite_rule(5)
    u = np.concatenate([nodes for nodes, _ in rules])
    given = given_stiffness(beam, beam.uncracked_stiffness_knm2(u), x_m, method)

    def averaged(rows: slice, weights: Array) -> Moments:
        mean = np.tensordot(weights, given.mean[rows], 1)
        parts = {name: variance[rows] for name, variance in given.variances.items()}
        if method != "paper":
            parts["concrete"] = (given.mean[rows] - mean) ** 2
        return Moments(mean, {name: np.tensordot(weights, v, 1) for name, v in parts.items()})

    coarse, fine = averaged(slice(4), rules[0][1]), averaged(slice(4, None), rules[1][1])
    scale = scale_of(beam)
    what = "the average over concrete strength"
    converged(coarse.mean, fine.mean, what, 1e-4, scale)
    converged(coarse.variance, fine.variance, what, 1e-2, (3e-3 * scale) ** 2)
    return fine
