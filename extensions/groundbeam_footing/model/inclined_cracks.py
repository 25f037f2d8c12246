"""The shear that each inclined crack along a beam carries (SP 63, 8.1.33).

The soil's pressure under a crack goes straight to the column, so the crack carries only the
lesser shear of its two ends. A crack may start anywhere, and run either way. Its projection is
the length of beam that it spans, in effective depths unless a name says metres.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from groundbeam.mechanics.inclined import PROJECTIONS, SHORT, SHORTEST
from groundbeam.mechanics.mesh import Mesh
from groundbeam.mechanics.units import Array

# The resistance has kinks in the projection, where the shear is mostly smooth. So sampled beams
# find their shear on these few and on the `projections_between_loads`, and interpolate it.
COARSE_PROJECTIONS = {
    "sp63": np.array([0, SHORTEST, SHORT, 1, 1.3, 1.65, 2, 2.5, 3]),
    "paper": np.geomspace(0.3, 8, 9),
}
MOST_GAPS = 24  # with more distances between loads than this, all of `PROJECTIONS` are used


def projections_between_loads(shear_model: str, load_edges: Array) -> Array:
    """The projections just short of and just past each gap between loads, where the shear jumps.

    `load_edges` are in effective depths. The `COARSE_PROJECTIONS` are left out of the result.
    """
    fine = PROJECTIONS[shear_model][PROJECTIONS[shear_model] > 0]
    gaps = np.unique(np.round(load_edges[:, None] - load_edges, 7))
    gaps = gaps[(gaps > fine[0]) & (gaps < fine[-1])]
    if len(gaps) == 0:
        return np.empty(0)
    if len(gaps) > MOST_GAPS:
        return np.setdiff1d(fine, COARSE_PROJECTIONS[shear_model])
    # A crack that passes a load has kinks in its shear too, so a finer grid is added.
    projections = np.concatenate([gaps - 1e-6, gaps + 1e-6, fine[::4]])
    return np.setdiff1d(projections, COARSE_PROJECTIONS[shear_model])


@dataclass(frozen=True)
class ShearInterpolation:
    """Interpolates the shear from a few projections to all of the shear model's `PROJECTIONS`."""

    shear_model: str
    projections: Array
    """The `COARSE_PROJECTIONS`, and then the `projections_between_loads`."""

    @cached_property
    def _matrix(self) -> Array:
        order = np.argsort(self.projections)
        ascending = self.projections[order]
        units = np.eye(len(order))[:, order]
        fine = PROJECTIONS[self.shear_model]
        return np.transpose([np.interp(fine, ascending, unit) for unit in units])

    @cached_property
    def _nearest_rows(self) -> Array:
        """For each of `projections`, the nearest of `PROJECTIONS`."""
        return np.abs(PROJECTIONS[self.shear_model][:, None] - self.projections).argmin(axis=0)

    def __call__(self, shear_kn: Array) -> Array:
        """Both the argument and the result are shaped (projection, column)."""
        interpolated = self._matrix @ shear_kn
        # A peak between two projections goes to the nearer one, so that none is lost.
        for row in range(len(COARSE_PROJECTIONS[self.shear_model]), len(self.projections)):
            nearest = interpolated[self._nearest_rows[row]]
            np.maximum(nearest, shear_kn[row], out=nearest)
        return interpolated


@dataclass(frozen=True)
class Cracks:
    """Cracks of each projection that start at `starts_m`, and run to the left or to the right."""

    mesh: Mesh
    starts_m: Array
    projections_m: Array

    @cached_property
    def far_ends(self) -> tuple[Array, Array, Array]:
        """The element in which each crack ends, and the weights on Q at its left and right ends.

        All three are shaped (direction, projection, start). Off the beam, the weights are zero.
        """
        x = self.starts_m + np.multiply.outer([-1, 1], self.projections_m)[..., None]
        element, fraction = self.mesh.locate(x)
        on_beam = (fraction >= 0) & (fraction <= 1)
        return element, (1 - fraction) * on_beam, fraction * on_beam

    @cached_property
    def _to_far_ends(self) -> sparse.csr_array:
        """The matrix from Q at the elements' left ends, then their right, to Q at the far ends."""
        element, left_weight, right_weight = map(np.ravel, self.far_ends)
        element_count = len(self.mesh.lengths_m)
        rows = np.tile(np.arange(len(element)), 2)
        columns = np.concatenate([element, element + element_count])
        weights = np.concatenate([left_weight, right_weight])
        return sparse.csr_array((weights, (rows, columns)), shape=(len(element), 2 * element_count))

    def carried_kn(self, at_starts_kn: Array, at_element_ends_kn: Array) -> Array:
        """The size of the shear on each crack, shaped (direction, projection, start, column).

        `at_starts_kn` is shaped (start, column), and `at_element_ends_kn` is `Solution.Q_kn`.
        A crack whose ends have opposite shears carries none.
        """
        shear = self._to_far_ends @ np.concatenate(at_element_ends_kn)
        shear = shear.reshape(2, len(self.projections_m), *at_starts_kn.shape)
        shear[:, self.projections_m == 0] = at_starts_kn
        shear *= np.sign(at_starts_kn)
        np.minimum(shear, np.abs(at_starts_kn), out=shear)
        return np.maximum(shear, 0, out=shear)
