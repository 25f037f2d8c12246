"""Warnings about a beam that the model will solve, but may not describe."""

from itertools import combinations

import numpy as np

from groundbeam.mechanics.beam import Beam
from groundbeam.mechanics.loads import forces
from groundbeam.mechanics.shear import GAMMA_S1, stirrup_force_kn_m
from groundbeam.mechanics.units import KPA_PER_MPA
from groundbeam_footing.codes.sp.detailing import LEAST_STEEL_RATIO, widest_stirrup_spacing_m
from groundbeam_footing.codes.sp.section_checks import MOST_STIRRUP_STRENGTH_MPA


def about_the_actions(beam: Beam) -> list[str]:
    idle = ", ".join(repr(action.name) for action in beam.actions if action not in beam.acting)
    return [f"No load names the action {idle}, so it plays no part."] * bool(idle)


def about_the_loads(beam: Beam) -> list[str]:
    """Beam theory itself jumps where two opposing forces part, so the user must choose."""
    ordered, near = sorted(forces(beam.loads), key=lambda f: f.x_m), beam.parts()[0].depth_m / 4
    reversible = {action.name for action in beam.actions if action.reversible}
    for one, other in combinations(ordered, 2):
        opposed = one.force_kn * other.force_kn < 0 or bool({one.action, other.action} & reversible)
        if 0 < (gap := other.span_m[0] - one.span_m[1]) < near and opposed:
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


def about_the_tests(beam: Beam) -> list[str]:
    """Where the beam lies outside the laboratory tests that its model errors come from."""
    section, materials = beam.parts()
    stirrups = stirrup_force_kn_m(section, materials.stirrups.yield_mpa.mean) / GAMMA_S1
    quantities = {
        "depth_m": ("effective depth", [section.depth_m], " m"),
        "cube_mpa": ("mean cube strength", [materials.concrete.cube_mpa.mean], " MPa"),
        "steel_ratio": (
            "steel ratio",
            np.divide(section.steel_m2, section.width_m * section.depth_m),
            "",
        ),
        "stirrups_mpa": (
            "stirrup yield force over web area",
            [stirrups / section.width_m / KPA_PER_MPA],
            " MPa",
        ),
    }
    found: dict[str, list[str]] = {}
    for error in beam.errors:
        for key, low, high in error.tested:
            name, values, unit = quantities[key]
            if outside := [value for value in values if not low <= value <= high]:
                ranges = found.setdefault(f"its {name} is {outside[0]:.3g}{unit}", [])
                ranges.append(f"{low:g} to {high:g} in {error.limit_state}")
    each = "; ".join(f"{what}, against {' and '.join(ranges)}" for what, ranges in found.items())
    return [f"The beam is outside the tests behind its model errors: {each}."] * bool(found)
