"""An infinite beam on random profiles of the half-plane, by a Fourier series (paper 4).

The response with mean concrete on mean soil comes from exact influence lines. What a realisation
changes is smooth and local, so a short Fourier series over a long period carries it.

The load cos(n·x) deflects the beam by H·cos(n·x). The transfer function is H = 1/(k + B·n⁴), where
k = b/h(n) is the soil's stiffness against that wave. Fourier coefficients are shaped
(2, wavenumber, …), with the cosines first and then the sines.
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
from groundbeam.simulation.model import CUBE, Model, Plan, interpolate_rows
from groundbeam.simulation.profiles import Profiles

SHORTEST_WAVE = 24  # the greatest n, in bending wavenumbers
LONG_WAVE = 6  # a wave is long up to this n, in bending wavenumbers
MOST_NUMBERS = 2_500_000  # nodes × waves, which keeps the tables near 200 MB


def _point_forces(mesh: Mesh) -> tuple[Array, Array]:
    """The positions and sizes of the forces that make up the loads, both shaped (piece, point)."""
    _, points, forces, couples = mesh.pieces
    if not couples.any():
        return points, forces
    # A moment is a pair of forces, too near its node for any station to lie between them.
    pair = points[:, :1] - SAME_PLACE_M * np.array([0.75, 0.25])
    pair_forces = couples[:, None] * [-1, 1] / np.diff(pair)
    return np.hstack([points, pair]), np.hstack([forces, pair_forces])


def _harmonics(n: Array, x_m: Array) -> Array:
    angle = np.multiply.outer(n, x_m)
    return np.array([np.cos(angle), np.sin(angle)])


def _sum_series(to_nodes: Array, coefficients: Array) -> Array:
    return to_nodes @ coefficients.reshape(to_nodes.shape[1], -1)


class _Tables:
    """The mean beam, and the matrices from loads and cracks to waves, and from waves to nodes.

    `from_sizes` is shaped (2, wavenumber, piece) and `from_curvature` (2, wavenumber, element).
    `to_values` and `to_slopes` are shaped (node, 2 × wavenumber).
    """

    def __init__(self, mesh: Mesh, soil: HalfPlane, stiffness_knm2: float, n: Array) -> None:
        self.mesh = mesh
        self.n = n[:, None]
        self.long_waves = len(n) * LONG_WAVE // SHORTEST_WAVE  # how many there are
        self.stiffness = stiffness_knm2
        self.k = soil.contact_width_m / half_plane.surface_compliance(soil, self.n)
        self.transfer = 1 / (self.k + stiffness_knm2 * self.n**4)

        points, forces = _point_forces(mesh)
        self.from_sizes = sum(_harmonics(n, x) * f for x, f in zip(points.T, forces.T, strict=True))
        self.from_curvature = _harmonics(n, mesh.middles_m) * mesh.lengths_m
        self.from_curvature *= np.sinc(self.n * mesh.lengths_m / (2 * np.pi))
        cosines, sines = _harmonics(n, mesh.nodes_m) * (n[1] - n[0]) / np.pi
        self.to_values = np.vstack([cosines, sines]).T
        self.to_slopes = np.vstack([-self.n * sines, self.n * cosines]).T

        # The mean beam's w, M, and Q just right and just left of each node, as (4, node, piece).
        x = mesh.nodes_m[:, None, None]
        (line,) = half_plane.influence_lines(soil, np.array([stiffness_knm2]), np.ptp(x))
        just_right = np.einsum("kxpg,pg->kxp", line(x, points), forces)
        just_left = np.einsum("kxpg,pg->kxp", line(x - 1e-9, points), forces)
        self.influence = np.concatenate([just_right, just_left[2:]])

    @cached_property
    def for_relief(self) -> tuple[Array, ...]:
        """The short waves' M from curvature, and the long waves' `to_values` and `from_curvature`.

        Short waves shed under 1% of the moment, so the mean beam's can stand for each beam's.
        """
        long = self.long_waves
        moment_waves = -self.stiffness * self.k * self.transfer * self.from_curvature
        to_values = self.to_values.reshape(-1, 2, len(self.n))
        short = np.tensordot(to_values[..., long:], moment_waves[:, long:])
        tables = short, to_values[..., :long].reshape(len(short), -1), self.from_curvature[:, :long]
        # Single precision is ample within the iteration, and twice as fast.
        return tuple(np.ascontiguousarray(table, np.float32) for table in tables)


@dataclass(frozen=True)
class _InfiniteBeams:
    """A batch of `contact.Beams`. `k` is shaped (wavenumber, realisation)."""

    tables: _Tables
    stiffness: Array
    k: Array

    @cached_property
    def transfer(self) -> Array:
        return 1 / (self.k + self.stiffness * self.tables.n**4)

    @cached_property
    def _moment_per_curvature(self) -> Array:
        return -self.stiffness * self.k * self.transfer

    @cached_property
    def _moment_per_long_wave(self) -> Array:
        return self._moment_per_curvature[: self.tables.long_waves].astype(np.float32)

    def solve(self, sizes: Array, curvature: Array | None = None) -> Solution:
        tables = self.tables
        n = tables.n
        transfer = self.transfer
        # The waves carry the difference from the mean beam.
        load = tables.from_sizes @ sizes
        w_waves = (transfer - tables.transfer) * load
        m_waves = n**2 * (self.stiffness * transfer - tables.stiffness * tables.transfer) * load
        if curvature is not None:
            curvature_waves = tables.from_curvature @ curvature
            w_waves += self.stiffness * n**2 * transfer * curvature_waves
            m_waves += self._moment_per_curvature * curvature_waves
        w, moment, shear_right, shear_left = tables.influence @ sizes
        w += _sum_series(tables.to_values, w_waves)
        moment += _sum_series(tables.to_values, m_waves)
        shear = _sum_series(tables.to_slopes, m_waves)
        ends = np.array([(shear_right + shear)[:-1], (shear_left + shear)[1:]])
        return Solution(w, np.gradient(w, tables.mesh.nodes_m, axis=0), moment, ends, curvature)

    def relief(self, curvature: Array, which: Array | slice = slice(None)) -> Array:
        short_waves, to_values, from_curvature = self.tables.for_relief
        curvature = curvature.astype(np.float32)
        long_waves = self._moment_per_long_wave[:, which] * (from_curvature @ curvature)
        return (short_waves @ curvature + _sum_series(to_values, long_waves)).astype(float)

    def select(self, which: Array) -> "_InfiniteBeams":
        return _InfiniteBeams(self.tables, self.stiffness[which], self.k[:, which])

    def touching(self, contact: Array) -> NoReturn:
        raise InputError("an infinite beam cannot lift off the half-plane")

    def contact(self, solution: Solution) -> NoReturn:
        self.touching(solution.w_m)


def _chebyshev_interpolation(n: Array) -> tuple[Array, Array]:
    """Chebyshev's points in log n, and the matrix that interpolates from them to all of `n`."""
    nodes = chebyshev.chebpts1(12)
    low, high = np.log(n[[0, -1]])
    to_series = np.linalg.inv(chebyshev.chebvander(nodes, len(nodes) - 1))
    from_series = chebyshev.chebvander(2 * (np.log(n) - low) / (high - low) - 1, len(nodes) - 1)
    return np.exp(low + (high - low) * (nodes + 1) / 2), from_series @ to_series


class InfiniteHalfPlaneModel(Model):
    def __init__(self, plan: Plan, soil: HalfPlane) -> None:
        beam = plan.beam
        bending = beam.wavenumber
        require_finite_settlement(beam)
        start, end = plan.extent_m(5 / bending)
        x = mesh_nodes(start, end, beam.loads, plan.element_size_m(end - start, []))
        super().__init__(plan, Mesh(x, beam.loads))
        period = 2 * np.ptp(x) + 20 / bending + 10 * min(soil.depth_m, 2 / soil.growth_per_m)
        wave_count = SHORTEST_WAVE * bending * period / (2 * np.pi)
        n = np.arange(0.5, wave_count) * 2 * np.pi / period
        if len(x) * len(n) > MOST_NUMBERS:
            raise InputError(
                f"the loads spread over {np.ptp(self.mesh.pieces.points_m):g} m, too far to sample "
                "on the half-plane: check a shorter stretch of them"
            )
        self.tables = _Tables(self.mesh, soil, beam.uncracked_stiffness_knm2(), n)
        # A profile changes h by a ratio that is smooth in log n, so a few solves give all of it.
        solved_n, self._to_all_n = _chebyshev_interpolation(n)
        self.profiles = Profiles(soil, bending, solved_n, self.rows)
        self.soft_bands = self.profiles.bands()

    def beams(self, u: Array) -> _InfiniteBeams:
        ratios = np.exp(self._to_all_n @ np.log(self.profiles.ratios(u) / self.site.values(u)))
        stiffness = self.beam.uncracked_stiffness_knm2(u[CUBE])
        return _InfiniteBeams(self.tables, stiffness, self.tables.k / ratios)

    def gradient(self, u: Array, w_weights: Array, end_weights: Array, solution: Solution) -> Array:
        """The steps of `_InfiniteBeams.solve` in reverse, without the cracks."""
        tables = self.tables
        n = tables.n
        beams = self.beams(u)
        weights = np.zeros((4, *w_weights.shape))  # in the order of `tables.influence`
        weights[0] = w_weights
        weights[1, :-1] = end_weights[:, 0]
        weights[2, :-1] = end_weights[:, 1]
        weights[3, 1:] = end_weights[:, 2]
        grad_w, grad_m = (tables.to_values.T @ weights[:2]).reshape(2, 2, len(n), -1)
        grad_m += (tables.to_slopes.T @ (weights[2] + weights[3])).reshape(grad_m.shape)
        grad_deflection = grad_w + n**2 * beams.stiffness * grad_m  # its waves are H·load
        grad_mean_deflection = grad_w + n**2 * tables.stiffness * grad_m

        grad_load = beams.transfer * grad_deflection - tables.transfer * grad_mean_deflection
        grad_sizes = np.tensordot(tables.influence, weights, axes=([0, 1], [0, 1]))
        grad_sizes += np.tensordot(tables.from_sizes, grad_load, axes=([0, 1], [0, 1]))
        grad_u = self.loading.chain_rule(u, grad_sizes)

        load = tables.from_sizes @ self.sizes(u)
        grad_log_h = np.sum(grad_deflection * load, axis=0) * beams.transfer**2 * beams.k
        self.profiles.chain_rule(u, self._to_all_n.T @ grad_log_h, grad_u)
        self.site.chain_rule(u, -grad_log_h.sum(axis=0) / self.site.values(u), grad_u)
        return grad_u

    def pressure_kn_m(self, u: Array, solution: Solution, x_m: Array) -> Array:
        """The soil's force on each element is its load plus the change in its shear."""
        _, points, forces, _ = self.mesh.pieces
        element, fraction = self.mesh.locate(points[:, 1])
        within_element = fraction > 0  # a force on a node belongs to no element
        reaction = solution.Q_kn[1] - solution.Q_kn[0]
        np.add.at(reaction, element, (forces.sum(axis=1) * within_element)[:, None] * self.sizes(u))
        lengths = self.mesh.lengths_m
        pressure = reaction / lengths[:, None]
        is_long = lengths > 0.05 * lengths.max()
        return interpolate_rows(x_m, self.mesh.middles_m[is_long], pressure[is_long])
