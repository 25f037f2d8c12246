"""A lognormal random field from measurements along a line, and how well they fix it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from groundbeam.errors import InputError, finite, one_of, positive
from groundbeam.mechanics.soil import RandomField
from groundbeam.mechanics.units import Array, Real
from groundbeam_footing.site_data import likelihood
from groundbeam_footing.site_data.posterior import Draws, posterior

MOST_VALUES = 20_000
MOST_OFF_A_LINE = 600
FEWEST_FOR_DECAY = 10
CONVINCING = np.log(10)  # the evidence that a wave or noise must add to be kept
NAMES = ("mean", "cov", "decay_per_m", "wave_per_m", "noise_cov", "trend_per_m")
MOST_IN_A_CASE = {"cov": 1.0, "decay_per_m": 100.0, "wave_per_m": 100.0}


class Interval(NamedTuple):
    """A posterior median, and its 95% interval."""

    value: float
    low: float
    high: float


@dataclass(frozen=True)
class Fit:
    """`estimates` has each of `NAMES` that the data call for.

    `mean` is at the middle of the line. `trend_per_m` is the slope of the logarithm, and
    `noise_cov` the scatter between measurements at one spot, which `cov` leaves out.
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
        return self.estimates[name].value if name in self.estimates else 0.0

    @property
    def mean_cov(self) -> float:
        """The uncertainty of the site's mean, from its 95% interval, as a case file takes it."""
        _, low, high = self.estimates["mean"]
        return float(np.sqrt(np.expm1((np.log(high / low) / (2 * 1.96)) ** 2)))

    @property
    def field(self) -> RandomField:
        if self.boundaries_m:
            raise InputError(self.objections[0])
        if not self.enough:
            raise InputError("the data are too few to tell decay_per_m: choose it yourself")
        return RandomField(*map(self.value, NAMES[:4]))

    @property
    def pasteable(self) -> str:
        """The field as a case file has it. An unknown decay stays a gap that must be filled.

        If there are `objections`, this is a sentence that says so, and holds no field.
        """
        if self.objections:
            return f"There is no line to paste. {' '.join(self.objections)}"
        shown = {name: f"{float(f'{self.value(name):.3g}'):.10g}" for name in NAMES[:4]}
        shown |= {} if self.enough else {"decay_per_m": "UNKNOWN"}
        return "{" + ", ".join(f"{name}: {text}" for name, text in shown.items()) + "}"

    def as_dict(self) -> dict[str, Any]:
        """The form that `groundbeam fit --json` prints. Numbers that pool strata are None."""
        values: dict[str, Any] = {name: self.value(name) for name in NAMES}
        values |= {} if self.enough else {"decay_per_m": None, "wave_per_m": None}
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


@dataclass(frozen=True)
class _Site:
    x_m: Array
    points_m: Array | None
    """Given only where the points are too far off their line to be taken as on it."""
    logs: Array
    spacing_m: float

    @property
    def length_m(self) -> float:
        return float(np.ptp(self.x_m))

    def draws(self, trend: bool, wavy: bool, noisy: bool) -> Draws:
        x = self.x_m - self.x_m[[0, -1]].mean()
        columns = np.column_stack([np.ones_like(x), *[x] * trend, self.logs - self.logs.mean()])

        # From a field that hardly changes over the site to one that forgets at every step.
        # A trend takes the place of the slowest ones.
        decays = (3 if trend else 1) / self.length_m, 8 / self.spacing_m

        def pieces(decay: Array, wave: Array, noise: Array) -> tuple[Array, Array]:
            if self.points_m is None:
                return likelihood.on_a_line(x, columns, decay, wave, noise)
            return likelihood.in_a_plane(self.points_m, columns, decay, noise)

        return posterior(pieces, len(x) - 1 - trend, decays, wavy * np.pi / self.spacing_m, noisy)

    def simplest(self, trend: bool) -> Draws:
        """The plainest model that no richer one beats convincingly."""
        waves = (False, True) if self.points_m is None and len(self.logs) >= 20 else (False,)
        models = [(wavy, noisy) for wavy in waves for noisy in (False, True)]
        found = {model: self.draws(trend, *model) for model in models}
        return found[max(models, key=lambda m: found[m].log_evidence - CONVINCING * sum(m))]


def _site(positions_m: Array, values: Array) -> _Site:
    centred = positions_m - positions_m.mean(axis=0)
    axes = np.linalg.svd(centred, full_matrices=False)[2]
    turned = centred @ axes.T * np.sign(axes[0, np.abs(axes[0]).argmax()])
    x = positions_m[:, 0] if len(axes) == 1 else turned[:, 0] - turned[:, 0].min()
    if len(np.unique(x)) < 3:
        raise InputError("the data are too few to tell anything: give three positions or more")
    order, length = np.argsort(x, kind="stable"), np.ptp(x)
    gaps = np.diff(x[order])
    spacing, points = np.median(gaps[gaps > 0.05 * length / len(x)]), None
    if np.abs(turned[:, 1:]).max(initial=0) > 0.5 * spacing:
        if len(x) > MOST_OFF_A_LINE:
            raise InputError(f"points that are not on one line are limited to {MOST_OFF_A_LINE}")
        points = turned[order]
        distances = np.linalg.norm(points[:, None] - points, axis=-1)
        spacing = np.median(distances.min(axis=1, where=distances > 0.05 * spacing, initial=length))
    return _Site(x[order], points, np.log(values[order]), float(spacing))


def _doubts(site: _Site, estimates: dict[str, Interval]) -> tuple[bool, list[str]]:
    decay, count, found = estimates["decay_per_m"], len(site.logs), []
    vague = f"The data are too few to tell the decay: they hint at {decay.value:.2g}/m, but allow"
    if count < FEWEST_FOR_DECAY:
        found.append(f"{count} values are too few to tell the decay: 30 or more usually do.")
    elif decay.high * site.spacing_m > 5:
        closer = f"Measure closer than the present {site.spacing_m:.2g} m."
        found.append(f"{vague} anything over {decay.low:.2g}. {closer}")
    elif decay.value * site.length_m < 5 or decay.high > 30 * decay.low:
        found.append(f"{vague} anything under {decay.high:.2g}. Measure along a longer line.")
    enough = not found
    if enough and decay.high > 6 * decay.low:
        found.append(
            "The decay is known only roughly: check the beam at both ends of its interval."
        )
    if "trend_per_m" in estimates:
        ends = estimates["mean"].value * np.exp(
            estimates["trend_per_m"].value * site.length_m / 2 * np.array([-1, 1])
        )
        found.append(
            f"The mean runs from {ends[0]:.3g} to {ends[1]:.3g} along the line, and cov is the "
            "scatter about that trend. A case has one mean, and no trend: use the mean where the "
            "beam stands, or fit with no trend to count it as scatter."
        )
    if site.points_m is not None:
        found.append("The points are not on one line: true distances were used, and no wave.")
    return enough, found + _strays(site.logs)


def _strays(logs: Array) -> list[str]:
    offsets = np.abs(logs - np.median(logs))
    far = 7.5 * np.median(offsets)  # five standard deviations of a normal variable
    if len(logs) < FEWEST_FOR_DECAY or not offsets.max() > far > 0:
        return []
    furthest, count = np.exp(logs[offsets.argmax()]), np.sum(offsets > far)
    if count == 1:
        return [f"The value {furthest:.4g} is far from all others, and was kept: is it a fault?"]
    return [
        f"{count} values, out to {furthest:.4g}, are far from the rest, and were kept: are they "
        "faults, or another soil?"
    ]


def _past_a_case(estimates: dict[str, Interval]) -> list[str]:
    return [
        f"The {name} of {estimates[name].value:.3g} is over {most:g}, which a case file refuses. "
        "Look for a second soil, a stray value or a wrong unit."
        for name, most in MOST_IN_A_CASE.items()
        if name in estimates and estimates[name].value > most
    ]


def fit(positions_m: Real, values: Real, trend: str = "auto") -> Fit:
    """Fit a field to positive `values` at `positions_m`, each a distance or two coordinates.

    With `trend` as `auto`, a linear trend of the logarithm is kept if its interval leaves out zero.
    """
    finite(positions_m=positions_m)
    positive(values=values)
    one_of(("auto", "none", "linear"), trend=trend)
    if np.ndim(values) != 1 or np.shape(positions_m) not in [
        (len(values), *k) for k in ((), (1,), (2,))
    ]:
        raise InputError("positions_m must have one distance, or two coordinates, for each value")
    if len(values) > MOST_VALUES:
        raise InputError(f"{len(values)} values are past the limit of {MOST_VALUES}: thin them out")
    if len(values) < 3:
        raise InputError("the data are too few to tell anything: give three positions or more")
    rows = np.unique(np.column_stack([positions_m, values]).astype(float), axis=0)
    notes = [f"Exact copies of other rows were left out: {len(values) - len(rows)}."] * (
        len(rows) < len(values)
    )
    site = _site(rows[:, :-1], rows[:, -1])
    if np.ptp(site.logs) < 1e-9:
        raise InputError("all the values are equal, so there is no scatter to fit")

    sloped = trend == "linear" or (trend == "auto" and len(rows) >= FEWEST_FOR_DECAY)
    draws = site.simplest(sloped)
    if (
        sloped
        and trend == "auto"
        and np.prod(np.quantile(draws.coefficients[:, 1], [0.025, 0.975])) < 0
    ):
        draws = site.simplest(sloped := False)
    level = site.logs.mean() + draws.coefficients[:, 0]
    columns = {
        "mean": np.exp(np.minimum(level + draws.variance / 2, 300)),
        "cov": np.sqrt(np.expm1(np.minimum(draws.variance, 300))),
        "decay_per_m": draws.decay,
        "wave_per_m": draws.wave,
        "noise_cov": np.sqrt(np.expm1(np.minimum(draws.noise_variance, 300))),
        "trend_per_m": draws.coefficients[:, -1] * sloped,
    }
    quantiles = {k: np.quantile(v, [0.5, 0.025, 0.975]) for k, v in columns.items() if v.any()}
    estimates = {name: Interval(*each.tolist()) for name, each in quantiles.items()}
    enough, doubts = _doubts(site, estimates)
    if not enough:
        estimates = {k: v for k, v in estimates.items() if k not in ("decay_per_m", "wave_per_m")}
    fitted = Fit(estimates, enough, site.x_m, np.exp(site.logs), (*notes, *doubts))
    return with_objections(fitted, _past_a_case(estimates))
