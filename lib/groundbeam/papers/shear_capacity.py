"""Paper 1: the distribution of the square-root shear capacity.

The paper uses the numbers 11 and 12 twice.

- Eq. 1 and 2, the capacity: `square_root_capacity_kn` and `stirrup_force_kn_m`.
- Eq. 3 to 7, Taylor's series and its mean: `taylor_mean_kn`.
- Eq. 8 to 12, its variance (the first 11 and 12): `taylor_variance_kn2`.
- Eq. 11, the second, a strength from its normative value: `strength`.
- Eq. 12 to 14, the normal law (the second 12): `linearised_kn` and `Normal.density`.
- Ours: `exact_moments`, `exact_distribution`, and SP 63's `sp63_capacity_kn`.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import ndtr

from groundbeam.errors import finite, positive
from groundbeam.mechanics.materials import Normal, strength
from groundbeam.mechanics.quadrature import converged
from groundbeam.mechanics.section import Section
from groundbeam.mechanics.shear import (
    GAMMA_S1,
    PHI_SW,
    bounded_resistance_kn,
    critical_projection_m,
    sp63_capacity_kn,
    square_root_capacity_kn,
    stirrup_force_kn_m,
    unbounded_resistance_kn,
)
from groundbeam.mechanics.units import Real
from groundbeam.probability.gaussian import (
    failure_probability,
    mean_and_variance,
    reliability_index,
)

__all__ = [
    "GAMMA_S1",
    "PHI_SW",
    "Normal",
    "Terms",
    "bounded_resistance_kn",
    "critical_projection_m",
    "exact_distribution",
    "exact_moments",
    "failure_probability",
    "linearised_kn",
    "reliability_index",
    "sp63_capacity_kn",
    "square_root_capacity_kn",
    "stirrup_force_kn_m",
    "strength",
    "taylor_mean_kn",
    "taylor_variance_kn2",
    "unbounded_resistance_kn",
]


class Terms(NamedTuple):
    """A mean or a variance as the sum of its linear and second-order Taylor terms."""

    linear: float
    second_order: float

    @property
    def total(self) -> float:
        return self.linear + self.second_order


def _at_the_means(section: Section, tensile_mpa: Normal, yield_mpa: Normal) -> float:
    positive(tensile_mpa=tensile_mpa.mean, yield_mpa=yield_mpa.mean)
    return float(square_root_capacity_kn(section, tensile_mpa.mean, yield_mpa.mean))


def taylor_mean_kn(section: Section, tensile_mpa: Normal, yield_mpa: Normal) -> Terms:
    """Eq. 6, which for a square root is Q·[1 − (v_bt² + v_σ²)/8]."""
    q0 = _at_the_means(section, tensile_mpa, yield_mpa)
    v2 = tensile_mpa.cov**2 + yield_mpa.cov**2
    return Terms(linear=q0, second_order=-q0 * v2 / 8)


def taylor_variance_kn2(section: Section, tensile_mpa: Normal, yield_mpa: Normal) -> Terms:
    """The first eq. 11, which for a square root is Q²·[(v_bt² + v_σ²)/4 + (v_bt² + v_σ²)²/32]."""
    q0 = _at_the_means(section, tensile_mpa, yield_mpa)
    v2 = tensile_mpa.cov**2 + yield_mpa.cov**2
    return Terms(linear=q0**2 * v2 / 4, second_order=q0**2 * v2**2 / 32)


def linearised_kn(section: Section, tensile_mpa: Normal, yield_mpa: Normal) -> Normal:
    """The normal law that the paper adopts (the second eq. 12, eq. 13 and eq. 14)."""
    mean = taylor_mean_kn(section, tensile_mpa, yield_mpa).linear
    variance = taylor_variance_kn2(section, tensile_mpa, yield_mpa).linear
    return Normal(mean, np.sqrt(variance))


def exact_moments(section: Section, tensile_mpa: Normal, yield_mpa: Normal) -> tuple[float, float]:
    """The mean in kN and the variance in kN², by quadrature over both strengths."""

    def capacity_kn(u_tensile: Real, u_yield: Real) -> Real:
        return square_root_capacity_kn(section, tensile_mpa.at(u_tensile), yield_mpa.at(u_yield))

    return mean_and_variance(capacity_kn, dimensions=2, tolerance=1e-5)


def exact_distribution(
    section: Section, tensile_mpa: Normal, yield_mpa: Normal, capacity_kn: Real
) -> tuple[Real, Real]:
    """The density per kN and the probability of a capacity no higher, at positive capacities.

    For a given stirrup strength, the capacity falls short when R_bt is under a known threshold,
    so one integral over the stirrup strength is left.
    """
    positive(capacity_kn=capacity_kn, stirrup_area_mm2=section.stirrup_area_mm2)
    positive(tensile_std_mpa=tensile_mpa.std)
    finite(capacity_kn=capacity_kn)
    capacity = np.asarray(capacity_kn, dtype=float)[..., None]

    def integrated(nodes: int) -> Real:
        u = np.linspace(-12, 12, nodes)
        weights = np.exp(-(u**2) / 2) / np.exp(-(u**2) / 2).sum()
        # The capacity goes as √R_bt, so its value at 1 MPa gives the threshold.
        at_1_mpa = square_root_capacity_kn(section, 1.0, np.maximum(yield_mpa.at(u), 1e-12))
        threshold = (capacity / at_1_mpa) ** 2
        density = tensile_mpa.density(threshold) * 2 * threshold / capacity
        probability = ndtr((threshold - tensile_mpa.mean) / tensile_mpa.std)
        return np.array([density, probability]) @ weights

    what = "the capacity's distribution"
    density, probability = converged(integrated(801), integrated(1601), what, 1e-5, 1e-12)
    return density, probability
