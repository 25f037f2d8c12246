"""Sweeps on machines unlike ours: with Excel open, with no fork, or with another Jupyter."""

import subprocess
import sys
import threading
from contextlib import closing
from pathlib import Path

import pytest

from groundbeam.errors import InputError
from groundbeam_tools import files
from groundbeam_tools.notebooks import Notebook
from groundbeam_tools.running import pool
from groundbeam_tools.running.jobs import Job
from groundbeam_tools.running.server import PRELOADED
from machines import NO_FORK, at_every_start, hold_open
from scratch import has_ended, notebook, rows, saved, wait_until

RECORD = "import groundbeam as gb\ngb.record(square_m2=x ** 2)"
NOTE_PIDS = "import os\nopen('pids', 'a').write(f'{os.getpid()} {os.getppid()} ')\n"
WAIT_FOR_A_CHILD = """
import subprocess
child = subprocess.Popen(["sleep", "600"], start_new_session=True)
open("child", "w").write(str(child.pid))
child.wait()
"""
pytestmark = pytest.mark.usefixtures("here")


def job(source, **options):
    return Job(Notebook.read(notebook("n.ipynb", "x = 3", source)).json, **options)


def test_a_locked_file_is_refused_early_or_saved_beside(monkeypatch, capsys):
    held = saved("marks.csv", "old")
    earlier = saved("marks-2.csv", "mine")
    files.require_writable([held, Path("new/deep/file.csv")])
    assert sorted(Path().iterdir()) == [earlier, held]
    hold_open(monkeypatch, held.name)
    with pytest.raises(InputError, match=r"marks\.csv: is open in another program"):
        files.require_writable([held])
    assert files.write_csv(held, [["new"]]) == Path("marks-3.csv")
    assert "saved as marks-3.csv" in capsys.readouterr().err
    assert [path.read_text() for path in sorted(Path().iterdir())] == ["mine", "new\n", "old"]


def test_a_sweep_with_its_table_open_in_excel(cli, monkeypatch):
    path = notebook("n.ipynb", "x = 0", f"open('opened', 'w').close()\n{RECORD}")
    arguments = "sweep", path, "-p", "x", 2, 3, "--out", "out", "--workers", 1
    hold_open(monkeypatch, "results.csv", when=Path("opened").exists)
    printed = cli(*arguments)
    assert "saved as" in printed.err and "results-2.csv" in printed.out
    assert [row["square_m2"] for row in rows("out/results-2.csv")] == ["4.0", "9.0"]
    assert 'href="results-2.csv"' in Path("out/index.html").read_text("utf-8")

    before = {path: path.read_bytes() for path in Path("out").rglob("*.*")}
    assert "results.csv: is open" in cli(*arguments, status=2).err
    assert Path("out/charts/chart-1.png") in before
    assert {path: path.read_bytes() for path in Path("out").rglob("*.*")} == before


def test_without_fork_one_server_runs_many_kernels_and_leaves_nothing(here, monkeypatch):
    at_every_start(monkeypatch, NO_FORK)
    monkeypatch.setattr(pool, "CAN_FORK", False)
    temporary = here / "tmp"
    temporary.mkdir()
    monkeypatch.setenv("TMPDIR", str(temporary))

    class Expiry(threading.Timer):
        """Time runs out when the notebook is well under way, however slow the machine."""

        def run(self):
            wait_until(lambda: Path("child").exists() and Path("child").read_text())
            self.function()

    with closing(pool.Pool()) as kernels:
        assert [kernels.run(job(NOTE_PIDS)).status for _ in range(2)] == ["ok", "ok"]
        first_kernel, server, second_kernel, second_server = Path("pids").read_text().split()
        assert first_kernel != second_kernel and server == second_server
        monkeypatch.setattr(threading, "Timer", Expiry)
        assert kernels.run(job(WAIT_FOR_A_CHILD)).status == "timed out"
    assert list(temporary.iterdir()) == []
    wait_until(lambda: has_ended(int(Path("child").read_text())))
    assert has_ended(int(server))


@pytest.mark.parametrize(
    ("fault", "why", "runs"),
    [
        ("import os\ndel os.closerange", "no attribute 'closerange'", 1),
        ("import sys\nsys.modules['groundbeam_tools.running.warm'] = None", "ModuleNotFound", 2),
    ],
)
def test_warm_kernels_that_fail_give_way_to_cold_ones(monkeypatch, capsys, fault, why, runs):
    at_every_start(monkeypatch, fault)
    with closing(pool.Pool()) as kernels:
        statuses = [kernels.run(job("assert x == 3")).status for _ in range(runs)]
    warnings = capsys.readouterr().err
    assert statuses == ["ok"] * runs
    assert warnings.count("cold ones are used") == 1 and why in warnings


def test_every_preloaded_module_imports():
    """The server ignores one that does not, and every kernel is then slower to start."""
    imports = f"import {', '.join(PRELOADED)}"
    code = f"from groundbeam_tools.notebooks import skip_slow_import\nskip_slow_import()\n{imports}"
    process = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert process.returncode == 0, process.stderr
