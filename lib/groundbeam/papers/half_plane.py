"""Paper 4: a beam on a half-plane with random layers.

- Eq. 1 and 2, the stiffness: `uncracked_stiffness_knm2` and `Concrete.linearised_modulus_mpa`.
- Eq. 3, the mean soil: `HalfPlane.mean_compliance_m2_kn`.
- The canonical expansion: `frequencies` and `term_variances`.
- Eq. 4, the deflection on any one soil: `wave_deflection`, summed by `Waves.effects`.
- Eq. 5, the mean h(n): `surface_compliance`, with `exact_roots` or `misprinted_roots`.
- Eq. 6 and 8, the means: `effects`.
- Eq. 7 and 9, the variances: `Waves.variation` and `DepthInfluence.partial_sums`.
- The average over the concrete: `effect_statistics.over_concrete`.
- Ours: Φ_k and Ω_k in `harmonics` and `energy_density`, and `DepthInfluence.exact_variance`.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

from groundbeam.errors import ConvergenceError, count, positive
from groundbeam.mechanics.half_plane import (
    Waves,
    bending_wavenumber,
    biot_moment_knm,
    effects,
    energy_density,
    exact_roots,
    misprinted_roots,
    split_into_waves,
    surface_compliance,
    wave_deflection,
)
from groundbeam.mechanics.quadrature import Panels, converged, doubling_edges
from groundbeam.mechanics.section import uncracked_stiffness_knm2
from groundbeam.mechanics.soil import HalfPlane
from groundbeam.mechanics.units import Array, Real
from groundbeam.probability.fields import spectral_density, variance_of_integral
from groundbeam.probability.gaussian import reliability_index, union

__all__ = [
    "MOST_TERMS",
    "DepthInfluence",
    "Waves",
    "bending_wavenumber",
    "biot_moment_knm",
    "chance_of_negative_compliance",
    "depth_influences",
    "depth_panels",
    "effects",
    "energy_density",
    "exact_roots",
    "frequencies",
    "harmonics",
    "misprinted_roots",
    "reliability_index",
    "split_into_waves",
    "surface_compliance",
    "term_variances",
    "uncracked_stiffness_knm2",
    "union",
    "wave_deflection",
]

MOST_TERMS = 8192


def frequencies(soil: HalfPlane, terms: int) -> Array:
    """ω_k = k·π/(2·H0) for k from 0, where 2·H0 is `depth_m`."""
    count(1, MOST_TERMS, terms=terms)
    positive(depth_m=soil.depth_m)
    return np.arange(terms) * np.pi / soil.depth_m


def term_variances(soil: HalfPlane, terms: int) -> Array:
    """D_k = π·S(ω_k)/H0, and half of that for k = 0."""
    h0, omega = soil.depth_m / 2, frequencies(soil, terms)
    variances = np.pi / h0 * spectral_density(soil.scatter, omega)
    variances[0] /= 2
    return variances


def depth_panels(soil: HalfPlane, finest_m: float, order: int) -> Panels:
    """Panels down to `depth_m`. They are thin at the surface, since short waves reach no deeper."""
    steps = soil.depth_m * max(abs(soil.scatter.rate_per_m), soil.growth_per_m) / 2
    if steps > 5000:
        raise ConvergenceError("decay_per_m or wave_per_m is too large for an integral to depth_m")
    graded = doubling_edges(min(finest_m, soil.depth_m / 2), soil.depth_m)
    return Panels(np.union1d(graded, np.linspace(0, soil.depth_m, int(steps) + 2)), order)


def harmonics(soil: HalfPlane, n: Real, terms: int) -> tuple[Array, Array]:
    """Φ_k(n) and Ω_k(n) as (k, n): the integrals of W·cos(ω_k·y) and W·sin(ω_k·y) over depth."""
    omega = frequencies(soil, terms)
    positive(n=n)

    def integrated(order: int) -> Array:
        panels = depth_panels(soil, 0.5 / np.max(n), order)
        return panels.fourier_weights(omega) @ energy_density(soil, n, panels.nodes.reshape(-1, 1))

    coarse, fine = integrated(10), integrated(14)
    converged(coarse, fine, "Φ_k and Ω_k", 1e-6, np.abs(fine[0]))
    return fine.real, fine.imag


@dataclass(frozen=True)
class DepthInfluence:
    """The change of w, M and Q for a unit change of the soil's compliance at each depth.

    `values` is shaped (3, section, depth), where the depths are the nodes of `panels`.
    """

    soil: HalfPlane
    panels: Panels
    values: Array

    def exact_variance(self, *, proportional: bool = False) -> Array:
        """The first-order variance, with no series.

        With `proportional`, the scatter fades with depth as the mean does, unlike the paper's.
        """
        y = self.panels.nodes
        weight = self.values.reshape(*self.values.shape[:2], *y.shape)
        fade = np.exp(-self.soil.growth_per_m * y) if proportional else 1.0
        return variance_of_integral(self.soil.scatter, self.panels, weight * fade)

    def partial_sums(self, terms: int) -> Array:
        """Eq. 7 and 9 cut off after each number of terms up to `terms`, on a new last axis."""
        omega, d_k = frequencies(self.soil, terms), term_variances(self.soil, terms)
        fourier = self.values @ self.panels.fourier_weights(omega).T
        of_phi, of_omega = fourier.real, fourier.imag  # the two integrals over n
        return np.cumsum(d_k * (of_phi**2 + of_omega**2), axis=-1)

    def series_variance(self) -> Array:
        """The canonical series, summed until doubling the terms adds under a ten-thousandth."""
        # Start well past the peak of the spectrum, before which the terms are still growing.
        past_peak = 4 * abs(self.soil.scatter.rate_per_m) * self.soil.depth_m / np.pi
        terms = max(64, 2 * int(past_peak))
        while terms <= MOST_TERMS:
            sums = self.partial_sums(terms)
            total, first_half = sums[..., -1], sums[..., terms // 2]
            if np.all(total - first_half <= 1e-4 * total + 1e-24):
                return total
            terms *= 2
        raise ConvergenceError(f"the canonical series did not converge in {MOST_TERMS} terms")


def depth_influences(waves: Waves, stiffnesses_knm2: Real, order: int = 8) -> list[DepthInfluence]:
    """One for each stiffness. All loads stand on one soil, so their effects add before squaring."""
    positive(depth_m=waves.soil.depth_m)
    panels = depth_panels(waves.soil, 200 / waves.n.max(), order)
    density = energy_density(waves.soil, waves.n, panels.nodes.reshape(-1, 1))
    return [
        DepthInfluence(waves.soil, panels, waves.variation(stiffness, density))
        for stiffness in stiffnesses_knm2
    ]


def chance_of_negative_compliance(
    soil: HalfPlane, y_m: Real, *, proportional: bool = False
) -> Real:
    """P(K(y) < 0) for normal scatter: stationary as in the paper, or proportional to the mean."""
    positive(cov=soil.cov)
    # The mean compliance fades with depth. Over a scatter that fades with it, it stays the same.
    fading_per_m = 0.0 if proportional else soil.growth_per_m
    return ndtr(-np.exp(-fading_per_m * y_m) / soil.cov)
