"""The models of the soil. Each is for a metre of one beam, so it includes the contact width."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from groundbeam import _forwarding
from groundbeam.errors import InputError, between, finite, non_negative, one_of, positive
from groundbeam.mechanics.units import KPA_PER_MPA, Array, Real

MODELS = ("winkler", "pasternak", "half-plane", "layer")


@dataclass(frozen=True)
class RandomField:
    """A stationary field with the correlation exp(−decay·|τ|)·cos(wave·τ).

    With no wave, the scale of fluctuation is 2/decay and the autocorrelation distance 1/decay.
    """

    mean: float
    cov: float = 0.0
    decay_per_m: float = 0.0
    wave_per_m: float = 0.0

    def __post_init__(self) -> None:
        finite(mean=self.mean)
        non_negative(cov=self.cov, decay_per_m=self.decay_per_m, wave_per_m=self.wave_per_m)

    @property
    def variance(self) -> float:
        return (self.mean * self.cov) ** 2

    @property
    def rate_per_m(self) -> complex:
        """The z for which the correlation is the real part of exp(−z·|τ|)."""
        return complex(self.decay_per_m, self.wave_per_m) if self.wave_per_m else self.decay_per_m

    def correlation(self, lag_m: Real) -> Real:
        return np.exp(-self.decay_per_m * np.abs(lag_m)) * np.cos(self.wave_per_m * lag_m)


def over_depth(field: RandomField, scale_m: float, depths_m: Array, weights: Array) -> RandomField:
    """A lognormal modulus, averaged with `weights` over the slices between `depths_m`.

    Down the slices, the logarithm has the correlation exp(−2·|τ|/scale). The average scatters as
    the geometric mean does. But soil lies in beds whose settlements add, so it keeps the mean
    compliance of the points, which makes it a little softer than their geometric mean.
    """
    positive(vertical_scale_m=scale_m)
    lag = 2 * np.abs(depths_m[:, None] - depths_m) / scale_m
    shares = weights / weights.sum() / (2 * np.diff(depths_m) / scale_m)
    # Differencing exp(−lag) − 1 + lag both ways integrates the correlation over each two slices.
    correlations = -np.diff(np.diff(np.expm1(-lag) + lag), axis=0)
    point_variance = np.log1p(field.cov**2)  # of the logarithm
    variance = point_variance * float(shares @ correlations @ shares)
    mean = field.mean * np.exp(variance - point_variance)
    return replace(field, mean=float(mean), cov=float(np.sqrt(np.expm1(variance))))


class Soil(ABC):
    """What the library asks of every foundation."""

    mean_cov: float
    """The uncertainty of the site's mean: one lognormal factor on all of the soil's stiffness."""

    @abstractmethod
    def wavenumber(self, stiffness_knm2: float) -> float:
        """The reciprocal of the length over which a beam this stiff spreads a force."""

    @abstractmethod
    def in_the_papers(self, stiffness_knm2: float) -> "Pasternak | HalfPlane":
        """The nearest soil that the papers' formulas take, under a beam this stiff."""

    @abstractmethod
    def exact_inputs(self) -> dict[str, float | str]:
        """The inputs that do not scatter, by their keys in the case file, for a calculation."""

    @abstractmethod
    def random_inputs(self, stiffness_knm2: float) -> dict[str, RandomField]:
        """The inputs that scatter, by name and unit, for a calculation."""

    def refusal(self, length_m: float | None, lift_off: bool) -> str:
        """Why such a beam cannot lie on this soil, or an empty string if it can."""
        return ""

    @property
    def settles_finitely(self) -> bool:
        return True


@dataclass(frozen=True)
class Pasternak(Soil):
    """Springs C1 joined by a shear layer C2: (B·w″)″ − (C2·w′)′ + C1·w = q. Winkler has no C2.

    With `beyond_ends`, the soil goes on past the beam and holds each end as a spring √(C1·C2).
    """

    c1_kn_m2: RandomField
    c2_kn: RandomField = RandomField(0.0)
    beyond_ends: bool = False
    mean_cov: float = 0.0

    def __post_init__(self) -> None:
        positive(c1_kn_m2=self.c1_kn_m2.mean)
        non_negative(c2_kn=self.c2_kn.mean, mean_cov=self.mean_cov)

    def wavenumber(self, stiffness_knm2: float) -> float:
        return float((self.c1_kn_m2.mean / stiffness_knm2) ** 0.25)

    def in_the_papers(self, stiffness_knm2: float) -> "Pasternak":
        return Pasternak(self.c1_kn_m2, self.c2_kn)

    def exact_inputs(self) -> dict[str, float | str]:
        return {"beyond_ends": "true"} if self.beyond_ends else {}

    def random_inputs(self, stiffness_knm2: float) -> dict[str, RandomField]:
        return {"soil C1, kN/m²": self.c1_kn_m2, "soil C2, kN": self.c2_kn}


@dataclass(frozen=True)
class HalfPlane(Soil):
    """An elastic half-plane in plane stress, with mean compliance exp(−growth·y)/E0.

    The compliance scatters with depth y alone, down to `depth_m`. The scatter is stationary,
    with the standard deviation cov/E0 and the correlation exp(−decay·|τ|)·cos(wave·τ).
    """

    modulus_mpa: float
    growth_per_m: float
    poisson: float
    contact_width_m: float
    cov: float = 0.0
    decay_per_m: float = 0.0
    wave_per_m: float = 0.0
    depth_m: float = 0.0
    mean_cov: float = 0.0

    def __post_init__(self) -> None:
        positive(modulus_mpa=self.modulus_mpa, contact_width_m=self.contact_width_m)
        non_negative(growth_per_m=self.growth_per_m, poisson=self.poisson, depth_m=self.depth_m)
        non_negative(mean_cov=self.mean_cov)
        if self.poisson > 0.5:
            raise InputError(f"poisson must be at most 0.5, not {self.poisson:g}")
        if self.scatter.cov > 0 and self.depth_m == 0:
            raise InputError("depth_m, down to which the soil scatters, is needed with a cov")

    @property
    def scatter(self) -> RandomField:
        """The field of the compliance, whose mean is the paper's a0 = 1/E0 in m²/kN."""
        surface = 1 / (self.modulus_mpa * KPA_PER_MPA)
        return RandomField(surface, self.cov, self.decay_per_m, self.wave_per_m)

    def mean_compliance_m2_kn(self, y_m: Real) -> Real:
        return self.scatter.mean * np.exp(-self.growth_per_m * y_m)

    def wavenumber(self, stiffness_knm2: Real) -> Real:
        modulus = self.contact_width_m / self.scatter.mean
        uniform = (modulus / (2 * stiffness_knm2)) ** (1 / 3)
        # Soil that stiffens quickly with depth acts as springs, with C1 near modulus·growth.
        as_springs = (modulus * self.growth_per_m / stiffness_knm2) ** 0.25
        return np.maximum(uniform, as_springs)

    def in_the_papers(self, stiffness_knm2: float) -> "HalfPlane":
        return replace(self, mean_cov=0.0)

    def exact_inputs(self) -> dict[str, float | str]:
        return {
            "modulus_mpa": self.modulus_mpa,
            "growth_per_m": self.growth_per_m,
            "poisson": self.poisson,
            "depth_m": self.depth_m,
        }

    def random_inputs(self, stiffness_knm2: float) -> dict[str, RandomField]:
        return {"soil compliance at the surface, m²/kN": self.scatter}

    def refusal(self, length_m: float | None, lift_off: bool) -> str:
        if lift_off and length_m is None:
            return "lift_off on the half-plane needs length_m"
        return ""

    @property
    def settles_finitely(self) -> bool:
        return self.growth_per_m > 0


@dataclass(frozen=True)
class TypicalSoil:
    """Handbook values for a kind of soil, not site data: a soft layer over firm ground."""

    name: str
    modulus_mpa: float
    poisson: float
    cov: float
    horizontal_scale_m: float
    vertical_scale_m: float
    layer_m: float

    def __post_init__(self) -> None:
        between(0, 0.5, poisson=self.poisson)
        non_negative(cov=self.cov)
        positive(
            modulus_mpa=self.modulus_mpa,
            horizontal_scale_m=self.horizontal_scale_m,
            vertical_scale_m=self.vertical_scale_m,
            layer_m=self.layer_m,
        )

    def pasternak(self, contact_width_m: float) -> Pasternak:
        """Vlasov's C1 and C2, for a settlement that falls linearly to zero through the layer."""
        positive(contact_width_m=contact_width_m)
        modulus = self.modulus_mpa * KPA_PER_MPA * contact_width_m
        nu = self.poisson
        c1 = modulus * (1 - nu) / ((1 + nu) * (1 - 2 * nu) * self.layer_m)
        c2 = modulus * self.layer_m / (6 * (1 + nu))
        decay = 2 / self.horizontal_scale_m
        return Pasternak(RandomField(c1, self.cov, decay), RandomField(c2, self.cov, decay))

    def winkler(self, contact_width_m: float) -> Pasternak:
        return Pasternak(self.pasternak(contact_width_m).c1_kn_m2)

    def layer(self, contact_width_m: float) -> Any:
        """The elastic `Layer` itself. Its cov is still that of single points."""
        stratum = _forwarding.load("Stratum")(self.layer_m, self.modulus_mpa, self.poisson)
        decay = 2 / self.horizontal_scale_m
        return _forwarding.load("Layer")([stratum], contact_width_m, self.cov, decay)

    def averaged(self) -> "TypicalSoil":
        """The same soil with its modulus averaged through the layer, as springs need it."""
        at_a_point = RandomField(self.modulus_mpa, self.cov)
        depths = np.array([0, self.layer_m])
        average = over_depth(at_a_point, self.vertical_scale_m, depths, weights=np.ones(1))
        return replace(self, modulus_mpa=average.mean, cov=average.cov)

    def as_model(self, model: str, width_m: float, *, averaged: bool) -> Any:
        """The `Soil` that the case file calls `model`. The half-plane needs no averaging."""
        one_of(MODELS, model=model)
        if model == "layer":
            scale_m = self.vertical_scale_m if averaged else None
            return replace(self.layer(width_m), vertical_scale_m=scale_m)
        if model == "half-plane":
            return self.half_plane(width_m)
        soil = self.averaged() if averaged else self
        return soil.winkler(width_m) if model == "winkler" else soil.pasternak(width_m)

    def half_plane(self, contact_width_m: float) -> HalfPlane:
        """The half-plane that settles as much as `pasternak` does under a long uniform load."""
        c1 = self.pasternak(contact_width_m).c1_kn_m2.mean
        growth = (1 - self.poisson**2) * c1 / (self.modulus_mpa * KPA_PER_MPA * contact_width_m)
        return HalfPlane(
            modulus_mpa=self.modulus_mpa,
            growth_per_m=growth,
            poisson=self.poisson,
            contact_width_m=contact_width_m,
            cov=self.cov,
            decay_per_m=2 / self.vertical_scale_m,
            depth_m=self.layer_m,
        )
