"""Real bars and stirrups, whichever design code chose them."""

from dataclasses import dataclass, replace
from math import pi
from typing import NamedTuple

from groundbeam.mechanics.section import Section
from groundbeam.mechanics.units import M2_PER_MM2

STEEL_KG_M3 = 7850


@dataclass(frozen=True)
class Bars:
    """One layer of equal bars."""

    count: int
    diameter_mm: int

    @property
    def area_mm2(self) -> float:
        return round(self.count * pi * self.diameter_mm**2 / 4, 1)

    def kg_m(self, section: Section) -> float:
        """The mass in a metre of beam."""
        return self.area_mm2 * M2_PER_MM2 * STEEL_KG_M3

    def __str__(self) -> str:
        return f"{self.count} bars of {self.diameter_mm} mm"


@dataclass(frozen=True)
class Stirrups:
    legs: int
    diameter_mm: int
    spacing_m: float

    @property
    def area_mm2(self) -> float:
        """The area of all the legs in one cross-section."""
        return Bars(self.legs, self.diameter_mm).area_mm2

    def kg_m(self, section: Section) -> float:
        """The mass in a metre of beam. Each leg counts as half of a closed link."""
        leg_m = section.height_m + section.width_m - 2 * section.bar_offset_m
        return self.area_mm2 * M2_PER_MM2 * STEEL_KG_M3 * leg_m / self.spacing_m

    def __str__(self) -> str:
        return f"{self.legs} legs of {self.diameter_mm} mm at {self.spacing_m:g} m"


class Reinforcement(NamedTuple):
    bottom: Bars
    top: Bars
    stirrups: Stirrups

    def placed_in(self, section: Section) -> Section:
        """The section with this steel in place of its own."""
        return replace(
            section,
            bottom_steel_mm2=self.bottom.area_mm2,
            top_steel_mm2=self.top.area_mm2,
            stirrup_area_mm2=self.stirrups.area_mm2,
            stirrup_spacing_m=self.stirrups.spacing_m,
            bottom_bar_mm=self.bottom.diameter_mm,
            top_bar_mm=self.top.diameter_mm,
        )
