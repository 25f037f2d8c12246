"""Paper 2: a beam on random springs, with its mean deflection frozen at the section.

- Eq. 1 to 3, the mean response: `SpringBeam.force_weights` and `SpringBeam.effects`.
- Eq. 4, the soil's covariance: `RandomField.correlation`.
- Eq. 5 and 6, the spectra of soil and load: `spectral_density` and `strip_field`.
- Eq. 7 and 8, the variances: `frozen_variances` and `transfer`.
- Eq. 9, their integrand as a ratio of polynomials: `rational_form`.
- Eq. 10 and 11, its residues: `residue_sum`.
- Eq. 12, its determinants: `determinant_ratio`.
- Eq. 13, the probability of failure: `one_section.section_failure`, and then `union`.
- Eq. 14, the capacity: `square_root_capacity_kn`.
- The average over the concrete: `effect_statistics.over_concrete`.
- Ours, with nothing frozen: `from_springs`, and the rest of `first_order`.

`by_residues`, `by_determinants` and `by_quadrature` are three routes to one integral,
∫ ω^(2k)·S(ω)/(B·ω⁴ + C2·ω² + C1)² dω over all ω, where k is 0 for w, 2 for M and 3 for Q.
"""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from groundbeam.errors import ConvergenceError, positive
from groundbeam.mechanics.loads import Load, strips
from groundbeam.mechanics.pasternak import ORDERS, SpringBeam, effect_factors
from groundbeam.mechanics.quadrature import Panels, converged
from groundbeam.mechanics.shear import GAMMA_S1, PHI_B, PHI_SW, square_root_capacity_kn
from groundbeam.mechanics.soil import Pasternak, RandomField
from groundbeam.mechanics.units import Array, Real
from groundbeam.papers.first_order import from_springs, strip_field
from groundbeam.probability.fields import spectral_density
from groundbeam.probability.gaussian import reliability_index, union

__all__ = [
    "GAMMA_S1",
    "PHI_B",
    "PHI_SW",
    "SpringBeam",
    "by_determinants",
    "by_quadrature",
    "by_residues",
    "determinant_ratio",
    "from_springs",
    "frozen_variances",
    "rational_form",
    "reliability_index",
    "residue_sum",
    "spectral_density",
    "square_root_capacity_kn",
    "strip_field",
    "transfer",
    "union",
]


def transfer(beam: SpringBeam, omega: Real) -> Real:
    """H(ω): the deflection under the load cos(ω·x)."""
    b, c1, c2 = beam.stiffness_knm2, beam.c1_kn_m2, beam.c2_kn
    return 1 / (b * omega**4 + c2 * omega**2 + c1)


def rational_form(beam: SpringBeam, field: RandomField, k: int) -> tuple[Array, Array]:
    """The integrand as g(ω)/[h(ω)·h(−ω)] (eq. 9): g's coefficients, and the roots of monic h."""
    positive(decay_per_m=field.decay_per_m)
    decay, wave = field.decay_per_m, field.wave_per_m
    size = field.variance * decay / (np.pi * beam.stiffness_knm2**2)
    numerator = size * np.array([1, 0, decay**2 + wave**2, *[0] * (2 * k)])
    return numerator, 1j * np.array(
        [decay + 1j * wave, decay - 1j * wave, *beam.roots, *beam.roots]
    )


def residue_sum(numerator: Array, poles: Array) -> complex:
    """The sum of the residues of g(ω)/[h(ω)·h(−ω)] at the roots of h (eq. 10).

    Eq. 11 is for simple roots, and the beam's are double. The sum is the divided difference of
    g(ω)/h(−ω) at the roots, which Opitz's formula gives for any multiplicity: it is the corner
    of that function of the bidiagonal matrix that has the roots on its diagonal.
    """
    identity = np.eye(len(poles))
    matrix, value = np.diag(poles) + np.eye(len(poles), k=1), np.zeros_like(identity)
    for coefficient in numerator:
        value = value @ matrix + coefficient * identity
    for pole in poles:
        value = np.linalg.solve(-matrix - pole * identity, value)
    return complex(value[0, -1])


def determinant_ratio(numerator: Array, poles: Array) -> complex:
    """The same sum as (−1)ⁿ⁺¹·N/(2·b0·D) (eq. 12, with its sign and its b0 put right)."""
    n, b = len(poles), np.poly(poles)  # the coefficients of h
    index = 2 * np.arange(n)[:, None] + 1 - np.arange(n)
    hurwitz = np.where((index >= 0) & (index <= n), b[np.clip(index, 0, n)], 0)
    replaced = hurwitz.copy()
    replaced[:, 0] = np.pad(numerator[::2], (n - len(numerator[::2]), 0))
    n_n, d_n = np.linalg.det(replaced), np.linalg.det(hurwitz)
    return complex((-1) ** (n + 1) * n_n / (2 * b[0] * d_n))


@lru_cache(maxsize=256)
def by_residues(beam: SpringBeam, field: RandomField, k: int) -> float:
    if field.decay_per_m == 0:
        # A field that never decorrelates has all its variance at ω = wave.
        return field.variance * field.wave_per_m ** (2 * k) * transfer(beam, field.wave_per_m) ** 2
    value = 2j * np.pi * residue_sum(*rational_form(beam, field, k))
    if not abs(value.imag) <= 1e-6 * value.real:
        raise ConvergenceError("the residues of the variance integral cancel beyond precision")
    return value.real


def by_determinants(beam: SpringBeam, field: RandomField, k: int) -> float:
    return (2j * np.pi * determinant_ratio(*rational_form(beam, field, k))).real


def by_quadrature(beam: SpringBeam, field: RandomField, k: int) -> float:
    poles = rational_form(beam, field, k)[1]
    # Panels widen away from each pole, so that even a narrow peak is resolved.
    offsets = np.outer(poles.imag, 2.0 ** np.arange(-1, 40))
    centres = np.abs(poles.real)[:, None]
    edges = np.unique(np.maximum([centres - offsets, centres + offsets, 0 * offsets], 0))

    def integrated(order: int) -> float:
        panels = Panels(edges, order)
        omega = panels.nodes
        spectrum = spectral_density(field, omega) * (omega**k * transfer(beam, omega)) ** 2
        return float(2 * np.sum(panels.weights * spectrum))

    return converged(integrated(8), integrated(12), "the variance integral", 1e-8)


def _integrals(beam: SpringBeam, field: RandomField) -> Array:
    """The integral for w, and B² times those for M and Q, as a column."""
    values = np.array([by_residues(beam, field, k) for k in ORDERS])
    return (effect_factors(beam.stiffness_knm2) ** 2 * values)[:, None]


def _from_strips(beam: SpringBeam, loads: Sequence[Load], x_m: Array) -> Array:
    left, right = np.zeros((2, 3, len(x_m)))
    for strip in strips(loads):
        variance = _integrals(beam, strip_field(strip))
        left += variance * ((strip.from_m < x_m) & (x_m <= strip.to_m))
        right += variance * ((strip.from_m <= x_m) & (x_m < strip.to_m))
    return np.maximum(left, right)


def frozen_variances(
    beam: SpringBeam, soil: Pasternak, loads: Sequence[Load], x_m: Array
) -> dict[str, Array]:
    """The variance of w, M and Q from each source, as (3, section) (eq. 7 and 8, corrected).

    The paper has one stationary load. Here a strip counts where it covers the section, and at a
    strip's end the more scattered side counts.
    """
    w, curvature = beam.derivatives(loads, x_m, [0, 2])
    return {
        "C1": w**2 * _integrals(beam, soil.c1_kn_m2),
        "C2": curvature**2 * _integrals(beam, soil.c2_kn),
        "strips": _from_strips(beam, loads, x_m),
    }
