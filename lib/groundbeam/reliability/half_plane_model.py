"""An infinite beam on sampled half-plane profiles, with or without cracks.

The response with mean concrete on mean soil comes from exact influence lines. What a realisation
changes is smooth and local, so a short Fourier series over a long period carries it.
"""

from functools import cached_property

import numpy as np
from numpy.polynomial import chebyshev

from groundbeam.errors import InputError
from groundbeam.mechanics import half_plane
from groundbeam.mechanics.beam import Beam
from groundbeam.mechanics.cracks import Relief
from groundbeam.mechanics.elements import Solution
from groundbeam.mechanics.layers import layered_compliance
from groundbeam.mechanics.soil import HalfPlane, RandomField
from groundbeam.mechanics.units import Array
from groundbeam.papers import effect_statistics
from groundbeam.probability.distributions import factor, factor_slope
from groundbeam.reliability.models import CUBE, Model

SHORTEST_WAVE = 24  # in bending wavenumbers
LONG_WAVE = 6
MOST_NUMBERS = 2_500_000  # nodes × waves, which keeps the tables near 200 MB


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


class HalfPlaneModel(Model):
    """The compliance is lognormal at each depth, with the paper's mean and standard deviation."""

    def __init__(self, beam: Beam, soil: HalfPlane, element_m: float | None, x_m: Array) -> None:
        effect_statistics.require_finite_settlement(beam)
        bending = effect_statistics.wavenumber(beam)
        super().__init__(beam, 5 / bending, [], element_m, x_m)
        self.soil, self.stiffness = soil, beam.uncracked_stiffness_knm2()
        x, (_, points, span) = self.mesh.nodes_m, self.mesh.pieces
        period = 2 * np.ptp(x) + 20 / bending + 10 * min(soil.depth_m, 2 / soil.growth_per_m)
        n = np.arange(0.5, SHORTEST_WAVE * bending * period / (2 * np.pi)) * 2 * np.pi / period
        if len(x) * len(n) > MOST_NUMBERS:
            raise InputError(
                f"the loads spread over {np.ptp(points):g} m, too far to sample on the half-plane: "
                "check a shorter stretch of them"
            )
        self.n = n[:, None]

        def harmonics(positions: Array) -> Array:
            angle = np.multiply.outer(n, positions)
            return np.array([np.cos(angle), np.sin(angle)])

        lengths = self.mesh.lengths_m
        self._of_sizes = harmonics(points).mean(axis=-1) * span
        self._of_curvature = harmonics(self.mesh.middles_m) * lengths
        self._of_curvature *= np.sinc(self.n * lengths / (2 * np.pi))
        cosines, sines = harmonics(x) * 2 / period
        self._to_values = np.vstack([cosines, sines]).T
        self._to_slopes = np.vstack([-self.n * sines, self.n * cosines]).T

        (line,) = half_plane.influence_lines(soil, np.array([self.stiffness]), np.ptp(x))
        right, left = (
            line(x[:, None, None] - gap, points).mean(axis=-1) * span for gap in (0, 1e-9)
        )
        self._influence = np.concatenate([right, left[2:]])

        self.depths_m = layer_depths_m(soil, 0.05 / bending)
        middles = (self.depths_m[1:] + self.depths_m[:-1]) / 2
        self._mean_profile = soil.mean_compliance_m2_kn(middles)
        self._energies = half_plane.energy_density(soil, self.n, middles) * np.diff(self.depths_m)
        scattered = middles[middles < soil.depth_m]
        unit = RandomField(1.0, soil.cov, soil.decay_per_m, soil.wave_per_m)
        self._scatter = self.add(unit, scattered, "lognormal")
        self._cov = soil.cov * np.exp(soil.growth_per_m * scattered)[:, None]
        # A profile changes h by a ratio that is smooth in log n, so a few solves give all of it.
        nodes, (low, high) = chebyshev.chebpts1(12), np.log(n[[0, -1]])
        self._solved_n = np.exp(low + (high - low) * (nodes + 1) / 2)
        spread = chebyshev.chebvander(2 * (np.log(n) - low) / (high - low) - 1, len(nodes) - 1)
        self._to_all_n = spread @ np.linalg.inv(chebyshev.chebvander(nodes, len(nodes) - 1))
        self._mean_layered = self._layered(self._mean_profile[None, :])
        self._mean_springs = soil.contact_width_m / half_plane.surface_compliance(soil, self.n)

    def _layered(self, profiles: Array) -> Array:
        return layered_compliance(self.depths_m, profiles, self.soil.poisson, self._solved_n)

    def profiles(self, u: Array) -> Array:
        """The compliance of each layer, as (realisation, layer)."""
        profiles = np.tile(self._mean_profile, (u.shape[1], 1))
        if self.soil.cov > 0:
            scores = self._scatter.process.draw(u[self._scatter.rows])
            profiles[:, : len(scores)] *= factor("lognormal", self._cov, scores).T
        return profiles

    def _springs(self, u: Array) -> Array:
        """The soil's stiffness against each wave, b/h(n), as (wave, realisation)."""
        if self.soil.cov == 0:
            return self._mean_springs
        ratio = self._layered(self.profiles(u)) / self._mean_layered
        return self._mean_springs / np.exp(self._to_all_n @ np.log(ratio).T)

    @cached_property
    def _relief_tables(self) -> tuple[Array, ...]:
        """Short waves shed under 1% of the moment, so the mean beam's can stand for each one's."""
        long = np.searchsorted(self.n[:, 0], LONG_WAVE * effect_statistics.wavenumber(self.beam))
        sheds = -self.stiffness / (1 + self.stiffness * self.n**4 / self._mean_springs)
        to_values = self._to_values.reshape(-1, 2, len(self.n))
        short = np.tensordot(to_values[..., long:], (sheds * self._of_curvature)[:, long:])
        tables = short, to_values[..., :long].reshape(len(short), -1), self._of_curvature[:, :long]
        # Single precision is ample within the iteration, and twice as fast.
        return tuple(np.ascontiguousarray(table, np.float32) for table in tables)

    def _relief(self, sheds: Array) -> Relief:
        short, to_values, of_curvature = self._relief_tables
        sheds = sheds[: of_curvature.shape[1]].astype(np.float32)

        def relief(curvature: Array, which: Array | slice) -> Array:
            added = curvature.astype(np.float32)
            waves = sheds[:, which] * (of_curvature @ added)
            return (short @ added + to_values @ waves.reshape(-1, added.shape[1])).astype(float)

        return relief

    def solve(self, u: Array, *, cracked: bool = True, rough: bool = False) -> Solution:
        n, sizes, springs = self.n, self.sizes(u), self._springs(u)
        stiffness = self.beam.uncracked_stiffness_knm2(u[CUBE])
        yields = 1 / (springs + stiffness * n**4)
        mean_yields = 1 / (self._mean_springs + self.stiffness * n**4)
        load = self._of_sizes @ sizes
        w_waves = (yields - mean_yields) * load
        m_waves = n**2 * (stiffness * yields - self.stiffness * mean_yields) * load
        w, moment, right, left = self._influence @ sizes

        def summed(table: Array, waves: Array) -> Array:
            return table @ waves.reshape(table.shape[1], -1)

        curvature = None
        if cracked and self.cracks:
            sheds = -stiffness * springs * yields
            uncracked = moment + summed(self._to_values, m_waves)
            curvature = self._curvature(u, uncracked, self._relief(sheds), rough)
            added = self._of_curvature @ curvature
            w_waves += stiffness * n**2 * yields * added
            m_waves += sheds * added
        w = w + summed(self._to_values, w_waves)
        shear = summed(self._to_slopes, m_waves)
        return Solution(
            w,
            np.gradient(w, self.mesh.nodes_m, axis=0),
            moment + summed(self._to_values, m_waves),
            np.array([(right + shear)[:-1], (left + shear)[1:]]),
            curvature,
        )

    def gradient(self, u: Array, of_w: Array, of_ends: Array, solution: Solution) -> Array:
        """On the uncracked beam, with each layer weighed by its stresses in the mean soil."""
        n, springs = self.n, self._springs(u)
        stiffness = self.beam.uncracked_stiffness_knm2(u[CUBE])
        yields = 1 / (springs + stiffness * n**4)
        mean_yields = 1 / (self._mean_springs + self.stiffness * n**4)
        of_nodes = np.zeros((4, *of_w.shape))
        of_nodes[0], of_nodes[1, :-1], of_nodes[2, :-1] = of_w, of_ends[:, 0], of_ends[:, 1]
        of_nodes[3, 1:] = of_ends[:, 2]
        by_w, by_m = (self._to_values.T @ of_nodes[:2]).reshape(2, 2, len(n), -1)
        by_m += (self._to_slopes.T @ (of_nodes[2] + of_nodes[3])).reshape(by_m.shape)
        by_yields = by_w + n**2 * stiffness * by_m
        by_load = yields * by_yields - mean_yields * (by_w + n**2 * self.stiffness * by_m)
        by_sizes = np.tensordot(self._influence, of_nodes, ([0, 1],) * 2)
        by_sizes += np.tensordot(self._of_sizes, by_load, ([0, 1],) * 2)
        gradient = self._by_loads(u, by_sizes)
        if self.soil.cov > 0:
            load, field = self._of_sizes @ self.sizes(u), self._scatter
            by_log_h = np.sum(by_yields * load, axis=0) * yields**2 * springs
            profiles, scores = self.profiles(u).T, field.process.draw(u[field.rows])
            by_profile = self._energies.T @ (by_log_h / (self._energies @ profiles))
            slope = factor_slope("lognormal", self._cov, scores)
            by_scores = (by_profile * self._mean_profile[:, None])[: len(scores)] * slope
            gradient[field.rows] = field.process.pull_back(by_scores)
        return gradient

    def contact(self, u: Array, solution: Solution) -> Array:
        """The force on the soil under each element, per metre."""
        _, points, span = self.mesh.pieces
        element, t = self.mesh.locate(points.mean(axis=1))
        force = solution.Q_kn[1] - solution.Q_kn[0]
        np.add.at(force, element, (span * (t > 0))[:, None] * self.sizes(u))
        return force / self.mesh.lengths_m[:, None]
