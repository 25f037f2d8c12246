"""A sweep of a case, in checks of that case."""

from functools import partial
from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory

import groundbeam as gb
from groundbeam.resources import DATA
from groundbeam_footing.case.draft import case_in
from groundbeam_tools.sweeps.cases import planned
from validation.benchmarks.measure import in_turns, note, script, verdict

HEIGHTS = ["section.height_m", "0.8", "0.9", "1.0", "1.1", "1.2"]
CLASSES = ["materials.concrete", "B20", "B25", "B30", "B35"]


def main() -> None:
    path = DATA / "cases" / "strip-footing.yml"
    folder_numbers = count()
    variants = [case_in(run.injected["case"]) for run in planned(path, [HEIGHTS, CLASSES]).runs]
    with TemporaryDirectory() as scratch:

        def sweep() -> None:
            folder = Path(scratch, str(next(folder_numbers)))
            script("groundbeam", "sweep", path, "-p", *HEIGHTS, "-p", *CLASSES, "--out", folder)

        def bare() -> None:
            for case in variants:
                gb.check(case.beam, case.limits)

        swept, command, calls = in_turns(
            3, sweep, partial(script, "groundbeam", "check", path), bare
        )
    one_call = calls / len(variants)
    verdict("20 runs of a case, in runs of `groundbeam check`", swept / command, most=15)
    verdict("the same, in calls of `check` with Python already started", swept / one_call, most=15)
    note(f"{swept:.1f} s, against {command:.2f} s and {one_call:.2f} s")
