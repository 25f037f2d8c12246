"""Random but realistic beams, each of which follows from its number alone."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TypeVar

import numpy as np

import groundbeam as gb
from groundbeam.inputs import catalogue
from groundbeam.mechanics.loads import DISTRIBUTIONS, Load
from groundbeam.mechanics.soil import Soil

Choice = TypeVar("Choice")


class Dice:
    def __init__(self, number: int) -> None:
        self.random = np.random.default_rng([2026, number])

    def between(self, low: float, high: float) -> float:
        """Even in the logarithm, to three digits."""
        return float(f"{np.exp(self.random.uniform(np.log(low), np.log(high))):.3g}")

    def chance(self, share: float) -> bool:
        return bool(self.random.random() < share)

    def pick(self, choices: Sequence[Choice]) -> Choice:
        return choices[int(self.random.integers(len(choices)))]


def _section(dice: Dice) -> gb.Section:
    width, height = dice.between(0.3, 0.9), dice.between(0.4, 1.4)
    bottom, top = (round(1e6 * width * height * dice.between(0.0015, 0.014)) for _ in range(2))
    stirrups = 0 if dice.chance(0.06) else dice.pick([57, 101, 157, 226, 314])
    return gb.Section(width, height, 0.06, bottom, top, stirrups, dice.pick([0.1, 0.15, 0.2, 0.3]))


def _field(dice: Dice, mean: float, exact: bool) -> gb.RandomField:
    if exact:
        return gb.RandomField(mean)
    decay = 0.0 if dice.chance(0.1) else dice.between(0.04, 1.2)
    return gb.RandomField(mean, dice.between(0.1, 0.7), decay, dice.chance(0.15) * 0.8)


def _soil(dice: Dice, width_m: float, exact: bool) -> Soil:
    kind = dice.pick(["winkler"] * 3 + ["pasternak"] * 3 + ["named"] * 3 + ["half-plane"])
    if kind == "named":
        named = gb.typical_soil(dice.pick([row["name"] for row in catalogue.rows("soils")]))
        return dice.pick([named.winkler, named.pasternak])(width_m)
    if kind == "half-plane":
        elastic = dice.between(10, 60), dice.between(0.08, 0.3), 0.3, width_m
        cov = 0 if exact else dice.between(0.1, 0.3)
        return gb.HalfPlane(*elastic, cov, dice.between(0.4, 2), 0, dice.between(3, 7))
    c1 = _field(dice, dice.between(4000, 90_000), exact)
    if kind == "winkler":
        return gb.Pasternak(c1)
    return gb.Pasternak(c1, _field(dice, c1.mean * dice.between(0.2, 4), exact))


def _columns(dice: Dice, length_m: float) -> list[float]:
    count = round(length_m / dice.between(3, 7.5)) + 1
    if length_m < 7 and dice.chance(0.4):
        return [round(length_m * dice.random.uniform(0.3, 0.7), 2)]
    overhangs = (min(dice.pick([0, 0, 0.001, 0.02, 0.5, 1, 1.5]), length_m / 4) for _ in range(2))
    places = np.linspace(next(overhangs), length_m - next(overhangs), max(count, 2)).round(3)
    return [float(x) for x in places]


def _loads(dice: Dice, length_m: float, exact: bool) -> list[Load]:
    def scatter(low: float, high: float) -> float:
        return 0.0 if exact else dice.between(low, high)

    loads: list[Load] = [gb.Strip(0, length_m, dice.between(8, 30), scatter(0.03, 0.08))]
    columns = [] if dice.chance(0.12) else _columns(dice, length_m)
    law, cov = dice.pick(DISTRIBUTIONS), scatter(0.05, 0.3)
    loads += [gb.Force(x, dice.between(250, 600), cov, law) for x in columns]
    for _ in range(dice.pick([0, 0, 1, 1, 2, 3])):
        x = dice.pick(columns) if columns and dice.chance(0.8) else dice.random.uniform(0, length_m)
        x = min(x + dice.pick([0, 0, 0, 0, 0.001, 0.3]), length_m)
        size = dice.between(60, 330) * dice.pick([-1, -1, -1, 1])
        loads.append(gb.Force(x, size, scatter(0.25, 0.7), dice.pick(DISTRIBUTIONS)))
    if not columns or dice.chance(0.3):
        start, end = 0.0, length_m
        if dice.chance(0.5) or (exact and not columns):
            start, end = length_m * dice.pick([0, 0.2]), length_m * dice.pick([0.45, 0.7])
        size = dice.between(25, 150) * (-0.4 if columns and dice.chance(0.3) else 1)
        decay = dice.pick([0.1, 0.3, 0.8] + [0.0] * bool(columns))
        loads.append(gb.Strip(start, end, size, scatter(0.1, 0.6), decay, dice.pick(DISTRIBUTIONS)))
    return loads


def drawn(number: int) -> tuple[gb.Beam, float, float]:
    """A beam, and the β at which to audit its strength and its deflection."""
    dice = Dice(number)
    section = _section(dice)
    exact_soil, exact_loads = dice.pick([(0, 0)] * 15 + [(1, 0), (1, 0), (0, 1), (0, 1), (1, 1)])
    soil = _soil(dice, section.width_m * dice.between(1, 3), bool(exact_soil))
    infinite = isinstance(soil, gb.HalfPlane) or dice.chance(0.05)
    length = dice.between(40, 90) if dice.chance(0.07) and not infinite else dice.between(2, 28)
    steel = dice.pick(["A400", "A500"]), dice.pick(["A240", "A400"])
    control = "tensile" if dice.chance(0.15) else "cube"
    beam = gb.Beam(
        section=section,
        materials=gb.materials(
            dice.pick(["B15", "B20", "B25", "B30", "B40"]), *steel, control=control
        ),
        soil=soil,
        loads=_loads(dice, length, bool(exact_loads)),
        length_m=None if infinite else length,
        cracking=dice.chance(0.7),
        shear_model="paper" if section.stirrup_area_mm2 and dice.chance(0.15) else "sp63",
        model_errors=catalogue.model_errors() if dice.chance(0.2) else (),
    )
    return beam, dice.between(3.1, 4.9), dice.between(3.1, 4.9)


def scaled(beam: gb.Beam, factor: float) -> gb.Beam:
    return replace(beam, loads=[load.times(factor) for load in beam.loads])


def mirrored(beam: gb.Beam) -> gb.Beam:
    end = beam.length_m or 0.0

    def image(load: Load) -> Load:
        if isinstance(load, gb.Force):
            return replace(load, x_m=end - load.x_m)
        return replace(load, from_m=end - load.to_m, to_m=end - load.from_m)

    return replace(beam, loads=[image(load) for load in beam.loads])
