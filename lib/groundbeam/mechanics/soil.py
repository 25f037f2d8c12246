"""The foundation models, as one beam feels them: each includes the contact width."""

from dataclasses import dataclass

import numpy as np

from groundbeam.errors import InputError, between, finite, non_negative, positive
from groundbeam.mechanics.units import KPA_PER_MPA, Real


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


@dataclass(frozen=True)
class Pasternak:
    """Springs C1 joined by a shear layer C2: (B·w″)″ − (C2·w′)′ + C1·w = q. Winkler has no C2."""

    c1_kn_m2: RandomField
    c2_kn: RandomField = RandomField(0.0)

    def __post_init__(self) -> None:
        positive(c1_kn_m2=self.c1_kn_m2.mean)
        non_negative(c2_kn=self.c2_kn.mean)


@dataclass(frozen=True)
class HalfPlane:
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

    def __post_init__(self) -> None:
        positive(modulus_mpa=self.modulus_mpa, contact_width_m=self.contact_width_m)
        non_negative(growth_per_m=self.growth_per_m, poisson=self.poisson, depth_m=self.depth_m)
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


Soil = Pasternak | HalfPlane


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
        modulus, nu = self.modulus_mpa * KPA_PER_MPA * contact_width_m, self.poisson
        c1 = modulus * (1 - nu) / ((1 + nu) * (1 - 2 * nu) * self.layer_m)
        c2 = modulus * self.layer_m / (6 * (1 + nu))
        decay = 2 / self.horizontal_scale_m
        return Pasternak(RandomField(c1, self.cov, decay), RandomField(c2, self.cov, decay))

    def winkler(self, contact_width_m: float) -> Pasternak:
        return Pasternak(self.pasternak(contact_width_m).c1_kn_m2)

    def half_plane(self, contact_width_m: float) -> HalfPlane:
        """The half-plane that settles as much as `pasternak` does under a long uniform load."""
        c1 = self.pasternak(contact_width_m).c1_kn_m2.mean
        growth = (1 - self.poisson**2) * c1 / (self.modulus_mpa * KPA_PER_MPA * contact_width_m)
        return HalfPlane(
            self.modulus_mpa,
            growth,
            self.poisson,
            contact_width_m,
            cov=self.cov,
            decay_per_m=2 / self.vertical_scale_m,
            depth_m=self.layer_m,
        )
