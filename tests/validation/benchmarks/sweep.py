"""Sweeps of notebook 2: against a loop over the papermill command, and over 300 runs.

SHORT=1 leaves out the 300.
"""

import os
import time
from itertools import product
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple
from unittest.mock import patch

import numpy as np
import psutil

from groundbeam_tools.notebooks import find, results
from groundbeam_tools.running.pool import worker_count
from machines import NO_FORK
from scratch import rows, saved, started
from validation.benchmarks.measure import note, script, seconds, verdict

NAME = "02_shear_failure"
CLASSES = ["B15", "B20", "B25", "B30", "B35", "B40"]
SOILS = ["medium-sand", "fine-sand", "sandy-loam", "loam", "clay"]
GRID = ["-p", "concrete", *CLASSES, "-p", "soil", *SOILS]


def against_the_loop(folder: Path) -> None:
    def loop() -> None:
        for concrete, soil in product(CLASSES, SOILS):
            options = ["-p", "concrete", concrete, "-p", "soil", soil]
            script("papermill", find(NAME), folder / f"{concrete}-{soil}.ipynb", *options)

    def sweep(name: str) -> float:
        return seconds(lambda: script("groundbeam", "sweep", NAME, *GRID, "--out", folder / name))

    warm = sweep("warm")
    theirs = seconds(loop)
    saved(folder / "hook" / "sitecustomize.py", NO_FORK)
    with patch.dict(os.environ, PYTHONPATH=str(folder / "hook")):
        forkless = sweep("forkless")
    for row in [*rows(folder / "warm/results.csv"), *rows(folder / "forkless/results.csv")]:
        cold = results((folder / f"{row['concrete']}-{row['soil']}.ipynb").read_text("utf-8"))
        assert cold and cold == {name: float(row[name]) for name in cold}
    verdict("throughput over the papermill loop", theirs / warm, least=5)
    verdict("the same with no fork, as on Windows and macOS", theirs / forkless, least=2.5)
    times = f"{warm:.1f} s, and {forkless:.1f} s with no fork, against {theirs:.1f} s"
    note(f"30 runs on {worker_count()} cores in {times}, with equal results")


def pace() -> float:
    """The processor time of a fixed sum, which tells the machine's drift from the sweep's."""
    start = time.process_time()
    sum(i * i for i in range(50_000))
    return time.process_time() - start


class Reading(NamedTuple):
    runs_done: int
    time_s: float
    pace_s: float
    memory_mb: float


def over_90_runs(readings: list[Reading], first_run: int) -> tuple[float, float, float]:
    """The seconds a run, the machine's mean pace, and the driver's peak memory."""
    within = [reading for reading in readings if first_run <= reading.runs_done < first_run + 90]
    _, times, paces, memory = np.transpose(within)
    return np.ptp(times) / 90, paces.mean(), memory.max()


def at_length(folder: Path) -> None:
    forces = ["-p", "force_kn", *map(str, range(500, 700, 20))]
    driver = started("sweep", NAME, *forces, *GRID, "--out", str(folder))
    readings = []
    while (runs_done := len(list(folder.glob("runs/*.json")))) < 296:
        assert driver.poll() is None
        memory_mb = psutil.Process(driver.pid).memory_info().rss / 2**20
        readings.append(Reading(runs_done, time.perf_counter(), pace(), memory_mb))
        time.sleep(0.25)
    assert driver.wait() == 0
    early, early_pace, early_mb = over_90_runs(readings, first_run=6)
    late, late_pace, late_mb = over_90_runs(readings, first_run=206)
    drift = late_pace / early_pace
    verdict("time a run, late in 300 over early, less the drift", late / early / drift, most=1.15)
    verdict("the driver's memory, late over early", late_mb / early_mb, most=1.15)
    note(f"{early:.2f} then {late:.2f} s, with a drift of {drift:.2f}; {late_mb:.0f} MB")


def main() -> None:
    with TemporaryDirectory() as scratch:
        against_the_loop(Path(scratch))
        if not os.environ.get("SHORT"):
            at_length(Path(scratch, "300"))
