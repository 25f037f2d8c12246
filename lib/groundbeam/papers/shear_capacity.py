"""The distribution of the square-root shear capacity (paper 1)."""

from typing import NamedTuple

import numpy as np
from scipy.special import ndtr

from groundbeam.errors import finite, positive
from groundbeam.mechanics.materials import Normal
from groundbeam.mechanics.quadrature import converged
from groundbeam.mechanics.section import Section
from groundbeam.mechanics.shear import square_root_capacity_kn
from groundbeam.mechanics.units import Real
from groundbeam.probability import gaussian


class Terms(NamedTuple):
    """A moment as the sum of its linear and second-order Taylor terms."""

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
    capacity = _at_the_means(section, tensile_mpa, yield_mpa)
    return Terms(capacity, -capacity * (tensile_mpa.cov**2 + yield_mpa.cov**2) / 8)


def taylor_variance_kn2(section: Section, tensile_mpa: Normal, yield_mpa: Normal) -> Terms:
    """The first eq. 11, which for a square root is Q²·[(v_bt² + v_σ²)/4 + (v_bt² + v_σ²)²/32]."""
    capacity = _at_the_means(section, tensile_mpa, yield_mpa)
    scatter = tensile_mpa.cov**2 + yield_mpa.cov**2
    return Terms(capacity**2 * scatter / 4, capacity**2 * scatter**2 / 32)


def linearised_kn(section: Section, tensile_mpa: Normal, yield_mpa: Normal) -> Normal:
    """The normal law that the paper adopts (the second eq. 12, eq. 13 and eq. 14)."""
    variance = taylor_variance_kn2(section, tensile_mpa, yield_mpa).linear
    return Normal(taylor_mean_kn(section, tensile_mpa, yield_mpa).linear, np.sqrt(variance))


def exact_moments(section: Section, tensile_mpa: Normal, yield_mpa: Normal) -> tuple[float, float]:
    """The mean in kN and the variance in kN², by quadrature over both strengths."""
    return gaussian.mean_and_variance(
        lambda u, v: square_root_capacity_kn(section, tensile_mpa.at(u), yield_mpa.at(v)), 2, 1e-5
    )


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
        unit = square_root_capacity_kn(section, 1.0, np.maximum(yield_mpa.at(u), 1e-12))
        threshold = (capacity / unit) ** 2
        density = tensile_mpa.density(threshold) * 2 * threshold / capacity
        return np.array([density, ndtr((threshold - tensile_mpa.mean) / tensile_mpa.std)]) @ weights

    what = "the capacity's distribution"
    density, below = converged(integrated(801), integrated(1601), what, 1e-5, 1e-12)
    return density, below
