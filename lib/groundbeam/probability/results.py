"""What a check of the whole beam returns."""

from dataclasses import asdict, dataclass
from typing import Any, NamedTuple

from groundbeam.mechanics.beam import Limits
from groundbeam.probability.gaussian import reliability_index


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

    @property
    def targets(self) -> dict[str, float]:
        """The target β of each limit state that has one."""
        wanted = {"strength": self.limits.beta, "deflection": self.limits.service_beta}
        return {name: beta for name, beta in wanted.items() if name in self.limit_states}

    @property
    def passes(self) -> bool:
        """Whether strength was checked, and each target is met."""
        met = all(self.limit_states[name].beta >= beta for name, beta in self.targets.items())
        return met and "strength" in self.limit_states

    @property
    def governs(self) -> str:
        """The single limit state that is nearest to its target, or furthest past it."""
        targets = dict.fromkeys(("bending", "shear"), self.limits.beta) | self.targets
        singles = [name for name in targets if name in self.limit_states and name != "strength"]
        names = singles or list(self.limit_states)
        return min(names, key=lambda name: self.limit_states[name].beta - targets.get(name, 0))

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
        return {
            "limit_states": states,
            "targets": self.targets,
            "passes": self.passes,
            "governs": self.governs,
            "seed": self.seed,
            "warnings": list(self.warnings),
        }
