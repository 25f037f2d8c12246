"""An infinite beam on a half-plane that stiffens with depth (paper 4).

The method is the Fourier transform. A pressure cos(n·x) settles the surface by h(n)·cos(n·x), where
n is the wavenumber. We split the loads into such waves, solve each alone, and integrate over n.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from groundbeam.errors import finite, non_negative, positive
from groundbeam.mechanics.loads import Force, Load, breakpoints, sources
from groundbeam.mechanics.pasternak import ORDERS, SpringBeam, effect_factors, effect_scale
from groundbeam.mechanics.quadrature import Panels, converged, doubling_edges
from groundbeam.mechanics.soil import HalfPlane
from groundbeam.mechanics.units import Array, Effects, Real

__all__ = [
    "Waves",
    "bending_wavenumber",
    "biot_moment_knm",
    "effects",
    "energy_density",
    "exact_roots",
    "influence_lines",
    "misprinted_roots",
    "split_into_waves",
    "surface_compliance",
    "wave_deflection",
]

COARSE, FINE = 9, 12  # Gauss nodes on a panel of wavenumbers, in two rules that must agree


def exact_roots(soil: HalfPlane, n: Real) -> tuple[Real, Real]:
    """m and β, for stresses that fade with depth as exp(−m·y)·cos(β·y).

    m + iβ = √(α²/4 + n² + i·n·α·√μ) − α/2, written so that nothing cancels at small n.
    """
    positive(n=n)
    alpha, mu = soil.growth_per_m, soil.poisson
    z = n**2 + 1j * n * alpha * np.sqrt(mu)
    root = z / (np.sqrt(alpha**2 / 4 + z) + alpha / 2)  # = √(α²/4 + z) − α/2
    return root.real, root.imag


def misprinted_roots(soil: HalfPlane, n: Real) -> tuple[Real, Real]:
    """m and β as printed under eq. 5. They make h negative for long waves: never use them."""
    positive(n=n)
    alpha, mu = soil.growth_per_m, soil.poisson
    return n + 0.1 - alpha / 2 + (mu * alpha) ** 2 / n, alpha * np.sqrt(1 + mu) / 2


def surface_compliance(soil: HalfPlane, n: Real, roots: tuple[Real, Real] | None = None) -> Real:
    """The mean h(n) in m³/kN (eq. 5), with the exact roots unless others are given."""
    m, beta = roots or exact_roots(soil, n)
    a0, alpha, mu = soil.scatter.mean, soil.growth_per_m, soil.poisson
    above = (2 * m + alpha) * n**2 - mu * alpha * (m**2 + beta**2)
    return a0 * above / (n**2 * ((m + alpha) ** 2 + beta**2))


def energy_density(soil: HalfPlane, n: Real, y_m: Real) -> Real:
    """W(n, y): how much the compliance at the depth y adds to h, so that h = ∫K·W dy.

    K is the compliance, and f(y) the stress function. `np.sinc` gives sin(βy)/β even at β = 0.
    """
    non_negative(y_m=y_m)
    m, beta = exact_roots(soil, n)
    fade = np.exp(-m * y_m)
    cosine, sine = fade * np.cos(beta * y_m), fade * y_m * np.sinc(beta * y_m / np.pi)
    size, mu = (m**2 + beta**2) / n**2, soil.poisson
    vertical = cosine + m * sine  # n²·f
    horizontal = size * (cosine - m * sine)  # −f″
    shear = size * n * sine  # −n·f′
    normal = horizontal**2 + vertical**2 - 2 * mu * vertical * horizontal
    return normal + 2 * (1 + mu) * shear**2


def wave_deflection(h_bar: Real, n: Real, stiffness_knm2: float) -> Real:
    """The beam's deflection under the load cos(n·x): the integrand of eq. 4 and 6."""
    return h_bar / (1 + h_bar * n**4 * stiffness_knm2)


def bending_wavenumber(soil: HalfPlane, stiffness_knm2: Real) -> Real:
    """Roughly the n at which beam and soil are equally stiff."""
    return soil.wavenumber(stiffness_knm2)


def biot_moment_knm(soil: HalfPlane, stiffness_knm2: float, force_kn: float) -> float:
    """Biot's moment under a force, on a uniform half-plane with this soil's surface modulus."""
    positive(stiffness_knm2=stiffness_knm2)
    length = (2 * stiffness_knm2 * soil.scatter.mean / soil.contact_width_m) ** (1 / 3)
    return 2 / (3 * np.sqrt(3)) * force_kn * length


@dataclass(frozen=True)
class Waves:
    """The integral of eq. 4 for these loads at the sections `x_m`, ready for any h(n) and B.

    `rows` holds its weights, shaped (3, section, wave). Multiplied by the `wave_deflection` at
    each wavenumber `n`, they give w, w″ and w‴.
    """

    soil: HalfPlane
    loads: Sequence[Load]
    x_m: Array
    n: Array
    rows: Array

    def _springs(self, stiffness_knm2: float) -> SpringBeam:
        """A Winkler beam about as stiff: its closed form carries the slow tail of the integrals."""
        n = bending_wavenumber(self.soil, stiffness_knm2)
        c1 = self.soil.contact_width_m / surface_compliance(self.soil, n)
        return SpringBeam(stiffness_knm2, c1)

    def _summed(self, stiffness_knm2: float, waves: Array) -> Array:
        """Integrate deflections shaped (…, wave) into w, M and Q, shaped (3, section, …)."""
        return ((self.rows @ waves.T).T * effect_factors(stiffness_knm2)).T

    def effects(self, stiffness_knm2: float, h: Array | None = None) -> Array:
        """w, M and Q as (3, section) on the mean soil, or (3, section, profile) for rows of `h`."""
        h = surface_compliance(self.soil, self.n) if h is None else h
        springs = self._springs(stiffness_knm2)
        # Only the difference from the beam on springs is integrated, since it dies out quickly.
        difference = wave_deflection(h / self.soil.contact_width_m, self.n, stiffness_knm2)
        difference -= wave_deflection(1 / springs.c1_kn_m2, self.n, stiffness_knm2)
        on_springs = np.array(springs.effects(self.loads, self.x_m))
        return (on_springs.T + self._summed(stiffness_knm2, difference).T).T

    def variation(self, stiffness_knm2: float, change_of_h: Array) -> Array:
        """The first-order change of w, M and Q, as (3, section, row), for rows of δh(n)."""
        b, n = self.soil.contact_width_m, self.n
        h_bar = surface_compliance(self.soil, n) / b
        change = change_of_h / b / (1 + h_bar * n**4 * stiffness_knm2) ** 2
        return self._summed(stiffness_knm2, change)  # the integral over n


def split_into_waves(
    soil: HalfPlane, loads: Sequence[Load], x_m: Real, stiffness_knm2: Real, order: int = FINE
) -> Waves:
    """Choose wavenumbers that suit each stiffness given, and transform the loads on them."""
    finite(x_m=x_m)
    positive(stiffness_knm2=stiffness_knm2)
    x = np.array(x_m, dtype=float).ravel()
    bending = bending_wavenumber(soil, np.asarray(stiffness_knm2))
    span = np.ptp(np.concatenate([x, breakpoints(loads)])) + soil.depth_m + 1
    # The first panel must resolve the longest wave that the beam, the soil or the loads have.
    first_panel = min(np.min(bending), soil.growth_per_m or np.inf, 4 / span) / 8
    panels = Panels(doubling_edges(first_panel, 4096 * np.max(bending)), order)
    n = panels.nodes.ravel()
    spectrum = np.zeros((x.size, n.size), dtype=complex)
    # Each derivative by x multiplies a transform by i·n.
    for position, size, derivative in sources(loads):
        spectrum += size * (1j * n) ** derivative * panels.fourier_weights(x - position)
    rows = np.array([(spectrum * (1j * n) ** k).real for k in ORDERS]) / np.pi
    return Waves(soil, loads, x, n, rows)


def effects(soil: HalfPlane, stiffness_knm2: float, loads: Sequence[Load], x_m: Real) -> Effects:
    """w, M and Q on the mean soil (eq. 6 and 8). With no growth, w is infinite."""
    coarse = split_into_waves(soil, loads, x_m, stiffness_knm2, COARSE).effects(stiffness_knm2)
    fine = split_into_waves(soil, loads, x_m, stiffness_knm2, FINE).effects(stiffness_knm2)
    if soil.growth_per_m == 0:
        coarse[0] = fine[0]  # the integral for w diverges, so only M and Q are checked
    scale = effect_scale(stiffness_knm2, bending_wavenumber(soil, stiffness_knm2), loads)
    converged(coarse, fine, "the half-plane's integral over wavenumbers", 1e-5, scale)
    if soil.growth_per_m == 0:
        fine[0] = np.inf
    return Effects(*fine)


def influence_lines(
    soil: HalfPlane, stiffnesses_knm2: Array, reach_m: float, order: int = FINE
) -> list[Callable[[Array, Array], Array]]:
    """For each stiffness, a function like `SpringBeam.influence`, good to `reach_m` away."""
    from scipy.interpolate import make_interp_spline  # slow to import, and seldom needed

    # The tabulated distances are evenly spaced near the force, and grow geometrically far from it.
    near = 0.3 / np.max(bending_wavenumber(soil, stiffnesses_knm2))
    stretch = np.arcsinh(max(reach_m, 10 * near) / near)
    distances = near * np.sinh(np.linspace(0, stretch, int(np.ceil(order * stretch)) + 6))
    waves = split_into_waves(soil, [Force(0.0, 1.0)], distances, stiffnesses_knm2, order)

    def line(stiffness_knm2: float) -> Callable[[Array, Array], Array]:
        spline = make_interp_spline(distances, waves.effects(stiffness_knm2), k=5, axis=1)

        def influence(x_m: Array, source_m: Array) -> Array:
            values = spline(np.abs(x_m - source_m))
            values[2] *= np.where(x_m < source_m, -1, 1)  # Q is antisymmetric
            return values

        return influence

    return [line(stiffness) for stiffness in stiffnesses_knm2]
