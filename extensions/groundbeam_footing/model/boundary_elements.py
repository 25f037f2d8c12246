"""A finite beam on any continuous soil, by boundary elements (Zhemochkin's method).

The contact is cut into boundary elements, with a constant pressure on each. The beam has a mesh
of its own, with a node at each of their edges, and is treated as a cantilever from its right end.
The unknowns are the soil's reaction on each boundary element, and the cantilever's settlement and
tilt as a rigid body. The equations say that the mean settlement of each boundary element is the
beam's mean deflection there, and that the reactions balance the loads' force and moment.
See Zhemochkin and Sinitsyn, Practical Methods for the Analysis of Foundation Beams and Slabs on an
Elastic Foundation (in Russian).

In the shapes of arrays, "boundary" counts the boundary elements and "element" those of the beam.
Nodal arrays have two rows for each node: w and w′, or a force and a couple.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np
from scipy import sparse

from groundbeam.errors import ConvergenceError
from groundbeam.mechanics.contact import LIFTED
from groundbeam.mechanics.loads import Strip
from groundbeam.mechanics.mesh import Mesh, Solution, towards_the_ends
from groundbeam.mechanics.quadrature import Panels, doubling_edges
from groundbeam.mechanics.units import Array

HALVINGS = 5  # of the boundary element at each end, where the pressure is singular


def boundary_edges_m(length_m: float, count: int) -> Array:
    """The edges of `count` equal boundary elements, of which the two at the ends are subdivided."""
    near_ends = towards_the_ends(0, length_m, length_m / count, HALVINGS)
    return np.union1d(np.linspace(0, length_m, count + 1), near_ends)


def flexibility_matrix(edges_m: Array, compliance: Callable[[Array], Array]) -> Array:
    """The mean settlement of each boundary element under 1 kN on each, as (…, boundary, boundary).

    `compliance` gives the settlement under the load cos(n·x), for n on its last axis. Its Fourier
    transform is the settlement under a point force. Integrating that over both boundary elements
    divides each wave by n², and leaves a second difference over their edges.
    """
    length = edges_m[-1]
    widths = np.diff(edges_m)
    # Waves far longer than the beam settle all of it alike.
    long_waves = Panels(doubling_edges(1e-9 / length, 0.01 / length), 4)
    uniform = compliance(long_waves.nodes.ravel()) @ long_waves.weights.ravel()

    other_waves = Panels(doubling_edges(0.01 / length, 100 / widths.min())[1:], 8)
    n = other_waves.nodes.ravel()
    # Most distances between edges repeat, so each is transformed only once.
    distances = np.abs(edges_m[:, None] - edges_m)
    _, distinct, to_all = np.unique(
        (distances / length).round(11), return_index=True, return_inverse=True
    )
    cosine_weights = other_waves.fourier_weights(distances.ravel()[distinct]).real
    twice_integrated = compliance(n) / n**2 @ cosine_weights.T
    at_edges = twice_integrated[..., to_all.reshape(distances.shape)]
    varying = np.diff(np.diff(at_edges), axis=-2) / np.outer(widths, widths)
    return (varying + np.expand_dims(uniform, (-1, -2))) / np.pi


def _sum_to_the_right(values: Array) -> Array:
    """For each node, the sum of `values` over the elements to its right."""
    sums = np.zeros((len(values) + 1, values.shape[1]))
    np.cumsum(values[::-1], axis=0, out=sums[-2::-1])
    return sums


def _interleave(first: Array, second: Array) -> Array:
    """A nodal array, from two that are shaped (node, column)."""
    return np.stack([first, second], axis=1).reshape(-1, first.shape[1])


@dataclass(frozen=True)
class BoundaryElements:
    """The boundary elements between `edges_m`, and the cantilever that they support."""

    mesh: Mesh
    edges_m: Array

    @cached_property
    def load_matrices(self) -> tuple[sparse.csr_array, ...]:
        """As `Mesh.load_matrices`, with a column for 1 kN on each boundary element."""
        strips = [Strip(start, end, 1 / (end - start)) for start, end in pairwise(self.edges_m)]
        loaded = Mesh(self.mesh.nodes_m, strips)
        strip_of_piece = loaded.pieces.load
        count = len(strip_of_piece)
        to_pieces = sparse.csr_array((np.ones(count), (np.arange(count), strip_of_piece)))
        return tuple(matrix @ to_pieces for matrix in loaded.load_matrices)

    @cached_property
    def rigid(self) -> Array:
        """Nodal w and w′, with a column for a unit settlement and one for a tilt about midspan."""
        x = self.mesh.nodes_m
        modes = np.zeros((2 * len(x), 2))
        modes[::2, 0] = 1
        modes[::2, 1] = x - x[-1] / 2
        modes[1::2, 1] = 1
        return modes

    def statics(self, nodal_forces: Array) -> tuple[Array, Array]:
        """M at the left end of each element and Q along it, both shaped (element, column)."""
        forces, couples = nodal_forces[:-2:2], nodal_forces[1:-2:2]
        shear = -np.cumsum(forces, axis=0)
        moment_rise = shear * self.mesh.lengths_m[:, None]
        return np.cumsum(couples + moment_rise, axis=0) - moment_rise, shear

    def integrate_curvature(self, at_left: Array, at_right: Array) -> Array:
        """The cantilever's nodal w and w′, from the curvature at both ends of each element."""
        h = self.mesh.lengths_m[:, None]
        slope = _sum_to_the_right(h * (at_left + at_right) / 2)
        w = -_sum_to_the_right(h * (slope[1:] + h * (at_left + 2 * at_right) / 6))
        return _interleave(w, slope)

    def deflected(self, nodal_forces: Array) -> Array:
        """The cantilever's nodal w and w′ under nodal forces, for B = 1."""
        moment, shear = self.statics(nodal_forces)
        return self.integrate_curvature(moment, moment + shear * self.mesh.lengths_m[:, None])

    @cached_property
    def deflection_per_force(self) -> Array:
        """The cantilever's flexibility for B = 1, shaped (boundary, boundary)."""
        to_nodes, _ = self.load_matrices
        # The transpose of `to_nodes` averages a deflection over each boundary element.
        return to_nodes.T @ self.deflected(to_nodes.toarray())

    @cached_property
    def moment_per_force(self) -> Array:
        """M under 1 kN on each boundary element, shaped (node, boundary)."""
        to_nodes, to_ends = self.load_matrices
        moment, _ = self.statics(to_nodes.toarray())
        moment += to_ends[::3].toarray()
        at_free_end = 0 * moment[:1]
        return np.vstack([moment, at_free_end])

    @cached_property
    def deflection_per_curvature(self) -> Array:
        """The mean deflections under a unit curvature in each element, as (boundary, element)."""
        to_nodes, _ = self.load_matrices
        count = len(self.mesh.lengths_m)
        blocks = []
        for start in range(0, count, 256):  # in blocks, since a long beam has thousands
            curvature = np.eye(count, min(256, count - start), k=-start)
            blocks.append(to_nodes.T @ self.integrate_curvature(curvature, curvature))
        return np.hstack(blocks)

    def assemble(self, soil_flexibility: Array, stiffness_knm2: Array) -> "BeamsOnContinuum":
        """Set up each realisation's equations, from a `flexibility_matrix` and a B for each."""
        count, size, _ = soil_flexibility.shape
        matrices = np.zeros((count, size + 2, size + 2))
        flexibility = matrices[:, :size, :size]
        np.divide(self.deflection_per_force, stiffness_knm2[:, None, None], out=flexibility)
        flexibility += soil_flexibility
        to_nodes, _ = self.load_matrices
        rigid_deflections = to_nodes.T @ self.rigid
        matrices[:, :size, size:] = -rigid_deflections
        matrices[:, size:, :size] = rigid_deflections.T  # the two equations of equilibrium
        return BeamsOnContinuum(
            boundary=self,
            stiffness_knm2=stiffness_knm2,
            soil_diagonal=np.einsum("rii->ir", soil_flexibility).copy(),
            matrices=matrices,
            matrix_index=np.arange(count),
        )


@dataclass(frozen=True)
class BeamsOnContinuum:
    """A batch of `contact.Beams` on a continuous soil, ready for any loads."""

    boundary: BoundaryElements
    stiffness_knm2: Array
    soil_diagonal: Array
    """Each boundary element's settlement under its own 1 kN, shaped (boundary, realisation)."""
    matrices: Array
    """Shaped (matrix, unknown, unknown). The last two unknowns are the settlement and the tilt."""
    matrix_index: Array
    """Which of `matrices` each realisation has, so that `select` need not copy them."""
    known_inverses: Array | None = None

    @cached_property
    def _inverses(self) -> Array:
        """Shaped (realisation, unknown, unknown)."""
        if self.known_inverses is not None:
            return self.known_inverses
        try:
            return np.linalg.inv(self.matrices)
        except np.linalg.LinAlgError:
            raise ConvergenceError("the beam's equations have no solution") from None

    def _unknowns(self, right_side: Array, which: Array | slice = slice(None)) -> Array:
        """Solve for (unknown, realisation). Rows that `right_side` lacks at its end are zero."""
        padded = np.zeros((right_side.shape[1], self.matrices.shape[-1], 1))
        padded[:, : len(right_side), 0] = right_side.T
        unknowns = np.ascontiguousarray((self._inverses[which] @ padded)[..., 0].T)
        if not np.isfinite(unknowns.sum()):
            raise ConvergenceError("the beam's equations have no finite solution")
        return unknowns

    def select(self, which: Array) -> "BeamsOnContinuum":
        return BeamsOnContinuum(
            boundary=self.boundary,
            stiffness_knm2=self.stiffness_knm2[which],
            soil_diagonal=self.soil_diagonal[:, which],
            matrices=self.matrices,
            matrix_index=self.matrix_index[which],
            known_inverses=self._inverses[which],
        )

    def touching(self, contact: Array) -> "BeamsOnContinuum":
        """Put a very soft spring in each gap. The sign of its force tells if the gap closes."""
        gap_flexibility = self.soil_diagonal * (1 / np.maximum(contact**8, LIFTED) - 1)
        matrices = self.matrices[self.matrix_index]
        diagonal = np.arange(len(contact))
        matrices[:, diagonal, diagonal] += gap_flexibility.T
        return replace(
            self, matrices=matrices, matrix_index=np.arange(len(matrices)), known_inverses=None
        )

    def contact(self, solution: Solution) -> tuple[Array, Array]:
        assert solution.reactions_kn is not None
        force = np.abs(solution.reactions_kn)
        if solution.contact is not None:
            force /= np.maximum(solution.contact**8, LIFTED)
        return (solution.reactions_kn > 0).astype(float), force

    def _reactions_and_motion(self, loads: Array, curvature: Array | None) -> tuple[Array, Array]:
        """The soil's reactions, and the settlement and tilt, under nodal `loads`."""
        boundary = self.boundary
        reactions_to_nodes, _ = boundary.load_matrices
        unsupported = reactions_to_nodes.T @ boundary.deflected(loads) / self.stiffness_knm2
        if curvature is not None:
            unsupported += boundary.deflection_per_curvature @ curvature
        unknowns = self._unknowns(np.vstack([unsupported, boundary.rigid.T @ loads]))
        return unknowns[:-2], unknowns[-2:]

    def solve(self, sizes: Array, curvature: Array | None = None) -> Solution:
        boundary = self.boundary
        sizes_to_nodes, sizes_to_ends = boundary.mesh.load_matrices
        reactions_to_nodes, reactions_to_ends = boundary.load_matrices
        loads = sizes_to_nodes @ sizes
        reactions, motion = self._reactions_and_motion(loads, curvature)
        moment, shear = boundary.statics(loads - reactions_to_nodes @ reactions)

        h = boundary.mesh.lengths_m[:, None]
        crack_curvature = 0 if curvature is None else curvature
        at_left = moment / self.stiffness_knm2 + crack_curvature
        at_right = (moment + shear * h) / self.stiffness_knm2 + crack_curvature
        nodal = boundary.integrate_curvature(at_left, at_right) + boundary.rigid @ motion

        # What acts within an element adds to M and Q at its left end, and to Q at its right.
        ends = (sizes_to_ends @ sizes - reactions_to_ends @ reactions).reshape(len(h), 3, -1)
        at_free_end = 0 * moment[:1]
        return Solution(
            w_m=nodal[::2],
            slope=nodal[1::2],
            M_knm=np.vstack([moment + ends[:, 0], at_free_end]),
            Q_kn=shear + ends[:, 1:].transpose(1, 0, 2),
            curvature=curvature,
            reactions_kn=reactions.copy(),
        )

    def relief(self, curvature: Array, which: Array | slice = slice(None)) -> Array:
        reactions = self._unknowns(self.boundary.deflection_per_curvature @ curvature, which)[:-2]
        return -self.boundary.moment_per_force @ reactions

    def gradient(self, w_weights: Array, end_weights: Array) -> tuple[Array, Array]:
        """The gradients of a weighted sum of the results, by the adjoint method.

        The weights are those of `Model.gradient`. The first gradient is with respect to an extra
        settlement of each boundary element, and the second with respect to `sizes`.
        """
        boundary = self.boundary
        sizes_to_nodes, sizes_to_ends = boundary.mesh.load_matrices
        reactions_to_nodes, reactions_to_ends = boundary.load_matrices
        h = boundary.mesh.lengths_m[:, None]
        nodal_weights = _interleave(w_weights, 0 * w_weights)
        flat_end_weights = end_weights.reshape(3 * len(h), -1)

        # First with the unknowns held fixed. By reciprocity, the weights on w act as loads.
        grad_loads = boundary.deflected(nodal_weights) / self.stiffness_knm2
        grad_couples = _sum_to_the_right(end_weights[:, 0])
        grad_shear = end_weights[:, 1] + end_weights[:, 2] + h * grad_couples[1:]
        grad_loads[1::2] += grad_couples
        grad_loads[::2] -= _sum_to_the_right(grad_shear)

        # Then through the unknowns, by one solve with the transposed matrix.
        grad_reactions = -reactions_to_nodes.T @ grad_loads - reactions_to_ends.T @ flat_end_weights
        grad_unknowns = np.vstack([grad_reactions, boundary.rigid.T @ nodal_weights])
        adjoint = (grad_unknowns.T[:, None] @ self._inverses)[:, 0].T
        grad_loads += boundary.deflected(reactions_to_nodes @ adjoint[:-2]) / self.stiffness_knm2
        grad_loads += boundary.rigid @ adjoint[-2:]
        return -adjoint[:-2], sizes_to_nodes.T @ grad_loads + sizes_to_ends.T @ flat_end_weights
