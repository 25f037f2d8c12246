"""`init` gave users the notebooks of each release, so those must run on every later library."""

import json
import zipfile
from pathlib import Path

import pytest

from groundbeam_tools import notebooks
from groundbeam_tools.running.jobs import Job
from groundbeam_tools.running.pool import run_all


@pytest.mark.parametrize(
    "path", sorted(Path(__file__).parent.glob("stored/notebooks-*.zip")), ids=lambda p: p.stem
)
def test_a_releases_notebooks_give_its_results(path, here):
    with zipfile.ZipFile(path) as archive:
        known = json.loads(archive.read("results.json"))
        jobs = [(name, Job(archive.read(name).decode())) for name in known]
    assert len(jobs) >= 8
    for name, outcome in run_all(jobs, 2):
        assert outcome.status == "ok", f"{name}: {outcome.cause}"
        assert '"stderr"' not in outcome.notebook, name
        # The whole beam's results hold a sampling error, and its samples may differ.
        within = {"abs": 0.04} if name[:2] in ("06", "07") else {"rel": 1e-3, "abs": 0}
        same = {
            k: v if isinstance(v, str) else pytest.approx(v, **within)
            for k, v in known[name].items()
        }
        assert notebooks.results(outcome.notebook) == same, name
