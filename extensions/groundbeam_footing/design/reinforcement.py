"""The lightest real reinforcement that meets the targets, and the code where that applies."""

from collections.abc import Callable
from dataclasses import asdict, dataclass, replace
from typing import Any

from scipy.special import ndtr

from groundbeam.errors import ConvergenceError
from groundbeam.mechanics.beam import Beam, Limits
from groundbeam.mechanics.section import Section
from groundbeam_footing.check import check
from groundbeam_footing.codes.sp.detailing import COVER_IN_SOIL_MM
from groundbeam_footing.design.steel_search import Search, Steps
from groundbeam_footing.model.reinforcement import Reinforcement
from groundbeam_footing.report.results import MET, NOT_MET, Check

MARGIN = 0.9  # of the allowed probability, so that another seed agrees
MOST_CONFIRMATIONS = 5
PARTS = ("bottom bars", "top bars", "stirrups")
STEEL_KEYS = (
    "bottom_steel_mm2",
    "top_steel_mm2",
    "stirrup_area_mm2",
    "stirrup_spacing_m",
    "bottom_bar_mm",
    "top_bar_mm",
)
CURES = {
    "bending": "No single layer of bars carries the moment: deepen or widen the section.",
    "shear": "No stirrups carry the shear: widen the section, or use a stronger concrete.",
    "deflection": "Steel cannot cure the settlement: widen the base or deepen the beam.",
    "uneven_settlement": "Steel cannot even out the settlement: widen the base or deepen the beam.",
    "overturning": "Steel cannot hold the beam down: lengthen it, or add weight.",
    "crack_width": "No single layer of bars keeps the cracks narrow enough: deepen the section.",
    "strut": "The concrete cannot carry the shear: widen the section, or use a stronger concrete.",
    "stirrup_spacing": "No stirrups are close enough: deepen or widen the section.",
    "mean_pressure": "Steel cannot lower the pressure on the soil: widen the base.",
    "local_pressure": "Steel cannot spread the pressure: widen the base or deepen the beam.",
    "edge_pressure": "Steel cannot lower the pressure at the edge: widen or lengthen the base.",
}


@dataclass(frozen=True)
class Design:
    """If it is not `feasible`, this is the nearest attempt, and `check` says what governs."""

    reinforcement: Reinforcement
    section: Section
    check: Check
    """By a seed that played no part in the choice."""
    raised_by_code: tuple[str, ...] = ()
    """The parts for which the code asks more than β does."""

    @property
    def feasible(self) -> bool:
        return self.check.passes

    @property
    def steel_kg_m(self) -> float:
        return sum(part.kg_m(self.section) for part in self.reinforcement)

    @property
    def section_keys(self) -> dict[str, float]:
        """What to put in a case's section."""
        names = STEEL_KEYS if "crack_width" in self.check.code else STEEL_KEYS[:-2]
        return {name: getattr(self.section, name) for name in names}

    @property
    def governed_by(self) -> str:
        """`code` if that asks for more steel than β does, or alone fails; else `reliability`."""
        alone = self.check.over_the_code and set(self.check.verdicts.values()) == {MET}
        return "code" if (self.raised_by_code if self.feasible else alone) else "reliability"

    @property
    def governs(self) -> str:
        """The limit state that governs, or the code's check if that alone is not met."""
        by_code = not self.feasible and self.governed_by == "code"
        return self.check.over_the_code[0] if by_code else self.check.governs

    @property
    def advice(self) -> str:
        if self.check.undecided:
            return (
                "No reinforcement is offered, since the check could not decide: see its warnings."
            )
        if not self.feasible:
            what = "the code" if self.governed_by == "code" else "the targets"
            return f"No reinforcement meets {what}: {self.governs} governs. {CURES[self.governs]}"
        thickest = max(bars.diameter_mm for bars in self.reinforcement[:2])
        cover = 1e3 * self.section.bar_offset_m - thickest / 2
        thin = f" Its cover is {cover:.0f} mm, and SP 63 asks for {COVER_IN_SOIL_MM} in soil."
        said = "This reinforcement meets the targets."
        if "bending" in self.check.code:
            by_code, rest = self.raised_by_code, [p for p in PARTS if p not in self.raised_by_code]
            said = "This reinforcement meets the targets and the code."
            for what, parts in (("The code", by_code), ("β", rest)):
                named = "all of it" if len(parts) == 3 else f"the {' and the '.join(parts)}"
                said += f" {what} governs {named}." * bool(parts)
        return said + thin * (cover < COVER_IN_SOIL_MM)

    def as_dict(self) -> dict[str, Any]:
        """The form that `groundbeam design --json` prints. It offers no steel that fails."""
        parts = self.reinforcement._asdict()
        chosen = {
            "section": {key: value for key, value in asdict(self.section).items() if value},
            "reinforcement": {k: asdict(v) | {"area_mm2": v.area_mm2} for k, v in parts.items()},
            "steel_kg_m": self.steel_kg_m,
        }
        verdict = {
            key: getattr(self, key) for key in ("feasible", "governs", "governed_by", "advice")
        }
        offered = chosen if self.feasible else dict.fromkeys(chosen)
        return verdict | offered | {"check": self.check.as_dict()}


def _weakest_part(found: Check) -> int | None:
    """Which of `PARTS` is to blame for a strength or a code check that is not met, if any is."""
    states, modes = found.limit_states, {"sagging": 0, "hogging": 1, "shear": 2}
    if found.verdicts["strength"] == NOT_MET:
        weakest = min(
            (k for k in ("bending", "shear", "overturning") if k in states),
            key=lambda k: states[k].beta,
        )
        return modes.get(states[weakest].places[0].mode if states[weakest].places else weakest)
    return modes.get(found.code[found.over_the_code[0]].mode)


def design(
    beam: Beam,
    limits: Limits | None = None,
    *,
    seed: int = 0,
    progress: Callable[[], object] | None = None,
) -> Design:
    """The lightest bottom bars, top bars and stirrups that meet `limits`, whatever `beam` has now.

    Each runs the whole length of the beam. `progress` is called after each trial.
    """
    limits, progress = limits or Limits(), progress or (lambda: None)
    finder = Search(beam, limits, seed, progress)
    least: Steps = (0, 0, 0)
    allowed = MARGIN * float(ndtr(-limits.beta))
    steps: Steps = tuple(top // 2 for top in finder.heaviest)
    for _ in range(2):
        steps = finder.lightest(finder.prices(steps, True), least, allowed, steps)
    for attempt in range(1, MOST_CONFIRMATIONS + 1):
        steps = finder.for_strength(steps, least, allowed)
        built = finder.built(steps)
        found = check(built, limits, seed=seed + attempt)
        progress()
        result = Design(finder.reinforcement(steps), built.parts()[0], found)
        if found.passes:
            return replace(
                result,
                raised_by_code=tuple(
                    PARTS[i] for i in finder.raised_by_code(steps, least, allowed)
                ),
            )
        if found.undecided:
            return result
        if found.verdicts["strength"] == NOT_MET or found.over_the_code:
            if (part := _weakest_part(found)) is None or steps[part] == finder.heaviest[part]:
                return result
            least = tuple(steps[part] + 1 if i == part else low for i, low in enumerate(least))
            over = found.limit_states["strength"].probability / float(ndtr(-limits.beta))
            allowed /= min(max(over, 1), 2)
        elif (stiffer := finder.for_deflection(steps)) is None:
            return result
        else:
            least = tuple(map(max, least, stiffer))
        steps = tuple(map(max, steps, least))
    raise ConvergenceError(f"no design was confirmed in {MOST_CONFIRMATIONS} attempts")
