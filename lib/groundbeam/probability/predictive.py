"""Probabilistic design from a few measurements, to set beside design by possibility."""

from collections.abc import Callable, Sequence

import numpy as np
from scipy.special import ndtr, stdtrit

from groundbeam.errors import InputError, between, finite
from groundbeam.mechanics.materials import Normal
from groundbeam.mechanics.steel import moment_per_mpa
from groundbeam.mechanics.units import Array
from groundbeam.probability.gaussian import failure_probability

__all__ = ["Law", "fitted", "required_modulus_cm3", "student"]

Law = Callable[[Array], Array]
"""A variable, as its value at each standard normal score."""


def fitted(values: Sequence[float]) -> Normal:
    """The normal law with the sample's mean and standard deviation, taken as if they were exact."""
    finite(measurements=values)
    if np.size(values) < 2:
        raise InputError("at least two measurements are needed to tell a standard deviation")
    return Normal(float(np.mean(values)), float(np.std(values, ddof=1)))


def student(values: Sequence[float]) -> Law:
    """The next value at a normal score, by Student's law, which allows for the sample's size."""
    normal, scores = fitted(values), np.linspace(-13, 13, 1041)
    tail = stdtrit(len(values) - 1, ndtr(-np.abs(scores)))
    table = normal.at(np.copysign(tail, scores) * np.sqrt(1 + 1 / len(values)))
    return lambda u: np.interp(u, scores, table)


def required_modulus_cm3(
    uniform_knm: Law, point_knm: Law, yield_mpa: Law, probability: float
) -> float:
    """The least W at which the two moments together bring yielding with this probability."""
    between(1e-12, 0.5, probability=probability)

    def too_likely(modulus_cm3: float) -> bool:
        unit = moment_per_mpa(modulus_cm3)
        return probability < failure_probability(
            lambda a, b, c: unit * yield_mpa(c) - uniform_knm(-a) - point_knm(-b), 3
        )

    zero = np.zeros(1)
    low = float((uniform_knm(zero) + point_knm(zero))[0] / yield_mpa(zero)[0]) / moment_per_mpa(1.0)
    high = 64 * low
    if too_likely(high):
        return np.inf  # the strength itself is too likely to be near zero
    while high > 1.0002 * low:
        middle = np.sqrt(low * high)
        low, high = (middle, high) if too_likely(middle) else (low, middle)
    return high
