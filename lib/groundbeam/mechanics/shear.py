"""Shear capacity of an inclined section: the papers' formula, and SP 63 with its bounds.

A strength at or below zero gives no capacity.
"""

import numpy as np

from groundbeam.errors import finite, positive
from groundbeam.mechanics.section import Section
from groundbeam.mechanics.units import KPA_PER_MPA, M2_PER_MM2, Real

__all__ = [
    "GAMMA_S1",
    "PHI_B",
    "PHI_SW",
    "SHEAR_MODELS",
    "STRUT_FACTOR",
    "bounded_resistance_kn",
    "critical_projection_m",
    "sp63_capacity_kn",
    "square_root_capacity_kn",
    "stirrup_force_kn_m",
    "unbounded_resistance_kn",
]

PHI_B = 1.5  # on the concrete's part, Q_b
PHI_SW = 0.75  # on the stirrups' part, Q_sw
GAMMA_S1 = 0.8  # stirrups reach this share of their yield strength across the crack
STRUT_FACTOR = 0.3  # the concrete between the cracks crushes at this share of R_b·b·h0

SHEAR_MODELS = ("sp63", "paper")


def stirrup_force_kn_m(section: Section, yield_mpa: Real) -> Real:
    """q_sw = γ_s1·σ_T·A_sw/s_w, the stirrups' force on a metre of beam."""
    finite(yield_mpa=yield_mpa)
    sigma_t = np.maximum(yield_mpa, 0) * KPA_PER_MPA
    a_sw, s_w = section.stirrup_area_mm2 * M2_PER_MM2, section.stirrup_spacing_m
    return GAMMA_S1 * sigma_t * (a_sw / s_w)


def _concrete_force_kn_m(section: Section, tensile_mpa: Real) -> Real:
    """R_bt·b."""
    finite(tensile_mpa=tensile_mpa)
    return np.maximum(tensile_mpa, 0) * KPA_PER_MPA * section.width_m


def square_root_capacity_kn(section: Section, tensile_mpa: Real, yield_mpa: Real) -> Real:
    """Q = 2·√(φ_b·R_bt·b·h0²·φ_sw·q_sw) (paper 1, eq. 2; paper 2, eq. 14)."""
    finite(tensile_mpa=tensile_mpa)
    r_bt = np.maximum(tensile_mpa, 0) * KPA_PER_MPA
    b, h0 = section.width_m, section.depth_m
    q_sw = stirrup_force_kn_m(section, yield_mpa)
    return 2 * np.sqrt(PHI_B * r_bt * b * h0**2 * PHI_SW * q_sw)


def critical_projection_m(section: Section, tensile_mpa: Real, yield_mpa: Real) -> Real:
    """The horizontal length of the crack that the square-root formula assumes."""
    positive(yield_mpa=yield_mpa, stirrup_area_mm2=section.stirrup_area_mm2)
    capacity = square_root_capacity_kn(section, tensile_mpa, yield_mpa)
    return capacity / (2 * PHI_SW * stirrup_force_kn_m(section, yield_mpa))


def unbounded_resistance_kn(
    section: Section, tensile_mpa: Real, yield_mpa: Real, projection_m: Real
) -> Real:
    """Q_b + Q_sw on a crack of the given projection, with no bound on either."""
    positive(projection_m=projection_m)
    concrete = PHI_B * _concrete_force_kn_m(section, tensile_mpa) * section.depth_m**2
    return concrete / projection_m + PHI_SW * stirrup_force_kn_m(section, yield_mpa) * projection_m


def bounded_resistance_kn(
    section: Section, tensile_mpa: Real, yield_mpa: Real, projection_m: Real
) -> Real:
    """Q_b + Q_sw on a crack of the given projection, as SP 63, 8.1.33 bounds them."""
    positive(projection_m=projection_m)
    h0 = section.depth_m
    concrete = _concrete_force_kn_m(section, tensile_mpa)
    stirrups = stirrup_force_kn_m(section, yield_mpa)
    # Stirrups under the minimum, q_sw = R_bt·b/4, cannot hold the crack that the concrete needs.
    unbounded = PHI_B * np.minimum(concrete, 4 * stirrups) * h0**2 / projection_m
    q_b = np.clip(unbounded, 0.5 * concrete * h0, 2.5 * concrete * h0)
    return q_b + PHI_SW * stirrups * np.clip(projection_m, h0, 2 * h0)


def sp63_capacity_kn(section: Section, prism_mpa: Real, tensile_mpa: Real, yield_mpa: Real) -> Real:
    """The least bounded resistance over all cracks, capped by the strut (SP 63, 8.1.32)."""
    finite(prism_mpa=prism_mpa)
    h0 = section.depth_m
    concrete = _concrete_force_kn_m(section, tensile_mpa)
    stirrups = stirrup_force_kn_m(section, yield_mpa)
    # The weakest crack is one of three, whose projections are in units of h0: the minimum of the
    # unbounded formula, the crack on which Q_b meets its floor, or the longest crack.
    unbounded = np.sqrt(PHI_B * concrete / (PHI_SW * stirrups + 1e-30))
    at_floor = 8 * PHI_B * stirrups / (concrete + 1e-30)
    least = STRUT_FACTOR * np.maximum(prism_mpa, 0) * KPA_PER_MPA * section.width_m * h0
    for ratio in (np.clip(unbounded, 1, 2), np.clip(at_floor, 1, 2), 3.0):
        resistance = bounded_resistance_kn(section, tensile_mpa, yield_mpa, ratio * h0)
        least = np.minimum(least, resistance)
    has_strength = np.minimum(tensile_mpa, yield_mpa) > 0
    return least * has_strength
