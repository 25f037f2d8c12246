"""Execute notebooks in place: `make refresh`."""

import json
import sys
from pathlib import Path

from groundbeam.resources import DOCS
from groundbeam_tools import files
from groundbeam_tools.notebooks import Notebook, tidied
from groundbeam_tools.publishing.flatten import image_of
from groundbeam_tools.running.jobs import OK, Job
from groundbeam_tools.running.pool import run_all, worker_count


def headline(executed: str) -> bytes | None:
    """The figure of a cell tagged `headline` is also the README's and the front page's."""
    cells = [
        c for c in json.loads(executed)["cells"] if "headline" in c["metadata"].get("tags", ())
    ]
    return image_of(cells[0]["outputs"][0]) if cells else None


def refresh(paths: list[Path]) -> bool:
    sources, all_ran = {path: Notebook.read(path).json for path in paths}, True
    jobs = ((path, Job(source, sharp='"headline"' in source)) for path, source in sources.items())
    for path, outcome in run_all(jobs, worker_count()):
        print(f"{path}: {outcome.cause or outcome.status}")
        if outcome.status == OK:
            files.write(path, tidied(outcome.notebook))
            if image := headline(outcome.notebook):
                files.write(DOCS / "shortcuts.png", image)
        all_ran &= outcome.status == OK
    return all_ran


if __name__ == "__main__":
    sys.exit(not refresh([Path(name) for name in sys.argv[1:]]))
