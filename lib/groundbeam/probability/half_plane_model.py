"""An infinite beam on sampled half-plane profiles, with or without cracks.

The response with mean concrete on mean soil comes from exact influence lines. What a realisation
changes is smooth and local, so a short Fourier series over a long period carries it.
"""

import numpy as np
from numpy.polynomial import chebyshev

from groundbeam.errors import InputError
from groundbeam.mechanics import half_plane
from groundbeam.mechanics.beam import Beam
from groundbeam.mechanics.elements import Solution
from groundbeam.mechanics.layers import layered_compliance
from groundbeam.mechanics.soil import HalfPlane, RandomField
from groundbeam.mechanics.units import Array
from groundbeam.probability import moments
from groundbeam.probability.distributions import factor
from groundbeam.probability.models import CUBE, Model

SHORTEST_WAVE = 24  # in bending wavenumbers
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
        moments.require_finite_settlement(beam)
        bending = moments.wavenumber(beam)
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

    def solve(self, u: Array, *, cracked: bool = True) -> Solution:
        n, sizes, springs = self.n, self.sizes(u), self._springs(u)
        stiffness = self.beam.uncracked_stiffness_knm2(u[CUBE])
        yields = 1 / (springs + stiffness * n**4)
        mean_yields = 1 / (self._mean_springs + self.stiffness * n**4)
        load = self._of_sizes @ sizes
        w_waves = (yields - mean_yields) * load
        m_waves = n**2 * (stiffness * yields - self.stiffness * mean_yields) * load
        w, moment, right, left = self._influence @ sizes

        def summed(table: Array, waves: Array) -> Array:
            return table @ waves.reshape(-1, u.shape[1])

        curvature = None
        if cracked and self.cracks:
            sheds = -stiffness * springs * yields
            curvature = self._curvature(
                u,
                moment + summed(self._to_values, m_waves),
                lambda added: summed(self._to_values, sheds * (self._of_curvature @ added)),
            )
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
        """By differences on the uncracked beam: there are few variables."""
        step, gradient = 1e-3, np.zeros_like(u)
        points, owners = np.unique(u, axis=1, return_inverse=True)
        for index, point in enumerate(points.T):
            moved = self.solve(point[:, None] + step * np.eye(self.size)[:, 1:], cracked=False)
            mine = owners.ravel() == index
            ends = np.stack([moved.M_knm[:-1], *moved.Q_kn], axis=1)
            sums = moved.w_m.T @ of_w[:, mine] + np.tensordot(
                ends, of_ends[..., mine], ([0, 1],) * 2
            )
            # Moving the tensile strength changes nothing, so that column is the base.
            gradient[2:, mine] = (sums[1:] - sums[0]) / step
        return gradient

    def contact(self, u: Array, solution: Solution) -> Array:
        """The force on the soil under each element, per metre."""
        _, points, span = self.mesh.pieces
        element, t = self.mesh.locate(points.mean(axis=1))
        force = solution.Q_kn[1] - solution.Q_kn[0]
        np.add.at(force, element, (span * (t > 0))[:, None] * self.sizes(u))
        return force / self.mesh.lengths_m[:, None]
