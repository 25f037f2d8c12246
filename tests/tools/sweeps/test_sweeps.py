import json
import os
import shutil
import signal
import subprocess
import threading
from pathlib import Path

import openpyxl
import psutil
import pytest

from groundbeam.resources import ROOT
from groundbeam_tools.notebooks import Notebook, find
from groundbeam_tools.running import freshness
from groundbeam_tools.sweeps.grid import runs_of
from machines import at_every_start
from scratch import COMMAND, MARKUP, has_ended, notebook, rows, saved, started, wait_until

RECORD = "import groundbeam as gb\ngb.record(square_m2=float(x) ** 2)"
# Each run notes its kernel, and those from x = 3 on wait while the file `hold` is there.
HELD = """
import os, time
from pathlib import Path
Path(f"kernel-{x}").write_text(str(os.getpid()))
while x >= 3 and any(Path().glob("hold*")):
    time.sleep(0.05)
"""
FAILING = """
import os
assert x != 1, "one"
if x == 2:
    os._exit(1)
if x == 3:
    open("hanging", "w").close()
    while True:
        pass
"""


def sweep(cli, *arguments, status=0):
    printed = cli("sweep", *arguments, "--out", "out", status=status)
    return printed.err if status == 2 else printed.out


def column(name):
    return [row[name] for row in rows("out/results.csv")]


def rows_by_notebook(folder):
    return {row["notebook"]: row | {"run": ""} for row in rows(f"{folder}/results.csv")}


def test_warm_kernels_give_what_cold_ones_do_in_any_order(cli):
    grid = ["02_shear_failure", "-p", "soil", "loam", "Medium sand", "-p", "concrete"]
    sweep(cli, *grid, "В20", "b30", "--workers", 1)
    cli("sweep", *grid, "B30", "B20", "--cold", "--workers", 2, "--out", "cold")
    assert rows_by_notebook("out") == rows_by_notebook("cold")
    for name in column("notebook"):
        assert Path("out", name).read_bytes() == Path("cold", name).read_bytes()

    assert len(set(column("beta_total"))) == 4
    assert column("concrete") == ["B20", "B30"] * 2 and set(column("status")) == {"ok"}
    sheet = list(openpyxl.load_workbook("out/results.xlsx").active.values)
    assert sheet[1][sheet[0].index("beta_total")] == float(column("beta_total")[0])
    assert "under the target, β = 3.8" in Path("out/index.html").read_text("utf-8")
    assert Path("out/charts/chart-1.png").is_file()


def test_no_run_sees_what_another_did(cli, shared_server):
    leak = "import numpy as np\nnp.runs = getattr(np, 'runs', 0) + 1\nx = np.runs"
    sweep(cli, notebook("n.ipynb", "x = 0", leak, RECORD), "-p", "x", 1, 2, 3, "--workers", 1)
    assert column("square_m2") == ["1.0"] * 3


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("02_shear_falure", "Did you mean 02_shear_failure"),
        ("02_shear_failure -p concret B20", "Did you mean concrete"),
        ("02_shear_failure -p concrete B20 В500", "class of rebar"),
        ("02_shear_failure -p concrete", "has no values"),
        ("02_shear_failure -p width_m 500", "wrong unit"),
        ("02_shear_failure -p width_m wide", "not a finite number"),
        ("02_shear_failure -p force_cov 20", "0.2 for 20%"),
        ("02_shear_failure -p columns 2,5", "whole number"),
        ("02_shear_failure -p soil loam -p soil clay", "given twice"),
        ("02_shear_failure -p soil loam --workers 0", "workers"),
        ("02_shear_failure -p soil loam --timeout 0", "timeout"),
        ("07_your_beam -p case none.yml", "cannot be read"),
        (
            "02_shear_failure" + "".join(f" -p {name} 1 2 3 4 5 6 7" for name in "abcde"),
            "16807 runs are past the limit",
        ),
    ],
)
def test_mistakes_are_refused_before_anything_runs(cli, arguments, message):
    assert message in sweep(cli, *arguments.split(), status=2)
    assert not Path("out").exists()


def test_values_mean_what_was_meant(here):
    table = saved("t.csv", "Варианты\nConcrete;Width, m\nВ25;0,25\n\nb30;3e-1\n", "cp1251")
    runs = runs_of(Notebook.read(find("02_shear_failure")), [["force_cov", "1e-3"]], table)
    assert [list(run.values()) for run in runs] == [["B25", 0.25, 0.001], ["B30", 0.3, 0.001]]
    steel = Notebook.read(find("05_possibility_design"))
    assert runs_of(steel, [["forces_kn", "11,5; 12"]]) == [{"forces_kn": [11.5, 12]}]


def test_failures_are_recorded_and_the_rest_go_on(cli, monkeypatch, shared_server):
    class Expiry(threading.Timer):
        """Time runs out only for the run that hangs, however slow the machine."""

        def run(self):
            while not self.finished.wait(0.05):
                if Path("hanging").exists():
                    Path("hanging").unlink()
                    self.function()

    monkeypatch.setattr(threading, "Timer", Expiry)
    path = notebook("n.ipynb", "x = 0", FAILING, RECORD)
    assert "3 failed" in sweep(cli, path, "-p", "x", 1, 2, 3, 4, "--timeout", 15, status=1)
    assert column("status") == ["failed", "failed", "timed out", "ok"]
    assert column("cause") == ["AssertionError: one", "the kernel died", "it ran past 15 s", ""]
    assert column("square_m2") == ["", "", "", "16.0"]
    assert all(Path("out", name).is_file() for name in column("notebook"))


def test_values_stay_text_and_steer_no_file(cli, here, shared_server):
    texts = ["=1+1", "../../escape", "/abs", MARKUP, "\"'); raise SystemExit #\\", "$\\frac$"]
    path = notebook("n.ipynb", "x = 'a'", "import groundbeam as gb\ngb.record(echo=x, n=len(x))")
    sweep(cli, path, "-p", "x", *texts)
    assert column("x") == column("echo") == ["'=1+1", *texts[1:]]
    assert sorted(entry.name for entry in here.parent.glob("*/*")) == ["n.ipynb", "out"]
    assert {Path(name).parent for name in column("notebook")} == {Path("runs")}
    assert "<img src=x" not in Path("out/index.html").read_text("utf-8")


@pytest.mark.parametrize("signal_number", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_a_killed_sweep_leaves_nothing_behind_and_resumes(cli, signal_number, shared_server):
    arguments = [str(notebook("n.ipynb", "x = 0", HELD, RECORD)), "-p", "x", *"12345"]
    hold = saved("hold", "")
    process = started("sweep", *arguments, "--out", "out", "--workers=2")
    try:
        wait_until(lambda: len([*Path().glob("kernel-*"), *Path().glob("out/runs/*.json")]) == 6)
        family = [child.pid for child in psutil.Process(process.pid).children(recursive=True)]
    finally:
        process.send_signal(signal_number)
    assert b"Traceback" not in process.communicate(timeout=120)[1] and len(family) >= 4
    wait_until(lambda: all(map(has_ended, family)))
    assert all(json.loads(path.read_bytes()) for path in Path("out/runs").iterdir())
    assert len(column("status")) == 5 and "failed" not in column("status")
    hold.unlink()
    assert "3 run now, 2 already done" in sweep(cli, *arguments)
    assert column("square_m2") == ["1.0", "4.0", "9.0", "16.0", "25.0"]


def test_only_the_affected_runs_go_stale(cli, monkeypatch, shared_server):
    reads = "from pathlib import Path\nimport helper\nx = Path(f'{x}.txt').read_text()"
    arguments = notebook("n.ipynb", "x = 0", reads, RECORD), "-p", "x", 1, 2
    saved("1.txt", "1")
    saved("2.txt", "2")
    saved("helper.py", "")
    assert "2 run now" in sweep(cli, *arguments) and "0 run now" in sweep(cli, *arguments)
    saved("2.txt", "5")
    assert "1 run now" in sweep(cli, *arguments) and column("square_m2") == ["1.0", "25.0"]
    saved("helper.py", "changed = True")
    assert "2 run now" in sweep(cli, *arguments)
    notebook("n.ipynb", "x = 0", reads, RECORD.replace("** 2", "** 3"))
    assert "2 run now" in sweep(cli, *arguments) and column("square_m2") == ["1.0", "125.0"]
    monkeypatch.setattr(freshness, "environment_digest", lambda: "another library")
    assert "2 run now" in sweep(cli, *arguments)


def test_a_change_in_either_extension_makes_a_stored_sweep_stale(here, tmp_path):
    """The command runs from a copy of the source, in which files that no run imports are edited."""
    source = tmp_path / "source"
    for folder in ("lib", "extensions", "data"):
        shutil.copytree(ROOT / folder, source / folder)
    extensions = source / "extensions"
    environment = os.environ | {"PYTHONPATH": f"{source / 'lib'}{os.pathsep}{extensions}"}
    environment.pop("PYTHONDONTWRITEBYTECODE", None)  # so that the copy is compiled only once
    command = [*COMMAND, "sweep", notebook("n.ipynb", "x = 0"), "-p", "x", "1"]

    def sweep_from_the_copy():
        return subprocess.check_output(command, env=environment, text=True)

    assert "1 run now" in sweep_from_the_copy()
    assert "0 run now" in sweep_from_the_copy()
    for module in ("groundbeam_footing/page/__init__.py", "groundbeam_tools/app/__init__.py"):
        with (extensions / module).open("a") as file:
            file.write("changed = True\n")
        assert "1 run now" in sweep_from_the_copy(), module


def test_a_run_is_stopped_when_its_time_is_up(cli, shared_server):
    path = notebook("n.ipynb", "x = 0", "import time\ntime.sleep(600)")
    sweep(cli, path, "-p", "x", 1, "--timeout", 0.5, status=1)
    assert column("status") == ["timed out"] and column("cause") == ["it ran past 0.5 s"]


def test_a_kernel_that_lost_its_port_is_tried_again(cli, monkeypatch):
    """The first kernel finds its port taken, as if another had won the race for it."""
    at_every_start(
        monkeypatch,
        """
import json, os, socket, sys
if "-f" in sys.orig_argv and not os.path.exists("clashed"):
    open("clashed", "w").close()
    port = json.load(open(sys.orig_argv[sys.orig_argv.index("-f") + 1]))["shell_port"]
    sys.taken = socket.create_server(("127.0.0.1", port))
""",
    )
    sweep(cli, notebook("n.ipynb", "x = 0", RECORD), "-p", "x", 3, "--cold")
    assert Path("clashed").exists() and column("square_m2") == ["9.0"]


def test_a_folder_of_someone_else_or_of_a_later_release_is_left_alone(cli):
    mine = saved("out/results.csv", "mine")
    assert "overwritten" in sweep(cli, "01_shear_capacity", status=2)
    saved("out/sweep.json", '{"version": 2}')
    assert "version 2" in sweep(cli, "01_shear_capacity", status=2)
    assert mine.read_text() == "mine"
