"""Fields with the correlation exp(−decay·|τ|)·cos(wave·τ): spectra, integrals and samples."""

from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
from numpy.polynomial import legendre

from groundbeam.errors import positive
from groundbeam.mechanics.quadrature import Panels, gauss_rule
from groundbeam.mechanics.soil import RandomField
from groundbeam.mechanics.units import Array, Real


def spectral_density(field: RandomField, omega: Real) -> Real:
    """The two-sided density, whose integral over all ω is the variance (paper 2, eq. 5)."""
    positive(decay_per_m=field.decay_per_m)
    decay, wave = field.decay_per_m, field.wave_per_m
    peaks = 1 / (decay**2 + (omega - wave) ** 2) + 1 / (decay**2 + (omega + wave) ** 2)
    return field.variance * decay / (2 * np.pi) * peaks


@cache
def _running_integral(order: int) -> Array:
    """The matrix from values at Gauss's nodes to their integrals from −1 up to each node."""
    nodes, _, to_series = gauss_rule(order)
    return legendre.legvander(nodes, order) @ legendre.legint(to_series, lbnd=-1)


def variance_of_integral(field: RandomField, panels: Panels, weight: Array) -> Array:
    """The variance of ∫weight(t)·field(t) dt, for `weight` given at the panels' nodes.

    The correlation splits into a factor for each end of the lag, so the double integral needs
    only one pass over the panels. None of them should be much wider than 2/|decay + i·wave|.
    """
    nodes, weights, _ = gauss_rule(panels.order)
    half = panels.half_widths
    ramp = np.exp(field.rate_per_m * half * nodes)
    rising, falling = weight * half * ramp, weight * half / ramp
    within = (falling * (rising @ _running_integral(panels.order).T)) @ weights
    to_edge = np.exp(-field.rate_per_m * half[..., 0])
    carried, fade, shift = rising @ weights * to_edge, to_edge**2, 1
    while shift < carried.shape[-1]:
        carried[..., shift:] += fade[..., shift:] * carried[..., :-shift]
        fade[..., shift:] = fade[..., shift:] * fade[..., :-shift]
        shift *= 2
    between = (falling @ weights * to_edge)[..., 1:] * carried[..., :-1]
    return 2 * field.variance * (within.sum(axis=-1) + between.sum(axis=-1)).real


@dataclass(frozen=True)
class Autoregression:
    """Turns independent standard normals into a field of unit variance at ascending positions.

    The field is the real part of exp(i·wave·x)·(A + iB), where A and B are first-order
    autoregressions. That is exact at any spacing, and linear in the number of positions.
    """

    field: RandomField
    x_m: Array

    @cached_property
    def _phases(self) -> Array:
        angle = self.field.wave_per_m * self.x_m
        phases = [np.cos(angle), np.sin(angle)] if self.field.wave_per_m else [np.cos(angle)]
        return np.array(phases)[..., None]

    @cached_property
    def size(self) -> int:
        """How many normals one realisation takes."""
        if self.field.cov == 0:
            return 0
        return len(self._phases) * (len(self.x_m) if self.field.decay_per_m else 1)

    @cached_property
    def _blocks(self) -> list[tuple[slice, float, Array, Array]]:
        """Stretches short enough for the recursion to be a running sum that cannot overflow."""
        depth = self.field.decay_per_m * (self.x_m - self.x_m[0])
        gap = np.diff(depth, prepend=-np.inf)
        fresh = np.sqrt(-np.expm1(-2 * gap))
        starts = np.flatnonzero(np.diff(depth // 300, prepend=-1))
        blocks = []
        for start, stop in zip(starts, [*starts[1:], len(depth)], strict=True):
            growth = np.exp(depth[start:stop] - depth[start])[:, None]
            gain = fresh[start:stop, None] * growth
            blocks.append((slice(start, stop), np.exp(-gap[start]), gain, 1 / growth))
        return blocks

    def draw(self, noise: Array) -> Array:
        """The field as (position, realisation), from `noise` shaped (size, realisation)."""
        if self.size == 0:
            return np.zeros((len(self.x_m), noise.shape[-1]))
        noise = noise.reshape(len(self._phases), -1, noise.shape[-1])
        if self.field.decay_per_m == 0:
            return np.sum(self._phases * noise, axis=0)
        series, last = np.empty_like(noise), 0.0
        for rows, link, gain, shrink in self._blocks:
            terms = noise[:, rows] * gain
            terms[:, 0] += link * last
            series[:, rows] = np.cumsum(terms, axis=1, out=terms) * shrink
            last = series[:, rows.stop - 1]
        return np.einsum("px,pxr->xr", self._phases[..., 0], series)

    def pull_back(self, gradient: Array) -> Array:
        """The transpose of `draw`: a gradient by the field becomes one by the noise."""
        if self.size == 0:
            return gradient[:0]
        series = self._phases * gradient
        if self.field.decay_per_m == 0:
            return series.sum(axis=1)
        later = 0.0
        for rows, link, gain, shrink in reversed(self._blocks):
            series[:, rows.stop - 1] += later
            sums = np.cumsum((series[:, rows] * shrink)[:, ::-1], axis=1)[:, ::-1]
            series[:, rows], later = sums * gain, link * sums[:, 0]
        return series.reshape(self.size, -1)
