"""Running what a sweep still lacks, and keeping its folder true at every moment."""

from collections.abc import Sequence
from contextlib import ExitStack, closing
from pathlib import Path
from typing import Any, NamedTuple

from tqdm import tqdm

from groundbeam.errors import between
from groundbeam.mechanics.beam import Limits
from groundbeam_tools import files
from groundbeam_tools.notebooks import Notebook
from groundbeam_tools.running.jobs import OK, Job
from groundbeam_tools.running.pool import run_all, worker_count
from groundbeam_tools.running.store import Record, Run, Store
from groundbeam_tools.sweeps import cluster, summary
from groundbeam_tools.sweeps.kinds import kinds_of

VERSION = 1


class Swept(NamedTuple):
    records: list[Record]
    """One for each set of parameters."""
    ran: int
    """How many of them had to be run."""
    page: Path
    table: Path


def sweep(
    notebook: Notebook, grid: Sequence[dict[str, Any]], folder: Path, **options: Any
) -> Swept:
    """Run a notebook for each of `grid`, with the options of `carry_out`."""
    kinds = [(name, kind) for name, kind in kinds_of(notebook).items() if name in grid[0]]
    conversions = (kind.conversion(name) for name, kind in kinds if kind)
    notebook = notebook.after_parameters("\n".join(filter(None, conversions)))
    runs = [Run(notebook, dict(each), getattr(each, "remarks", {})) for each in grid]
    about = (
        "All other parameters are the notebook's own. Read its limits before you rely on a chart."
    )
    return carry_out(runs, summary.Subject(notebook.path.stem, about), folder, **options)


def carry_out(
    runs: Sequence[Run],
    subject: summary.Subject,
    folder: Path,
    *,
    workers: int | None = None,
    timeout_s: float = 600,
    target: float = Limits.beta,
    scheduler: str | None = None,
    cold: bool = False,
) -> Swept:
    between(0, 1e6, timeout=timeout_s)
    workers = worker_count(workers)
    with ExitStack() as stack:
        client = stack.enter_context(cluster.connect(scheduler)) if scheduler else None
        stack.enter_context(files.ours(folder, "sweep", VERSION, summary.FILES))
        files.require_writable(summary.replaced(folder))
        store = Store(folder / "runs")
        records = store.survey(runs)
        missing = list({run.name: run for run in runs if records[run.name].status != OK}.values())
        # First, so that a sweep which is killed leaves no table or chart of stale results.
        summary.withdraw(folder)
        summary.write_tables(folder, runs, records)
        jobs = ((r, Job(r.notebook.json, r.injected, timeout_s, cold=cold)) for r in missing)
        outcomes = cluster.run_remotely(jobs, client) if client else run_all(jobs, workers)
        done = len(records) - len(missing)
        bar = tqdm(total=len(records), initial=done, unit="run", disable=None, leave=False)
        try:
            with closing(outcomes), bar:
                for run, outcome in outcomes:
                    records[run.name] = store.keep(run, outcome)
                    bar.update()
        finally:
            tables = summary.write_tables(folder, runs, records)
        page = summary.write_page(folder, subject, runs, records, target, tables)
    return Swept([records[run.name] for run in runs], len(missing), page, tables[0])
