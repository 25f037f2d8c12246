"""Rolled I-beams on a simple span, under a uniform load and a force at midspan (paper 5)."""

from collections.abc import Iterable
from dataclasses import dataclass

from groundbeam.errors import InputError, non_negative, positive
from groundbeam.mechanics.units import KPA_PER_MPA, Real

__all__ = ["M3_PER_CM3", "M4_PER_CM4", "IBeam", "deflection_per_knm", "lightest", "moment_per_mpa"]

M3_PER_CM3 = 1e-6
M4_PER_CM4 = 1e-8


@dataclass(frozen=True)
class IBeam:
    """A rolled section, with its second moment of area J and its section modulus W."""

    name: str
    mass_kg_m: float
    inertia_cm4: float
    modulus_cm3: float


def moment_per_mpa(modulus_cm3: Real) -> Real:
    """The bending moment in kN·m that brings the flanges to 1 MPa."""
    positive(modulus_cm3=modulus_cm3)
    return modulus_cm3 * M3_PER_CM3 * KPA_PER_MPA


def deflection_per_knm(
    span_m: float, modulus_mpa: float, inertia_cm4: float
) -> tuple[float, float]:
    """Midspan deflection in m for 1 kN·m of moment: from a uniform load, and from a force."""
    positive(span_m=span_m, modulus_mpa=modulus_mpa, inertia_cm4=inertia_cm4)
    e_j = modulus_mpa * KPA_PER_MPA * inertia_cm4 * M4_PER_CM4
    return 5 / 48 * span_m**2 / e_j, 1 / 12 * span_m**2 / e_j


def lightest(catalogue: Iterable[IBeam], modulus_cm3: float, inertia_cm4: float = 0.0) -> IBeam:
    """The lightest beam that has at least this W and this J."""
    non_negative(modulus_cm3=modulus_cm3, inertia_cm4=inertia_cm4)
    enough = [b for b in catalogue if b.modulus_cm3 >= modulus_cm3 and b.inertia_cm4 >= inertia_cm4]
    if not enough:
        raise InputError(
            f"no catalogued I-beam has W = {modulus_cm3:.0f} cm³ and J = {inertia_cm4:.0f} cm⁴"
        )
    return min(enough, key=lambda beam: beam.mass_kg_m)
