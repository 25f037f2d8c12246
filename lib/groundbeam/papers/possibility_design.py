"""Paper 5: design by possibility theory, for quantities known from a few measurements.

- Eq. 1 and 2, the condition of strength: `moment_per_mpa`.
- Eq. 3, a quantity's possibility: `Fuzzy.possibility` and `from_range`.
- Eq. 4, the possibility of failure: `reliability` and `spreads_apart`.
- Eq. 5, the β of a target: `target_spreads`.
- Eq. 6, the required W: `required_modulus_cm3`.
- Eq. 7 and 8 are lost in our copy.
- Eq. 9 and 10, W under two loads: `required_modulus_cm3` of their `Fuzzy` sum.
- Eq. 11 and 12, the deflection: `deflection_per_knm` and `deflection_m`.
- Eq. 13, the required J: `required_inertia_cm4`.
- Eq. 14, both criteria together: `series_system`.
- Ours, to compare with: `predictive`, a probabilistic design from the same measurements.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from math import copysign, exp, inf, log, nextafter, sqrt
from typing import NamedTuple

import numpy as np

from groundbeam.errors import InputError, between, finite, non_negative, positive
from groundbeam.mechanics.steel import deflection_per_knm, lightest, moment_per_mpa
from groundbeam.mechanics.units import Real
from groundbeam.probability import predictive

__all__ = [
    "Fuzzy",
    "Reliability",
    "deflection_m",
    "deflection_per_knm",
    "from_measurements",
    "from_normative",
    "from_range",
    "lightest",
    "moment_per_mpa",
    "predictive",
    "reliability",
    "required_inertia_cm4",
    "required_modulus_cm3",
    "series_system",
    "spreads_apart",
    "target_spreads",
]


@dataclass(frozen=True)
class Fuzzy:
    """A quantity whose value x has the possibility exp(−((x − centre)/spread)²) (eq. 3).

    Spreads add in a sum, where the standard deviations of independent variables would not.
    """

    centre: Real
    spread: Real

    def __post_init__(self) -> None:
        finite(centre=self.centre)
        non_negative(spread=self.spread)

    def __add__(self, other: "Fuzzy") -> "Fuzzy":
        return Fuzzy(self.centre + other.centre, self.spread + other.spread)

    def __mul__(self, factor: float) -> "Fuzzy":
        return Fuzzy(self.centre * factor, self.spread * abs(factor))

    def possibility(self, x: Real) -> Real:
        if self.spread == 0:
            return 1.0 * (np.asarray(x) == self.centre)
        return np.exp(-(((x - self.centre) / self.spread) ** 2))


class Reliability(NamedTuple):
    """The necessity N and the possibility R of no failure."""

    necessity: float
    possibility: float


def from_range(least: Real, greatest: Real, cut_level: float) -> Fuzzy:
    """The quantity whose least and greatest values both have the possibility `cut_level`."""
    between(0, 1, cut_level=cut_level)
    a = (greatest + least) / 2
    b = (greatest - least) / (2 * sqrt(-log(cut_level)))
    return Fuzzy(centre=a, spread=b)


def from_measurements(values: Sequence[float], cut_level: float) -> Fuzzy:
    finite(measurements=values)
    if np.size(values) < 2:
        raise InputError("at least two measurements are needed to tell a spread")
    return from_range(float(np.min(values)), float(np.max(values)), cut_level)


def from_normative(normative_mpa: float, mean_mpa: float, cut_level: float) -> Fuzzy:
    """A strength with no tests: from the normative value to as far above the mill's mean."""
    positive(normative_mpa=normative_mpa, mean_mpa=mean_mpa)
    if mean_mpa <= normative_mpa:
        raise InputError(f"mean_mpa ({mean_mpa:g}) must exceed normative_mpa ({normative_mpa:g})")
    return from_range(normative_mpa, 2 * mean_mpa - normative_mpa, cut_level)


def target_spreads(failure: float) -> float:
    """The paper's β for a possibility of failure Q = exp(−β²). It is not the reliability index."""
    between(0, 1, possibility_of_failure=failure)
    return sqrt(-log(failure))


def spreads_apart(effect: Fuzzy, capacity: Fuzzy) -> float:
    """The paper's β: the gap between the centres over the sum of the spreads."""
    gap, spread = capacity.centre - effect.centre, capacity.spread + effect.spread
    return gap / spread if spread else copysign(inf, gap)


def reliability(effect: Fuzzy, capacity: Fuzzy) -> Reliability:
    """[1 − Q, 1] if the capacity's centre is above the effect's, and otherwise [0, exp(−β²)]."""
    beta = spreads_apart(effect, capacity)
    crossing = exp(-(beta**2))
    # With any spread, failure stays possible, even where 1 − Q would round to 1.
    necessity = min(1 - crossing, nextafter(1, 0)) if beta < inf else 1.0
    return Reliability(necessity, 1.0) if beta >= 0 else Reliability(0.0, crossing)


def series_system(*criteria: Reliability) -> Reliability:
    """Bounds that hold however the criteria depend on one another (eq. 14)."""
    lower = 1 - sum(1 - criterion.necessity for criterion in criteria)
    upper = min(criterion.possibility for criterion in criteria)
    return Reliability(max(0.0, lower), upper)


def required_modulus_cm3(moment_knm: Fuzzy, yield_mpa: Fuzzy, failure: float) -> Real:
    """The least W that keeps the possibility of yielding at `failure` (eq. 5, 6 and 10)."""
    beta = target_spreads(failure)
    non_negative(moment_knm=moment_knm.centre)
    moment = moment_knm.centre + beta * moment_knm.spread
    stress = yield_mpa.centre - beta * yield_mpa.spread
    if np.any(stress <= 0):
        raise InputError(
            f"no section serves: at a possibility of {failure:g}, the yield strength may be zero"
        )
    return moment / (stress * moment_per_mpa(1.0))  # kN·m over MPa, in cm³


def deflection_m(
    uniform_knm: Fuzzy, point_knm: Fuzzy, span_m: float, modulus_mpa: float, inertia_cm4: float
) -> Fuzzy:
    """The midspan deflection, from the midspan moments of the two loads (eq. 12)."""
    uniform, point = deflection_per_knm(span_m, modulus_mpa, inertia_cm4)
    return uniform_knm * uniform + point_knm * point


def required_inertia_cm4(
    uniform_knm: Fuzzy,
    point_knm: Fuzzy,
    span_m: float,
    modulus_mpa: float,
    limit_m: float,
    failure: float,
) -> float:
    """The least J that keeps the possibility of exceeding `limit_m` at `failure` (eq. 13)."""
    positive(limit_m=limit_m)
    f = deflection_m(uniform_knm, point_knm, span_m, modulus_mpa, inertia_cm4=1.0)
    return (f.centre + target_spreads(failure) * f.spread) / limit_m
