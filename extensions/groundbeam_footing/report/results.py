"""What a check of the whole beam returns."""

from dataclasses import asdict, dataclass, field
from typing import Any, NamedTuple

from groundbeam.mechanics.beam import Limits
from groundbeam.probability.gaussian import reliability_index
from groundbeam_footing.codes.sp.beam_checks import Utilisation

MET, NOT_MET, UNDECIDED = "met", "not met", "undecided"


class Place(NamedTuple):
    """A stretch of the beam, by its likeliest point, and its share of the failures."""

    x_m: float
    mode: str
    share: float


@dataclass(frozen=True)
class Estimate:
    """One limit state over the whole beam."""

    probability: float
    interval: tuple[float, float]
    """The 95% interval of the sampling error. It says nothing of errors in the model or inputs."""
    cov: float | None
    """The estimate's coefficient of variation, or None for a bound."""
    bound: bool
    """Whether `probability` is only an upper bound, and so `beta` a lower one."""
    samples: int
    places: tuple[Place, ...]
    shares: dict[str, float]
    """The parts of concrete, steel, soil, load and model error in failure. They sum to 1."""
    certain: bool = False
    """Whether nothing scatters, so that `probability` is exactly 0 or 1."""
    confirmed: bool = True
    """False if the second route found failures that this estimate may not count."""
    leading: dict[str, float] = field(default_factory=dict)
    """Each combination's share of the failures, by its leading action, the greatest first."""

    @property
    def beta(self) -> float:
        return float(reliability_index(self.probability))

    @property
    def beta_interval(self) -> tuple[float, float]:
        low, high = (float(reliability_index(p)) for p in reversed(self.interval))
        return low, high


@dataclass(frozen=True)
class Check:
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
        wanted = {"strength": self.limits.beta}
        wanted |= dict.fromkeys(("deflection", "uneven_settlement"), self.limits.service_beta)
        return {name: beta for name, beta in wanted.items() if name in self.limit_states}

    @property
    def verdicts(self) -> dict[str, str]:
        """For each target: `met`, `not met`, or `undecided` if the check could not tell."""

        def verdict(estimate: Estimate, target: float) -> str:
            if estimate.beta >= target or (estimate.certain and not estimate.probability):
                return MET if estimate.confirmed else UNDECIDED
            return UNDECIDED if estimate.bound else NOT_MET

        return {name: verdict(self.limit_states[name], beta) for name, beta in self.targets.items()}

    @property
    def passes(self) -> bool:
        """Whether strength was checked, and each target and each check of the code is met."""
        met = set(self.verdicts.values()) == {MET} and "strength" in self.limit_states
        return met and not self.over_the_code

    @property
    def over_the_code(self) -> list[str]:
        """The code's checks that are not met, the worst first."""
        over = [name for name, each in self.code.items() if each.utilisation > 1]
        return sorted(over, key=lambda name: -self.code[name].utilisation)

    @property
    def undecided(self) -> bool:
        """Whether the beam neither passes nor is shown to fail."""
        verdicts = self.verdicts.values()
        return UNDECIDED in verdicts and NOT_MET not in verdicts and not self.over_the_code

    @property
    def governs(self) -> str:
        """The single limit state that is nearest to its target, or furthest past it."""
        targets = (
            dict.fromkeys(("overturning", "bending", "shear"), self.limits.beta) | self.targets
        )
        singles = [name for name in targets if name in self.limit_states and name != "strength"]
        names = singles or list(self.limit_states)
        return min(names, key=lambda name: self.limit_states[name].beta - targets.get(name, 0))

    @property
    def leading_action(self) -> str | None:
        """The action that most often leads where the governing limit state is reached."""
        return next(iter(self.limit_states[self.governs].leading), None)

    def as_dict(self) -> dict[str, Any]:
        """The form that `groundbeam check --json` prints."""
        states = {
            name: asdict(found)
            | {
                "beta": found.beta,
                "interval": list(found.interval),
                "places": [place._asdict() for place in found.places],
            }
            for name, found in self.limit_states.items()
        }
        code = {name: each.as_dict() for name, each in self.code.items()}
        return {
            "limit_states": states,
            **({"code": code} if code else {}),
            "targets": self.targets,
            "verdicts": self.verdicts,
            "passes": self.passes,
            "governs": self.governs,
            "leading_action": self.leading_action,
            "seed": self.seed,
            "warnings": list(self.warnings),
            "notes": list(self.notes),
        }
