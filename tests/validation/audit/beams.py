"""Random but realistic beams, each of which follows from its number alone.

Tests refer to beams by number, so the order of the random draws must not change.
"""

from collections.abc import Iterator, Sequence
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
        """A log-uniform number, rounded to three digits."""
        return float(f"{np.exp(self.random.uniform(np.log(low), np.log(high))):.3g}")

    def chance(self, share: float) -> bool:
        return bool(self.random.random() < share)

    def pick(self, choices: Sequence[Choice]) -> Choice:
        return choices[int(self.random.integers(len(choices)))]


def _section(dice: Dice) -> gb.Section:
    width, height = dice.between(0.3, 0.9), dice.between(0.4, 1.4)
    gross_mm2 = 1e6 * width * height
    return gb.Section(
        width_m=width,
        height_m=height,
        bar_offset_m=0.06,
        bottom_steel_mm2=round(gross_mm2 * dice.between(0.0015, 0.014)),
        top_steel_mm2=round(gross_mm2 * dice.between(0.0015, 0.014)),
        stirrup_area_mm2=0 if dice.chance(0.06) else dice.pick([57, 101, 157, 226, 314]),
        stirrup_spacing_m=dice.pick([0.1, 0.15, 0.2, 0.3]),
    )


def _field(dice: Dice, mean: float, exact: bool) -> gb.RandomField:
    if exact:
        return gb.RandomField(mean)
    decay = 0.0 if dice.chance(0.1) else dice.between(0.04, 1.2)
    cov = dice.between(0.1, 0.7)
    wave = 0.8 if dice.chance(0.15) else 0.0
    return gb.RandomField(mean, cov, decay, wave)


def _soil(dice: Dice, width_m: float, exact: bool) -> Soil:
    kind = dice.pick(["winkler"] * 3 + ["pasternak"] * 3 + ["named"] * 3 + ["half-plane"])
    if kind == "named":
        named = gb.typical_soil(dice.pick([row["name"] for row in catalogue.rows("soils")]))
        return dice.pick([named.winkler, named.pasternak])(width_m)
    if kind == "half-plane":
        return gb.HalfPlane(
            modulus_mpa=dice.between(10, 60),
            growth_per_m=dice.between(0.08, 0.3),
            poisson=0.3,
            contact_width_m=width_m,
            cov=0 if exact else dice.between(0.1, 0.3),
            decay_per_m=dice.between(0.4, 2),
            wave_per_m=0,
            depth_m=dice.between(3, 7),
        )
    c1 = _field(dice, dice.between(4000, 90_000), exact)
    if kind == "winkler":
        return gb.Pasternak(c1)
    return gb.Pasternak(c1, _field(dice, c1.mean * dice.between(0.2, 4), exact))


def _columns(dice: Dice, length_m: float) -> list[float]:
    count = round(length_m / dice.between(3, 7.5)) + 1
    if length_m < 7 and dice.chance(0.4):
        return [round(length_m * dice.random.uniform(0.3, 0.7), 2)]
    overhangs = [0, 0, 0.001, 0.02, 0.5, 1, 1.5]
    left = min(dice.pick(overhangs), length_m / 4)
    right = min(dice.pick(overhangs), length_m / 4)
    places = np.linspace(left, length_m - right, max(count, 2)).round(3)
    return [float(x) for x in places]


def _loads(dice: Dice, length_m: float, exact: bool) -> list[Load]:
    def scatter(low: float, high: float) -> float:
        return 0.0 if exact else dice.between(low, high)

    loads: list[Load] = [gb.Strip(0, length_m, dice.between(8, 30), scatter(0.03, 0.08))]
    columns = [] if dice.chance(0.12) else _columns(dice, length_m)
    law = dice.pick(DISTRIBUTIONS)
    cov = scatter(0.05, 0.3)
    loads += [gb.Force(x, dice.between(250, 600), cov, law) for x in columns]
    # Further forces, mostly upward and at or beside a column.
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
        decay = dice.pick([0.1, 0.3, 0.8, 0.0] if columns else [0.1, 0.3, 0.8])
        loads.append(gb.Strip(start, end, size, scatter(0.1, 0.6), decay, dice.pick(DISTRIBUTIONS)))
    return loads


def _elastic_layer(dice: Dice, width_m: float, mean_cov: float) -> gb.Layer:
    thicknesses = [dice.between(0.5, 6) for _ in range(dice.pick([1, 1, 3]))]
    if dice.chance(0.25):
        thicknesses[-1] = np.inf
    strata = [
        gb.Stratum(thickness, dice.between(6, 70), dice.between(0.2, 0.45))
        for thickness in thicknesses
    ]
    return gb.Layer(
        strata,
        contact_width_m=width_m,
        cov=dice.pick([0, 0.2, 0.35, 0.5]),
        decay_per_m=dice.between(0.04, 0.8),
        vertical_scale_m=dice.pick([None, 1.0]),
        mean_cov=mean_cov,
    )


def _soil_beyond_the_papers(dice: Dice, beam: gb.Beam) -> Soil:
    width = beam.parts()[0].base_width_m * dice.between(1, 2.5)
    mean_cov = dice.pick([0, 0, 0.15, 0.3])
    if beam.length_m and beam.length_m < 30 and dice.chance(0.55):
        if dice.chance(0.2):
            named = gb.typical_soil(dice.pick(["loam", "fine-sand"]))
            return replace(named.half_plane(width), mean_cov=mean_cov)
        return _elastic_layer(dice, width, mean_cov)
    if isinstance(beam.soil, gb.Pasternak):
        return replace(beam.soil, beyond_ends=dice.chance(0.5), mean_cov=mean_cov)
    return beam.soil


def _with_actions(dice: Dice, beam: gb.Beam) -> gb.Beam:
    """The columns gain moments and widths, the strips a slope, and most of them an action."""
    actions = [gb.action("dead", "permanent"), gb.action("floors", dice.pick(["imposed", "snow"]))]
    if dice.chance(0.4):
        actions = [gb.Action("dead", 0.1), gb.Action("floors", 0.35, dice.pick(DISTRIBUTIONS))]
    has_wind = dice.chance(0.35)
    has_moments = dice.chance(0.7)
    has_widths = dice.chance(0.5)
    reversible = dice.chance(0.7)
    if has_wind:
        actions.append(gb.action("wind", "wind", reversible=reversible))

    def by_action(column: gb.Force) -> Iterator[gb.Force]:
        fits = beam.length_m is None or 0.2 <= column.x_m <= beam.length_m - 0.2
        width = 0.4 if has_widths and fits else 0.0
        sizes = {"dead": column.force_kn, "floors": column.force_kn * dice.between(0.15, 0.8)}
        if has_wind:
            sizes["wind"] = dice.between(20, 200) * dice.pick([-1, 1])
        for name, size in sizes.items():
            eccentricity = dice.random.uniform(-0.3, 0.3)
            moment = size * eccentricity if has_moments else 0.0
            yield gb.Force(column.x_m, size, moment_knm=moment, width_m=width, action=name)

    loads: list[Load] = []
    for load in beam.loads:
        if isinstance(load, gb.Strip):
            loads.append(replace(load, end_load_kn_m=load.load_kn_m * dice.between(0.4, 2.5)))
        elif load.force_kn < 0:
            loads.append(load)
        else:
            loads.extend(by_action(load))
    return replace(beam, loads=loads, actions=actions)


def _beyond_the_papers(dice: Dice, beam: gb.Beam) -> gb.Beam:
    section = beam.parts()[0]
    if dice.chance(0.4):
        tee = replace(
            section,
            flange_width_m=section.width_m * dice.between(1.5, 4),
            flange_height_m=section.height_m * dice.between(0.15, 0.4),
        )
        beam = replace(beam, section=tee)
    if isinstance(beam.soil, gb.HalfPlane) and dice.chance(0.5):
        beam = replace(beam, length_m=breakpoints(beam.loads)[-1])
    if dice.chance(0.6):
        beam = _with_actions(dice, beam)
    if dice.chance(0.5):
        beam = replace(
            beam, shear_section="crack", cracking_model="sp63", model_errors=named_errors("tests")
        )
    lift_off = beam.length_m is not None and dice.chance(0.65)
    return replace(beam, soil=_soil_beyond_the_papers(dice, beam), lift_off=lift_off)


def drawn(number: int) -> tuple[gb.Beam, float, float]:
    """A beam, and the βs at which to audit its strength and its movement.

    Beams with odd numbers also have what the papers lack, such as a flange, actions or lift-off.
    """
    dice = Dice(number)
    section = _section(dice)
    exact = dice.pick(["nothing"] * 15 + ["soil", "soil", "loads", "loads", "both"])
    soil = _soil(dice, section.width_m * dice.between(1, 3), exact in ("soil", "both"))
    infinite = isinstance(soil, gb.HalfPlane) or dice.chance(0.05)
    length = dice.between(40, 90) if dice.chance(0.07) and not infinite else dice.between(2, 28)
    bars = dice.pick(["A400", "A500"])
    stirrups = dice.pick(["A240", "A400"])
    control = "tensile" if dice.chance(0.15) else "cube"
    concrete = dice.pick(["B15", "B20", "B25", "B30", "B40"])
    beam = gb.Beam(
        section=section,
        materials=gb.materials(concrete, bars, stirrups, control=control),
        soil=soil,
        loads=_loads(dice, length, exact in ("loads", "both")),
        length_m=None if infinite else length,
        cracking=dice.chance(0.7),
        shear_model="paper" if section.stirrup_area_mm2 and dice.chance(0.15) else "sp63",
        model_errors=catalogue.model_errors() if dice.chance(0.2) else (),
    )
    strength_beta = dice.between(3.1, 4.9)
    movement_beta = dice.between(3.1, 4.9)
    if number % 2 == 1:
        beam = _beyond_the_papers(dice, beam)
    return beam, strength_beta, movement_beta


def scaled(beam: gb.Beam, factor: float) -> gb.Beam:
    return replace(beam, loads=[load.times(factor) for load in beam.loads])


def mirrored(beam: gb.Beam) -> gb.Beam:
    end = beam.length_m or 0.0

    def image(load: Load) -> Load:
        if isinstance(load, gb.Force):
            return replace(load, x_m=end - load.x_m, moment_knm=-load.moment_knm)
        return replace(
            load,
            from_m=end - load.to_m,
            to_m=end - load.from_m,
            load_kn_m=load.load_kn_m + load.rise_kn_m,
            end_load_kn_m=load.load_kn_m,
        )

    return replace(beam, loads=[image(load) for load in beam.loads])
