"""The shear that each inclined crack along a beam carries (SP 63, 8.1.33).

The soil's pressure under a crack goes straight to the column, so the crack carries only the
lesser shear of its two ends. A crack may start anywhere, and run either way.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from groundbeam.mechanics.inclined import PROJECTIONS, SHORT, SHORTEST
from groundbeam.mechanics.mesh import Mesh
from groundbeam.mechanics.units import Array

# The resistance has kinks in the projection, where the shear is mostly smooth. So sampled beams
# find their shear on these few and on the `spans`, and interpolate it.
FEW = {
    "sp63": np.array([0, SHORTEST, SHORT, 1, 1.3, 1.65, 2, 2.5, 3]),
    "paper": np.geomspace(0.3, 8, 9),
}


MOST_SPANS = 24


def spans(model: str, marks: Array) -> Array:
    """The projections just short of and just past each gap between loads, where the shear jumps.

    `marks` are the loads' edges, in effective depths.
    """
    cracks = PROJECTIONS[model][PROJECTIONS[model] > 0]
    gaps = np.unique(np.round(marks[:, None] - marks, 7))
    gaps = gaps[(gaps > cracks[0]) & (gaps < cracks[-1])]
    # A crack that passes a load has kinks in its shear too, so then a finer grid is added.
    near = np.r_[gaps - 1e-6, gaps + 1e-6, cracks[::4] if len(gaps) else []]
    found = near if len(gaps) <= MOST_SPANS else cracks
    return np.setdiff1d(found, FEW[model])


@dataclass(frozen=True)
class Interpolation:
    """From the shear on the `known` projections to that on all of the model's."""

    model: str
    known: Array

    @cached_property
    def _matrix(self) -> Array:
        order = np.argsort(self.known)
        units = np.eye(len(order))[:, order]
        return np.transpose(
            [np.interp(PROJECTIONS[self.model], self.known[order], e) for e in units]
        )

    @cached_property
    def _nearest(self) -> Array:
        return np.abs(PROJECTIONS[self.model][:, None] - self.known).argmin(axis=0)

    def __call__(self, shear_kn: Array) -> Array:
        """A peak between two projections goes to the nearer one, so that none is lost."""
        found = self._matrix @ shear_kn
        for row in range(len(FEW[self.model]), len(self.known)):
            np.maximum(near := found[self._nearest[row]], shear_kn[row], out=near)
        return found


@dataclass(frozen=True)
class Cracks:
    """Cracks of each projection that start at `starts_m`, and run to the left or to the right."""

    mesh: Mesh
    starts_m: Array
    projections_m: Array

    @cached_property
    def far_ends(self) -> tuple[Array, Array, Array]:
        """Each far end's element, and the weights of Q at its ends, as (way, crack, start)."""
        x = self.starts_m + np.multiply.outer([-1, 1], self.projections_m)[..., None]
        element, t = self.mesh.locate(x)
        on_beam = (t >= 0) & (t <= 1)
        return element, (1 - t) * on_beam, t * on_beam

    @cached_property
    def _to_far_ends(self) -> sparse.csr_array:
        (element, *weights), count = map(np.ravel, self.far_ends), len(self.mesh.lengths_m)
        places = np.tile(np.arange(len(element)), 2), np.r_[element, element + count]
        return sparse.csr_array((np.concatenate(weights), places), (len(element), 2 * count))

    def carried_kn(self, at_starts_kn: Array, ends_kn: Array) -> Array:
        """The size of the shear on each crack, as (way, crack, start, realisation).

        `ends_kn` is `Solution.Q_kn`. A crack whose ends have opposite shears carries none.
        """
        far = self._to_far_ends @ np.concatenate(ends_kn)
        far = far.reshape(2, len(self.projections_m), *at_starts_kn.shape)
        far[:, self.projections_m == 0] = at_starts_kn
        far *= np.sign(at_starts_kn)
        np.minimum(far, np.abs(at_starts_kn), out=far)
        return np.maximum(far, 0, out=far)
