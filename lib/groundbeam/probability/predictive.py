"""What a few measurements say about the next value, if the quantity is normal."""

from collections.abc import Callable, Sequence

import numpy as np
from scipy.special import ndtr, stdtrit

from groundbeam.errors import InputError, finite
from groundbeam.mechanics.materials import Normal
from groundbeam.mechanics.units import Array


def fitted(values: Sequence[float]) -> Normal:
    """The normal law with the sample's mean and standard deviation, taken as if they were exact."""
    finite(measurements=values)
    if np.size(values) < 2:
        raise InputError("at least two measurements are needed to tell a standard deviation")
    return Normal(float(np.mean(values)), float(np.std(values, ddof=1)))


def student(values: Sequence[float]) -> Callable[[Array], Array]:
    """The next value at a normal score, by Student's law, which allows for the sample's size."""
    normal, scores = fitted(values), np.linspace(-13, 13, 1041)
    tail = stdtrit(len(values) - 1, ndtr(-np.abs(scores)))
    table = normal.at(np.copysign(tail, scores) * np.sqrt(1 + 1 / len(values)))
    return lambda u: np.interp(u, scores, table)
