"""Normal, lognormal and Gumbel factors with a mean of 1, as functions of a normal score."""

import numpy as np
from scipy.special import log_ndtr

from groundbeam.errors import one_of
from groundbeam.mechanics.loads import DISTRIBUTIONS
from groundbeam.mechanics.units import Array, Real

__all__ = ["factor", "factor_slope"]


def factor(distribution: str, cov: Real, u: Array) -> Array:
    """The value that is as likely to be exceeded as the standard normal `u`."""
    one_of(DISTRIBUTIONS, distribution=distribution)
    if distribution == "normal":
        return 1 + cov * u
    if distribution == "lognormal":
        log_variance = np.log1p(cov**2)
        return np.exp(np.sqrt(log_variance) * u - log_variance / 2)
    standard_gumbel = -np.log(-log_ndtr(np.minimum(u, 37)))  # beyond 37, Φ rounds to 1
    return 1 + cov * np.sqrt(6) / np.pi * (standard_gumbel - np.euler_gamma)


def factor_slope(distribution: str, cov: Real, u: Array) -> Array:
    """The derivative of `factor` with respect to `u`, by central differences."""
    step = 1e-4
    return (factor(distribution, cov, u + step) - factor(distribution, cov, u - step)) / (2 * step)
