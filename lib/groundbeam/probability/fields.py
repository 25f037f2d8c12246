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

BLOCK = 40  # how many positions of a field are drawn by one matrix product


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


def _faded_sums(values: Array, fade: Array) -> Array:
    """The sums s[i] = values[i] + fade[i]·s[i − 1] along the last axis. It overwrites both inputs.

    This is a prefix sum: each pass doubles the number of terms that every sum holds, which is
    much faster in NumPy than a loop over i.
    """
    shift = 1
    while shift < values.shape[-1]:
        values[..., shift:] += fade[..., shift:] * values[..., :-shift]
        fade[..., shift:] = fade[..., shift:] * fade[..., :-shift]
        shift *= 2
    return values


def variance_of_integral(field: RandomField, panels: Panels, weight: Array) -> Array:
    """The variance of ∫f(t)·field(t) dt, which is ∬ f(s)·K(t − s)·f(t) ds dt.

    `weight` is f at the panels' nodes, shaped (…, panel, node), and the result is shaped (…).

    The half where s < t is integrated and doubled. There the correlation is the real part of
    exp(z·s)·exp(−z·t), with z = decay + i·wave, so the double integral needs only one pass over
    the panels. None of them should be much wider than 2/|z|.
    """
    nodes, weights, _ = gauss_rule(panels.order)
    half_widths = panels.half_widths
    # s and t are measured from the middle of their own panel, so that nothing overflows.
    growth = np.exp(field.rate_per_m * half_widths * nodes)
    at_s = weight * half_widths * growth
    at_t = weight * half_widths / growth
    same_panel = (at_t * (at_s @ _running_integral(panels.order).T)) @ weights

    # For s in an earlier panel, carry the integral over s forward to each panel's right edge.
    middle_to_edge = np.exp(-field.rate_per_m * half_widths[..., 0])
    up_to_edge = _faded_sums(at_s @ weights * middle_to_edge, fade=middle_to_edge**2)
    earlier_panels = (at_t @ weights * middle_to_edge)[..., 1:] * up_to_edge[..., :-1]
    return 2 * field.variance * (same_panel.sum(axis=-1) + earlier_panels.sum(axis=-1)).real


class _Block(NamedTuple):
    """Neighbouring positions that are drawn together.

    Both matrices have a row for the field at each position, and then rows for the state at the
    last one. They act on the block's own noise, and on the state that the previous block left.
    """

    positions: slice
    noise: slice
    from_noise: Array
    from_state: Array


@dataclass(frozen=True)
class Autoregression:
    """Turns independent standard normals into a field of unit variance at ascending positions.

    The field is A·cos(wave·x) + B·sin(wave·x), or A alone if there is no wave. The components A
    and B, called the state, are first-order autoregressions: A[i] = ρ·A[i − 1] + √(1 − ρ²)·noise,
    with ρ = exp(−decay·Δx). That is exact at any spacing, and linear in the number of positions.
    """

    field: RandomField
    x_m: Array

    @cached_property
    def _phases(self) -> Array:
        """The factors on A and B, as (position, component)."""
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
        components = self._phases.shape[1]
        scaled_x = self.field.decay_per_m * self.x_m
        noise_std = np.sqrt(-np.expm1(-2 * np.diff(scaled_x, prepend=-np.inf)))  # √(1 − ρ²)
        blocks = []
        for start in range(0, len(scaled_x), BLOCK):
            positions = slice(start, min(start + BLOCK, len(scaled_x)))
            x = scaled_x[positions]
            # A at each position, from the noise up to there and from A just before the block.
            a_from_noise = np.tril(np.exp(-np.abs(x[:, None] - x))) * noise_std[positions]
            a_from_state = np.exp(scaled_x[max(start - 1, 0)] - x)
            # The last position is repeated for each component, to give the new state.
            rows = np.append(np.arange(len(x)), [-1] * components)
            phases = np.vstack([self._phases[positions], np.eye(components)])
            from_noise = (a_from_noise[rows, :, None] * phases[:, None]).reshape(len(rows), -1)
            from_state = a_from_state[rows, None] * phases
            noise = slice(components * positions.start, components * positions.stop)
            blocks.append(_Block(positions, noise, from_noise, from_state))
        return blocks

    def draw(self, noise: Array) -> Array:
        """The field as (position, realisation), from `noise` shaped (size, realisation)."""
        components = self._phases.shape[1]
        if self.size == 0:
            return np.zeros((len(self.x_m), noise.shape[1]))
        if self.size == components:  # A and B are constant along the beam
            return self._phases @ noise
        values = np.empty((len(self.x_m), noise.shape[1]))
        state = None
        for block in self._blocks:
            outputs = block.from_noise @ noise[block.noise]
            if state is not None:
                outputs += block.from_state @ state
            values[block.positions], state = outputs[:-components], outputs[-components:]
        return values

    def pull_back(self, gradient: Array) -> Array:
        """The chain rule through `draw`, which is its transpose.

        It turns a gradient with respect to the field, shaped (position, realisation), into one
        with respect to the noise, shaped (size, realisation).
        """
        components = self._phases.shape[1]
        if self.size <= components:
            return (self._phases.T @ gradient)[: self.size]
        by_noise = np.empty((self.size, gradient.shape[1]))
        by_state = 0 * gradient[:components]
        for block in reversed(self._blocks):
            by_outputs = np.vstack([gradient[block.positions], by_state])
            by_noise[block.noise] = block.from_noise.T @ by_outputs
            by_state = block.from_state.T @ by_outputs
        return by_noise
