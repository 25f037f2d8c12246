"""Execute notebooks in place: `make refresh`."""

import json
import sys
from pathlib import Path

from groundbeam.resources import DOCS
from groundbeam_tools import files
from groundbeam_tools.notebooks import Notebook, has_tag, tidied
from groundbeam_tools.publishing.flatten import image_of
from groundbeam_tools.running.jobs import OK, Job
from groundbeam_tools.running.pool import run_all, worker_count


def headline(executed: str) -> bytes | None:
    """The figure of the cell tagged `headline`, which the README and the front page also show."""
    for cell in json.loads(executed)["cells"]:
        if has_tag(cell, "headline"):
            return image_of(cell["outputs"][0])
    return None


def refresh(paths: list[Path]) -> bool:
    """Returns whether all of them ran. One that fails is left as it was."""
    jobs = {}
    for path in paths:
        notebook = Notebook.read(path)
        has_headline = any(has_tag(cell, "headline") for cell in notebook.cells)
        jobs[path] = Job(notebook.json, high_resolution=has_headline)
    all_ran = True
    for path, outcome in run_all(jobs.items(), worker_count()):
        print(f"{path}: {outcome.cause or outcome.status}")
        if outcome.status != OK:
            all_ran = False
            continue
        files.write(path, tidied(outcome.notebook))
        if image := headline(outcome.notebook):
            files.write(DOCS / "shortcuts.png", image)
    return all_ran


if __name__ == "__main__":
    sys.exit(0 if refresh([Path(name) for name in sys.argv[1:]]) else 1)
