"""Paper 3: the stiffness of a beam that cracks, and the length of its cracked zones.

- Eq. 1 and 2, the strengths: `strength`.
- Eq. 3, the tensile strength from the cube's: `Concrete.tensile_line`.
- E_b, I_red and B0: `Concrete.modulus_mpa`, `reduced_inertia_m4` and `uncracked_stiffness_knm2`.
- Eq. 4, W_pl: `plastic_modulus_m3`, `steel_modulus_m3` and `compression_depth_m`.
- M_crc and P_crc: `cracking_moment_knm` and `one_section.section_failure`.
- Eq. 5, the mean moment: `mean_effects`. Its variance: `given_stiffness`.
- That variance's fourth term, for the point forces: `printed_forces_variance`.
- Eq. 6, the beam with cracks: `secant_stiffness_knm2` and `cracked_stiffness_knm2` give its B(M).
- Eq. 7, where the cracked zone ends: `length_above_m`.
- Eq. 8, the same on a parabola: `parabola_length_m`.
- Ours: `equivalent_stiffness_knm2`.
"""

import numpy as np
from scipy.special import ndtri

from groundbeam.errors import ConvergenceError, InputError, count, finite, non_negative, positive
from groundbeam.mechanics.beam import Beam
from groundbeam.mechanics.materials import DESIGN_SIGMAS, NORMATIVE_SIGMAS, Concrete, strength
from groundbeam.mechanics.pasternak import SpringBeam
from groundbeam.mechanics.section import (
    compression_depth_m,
    cracked_stiffness_knm2,
    cracking_moment_knm,
    plastic_modulus_m3,
    reduced_inertia_m4,
    steel_modulus_m3,
    uncracked_stiffness_knm2,
)
from groundbeam.mechanics.soil import RandomField
from groundbeam.mechanics.units import Array, Real
from groundbeam.papers.effect_statistics import given_stiffness, mean_effects
from groundbeam.papers.shear_failure import by_residues

__all__ = [
    "DESIGN_SIGMAS",
    "NORMATIVE_SIGMAS",
    "compression_depth_m",
    "cracked_stiffness_knm2",
    "cracking_moment_knm",
    "equivalent_stiffness_knm2",
    "even_scores",
    "given_stiffness",
    "length_above_m",
    "mean_effects",
    "parabola_length_m",
    "plastic_modulus_m3",
    "printed_forces_variance",
    "reduced_inertia_m4",
    "secant_stiffness_knm2",
    "steel_modulus_m3",
    "strength",
    "uncracked_stiffness_knm2",
]


def printed_forces_variance(beam: SpringBeam, force_std_kn: float, decay_per_m: float) -> float:
    """The fourth term of D_M as printed: 4·B²·D_p·(υ_p/π)·∫ω⁴·H²(ω)/(ω² + υ_p²) dω, over ω > 0.

    Do not size a beam by it. It takes each force for a load on every metre of the beam, so its unit
    is kN²·m⁴ and not kN²·m², and it counts the spectrum twice. No method of the library uses it:
    `given_stiffness` has the exact variance of independent forces, by its first-order method.
    """
    non_negative(force_std_kn=force_std_kn)
    unit_field = RandomField(mean=1.0, cov=1.0, decay_per_m=decay_per_m)
    integral = by_residues(beam, unit_field, k=2)  # of ω⁴·H²·S over all ω
    return 2 * beam.stiffness_knm2**2 * force_std_kn**2 * integral


def parabola_length_m(
    spacing_m: float, column_knm: Real, midspan_knm: Real, cracking_knm: Real
) -> Real:
    """Eq. 8, held at 0 if the column's moment is under M_crc, and at l if midspan's is over."""
    positive(spacing_m=spacing_m)
    finite(column_knm=column_knm, midspan_knm=midspan_knm, cracking_knm=cracking_knm)
    if np.any(column_knm <= midspan_knm):
        raise InputError("the parabola needs column_knm above midspan_knm: loads must press down")
    uncracked = (cracking_knm - midspan_knm) / (column_knm - midspan_knm)
    return spacing_m * (1 - np.sqrt(np.clip(uncracked, 0, 1)))


def length_above_m(x_m: Array, moment_knm: Array, limit_knm: Real) -> Real:
    """How much of `x_m` has a moment above the limit. The first axis runs along the beam."""
    high = np.maximum(moment_knm[1:], moment_knm[:-1])
    low = np.minimum(moment_knm[1:], moment_knm[:-1])
    share_above = np.clip((high - limit_knm) / (high - low + 1e-12), 0, 1)  # M is linear in a step
    return np.diff(x_m) @ share_above


def even_scores(concrete: Concrete, size: int) -> tuple[Array, Array]:
    """Equally likely pairs of cube and tensile scores that cover their distribution evenly."""
    count(2, 10**6, size=size)
    cube = ndtri((np.arange(size) + 0.5) / size)
    if concrete.control == "cube":
        return cube, cube
    # Steps of the golden ratio shuffle the same scores so that the pairs fill the plane evenly.
    golden = np.arange(size) * (np.sqrt(5) - 1) / 2 % 1
    ranks = np.argsort(np.argsort(golden))
    return cube, cube[ranks]


def secant_stiffness_knm2(
    beam: Beam, moment_knm: Array, u_cube: float = 0.0, u_tensile: float = 0.0
) -> Array:
    """B(M): B0 up to the cracking moment of the face in tension, and SP 63's B_crc beyond it."""
    stiffness = np.full(np.shape(moment_knm), beam.uncracked_stiffness_knm2(u_cube))
    for hogging, moment in ((False, moment_knm), (True, -moment_knm)):
        limit = beam.cracking_moment_knm(u_cube, u_tensile, hogging=hogging)
        cracked = moment > limit
        ratio = limit / moment[cracked]
        stiffness[cracked] = beam.cracked_stiffness_knm2(ratio, u_cube, hogging=hogging)
    return stiffness


def equivalent_stiffness_knm2(
    beam: Beam, x_m: Array, u_cube: float = 0.0, u_tensile: float = 0.0
) -> float:
    """The constant B with ∫M²/B dx = ∫M²/B(M) dx over evenly spaced `x_m`, under mean loads.

    M depends on B, so a trial B implies a new one. Bisection finds the B at which the two agree.
    """
    uncracked = float(beam.uncracked_stiffness_knm2(u_cube))

    def implied(stiffness: float) -> float:
        moment = mean_effects(beam, x_m, stiffness).M_knm
        b_of_m = secant_stiffness_knm2(beam, moment, u_cube, u_tensile)
        energy = np.sum(moment**2 / b_of_m)
        return float(np.sum(moment**2) / energy) if energy else uncracked

    low, high = min(implied(uncracked), uncracked), uncracked
    if implied(low) < low * (1 - 1e-9):
        low = uncracked * 1e-3  # the root lies lower still
    for _ in range(60):
        middle = np.sqrt(low * high)
        if high - low <= 1e-4 * high:
            return float(middle)
        if implied(middle) > middle:
            low = middle
        else:
            high = middle
    raise ConvergenceError("the equivalent stiffness did not converge")
