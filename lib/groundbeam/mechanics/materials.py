"""Concrete and reinforcement, with strengths as normal variables."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from groundbeam.errors import between, finite, non_negative, one_of, positive
from groundbeam.mechanics.units import Real

STEEL_MODULUS_MPA = 200_000.0
NORMATIVE_SIGMAS = 1.645
DESIGN_SIGMAS = 3.0

# (a, c) of E_b = a·R/(c + R), in MPa.
MODULUS_LAWS = {"paper-3": (55_000.0, 27.0), "paper-4": (52_000.0, 23.0)}


@dataclass(frozen=True)
class Normal:
    """A normal variable."""

    mean: float
    std: float

    def __post_init__(self) -> None:
        finite(mean=self.mean)
        non_negative(std=self.std)

    @property
    def variance(self) -> float:
        return self.std**2

    @property
    def cov(self) -> float:
        return self.std / self.mean

    def at(self, u: Real) -> Real:
        """The value `u` standard deviations above the mean."""
        return self.mean + self.std * u

    def density(self, value: Real) -> Real:
        positive(std=self.std)
        return np.exp(-0.5 * ((value - self.mean) / self.std) ** 2) / self.std / np.sqrt(2 * np.pi)


def strength(normative_mpa: float, gamma: float) -> Normal:
    """The strength that a normative value and its partial factor imply (paper 3, eq. 1 and 2).

    The normative value lies 1.645 standard deviations below the mean, and the design value,
    normative/gamma, lies 3 below.
    """
    positive(normative_mpa=normative_mpa)
    between(1, 3, gamma=gamma)
    std = normative_mpa * (1 - 1 / gamma) / (DESIGN_SIGMAS - NORMATIVE_SIGMAS)
    return Normal(normative_mpa + NORMATIVE_SIGMAS * std, std)


@dataclass(frozen=True)
class Concrete:
    """A concrete class, by its normative cube, prism and tensile strengths.

    Under `cube` control one standard normal variable drives all three strengths. Under
    `tensile` control the tensile strength is tested on its own and is independent of the rest.
    An absent `gamma_bt` is 1.5 under cube control and 1.3 under tensile control.
    """

    name: str
    normative_cube_mpa: float
    normative_prism_mpa: float
    normative_tensile_mpa: float
    control: str = "cube"
    gamma_b: float = 1.3
    gamma_bt: float | None = None
    modulus_law: str = "paper-3"
    in_the_code: tuple[float, float, float] | None = field(default=None, compare=False, repr=False)
    """The design R_b and R_bt and the modulus, as SP 63 rounds them, for the code check."""

    def __post_init__(self) -> None:
        positive(
            normative_cube_mpa=self.normative_cube_mpa,
            normative_prism_mpa=self.normative_prism_mpa,
            normative_tensile_mpa=self.normative_tensile_mpa,
        )
        one_of(("cube", "tensile"), control=self.control)
        one_of(MODULUS_LAWS, modulus_law=self.modulus_law)
        between(1, 3, gamma_b=self.gamma_b, gamma_bt=self.tensile_factor)

    @property
    def tensile_factor(self) -> float:
        """The partial factor γ_bt, as given or by default."""
        if self.gamma_bt is not None:
            return self.gamma_bt
        return 1.5 if self.control == "cube" else 1.3

    @cached_property
    def cube_mpa(self) -> Normal:
        return strength(self.normative_cube_mpa, self.gamma_b)

    @cached_property
    def prism_mpa(self) -> Normal:
        return strength(self.normative_prism_mpa, self.gamma_b)

    @cached_property
    def tensile_mpa(self) -> Normal:
        return strength(self.normative_tensile_mpa, self.tensile_factor)

    def modulus_mpa(self, cube_mpa: Real) -> Real:
        """The initial modulus E_b = a·R/(c + R) at the cube strength R."""
        positive(cube_mpa=cube_mpa)
        a, c = MODULUS_LAWS[self.modulus_law]
        return a * cube_mpa / (c + cube_mpa)

    def linearised_modulus_mpa(self) -> Normal:
        """E_b with its law replaced by the tangent at the mean cube strength."""
        a, c = MODULUS_LAWS[self.modulus_law]
        cube = self.cube_mpa
        return Normal(self.modulus_mpa(cube.mean), a * c / (c + cube.mean) ** 2 * cube.std)

    def tensile_line(self) -> tuple[float, float]:
        """a_bt and b_bt of R_bt = a_bt·R + b_bt (paper 3, eq. 3)."""
        r, r_bt = self.cube_mpa, self.tensile_mpa
        a_bt = r_bt.std / r.std
        return a_bt, r_bt.mean - a_bt * r.mean


@dataclass(frozen=True)
class Rebar:
    """A class of reinforcing steel, by its normative yield strength."""

    name: str
    normative_yield_mpa: float
    gamma_s: float = 1.15
    in_the_code: tuple[float, float] | None = field(default=None, compare=False, repr=False)
    """The design R_s and R_sw, as SP 63 rounds them, for the code check."""

    def __post_init__(self) -> None:
        positive(normative_yield_mpa=self.normative_yield_mpa)
        between(1, 3, gamma_s=self.gamma_s)

    @cached_property
    def yield_mpa(self) -> Normal:
        return strength(self.normative_yield_mpa, self.gamma_s)

    @property
    def limit_depth_ratio(self) -> float:
        """ξ_R, the deepest compression block at which these bars yield (SP 63, 8.1.6)."""
        yield_strain = self.normative_yield_mpa / self.gamma_s / STEEL_MODULUS_MPA
        return 0.8 / (1 + yield_strain / 0.0035)


@dataclass(frozen=True)
class Materials:
    """What a beam is made of. Concrete, bars and stirrups scatter independently."""

    concrete: Concrete
    bars: Rebar
    stirrups: Rebar
