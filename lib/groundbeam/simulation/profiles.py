"""Random profiles of the half-plane's compliance with depth (paper 4).

A profile sets h(n), the settlement of the surface under the pressure cos(n·x).
"""

from copy import copy
from itertools import pairwise

import numpy as np

from groundbeam.errors import InputError
from groundbeam.mechanics.half_plane import energy_density
from groundbeam.mechanics.layered_half_plane import layered_compliance
from groundbeam.mechanics.soil import HalfPlane, RandomField
from groundbeam.mechanics.units import Array
from groundbeam.probability.distributions import factor, factor_slope
from groundbeam.simulation.variables import Rows, Variables


def layer_depths_m(soil: HalfPlane, thinnest_m: float) -> Array:
    """Edges of layers that thicken with depth, resolve the scatter to `depth_m`, and reach rock."""
    thickest = min(0.3 / max(abs(soil.scatter.rate_per_m), 1e-9), soil.depth_m / 12)
    if soil.depth_m > 2000 * thickest:
        raise InputError("decay_per_m or wave_per_m is too large to sample down to depth_m")
    depths = [0.0]
    while depths[-1] < soil.depth_m:
        thickness = min(thinnest_m + 0.15 * depths[-1], thickest)
        depths.append(min(depths[-1] + thickness, soil.depth_m))
    while depths[-1] < soil.depth_m + 8 / soil.growth_per_m:
        depths.append(1.3 * depths[-1] + thinnest_m)
    return np.array(depths)


class Profiles:
    """The compliance is lognormal at each depth, with the paper's mean and standard deviation."""

    def __init__(self, soil: HalfPlane, bending_wavenumber: float, n: Array, rows: Rows) -> None:
        self.soil = soil
        self.n = n
        self.depths_m = np.array([0.0, 1.0])  # an exact soil needs no layers
        if soil.cov:
            self.depths_m = layer_depths_m(soil, 0.05 / bending_wavenumber)
        middles = (self.depths_m[1:] + self.depths_m[:-1]) / 2
        random_middles = middles[middles < soil.depth_m]
        unit_field = RandomField(1.0, soil.cov, soil.decay_per_m, soil.wave_per_m)
        self._scatter = rows.add(unit_field, "lognormal", random_middles)
        # The mean falls with depth and the standard deviation does not, so the cov grows.
        self._cov = soil.cov * np.exp(soil.growth_per_m * random_middles)[:, None]
        self._energies = energy_density(soil, n[:, None], middles) * np.diff(self.depths_m)
        self._mean = soil.mean_compliance_m2_kn(middles)
        self._mean_h = self._h(self._mean[None])

    def bands(self) -> list[Variables]:
        """The upper, middle and lower layers. A soft band can cause a failure at any depth."""
        if self._scatter.process.size < 6:
            return []
        edges = np.linspace(self._scatter.rows.start, self._scatter.rows.stop, 4).astype(int)
        bands = [copy(self._scatter) for _ in range(3)]
        for band, (start, stop) in zip(bands, pairwise(edges), strict=True):
            band.rows = slice(start, stop)
        return bands

    def _h(self, compliance: Array) -> Array:
        return layered_compliance(self.depths_m, compliance, self.soil.poisson, self.n)

    def _scores(self, u: Array) -> Array:
        return self._scatter.process.draw(u[self._scatter.rows])

    def compliance(self, u: Array) -> Array:
        """The compliance of each layer, shaped (realisation, layer)."""
        scores = self._scores(u)
        compliance = np.tile(self._mean, (u.shape[1], 1))
        compliance[:, : len(scores)] *= factor(self._scatter.distribution, self._cov, scores).T
        return compliance

    def ratios(self, u: Array) -> Array:
        """h over that of the mean soil, shaped (wavenumber, realisation)."""
        if not self.soil.cov:
            return np.ones((len(self.n), u.shape[1]))
        return (self._h(self.compliance(u)) / self._mean_h).T

    def chain_rule(self, u: Array, grad_log_h: Array, grad_u: Array) -> None:
        """Fill the profile's rows of `grad_u`. A layer counts by its energy in the mean soil."""
        if self.soil.cov:
            h = self._energies @ self.compliance(u).T
            grad_compliance = self._energies.T @ (grad_log_h / h)
            slope = factor_slope(self._scatter.distribution, self._cov, self._scores(u))
            grad_scores = (grad_compliance * self._mean[:, None])[: len(slope)] * slope
            grad_u[self._scatter.rows] = self._scatter.process.pull_back(grad_scores)
