"""Sweeps of notebook 2: against a loop over the papermill command, and over 300 runs."""

import time
from itertools import product
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import psutil

from benchmarks.measure import note, script, seconds, verdict
from groundbeam.workflow.notebooks import find, results
from scratch import rows, started

NAME = "02_shear_failure"
CLASSES = ["B15", "B20", "B25", "B30", "B35", "B40"]
SOILS = ["medium-sand", "fine-sand", "sandy-loam", "loam", "clay"]
GRID = ["-p", "concrete", *CLASSES, "-p", "soil", *SOILS]


def against_the_loop(folder: Path) -> None:
    def loop() -> None:
        for concrete, soil in product(CLASSES, SOILS):
            given = ["-p", "concrete", concrete, "-p", "soil", soil]
            script("papermill", find(NAME), folder / f"{concrete}-{soil}.ipynb", *given)

    ours = seconds(lambda: script("groundbeam", "sweep", NAME, *GRID, "--out", folder / "30"))
    theirs = seconds(loop)
    for row in rows(folder / "30" / "results.csv"):
        cold = results((folder / f"{row['concrete']}-{row['soil']}.ipynb").read_text("utf-8"))
        assert cold and cold == {name: float(row[name]) for name in cold}
    verdict("throughput over the papermill loop", theirs / ours, least=5)
    note(f"30 runs in {ours:.1f} s against {theirs:.1f} s, with equal results")


def at_length(folder: Path) -> None:
    forces = ["-p", "force_kn", *map(str, range(500, 700, 20))]
    driver, seen = started("sweep", NAME, *forces, *GRID, "--out", str(folder)), {}
    while (done := len(list(folder.glob("runs/*.json")))) < 290:
        assert driver.poll() is None
        seen.setdefault(done, (time.perf_counter(), psutil.Process(driver.pid).memory_info().rss))
        time.sleep(0.25)
    assert driver.wait() == 0
    marks = [min(n for n in seen if n >= wanted) for wanted in (10, 100, 195, 285)]
    times, memory = np.transpose([seen[n] for n in marks])
    early, _, late = np.diff(times) / np.diff(marks)
    verdict("time a run, the last third of 300 over the first", late / early, most=1.15)
    verdict("the driver's memory, the same", memory[-1] / memory[0], most=1.15)
    note(f"{early:.2f} then {late:.2f} s; {memory[0] / 2**20:.0f} then {memory[-1] / 2**20:.0f} MB")


def main() -> None:
    with TemporaryDirectory() as scratch:
        against_the_loop(Path(scratch))
        at_length(Path(scratch, "300"))
