"""Warnings about a beam that the model will solve, but may not describe."""

from itertools import combinations

from groundbeam.mechanics.beam import Beam
from groundbeam.mechanics.detailing import LEAST_STEEL_RATIO, widest_stirrup_spacing_m
from groundbeam.mechanics.loads import forces
from groundbeam.mechanics.shear import GAMMA_S1

MOST_STIRRUP_STRENGTH_MPA = 300  # SP 63, 6.2.9


def about_the_loads(beam: Beam) -> list[str]:
    """Beam theory itself jumps where two opposing forces part, so the user must choose."""
    ordered, near = sorted(forces(beam.loads), key=lambda f: f.x_m), beam.parts()[0].depth_m / 4
    for one, other in combinations(ordered, 2):
        if 0 < (gap := other.x_m - one.x_m) < near and one.force_kn * other.force_kn < 0:
            return [
                f"Opposing forces stand {1e3 * gap:.3g} mm apart at x = {one.x_m:g} m, and the "
                "shear between them counts in full. On one column, give them one position."
            ]
    return []


def about_the_section(beam: Beam) -> list[str]:
    (section, materials), found = beam.parts(), []
    least = LEAST_STEEL_RATIO * section.width_m * section.depth_m
    for face, area in zip(("bottom", "top"), section.steel_m2, strict=True):
        if area == 0:
            found.append(
                f"There is no {face} steel, so any tension at the {face} counts as failure."
            )
        elif area < least:
            found.append(f"The {face} steel is under SP 63's least, {1e6 * least:.0f} mm².")
    widest = widest_stirrup_spacing_m(section.depth_m)
    if section.stirrup_area_mm2 and section.stirrup_spacing_m > widest + 1e-9:
        found.append(
            f"The stirrups are further apart than SP 63's {widest:.2f} m, so a crack may pass "
            "between them and the shear capacity may be too high."
        )
    stirrups = materials.stirrups
    if GAMMA_S1 * stirrups.normative_yield_mpa / stirrups.gamma_s > MOST_STIRRUP_STRENGTH_MPA:
        found.append(
            f"SP 63 caps the design strength of stirrups at {MOST_STIRRUP_STRENGTH_MPA} MPa and "
            f"the model does not, so it credits {stirrups.name} stirrups with more than the code."
        )
    if beam.cracking and beam.stiffness_knm2 is not None:
        found.append("stiffness_knm2 fixes the stiffness, so cracks do not lower it.")
    return found
