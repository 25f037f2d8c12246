"""A beam cut into Hermite elements: where its loads act, and its results between the nodes.

The last axis of every array is the realisation.
"""

from bisect import bisect_left, insort
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, fields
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
    return values * length[..., None] ** (np.array([0, 1, 0, 1]) - derivative)


def towards_the_ends(start_m: float, end_m: float, size_m: float, halvings: int) -> Array:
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
    columns, marks = forces(loads), [start_m, end_m]
    wanted = [*(force.x_m for force in columns), *more_m, *breakpoints(loads)]
    wanted += [force.x_m + side * force.width_m / 4 for force in columns for side in (-1, 1)]
    wanted += [force.x_m - JUST_LEFT_M for force in columns if force.moment_knm]
    for x in (x for x in wanted if start_m < x < end_m):
        after = bisect_left(marks, x)
        if min(x - marks[after - 1], marks[after] - x) > SAME_PLACE_M:
            insort(marks, x)
    spans = [
        np.linspace(a, b, max(1, int(np.ceil((b - a) / size_m - 1e-9))), endpoint=False)
        for a, b in pairwise(marks)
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
    contact: Array | None = None
    """The share of each element, or patch, that touches a soil which cannot pull."""
    reactions_kn: Array | None = None
    """The force on each patch of a continuous soil."""

    def among(self, which: Array, count: int) -> "Solution":
        """As the realisations `which` of so many, of which the rest are zero."""
        given = {name: values for name, values in vars(self).items() if values is not None}
        whole = Solution(**{name: np.zeros((*v.shape[:-1], count)) for name, v in given.items()})
        whole.put(which, self)
        return whole

    def put(self, which: Array, other: "Solution") -> None:
        """Take `other` for the realisations `which`."""
        for field in fields(self):
            if (values := getattr(other, field.name)) is not None:
                getattr(self, field.name)[..., which] = values


class Pieces(NamedTuple):
    """The loads cut up by the mesh: one piece for a point load, and else one in each element."""

    load: Array
    """The index of the load that each piece is part of."""
    points_m: Array
    """Three Gauss points for each piece."""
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

    @cached_property
    def pieces(self) -> Pieces:
        (nodes, weights, _), parts = gauss_rule(3), []
        for index, load in enumerate(self.loads):
            start, end = load.span_m
            if isinstance(load, Force) and start == end:
                points, shares = np.full((1, 3), start), load.force_kn * weights[None] / 2
                moments = np.array([load.moment_knm])
            else:
                ends = np.unique(np.clip(self.nodes_m, start, end))[:, None]
                half = np.diff(ends, axis=0) / 2
                points = ends[:-1] + half * (1 + nodes)
                shares, moments = load.pressure_kn_m(points) * weights * half, np.zeros(len(half))
            parts.append((np.full(len(points), index), points, shares, moments))
        return Pieces(*(np.concatenate(column) for column in zip(*parts, strict=True)))

    @cached_property
    def load_matrices(self) -> tuple[sparse.csr_array, sparse.csr_array]:
        """From the pieces' sizes to nodal forces, and to what they add to the end forces."""
        _, points, shares, moments = self.pieces
        element = self.locate(points[:, 1])[0][:, None]
        length = self.lengths_m[element]
        t = (points - self.nodes_m[element]) / length
        nodal = np.einsum("pg,pgi->pi", shares, shape_functions(t, length))
        nodal += moments[:, None] * shape_functions(t[:, 1], length[:, 0], 1)
        # A load on a node belongs to neither element, so Q or M jumps there.
        ends = nodal[:, [1, 0, 2]] * [-1, 1, -1] * ((t > 0) & (t < 1))[:, 1:2]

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

    def shear_kn(self, solution: Solution, x_m: Array) -> Array:
        """Q between the nodes. At a force it is the value just to its right."""
        (e, t), (left, right) = self.locate(x_m), solution.Q_kn
        return left[e] + t[:, None] * (right[e] - left[e])

    def effects(self, solution: Solution, x_m: Array) -> Effects:
        """w, M and Q between the nodes, just right of a load, and at the far end just left."""
        (e, t), (left, right) = self.locate(x_m), solution.Q_kn
        length, w, slope = self.lengths_m[e], solution.w_m, solution.slope
        shapes = shape_functions(t, length)
        deflection = np.einsum("xi,ixr->xr", shapes, [w[e], slope[e], w[e + 1], slope[e + 1]])
        ends = np.array([solution.M_knm[e], left[e], solution.M_knm[e + 1], right[e]])
        short = length[:, None] <= 100 * JUST_LEFT_M
        # M may jump at the right end of a very short element, and then its cubic means nothing.
        moment = ends[0] + (t * length)[:, None] * ends[1]
        moment = np.where(short, moment, np.einsum("xi,ixr->xr", shapes, ends))
        shear = np.einsum("xi,ixr->xr", shape_functions(t, length, 1), ends)
        return Effects(deflection, moment, np.where(short, self.shear_kn(solution, x_m), shear))
