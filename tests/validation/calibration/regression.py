"""A lognormal factor that goes as a power of the depth, fitted to tests and to lower bounds."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import optimize, stats

from groundbeam.mechanics.units import Array
from validation.calibration.specimens import Specimen


class Law(NamedTuple):
    """log(ratio) is normal, with the mean level + power·log(depth in m)."""

    level: float
    power: float
    spread: float

    def centres(self, specimens: Sequence[Specimen]) -> Array:
        return self.level + self.power * np.log([each.depth_m for each in specimens])


def _misfit(residuals: Array, at_least: Array, spread: float) -> float:
    """The negative log-likelihood, in which a lower bound counts by the chance of exceeding it."""
    law = stats.norm(0, spread)
    return -float(np.sum(np.where(at_least, law.logsf(residuals), law.logpdf(residuals))))


def _data(specimens: Sequence[Specimen]) -> tuple[Array, Array]:
    return np.log([each.ratio for each in specimens]), np.array(
        [each.at_least for each in specimens]
    )


def _likeliest(residuals: Array, at_least: Array, columns: Array) -> tuple[Array, float]:
    def misfit(x: Array) -> float:
        return _misfit(residuals - x[1:] @ columns, at_least, np.exp(x[0]))

    best = optimize.minimize(misfit, [np.log(residuals.std()), *[0] * len(columns)]).x
    return best[1:], float(np.exp(best[0]))


def fitted(specimens: Sequence[Specimen], *, by_depth: bool = True) -> Law:
    """The effect of depth from all tests, and the level and scatter from their weaker half.

    Only that half decides a failure. A lognormal law is symmetric, so very strong beams would
    otherwise lengthen its weak tail.
    """
    logs, at_least = _data(specimens)
    columns = np.array(
        [np.ones(len(logs)), np.log([each.depth_m for each in specimens]) * by_depth]
    )
    (level, power), _ = _likeliest(logs, at_least, columns)
    residuals = logs - [level, power] @ columns
    (shift,), spread = _likeliest(np.minimum(residuals, 0), at_least | (residuals > 0), columns[:1])
    return Law(float(level + shift), float(power) * by_depth, spread)


class Unseen(NamedTuple):
    """How the tests fare, each under the law that is fitted to the series other than its own."""

    spread: float
    """Of the weaker half."""
    below: int
    """The failures under that law's 5% fractile."""


def on_unseen_series(specimens: Sequence[Specimen], *, by_depth: bool = True) -> Unseen:
    (logs, at_least), series = _data(specimens), np.array([each.series for each in specimens])
    residuals, below = np.empty(len(logs)), 0
    for name in np.unique(series):
        law = fitted([each for each in specimens if each.series != name], by_depth=by_depth)
        own = series == name
        residuals[own] = (logs - law.centres(specimens))[own]
        below += int(np.sum(own & ~at_least & (residuals < -1.645 * law.spread)))
    weak = np.minimum(residuals, 0), at_least | (residuals > 0)
    return Unseen(_likeliest(*weak, np.empty((0, len(logs))))[1], below)
