"""Actions: causes of load, such as snow, that move all of their loads together."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

import numpy as np

from groundbeam.errors import InputError, non_negative, one_of, positive
from groundbeam.mechanics.loads import DISTRIBUTIONS

GUMBEL_SCALE = np.sqrt(6) / np.pi  # of its standard deviation
MOST_COMBINATIONS = 24


@dataclass(frozen=True)
class Kind:
    """How an action of this kind relates to its characteristic value.

    It is a normal factor that never changes, times a Gumbel maximum over one period, of which
    the characteristic value is a `fractile`. A permanent action has no periods, and no maximum.
    """

    name: str
    factor_mean: float
    factor_cov: float
    periods: float
    """How many there are in 50 years."""
    period_cov: float
    fractile: float
    absent: float
    """The chance that it is not there while another action is at its greatest."""
    load_factor: float
    relieving_factor: float
    sustained: float
    """The share of it that lasts, for the width of cracks."""

    def __post_init__(self) -> None:
        positive(factor_mean=self.factor_mean, load_factor=self.load_factor)
        non_negative(factor_cov=self.factor_cov, periods=self.periods, period_cov=self.period_cov)

    def maximum(self, periods: float) -> tuple[float, float]:
        """The mean maximum of so many periods, over the characteristic value, and its cov."""
        scale = GUMBEL_SCALE * self.period_cov
        characteristic = 1 - scale * (np.log(-np.log(self.fractile)) + np.euler_gamma)
        mean = 1 + scale * np.log(periods)
        return float(mean / characteristic), float(self.period_cov / mean)


@dataclass(frozen=True)
class Action:
    """With a `kind`, its loads are characteristic values. Without, they are means, times one
    random factor of mean 1. A `reversible` action is checked both ways."""

    name: str
    cov: float = 0.0
    distribution: str = "normal"
    kind: Kind | None = None
    reversible: bool = False

    def __post_init__(self) -> None:
        non_negative(cov=self.cov)
        one_of(DISTRIBUTIONS, distribution=self.distribution)
        if self.kind and (self.cov or self.distribution != "normal"):
            raise InputError(
                "its kind gives this action its law: drop its cov and distribution, or its kind"
            )
        if self.kind and self.reversible and not self.varies:
            raise InputError("a permanent action cannot be reversible")

    @property
    def varies(self) -> bool:
        return bool(self.kind and self.kind.periods)

    def in_50_years(self) -> tuple[float, float]:
        """The mean and cov of the factor on its loads, while it leads."""
        if self.kind is None:
            return 1.0, self.cov
        mean, cov = self.kind.maximum(self.kind.periods) if self.varies else (1.0, 0.0)
        both = (1 + cov**2) * (1 + self.kind.factor_cov**2)
        return mean * self.kind.factor_mean, float(np.sqrt(both - 1))


class Combination(NamedTuple):
    """One variable action at its greatest and the others at ordinary levels, or all absent."""

    leading: str | None = None
    reversed: tuple[str, ...] = ()

    def __str__(self) -> str:
        own = " reversed" * (self.leading in self.reversed)
        others = [f"{name} reversed" for name in self.reversed if name != self.leading]
        return ", ".join(
            [f"{self.leading}{own}" if self.leading else "no variable action", *others]
        )


def combinations(actions: Sequence[Action]) -> list[Combination]:
    """Turkstra's: each variable action leads in turn. Then none does, since all may relieve."""
    steady = [action.name for action in actions if action.reversible and not action.varies]
    leaders: list[tuple[str | None, tuple[str, ...]]] = []
    for action in (action for action in actions if action.varies):
        leaders += [(action.name, ()), (action.name, (action.name,))][: 1 + action.reversible]
    if (count := (len(leaders) + 1) * 2 ** len(steady)) > MOST_COMBINATIONS:
        raise InputError(
            f"the actions make {count} combinations, and the limit is {MOST_COMBINATIONS}: "
            "join those that act together into one"
        )
    ways = [sum(way, ()) for way in product(*([(), (name,)] for name in steady))]
    return [Combination(name, own + way) for name, own in [*leaders, (None, ())] for way in ways]
