"""Fields with the correlation exp(−decay·|τ|)·cos(wave·τ): spectra, integrals and samples."""

from dataclasses import dataclass
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre

from groundbeam.errors import positive
from groundbeam.mechanics.quadrature import Panels, gauss_rule
from groundbeam.mechanics.soil import RandomField
from groundbeam.mechanics.units import Array, Real

__all__ = ["BLOCK", "Autoregression", "spectral_density", "variance_of_integral"]

BLOCK = 40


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


class _Block(NamedTuple):
    """A stretch of positions: its rows, and the matrices for its values and last state."""

    positions: slice
    noise: slice
    from_noise: Array
    from_state: Array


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
        angle = self.field.wave_per_m * self.x_m[:, None]
        return np.hstack([np.cos(angle), np.sin(angle)]) if self.field.wave_per_m else np.cos(angle)

    @cached_property
    def size(self) -> int:
        """How many normals one realisation takes."""
        if self.field.cov == 0:
            return 0
        return self._phases.size if self.field.decay_per_m else self._phases.shape[1]

    @cached_property
    def _blocks(self) -> list[_Block]:
        """The recursion unrolled over short stretches, because a matrix product is much faster."""
        depth, parts = self.field.decay_per_m * self.x_m, self._phases.shape[1]
        fresh = np.sqrt(-np.expm1(-2 * np.diff(depth, prepend=-np.inf)))
        blocks = []
        for start in range(0, len(depth), BLOCK):
            rows = slice(start, min(start + BLOCK, len(depth)))
            here = depth[rows]
            series = np.tril(np.exp(-np.abs(here[:, None] - here))) * fresh[rows]
            fade = np.exp(depth[max(start - 1, 0)] - here)
            phases = np.vstack([self._phases[rows], np.eye(parts)])
            of_row = np.append(np.arange(len(here)), [-1] * parts)
            from_noise = (series[of_row, :, None] * phases[:, None]).reshape(len(phases), -1)
            noise = slice(parts * rows.start, parts * rows.stop)
            blocks.append(_Block(rows, noise, from_noise, fade[of_row, None] * phases))
        return blocks

    def draw(self, noise: Array) -> Array:
        """The field as (position, realisation), from `noise` shaped (size, realisation)."""
        parts = self._phases.shape[1]
        if self.size == 0:
            return np.zeros((len(self.x_m), noise.shape[1]))
        if self.size == parts:
            return self._phases @ noise
        values, state = np.empty((len(self.x_m), noise.shape[1])), None
        for block in self._blocks:
            both = block.from_noise @ noise[block.noise]
            if state is not None:
                both += block.from_state @ state
            values[block.positions], state = both[:-parts], both[-parts:]
        return values

    def pull_back(self, gradient: Array) -> Array:
        """The transpose of `draw`: a gradient by the field becomes one by the noise."""
        parts = self._phases.shape[1]
        if self.size <= parts:
            return (self._phases.T @ gradient)[: self.size]
        by_noise, by_state = np.empty((self.size, gradient.shape[1])), 0 * gradient[:parts]
        for block in reversed(self._blocks):
            both = np.vstack([gradient[block.positions], by_state])
            by_noise[block.noise], by_state = block.from_noise.T @ both, block.from_state.T @ both
        return by_noise
