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
gb.check(replace(FOOTING, cracking={}), FOOTING_LIMITS, cov=1e-4, most_samples={})
"""


def main() -> None:
    cracked = replace(FOOTING, cracking=True)
    short = replace(cracked, length_m=10, loads=[gb.Force(5, 600, 0.1)])
    cases = [
        gb.Case("strip footing", FOOTING, FOOTING_LIMITS),
        gb.Case("the same, cracked", cracked, FOOTING_LIMITS),
        gb.Case("cracked, and overloaded", scaled(cracked, 3), gb.Limits()),
        gb.Case("short, held by its deflection", short, gb.Limits(0.0044)),
        *map(gb.load_case, sorted(DATA.glob("cases/*.yml"))),
    ]
    for case in cases:
        design = gb.design(case.beam, case.limits)
        designed = replace(case.beam, section=design.section)
        design_s, check_s, as_given_s = in_turns(
            1 if case.beam.actions else 3,
            partial(gb.design, case.beam, case.limits),
            partial(gb.check, designed, case.limits),
            partial(gb.check, case.beam, case.limits),
        )
        verdict(f"{case.name}: a design, in checks of its result", design_s / check_s, most=10)
        note(
            f"design {design_s:.1f} s, feasible: {design.feasible}; "
            f"check as given {as_given_s:.1f} s"
        )
    for cracking, most in ((False, 2000), (False, 300_000), (True, 20_000)):
        peak = peak_mb(PEAK.format(cracking, most))
        verdict(f"peak MB with {most} beams a limit state, cracking: {cracking}", peak, most=500)
