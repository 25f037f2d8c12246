"""Random but realistic beams, each of which follows from its number alone."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TypeVar

import numpy as np

import groundbeam as gb
from groundbeam import catalogue
from groundbeam.mechanics.loads import DISTRIBUTIONS, Load, breakpoints
from groundbeam.mechanics.soil import Soil
from groundbeam_footing.case.model_errors import named_errors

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


def _ground(dice: Dice, beam: gb.Beam) -> Soil:
    soil, width = beam.soil, beam.parts()[0].base_width_m * dice.between(1, 2.5)
    mean_cov = dice.pick([0, 0, 0.15, 0.3])
    if beam.length_m and beam.length_m < 30 and dice.chance(0.55):
        if dice.chance(0.2):
            return replace(
                gb.typical_soil(dice.pick(["loam", "fine-sand"])).half_plane(width),
                mean_cov=mean_cov,
            )
        depths = [dice.between(0.5, 6) for _ in range(dice.pick([1, 1, 3]))]
        depths[-1] = np.inf if dice.chance(0.25) else depths[-1]
        strata = [gb.Stratum(each, dice.between(6, 70), dice.between(0.2, 0.45)) for each in depths]
        scatter = dice.pick([0, 0.2, 0.35, 0.5]), dice.between(0.04, 0.8), 0.0
        return gb.Layer(strata, width, *scatter, dice.pick([None, 1.0]), mean_cov)
    if isinstance(soil, gb.Pasternak):
        return replace(soil, beyond_ends=dice.chance(0.5), mean_cov=mean_cov)
    return soil


def _with_actions(dice: Dice, beam: gb.Beam) -> gb.Beam:
    """The columns gain moments and widths, the strips a slope, and most of them an action."""
    actions = [gb.action("dead", "permanent"), gb.action("floors", dice.pick(["imposed", "snow"]))]
    if dice.chance(0.4):
        actions = [gb.Action("dead", 0.1), gb.Action("floors", 0.35, dice.pick(DISTRIBUTIONS))]
    windy, bent, wide = dice.chance(0.35), dice.chance(0.7), dice.chance(0.5)
    actions += [gb.action("wind", "wind", reversible=dice.chance(0.7))] * windy
    loads: list[Load] = []
    for load in beam.loads:
        if isinstance(load, gb.Strip):
            loads.append(replace(load, end_load_kn_m=load.load_kn_m * dice.between(0.4, 2.5)))
        elif load.force_kn < 0:
            loads.append(load)
        else:
            fits = beam.length_m is None or 0.2 <= load.x_m <= beam.length_m - 0.2
            sizes = {"dead": load.force_kn, "floors": load.force_kn * dice.between(0.15, 0.8)}
            sizes |= {"wind": dice.between(20, 200) * dice.pick([-1, 1])} if windy else {}
            for name, size in sizes.items():
                moment = size * dice.random.uniform(-0.3, 0.3) * bent
                loads.append(
                    gb.Force(
                        load.x_m,
                        size,
                        moment_knm=moment,
                        width_m=0.4 * (wide and fits),
                        action=name,
                    )
                )
    return replace(beam, loads=loads, actions=actions)


def _beyond_the_papers(dice: Dice, beam: gb.Beam) -> gb.Beam:
    section = beam.parts()[0]
    if dice.chance(0.4):
        flange = section.width_m * dice.between(1.5, 4), section.height_m * dice.between(0.15, 0.4)
        beam = replace(
            beam, section=replace(section, flange_width_m=flange[0], flange_height_m=flange[1])
        )
    if isinstance(beam.soil, gb.HalfPlane) and dice.chance(0.5):
        beam = replace(beam, length_m=breakpoints(beam.loads)[-1])
    beam = _with_actions(dice, beam) if dice.chance(0.6) else beam
    if dice.chance(0.5):
        beam = replace(
            beam, shear_section="crack", cracking_model="sp63", model_errors=named_errors("tests")
        )
    lifts = beam.length_m is not None and dice.chance(0.65)
    return replace(beam, soil=_ground(dice, beam), lift_off=lifts)


def drawn(number: int) -> tuple[gb.Beam, float, float]:
    """A beam, and the β at which to audit its strength and its movement. Odd ones have more."""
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
    betas = dice.between(3.1, 4.9), dice.between(3.1, 4.9)
    return (beam if number % 2 == 0 else _beyond_the_papers(dice, beam)), *betas


def scaled(beam: gb.Beam, factor: float) -> gb.Beam:
    return replace(beam, loads=[load.times(factor) for load in beam.loads])


def mirrored(beam: gb.Beam) -> gb.Beam:
    end = beam.length_m or 0.0

    def image(load: Load) -> Load:
        if isinstance(load, gb.Force):
            return replace(load, x_m=end - load.x_m, moment_knm=-load.moment_knm)
        turned = replace(
            load, load_kn_m=load.load_kn_m + load.rise_kn_m, end_load_kn_m=load.load_kn_m
        )
        return replace(turned, from_m=end - load.to_m, to_m=end - load.from_m)

    return replace(beam, loads=[image(load) for load in beam.loads])
