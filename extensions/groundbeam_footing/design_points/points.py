"""What FORM starts from, and what it returns."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy import sparse

from groundbeam.mechanics.units import Array, Real
from groundbeam_footing.design_points.strength_grid import StrengthGrid
from groundbeam_footing.model.limit_states import LimitState

# A point need not converge if its probability stays under HARMLESS_SHARE of the likeliest
# point's, or under HARMLESS_PROBABILITY.
HARMLESS_SHARE = 1e-2
HARMLESS_PROBABILITY = 1e-12


class StartingPoints(NamedTuple):
    """Where FORM starts, and which failure it looks for. The last axis of each is the point."""

    face: Array
    """0 where the effect fails by being positive, such as sagging, and 1 where negative."""
    station: Array
    """The position along the beam and the load combination, as an index of `LimitState.x_m`."""
    u: Array
    """The standard normal variables, as (variable, point)."""
    gradient_factors: Array
    """As (variable, point). Under 1, a factor holds its variable back, so that others lead."""
    cells: Array
    """As (cell, point): 1 for each cell of the strength grid whose failures the point covers."""

    def select(self, which: Array | slice) -> "StartingPoints":
        return StartingPoints(*(array[..., which] for array in self))

    def followed_by(self, other: "StartingPoints") -> "StartingPoints":
        pairs = zip(self, other, strict=True)
        return StartingPoints(*(np.concatenate(pair, axis=-1) for pair in pairs))


@dataclass
class DesignPoints:
    """The design points of one limit state. The first axis of each array is the point.

    With the concrete in a given cell of the grid, a point lies at its distance along its direction.
    """

    grid: StrengthGrid
    directions: sparse.csr_array
    """As (point, variable): FORM's unit vector α, over the loads, the soil and the model error."""
    cell_probabilities: Array
    """As (point, cell): the probability of failing there, with the concrete in that cell."""
    distances: Array
    """As (point, cell): how far along the direction such a failure lies, on average."""
    steel_scores: Array
    """The mean score of the steel's strength in each point's failures."""
    converged: Array
    """Whether each point needs no more iterations.

    That is so if it has stopped moving, or its probability is steady or too small to matter. It is
    also so for a point that was added only to widen the sampling. Any other point gets a warning.
    """
    recent_highest: Array
    """The greatest probability that each point had in its last few iterations."""

    @property
    def state(self) -> LimitState:
        return self.grid.state

    @property
    def probabilities(self) -> Array:
        """Each point's probability of failure, to first order."""
        return self.cell_probabilities.sum(axis=1)

    @property
    def total_probability(self) -> float:
        """A rough forecast for the limit state. It counts twice a failure that two points share."""
        return self.probabilities.sum()

    @property
    def likeliest_converged(self) -> float:
        """The greatest probability among the points that have converged, or 0."""
        return self.probabilities.max(where=self.converged, initial=0)

    def harmless(self) -> Array:
        """Whether each point has lately been too unlikely to matter, even if it still moves."""
        limit = max(HARMLESS_SHARE * self.likeliest_converged, HARMLESS_PROBABILITY)
        return self.recent_highest < limit

    def mean_failures(self) -> tuple[Array, Array]:
        """Each point's mean concrete scores in failure, as (point, row), and its mean distance."""
        weights = self.cell_probabilities / self.probabilities[:, None]
        return weights @ self.grid.centres.T, np.sum(weights * self.distances, axis=1)

    def importance_factors(self) -> dict[str, float]:
        """Each source's share of the squared distance to failure, α², averaged over the points."""
        model = self.state.model
        concrete_scores, distance = self.mean_failures()
        squares = {"concrete": np.sum(concrete_scores**2, axis=1), "steel": self.steel_scores**2}
        rows_by_source = {
            "soil": model.soil_rows,
            "load": model.load_rows,
            "model": slice(model.size, None),
        }
        for source, rows in rows_by_source.items():
            squares[source] = distance**2 * (self.directions[:, rows] ** 2).sum(axis=1)
        if self.state.sums_its_error:
            # A movement's model error stands in the steel's place.
            squares["model"], squares["steel"] = squares["steel"], squares["model"]
        weights = self.probabilities / (sum(squares.values()) + 1e-300)
        shares = {source: float(weights @ square) for source, square in squares.items()}
        total = sum(shares.values()) or 1
        return {source: share / total for source, share in shares.items()}

    def select(self, which: Array) -> "DesignPoints":
        return DesignPoints(
            grid=self.grid,
            directions=self.directions[which],
            cell_probabilities=self.cell_probabilities[which],
            distances=self.distances[which],
            steel_scores=self.steel_scores[which],
            converged=self.converged[which],
            recent_highest=self.recent_highest[which],
        )

    def capped(self, highest_probability: Real) -> "DesignPoints":
        """The same points, with none likelier than this.

        A tangent plane can promise far too much, and would then draw every sample to itself.
        """
        factors = np.minimum(highest_probability / self.probabilities, 1)
        return replace(self, cell_probabilities=self.cell_probabilities * factors[:, None])


def concatenate(groups: Sequence[DesignPoints]) -> DesignPoints:
    """Several groups of one limit state's design points, as one."""
    return DesignPoints(
        grid=groups[0].grid,
        directions=sparse.vstack([group.directions for group in groups], format="csr"),
        cell_probabilities=np.concatenate([group.cell_probabilities for group in groups]),
        distances=np.concatenate([group.distances for group in groups]),
        steel_scores=np.concatenate([group.steel_scores for group in groups]),
        converged=np.concatenate([group.converged for group in groups]),
        recent_highest=np.concatenate([group.recent_highest for group in groups]),
    )
