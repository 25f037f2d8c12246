"""The importance sampling density: a mixture of normal densities, one at each design point.

See Melchers, "Importance sampling in structural systems", Structural Safety 6 (1989). Some samples
are drawn with no shift at all, which is the defensive mixture of Hesterberg, "Weighted average
importance sampling and defensive mixture distributions", Technometrics 37 (1995).
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import ndtr, ndtri

from groundbeam.mechanics.units import Array
from groundbeam_footing.design_points.points import DesignPoints

# A point is picked in proportion to this power of its probability, in case FORM has that wrong.
FLATTENING_POWER = 0.85
LEAST_PLAIN_SHARE = 0.03  # of the samples; no weight can exceed its reciprocal


@dataclass(frozen=True)
class SamplingDensity:
    """Picks a design point and a cell of concrete, and shifts the other variables to that point.

    Each sample is weighed against the whole mixture. So the estimate is unbiased however good
    the design points are, and a failure that several of them share is counted once.
    """

    points: DesignPoints

    @cached_property
    def plain_share(self) -> float:
        """The share of samples that are not shifted. Failures that are common need no help."""
        return float(np.clip(2.5 * self.points.total_probability, LEAST_PLAIN_SHARE, 1))

    @cached_property
    def _pick_probabilities(self) -> Array:
        """How often a shifted sample takes each point and cell, as (point, cell)."""
        probabilities = self.points.cell_probabilities
        shares = (probabilities / probabilities.max()) ** FLATTENING_POWER
        by_point = shares.sum(axis=1, keepdims=True) + 1e-300
        # A point that did not converge may be the likeliest, so it is sampled as if it were.
        shares *= np.where(self.points.converged[:, None], 1, by_point.max() / by_point)
        return shares / shares.sum()

    def draw(self, random: np.random.Generator, count: int) -> tuple[Array, Array]:
        """`count` realisations as (variable, realisation), and the weight of each."""
        points, grid = self.points, self.points.grid
        u = random.standard_normal((points.state.size, count))
        shifted = np.flatnonzero(random.random(count) >= self.plain_share)
        chances = self._pick_probabilities
        picks = random.choice(chances.size, len(shifted), p=chances.ravel())
        point, cell = np.unravel_index(picks, chances.shape)
        u[:, shifted] += points.directions[point].toarray().T * points.distances[point, cell]

        # The concrete keeps its true distribution, but within the cell that was picked.
        lower_edges = grid.lower_edge_indices[:, cell]
        low = ndtr(grid.edges[lower_edges])
        high = ndtr(grid.edges[lower_edges + 1])
        fractiles = low + (high - low) * random.random(low.shape)
        u[np.ix_(np.array(grid.rows), shifted)] = ndtri(np.clip(fractiles, 1e-30, 1 - 1e-16))
        return u, self.weights(u)

    def weights(self, u: Array) -> Array:
        """The true density over this one, for each column of `u`."""
        points, grid = self.points, self.points.grid
        cell = grid.cells_of(u)
        distance = points.distances[:, cell]
        # φ(u − d·α)/φ(u) = exp(d·α·u − d²/2), as (point, realisation).
        by_point = np.exp(distance * (points.directions @ u) - distance**2 / 2)
        mixed = np.sum(self._pick_probabilities[:, cell] * by_point, axis=0)
        shifted_over_true = mixed / grid.probabilities[cell]
        return 1 / (self.plain_share + (1 - self.plain_share) * shifted_over_true)
