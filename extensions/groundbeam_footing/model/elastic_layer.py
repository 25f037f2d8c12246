"""Three-dimensional elastic strata under a strip that is smooth, and rigid across its width.

As on the half-plane, everything follows from the settlement under a load that varies as a cosine.
A transfer matrix carries that up through each stratum. The pressure across the strip is then found
by Galerkin's method, as the one that settles the whole width alike.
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
DEEPEST_FELT = 18  # a wave does not feel the soil where depth × wavenumber is greater
DEGREES = 2 * np.arange(8)  # of the even Chebyshev polynomials for the pressure across the strip
AVERAGED_FROM = 100  # from this argument on, a product of Bessel functions is replaced by its mean


@dataclass(frozen=True)
class Stratum:
    """One bed of elastic soil. The lowest lies on rock, unless its thickness is infinite."""

    thickness_m: float
    modulus_mpa: float
    poisson: float

    def __post_init__(self) -> None:
        if self.thickness_m != np.inf:
            positive(thickness_m=self.thickness_m)
        positive(modulus_mpa=self.modulus_mpa)
        non_negative(poisson=self.poisson)
        if self.poisson > 0.5:
            raise InputError(f"poisson must be at most 0.5, not {self.poisson:g}")


def _transfer_matrices(stratum: Stratum, wavenumber: Array) -> Array:
    """From the state y at the base of a stratum to that at its top, shaped (wavenumber, 4, 4).

    y holds the horizontal and vertical displacements, and the shear and normal stresses over
    2G·wavenumber. It obeys y′ = A·y in t, the height times the wavenumber. A has the double
    eigenvalues ±1, which gives exp(A·t) in closed form.
    """
    nu = stratum.poisson
    lateral = nu / (1 - nu)
    vertical = (1 - 2 * nu) / (1 - nu)
    a = np.array(
        [[0, 1, 2, 0], [-lateral, 0, 0, vertical], [1 / (1 - nu), 0, 0, lateral], [0, 0, -1, 0]]
    )
    nilpotent = (a @ a - np.eye(4)) / 2
    t = np.minimum(wavenumber * stratum.thickness_m, DEEPEST_FELT)[:, None, None]
    cosh, sinh = np.cosh(t), np.sinh(t)
    return cosh * np.eye(4) + sinh * a + t * sinh * nilpotent + (t * cosh - sinh) * (a @ nilpotent)


def surface_compliance(strata: Sequence[Stratum], wavenumber: Array) -> Array:
    """The settlement under a pressure wave of 1 kPa on the whole surface, in m³/kN."""
    # The two displacements for each of the two stresses, times the wavenumber. Rock does not move.
    flexibility = np.zeros((len(wavenumber), 2, 2))
    for stratum in reversed(strata):
        two_g = stratum.modulus_mpa * KPA_PER_MPA / (1 + stratum.poisson)
        transfer = _transfer_matrices(stratum, wavenumber)
        at_top = transfer[..., :2] @ (two_g * flexibility) + transfer[..., 2:]
        displacements, stresses = at_top[:, :2], at_top[:, 2:]
        flexibility = displacements @ np.linalg.inv(stresses) / two_g
    return flexibility[:, 1, 1] / wavenumber


@cache
def _quadrature_across() -> tuple[Array, Array]:
    """Wavenumbers m across a strip of half-width 1, and weights shaped (degree, degree, m).

    Each trial pressure is a Chebyshev polynomial over √(1 − y²), whose Fourier transform is the
    Bessel function of the same degree. The weights hold the products of two of those.
    """
    edges = (
        doubling_edges(1e-10, 2),
        np.arange(4, AVERAGED_FROM, 2),
        np.geomspace(AVERAGED_FROM, 1e11, 31),
    )
    panels = Panels(np.concatenate(edges), 6)
    m = panels.nodes.ravel()
    bessel_j = jv(DEGREES[:, None], m)
    bessel_y = yv(DEGREES[:, None], np.maximum(m, AVERAGED_FROM))
    exact = bessel_j[:, None] * bessel_j
    averaged = (exact + bessel_y[:, None] * bessel_y) / 2
    products = np.where(m > AVERAGED_FROM, averaged, exact)
    return m, products * panels.weights.ravel() / np.pi


def strip_compliance(strata: Sequence[Stratum], width_m: float, n: Array) -> Array:
    """The strip's settlement under the load cos(n·x) of 1 kN/m, in m²/kN, for each of `n`."""
    from scipy.interpolate import CubicSpline  # slow to import, and seldom needed

    m, weights = _quadrature_across()
    half_width = width_m / 2
    # The surface's compliance is smooth on logarithmic axes, so it is interpolated from a table.
    greatest_wavenumber = np.hypot(n.max(), m[-1] / half_width)
    log_grid = np.arange(np.log(n.min()) - 0.2, np.log(greatest_wavenumber) + 0.2, 0.1)
    on_grid = np.maximum(surface_compliance(strata, np.exp(log_grid)), 1e-40)
    log_compliance = CubicSpline(log_grid, np.log(on_grid))

    wavenumbers = np.hypot(m[:, None] / half_width, n)
    galerkin_matrices = weights @ np.exp(log_compliance(np.log(wavenumbers))) / half_width
    # Only the first trial pressure has a resultant, so only it works on a uniform settlement.
    return 1 / np.linalg.inv(galerkin_matrices.T)[:, 0, 0]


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
    def _log_compliance(self) -> tuple[Array, Array]:
        return _log_compliance_table(tuple(self.strata), self.contact_width_m)

    def compliance_m2_kn(self, n: Real) -> Real:
        """The settlement under the load cos(n·x) of 1 kN/m along the beam, for each of `n`."""
        return strip_compliance(self.strata, self.contact_width_m, np.atleast_1d(n))

    def wavenumber(self, stiffness_knm2: float) -> float:
        """The n at which the beam and the soil are equally stiff: B·n⁴ = 1/compliance."""
        log_n, log_compliance = self._log_compliance
        return float(np.exp(np.interp(-np.log(stiffness_knm2), log_compliance + 4 * log_n, log_n)))

    def felt(self, stiffness_knm2: float) -> RandomField:
        """The random factor on the moduli, averaged over the depth that a beam this stiff loads."""
        at_a_point = RandomField(1.0, self.cov, self.decay_per_m, self.wave_per_m)
        if self.vertical_scale_m is None or not self.cov:
            return at_a_point
        depths, weights = self.slices(stiffness_knm2)
        return over_depth(at_a_point, self.vertical_scale_m, depths, weights)

    def slices(self, stiffness_knm2: float) -> tuple[Array, Array]:
        """The edges of level slices of soil, and their weights in the settlement of this beam."""
        # Rounded, so that beams which differ only in their steel share the work.
        n = float(f"{self.wavenumber(stiffness_knm2):.2g}")
        return _slice_weights(tuple(self.strata), self.contact_width_m, n)

    def in_the_papers(self, stiffness_knm2: float) -> Pasternak:
        """The springs that are as stiff as the layer against the waves which bend this beam."""
        n = self.wavenumber(stiffness_knm2) * np.array([0.25, 1])
        field = self.felt(stiffness_knm2)
        # Pasternak's soil has the stiffness C1 + C2·n², which is fitted at both wavenumbers.
        k_long, k_short = field.mean / self.compliance_m2_kn(n)
        n2_long, n2_short = n**2
        c2 = max(float((k_short - k_long) / (n2_short - n2_long)), 0.0)
        c1 = float(k_long - c2 * n[0] ** 2)
        return Pasternak(replace(field, mean=c1), replace(field, mean=c2))

    def exact_inputs(self) -> dict[str, float | str]:
        inputs: dict[str, float | str] = {}
        for number, stratum in enumerate(self.strata, start=1):
            thickness = "no base" if stratum.thickness_m == np.inf else f"{stratum.thickness_m:g} m"
            elasticity = f"{stratum.modulus_mpa:g} MPa, ν {stratum.poisson:g}"
            inputs[f"stratum {number}"] = f"{thickness}, {elasticity}"
        if self.vertical_scale_m is not None:
            inputs |= {"cov": self.cov, "vertical_scale_m": self.vertical_scale_m}
        return inputs

    def random_inputs(self, stiffness_knm2: float) -> dict[str, RandomField]:
        name = "factor on the soil's moduli"
        if self.vertical_scale_m is not None:
            name += ", averaged over depth"
        return {name: self.felt(stiffness_knm2)}

    def refusal(self, length_m: float | None, lift_off: bool) -> str:
        return "a beam on the layer needs length_m" if length_m is None else ""


@lru_cache(maxsize=64)
def _log_compliance_table(strata: tuple[Stratum, ...], width_m: float) -> tuple[Array, Array]:
    """log n, and the logarithm of the `strip_compliance` there."""
    n = np.geomspace(1e-3, 1e2, 40)
    return np.log(n), np.log(strip_compliance(strata, width_m, n))


@lru_cache(maxsize=64)
def _slice_weights(strata: tuple[Stratum, ...], width_m: float, n: float) -> tuple[Array, Array]:
    """The edges of slices, and what each adds to the settlement under cos(n·x) if 1% softer."""
    bases = np.cumsum([stratum.thickness_m for stratum in strata])
    deepest = min(bases[-1], 6 / n)
    graded = np.geomspace(width_m / 2, width_m / 2 + deepest, 13) - width_m / 2
    depths = np.unique(np.round([*graded, *bases[bases < deepest]], 6))
    stratum_index = np.searchsorted(bases, (depths[1:] + depths[:-1]) / 2)
    slices = [
        replace(strata[index], thickness_m=thickness)
        for index, thickness in zip(stratum_index, np.diff(depths), strict=True)
    ]

    def settlement(profile: Sequence[Stratum]) -> float:
        return float(strip_compliance(profile, width_m, np.array([n]))[0])

    settlements = []
    for index, original in enumerate(slices):
        softened = slices.copy()
        softened[index] = replace(original, modulus_mpa=original.modulus_mpa / 1.01)
        settlements.append(settlement(softened))
    return depths, np.array(settlements) - settlement(slices)
