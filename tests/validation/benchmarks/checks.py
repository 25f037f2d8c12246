"""What a user waits for: a check, its memory, and a design in checks."""

from dataclasses import replace
from functools import partial

import groundbeam as gb
from beams import FOOTING, FOOTING_LIMITS, scaled
from groundbeam.resources import DATA
from validation.benchmarks.measure import in_turns, note, peak_mb, verdict

PEAK = """
from dataclasses import replace
import groundbeam as gb
from beams import FOOTING, FOOTING_LIMITS
found = gb.check(replace(FOOTING, cracking={}), FOOTING_LIMITS, cov=1e-4, most_samples={})
"""


def main() -> None:
    cracked = replace(FOOTING, cracking=True)
    cases = [gb.Case("strip footing", FOOTING, FOOTING_LIMITS)]
    cases += [gb.Case("the same, cracked", cracked, FOOTING_LIMITS)]
    cases += [gb.Case("cracked, and overloaded", scaled(cracked, 3), gb.Limits())]
    short = replace(cracked, length_m=10, loads=[gb.Force(5, 600, 0.1)])
    cases += [gb.Case("short, held by its deflection", short, gb.Limits(0.0044))]
    cases += map(gb.load_case, sorted(DATA.glob("cases/*.yml")))
    for case in cases:
        found = gb.design(case.beam, case.limits)
        designed = replace(case.beam, section=found.section)
        design, check, given = in_turns(
            1 if case.beam.actions else 3,
            partial(gb.design, case.beam, case.limits),
            partial(gb.check, designed, case.limits),
            partial(gb.check, case.beam, case.limits),
        )
        verdict(f"{case.name}: a design, in checks of its result", design / check, most=10)
        note(f"design {design:.1f} s, feasible: {found.feasible}; check as given {given:.1f} s")
    for cracking, most in ((False, 2000), (False, 300_000), (True, 20_000)):
        peak = peak_mb(PEAK.format(cracking, most))
        verdict(f"peak MB with {most} beams a limit state, cracking: {cracking}", peak, most=500)
