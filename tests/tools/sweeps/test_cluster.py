"""A real Dask scheduler and two workers on loopback, each in a folder of its own."""

import json
import os
import re
import signal
import socket
import subprocess
import sys
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import pytest

import groundbeam as gb
from groundbeam_tools.running.jobs import FAILED, Job
from groundbeam_tools.sweeps import cluster
from scratch import CASE, notebook, rows, saved, started, wait_until

# The first run of x = 3 names its worker, and waits to be killed with it.
WORK = """
import os, time
from pathlib import Path
import groundbeam as gb
note = Path(os.environ["NOTE"])
if x == 3 and not note.exists():
    note.write_text(os.environ["WORKER"])
    time.sleep(600)
gb.record(product=x * float(Path(factor).read_text()), worker=os.environ["WORKER"])
"""


@pytest.fixture
def dask(tmp_path):
    processes = {}

    def start(name, *arguments):
        folder = tmp_path / name
        folder.mkdir()
        options = ["--host", "127.0.0.1", "--scheduler-file", tmp_path / "scheduler.json"]
        options += ["--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        processes[name] = subprocess.Popen(
            [sys.executable, "-m", "dask", *arguments, *options],
            cwd=folder,
            env=os.environ | {"WORKER": name, "NOTE": str(tmp_path / "note")},
            start_new_session=True,
        )

    def address():
        with suppress(OSError, ValueError):
            return json.loads((tmp_path / "scheduler.json").read_text())["address"]

    try:
        start("scheduler", "scheduler", "--port", "0")
        wait_until(address)
        for name in "ab":
            start(name, "worker", "--nthreads", "1", "--no-nanny")
        yield address(), processes
    finally:
        for process in processes.values():
            process.kill()
            process.wait(60)


def test_a_sweep_outlives_one_of_its_workers(dask, cli, tmp_path):
    address, processes = dask
    path = notebook("n.ipynb", "x = 0\nfactor = ''", WORK)
    factor = saved("data/f.txt", "10")
    arguments = ["sweep", str(path), "-p", "x", *"123456", "-p", "factor", str(factor)]
    note = tmp_path / "note"
    sweep = started(*arguments, "--out", "out", "--scheduler", address)
    try:
        victim = wait_until(lambda: note.exists() and note.read_text())
        processes[victim].send_signal(signal.SIGKILL)
        assert sweep.wait(180) == 0, sweep.stderr.read()
    finally:
        sweep.kill()
    table = rows("out/results.csv")
    assert [float(row["product"]) for row in table] == [10, 20, 30, 40, 50, 60]
    assert table[2]["worker"] != victim
    assert all(Path("out", row["notebook"]).is_file() for row in table)
    assert "0 run now" in cli(*arguments, "--out", "out").out

    # A case's table of loads travels within each run, and an impossible variant is not sent.
    text = re.sub(r"loads:\n(  - .*\n)+", "loads: data/l.csv\n", CASE)
    saved("data/l.csv", "x_m,force_kn,cov\n10,900,0.1")
    grid = ["-p", "beam.cracking", "no", "-p", "section.height_m", 0.1, 1]
    cli("sweep", saved("c.yml", text), *grid, "--scheduler", address, status=1)
    case = gb.load_case("c.yml")
    strength = gb.check(replace(case.beam, cracking=False), case.limits).limit_states["strength"]
    too_low, row = rows("outputs/sweeps/c/results.csv")
    assert too_low["cause"].startswith("impossible")
    assert float(row["beta_strength"]) == pytest.approx(strength.beta, abs=1e-4)


def test_a_scheduler_that_does_not_answer(cli, monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_S", 1)
    with socket.socket() as unanswered:
        unanswered.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{unanswered.getsockname()[1]}"
        printed = cli("sweep", "01_shear_capacity", "--scheduler", address, status=2)
    assert f"no Dask scheduler answers at {address}" in printed.err


def test_a_worker_with_other_code_refuses_the_run():
    outcome = cluster.run_on_a_worker(Job("{}"), {}, library_digest="of other code")
    assert outcome.status == FAILED and "another groundbeam" in outcome.cause


class StalledClient:
    """A client whose every run is done, and whose every result times out."""

    def __init__(self, status):
        self.status = status
        self.fetches = 0

    def nthreads(self):
        return {"worker": 1}

    def submit(self, *_, **__):
        return self

    def done(self):
        return True

    def result(self, timeout):
        self.fetches += 1
        raise TimeoutError("the share did not answer")


@pytest.mark.parametrize(
    ("status", "fetches", "cause"),
    [("error", 1, "the share did not answer"), ("finished", 3, "could not be fetched")],
)
def test_a_timeout_ends_its_run(monkeypatch, status, fetches, cause):
    monkeypatch.setattr(cluster, "_pack", lambda run, job: (job, {}))
    client = StalledClient(status)
    ((_, outcome),) = cluster.run_remotely([("run", "job")], client)
    assert (outcome.status, client.fetches) == (FAILED, fetches) and cause in outcome.cause
