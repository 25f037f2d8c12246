"""Paper 2: the variance of w, M and Q in an infinite beam on random springs.

The beam obeys B·w⁗ − (C2·w′)′ + C1·w = q, where w is its deflection and B its bending stiffness.
The springs C1, the shear layer C2 and the load q are independent random fields. The moment is
M = −B·w″, and the shear is Q = −B·w‴. The variance follows in four steps.

1. On the mean beam, small changes of the soil act as the extra loads −δC1·w and δC2·w″, where w
   is the mean deflection. The term δC2′·w′ is left out.
2. The paper freezes w and w″ at their values at the section. Each extra load is then a constant
   times a stationary field: a sum of uncorrelated waves cos(ω·x), with the spectral density S(ω).
3. A wave of load gives a wave of deflection, H(ω) times as large, and each derivative adds a
   factor ω. So the field gives the k-th derivative of w the variance I = ∫ ω^(2k)·H²(ω)·S(ω) dω,
   over all ω.
4. The fields are independent, so their variances add. For the shear, k is 3 and
   D_Q = B²·[w²·I(C1) + (w″)²·I(C2) + I(q)]. For M, k is 2. For w, k is 0 and there is no B².

`frozen_variances` is step 4, and notebooks reach it through `effect_statistics.given_stiffness`.
It takes I `by_residues`. `by_determinants` and `by_quadrature` check that, and the last also stands
in where the residues would cancel in rounding.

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
"""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from groundbeam.errors import positive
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

# A pole's height is its distance from the real axis, divided by the greatest |ω| among the poles.
# If every pole is at least this high, the sum of the residues is right to about six digits.
LEAST_POLE_HEIGHT = 0.03


def frozen_variances(
    beam: SpringBeam, soil: Pasternak, loads: Sequence[Load], x_m: Array
) -> dict[str, Array]:
    """The variance of w, M and Q from each source, as (3, section) (eq. 7 and 8, corrected).

    `beam` stands on the mean soil, and `soil` gives the scatter. As in the paper, point forces
    add to the mean deflection, but their own scatter is left out.
    """
    w, curvature = beam.derivatives(loads, x_m, [0, 2])
    return {
        "C1": w**2 * _integrals(beam, soil.c1_kn_m2),
        "C2": curvature**2 * _integrals(beam, soil.c2_kn),
        "strips": _from_strips(beam, loads, x_m),
    }


def _integrals(beam: SpringBeam, field: RandomField) -> Array:
    """The variances of w, M and Q under a load that is this field: I, B²·I and B²·I, as (3, 1)."""
    integrals = np.array([by_residues(beam, field, k) for k in ORDERS])  # k is 0, 2 and 3
    factors = effect_factors(beam.stiffness_knm2)  # 1, −B and −B
    return (factors**2 * integrals)[:, None]


def _from_strips(beam: SpringBeam, loads: Sequence[Load], x_m: Array) -> Array:
    """The variances that the distributed load q gives, as (3, section).

    The paper has one stationary load. Here a strip counts where it covers the section, and at a
    strip's end the more scattered side counts.
    """
    left, right = np.zeros((2, 3, len(x_m)))
    for strip in strips(loads):
        variance = _integrals(beam, strip_field(strip))
        covers_left = (strip.from_m < x_m) & (x_m <= strip.to_m)
        covers_right = (strip.from_m <= x_m) & (x_m < strip.to_m)
        left += np.where(covers_left, variance, 0)
        right += np.where(covers_right, variance, 0)
    return np.maximum(left, right)


def transfer(beam: SpringBeam, omega: Real) -> Real:
    """The transfer function H(ω): the amplitude of the deflection under the load cos(ω·x)."""
    b, c1, c2 = beam.stiffness_knm2, beam.c1_kn_m2, beam.c2_kn
    return 1 / (b * omega**4 + c2 * omega**2 + c1)


@lru_cache(maxsize=256)
def by_residues(beam: SpringBeam, field: RandomField, k: int) -> float:
    """The integral I, as 2πi times the sum of its residues wherever that sum is precise."""
    if field.decay_per_m == 0:
        # A field that never decorrelates has all its variance at ω = wave.
        return field.variance * field.wave_per_m ** (2 * k) * transfer(beam, field.wave_per_m) ** 2
    numerator, poles = rational_form(beam, field, k)
    if poles.imag.min() < LEAST_POLE_HEIGHT * np.abs(poles).max():
        # Near the real axis the residues are huge and of both signs, so rounding spoils the sum.
        return by_quadrature(beam, field, k)
    return (2j * np.pi * residue_sum(numerator, poles)).real


def rational_form(beam: SpringBeam, field: RandomField, k: int) -> tuple[Array, Array]:
    """The integrand as g(ω)/[h(ω)·h(−ω)] (eq. 9): g's coefficients, and the roots of h.

    A field with the covariance D·exp(−decay·|τ|)·cos(wave·τ) has the spectral density
    S(ω) = (D·decay/π)·(ω² + decay² + wave²)/[(ω² − decay² − wave²)² + 4·decay²·ω²].
    So g is a constant times (ω² + decay² + wave²)·ω^(2k), given from its highest power down. h has
    the leading coefficient 1, and its roots are the integrand's six poles above the real axis.
    """
    positive(decay_per_m=field.decay_per_m)
    decay, wave = field.decay_per_m, field.wave_per_m
    constant = field.variance * decay / (np.pi * beam.stiffness_knm2**2)
    numerator = constant * np.append([1, 0, decay**2 + wave**2], np.zeros(2 * k))
    # S gives two poles. H gives two more, which count twice because H is squared.
    poles = 1j * np.array([decay + 1j * wave, decay - 1j * wave, *beam.roots, *beam.roots])
    return numerator, poles


def residue_sum(numerator: Array, poles: Array) -> complex:
    """The sum of the residues of g(ω)/[h(ω)·h(−ω)] at the roots of h (eq. 10).

    Eq. 11 is for simple roots, and the beam's are double. The sum is the divided difference of
    f(ω) = g(ω)/h(−ω) at the roots, which Opitz's formula gives for any multiplicity: it is the top
    right entry of f(J), where the matrix J has the roots on its diagonal and ones just above it.
    """
    identity = np.eye(len(poles))
    j = np.diag(poles) + np.eye(len(poles), k=1)
    f_of_j = np.zeros_like(identity)
    for coefficient in numerator:  # g(J), by Horner's rule
        f_of_j = f_of_j @ j + coefficient * identity
    for pole in poles:  # divided by h(−J), one factor at a time
        f_of_j = np.linalg.solve(-j - pole * identity, f_of_j)
    return complex(f_of_j[0, -1])


def by_determinants(beam: SpringBeam, field: RandomField, k: int) -> float:
    """The integral I, from the polynomials' coefficients."""
    return (2j * np.pi * determinant_ratio(*rational_form(beam, field, k))).real


def determinant_ratio(numerator: Array, poles: Array) -> complex:
    """The sum of the residues as (−1)ⁿ⁺¹·N/(2·b0·D) (eq. 12, with its sign and its b0 put right).

    D is the Hurwitz determinant of h, and N is the same with g's coefficients in its first column.
    """
    n = len(poles)
    b = np.poly(poles)  # the coefficients of h
    row, column = np.indices((n, n))
    index = 2 * row + 1 - column
    hurwitz = np.where((index >= 0) & (index <= n), b[np.clip(index, 0, n)], 0)
    a = numerator[::2]  # the coefficients of g, which has only even powers
    replaced = hurwitz.copy()
    replaced[:, 0] = np.pad(a, (n - len(a), 0))
    n_n, d_n = np.linalg.det(replaced), np.linalg.det(hurwitz)
    return complex((-1) ** (n + 1) * n_n / (2 * b[0] * d_n))


def by_quadrature(beam: SpringBeam, field: RandomField, k: int) -> float:
    """The integral I, by Gauss's rule over ω > 0, doubled."""
    _, poles = rational_form(beam, field, k)
    # Panels widen away from each pole, so that even a narrow peak is resolved.
    offsets = np.outer(poles.imag, 2.0 ** np.arange(-1, 40))
    centres = np.abs(poles.real)[:, None]
    edges = np.union1d([0.0], np.maximum([centres - offsets, centres + offsets], 0))

    def integrated(order: int) -> float:
        panels = Panels(edges, order)
        omega = panels.nodes
        spectrum = spectral_density(field, omega) * (omega**k * transfer(beam, omega)) ** 2
        return float(2 * np.sum(panels.weights * spectrum))

    return converged(integrated(8), integrated(12), "the variance integral", 1e-8)
