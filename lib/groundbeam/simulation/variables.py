"""The rows of `u` that stand for one random quantity."""

from copy import copy
from typing import Self

import numpy as np

from groundbeam.mechanics.soil import RandomField
from groundbeam.mechanics.units import Array
from groundbeam.probability.distributions import factor, factor_slope
from groundbeam.probability.fields import Autoregression


class Variables:
    """Some rows of `u`, and the values of `field` that they give at each of `x_m`."""

    def __init__(self, first: int, field: RandomField, x_m: Array, distribution: str) -> None:
        self.process = Autoregression(field, x_m)
        self.rows = slice(first, first + self.process.size)
        self.field, self.distribution = field, distribution
        self.used: Array | slice = slice(None)

    def only(self, used: Array | slice) -> Self:
        """The same variables, seen at only some of `x_m`."""
        part = copy(self)
        part.used = used
        return part

    def values(self, u: Array) -> Array:
        scores = self.process.draw(u[self.rows])[self.used]
        values = factor(self.distribution, self.field.cov, scores)
        return values if self.field.mean == 1 else np.multiply(values, self.field.mean, out=values)

    def pull_back(self, u: Array, by_values: Array, gradient: Array) -> None:
        """Turn a gradient by `values` into these rows of one by `u`."""
        scores = self.process.draw(u[self.rows])
        by_scores = np.zeros_like(scores)
        by_scores[self.used] = factor_slope(self.distribution, self.field.cov, scores[self.used])
        by_scores[self.used] *= by_values * self.field.mean
        gradient[self.rows] = self.process.pull_back(by_scores)


class Rows:
    """Hands out the rows of `u`, after the two of the concrete.

    If `linear`, every quantity is its mean plus its standard deviation times a score.
    """

    def __init__(self, linear: bool) -> None:
        self.size, self.linear = 2, linear

    def add(self, field: RandomField, distribution: str, x_m: Array | None = None) -> Variables:
        law = "normal" if self.linear else distribution
        variables = Variables(self.size, field, np.zeros(1) if x_m is None else x_m, law)
        self.size = variables.rows.stop
        return variables
