"""An estimated probability of failure, with its error and its causes."""

from dataclasses import dataclass, field
from typing import NamedTuple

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
    certain: bool = False
    """Whether nothing scatters, so that `probability` is exactly 0 or 1."""
    confirmed: bool = True
    """False if subset simulation found failures that this estimate may not count."""
    leading: dict[str, float] = field(default_factory=dict)
    """Each combination's share of the failures, by its leading action, the greatest first."""

    @property
    def beta(self) -> float:
        return float(reliability_index(self.probability))

    @property
    def beta_interval(self) -> tuple[float, float]:
        lowest, highest = self.interval
        return float(reliability_index(highest)), float(reliability_index(lowest))


def to_centimetres(x_m: float) -> float:
    """A position as it is reported. Adding 0.0 turns −0.0 into 0.0."""
    return round(float(x_m), 2) + 0.0
