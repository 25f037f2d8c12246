"""What a check of the whole beam returns."""

from dataclasses import asdict, dataclass, field
from typing import Any

from groundbeam.mechanics.beam import Limits
from groundbeam_footing.codes.interface import Utilisation
from groundbeam_footing.sampling.estimate import Estimate

MET, NOT_MET, UNDECIDED = "met", "not met", "undecided"


def _verdict(estimate: Estimate, target_beta: float) -> str:
    cannot_fail = estimate.certain and estimate.probability == 0
    if estimate.beta >= target_beta or cannot_fail:
        return MET if estimate.confirmed else UNDECIDED
    return UNDECIDED if estimate.bound else NOT_MET


@dataclass(frozen=True)
class Check:
    """A beam's probabilities of failure, its checks to the design code, and the verdict on both."""

    limit_states: dict[str, Estimate]
    limits: Limits
    seed: int
    warnings: tuple[str, ...]
    code: dict[str, Utilisation] = field(default_factory=dict)
    """The code's checks, where the actions have kinds or the pressure has a limit."""
    notes: tuple[str, ...] = ()
    """What the verdict does not cover."""

    @property
    def targets(self) -> dict[str, float]:
        """The target β of each limit state that has one."""
        targets = {
            "strength": self.limits.beta,
            "deflection": self.limits.service_beta,
            "uneven_settlement": self.limits.service_beta,
        }
        return {name: beta for name, beta in targets.items() if name in self.limit_states}

    @property
    def verdicts(self) -> dict[str, str]:
        """For each target: `met`, `not met`, or `undecided` if the check could not tell."""
        return {
            name: _verdict(self.limit_states[name], beta) for name, beta in self.targets.items()
        }

    @property
    def passes(self) -> bool:
        """Whether strength was checked, and each target and each check of the code is met."""
        all_met = set(self.verdicts.values()) == {MET}
        return "strength" in self.limit_states and all_met and not self.over_the_code

    @property
    def over_the_code(self) -> list[str]:
        """The code's checks that are not met, the worst first."""
        over = [name for name, check in self.code.items() if check.utilisation > 1]
        return sorted(over, key=lambda name: -self.code[name].utilisation)

    @property
    def undecided(self) -> bool:
        """Whether the beam neither passes nor is shown to fail."""
        verdicts = self.verdicts.values()
        return UNDECIDED in verdicts and NOT_MET not in verdicts and not self.over_the_code

    @property
    def governs(self) -> str:
        """The single limit state that is nearest to its target, or furthest past it."""
        targets = dict.fromkeys(("overturning", "bending", "shear"), self.limits.beta)
        targets |= self.targets
        singles = [name for name in targets if name in self.limit_states and name != "strength"]
        names = singles or list(self.limit_states)
        return min(names, key=lambda name: self.limit_states[name].beta - targets.get(name, 0))

    @property
    def leading_action(self) -> str | None:
        """The action that most often leads where the governing limit state is reached."""
        return next(iter(self.limit_states[self.governs].leading), None)

    def as_dict(self) -> dict[str, Any]:
        """The form that `groundbeam check --json` prints."""
        limit_states = {}
        for name, estimate in self.limit_states.items():
            limit_states[name] = asdict(estimate) | {
                "beta": estimate.beta,
                "interval": list(estimate.interval),
                "places": [place._asdict() for place in estimate.places],
            }
        result: dict[str, Any] = {"limit_states": limit_states}
        if self.code:
            result["code"] = {name: check.as_dict() for name, check in self.code.items()}
        return result | {
            "targets": self.targets,
            "verdicts": self.verdicts,
            "passes": self.passes,
            "governs": self.governs,
            "leading_action": self.leading_action,
            "seed": self.seed,
            "warnings": list(self.warnings),
            "notes": list(self.notes),
        }
