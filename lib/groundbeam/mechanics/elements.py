"""The finite element method for a beam on Winkler or Pasternak soil, many realisations at a time.

The elements are Hermite cubics, with w and w′ as the unknowns at each node (Cook, Malkus, Plesha
and Witt, Concepts and Applications of Finite Element Analysis). Both ends of the beam are free.
The stiffness matrix is banded, and is solved by Cholesky's method.

Three shapes recur:

- `properties`, (element, 3, realisation): B, C1 and C2, which are constant within an element;
- nodal forces, (2·node, realisation): the force and then the couple at each node;
- end forces, (element, 3, realisation): M and Q at an element's left end, and Q at its right.

In `einsum`, e is the element, p the property, i and j the element's four displacements,
k the end force, g the Gauss point, and r the realisation.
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

SHORT = 0.05  # an element is short if it is under this share of the longest
ENDS = [0, -1]


def _in_pairs(values: Array) -> Array:
    """Join each row to the next, with no copy: (n, k, realisation) to (n − 1, 2k, realisation)."""
    rows, width, count = values.shape
    return as_strided(values, (rows - 1, 2 * width, count), values.strides, writeable=False)


@dataclass(frozen=True)
class Elements(Mesh):
    """A mesh on springs. With `beyond_ends`, the soil past each end is a spring of √(C1·C2)."""

    beyond_ends: bool = False

    @cached_property
    def _unit_matrices(self) -> Array:
        """Each element's stiffness matrices for a unit B, C1 and C2: (element, 3, 4, 4)."""
        nodes, weights, _ = gauss_rule(4)
        h = self.lengths_m[:, None]
        # With the shape functions N, the springs give ∫N·Nᵀ dx, and the shear layer ∫N′·N′ᵀ dx.
        shapes = np.stack([shape_functions((nodes + 1) / 2, h, order) for order in (0, 1)], axis=1)
        soil = np.einsum("epgi,epgj,eg->epij", shapes, shapes, weights * h / 2)

        # The textbook's bending matrix is (12/h³)·sway·swayᵀ + (1/h)·turn·turnᵀ.
        sway = np.array([1, 0, -1, 0]) + h / 2 * np.array([0, 1, 0, 1])
        turn = np.array([0, 1, 0, -1])
        # A stiffness of 12/h³ between two close loads would drown its neighbours in rounding.
        # Capping it keeps equilibrium exact, and lets the element slip by under 10⁻⁶ of w.
        capped = 12 / np.maximum(h, SHORT * h.max()) ** 3
        bending = (capped * sway)[:, :, None] * sway[:, None] + (turn / h)[:, :, None] * turn
        return np.concatenate([bending[:, None], soil], axis=1)

    @cached_property
    def _to_band(self) -> Array:
        """Maps B, C1 and C2 on both sides of a node to its two columns of the band: (node, 6, 8).

        LAPACK stores each column of the matrix as its four entries from the diagonal down.
        """
        unit = self._unit_matrices
        band = np.zeros((len(self.nodes_m), 2, 3, 2, 4))  # node, side, property, column, entry
        for column in range(2):
            band[1:, 0, :, column, : 2 - column] = unit[:, :, 2 + column :, 2 + column]
            band[:-1, 1, :, column, : 4 - column] = unit[:, :, column:, column]
        return band.reshape(-1, 6, 8)

    @cached_property
    def _to_end_forces(self) -> Array:
        """Maps displacements to end forces, for a unit B, C1 and C2: (element, 3, 3, 4)."""
        # Rows 1, 0 and 2 of an element's matrix give M and −Q at its left end, and Q at its right.
        rows = self._unit_matrices[:, :, [1, 0, 2]] * np.array([1, -1, 1])[:, None]
        # The end force is shared with the soil's shear layer, which takes C2·w′ of it.
        rows[:, 2, 1, 1] -= 1
        rows[:, 2, 2, 3] -= 1
        return np.ascontiguousarray(rows)

    def assemble(self, properties: Array) -> Array:
        """The stiffness matrix in LAPACK's lower band form: (4, realisation·2·node).

        The realisations are blocks along the diagonal of one matrix, so LAPACK is called once.
        """
        count, nodes = properties.shape[-1], len(self.nodes_m)
        # An empty element beyond each end gives every node an element on both sides.
        padded = np.empty((nodes + 1, 3, count))
        padded[1:-1] = properties
        padded[ENDS] = 0
        band = np.empty((count, nodes, 8))
        np.matmul(_in_pairs(padded).transpose(0, 2, 1), self._to_band, out=band.transpose(1, 0, 2))
        if self.beyond_ends:
            band[:, ENDS, 0] += np.sqrt(properties[ENDS, 1] * properties[ENDS, 2]).T
        return band.reshape(-1, 4).T

    def factorise(
        self, properties: Array, stiffen: Callable[[int], bool] | None = None
    ) -> "Factorised":
        """Assemble and factorise the stiffness matrix of each realisation.

        If one is singular, `stiffen` is called with its index. It may change `properties` in
        place, and returns whether to try again.
        """
        while True:
            factor, failed_row = dpbtrf(self.assemble(properties), lower=1, overwrite_ab=1)
            if failed_row == 0:
                return Factorised(self, properties, factor)
            singular = (failed_row - 1) // (2 * len(self.nodes_m))
            if stiffen is None or not stiffen(singular):
                raise ConvergenceError(
                    "the beam's equations have no solution: a stiffness is invalid"
                )


@dataclass(frozen=True)
class Factorised:
    """A batch of beams on springs, ready for any loads. `contact.Beams` describes its methods."""

    mesh: Elements
    properties: Array
    factor: Array
    """Cholesky's factor of the stiffness matrix, in band form."""

    def _displacements(self, nodal_forces: Array) -> Array:
        """w and w′, shaped (node, 2, realisation)."""
        flat = dpbtrs(self.factor, nodal_forces.T.ravel(), lower=1)[0]
        if not np.isfinite(flat.sum()):
            raise ConvergenceError("the beam's equations have no finite solution")
        return np.ascontiguousarray(flat.reshape(nodal_forces.shape[-1], -1, 2).transpose(1, 2, 0))

    def _end_forces(self, displacements: Array, rows: Array) -> Array:
        """The end forces that `rows` gives, which is all or part of `Elements._to_end_forces`."""
        unit = rows.reshape(len(rows), -1, 4) @ _in_pairs(displacements)
        return np.einsum("epkr,epr->ekr", unit.reshape(*rows.shape[:3], -1), self.properties)

    def _impose_curvature(self, nodal_forces: Array, curvature: Array) -> Array:
        """Add to `nodal_forces` the couples B·curvature at each element's ends, and return them."""
        couple = self.properties[:, 0] * curvature
        nodal_forces[1:-2:2] += couple  # at the left ends
        nodal_forces[3::2] -= couple  # at the right ends
        return couple

    def solve(self, sizes: Array, curvature: Array | None = None) -> Solution:
        to_nodes, to_ends = self.mesh.load_matrices
        nodal_forces = to_nodes @ sizes
        couple = 0.0 if curvature is None else self._impose_curvature(nodal_forces, curvature)
        displacements = self._displacements(nodal_forces)
        end_forces = self._end_forces(displacements, self.mesh._to_end_forces)
        end_forces += (to_ends @ sizes).reshape(end_forces.shape)
        w, slope = displacements[:, 0], displacements[:, 1]
        moment = np.zeros_like(w)
        moment[:-1] = end_forces[:, 0] - couple
        shear = end_forces[:, 1:].transpose(1, 0, 2)
        return Solution(w, slope, moment, shear, curvature)

    def moment_from_curvature(self, curvature: Array, which: Array | slice = slice(None)) -> Array:
        if not isinstance(which, slice):
            return self.select(which).moment_from_curvature(curvature)
        # Stored by realisation, as LAPACK wants it, which saves a copy.
        nodal_forces = np.zeros((curvature.shape[1], 2 * len(curvature) + 2)).T
        couple = self._impose_curvature(nodal_forces, curvature)
        displacements = self._displacements(nodal_forces)
        to_moment = self.mesh._to_end_forces[:, :, :1]
        moment = np.zeros_like(displacements[:, 0])
        moment[1:-1] = (self._end_forces(displacements, to_moment)[:, 0] - couple)[1:]
        return moment

    def select(self, which: Array) -> "Factorised":
        blocks = self.factor.T.reshape(self.properties.shape[-1], -1, 4)
        factor = blocks[which].reshape(-1, 4).T
        return Factorised(self.mesh, self.properties.take(which, -1), factor)

    def touching(self, contact: Array) -> "Factorised":
        """Where the beam lifts, it loses the shear layer along with the springs."""
        properties = self.properties.copy()
        properties[:, 1:] *= np.maximum(contact, LIFTED)[:, None]
        least_share = np.full(contact.shape[1], LIFTED)

        def stiffen(i: int) -> bool:
            """A stiff beam that rocks on a sliver of soil can lose that soil in rounding."""
            least_share[i] *= 10
            share = np.maximum(contact[:, i], least_share[i])[:, None]
            properties[:, 1:, i] = self.properties[:, 1:, i] * share
            return bool(least_share[i] < 1e-4)

        return self.mesh.factorise(properties, stiffen)

    def contact(self, solution: Solution) -> tuple[Array, Array]:
        """An element touches the soil where w > 0, with w taken as linear along it."""
        left, right = solution.w_m[:-1], solution.w_m[1:]
        share = np.clip(0.5 + (left + right) / 2 / (np.abs(right - left) + 1e-300), 0, 1)
        springs = self.properties[:, 1] * self.mesh.lengths_m[:, None]
        return share, springs * np.maximum(abs(left), abs(right))

    def gradient(self, sizes: Array, w_weights: Array, end_weights: Array) -> tuple[Array, Array]:
        """The gradient of J by `properties` and by `sizes`, by the adjoint method.

        J = Σ w_weights·w + Σ end_weights·(end forces). `w_weights` is shaped (node, realisation),
        and `end_weights` as the end forces are. Where K·d = f, one more solve, K·λ = ∂J/∂d, gives
        the derivative by any input as ∂J/∂input + λᵀ·(∂f/∂input − ∂K/∂input·d).
        """
        to_nodes, to_ends = self.mesh.load_matrices
        count = sizes.shape[-1]
        displacements = self._displacements(to_nodes @ sizes)

        # The weight of each element's displacements in J, for a unit B, C1 and C2.
        unit_weights = np.einsum("epki,ekr->epir", self.mesh._to_end_forces, end_weights)
        weights = np.einsum("epir,epr->eir", unit_weights, self.properties)
        grad_displacements = np.zeros((len(w_weights), 2, count))
        grad_displacements[:, 0] = w_weights
        grad_displacements[:-1] += weights[:, :2]
        grad_displacements[1:] += weights[:, 2:]
        adjoint = self._displacements(grad_displacements.reshape(-1, count))

        grad_sizes = to_nodes.T @ adjoint.reshape(-1, count)
        grad_sizes += to_ends.T @ end_weights.reshape(-1, count)
        unit_weights -= self.mesh._unit_matrices @ _in_pairs(adjoint)[:, None]
        grad_properties = np.einsum("epir,eir->epr", unit_weights, _in_pairs(displacements))
        if self.mesh.beyond_ends:
            # The chain rule through each end's spring √(C1·C2).
            by_spring = -adjoint[ENDS, :1] * displacements[ENDS, :1]
            soil = self.properties[ENDS, 1:]
            grad_properties[ENDS, 1:] += by_spring * np.sqrt(soil[:, ::-1] / (soil + 1e-30)) / 2
        return grad_properties, grad_sizes
