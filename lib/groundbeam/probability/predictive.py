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
    normal = fitted(values)
    scores = np.linspace(-13, 13, 1041)
    # The lower tail keeps its digits, so both halves of the table are taken from it.
    t = np.copysign(stdtrit(len(values) - 1, ndtr(-np.abs(scores))), scores)
    table = normal.at(t * np.sqrt(1 + 1 / len(values)))
    return lambda u: np.interp(u, scores, table)


def required_modulus_cm3(
    uniform_knm: Law, point_knm: Law, yield_mpa: Law, probability: float
) -> float:
    """The least W at which the two moments together bring yielding with this probability."""
    between(1e-12, 0.5, probability=probability)

    def too_likely(modulus_cm3: float) -> bool:
        knm_per_mpa = moment_per_mpa(modulus_cm3)

        def margin(u_uniform: Array, u_point: Array, u_yield: Array) -> Array:
            return knm_per_mpa * yield_mpa(u_yield) - uniform_knm(-u_uniform) - point_knm(-u_point)

        return failure_probability(margin, dimensions=3) > probability

    # Bisection, upward from the W that just carries the median loads.
    median = np.zeros(1)
    median_knm = (uniform_knm(median) + point_knm(median))[0]
    low = float(median_knm / yield_mpa(median)[0]) / moment_per_mpa(1.0)
    high = 64 * low
    if too_likely(high):
        return np.inf  # the strength itself is too likely to be near zero
    while high > 1.0002 * low:
        middle = np.sqrt(low * high)
        if too_likely(middle):
            low = middle
        else:
            high = middle
    return high
