"""What a check costs on hard beams, in checks of an ordinary one."""

from dataclasses import replace
from functools import partial
from statistics import median

import groundbeam as gb
from beams import FOOTING, FOOTING_LIMITS, WEAK_ON_HALF_PLANE
from groundbeam.resources import DATA
from validation.benchmarks.measure import in_turns, note, peak_mb, verdict

SHIPPED = gb.load_case(DATA / "cases" / "strip-footing.yml")
LONGEST = """
from dataclasses import replace
import groundbeam as gb
from beams import FOOTING, FOOTING_LIMITS
from validation.benchmarks.scaling import lengthened
gb.check(lengthened(replace(FOOTING, cracking=True), 167), FOOTING_LIMITS)
"""


def lengthened(beam: gb.Beam, columns: int) -> gb.Beam:
    """More of the inner columns, 6 m apart, between the same two outer ones."""
    outer, inner, *_, strip = beam.loads
    length = 6 * columns - 3
    row = [outer, *[inner] * (columns - 2), outer]
    loads = [replace(force, x_m=1.5 + 6 * i) for i, force in enumerate(row)]
    return replace(beam, length_m=length, loads=[*loads, replace(strip, to_m=length)])


def main() -> None:
    reference = gb.Case("reference footing", replace(FOOTING, cracking=True), FOOTING_LIMITS)
    for case in (SHIPPED, reference):
        beams = case.beam, lengthened(case.beam, 9 * (len(case.beam.loads) - 1))
        short, long = in_turns(3, *(partial(gb.check, beam, case.limits) for beam in beams))
        verdict(f"{case.name}: ten times as long, in checks", long / short, most=12)
        note(f"{short:.1f} s and {long:.1f} s")
    ratios = []
    for seed in range(5):  # how many samples the weak beam needs varies with the seed
        usual, weak = in_turns(
            1,
            partial(gb.check, SHIPPED.beam, SHIPPED.limits, seed=seed),
            partial(gb.check, WEAK_ON_HALF_PLANE, gb.Limits(0.0775), seed=seed),
        )
        ratios.append(weak / usual)
    verdict("a weak beam on a random half-plane, in checks of the footing", median(ratios), most=5)
    note("by seed: " + ", ".join(f"{ratio:.1f}" for ratio in ratios))
    verdict("peak MB on a cracked beam of 999 m", peak_mb(LONGEST), most=400)
