"""Which of the code's checks apply to a beam, and which load combinations each of them takes."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from groundbeam.mechanics.beam import Beam, Limits
from groundbeam.mechanics.section import Section
from groundbeam_footing.codes.elastic_beam import ElasticBeam, LoadCombination
from groundbeam_footing.codes.interface import BENDING, CRACK_WIDTH, Utilisation
from groundbeam_footing.codes.sp import envelope, section_checks
from groundbeam_footing.codes.sp.combinations import load_combinations
from groundbeam_footing.codes.sp.overturning import overturning
from groundbeam_footing.codes.sp.soil_pressure import pressure_checks
from groundbeam_footing.codes.sp.strengths import Strengths, design_strengths

NOT_CHECKED = (
    "The code check leaves out the flange's cantilever, punching, anchorage, the moment on "
    "inclined sections, and γ_b1 for lasting loads."
)


@dataclass(frozen=True)
class BeamChecks:
    """The `CodeChecks` of SP. Each analysis is made when it is first needed, and then kept."""

    beam: Beam
    limits: Limits

    @property
    def covers_the_section(self) -> bool:
        """The load factors come from the actions' kinds, so at least one must have a kind."""
        return any(action.kind for action in self.beam.acting)

    def utilisations(self) -> dict[str, Utilisation]:
        """The section's checks if the actions have kinds, and the pressure's if it has a limit."""
        checks: dict[str, Utilisation] = {}
        if self.covers_the_section:
            checks |= self._of_the_section()
            if self.beam.lift_off:
                tipping = overturning(self._elastic, self._factored_loads)
                if tipping.utilisation:
                    checks["overturning"] = tipping
        if self.limits.pressure_kpa:
            checks |= self._pressures
        return checks

    def notes(self) -> list[str]:
        section, _ = self.beam.parts()
        notes = []
        if self.limits.pressure_kpa is None:
            notes.append(self._unchecked_pressure())
        if self.covers_the_section:
            notes.append(NOT_CHECKED)
            diameters = {"bottom_bar_mm": section.bottom_bar_mm, "top_bar_mm": section.top_bar_mm}
            missing = [key for key, diameter in diameters.items() if not diameter]
            if missing:
                notes.append(f"The width of cracks is not checked without {' and '.join(missing)}.")
        elif self.limits.crack_width_mm:
            notes.append("crack_width_mm is not checked, since no action has a kind.")
        return notes

    def of_bars(self, section: Section, face: int) -> dict[str, Utilisation]:
        shape = replace(self.beam, section=section).faces[face]
        moment = self._ultimate_effects.moments_knm[face]
        checks = {BENDING: section_checks.in_bending(shape, self._strengths, moment)}
        diameter_mm = section.top_bar_mm if shape.hogging else section.bottom_bar_mm
        if diameter_mm:
            checks[CRACK_WIDTH] = section_checks.widest_crack(
                shape, self._strengths, self._service_moments[face], self.limits.crack_width_mm
            )
        return checks

    def of_stirrups(self, section: Section) -> dict[str, Utilisation]:
        return section_checks.in_shear(section, self._strengths, self._ultimate_effects.shears_kn)

    def _of_the_section(self) -> dict[str, Utilisation]:
        """Where both faces have a check, the worse one is reported."""
        section, _ = self.beam.parts()
        checks = self.of_bars(section, face=0) | self.of_stirrups(section)
        for name, hogging in self.of_bars(section, face=1).items():
            if name not in checks or hogging.utilisation > checks[name].utilisation:
                checks[name] = hogging
        return checks

    def _unchecked_pressure(self) -> str:
        kpa = {name: check.acting for name, check in self._pressures.items()}
        peak_kpa = max(kpa["edge_pressure"], kpa["local_pressure"])
        return (
            f"The pressure on the soil is {kpa['mean_pressure']:.0f} kPa on average, and up to "
            f"{peak_kpa:.0f}. Nothing has checked it: give pressure_kpa under limits."
        )

    @cached_property
    def _strengths(self) -> Strengths:
        _, materials = self.beam.parts()
        return design_strengths(materials)

    @cached_property
    def _elastic(self) -> ElasticBeam:
        return ElasticBeam(self.beam)

    @cached_property
    def _factored_loads(self) -> list[LoadCombination]:
        return load_combinations(self.beam, factored=True)

    @cached_property
    def _characteristic_loads(self) -> list[LoadCombination]:
        return load_combinations(self.beam, factored=False)

    @cached_property
    def _ultimate_effects(self) -> envelope.UltimateEffects:
        return envelope.ultimate_effects(self._elastic, self._factored_loads)

    @cached_property
    def _service_moments(self) -> tuple[list[envelope.ServiceMoment], ...]:
        return envelope.service_moments(self._elastic, self._characteristic_loads)

    @cached_property
    def _pressures(self) -> dict[str, Utilisation]:
        allowed_kpa = self.limits.pressure_kpa or np.inf
        return pressure_checks(self._elastic, self._characteristic_loads, allowed_kpa)
