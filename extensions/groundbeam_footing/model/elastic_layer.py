"""Three-dimensional elastic strata under a strip that is smooth, and rigid across its width.

As on the half-plane, everything goes through the settlement under a load that is a wave.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property, lru_cache

import numpy as np
from scipy.special import jv, yv

from groundbeam.errors import InputError, non_negative, positive
from groundbeam.mechanics.quadrature import Panels, doubling_edges
from groundbeam.mechanics.soil import Pasternak, RandomField, Soil, over_depth
from groundbeam.mechanics.units import KPA_PER_MPA, Array, Real

MOST_STRATA = 30
UNFELT = 18  # a wave does not feel what is deeper than this over its wavenumber
SHAPES = 2 * np.arange(8)  # Chebyshev's even polynomials carry the pressure across the strip
WAVY = 100  # from here on, a product of Bessel's functions is replaced by its mean


@dataclass(frozen=True)
class Stratum:
    """The lowest stratum lies on rock, unless its thickness is infinite."""

    thickness_m: float
    modulus_mpa: float
    poisson: float

    def __post_init__(self) -> None:
        positive(thickness_m=1.0 if self.thickness_m == np.inf else self.thickness_m)
        positive(modulus_mpa=self.modulus_mpa)
        non_negative(poisson=self.poisson)
        if self.poisson > 0.5:
            raise InputError(f"poisson must be at most 0.5, not {self.poisson:g}")


def surface_compliance(strata: Sequence[Stratum], wavenumber: Array) -> Array:
    """The settlement under a pressure wave of 1 kPa on the whole surface, in m³/kN.

    Within a stratum, the displacements and the stresses over 2G·wavenumber obey y′ = A·y, in the
    height times the wavenumber. A has the double roots ±1, which gives exp(A·t) in closed form.
    """
    flexibility = np.zeros((len(wavenumber), 2, 2))
    for stratum in reversed(strata):
        nu, shear = stratum.poisson, stratum.modulus_mpa * KPA_PER_MPA / (1 + stratum.poisson)
        k, squeeze = nu / (1 - nu), (1 - 2 * nu) / (1 - nu)
        a = np.array([[0, 1, 2, 0], [-k, 0, 0, squeeze], [1 / (1 - nu), 0, 0, k], [0, 0, -1, 0]])
        t = np.minimum(wavenumber * stratum.thickness_m, UNFELT)[:, None, None]
        cosh, sinh, nil = np.cosh(t), np.sinh(t), (a @ a - np.eye(4)) / 2
        rise = cosh * np.eye(4) + sinh * a + t * sinh * nil + (t * cosh - sinh) * (a @ nil)
        top = rise[..., :2] @ (shear * flexibility) + rise[..., 2:]
        flexibility = top[:, :2] @ np.linalg.inv(top[:, 2:]) / shear
    return flexibility[:, 1, 1] / wavenumber


@cache
def _across() -> tuple[Array, Array]:
    """Wavenumbers across a strip of half-width 1, and their weights for each pair of shapes."""
    edges = doubling_edges(1e-10, 2), np.arange(4, WAVY, 2), np.geomspace(WAVY, 1e11, 31)
    panels = Panels(np.concatenate(edges), 6)
    m = panels.nodes.ravel()
    first, second = jv(SHAPES[:, None], m), yv(SHAPES[:, None], np.maximum(m, WAVY))
    products = first[:, None] * first
    products = np.where(m > WAVY, (products + second[:, None] * second) / 2, products)
    return m, products * panels.weights.ravel() / np.pi


def strip_compliance(strata: Sequence[Stratum], width_m: float, n: Array) -> Array:
    """The strip's settlement under the load cos(n·x) of 1 kN/m, in m²/kN."""
    from scipy.interpolate import CubicSpline  # slow to import, and seldom needed

    (m, products), half = _across(), width_m / 2
    grid = np.arange(np.log(n.min()) - 0.2, np.log(np.hypot(n.max(), m[-1] / half)) + 0.2, 0.1)
    logs = CubicSpline(grid, np.log(np.maximum(surface_compliance(strata, np.exp(grid)), 1e-40)))
    energies = products @ np.exp(logs(np.log(np.hypot(m[:, None] / half, n)))) / half
    return 1 / np.linalg.inv(energies.T)[:, 0, 0]


@dataclass(frozen=True)
class Layer(Soil):
    """Elastic `strata`, from the top down, under a finite beam of this contact width.

    One lognormal factor scatters all their moduli, with the correlation exp(−decay·|τ|)·cos(wave·τ)
    along the beam. With `vertical_scale_m`, `cov` is of single points, and is averaged over the
    depth that the beam feels.
    """

    strata: Sequence[Stratum]
    contact_width_m: float
    cov: float = 0.0
    decay_per_m: float = 0.0
    wave_per_m: float = 0.0
    vertical_scale_m: float | None = None
    mean_cov: float = 0.0

    def __post_init__(self) -> None:
        object.__setattr__(self, "strata", tuple(self.strata))
        positive(contact_width_m=self.contact_width_m)
        non_negative(cov=self.cov, decay_per_m=self.decay_per_m, wave_per_m=self.wave_per_m)
        non_negative(mean_cov=self.mean_cov)
        if self.vertical_scale_m is not None:
            positive(vertical_scale_m=self.vertical_scale_m)
        if not 1 <= len(self.strata) <= MOST_STRATA:
            raise InputError(
                f"there are {len(self.strata)} strata: give from 1 to {MOST_STRATA}, "
                "joining thin ones that are alike"
            )
        if any(stratum.thickness_m == np.inf for stratum in self.strata[:-1]):
            raise InputError("only the lowest stratum may go without a thickness_m")

    @property
    def depth_m(self) -> float:
        return sum(stratum.thickness_m for stratum in self.strata)

    @cached_property
    def _table(self) -> tuple[Array, Array]:
        return _tabulated(tuple(self.strata), self.contact_width_m)

    def compliance_m2_kn(self, n: Real) -> Real:
        return strip_compliance(self.strata, self.contact_width_m, np.atleast_1d(n))

    def wavenumber(self, stiffness_knm2: float) -> float:
        """Where the beam and the soil are equally stiff."""
        log_n, log_compliance = self._table
        return float(np.exp(np.interp(-np.log(stiffness_knm2), log_compliance + 4 * log_n, log_n)))

    def felt(self, stiffness_knm2: float) -> RandomField:
        """The factor on the moduli, as a beam this stiff feels it."""
        point = RandomField(1.0, self.cov, self.decay_per_m, self.wave_per_m)
        if self.vertical_scale_m is None or not self.cov:
            return point
        return over_depth(point, self.vertical_scale_m, *self.slices(stiffness_knm2))

    def slices(self, stiffness_knm2: float) -> tuple[Array, Array]:
        """Depths, and what the soil between each two adds to the settlement as this beam bends."""
        # Rounded, so that beams which differ only in their steel share the work.
        n = float(f"{self.wavenumber(stiffness_knm2):.2g}")
        return _shares_of_depth(tuple(self.strata), self.contact_width_m, n)

    def in_the_papers(self, stiffness_knm2: float) -> Pasternak:
        """The springs that are as stiff as the layer against the waves which bend this beam."""
        n, felt = self.wavenumber(stiffness_knm2) * np.array([0.25, 1]), self.felt(stiffness_knm2)
        stiffness = felt.mean / self.compliance_m2_kn(n)
        c2 = max(float(np.diff(stiffness)[0] / np.diff(n**2)[0]), 0.0)
        return Pasternak(
            replace(felt, mean=float(stiffness[0] - c2 * n[0] ** 2)), replace(felt, mean=c2)
        )

    def exact_inputs(self) -> dict[str, float | str]:
        found: dict[str, float | str] = {}
        for number, each in enumerate(self.strata, start=1):
            depth = "no base" if each.thickness_m == np.inf else f"{each.thickness_m:g} m"
            found[f"stratum {number}"] = f"{depth}, {each.modulus_mpa:g} MPa, ν {each.poisson:g}"
        if self.vertical_scale_m is not None:
            found |= {"cov": self.cov, "vertical_scale_m": self.vertical_scale_m}
        return found

    def random_inputs(self, stiffness_knm2: float) -> dict[str, RandomField]:
        averaged = ", averaged over depth" * (self.vertical_scale_m is not None)
        return {f"factor on the soil's moduli{averaged}": self.felt(stiffness_knm2)}

    def refusal(self, length_m: float | None, lift_off: bool) -> str:
        return "a beam on the layer needs length_m" * (length_m is None)


@lru_cache(maxsize=64)
def _tabulated(strata: tuple[Stratum, ...], width_m: float) -> tuple[Array, Array]:
    n = np.geomspace(1e-3, 1e2, 40)
    return np.log(n), np.log(strip_compliance(strata, width_m, n))


@lru_cache(maxsize=64)
def _shares_of_depth(strata: tuple[Stratum, ...], width_m: float, n: float) -> tuple[Array, Array]:
    bases = np.cumsum([stratum.thickness_m for stratum in strata])
    deepest = min(bases[-1], 6 / n)
    even = np.geomspace(width_m / 2, width_m / 2 + deepest, 13) - width_m / 2
    depths = np.unique(np.round([*even, *bases[bases < deepest]], 6))
    owners = np.searchsorted(bases, (depths[1:] + depths[:-1]) / 2)
    slices = [
        replace(strata[i], thickness_m=t) for i, t in zip(owners, np.diff(depths), strict=True)
    ]

    def settlement(softened: int) -> float:
        changed = [
            replace(each, modulus_mpa=each.modulus_mpa / (1 + 0.01 * (i == softened)))
            for i, each in enumerate(slices)
        ]
        return float(strip_compliance(changed, width_m, np.array([n]))[0])

    return depths, np.array([settlement(i) for i in range(len(slices))]) - settlement(-1)
