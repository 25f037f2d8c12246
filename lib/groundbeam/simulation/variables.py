"""Which rows of the standard normal variables `u` stand for each random quantity."""

from copy import copy
from typing import Self

import numpy as np

from groundbeam.mechanics.soil import RandomField
from groundbeam.mechanics.units import Array
from groundbeam.probability.distributions import factor, factor_slope
from groundbeam.probability.fields import Autoregression

CONCRETE_ROWS = 2


class Variables:
    """One random quantity: its rows of `u`, and the values that they give at each of `x_m`."""

    def __init__(self, first_row: int, field: RandomField, x_m: Array, distribution: str) -> None:
        self.process = Autoregression(field, x_m)
        self.rows = slice(first_row, first_row + self.process.size)
        self.field = field
        self.distribution = distribution
        self.used: Array | slice = slice(None)

    def restricted_to(self, used: Array | slice) -> Self:
        """The same variables, which give values only at the positions `x_m[used]`."""
        restricted = copy(self)
        restricted.used = used
        return restricted

    def values(self, u: Array) -> Array:
        """The quantity, shaped (position, realisation)."""
        scores = self.process.draw(u[self.rows])[self.used]
        values = factor(self.distribution, self.field.cov, scores)
        if self.field.mean != 1:
            values *= self.field.mean
        return values

    def chain_rule(self, u: Array, grad_values: Array, grad_u: Array) -> None:
        """Fill this quantity's rows of `grad_u`, from the gradient with respect to `values`."""
        scores = self.process.draw(u[self.rows])
        grad_scores = np.zeros_like(scores)
        grad_scores[self.used] = factor_slope(self.distribution, self.field.cov, scores[self.used])
        grad_scores[self.used] *= grad_values * self.field.mean
        grad_u[self.rows] = self.process.pull_back(grad_scores)


class Rows:
    """Hands out the rows of `u` in turn. If `linear`, it makes every quantity normal."""

    def __init__(self, linear: bool) -> None:
        self.size = CONCRETE_ROWS
        self.linear = linear

    def add(self, field: RandomField, distribution: str, x_m: Array | None = None) -> Variables:
        """Give rows to a field at the positions `x_m`, or else to a single random value."""
        law = "normal" if self.linear else distribution
        variables = Variables(self.size, field, np.zeros(1) if x_m is None else x_m, law)
        self.size = variables.rows.stop
        return variables
