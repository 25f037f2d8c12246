"""An infinite beam on sampled half-plane profiles.

The response with mean concrete on mean soil comes from exact influence lines. What a realisation
changes is smooth and local, so a short Fourier series over a long period carries it.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NoReturn

import numpy as np
from numpy.polynomial import chebyshev

from groundbeam.errors import InputError
from groundbeam.mechanics import half_plane
from groundbeam.mechanics.loads import SAME_PLACE_M
from groundbeam.mechanics.mesh import Mesh, Solution, mesh_nodes
from groundbeam.mechanics.soil import HalfPlane
from groundbeam.mechanics.units import Array
from groundbeam.papers.effect_statistics import require_finite_settlement
from groundbeam.simulation.model import CUBE, Model, Plan, interpolated
from groundbeam.simulation.profiles import Profiles

SHORTEST_WAVE = 24  # in bending wavenumbers
LONG_WAVE = 6
MOST_NUMBERS = 2_500_000  # nodes × waves, which keeps the tables near 200 MB


class _Tables:
    """From the loads and the cracks to waves, and from waves to the nodes."""

    def __init__(self, mesh: Mesh, soil: HalfPlane, stiffness_knm2: float, n: Array) -> None:
        x, (_, points, forces, couples) = mesh.nodes_m, mesh.pieces
        self.mesh, self.n, self.stiffness = mesh, n[:, None], stiffness_knm2
        self.springs = soil.contact_width_m / half_plane.surface_compliance(soil, self.n)
        self.yields = 1 / (self.springs + stiffness_knm2 * self.n**4)
        if couples.any():
            # A moment is a pair of forces, too near its node for any station to lie between them.
            pair = points[:, :1] - SAME_PLACE_M * np.array([0.75, 0.25])
            points = np.hstack([points, pair])
            forces = np.hstack([forces, couples[:, None] * [-1, 1] / np.diff(pair)])

        def harmonics(positions: Array) -> Array:
            angle = np.multiply.outer(n, positions)
            return np.array([np.cos(angle), np.sin(angle)])

        self.of_sizes = sum(harmonics(p) * f for p, f in zip(points.T, forces.T, strict=True))
        self.of_curvature = harmonics(mesh.middles_m) * mesh.lengths_m
        self.of_curvature *= np.sinc(self.n * mesh.lengths_m / (2 * np.pi))
        cosines, sines = harmonics(x) * (n[1] - n[0]) / np.pi
        self.to_values = np.vstack([cosines, sines]).T
        self.to_slopes = np.vstack([-self.n * sines, self.n * cosines]).T
        (line,) = half_plane.influence_lines(soil, np.array([stiffness_knm2]), np.ptp(x))
        right, left = (
            np.einsum("kxpg,pg->kxp", line(x[:, None, None] - gap, points), forces)
            for gap in (0, 1e-9)
        )
        self.influence = np.concatenate([right, left[2:]])

    @cached_property
    def for_relief(self) -> tuple[Array, ...]:
        """Short waves shed under 1% of the moment, so the mean beam's can stand for each one's."""
        long = len(self.n) * LONG_WAVE // SHORTEST_WAVE
        sheds = -self.stiffness * self.springs * self.yields
        to_values = self.to_values.reshape(-1, 2, len(self.n))
        short = np.tensordot(to_values[..., long:], (sheds * self.of_curvature)[:, long:])
        tables = short, to_values[..., :long].reshape(len(short), -1), self.of_curvature[:, :long]
        # Single precision is ample within the iteration, and twice as fast.
        return tuple(np.ascontiguousarray(table, np.float32) for table in tables)


def _summed(table: Array, waves: Array) -> Array:
    return table @ waves.reshape(table.shape[1], -1)


@dataclass(frozen=True)
class _EndlessBeams:
    """See `contact.Beams`. `springs` is the soil's stiffness against each wave, b/h(n)."""

    tables: _Tables
    stiffness: Array
    springs: Array

    @cached_property
    def yields(self) -> Array:
        return 1 / (self.springs + self.stiffness * self.tables.n**4)

    @cached_property
    def _sheds(self) -> Array:
        return -self.stiffness * self.springs * self.yields

    @cached_property
    def _long_sheds(self) -> Array:
        return self._sheds[: self.tables.for_relief[2].shape[1]].astype(np.float32)

    def solve(self, sizes: Array, curvature: Array | None = None) -> Solution:
        tables, n, yields = self.tables, self.tables.n, self.yields
        load = tables.of_sizes @ sizes
        w_waves = (yields - tables.yields) * load
        m_waves = n**2 * (self.stiffness * yields - tables.stiffness * tables.yields) * load
        if curvature is not None:
            added = tables.of_curvature @ curvature
            w_waves += self.stiffness * n**2 * yields * added
            m_waves += self._sheds * added
        w, moment, right, left = tables.influence @ sizes
        w += _summed(tables.to_values, w_waves)
        moment += _summed(tables.to_values, m_waves)
        shear = _summed(tables.to_slopes, m_waves)
        ends = np.array([(right + shear)[:-1], (left + shear)[1:]])
        return Solution(w, np.gradient(w, tables.mesh.nodes_m, axis=0), moment, ends, curvature)

    def relief(self, curvature: Array, which: Array | slice = slice(None)) -> Array:
        (short, to_values, of_curvature), added = (
            self.tables.for_relief,
            curvature.astype(np.float32),
        )
        waves = self._long_sheds[:, which] * (of_curvature @ added)
        return (short @ added + _summed(to_values, waves)).astype(float)

    def select(self, which: Array) -> "_EndlessBeams":
        return _EndlessBeams(self.tables, self.stiffness[which], self.springs[:, which])

    def touching(self, contact: Array) -> NoReturn:
        raise InputError("an infinite beam cannot lift off the half-plane")

    def contact(self, solution: Solution) -> NoReturn:
        self.touching(solution.w_m)


class InfiniteHalfPlaneModel(Model):
    def __init__(self, plan: Plan, soil: HalfPlane) -> None:
        beam, bending = plan.beam, plan.beam.wavenumber
        require_finite_settlement(beam)
        start, end = plan.extent_m(5 / bending)
        x = mesh_nodes(start, end, beam.loads, plan.size_m(end - start, []))
        super().__init__(plan, Mesh(x, beam.loads))
        period = 2 * np.ptp(x) + 20 / bending + 10 * min(soil.depth_m, 2 / soil.growth_per_m)
        n = np.arange(0.5, SHORTEST_WAVE * bending * period / (2 * np.pi)) * 2 * np.pi / period
        if len(x) * len(n) > MOST_NUMBERS:
            raise InputError(
                f"the loads spread over {np.ptp(self.mesh.pieces.points_m):g} m, too far to sample "
                "on the half-plane: check a shorter stretch of them"
            )
        self.tables = _Tables(self.mesh, soil, beam.uncracked_stiffness_knm2(), n)
        # A profile changes h by a ratio that is smooth in log n, so a few solves give all of it.
        nodes, (low, high) = chebyshev.chebpts1(12), np.log(n[[0, -1]])
        self.profiles = Profiles(
            soil, bending, np.exp(low + (high - low) * (nodes + 1) / 2), self.rows
        )
        self.soft_bands = self.profiles.bands()
        spread = chebyshev.chebvander(2 * (np.log(n) - low) / (high - low) - 1, len(nodes) - 1)
        self._to_all_n = spread @ np.linalg.inv(chebyshev.chebvander(nodes, len(nodes) - 1))

    def beams(self, u: Array) -> _EndlessBeams:
        ratios = np.exp(self._to_all_n @ np.log(self.profiles.ratios(u) / self.site.values(u)))
        stiffness = self.beam.uncracked_stiffness_knm2(u[CUBE])
        return _EndlessBeams(self.tables, stiffness, self.tables.springs / ratios)

    def gradient(self, u: Array, of_w: Array, of_ends: Array, solution: Solution) -> Array:
        tables, n, beams = self.tables, self.tables.n, self.beams(u)
        of_nodes = np.zeros((4, *of_w.shape))
        of_nodes[0], of_nodes[1, :-1], of_nodes[2, :-1] = of_w, of_ends[:, 0], of_ends[:, 1]
        of_nodes[3, 1:] = of_ends[:, 2]
        by_w, by_m = (tables.to_values.T @ of_nodes[:2]).reshape(2, 2, len(n), -1)
        by_m += (tables.to_slopes.T @ (of_nodes[2] + of_nodes[3])).reshape(by_m.shape)
        by_yields = by_w + n**2 * beams.stiffness * by_m
        by_load = beams.yields * by_yields - tables.yields * (by_w + n**2 * tables.stiffness * by_m)
        by_sizes = np.tensordot(tables.influence, of_nodes, ([0, 1],) * 2)
        by_sizes += np.tensordot(tables.of_sizes, by_load, ([0, 1],) * 2)
        gradient, load = self.loading.pull_back(u, by_sizes), tables.of_sizes @ self.sizes(u)
        by_logs = np.sum(by_yields * load, axis=0) * beams.yields**2 * beams.springs
        self.profiles.pull_back(u, self._to_all_n.T @ by_logs, gradient)
        self.site.pull_back(u, -by_logs.sum(axis=0) / self.site.values(u), gradient)
        return gradient

    def pressure_kn_m(self, u: Array, solution: Solution, x_m: Array) -> Array:
        """From the equilibrium of each element."""
        (_, points, forces, _), lengths = self.mesh.pieces, self.mesh.lengths_m
        element, t = self.mesh.locate(points[:, 1])
        force = solution.Q_kn[1] - solution.Q_kn[0]
        np.add.at(force, element, (forces.sum(axis=1) * (t > 0))[:, None] * self.sizes(u))
        long = lengths > 0.05 * lengths.max()
        return interpolated(x_m, self.mesh.middles_m[long], (force / lengths[:, None])[long])
