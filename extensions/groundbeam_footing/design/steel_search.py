"""The search among real bars and stirrups for the lightest that will do.

Steel changes the capacities much and the effects little. So one set of samples around a trial
beam prices every neighbouring choice, and only a few trial beams need solving.
"""

from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cache
from itertools import product
from typing import Any

import numpy as np
from scipy.special import ndtr

from groundbeam.mechanics.beam import Beam, Limits
from groundbeam.mechanics.units import Array
from groundbeam.simulation.build import model_of
from groundbeam.simulation.model import CUBE
from groundbeam.simulation.monte_carlo import generator
from groundbeam_footing.check import check
from groundbeam_footing.codes.sp.beam_checks import Demands
from groundbeam_footing.codes.sp.detailing import bar_choices, stirrup_choices
from groundbeam_footing.cross_check.comparison import CrossCheck
from groundbeam_footing.design_points.pilot import Pilot
from groundbeam_footing.design_points.search import find_design_points
from groundbeam_footing.model.limit_states import LimitState, chances_against
from groundbeam_footing.model.reinforcement import Reinforcement
from groundbeam_footing.model.systems import LIMIT_KEYS
from groundbeam_footing.sampling.importance_sampling import ImportanceSampler

# What the bottom bars, the top bars and the stirrups each guard against.
MODES = (("bending", (0,)), ("bending", (1,)), ("shear", (0, 1)))
SAMPLES = 800
MOST_TRIALS = 6

Steps = tuple[int, ...]
"""A place on each of the three ladders of choices."""
Price = Callable[[int], float]
"""A mode's probability of failure at each step of its ladder."""


class Search:
    def __init__(self, beam: Beam, limits: Limits, seed: int, tick: Callable[[], object]) -> None:
        self.beam, self.limits, self.seed, self.tick = beam, limits, seed, tick
        self.section, materials = beam.parts()
        bars = bar_choices(self.section, materials.bars.name)
        self.ladders: list[Sequence[Any]] = [bars, bars, stirrup_choices(self.section)]
        self.heaviest = tuple(len(ladder) - 1 for ladder in self.ladders)
        self.prices = cache(self._prices)
        self.demands = cache(lambda bars: Demands(self.built((*bars, self.heaviest[2])), limits))
        self.utilisation = cache(self._utilisation)

    def reinforcement(self, steps: Steps) -> Reinforcement:
        return Reinforcement(*(ladder[i] for ladder, i in zip(self.ladders, steps, strict=True)))

    def built(self, steps: Steps) -> Beam:
        return replace(self.beam, section=self.reinforcement(steps).placed_in(self.section))

    def kg_m(self, steps: Steps) -> float:
        return sum(part.kg_m(self.section) for part in self.reinforcement(steps))

    def _utilisation(self, bars: Steps, mode: int, step: int) -> float:
        """The code's greatest for one part, under the effects in a beam with these `bars`."""
        demands, steps = self.demands(bars), [*bars, 0]
        if not demands.covers_the_section:
            return 0.0
        steps[mode] = step
        section = self.built(tuple(steps)).parts()[0]
        found = demands.of_stirrups(section) if mode == 2 else demands.of_bars(section, mode)
        return max(each.utilisation for each in found.values())

    def admitted(self, near: Steps, mode: int, low: int) -> Iterator[int]:
        """The steps from `low` up that meet the code; if none does, the heaviest."""
        top = self.heaviest[mode]
        yield from (i for i in range(low, top) if self.utilisation(near[:2], mode, i) <= 1)
        yield top

    def meets_the_code(self, steps: Steps) -> bool:
        return all(self.utilisation(steps[:2], mode, i) <= 1 for mode, i in enumerate(steps))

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
            stream, batches = (
                ImportanceSampler(find_design_points(state, effects[name], faces), random),
                [],
            )
            CrossCheck([stream], beta, random, faces).simulate()
            for _ in range(-(-SAMPLES // model.batch)):
                u, weight = stream.density.draw(random, model.batch)
                batches.append((u[concrete], state.demands(u, state.solve(u))[0], weight))
            columns = (np.concatenate(part, axis=-1) for part in zip(*batches, strict=True))
            prices.append(self._price(mode, steps, *columns))
        self.tick()
        return prices

    def lightest(
        self, prices: Sequence[Price], least: Steps, allowed: float, near: Steps | None
    ) -> Steps:
        """The lightest steps whose prices sum to `allowed`; failing that, the strongest.

        They meet the code too, under the effects in the beam `near`, if that is given.
        """
        ranges: list[list[int]] = []
        for mode, (price, low, top) in enumerate(zip(prices, least, self.heaviest, strict=True)):
            # Past the last, more steel buys next to nothing.
            first, last = (
                _first_within(price, b, low, top) for b in (allowed, price(top) + 0.02 * allowed)
            )
            ranges.append([])
            for step in self.admitted(near, mode, first) if near else range(first, top + 1):
                ranges[-1].append(step)
                if step >= last:
                    break
        options = [s for s in product(*ranges) if _total(prices, s) <= allowed]
        return min(options, key=self.kg_m) if options else tuple(each[-1] for each in ranges)

    def raised_by_code(self, steps: Steps, least: Steps, allowed: float) -> list[int]:
        """The parts that could be lighter but for the code."""
        if not self.demands(steps[:2]).covers_the_section:
            return []
        free = self.lightest(self.prices(self._priced), least, allowed, None)
        return [
            m for m, i in enumerate(free) if i < steps[m] and self.utilisation(steps[:2], m, i) > 1
        ]

    def for_strength(self, start: Steps, least: Steps, allowed: float) -> Steps:
        """Move to the lightest choice that the last trial promises, until one is met again."""
        tried: list[Steps] = []
        steps = start
        while steps not in tried and len(tried) < MOST_TRIALS:
            tried.append(steps)
            self._priced = steps
            steps = self.lightest(self.prices(steps), least, allowed, steps)
            # Stirrups leave the effects alone, so a small change in them needs no new trial.
            if steps[:2] == tried[-1][:2] and abs(steps[2] - tried[-1][2]) <= 3:
                return steps
        good = [s for s in tried if _total(self.prices(s), s) <= allowed and _above(s, least)]
        good = list(filter(self.meets_the_code, good))
        return (
            min(good, key=self.kg_m) if good else tuple(np.max([steps, tried[-1]], axis=0).tolist())
        )

    def _spare_beta(self, bottom: int, top: int) -> float:
        """By how much the deflection and the uneven settlement surely meet their target."""
        beam = self.built((bottom, top, 0))
        names = [name for name, key in LIMIT_KEYS.items() if getattr(self.limits, key)]
        found = check(beam, self.limits, seed=self.seed, limit_states=names).limit_states
        self.tick()
        return min(each.beta_interval[0] for each in found.values()) - self.limits.service_beta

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
