"""What a user waits for: a check, its memory, and a design in checks."""

import subprocess
import sys
from dataclasses import replace
from functools import partial

import groundbeam as gb
from beams import FOOTING, FOOTING_LIMITS, scaled
from benchmarks.measure import in_turns, note, verdict
from groundbeam.workflow.resources import DATA

# The kernel's own high-water mark, which unlike getrusage starts afresh in a new program.
PEAK = """
from dataclasses import replace
import groundbeam as gb
from beams import FOOTING, FOOTING_LIMITS
found = gb.check(replace(FOOTING, cracking={}), FOOTING_LIMITS, cov=1e-4, most_samples={})
status = dict(line.split(":", 1) for line in open("/proc/self/status"))
print(found.limit_states["system"].samples, status["VmHWM"].split()[0])
"""


def main() -> None:
    cracked = replace(FOOTING, cracking=True)
    cases = [gb.Case("strip footing", FOOTING, FOOTING_LIMITS)]
    cases += [gb.Case("the same, cracked", cracked, FOOTING_LIMITS)]
    cases += [gb.Case("cracked, and overloaded", scaled(cracked, 3), gb.Limits())]
    short = replace(cracked, length_m=10, loads=[gb.Force(5, 600, 0.1)])
    cases += [gb.Case("short, held by its deflection", short, gb.Limits(0.0044))]
    cases += map(gb.load_case, sorted((DATA / "cases").iterdir()))
    for case in cases:
        found = gb.design(case.beam, case.limits)
        designed = replace(case.beam, section=found.section)
        design, check, given = in_turns(
            3,
            partial(gb.design, case.beam, case.limits),
            partial(gb.check, designed, case.limits),
            partial(gb.check, case.beam, case.limits),
        )
        verdict(f"{case.name}: a design, in checks of its result", design / check, most=10)
        note(f"design {design:.1f} s, feasible: {found.feasible}; check as given {given:.1f} s")
    for cracking, most in ((False, 2000), (False, 300_000), (True, 20_000)):
        code = [sys.executable, "-c", PEAK.format(cracking, most)]
        samples, kilobytes = map(int, subprocess.check_output(code).split())
        verdict(f"peak MB over {samples} beams, cracking: {cracking}", kilobytes / 1024, most=500)
