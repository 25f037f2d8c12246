"""What real ground, several actions and the assumptions cost, in ordinary checks."""

from collections import deque
from dataclasses import replace
from functools import partial

import groundbeam as gb
from beams import UPLIFTED
from groundbeam.resources import DATA
from groundbeam.simulation.build import model_of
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
PEAK = "from validation.benchmarks.footings import *\ngb.check({}, SHIPPED.limits)"
LONGEST = """
from validation.benchmarks.footings import *
from groundbeam.simulation.build import model_of, realisations
for _ in realisations(model_of(lengthened(ON_LAYER, 120)), 20, 0):
    pass
"""


def _ground() -> None:
    beams = SHIPPED.beam, *HARDER.values()
    usual, *times = in_turns(3, *(partial(gb.check, beam, SHIPPED.limits) for beam in beams))
    for name, time in zip(HARDER, times, strict=True):
        verdict(f"{name}, in checks on springs", time / usual, most=4)
    verdict("peak MB with both", peak_mb(PEAK.format("HARDER['both']")), most=400)
    for columns in (4, 18, 36, 72, 120):
        model = model_of(beam := lengthened(ON_LAYER, columns))
        each = seconds(partial(deque, realisations(model, count := 4 * model.batch, 0), 0)) / count
        patches = len(model.patches.edges_m) - 1
        note(f"{beam.length_m:g} m of layer: {patches} patches, {1e3 * each:.2f} ms a beam")
    long = seconds(partial(gb.check, lengthened(ON_LAYER, 18), SHIPPED.limits))
    note(f"a check of 105 m on the layer takes {long / usual:.0f} checks on springs")
    verdict("peak MB in sampling 717 m", peak_mb(LONGEST), most=400)


def _actions() -> None:
    case = gb.load_case(DATA / "cases" / "t-footing.yml")
    # The same loads, without the own weight, under four actions and then all under one of them.
    four = replace(case.beam, loads=case.beam.loads[:-1])
    one = replace(four, loads=[replace(load, action="floors") for load in four.loads])
    limits = gb.Limits(case.limits.deflection_m)
    several, single = in_turns(1, partial(gb.check, four, limits), partial(gb.check, one, limits))
    verdict("four actions, in checks with one", several / single, most=4)
    note(f"{several:.1f} s and {single:.1f} s")
    for each, rounds in ((SHIPPED, 3), (case, 1)):
        checks = partial(gb.check, each.beam, each.limits), partial(gb.assumptions, each, workers=2)
        alone, changed = in_turns(rounds, *checks)
        verdict(
            f"{each.name}: a check with its assumptions, in checks", 1 + changed / alone, most=6
        )
        note(f"{alone:.1f} s and {changed:.1f} s")


def main() -> None:
    _ground()
    _actions()
