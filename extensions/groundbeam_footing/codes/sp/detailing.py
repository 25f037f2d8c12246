"""Reinforcement that can be built: real bar sizes, counts and spacings for a section."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from math import ceil, floor, pi
from typing import NamedTuple, TypeVar

from groundbeam.errors import InputError
from groundbeam.mechanics.section import Section
from groundbeam.mechanics.units import M2_PER_MM2

LEAST_STEEL_RATIO = 0.001  # SP 63, 10.3.6
BAR_DIAMETERS_MM = (10, 12, 14, 16, 18, 20, 22, 25, 28, 32, 36, 40)
STIRRUP_DIAMETERS_MM = (6, 8, 10, 12, 14, 16)
THICKEST_WIRE_MM = 16  # for the cold-worked classes, whose names start with B
LEAST_COVER_MM = 20
COVER_IN_SOIL_MM = 40  # SP 63, table 10.1
LEAST_GAP_MM = 30
WIDEST_BAR_SPACING_MM = 200
WIDEST_LEG_SPACING_MM = 600
STEEL_KG_M3 = 7850


def widest_stirrup_spacing_m(depth_m: float) -> float:
    """For stirrups that the calculation needs (SP 63, 10.3.13)."""
    return min(0.5 * depth_m, 0.3)


@dataclass(frozen=True)
class Bars:
    """One layer of equal bars."""

    count: int
    diameter_mm: int

    @property
    def area_mm2(self) -> float:
        return round(self.count * pi * self.diameter_mm**2 / 4, 1)

    def kg_m(self, section: Section) -> float:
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
        return Bars(self.legs, self.diameter_mm).area_mm2

    def kg_m(self, section: Section) -> float:
        """Each leg counts as half of a closed link."""
        leg_m = section.height_m + section.width_m - 2 * section.bar_offset_m
        return self.area_mm2 * M2_PER_MM2 * STEEL_KG_M3 * leg_m / self.spacing_m

    def __str__(self) -> str:
        return f"{self.legs} legs of {self.diameter_mm} mm at {self.spacing_m:g} m"


class Reinforcement(NamedTuple):
    bottom: Bars
    top: Bars
    stirrups: Stirrups

    def placed_in(self, section: Section) -> Section:
        return replace(
            section,
            bottom_steel_mm2=self.bottom.area_mm2,
            top_steel_mm2=self.top.area_mm2,
            stirrup_area_mm2=self.stirrups.area_mm2,
            stirrup_spacing_m=self.stirrups.spacing_m,
            bottom_bar_mm=self.bottom.diameter_mm,
            top_bar_mm=self.top.diameter_mm,
        )


Choice = TypeVar("Choice", Bars, Stirrups)


def _ladder(simplest_first: Iterable[Choice], section: Section, what: str) -> list[Choice]:
    """From light to heavy. Of two choices within 2%, the simpler to build is kept."""
    kept: list[Choice] = []
    for choice in simplest_first:
        if all(abs(choice.kg_m(section) / other.kg_m(section) - 1) > 0.02 for other in kept):
            kept.append(choice)
    if not kept:
        raise InputError(f"no real {what} fit this section: check width_m and bar_offset_m")
    return sorted(kept, key=lambda choice: choice.kg_m(section))


def bar_choices(section: Section, steel_class: str) -> list[Bars]:
    """Single layers that fit, with a cover and gaps of at least their own diameter."""
    offset = 1e3 * section.bar_offset_m
    across, found = 1e3 * section.width_m - 2 * offset, []
    for diameter in BAR_DIAMETERS_MM:
        made = diameter <= THICKEST_WIRE_MM or not steel_class.startswith("B")
        if made and offset - diameter / 2 >= max(diameter, LEAST_COVER_MM) - 1e-9:
            least = max(2, ceil(across / WIDEST_BAR_SPACING_MM) + 1)
            most = floor(across / (diameter + max(diameter, LEAST_GAP_MM)) + 1e-9) + 1
            found += [Bars(count, diameter) for count in range(least, most + 1)]
    least_mm2 = LEAST_STEEL_RATIO * section.width_m * section.depth_m / M2_PER_MM2
    enough = [bars for bars in found if bars.area_mm2 >= least_mm2]
    return _ladder(sorted(enough, key=lambda bars: bars.count), section, "bars")


def stirrup_choices(section: Section) -> list[Stirrups]:
    across = 1e3 * (section.width_m - 2 * section.bar_offset_m)
    least = max(2, ceil(across / WIDEST_LEG_SPACING_MM) + 1)
    steps = floor(widest_stirrup_spacing_m(section.depth_m) / 0.025 + 1e-9)
    found = [
        Stirrups(legs, diameter, round(0.025 * step, 3))
        for legs in range(least, max(least, floor(across / 100) + 1) + 1)
        for step in range(steps, min(steps, 3) - 1, -1)
        for diameter in STIRRUP_DIAMETERS_MM
        if step
    ]
    return _ladder(found, section, "stirrups")
