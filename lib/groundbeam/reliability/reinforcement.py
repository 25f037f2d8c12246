"""The lightest real reinforcement that meets the targets.

Steel changes the capacities much and the effects little. So one set of samples around a trial
beam prices every neighbouring choice, and only a few trial beams need solving.
"""

from bisect import bisect_left
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass, replace
from functools import cache
from itertools import product
from typing import Any

import numpy as np
from scipy.special import ndtr

from groundbeam.errors import ConvergenceError
from groundbeam.mechanics.beam import Beam, Limits
from groundbeam.mechanics.detailing import (
    COVER_IN_SOIL_MM,
    Reinforcement,
    bar_choices,
    stirrup_choices,
)
from groundbeam.mechanics.section import Section
from groundbeam.mechanics.units import Array
from groundbeam.reliability.importance import Mixture, Stream
from groundbeam.reliability.limit_states import LimitState, chances_against
from groundbeam.reliability.models import CUBE
from groundbeam.reliability.results import NOT_MET, Check
from groundbeam.reliability.sampling import Pilot
from groundbeam.reliability.simulation import generator, model_of
from groundbeam.reliability.weak_places import search
from groundbeam.reliability.whole_beam import check
from groundbeam.reliability.witness import Witness

# What the bottom bars, the top bars and the stirrups each guard against.
MODES = (("bending", (0,)), ("bending", (1,)), ("shear", (0, 1)))
SAMPLES = 800
MARGIN = 0.9  # of the allowed probability, so that another seed agrees
MOST_TRIALS = 6
MOST_CONFIRMATIONS = 4

Steps = tuple[int, ...]
"""A place on each of the three ladders of choices."""
Price = Callable[[int], float]
"""A mode's probability of failure at each step of its ladder."""


@dataclass(frozen=True)
class Design:
    """If it is not `feasible`, this is the nearest attempt, and `check` says what governs."""

    reinforcement: Reinforcement
    section: Section
    check: Check
    """By a seed that played no part in the choice."""

    @property
    def feasible(self) -> bool:
        return self.check.passes

    @property
    def steel_kg_m(self) -> float:
        return sum(part.kg_m(self.section) for part in self.reinforcement)

    @property
    def advice(self) -> str:
        if self.feasible:
            thickest = max(bars.diameter_mm for bars in self.reinforcement[:2])
            cover = 1e3 * self.section.bar_offset_m - thickest / 2
            thin = f" Its cover is {cover:.0f} mm, and SP 63 asks for {COVER_IN_SOIL_MM} in soil."
            return "This reinforcement meets the targets." + thin * (cover < COVER_IN_SOIL_MM)
        if self.check.undecided:
            return (
                "No reinforcement is offered, since the check could not decide: see its warnings."
            )
        cure = {
            "bending": "No single layer of bars carries the moment: deepen or widen the section.",
            "shear": "No stirrups carry the shear: widen the section, or use a stronger concrete.",
            "deflection": "Steel cannot cure the settlement: widen the base or deepen the beam.",
        }
        governs = self.check.governs
        return f"No reinforcement meets the targets: {governs} governs. {cure[governs]}"

    def as_dict(self) -> dict[str, Any]:
        """The form that `groundbeam design --json` prints. It offers no steel that fails."""
        parts = self.reinforcement._asdict()
        chosen = {
            "section": asdict(self.section),
            "reinforcement": {k: asdict(v) | {"area_mm2": v.area_mm2} for k, v in parts.items()},
            "steel_kg_m": self.steel_kg_m,
        }
        verdict = {"feasible": self.feasible, "governs": self.check.governs, "advice": self.advice}
        offered = chosen if self.feasible else dict.fromkeys(chosen)
        return verdict | offered | {"check": self.check.as_dict()}


class _Search:
    def __init__(self, beam: Beam, limits: Limits, seed: int, tick: Callable[[], object]) -> None:
        self.beam, self.limits, self.seed, self.tick = beam, limits, seed, tick
        self.section, materials = beam.parts()
        bars = bar_choices(self.section, materials.bars.name)
        self.ladders: list[Sequence[Any]] = [bars, bars, stirrup_choices(self.section)]
        self.heaviest = tuple(len(ladder) - 1 for ladder in self.ladders)
        self.prices = cache(self._prices)

    def reinforcement(self, steps: Steps) -> Reinforcement:
        return Reinforcement(*(ladder[i] for ladder, i in zip(self.ladders, steps, strict=True)))

    def built(self, steps: Steps) -> Beam:
        return replace(self.beam, section=self.reinforcement(steps).placed_in(self.section))

    def kg_m(self, steps: Steps) -> float:
        return sum(part.kg_m(self.section) for part in self.reinforcement(steps))

    def _price(self, mode: int, steps: Steps, u: Array, peak: Array, weight: Array) -> Price:
        name, faces = MODES[mode]

        @cache
        def price(step: int) -> float:
            beam = self.built((*steps[:mode], step, *steps[mode + 1 :]))
            chances = chances_against(beam, name, u[0], u[1], peak)[list(faces)]
            return float(np.mean(weight * chances.max(axis=0)))

        return price

    def _prices(self, steps: Steps, rough: bool = False) -> list[Price]:
        """From samples aimed at this beam's failures, or if `rough`, from widely spread ones."""
        model, random = model_of(self.built(steps)), generator(self.seed, 10)
        states = {name: LimitState(name, model, None) for name, _ in MODES}
        effects, prices = Pilot(list(states.values()), random).effects, []
        concrete, beta = [CUBE, model.tensile_row], self.limits.beta
        for mode, (name, faces) in enumerate(MODES):
            state = states[name]
            if rough:
                # A design value: the effect well above its mean, on concrete well below its own.
                peak = np.array([effects[name].max(axis=0), -effects[name].min(axis=0)], float)
                peak = (peak.mean(axis=1) + 0.8 * beta * peak.std(axis=1))[:, None]
                weight = np.full(1, ndtr(-beta) / ndtr(-0.5 * beta) / 3)
                prices.append(self._price(mode, steps, np.full((2, 1), -0.5 * beta), peak, weight))
                continue
            stream, batches = Stream(Mixture(search(state, effects[name], faces)), (), random), []
            Witness([stream], beta, random, faces).look()
            for _ in range(-(-SAMPLES // model.batch)):
                u, weight = stream.mixture.draw(random, model.batch)
                batches.append((u[concrete], state.demands(u, state.solve(u))[0], weight))
            columns = (np.concatenate(part, axis=-1) for part in zip(*batches, strict=True))
            prices.append(self._price(mode, steps, *columns))
        self.tick()
        return prices

    def lightest(self, prices: Sequence[Price], least: Steps, allowed: float) -> Steps:
        """The lightest steps whose prices sum to `allowed`; failing that, the strongest."""
        ranges = []
        for price, low, top in zip(prices, least, self.heaviest, strict=True):
            # Past the last, more steel buys next to nothing.
            first, last = (
                _first_within(price, b, low, top) for b in (allowed, price(top) + 0.02 * allowed)
            )
            ranges.append(range(first, max(first, last) + 1))
        options = [s for s in product(*ranges) if _total(prices, s) <= allowed]
        return min(options, key=self.kg_m) if options else tuple(each[-1] for each in ranges)

    def for_strength(self, start: Steps, least: Steps, allowed: float) -> Steps:
        """Move to the lightest choice that the last trial promises, until one is met again."""
        tried: list[Steps] = []
        steps = start
        while steps not in tried and len(tried) < MOST_TRIALS:
            tried.append(steps)
            steps = self.lightest(self.prices(steps), least, allowed)
            # Stirrups leave the effects alone, so a small change in them needs no new trial.
            if steps[:2] == tried[-1][:2] and abs(steps[2] - tried[-1][2]) <= 3:
                return steps
        good = [s for s in tried if _total(self.prices(s), s) <= allowed and _above(s, least)]
        return (
            min(good, key=self.kg_m) if good else tuple(np.max([steps, tried[-1]], axis=0).tolist())
        )

    def _spare_beta(self, bottom: int, top: int) -> float:
        """By how much the deflection surely meets its target."""
        beam = self.built((bottom, top, 0))
        found = check(beam, self.limits, seed=self.seed, limit_states=["deflection"])
        self.tick()
        return found.limit_states["deflection"].beta_interval[0] - self.limits.service_beta

    def _least_bars(self, spare: Callable[[int], float], low: int) -> int:
        """The first step with β to spare, which the last has. β is nearly linear in log area."""
        sizes, high = np.log([bars.area_mm2 for bars in self.ladders[0]]), self.heaviest[0]
        if spare(low) >= 0:
            return low
        while high - low > 1:
            guess = np.interp(0, [spare(low), spare(high)], sizes[[low, high]])
            step = int(np.clip(np.searchsorted(sizes, guess), low + 1, high - 1))
            low, high = (low, step) if spare(step) >= 0 else (step, high)
        return high

    def for_deflection(self, steps: Steps) -> Steps | None:
        """The least bars, from `steps` up, that keep the deflection within its target."""
        (bottom, top, _), most, spare = steps, self.heaviest[0], cache(self._spare_beta)
        if self.beam.stiffness_knm2 is not None:
            return None
        # One face usually does all the work, so the other is raised only as far as it must be.
        if spare(most, top) < 0 and spare(most, most) < 0:
            return None
        top = self._least_bars(lambda step: spare(most, step), top)
        return self._least_bars(lambda step: spare(step, top), bottom), top, 0


def _first_within(price: Price, bound: float, low: int, top: int) -> int:
    return bisect_left(range(top), True, low, key=lambda step: price(step) <= bound)


def _total(prices: Sequence[Price], steps: Steps) -> float:
    return sum(price(step) for price, step in zip(prices, steps, strict=True))


def _above(steps: Steps, least: Steps) -> bool:
    return all(step >= low for step, low in zip(steps, least, strict=True))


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
    finder = _Search(beam, limits, seed, progress)
    least: Steps = (0, 0, 0)
    allowed = MARGIN * float(ndtr(-limits.beta))
    steps: Steps = tuple(top // 2 for top in finder.heaviest)
    for _ in range(2):
        steps = finder.lightest(finder.prices(steps, True), least, allowed)
    for attempt in range(1, MOST_CONFIRMATIONS + 1):
        steps = finder.for_strength(steps, least, allowed)
        built = finder.built(steps)
        found = check(built, limits, seed=seed + attempt)
        progress()
        result = Design(finder.reinforcement(steps), built.parts()[0], found)
        strength = found.limit_states["strength"]
        if found.passes or found.undecided:
            return result
        if found.verdicts["strength"] == NOT_MET:
            bending = found.limit_states["bending"].beta < found.limit_states["shear"].beta
            sagging = any(place.mode == "sagging" for place in strength.places[:1])
            mode = (0 if sagging else 1) if bending else 2
            if steps[mode] == finder.heaviest[mode]:
                return result
            least = tuple(steps[mode] + 1 if i == mode else low for i, low in enumerate(least))
            allowed *= max(0.5, float(ndtr(-limits.beta)) / strength.probability)
        elif (stiffer := finder.for_deflection(steps)) is None:
            return result
        else:
            least = tuple(map(max, least, stiffer))
        steps = tuple(map(max, steps, least))
    raise ConvergenceError(f"no design was confirmed in {MOST_CONFIRMATIONS} attempts")
