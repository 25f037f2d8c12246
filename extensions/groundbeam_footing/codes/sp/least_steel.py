"""A beam designed by the code alone, to see what β that gives."""

from dataclasses import replace

from scipy.optimize import brentq

from groundbeam.errors import InputError
from groundbeam.mechanics.beam import Beam, Limits
from groundbeam.mechanics.units import M2_PER_MM2
from groundbeam_footing.codes.sp.beam_checks import Demands
from groundbeam_footing.codes.sp.detailing import LEAST_STEEL_RATIO
from groundbeam_footing.codes.sp.section_checks import Strengths


def exactly_to_the_code(beam: Beam) -> Beam:
    """The beam with just the steel that SP 63 asks for strength, in any area and not in real bars.

    Each face has at least the code's least steel, and the stirrups at least the least that count.
    """
    section, materials = beam.parts()
    if not any(action.kind for action in beam.acting):
        raise InputError("the code's combinations need actions with kinds")
    web_mm2, given = section.width_m * section.depth_m / M2_PER_MM2, Strengths.of(materials)
    stirrups_mm2 = (
        given.tensile
        / given.stirrups
        / 4
        * section.width_m
        * section.stirrup_spacing_m
        / M2_PER_MM2
    )
    least = {
        "bottom_steel_mm2": LEAST_STEEL_RATIO * web_mm2,
        "top_steel_mm2": LEAST_STEEL_RATIO * web_mm2,
    }
    least["stirrup_area_mm2"] = stirrups_mm2 * (1 + 1e-9)

    def needed(demands: Demands, part: int, key: str) -> float:
        def excess(area: float) -> float:
            tried = replace(section, **{key: area})
            found = (
                demands.of_stirrups(tried)["shear"]
                if part == 2
                else demands.of_bars(tried, part)["bending"]
            )
            return found.utilisation - (1 - 1e-4)

        if excess(40 * least[key]) > 0:
            raise InputError(f"no {key} meets the code in this section")
        return (
            least[key] if excess(least[key]) <= 0 else brentq(excess, least[key], 40 * least[key])
        )

    # The steel changes the stiffness a little, and so the effects.
    for _ in range(3):
        demands = Demands(replace(beam, section=section), Limits())
        section = replace(
            section, **{key: needed(demands, part, key) for part, key in enumerate(least)}
        )
    return replace(beam, section=section)
