"""SP 63, with SP 20 and SP 22, as a `DesignCode`."""

from collections.abc import Mapping

from groundbeam.mechanics.beam import Beam, Limits
from groundbeam.mechanics.section import Section
from groundbeam_footing.codes.interface import CodeChecks
from groundbeam_footing.codes.sp import detailing, warnings
from groundbeam_footing.codes.sp.beam_checks import BeamChecks
from groundbeam_footing.model.reinforcement import Bars, Stirrups

CURES = {
    "crack_width": "No single layer of bars keeps the cracks narrow enough: deepen the section.",
    "strut": "The concrete cannot carry the shear: widen the section, or use a stronger concrete.",
    "stirrup_spacing": "No stirrups are close enough: deepen or widen the section.",
    "mean_pressure": "Steel cannot lower the pressure on the soil: widen the base.",
    "local_pressure": "Steel cannot spread the pressure: widen the base or deepen the beam.",
    "edge_pressure": "Steel cannot lower the pressure at the edge: widen or lengthen the base.",
}


class SP:
    name = "SP 63"
    cover_in_soil_mm = detailing.COVER_IN_SOIL_MM
    cures: Mapping[str, str] = CURES

    def checks(self, beam: Beam, limits: Limits) -> CodeChecks:
        return BeamChecks(beam, limits)

    def section_warnings(self, beam: Beam) -> list[str]:
        return warnings.about_the_section(beam)

    def bar_choices(self, section: Section, steel_class: str) -> list[Bars]:
        return detailing.bar_choices(section, steel_class)

    def stirrup_choices(self, section: Section) -> list[Stirrups]:
        return detailing.stirrup_choices(section)
