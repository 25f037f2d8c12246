"""Hermite beam elements on Winkler or Pasternak soil, solved many realisations at a time.

B, C1 and C2 are constant within an element, and both ends of the beam are free. The last axis
of every array is the realisation.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import as_strided
from scipy import sparse
from scipy.linalg.lapack import dpbtrf, dpbtrs

from groundbeam.errors import ConvergenceError, InputError, positive
from groundbeam.mechanics.loads import SAME_PLACE_M, Force, Load, breakpoints, forces
from groundbeam.mechanics.quadrature import gauss_rule
from groundbeam.mechanics.units import Array, Effects

MOST_ELEMENTS = 20_000
SHORT = 0.05  # of the longest element

# Rows are the cubics for w and h·w′ at the left end and then at the right, in powers of x/h.
HERMITE = np.array([[1, 0, -3, 2], [0, 1, -2, 1], [0, 0, 3, -2], [0, 0, -1, 1]], dtype=float)


def shape_functions(t: Array, length: Array, derivative: int = 0) -> Array:
    """The four Hermite functions, on a new last axis, at the fraction `t` of an element."""
    series = np.polynomial.polynomial.polyder(HERMITE.T, derivative)
    values = np.moveaxis(np.polynomial.polynomial.polyval(t, series), 0, -1)
    return values * length[..., None] ** (np.array([0, 1, 0, 1]) - derivative)


def mesh_nodes(start_m: float, end_m: float, loads: Sequence[Load], size_m: float) -> Array:
    """Nodes at most `size_m` apart, with one at each force and at each end of a strip."""
    positive(element_m=size_m)
    if (end_m - start_m) / size_m > MOST_ELEMENTS:
        raise InputError(
            f"{end_m - start_m:g} m of beam in elements of {size_m:.2g} m is over {MOST_ELEMENTS} "
            "elements: check the length, the stiffness, and each decay_per_m and wave_per_m"
        )
    marks = [start_m, end_m]
    for x in [*(force.x_m for force in forces(loads)), *breakpoints(loads)]:
        if min(abs(x - mark) for mark in marks) > SAME_PLACE_M:
            marks.append(x)
    spans = [
        np.linspace(a, b, max(1, int(np.ceil((b - a) / size_m - 1e-9))), endpoint=False)
        for a, b in pairwise(sorted(marks))
    ]
    return np.concatenate([*spans, [end_m]])


@dataclass(frozen=True)
class Solution:
    """w, w′ and M at the nodes, and Q at the left and right end of each element."""

    w_m: Array
    slope: Array
    M_knm: Array
    Q_kn: Array
    """Shaped (2, element, realisation)."""
    curvature: Array | None = None
    """What cracks add to M/B in each element, if the beam may crack."""


class Pieces(NamedTuple):
    """The loads cut up by the mesh: a force is one piece, and a strip is one in each element."""

    load: Array
    """The index of the load that each piece is part of."""
    points_m: Array
    """Two Gauss points for each piece, which share its force."""
    span: Array
    """What turns a piece's size into its force: a length for a strip, and 1 for a force."""


def _in_pairs(nodal: Array) -> Array:
    """A view of (node, k, realisation) as (element, 2k, realisation), with both ends' values."""
    nodes, each, count = nodal.shape
    return as_strided(nodal, (nodes - 1, 2 * each, count), nodal.strides, writeable=False)


@dataclass(frozen=True)
class Elements:
    """A mesh with its loads' places. The sizes of the loads are given to `solve`."""

    nodes_m: Array
    loads: Sequence[Load]

    @cached_property
    def lengths_m(self) -> Array:
        return np.diff(self.nodes_m)

    @cached_property
    def middles_m(self) -> Array:
        return self.nodes_m[:-1] + self.lengths_m / 2

    @cached_property
    def _unit_matrices(self) -> Array:
        """Each element's matrices for a unit B, C1 and C2: (element, 3, 4, 4)."""
        nodes, weights, _ = gauss_rule(4)
        length = self.lengths_m[:, None]
        shapes = np.stack([shape_functions((nodes + 1) / 2, length, k) for k in (0, 1)], axis=1)
        soil = np.einsum("epgi,epgj,eg->epij", shapes, shapes, weights * length / 2)
        # A stiffness of 12/h³ between two close loads would drown its neighbours in rounding.
        # Capping it keeps equilibrium exact, and lets the element slip by under 10⁻⁶ of w.
        sway = np.array([1, 0, -1, 0]) + length / 2 * np.array([0, 1, 0, 1])
        capped = 12 / np.maximum(length, SHORT * length.max()) ** 3
        turn = np.array([0, 1, 0, -1])
        bending = (capped * sway)[:, :, None] * sway[:, None] + (turn / length)[:, :, None] * turn
        return np.concatenate([bending[:, None], soil], axis=1)

    @cached_property
    def _to_band(self) -> Array:
        """From B, C1 and C2 on both sides of a node to its two columns of LAPACK's lower band."""
        unit = self._unit_matrices
        band = np.zeros((len(self.nodes_m), 2, 3, 2, 4))
        for column in range(2):
            band[1:, 0, :, column, : 2 - column] = unit[:, :, 2 + column :, 2 + column]
            band[:-1, 1, :, column, : 4 - column] = unit[:, :, column:, column]
        return band.reshape(-1, 6, 8)

    @cached_property
    def _to_forces(self) -> Array:
        """From an element's displacements to M and Q at its left end and Q at its right."""
        rows = self._unit_matrices[:, :, [1, 0, 2]] * np.array([1, -1, 1])[:, None]
        # The end force is shared with the soil's shear layer, which takes C2·w′ of it.
        rows[:, 2, 1, 1] -= 1
        rows[:, 2, 2, 3] -= 1
        return np.ascontiguousarray(rows)

    @cached_property
    def pieces(self) -> Pieces:
        parts = []
        for index, load in enumerate(self.loads):
            if isinstance(load, Force):
                centre, half, span = np.array([load.x_m]), np.zeros(1), np.ones(1)
            else:
                ends = np.unique(np.clip(self.nodes_m, load.from_m, load.to_m))
                span = np.diff(ends)
                centre, half = ends[:-1] + span / 2, span / 2
            points = centre[:, None] + half[:, None] * gauss_rule(2)[0]
            parts.append((np.full(len(span), index), points, span))
        return Pieces(*(np.concatenate(column) for column in zip(*parts, strict=True)))

    @cached_property
    def _load_matrices(self) -> tuple[sparse.csr_array, sparse.csr_array]:
        """From the pieces' sizes to nodal forces, and to what they add to the end forces."""
        _, points, span = self.pieces
        element = self.locate(points.mean(axis=1))[0][:, None]
        t = (points - self.nodes_m[element]) / self.lengths_m[element]
        nodal = span[:, None] * shape_functions(t, self.lengths_m[element]).mean(axis=1)
        # A force on a node belongs to neither element, so Q jumps there.
        ends = nodal[:, [1, 0, 2]] * [-1, 1, -1] * ((t > 0) & (t < 1))[:, :1]

        def matrix(values: Array, rows: Array, height: int) -> sparse.csr_array:
            columns = np.repeat(np.arange(len(values)), values.shape[1])
            return sparse.csr_array(
                (values.ravel(), (rows.ravel(), columns)), (height, len(values))
            )

        elements = len(self.lengths_m)
        return (
            matrix(nodal, 2 * element + np.arange(4), 2 * elements + 2),
            matrix(ends, 3 * element + np.arange(3), 3 * elements),
        )

    def locate(self, x_m: Array) -> tuple[Array, Array]:
        """The element that starts at or before each position, and the fraction along it."""
        element = np.clip(np.searchsorted(self.nodes_m, x_m, "right"), 1, len(self.lengths_m)) - 1
        return element, (x_m - self.nodes_m[element]) / self.lengths_m[element]

    def assemble(self, properties: Array) -> Array:
        """One band matrix that holds the realisations as blocks, so LAPACK is called once."""
        count, nodes = properties.shape[-1], len(self.nodes_m)
        padded = np.empty((nodes + 1, 3, count))
        padded[1:-1], padded[[0, -1]] = properties, 0
        band = np.empty((count, nodes, 8))
        np.matmul(_in_pairs(padded).transpose(0, 2, 1), self._to_band, out=band.transpose(1, 0, 2))
        return band.reshape(-1, 4).T

    def factorise(self, properties: Array) -> "Factorised":
        """`properties` is B, C1 and C2, shaped (element, 3, realisation)."""
        factor, info = dpbtrf(self.assemble(properties), lower=1, overwrite_ab=1)
        if info != 0:
            raise ConvergenceError("the beam's equations have no solution: a stiffness is invalid")
        return Factorised(self, properties, factor)

    def effects(self, solution: Solution, x_m: Array) -> Effects:
        """w, M and Q between the nodes. Q at a force is the value just to its right."""
        e, t = self.locate(x_m)
        shapes = shape_functions(t, self.lengths_m[e])
        w, slope, moment, (left, right) = (
            solution.w_m,
            solution.slope,
            solution.M_knm,
            solution.Q_kn,
        )
        return Effects(
            np.einsum("xi,ixr->xr", shapes, [w[e], slope[e], w[e + 1], slope[e + 1]]),
            np.einsum("xi,ixr->xr", shapes, [moment[e], left[e], moment[e + 1], right[e]]),
            left[e] + t[:, None] * (right[e] - left[e]),
        )


@dataclass(frozen=True)
class Factorised:
    """A batch of beams, ready for any loads.

    `sizes` has a row for each of the mesh's pieces, in kN for a force and kN/m for a strip.
    `curvature` is what cracks add to M/B in each element.
    """

    mesh: Elements
    properties: Array
    factor: Array

    def _displacements(self, nodal_forces: Array) -> Array:
        flat = dpbtrs(self.factor, nodal_forces.T.ravel(), lower=1)[0]
        if not np.isfinite(flat.sum()):
            raise ConvergenceError("the beam's equations have no finite solution")
        return np.ascontiguousarray(flat.reshape(nodal_forces.shape[-1], -1, 2).transpose(1, 2, 0))

    def _end_forces(self, nodal: Array, rows: Array) -> Array:
        unit = rows.reshape(len(rows), -1, 4) @ _in_pairs(nodal)
        return np.einsum("epkr,epr->ekr", unit.reshape(*rows.shape[:3], -1), self.properties)

    def _bend(self, nodal_forces: Array, curvature: Array) -> Array:
        """Add the end couples that stand for `curvature`, and return their size."""
        couple = self.properties[:, 0] * curvature
        nodal_forces[1:-2:2] += couple
        nodal_forces[3::2] -= couple
        return couple

    def solve(self, sizes: Array, curvature: Array | None = None) -> Solution:
        to_nodes, to_ends = self.mesh._load_matrices
        nodal_forces = to_nodes @ sizes
        couple = 0.0 if curvature is None else self._bend(nodal_forces, curvature)[1:]
        nodal = self._displacements(nodal_forces)
        ends = self._end_forces(nodal, self.mesh._to_forces)
        ends += (to_ends @ sizes).reshape(ends.shape)
        moment = np.zeros_like(nodal[:, 0])
        moment[1:-1] = ends[1:, 0] - couple
        shear = ends[:, 1:].transpose(1, 0, 2)
        return Solution(nodal[:, 0], nodal[:, 1], moment, shear, curvature)

    def some(self, which: Array) -> "Factorised":
        blocks = self.factor.T.reshape(self.properties.shape[-1], -1, 4)
        return Factorised(
            self.mesh, self.properties.take(which, -1), blocks[which].reshape(-1, 4).T
        )

    def relief(self, curvature: Array, which: Array | slice = slice(None)) -> Array:
        """M at the nodes from `curvature` alone, in all realisations or in those of `which`."""
        if not isinstance(which, slice):
            return self.some(which).relief(curvature)
        nodal_forces = np.zeros((curvature.shape[1], 2 * len(curvature) + 2)).T
        couple = self._bend(nodal_forces, curvature)
        nodal = self._displacements(nodal_forces)
        moment = np.zeros_like(nodal[:, 0])
        moment[1:-1] = (self._end_forces(nodal, self.mesh._to_forces[:, :, :1])[:, 0] - couple)[1:]
        return moment

    def gradient(self, sizes: Array, of_w: Array, of_ends: Array) -> tuple[Array, Array]:
        """The gradient by `properties` and by `sizes` of a weighted sum of the results.

        `of_w` weighs w at the nodes. `of_ends`, shaped (element, 3, realisation), weighs M and Q
        at each element's left end and Q at its right. One adjoint solve gives it all.
        """
        to_nodes, to_ends = self.mesh._load_matrices
        count = sizes.shape[-1]
        by_element = np.einsum("epki,ekr->epir", self.mesh._to_forces, of_ends)
        pulls = np.einsum("epir,epr->eir", by_element, self.properties)
        dual = np.zeros((len(of_w), 2, count))
        dual[:, 0] = of_w
        dual[:-1] += pulls[:, :2]
        dual[1:] += pulls[:, 2:]
        nodal = self._displacements(to_nodes @ sizes)
        adjoint = self._displacements(dual.reshape(-1, count))
        by_element -= self.mesh._unit_matrices @ _in_pairs(adjoint)[:, None]
        by_sizes = to_nodes.T @ adjoint.reshape(-1, count) + to_ends.T @ of_ends.reshape(-1, count)
        return np.einsum("epir,eir->epr", by_element, _in_pairs(nodal)), by_sizes
