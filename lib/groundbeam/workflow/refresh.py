"""Execute notebooks in place: `make refresh`."""

import sys
from pathlib import Path

from groundbeam.workflow import files
from groundbeam.workflow.notebooks import Notebook, tidied
from groundbeam.workflow.running.jobs import OK, Job
from groundbeam.workflow.running.pool import run_all, worker_count


def refresh(paths: list[Path]) -> bool:
    jobs, all_ran = ((path, Job(Notebook.read(path).json)) for path in paths), True
    for path, outcome in run_all(jobs, worker_count()):
        print(f"{path}: {outcome.cause or outcome.status}")
        if outcome.status == OK:
            files.write(path, tidied(outcome.notebook))
        all_ran &= outcome.status == OK
    return all_ran


if __name__ == "__main__":
    sys.exit(not refresh([Path(name) for name in sys.argv[1:]]))
