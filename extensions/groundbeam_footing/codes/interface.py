"""What the check of a beam and the search for its steel need from a design code.

To add a code, write a `DesignCode` in a new folder beside `sp`, and return it from
`choice.code_for`.
"""

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any, Protocol

from groundbeam.mechanics.beam import Beam, Limits
from groundbeam.mechanics.section import Section
from groundbeam_footing.model.reinforcement import Bars, Stirrups

# Every code gives these two checks these names, because a design looks for them.
BENDING = "bending"
CRACK_WIDTH = "crack_width"


@dataclass(frozen=True)
class Utilisation:
    """One check of the code, where it is worst. It is met if `utilisation` is at most 1."""

    utilisation: float
    """`acting` divided by `allowed`."""
    clause: str
    combination: str
    x_m: float
    mode: str
    """`sagging`, `hogging` or `shear` if steel can help; otherwise `pressure` or `overturning`."""
    acting: float
    allowed: float
    unit: str
    working: tuple[str, ...]
    """Each formula with its numbers put in, in kN and m unless it says otherwise."""

    def as_dict(self) -> dict[str, Any]:
        return asdict(self) | {"working": list(self.working)}


class CodeChecks(Protocol):
    """A code's checks of one beam, each under its name.

    The steel changes the moments and shears only a little. So `of_bars` and `of_stirrups` check
    the same section with other steel against this beam's effects, without solving it again.
    """

    @property
    def covers_the_section(self) -> bool:
        """Whether the beam's loads say enough for the code to check its bars and stirrups."""

    def utilisations(self) -> dict[str, Utilisation]:
        """Every check that applies to the beam as it is."""

    def notes(self) -> list[str]:
        """Sentences that say what has not been checked."""

    def of_bars(self, section: Section, face: int) -> dict[str, Utilisation]:
        """The checks of the bottom bars (face 0, sagging) or the top bars (face 1, hogging)."""

    def of_stirrups(self, section: Section) -> dict[str, Utilisation]:
        """The checks of the section in shear."""


class DesignCode(Protocol):
    name: str
    """What messages call the code."""
    cover_in_soil_mm: int
    """The least cover to the bars of a foundation."""
    cures: Mapping[str, str]
    """What to advise when no steel meets a check, for each check that is not also a limit state."""

    def checks(self, beam: Beam, limits: Limits) -> CodeChecks:
        """The checks of this beam. Nothing is solved until one of them is asked for."""

    def section_warnings(self, beam: Beam) -> list[str]:
        """Sentences that say where the beam's steel breaks the code's detailing rules."""

    def bar_choices(self, section: Section, steel_class: str) -> list[Bars]:
        """The layers of real bars that the code allows in one face, from light to heavy."""

    def stirrup_choices(self, section: Section) -> list[Stirrups]:
        """The real stirrups that the code allows, from light to heavy."""
