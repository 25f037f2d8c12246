"""Fitting a lognormal random field to measurements along a line, by Bayesian inference.

The logarithms of the values are a level, perhaps a linear trend, and a Gaussian field with the
correlation exp(−decay·|τ|)·cos(wave·τ), perhaps with noise. `transect` chooses among these models,
`posterior` draws their parameters, and `likelihood` does the algebra. Each cites its source, and
notebook 8 explains the method. This module turns the draws into estimates and warnings.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from groundbeam.errors import InputError, finite, one_of, positive
from groundbeam.mechanics.soil import RandomField
from groundbeam.mechanics.units import Array, Real
from groundbeam_footing.site_data.posterior import Draws
from groundbeam_footing.site_data.transect import TOO_FEW_POSITIONS, Transect, transect_through

MOST_VALUES = 20_000
FEWEST_FOR_DECAY = 10  # and for a trend or a stray value
LARGEST_EXPONENT = 300  # so that a wild draw does not overflow
FIELD_PARAMETERS = ("mean", "cov", "decay_per_m", "wave_per_m")
PARAMETERS = (*FIELD_PARAMETERS, "noise_cov", "trend_per_m")
MOST_IN_A_CASE = {"cov": 1.0, "decay_per_m": 100.0, "wave_per_m": 100.0}


class Interval(NamedTuple):
    """A posterior median, and its 95% interval."""

    value: float
    low: float
    high: float


@dataclass(frozen=True)
class Fit:
    """A random field that was fitted to measurements, and how well they determine it.

    `estimates` has `mean` and `cov`, and those of `decay_per_m`, `wave_per_m`, `noise_cov` and
    `trend_per_m` that the data call for. `mean` is at the middle of the line. `trend_per_m` is the
    slope of the logarithm, and `noise_cov` is the scatter between measurements at one spot, which
    `cov` leaves out.
    """

    estimates: dict[str, Interval]
    enough: bool
    """Whether the data fix the decay. If not, `estimates` has neither it nor the wave."""
    x_m: Array
    """Each value's place along the line, ascending."""
    values: Array
    warnings: tuple[str, ...]
    objections: tuple[str, ...] = ()
    """Why there is no line for a case file, if there is none. They are among the warnings too."""
    boundaries_m: tuple[float, ...] = ()
    """The depths between strata. If there are any, `estimates` pools them and describes none."""

    def value(self, name: str) -> float:
        """The estimate of a parameter, or 0 if the fit has none."""
        return self.estimates[name].value if name in self.estimates else 0.0

    @property
    def mean_cov(self) -> float:
        """The uncertainty of the site's mean, from its 95% interval, as a case file takes it."""
        _, low, high = self.estimates["mean"]
        std_of_log = np.log(high / low) / (2 * 1.96)
        return float(np.sqrt(np.expm1(std_of_log**2)))

    @property
    def field(self) -> RandomField:
        if self.boundaries_m:
            raise InputError(self.objections[0])
        if not self.enough:
            raise InputError("the data are too few to tell decay_per_m: choose it yourself")
        return RandomField(*map(self.value, FIELD_PARAMETERS))

    @property
    def pasteable(self) -> str:
        """The field as a case file has it. An unknown decay stays a gap that must be filled.

        If there are `objections`, this is a sentence that says so, and holds no field.
        """
        if self.objections:
            return f"There is no line to paste. {' '.join(self.objections)}"
        entries = []
        for name in FIELD_PARAMETERS:
            if name == "decay_per_m" and not self.enough:
                entries.append(f"{name}: UNKNOWN")
            else:
                # Three significant digits, but written as 21500 and not as 2.15e+04.
                rounded = float(f"{self.value(name):.3g}")
                entries.append(f"{name}: {rounded:.10g}")
        return "{" + ", ".join(entries) + "}"

    def as_dict(self) -> dict[str, Any]:
        """The form that `groundbeam fit --json` prints. Numbers that pool strata are None."""
        values: dict[str, Any] = {name: self.value(name) for name in PARAMETERS}
        if not self.enough:
            values |= {"decay_per_m": None, "wave_per_m": None}
        values["intervals"] = {name: [low, high] for name, (_, low, high) in self.estimates.items()}
        values["mean_cov"] = self.mean_cov
        if self.boundaries_m:
            values = dict.fromkeys(values) | {"intervals": {}}
        return values | {
            "enough": self.enough,
            "count": len(self.values),
            "length_m": float(np.ptp(self.x_m)),
            "warnings": list(self.warnings),
            "usable": not self.objections,
            "objections": list(self.objections),
            "boundaries_m": list(self.boundaries_m),
        }


def with_objections(fitted: Fit, objections: Sequence[str]) -> Fit:
    """`fitted`, with more reasons to give no line for a case file."""
    return replace(
        fitted,
        warnings=(*fitted.warnings, *objections),
        objections=(*fitted.objections, *objections),
    )


def without_correlation(estimates: dict[str, Interval]) -> dict[str, Interval]:
    """The estimates other than the decay and the wave."""
    return {
        name: interval
        for name, interval in estimates.items()
        if name not in ("decay_per_m", "wave_per_m")
    }


def _draw(transect: Transect, trend: str) -> Draws:
    """Draw from the posterior, with or without a trend, as `fit` describes."""
    if trend != "auto":
        return transect.simplest_model(has_trend=trend == "linear")
    if len(transect.logs) < FEWEST_FOR_DECAY:
        return transect.simplest_model(has_trend=False)
    draws = transect.simplest_model(has_trend=True)
    low_slope, high_slope = np.quantile(draws.coefficients[:, 1], [0.025, 0.975])
    if low_slope * high_slope < 0:
        return transect.simplest_model(has_trend=False)
    return draws


def _lognormal_cov(variance_of_log: Array) -> Array:
    return np.sqrt(np.expm1(np.minimum(variance_of_log, LARGEST_EXPONENT)))


def _estimates(transect: Transect, draws: Draws) -> dict[str, Interval]:
    """The median and the 95% interval of each parameter that the model has."""
    mean_of_log = transect.logs.mean() + draws.coefficients[:, 0]
    parameter_draws = {
        "mean": np.exp(np.minimum(mean_of_log + draws.variance / 2, LARGEST_EXPONENT)),
        "cov": _lognormal_cov(draws.variance),
        "decay_per_m": draws.decay,
        "wave_per_m": draws.wave,
        "noise_cov": _lognormal_cov(draws.noise_variance),
    }
    has_trend = draws.coefficients.shape[1] > 1
    if has_trend:
        parameter_draws["trend_per_m"] = draws.coefficients[:, 1]
    return {
        name: Interval(*np.quantile(values, [0.5, 0.025, 0.975]).tolist())
        for name, values in parameter_draws.items()
        if values.any()  # a wave or noise that the model lacks is 0 in every draw
    }


def _why_decay_is_unknown(transect: Transect, decay: Interval) -> str | None:
    """A warning, unless the data determine the decay."""
    count = len(transect.logs)
    if count < FEWEST_FOR_DECAY:
        return f"{count} values are too few to tell the decay: 30 or more usually do."
    hint = f"The data are too few to tell the decay: they hint at {decay.value:.2g}/m, but allow"
    if decay.high * transect.spacing_m > 5:
        advice = f"Measure closer than the present {transect.spacing_m:.2g} m."
        return f"{hint} anything over {decay.low:.2g}. {advice}"
    if decay.value * transect.length_m < 5 or decay.high > 30 * decay.low:
        return f"{hint} anything under {decay.high:.2g}. Measure along a longer line."
    return None


def _trend_warning(estimates: dict[str, Interval], length_m: float) -> str:
    half_rise = estimates["trend_per_m"].value * length_m / 2
    at_start, at_end = estimates["mean"].value * np.exp([-half_rise, half_rise])
    return (
        f"The mean runs from {at_start:.3g} to {at_end:.3g} along the line, and cov is the "
        "scatter about that trend. A case has one mean, and no trend: use the mean where the "
        "beam stands, or fit with no trend to count it as scatter."
    )


def _outlier_warnings(logs: Array) -> list[str]:
    if len(logs) < FEWEST_FOR_DECAY:
        return []
    deviations = np.abs(logs - np.median(logs))
    limit = 7.5 * np.median(deviations)  # five standard deviations of a normal variable
    count = np.sum(deviations > limit)
    if limit == 0 or count == 0:
        return []
    furthest = np.exp(logs[deviations.argmax()])
    if count == 1:
        return [f"The value {furthest:.4g} is far from all others, and was kept: is it a fault?"]
    return [
        f"{count} values, out to {furthest:.4g}, are far from the rest, and were kept: are they "
        "faults, or another soil?"
    ]


def _warnings(transect: Transect, estimates: dict[str, Interval]) -> list[str]:
    warnings = []
    decay = estimates.get("decay_per_m")
    if decay is not None and decay.high > 6 * decay.low:
        warnings.append(
            "The decay is known only roughly: check the beam at both ends of its interval."
        )
    if "trend_per_m" in estimates:
        warnings.append(_trend_warning(estimates, transect.length_m))
    if transect.points_m is not None:
        warnings.append("The points are not on one line: true distances were used, and no wave.")
    return warnings + _outlier_warnings(transect.logs)


def _objections(estimates: dict[str, Interval]) -> list[str]:
    """A sentence for each estimate that a case file would refuse."""
    return [
        f"The {name} of {estimates[name].value:.3g} is over {most:g}, which a case file refuses. "
        "Look for a second soil, a stray value or a wrong unit."
        for name, most in MOST_IN_A_CASE.items()
        if name in estimates and estimates[name].value > most
    ]


def _require_fitting_sizes(positions_m: Real, values: Real) -> None:
    mismatch = "positions_m must have one distance, or two coordinates, for each value"
    if np.ndim(values) != 1:
        raise InputError(mismatch)
    count = len(values)
    if np.shape(positions_m) not in [(count,), (count, 1), (count, 2)]:
        raise InputError(mismatch)
    if count > MOST_VALUES:
        raise InputError(f"{count} values are past the limit of {MOST_VALUES}: thin them out")
    if count < 3:
        raise InputError(TOO_FEW_POSITIONS)


def fit(positions_m: Real, values: Real, trend: str = "auto") -> Fit:
    """Fit a field to positive `values` at `positions_m`, each a distance or two coordinates.

    `trend` is `none`, `linear` or `auto`. With `auto`, a linear trend of the logarithm is kept if
    its 95% interval leaves out zero.
    """
    finite(positions_m=positions_m)
    positive(values=values)
    one_of(("auto", "none", "linear"), trend=trend)
    _require_fitting_sizes(positions_m, values)

    warnings = []
    rows = np.unique(np.column_stack([positions_m, values]).astype(float), axis=0)
    if len(rows) < len(values):
        warnings.append(f"Exact copies of other rows were left out: {len(values) - len(rows)}.")
    transect = transect_through(positions_m=rows[:, :-1], values=rows[:, -1])
    if np.ptp(transect.logs) < 1e-9:
        raise InputError("all the values are equal, so there is no scatter to fit")

    estimates = _estimates(transect, _draw(transect, trend))
    decay_warning = _why_decay_is_unknown(transect, estimates["decay_per_m"])
    if decay_warning:
        warnings.append(decay_warning)
        estimates = without_correlation(estimates)
    warnings += _warnings(transect, estimates)
    fitted = Fit(
        estimates,
        enough=decay_warning is None,
        x_m=transect.x_m,
        values=np.exp(transect.logs),
        warnings=tuple(warnings),
    )
    return with_objections(fitted, _objections(estimates))
