"""The mean and variance of the load effects w, M and Q by formula, on springs or a half-plane.

`given_stiffness` gives them for a fixed stiffness B, and `over_concrete` averages that over the
concrete's strength. The soil and the method decide whose formula gives the variance:

    soil         "paper"                           "first-order"
    springs      shear_failure.frozen_variances    first_order.soil_variances
    half-plane   DepthInfluence.series_variance    DepthInfluence.exact_variance

On both soils, "first-order" adds `first_order.load_variances`. Every numerical integral is taken by
a coarse and a fine rule, and the two must agree. Paper 2's integrals are exact, by residues.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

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
    """Statistical moments: the mean, and the variance from each source, such as "C1" or "forces".

    The last two axes of each array are the effect (w, M, Q) and the section.
    """

    mean: Array
    variances: dict[str, Array]

    @property
    def variance(self) -> Array:
        return sum(self.variances.values(), np.zeros_like(self.mean))


def _joined(pieces: list[Moments], join: Callable[[list[Array]], Array]) -> Moments:
    """Several results as one, with `join` applied to their means and to each source's variances."""
    variances = {
        source: join([piece.variances[source] for piece in pieces])
        for source in pieces[0].variances
    }
    return Moments(join([piece.mean for piece in pieces]), variances)


def spring_beam(beam: Beam, soil: Pasternak, stiffness_knm2: float) -> SpringBeam:
    return SpringBeam(stiffness_knm2, soil.c1_kn_m2.mean, soil.c2_kn.mean, beam.length_m)


def wavenumber(beam: Beam) -> float:
    """The reciprocal of the length over which the beam spreads a force."""
    return beam.wavenumber


def beyond_formulas(beam: Beam) -> list[str]:
    """What this beam has that the closed forms cannot take."""
    soil = beam.soil
    finite = beam.length_m is not None
    features = {
        "this soil": not isinstance(soil, Pasternak | HalfPlane),
        "a length on the half-plane": finite and isinstance(soil, HalfPlane),
        "beyond_ends": finite and isinstance(soil, Pasternak) and soil.beyond_ends,
        "mean_cov": soil.mean_cov,
        "lift_off": beam.lift_off,
    }
    return [name for name, present in features.items() if present] + beyond_the_papers(beam.loads)


def _supported_soil(beam: Beam) -> Pasternak | HalfPlane:
    if unsupported := beyond_formulas(beam):
        raise InputError(
            f"the papers' formulas cannot take {' or '.join(unsupported)}: "
            "use check, or response by its first-order or simulation method"
        )
    assert isinstance(beam.soil, Pasternak | HalfPlane)
    return beam.soil


def scale_of(beam: Beam) -> Array:
    """The usual size of this beam's w, M and Q, as (3, 1). Errors are judged against it."""
    return effect_scale(beam.uncracked_stiffness_knm2(), wavenumber(beam), beam.loads)


def mean_effects(beam: Beam, x_m: Real, stiffness_knm2: float | None = None) -> Effects:
    """w, M and Q with mean loads on mean soil, and with mean concrete unless B is given."""
    x = beam.positions(x_m)
    stiffness = beam.uncracked_stiffness_knm2() if stiffness_knm2 is None else stiffness_knm2
    soil = _supported_soil(beam)
    if isinstance(soil, HalfPlane):
        return half_plane.effects(soil, stiffness, beam.loads, x)
    return spring_beam(beam, soil, stiffness).effects(beam.loads, x)


def require_finite_settlement(beam: Beam) -> None:
    if not beam.soil.settles_finitely:
        raise InputError(
            "growth_per_m is 0, and a half-plane that does not stiffen with depth settles "
            "without bound: give a positive growth_per_m"
        )


def _on_springs(
    beam: Beam, soil: Pasternak, stiffnesses: Array, x: Array, method: str, *, fine: bool
) -> Moments:
    order = 7 if fine else 5
    results = []
    for stiffness in stiffnesses:
        springs = spring_beam(beam, soil, stiffness)
        if method == "paper":
            variances = shear_failure.frozen_variances(springs, soil, beam.loads, x)
        else:
            reach = first_order.reach_m(springs)
            fastest_rate = abs(springs.roots[1])
            variances = first_order.soil_variances(springs, soil, beam.loads, x, order)
            variances |= first_order.load_variances(
                springs.influence, beam.loads, x, reach, fastest_rate, order
            )
        results.append(Moments(np.array(springs.effects(beam.loads, x)), variances))
    return _joined(results, np.array)


def _on_half_plane(
    beam: Beam, soil: HalfPlane, stiffnesses: Array, x: Array, method: str, *, fine: bool
) -> Moments:
    wave_order = half_plane.FINE if fine else half_plane.COARSE
    order = 8 if fine else 6
    waves = half_plane.split_into_waves(soil, beam.loads, x, stiffnesses, wave_order)
    results = [Moments(waves.effects(b), {"soil": np.zeros((3, len(x)))}) for b in stiffnesses]
    if soil.cov > 0:
        influences = paper_4.depth_influences(waves, stiffnesses, order)
        for result, influence in zip(results, influences, strict=True):
            if method == "paper":
                result.variances["soil"] = influence.series_variance()
            else:
                result.variances["soil"] = influence.exact_variance()
    if method != "paper" and any(load.cov for load in beam.loads):
        reach = np.ptp(np.concatenate([x, breakpoints(beam.loads)]))
        fastest_rate = 2 * np.max(half_plane.bending_wavenumber(soil, stiffnesses))
        lines = half_plane.influence_lines(soil, stiffnesses, reach, wave_order)
        for result, line in zip(results, lines, strict=True):
            result.variances.update(
                first_order.load_variances(line, beam.loads, x, reach, fastest_rate, order)
            )
    return _joined(results, np.array)


def given_stiffness(beam: Beam, stiffnesses_knm2: Real, x_m: Real, method: str) -> Moments:
    """The mean and variances at each of several fixed stiffnesses, as (stiffness, 3, section)."""
    one_of(METHODS, method=method)
    require_finite_settlement(beam)
    if method == "paper" and beam.length_m is not None:
        raise InputError("the paper's formulas are for an infinite beam: remove length_m")
    x = beam.positions(x_m)
    stiffnesses = np.atleast_1d(stiffnesses_knm2)
    soil = _supported_soil(beam)
    scale = scale_of(beam)
    if isinstance(soil, HalfPlane):
        moments_at = partial(_on_half_plane, beam, soil, stiffnesses)
    else:
        moments_at = partial(_on_springs, beam, soil, stiffnesses)

    batches = []
    for sections in np.array_split(x, math.ceil(len(x) / SECTIONS_AT_ONCE)):
        coarse = moments_at(sections, method, fine=False)
        fine = moments_at(sections, method, fine=True)
        converged(coarse.mean, fine.mean, "the mean response", 1e-5, scale)
        converged(coarse.variance, fine.variance, "the variance", 1e-3, (1e-3 * scale) ** 2)
        # A variance of zero can come out just below it.
        variances = {source: np.maximum(value, 0) for source, value in fine.variances.items()}
        batches.append(Moments(fine.mean, variances))
    return _joined(batches, partial(np.concatenate, axis=-1))


def over_concrete(beam: Beam, x_m: Real, method: str) -> Moments:
    """The mean and variances averaged over the cube strength, shaped (3, section).

    The papers average the variance alone. `first-order` adds the variance of the conditional
    mean, as the source `concrete`, which completes the law of total variance.
    """
    if beam.stiffness_knm2 is not None:
        fixed = given_stiffness(beam, beam.stiffness_knm2, x_m, method)
        return Moments(fixed.mean[0], {source: v[0] for source, v in fixed.variances.items()})
    coarse_nodes, coarse_weights = hermite_rule(4)
    fine_nodes, fine_weights = hermite_rule(5)
    u_cube = np.concatenate([coarse_nodes, fine_nodes])
    conditional = given_stiffness(beam, beam.uncracked_stiffness_knm2(u_cube), x_m, method)

    def averaged(rows: slice, weights: Array) -> Moments:
        average = partial(np.tensordot, weights, axes=1)
        mean = average(conditional.mean[rows])
        variances = {source: average(v[rows]) for source, v in conditional.variances.items()}
        if method != "paper":
            variances["concrete"] = average((conditional.mean[rows] - mean) ** 2)
        return Moments(mean, variances)

    coarse = averaged(slice(len(coarse_nodes)), coarse_weights)
    fine = averaged(slice(len(coarse_nodes), None), fine_weights)
    scale = scale_of(beam)
    what = "the average over concrete strength"
    converged(coarse.mean, fine.mean, what, 1e-4, scale)
    converged(coarse.variance, fine.variance, what, 1e-2, (3e-3 * scale) ** 2)
    return fine
