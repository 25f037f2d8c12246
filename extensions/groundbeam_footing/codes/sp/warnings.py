"""Warnings about steel that the model will accept, but SP 63 would not."""

from groundbeam.mechanics.beam import Beam
from groundbeam.mechanics.materials import Rebar
from groundbeam.mechanics.section import Section
from groundbeam.mechanics.shear import GAMMA_S1
from groundbeam_footing.codes.sp.detailing import least_steel_m2, widest_stirrup_spacing_m
from groundbeam_footing.codes.sp.section_checks import MOST_STIRRUP_STRENGTH_MPA


def about_the_section(beam: Beam) -> list[str]:
    section, materials = beam.parts()
    return _about_the_bars(section) + _about_the_stirrups(section, materials.stirrups)


def _about_the_bars(section: Section) -> list[str]:
    warnings = []
    least_m2 = least_steel_m2(section)
    for face, area_m2 in zip(("bottom", "top"), section.steel_m2, strict=True):
        if area_m2 == 0:
            warnings.append(
                f"There is no {face} steel, so any tension at the {face} counts as failure."
            )
        elif area_m2 < least_m2:
            warnings.append(f"The {face} steel is under SP 63's least, {1e6 * least_m2:.0f} mm².")
    return warnings


def _about_the_stirrups(section: Section, steel: Rebar) -> list[str]:
    warnings = []
    widest_m = widest_stirrup_spacing_m(section.depth_m)
    if section.stirrup_area_mm2 and section.stirrup_spacing_m > widest_m + 1e-9:
        warnings.append(
            f"The stirrups are further apart than SP 63's {widest_m:.2f} m, so a crack may pass "
            "between them and the shear capacity may be too high."
        )
    if GAMMA_S1 * steel.normative_yield_mpa / steel.gamma_s > MOST_STIRRUP_STRENGTH_MPA:
        warnings.append(
            f"SP 63 caps the design strength of stirrups at {MOST_STIRRUP_STRENGTH_MPA} MPa and "
            f"the model does not, so it credits {steel.name} stirrups with more than the code."
        )
    return warnings
