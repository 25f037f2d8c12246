"""A finite beam on any continuous soil, by boundary elements in Zhemochkin's manner.

The pressure is constant on each patch. The unknowns are the patches' forces, and the settlement
and tilt of the beam's right end. Each patch's mean settlement must be the beam's mean deflection.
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

HALVINGS = 5  # of the patch at each end, where the pressure is singular


def patch_edges(length_m: float, count: int) -> Array:
    ends = towards_the_ends(0, length_m, length_m / count, HALVINGS)
    return np.union1d(np.linspace(0, length_m, count + 1), ends)


def flexibility(edges_m: Array, compliance: Callable[[Array], Array]) -> Array:
    """Each patch's mean settlement under 1 kN on each other one, as (…, patch, patch).

    `compliance` gives the settlement under the load cos(n·x), for n on its last axis.
    """
    length, widths = edges_m[-1], np.diff(edges_m)
    # Waves far longer than the beam settle all of it alike.
    long = Panels(doubling_edges(1e-9 / length, 0.01 / length), 4)
    even = compliance(long.nodes.ravel()) @ long.weights.ravel()
    rest = Panels(doubling_edges(0.01 / length, 100 / widths.min())[1:], 8)
    gaps = np.abs(edges_m[:, None] - edges_m)
    _, first, place = np.unique((gaps / length).round(11), True, True)
    n = rest.nodes.ravel()
    twice_integrated = compliance(n) / n**2 @ rest.fourier_weights(gaps.ravel()[first]).real.T
    corners = twice_integrated[..., place.reshape(gaps.shape)]
    between = np.diff(np.diff(corners), axis=-2) / np.outer(widths, widths)
    return (between + np.expand_dims(even, (-1, -2))) / np.pi


def _from_the_right(values: Array) -> Array:
    """For each node, the sum over the elements to its right."""
    sums = np.zeros((len(values) + 1, values.shape[1]))
    np.cumsum(values[::-1], axis=0, out=sums[-2::-1])
    return sums


@dataclass(frozen=True)
class Patches:
    """A mesh that has a node at each of `edges_m`, taken as a cantilever from its right end."""

    mesh: Mesh
    edges_m: Array

    @cached_property
    def load_matrices(self) -> tuple[sparse.csr_array, ...]:
        """As `Mesh.load_matrices`, for 1 kN on each patch."""
        strips = [Strip(a, b, 1 / (b - a)) for a, b in pairwise(self.edges_m)]
        loaded = Mesh(self.mesh.nodes_m, strips)
        owner = loaded.pieces.load
        joined = sparse.csr_array((np.ones(len(owner)), (np.arange(len(owner)), owner)))
        return tuple(matrix @ joined for matrix in loaded.load_matrices)

    @cached_property
    def rigid(self) -> Array:
        """The nodes' w and w′ in a unit settlement, and in a unit tilt about the middle."""
        x = self.mesh.nodes_m
        return np.stack([[x**0, x - x[-1] / 2], [0 * x, x**0]]).transpose(2, 0, 1).reshape(-1, 2)

    def statics(self, nodal_forces: Array) -> tuple[Array, Array]:
        """M at the left end of each element, and Q along it."""
        shear = -np.cumsum(nodal_forces[:-2:2], axis=0)
        rise = shear * self.mesh.lengths_m[:, None]
        return np.cumsum(nodal_forces[1:-2:2] + rise, axis=0) - rise, shear

    def bent(self, left: Array, right: Array) -> Array:
        """The nodes' w and w′, in turns, from the curvature at both ends of each element."""
        h = self.mesh.lengths_m[:, None]
        slope = _from_the_right(h * (left + right) / 2)
        w = -_from_the_right(h * (slope[1:] + h * (left + 2 * right) / 6))
        return np.stack([w, slope], axis=1).reshape(-1, left.shape[1])

    def deflected(self, nodal_forces: Array) -> Array:
        """The same from nodal forces, for B = 1."""
        moment, shear = self.statics(nodal_forces)
        return self.bent(moment, moment + shear * self.mesh.lengths_m[:, None])

    @cached_property
    def of_forces(self) -> tuple[Array, Array]:
        """From the patches' forces to their mean deflections for B = 1, and to the nodes' M."""
        spread, ends = self.load_matrices
        moment = self.statics(spread.toarray())[0] + ends[::3].toarray()
        return spread.T @ self.deflected(spread.toarray()), np.vstack([moment, 0 * moment[:1]])

    @cached_property
    def of_curvature(self) -> Array:
        """From each element's added curvature to the patches' mean deflections."""
        count = len(self.mesh.lengths_m)  # in slices, since a long beam has thousands
        units = (np.eye(count, min(256, count - i), -i) for i in range(0, count, 256))
        return np.hstack([self.load_matrices[0].T @ self.bent(unit, unit) for unit in units])

    def on(self, soil: Array, stiffness_knm2: Array) -> "PatchedBeams":
        """`soil` is each realisation's `flexibility`, shaped (realisation, patch, patch)."""
        count, size, _ = soil.shape
        matrix, lever = np.zeros((count, size + 2, size + 2)), self.load_matrices[0].T @ self.rigid
        np.divide(self.of_forces[0], stiffness_knm2[:, None, None], out=matrix[:, :size, :size])
        matrix[:, :size, :size] += soil
        matrix[:, :size, size:], matrix[:, size:, :size] = -lever, lever.T
        own = np.einsum("rii->ir", soil).copy()
        return PatchedBeams(self, stiffness_knm2, own, matrix, np.arange(count))


@dataclass(frozen=True)
class PatchedBeams:
    """A batch of beams on a continuous soil, ready for any loads: see `contact.Beams`."""

    patches: Patches
    stiffness_knm2: Array
    own: Array
    """Each patch's settlement under its own force."""
    matrices: Array
    used: Array
    """Each realisation's place among `matrices`."""
    inverses: Array | None = None

    @cached_property
    def _inverse(self) -> Array:
        if self.inverses is not None:
            return self.inverses
        try:
            return np.linalg.inv(self.matrices)
        except np.linalg.LinAlgError:
            raise ConvergenceError("the beam's equations have no solution") from None

    def _unknowns(self, right: Array, which: Array | slice = slice(None)) -> Array:
        padded = np.zeros((right.shape[1], self.matrices.shape[-1], 1))
        padded[:, : len(right), 0] = right.T
        found = np.ascontiguousarray((self._inverse[which] @ padded)[..., 0].T)
        if not np.isfinite(found.sum()):
            raise ConvergenceError("the beam's equations have no finite solution")
        return found

    def select(self, which: Array) -> "PatchedBeams":
        given = self.stiffness_knm2[which], self.own[:, which], self.matrices, self.used[which]
        return PatchedBeams(self.patches, *given, self._inverse[which])

    def touching(self, contact: Array) -> "PatchedBeams":
        """A patch under a gap gets a very soft spring, whose force tells the gap's sign."""
        matrices, size = self.matrices[self.used], len(contact)
        gap = self.own * (1 / np.maximum(contact**8, LIFTED) - 1)
        matrices[:, np.arange(size), np.arange(size)] += gap.T
        return replace(self, matrices=matrices, used=np.arange(len(matrices)), inverses=None)

    def contact(self, solution: Solution) -> tuple[Array, Array]:
        assert solution.reactions_kn is not None
        force = np.abs(solution.reactions_kn)
        if solution.contact is not None:
            force /= np.maximum(solution.contact**8, LIFTED)
        return 1.0 * (solution.reactions_kn > 0), force

    def solve(self, sizes: Array, curvature: Array | None = None) -> Solution:
        patches, (to_nodes, to_ends) = self.patches, self.patches.mesh.load_matrices
        (spread, spread_ends), loads = patches.load_matrices, to_nodes @ sizes
        free = spread.T @ patches.deflected(loads) / self.stiffness_knm2
        free += 0 if curvature is None else patches.of_curvature @ curvature
        forces, motion = np.split(self._unknowns(np.vstack([free, patches.rigid.T @ loads])), [-2])
        moment, shear = patches.statics(loads - spread @ forces)
        h, added = patches.mesh.lengths_m[:, None], 0 if curvature is None else curvature
        left, right = (each / self.stiffness_knm2 + added for each in (moment, moment + shear * h))
        nodal = patches.bent(left, right) + patches.rigid @ motion
        ends = (to_ends @ sizes - spread_ends @ forces).reshape(len(h), 3, -1)
        moment = np.vstack([moment + ends[:, 0], 0 * moment[:1]])
        both = shear + ends[:, 1:].transpose(1, 0, 2)
        return Solution(nodal[::2], nodal[1::2], moment, both, curvature, None, forces.copy())

    def relief(self, curvature: Array, which: Array | slice = slice(None)) -> Array:
        forces = self._unknowns(self.patches.of_curvature @ curvature, which)[:-2]
        return -self.patches.of_forces[1] @ forces

    def gradient(self, of_w: Array, of_ends: Array) -> tuple[Array, Array]:
        """The gradient of a weighted sum of the results by each patch's settlement, and by `sizes`.

        The weights are those of `Factorised.gradient`.
        """
        patches, (to_nodes, to_ends) = self.patches, self.patches.mesh.load_matrices
        (spread, spread_ends), h = patches.load_matrices, patches.mesh.lengths_m[:, None]
        dual = np.stack([of_w, 0 * of_w], axis=1).reshape(-1, of_w.shape[1])
        by_loads, flat = (
            patches.deflected(dual) / self.stiffness_knm2,
            of_ends.reshape(3 * len(h), -1),
        )
        by_couples = _from_the_right(of_ends[:, 0])
        by_loads[1::2] += by_couples
        by_loads[::2] -= _from_the_right(of_ends[:, 1] + of_ends[:, 2] + h * by_couples[1:])
        right = np.vstack([-spread.T @ by_loads - spread_ends.T @ flat, patches.rigid.T @ dual])
        adjoint = (right.T[:, None] @ self._inverse)[:, 0].T
        by_loads += patches.deflected(spread @ adjoint[:-2]) / self.stiffness_knm2
        by_loads += patches.rigid @ adjoint[-2:]
        return -adjoint[:-2], to_nodes.T @ by_loads + to_ends.T @ flat
