"""Running what a sweep still lacks, and keeping its folder true at every moment."""

from collections.abc import Sequence
from contextlib import ExitStack, closing
from pathlib import Path
from typing import Any

from tqdm import tqdm

from groundbeam.errors import between
from groundbeam.workflow import files
from groundbeam.workflow.notebooks import Notebook
from groundbeam.workflow.running.jobs import OK, Job
from groundbeam.workflow.running.pool import run_all, worker_count
from groundbeam.workflow.running.store import Record, Run, Store
from groundbeam.workflow.sweeps import cluster, summary

VERSION = 1


def sweep(
    notebook: Notebook,
    grid: Sequence[dict[str, Any]],
    folder: Path,
    *,
    workers: int | None = None,
    timeout_s: float = 600,
    target: float = 3.8,
    scheduler: str | None = None,
    cold: bool = False,
) -> tuple[list[Record], int]:
    """A record for each set of parameters in `grid`, and how many of them had to be run."""
    between(0, 1e6, timeout=timeout_s)
    workers, runs = worker_count(workers), [Run(notebook, parameters) for parameters in grid]
    with ExitStack() as stack:
        client = stack.enter_context(cluster.connect(scheduler)) if scheduler else None
        stack.enter_context(files.ours(folder, "sweep", VERSION, summary.FILES))
        store = Store(folder / "runs")
        records = store.survey(runs)
        missing = list({run.name: run for run in runs if records[run.name].status != OK}.values())
        # First, so that a sweep which is killed leaves no table or chart of stale results.
        summary.withdraw(folder)
        summary.write_tables(folder, runs, records)
        jobs = ((r, Job(notebook.json, r.parameters, timeout_s, cold=cold)) for r in missing)
        outcomes = cluster.run_remotely(jobs, client) if client else run_all(jobs, workers)
        done = len(records) - len(missing)
        bar = tqdm(total=len(records), initial=done, unit="run", disable=None, leave=False)
        try:
            with closing(outcomes), bar:
                for run, outcome in outcomes:
                    records[run.name] = store.keep(run, outcome)
                    bar.update()
        finally:
            summary.write_tables(folder, runs, records)
        summary.write_page(folder, runs, records, target)
    return [records[run.name] for run in runs], len(missing)
