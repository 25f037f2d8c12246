"""Hermite beam elements on Winkler or Pasternak soil, solved many realisations at a time.

B, C1 and C2 are constant within an element, and both ends of the beam are free.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.lib.stride_tricks import as_strided
from scipy.linalg.lapack import dpbtrf, dpbtrs

from groundbeam.errors import ConvergenceError
from groundbeam.mechanics.contact import LIFTED
from groundbeam.mechanics.mesh import Mesh, Solution, shape_functions
from groundbeam.mechanics.quadrature import gauss_rule
from groundbeam.mechanics.units import Array

SHORT = 0.05  # of the longest element
ENDS = [0, -1]


def _in_pairs(nodal: Array) -> Array:
    """A view of (node, k, realisation) as (element, 2k, realisation), with both ends' values."""
    nodes, each, count = nodal.shape
    return as_strided(nodal, (nodes - 1, 2 * each, count), nodal.strides, writeable=False)


@dataclass(frozen=True)
class Elements(Mesh):
    """A mesh on springs. With `beyond_ends`, the soil past each end holds it as √(C1·C2)."""

    beyond_ends: bool = False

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

    def assemble(self, properties: Array) -> Array:
        """One band matrix that holds the realisations as blocks, so LAPACK is called once."""
        count, nodes = properties.shape[-1], len(self.nodes_m)
        padded = np.empty((nodes + 1, 3, count))
        padded[1:-1], padded[[0, -1]] = properties, 0
        band = np.empty((count, nodes, 8))
        np.matmul(_in_pairs(padded).transpose(0, 2, 1), self._to_band, out=band.transpose(1, 0, 2))
        if self.beyond_ends:
            band[:, ENDS, 0] += np.sqrt(properties[ENDS, 1] * properties[ENDS, 2]).T
        return band.reshape(-1, 4).T

    def factorise(
        self, properties: Array, firmer: Callable[[int], bool] | None = None
    ) -> "Factorised":
        """`properties` is B, C1 and C2, shaped (element, 3, realisation).

        `firmer` may stiffen the soil of a realisation that is singular, and tells if it did.
        """
        while True:
            factor, info = dpbtrf(self.assemble(properties), lower=1, overwrite_ab=1)
            if info == 0:
                return Factorised(self, properties, factor)
            if not (firmer and firmer((info - 1) // (2 * len(self.nodes_m)))):
                raise ConvergenceError(
                    "the beam's equations have no solution: a stiffness is invalid"
                )


@dataclass(frozen=True)
class Factorised:
    """A batch of beams on springs, ready for any loads: see `contact.Beams`."""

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
        to_nodes, to_ends = self.mesh.load_matrices
        nodal_forces = to_nodes @ sizes
        couple = 0.0 if curvature is None else self._bend(nodal_forces, curvature)
        nodal = self._displacements(nodal_forces)
        ends = self._end_forces(nodal, self.mesh._to_forces)
        ends += (to_ends @ sizes).reshape(ends.shape)
        moment = np.zeros_like(nodal[:, 0])
        moment[:-1] = ends[:, 0] - couple
        shear = ends[:, 1:].transpose(1, 0, 2)
        return Solution(nodal[:, 0], nodal[:, 1], moment, shear, curvature)

    def select(self, which: Array) -> "Factorised":
        blocks = self.factor.T.reshape(self.properties.shape[-1], -1, 4)
        return Factorised(
            self.mesh, self.properties.take(which, -1), blocks[which].reshape(-1, 4).T
        )

    def touching(self, contact: Array) -> "Factorised":
        """Where the beam lifts, it loses the shear layer along with the springs."""
        properties, least = self.properties.copy(), np.full(contact.shape[1], LIFTED)
        properties[:, 1:] *= np.maximum(contact, LIFTED)[:, None]

        def firmer(i: int) -> bool:
            """A stiff beam that rocks on a sliver of soil can lose that soil in rounding."""
            least[i] *= 10
            kept = np.maximum(contact[:, i], least[i])[:, None]
            properties[:, 1:, i] = self.properties[:, 1:, i] * kept
            return bool(least[i] < 1e-4)

        return self.mesh.factorise(properties, firmer)

    def contact(self, solution: Solution) -> tuple[Array, Array]:
        left, right = solution.w_m[:-1], solution.w_m[1:]
        share = np.clip(0.5 + (left + right) / 2 / (np.abs(right - left) + 1e-300), 0, 1)
        push = (
            self.properties[:, 1] * self.mesh.lengths_m[:, None] * np.maximum(abs(left), abs(right))
        )
        return share, push

    def relief(self, curvature: Array, which: Array | slice = slice(None)) -> Array:
        """M at the nodes from `curvature` alone, in all realisations or in those of `which`."""
        if not isinstance(which, slice):
            return self.select(which).relief(curvature)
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
        to_nodes, to_ends = self.mesh.load_matrices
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
        by_properties = np.einsum("epir,eir->epr", by_element, _in_pairs(nodal))
        if self.mesh.beyond_ends:
            soil, by_spring = self.properties[ENDS, 1:], -adjoint[ENDS, :1] * nodal[ENDS, :1]
            by_properties[ENDS, 1:] += by_spring * np.sqrt(soil[:, ::-1] / (soil + 1e-30)) / 2
        return by_properties, by_sizes
