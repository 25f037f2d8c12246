"""Gauss rules on panels, and the check that every integral passes before it is reported."""

from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
from numpy.polynomial import legendre
from scipy.special import spherical_jn

from groundbeam.errors import ConvergenceError
from groundbeam.mechanics.units import Array, Real


@cache
def gauss_rule(order: int) -> tuple[Array, Array, Array]:
    """Nodes and weights on [−1, 1], and the matrix from nodal values to a Legendre series."""
    nodes, weights = legendre.leggauss(order)
    return nodes, weights, np.linalg.inv(legendre.legvander(nodes, order - 1))


@dataclass(frozen=True)
class Panels:
    """A Gauss rule between each two `edges`. Leading axes of `edges` hold separate rules."""

    edges: Array
    order: int

    @cached_property
    def half_widths(self) -> Array:
        return np.diff(self.edges)[..., None] / 2

    @cached_property
    def nodes(self) -> Array:
        """Shaped (…, panel, node)."""
        nodes, _, _ = gauss_rule(self.order)
        return self.edges[..., :-1, None] + self.half_widths * (1 + nodes)

    @property
    def weights(self) -> Array:
        _, weights, _ = gauss_rule(self.order)
        return self.half_widths * weights

    def fourier_weights(self, frequencies: Array) -> Array:
        """Weights, a row for each ω, that give ∫f(t)·exp(iωt) dt from f at the flattened nodes.

        This is Filon's method: the wave is integrated exactly against the polynomial through each
        panel's nodes, so the panels need to follow f alone, however fast the wave.
        """
        degree = np.arange(self.order)
        omega = frequencies[:, None, None]
        angle = omega * self.half_widths
        # On [−1, 1], the Legendre polynomial P_k has ∫P_k(s)·exp(i·a·s) ds = 2·iᵏ·j_k(a).
        moments = 2 * (1j * np.where(angle < 0, -1, 1)) ** degree * spherical_jn(degree, abs(angle))
        phase = np.exp(1j * omega * (self.edges[:-1, None] + self.half_widths))
        _, _, to_legendre = gauss_rule(self.order)
        weights = self.half_widths * phase * (moments @ to_legendre)
        return weights.reshape(len(frequencies), -1)


def doubling_edges(first: float, last: float) -> Array:
    """Edges from 0 to `last`, for panels that start `first` wide and at most double."""
    steps = max(1, int(np.ceil(np.log2(last / first))))
    return np.concatenate([[0.0], np.geomspace(first, last, steps + 1)])


def converged(coarse: Real, fine: Real, what: str, tolerance: float, floor: Real = 0.0) -> Real:
    """`fine`, once it agrees with `coarse` within `tolerance` of its size plus `floor`."""
    error = np.abs(np.asarray(fine) - coarse)
    if not np.all(np.isfinite(fine) & (error <= tolerance * (np.abs(fine) + floor))):
        raise ConvergenceError(
            f"{what} did not converge: two rules differ by up to {np.max(error):.3g} "
            f"on values up to {np.max(np.abs(fine)):.3g}"
        )
    return fine
