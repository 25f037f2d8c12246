"""A beam cut into Hermite finite elements: its nodes, its loads, and its results between nodes.

Within an element of length h, w is the cubic that has the nodes' w and w′. A load becomes the
consistent nodal forces, which do the same work on that cubic (Cook, Malkus, Plesha and Witt,
Concepts and Applications of Finite Element Analysis). The last axis of a result is the realisation.
"""

import math
from bisect import bisect_left
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy import sparse

from groundbeam.errors import InputError, positive
from groundbeam.mechanics.loads import SAME_PLACE_M, Force, Load, breakpoints, forces
from groundbeam.mechanics.quadrature import gauss_rule
from groundbeam.mechanics.units import Array, Effects

MOST_ELEMENTS = 20_000
JUST_LEFT_M = 1e-5  # M jumps at a column's moment, so a node this near holds its value on the left

# Rows are the cubics for w and h·w′ at the left end and then at the right, in powers of x/h.
HERMITE = np.array([[1, 0, -3, 2], [0, 1, -2, 1], [0, 0, 3, -2], [0, 0, -1, 1]], dtype=float)


def shape_functions(t: Array, length: Array, derivative: int = 0) -> Array:
    """The four Hermite functions, on a new last axis, at the fraction `t` of an element."""
    series = np.polynomial.polynomial.polyder(HERMITE.T, derivative)
    values = np.moveaxis(np.polynomial.polynomial.polyval(t, series), 0, -1)
    # The two functions for w′ carry a factor h, and each derivative by x divides by h.
    return values * length[..., None] ** (np.array([0, 1, 0, 1]) - derivative)


def towards_the_ends(start_m: float, end_m: float, size_m: float, halvings: int) -> Array:
    """Extra nodes that refine the mesh, at size/2, size/4 and so on from each end."""
    steps = size_m / 2.0 ** np.arange(1, halvings + 1)
    return np.concatenate([start_m + steps, end_m - steps])


def mesh_nodes(
    start_m: float, end_m: float, loads: Sequence[Load], size_m: float, more_m: Iterable[float] = ()
) -> Array:
    """Nodes at most `size_m` apart, with one wherever a load changes and at each of `more_m`."""
    positive(element_m=size_m)
    if (end_m - start_m) / size_m > MOST_ELEMENTS:
        raise InputError(
            f"{end_m - start_m:g} m of beam in elements of {size_m:.2g} m is over {MOST_ELEMENTS} "
            "elements: check the length, the stiffness, and each decay_per_m and wave_per_m"
        )
    columns = forces(loads)
    wanted = [*(force.x_m for force in columns), *more_m, *breakpoints(loads)]
    for force in columns:
        wanted += [force.x_m - force.width_m / 4, force.x_m + force.width_m / 4]
    wanted += [force.x_m - JUST_LEFT_M for force in columns if force.moment_knm]

    # Of two positions that differ only by rounding, the one that is wanted first gets the node.
    fixed = [start_m, end_m]
    for x in wanted:
        if start_m < x < end_m:
            after = bisect_left(fixed, x)
            if min(x - fixed[after - 1], fixed[after] - x) > SAME_PLACE_M:
                fixed.insert(after, x)

    spans = []
    for left, right in pairwise(fixed):
        elements = max(1, math.ceil((right - left) / size_m - 1e-9))
        spans.append(np.linspace(left, right, elements, endpoint=False))
    return np.concatenate([*spans, [end_m]])


@dataclass(frozen=True)
class Solution:
    """The results of a batch of beams. w, w′ and M are shaped (node, realisation)."""

    w_m: Array
    slope: Array
    M_knm: Array
    Q_kn: Array
    """Q at the left and the right end of each element, shaped (2, element, realisation)."""
    curvature: Array | None = None
    """What cracks add to M/B in each element, if the beam may crack."""
    contact: Array | None = None
    """The share of each element, or boundary element, that touches a soil which cannot pull."""
    reactions_kn: Array | None = None
    """The force on each boundary element of a continuous soil."""

    def _arrays(self) -> dict[str, Array]:
        return {name: array for name, array in vars(self).items() if array is not None}

    def among(self, which: Array, count: int) -> "Solution":
        """A batch of `count` realisations, in which these are `which` and the rest are zero."""
        zeros = {name: np.zeros((*a.shape[:-1], count)) for name, a in self._arrays().items()}
        batch = Solution(**zeros)
        batch.put(which, self)
        return batch

    def put(self, which: Array, other: "Solution") -> None:
        """Overwrite the realisations `which` with `other`."""
        for name, array in other._arrays().items():
            getattr(self, name)[..., which] = array


class Pieces(NamedTuple):
    """The loads cut up by the mesh: one piece for a point load, and else one in each element."""

    load: Array
    """The index of the load that each piece is part of."""
    points_m: Array
    """The Gauss points, shaped (piece, 3)."""
    forces_kn: Array
    """The force at each of those points."""
    moment_knm: Array
    """A point load's moment."""


@dataclass(frozen=True)
class Mesh:
    """Nodes and loads. A solver is also given `sizes`: a factor on each of the `pieces`."""

    nodes_m: Array
    loads: Sequence[Load]

    @cached_property
    def lengths_m(self) -> Array:
        return np.diff(self.nodes_m)

    @cached_property
    def middles_m(self) -> Array:
        return self.nodes_m[:-1] + self.lengths_m / 2

    def _cut(self, index: int, load: Load) -> Pieces:
        nodes, weights, _ = gauss_rule(3)
        start, end = load.span_m
        if isinstance(load, Force) and start == end:
            points = np.full((1, 3), start)
            forces_kn = load.force_kn * weights[None] / 2
            moments = np.array([load.moment_knm])
        else:
            edges = np.unique(np.clip(self.nodes_m, start, end))[:, None]
            half_widths = np.diff(edges, axis=0) / 2
            points = edges[:-1] + half_widths * (1 + nodes)
            forces_kn = load.pressure_kn_m(points) * weights * half_widths
            moments = np.zeros(len(points))
        return Pieces(np.full(len(points), index), points, forces_kn, moments)

    @cached_property
    def pieces(self) -> Pieces:
        by_load = [self._cut(index, load) for index, load in enumerate(self.loads)]
        return Pieces(
            load=np.concatenate([pieces.load for pieces in by_load]),
            points_m=np.concatenate([pieces.points_m for pieces in by_load]),
            forces_kn=np.concatenate([pieces.forces_kn for pieces in by_load]),
            moment_knm=np.concatenate([pieces.moment_knm for pieces in by_load]),
        )

    @cached_property
    def load_matrices(self) -> tuple[sparse.csr_array, sparse.csr_array]:
        """Two matrices that multiply the pieces' sizes, shaped (2·node, piece), (3·element, piece).

        The first gives the force and the couple at each node. The second gives the fixed-end
        forces: what the loads add to M and Q at each element's left end, and to Q at its right.
        """
        _, points, forces_kn, moments = self.pieces
        element = self.locate(points[:, 1])[0][:, None]
        length = self.lengths_m[element]
        t = (points - self.nodes_m[element]) / length
        nodal = np.einsum("pg,pgi->pi", forces_kn, shape_functions(t, length))
        nodal += moments[:, None] * shape_functions(t[:, 1], length[:, 0], 1)
        # A load on a node belongs to neither element, so Q or M jumps there.
        inside = (t[:, 1:2] > 0) & (t[:, 1:2] < 1)
        fixed_end = nodal[:, [1, 0, 2]] * [-1, 1, -1] * inside

        def matrix(values: Array, rows: Array, height: int) -> sparse.csr_array:
            columns = np.repeat(np.arange(len(values)), values.shape[1])
            shape = (height, len(values))
            return sparse.csr_array((values.ravel(), (rows.ravel(), columns)), shape)

        to_nodes = matrix(nodal, 2 * element + np.arange(4), 2 * len(self.nodes_m))
        to_ends = matrix(fixed_end, 3 * element + np.arange(3), 3 * len(self.lengths_m))
        return to_nodes, to_ends

    def locate(self, x_m: Array) -> tuple[Array, Array]:
        """The element that starts at or before each position, and the fraction along it."""
        element = np.clip(np.searchsorted(self.nodes_m, x_m, "right"), 1, len(self.lengths_m)) - 1
        return element, (x_m - self.nodes_m[element]) / self.lengths_m[element]

    def shear_kn(self, solution: Solution, x_m: Array) -> Array:
        """Q, taken as linear within an element. At a force it is the value just to its right."""
        e, t = self.locate(x_m)
        left, right = solution.Q_kn
        return left[e] + t[:, None] * (right[e] - left[e])

    def effects(self, solution: Solution, x_m: Array) -> Effects:
        """w, M and Q, each shaped (position, realisation).

        At a load they are the values just to its right, and at the far end those just to its left.
        """
        e, t = self.locate(x_m)
        length = self.lengths_m[e]
        shapes = shape_functions(t, length)
        w, slope = solution.w_m, solution.slope
        deflection = np.einsum("xi,ixr->xr", shapes, [w[e], slope[e], w[e + 1], slope[e + 1]])

        # Q is the slope of M, so the same cubics interpolate M.
        q_left, q_right = solution.Q_kn
        ends = np.array([solution.M_knm[e], q_left[e], solution.M_knm[e + 1], q_right[e]])
        moment = np.einsum("xi,ixr->xr", shapes, ends)
        shear = np.einsum("xi,ixr->xr", shape_functions(t, length, 1), ends)

        # M may jump at the right end of a very short element, and then its cubic means nothing.
        short = length[:, None] <= 100 * JUST_LEFT_M
        moment = np.where(short, ends[0] + (t * length)[:, None] * ends[1], moment)
        shear = np.where(short, self.shear_kn(solution, x_m), shear)
        return Effects(deflection, moment, shear)
