"""Sharing the samples among the limit states, until every system's estimate is precise enough."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from groundbeam.errors import between, count
from groundbeam_footing.model.limit_states import LimitState
from groundbeam_footing.model.systems import Systems, systems_with
from groundbeam_footing.sampling.importance_sampling import ImportanceSampler
from groundbeam_footing.sampling.series_system import SMALLEST_PROBABILITY, SeriesSystem

FIRST_SAMPLES = 1000
MOST_SAMPLES = 200_000
MOST_SAMPLES_AT_ONCE = 2 * FIRST_SAMPLES
MOST_WIDENINGS = 6

Progress = Callable[[int, int], None]
"""Is told how many samples are done, and how many are expected in all."""


@dataclass(frozen=True)
class Precision:
    """Sampling ends at this coefficient of variation, or at so many samples of a limit state."""

    cov: float
    most_samples: int = MOST_SAMPLES

    def __post_init__(self) -> None:
        between(0, 0.5, cov=self.cov)
        count(FIRST_SAMPLES, 10**10, most_samples=self.most_samples)


class Sampling:
    """The importance sampling of all the series systems of one beam."""

    def __init__(
        self,
        samplers: Mapping[str, ImportanceSampler],
        systems: Systems,
        subset_bounds: Mapping[str, float],
        precision: Precision,
        progress: Progress | None = None,
    ) -> None:
        """`samplers` are by limit state, and `subset_bounds` by system."""
        self.samplers = samplers
        self.precision = precision
        self.progress = progress
        for name, sampler in samplers.items():
            sampler.others = _states_to_track(name, samplers, systems)
        self.systems = {
            name: SeriesSystem(_samplers_of(members, samplers), subset_bounds.get(name))
            for name, members in systems.items()
        }

    def run(self) -> None:
        """Add samples where they cut the variance most, until every system is precise enough."""
        while True:
            wanted = self._samples_wanted()
            if self.progress:
                done = sum(sampler.samples for sampler in wanted)
                self.progress(done, done + sum(wanted.values()))
            if not any(wanted.values()):
                return
            sampler = max(wanted, key=lambda sampler: wanted[sampler])
            is_slow = wanted[sampler] > 4 * FIRST_SAMPLES
            if is_slow and sampler.is_dominated and sampler.widenings < MOST_WIDENINGS:
                sampler.widen()
            sampler.sample(min(wanted[sampler], MOST_SAMPLES_AT_ONCE))

    def _samples_wanted(self) -> dict[ImportanceSampler, int]:
        """For each sampler, the most further samples that any of its systems asks for."""
        wanted: dict[ImportanceSampler, int] = {}
        for system in self.systems.values():
            if all(sampler.samples for sampler in system.samplers):
                asked = self._further_samples(system)
            else:
                asked = self._first_samples(system)
            for sampler in system.samplers:
                wanted[sampler] = max(wanted.get(sampler, 0), asked.get(sampler, 0))
        return wanted

    def _first_samples(self, system: SeriesSystem) -> dict[ImportanceSampler, int]:
        """For each member that has none yet. One that can hardly matter gets fewer."""
        least_that_matters = max(0.02 * system.form_probability, SMALLEST_PROBABILITY / 100)
        asked = {}
        for sampler in system.samplers:
            if sampler.samples:
                continue
            if sampler.points.total_probability < least_that_matters:
                asked[sampler] = FIRST_SAMPLES // 4
            elif self.precision.cov > 0.1:
                asked[sampler] = FIRST_SAMPLES // 3
            else:
                asked[sampler] = FIRST_SAMPLES
        return asked

    def _further_samples(self, system: SeriesSystem) -> dict[ImportanceSampler, int]:
        """For the one member whose next sample would lower the system's variance most."""
        most_samples = self.precision.most_samples
        times_needed = system.samples_needed(self.precision.cov)
        terms = [term for term in system.terms() if term.sampler.samples < most_samples]
        if not (times_needed > 1 and terms):
            return {}
        # If no member has any variance yet, the one with the fewest samples is next.
        sampler = max(
            terms, key=lambda term: (term.variance / term.sampler.samples, -term.sampler.samples)
        ).sampler
        lacking = int(sampler.samples * (times_needed - 1)) + 100
        return {sampler: min(lacking, most_samples - sampler.samples)}


def _samplers_of(
    members: Sequence[str], samplers: Mapping[str, ImportanceSampler]
) -> list[ImportanceSampler]:
    """A member in which nothing scatters has no sampler."""
    return [samplers[name] for name in members if name in samplers]


def _states_to_track(
    name: str, samplers: Mapping[str, ImportanceSampler], systems: Systems
) -> list[LimitState]:
    """The limit states that may come before this one, in a system to which it adds over 1%.

    Its samples are tried against those too, so that a failure in two of them is counted once.
    """
    probability = samplers[name].points.total_probability
    partners: set[str] = set()
    for members in systems_with(name, systems):
        if 100 * probability >= SeriesSystem(_samplers_of(members, samplers)).form_probability:
            partners |= set(members) - {name}
    # FORM is rough, so one that seems 30 times less likely may yet turn out to come first.
    return [
        other.state
        for other_name, other in samplers.items()
        if other_name in partners and 30 * other.points.total_probability >= probability
    ]
