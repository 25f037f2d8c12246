"""Sampled profiles of the half-plane's compliance, and what they make of h(n)."""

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
    """Layers that thicken with depth, follow the scatter down to `depth_m`, and go on to rock."""
    thickest = min(0.3 / max(abs(soil.scatter.rate_per_m), 1e-9), soil.depth_m / 12)
    if soil.depth_m > 2000 * thickest:
        raise InputError("decay_per_m or wave_per_m is too large to sample down to depth_m")
    depths = [0.0]
    while depths[-1] < soil.depth_m:
        depths.append(min(depths[-1] + min(thinnest_m + 0.15 * depths[-1], thickest), soil.depth_m))
    while depths[-1] < soil.depth_m + 8 / soil.growth_per_m:
        depths.append(1.3 * depths[-1] + thinnest_m)
    return np.array(depths)


class Profiles:
    """The compliance is lognormal at each depth, with the paper's mean and standard deviation."""

    def __init__(self, soil: HalfPlane, bending: float, n: Array, rows: Rows) -> None:
        self.soil, self.n, self.depths_m = soil, n, np.array([0.0, 1.0])
        if soil.cov:
            self.depths_m = layer_depths_m(soil, 0.05 / bending)
        middles = (self.depths_m[1:] + self.depths_m[:-1]) / 2
        self._mean, scattered = soil.mean_compliance_m2_kn(middles), middles[middles < soil.depth_m]
        unit = RandomField(1.0, soil.cov, soil.decay_per_m, soil.wave_per_m)
        self._scatter = rows.add(unit, "lognormal", scattered)
        self._cov = soil.cov * np.exp(soil.growth_per_m * scattered)[:, None]
        self._energies = energy_density(soil, n[:, None], middles) * np.diff(self.depths_m)
        self._mean_h = self._layered(self._mean[None])

    def bands(self) -> list[Variables]:
        """The upper, middle and lower layers. A soft band can lead a failure at any depth."""
        found = [copy(self._scatter) for _ in range(3 * (self._scatter.process.size >= 6))]
        edges = np.linspace(self._scatter.rows.start, self._scatter.rows.stop, 4).astype(int)
        for band, ends in zip(found, pairwise(edges), strict=False):
            band.rows = slice(*ends)
        return found

    def _layered(self, profiles: Array) -> Array:
        return layered_compliance(self.depths_m, profiles, self.soil.poisson, self.n)

    def _scores(self, u: Array) -> Array:
        return self._scatter.process.draw(u[self._scatter.rows])

    def compliance(self, u: Array) -> Array:
        """Of each layer, as (realisation, layer)."""
        profiles, scores = np.tile(self._mean, (u.shape[1], 1)), self._scores(u)
        profiles[:, : len(scores)] *= factor(self._scatter.distribution, self._cov, scores).T
        return profiles

    def ratios(self, u: Array) -> Array:
        """h over its mean, as (wave, realisation)."""
        if not self.soil.cov:
            return np.ones((len(self.n), u.shape[1]))
        return (self._layered(self.compliance(u)) / self._mean_h).T

    def pull_back(self, u: Array, by_logs: Array, gradient: Array) -> None:
        """From a gradient by log h, with each layer weighed by its stresses in the mean soil."""
        if self.soil.cov:
            by_profile = self._energies.T @ (by_logs / (self._energies @ self.compliance(u).T))
            slope = factor_slope(self._scatter.distribution, self._cov, self._scores(u))
            by_scores = (by_profile * self._mean[:, None])[: len(slope)] * slope
            gradient[self._scatter.rows] = self._scatter.process.pull_back(by_scores)
