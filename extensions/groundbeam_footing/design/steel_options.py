"""The real bars and stirrups that a design chooses from.

The steel is in three groups: the bottom bars, the top bars and the stirrups. Each has a list of
options, from light to heavy. A group's *size* is its index in that list, so 0 is the lightest.
"""

from dataclasses import replace
from enum import IntEnum
from typing import NamedTuple

from groundbeam.mechanics.beam import Beam
from groundbeam.mechanics.section import Section
from groundbeam_footing.codes.interface import DesignCode
from groundbeam_footing.model.reinforcement import Reinforcement


class BarGroup(IntEnum):
    """Each member's value is its position in `Sizes` and in `Reinforcement`."""

    BOTTOM_BARS = 0
    TOP_BARS = 1
    STIRRUPS = 2

    @property
    def label(self) -> str:
        return self.name.lower().replace("_", " ")


class Sizes(NamedTuple):
    """One size for each group, which together name one reinforcement."""

    bottom: int
    top: int
    stirrups: int

    def with_size(self, group: BarGroup, size: int) -> "Sizes":
        sizes = list(self)
        sizes[group] = size
        return Sizes(*sizes)

    def at_least(self, other: "Sizes") -> "Sizes":
        """The larger of the two sizes for each group."""
        return Sizes(*(max(self[group], other[group]) for group in BarGroup))


LIGHTEST = Sizes(0, 0, 0)


class SteelOptions:
    """The bars and stirrups that a code allows in one beam. Both faces have the same options."""

    def __init__(self, beam: Beam, code: DesignCode) -> None:
        self._beam = beam
        self._section, materials = beam.parts()
        self.bars = code.bar_choices(self._section, materials.bars.name)
        self.stirrups = code.stirrup_choices(self._section)
        self.heaviest = Sizes(len(self.bars) - 1, len(self.bars) - 1, len(self.stirrups) - 1)

    def reinforcement(self, sizes: Sizes) -> Reinforcement:
        return Reinforcement(
            bottom=self.bars[sizes.bottom],
            top=self.bars[sizes.top],
            stirrups=self.stirrups[sizes.stirrups],
        )

    def section_with(self, sizes: Sizes) -> Section:
        return self.reinforcement(sizes).placed_in(self._section)

    def beam_with(self, sizes: Sizes) -> Beam:
        return replace(self._beam, section=self.section_with(sizes))

    def kg_m(self, sizes: Sizes) -> float:
        return sum(steel.kg_m(self._section) for steel in self.reinforcement(sizes))
