"""What real ground, several actions and the assumptions cost, in ordinary checks."""

from dataclasses import replace
from functools import partial

import groundbeam as gb
from beams import UPLIFTED
from groundbeam.resources import DATA
from groundbeam.simulation.build import model_of
from groundbeam.simulation.model import Model
from groundbeam.simulation.monte_carlo import realisations
from validation.benchmarks.measure import in_turns, note, peak_mb, seconds, verdict
from validation.benchmarks.scaling import SHIPPED, lengthened

ON_LAYER = replace(SHIPPED.beam, soil=gb.typical_soil("medium-sand").layer(1.4))
HARDER = {
    "the footing on the layer": ON_LAYER,
    "the footing with lift-off": replace(SHIPPED.beam, lift_off=True),
    "both": replace(ON_LAYER, lift_off=True),
    "a beam that wind does lift": replace(UPLIFTED, lift_off=True),
}
# Memory is measured in a new program, which runs one of these.
CHECK_WITH_BOTH = """
from validation.benchmarks.footings import *
gb.check(HARDER["both"], SHIPPED.limits)
"""
SAMPLE_THE_LONGEST = """
from validation.benchmarks.footings import *
sample(model_of(lengthened(ON_LAYER, 120)), 20)
"""


def sample(model: Model, count: int) -> None:
    for _ in realisations(model, count, seed=0):
        pass


def _ground() -> None:
    beams = SHIPPED.beam, *HARDER.values()
    usual, *times = in_turns(3, *(partial(gb.check, beam, SHIPPED.limits) for beam in beams))
    for name, time in zip(HARDER, times, strict=True):
        verdict(f"{name}, in checks on springs", time / usual, most=4)
    verdict("peak MB with both", peak_mb(CHECK_WITH_BOTH), most=400)
    for columns in (4, 18, 36, 72, 120):
        beam = lengthened(ON_LAYER, columns)
        model = model_of(beam)
        count = 4 * model.batch
        ms_a_beam = 1e3 * seconds(partial(sample, model, count)) / count
        elements = len(model.boundary.edges_m) - 1
        note(
            f"{beam.length_m:g} m of layer: {elements} boundary elements, {ms_a_beam:.2f} ms a beam"
        )
    long = seconds(partial(gb.check, lengthened(ON_LAYER, 18), SHIPPED.limits))
    note(f"a check of 105 m on the layer takes {long / usual:.0f} checks on springs")
    verdict("peak MB in sampling 717 m", peak_mb(SAMPLE_THE_LONGEST), most=400)


def _actions(case: gb.Case) -> None:
    # The same loads, without the own weight, under four actions and then all under one of them.
    four = replace(case.beam, loads=case.beam.loads[:-1])
    one = replace(four, loads=[replace(load, action="floors") for load in four.loads])
    limits = gb.Limits(case.limits.deflection_m)
    several, single = in_turns(1, partial(gb.check, four, limits), partial(gb.check, one, limits))
    verdict("four actions, in checks with one", several / single, most=4)
    note(f"{several:.1f} s and {single:.1f} s")


def _assumptions(case: gb.Case, rounds: int) -> None:
    alone, changed = in_turns(
        rounds, partial(gb.check, case.beam, case.limits), partial(gb.assumptions, case, workers=2)
    )
    verdict(f"{case.name}: a check with its assumptions, in checks", 1 + changed / alone, most=6)
    note(f"{alone:.1f} s and {changed:.1f} s")


def main() -> None:
    t_footing = gb.load_case(DATA / "cases" / "t-footing.yml")
    _ground()
    _actions(t_footing)
    _assumptions(SHIPPED, rounds=3)
    _assumptions(t_footing, rounds=1)
