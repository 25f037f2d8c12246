"""Running what a sweep still lacks, so that its folder never shows a stale result."""

from collections.abc import Sequence
from contextlib import ExitStack, closing
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from tqdm import tqdm

from groundbeam.errors import between
from groundbeam.mechanics.beam import Limits
from groundbeam_tools import console, files
from groundbeam_tools.notebooks import Notebook
from groundbeam_tools.running.jobs import OK, Job
from groundbeam_tools.running.pool import run_all, worker_count
from groundbeam_tools.running.store import NOT_RUN, Record, Run, Store
from groundbeam_tools.sweeps import cluster, summary
from groundbeam_tools.sweeps.grid import Parameters
from groundbeam_tools.sweeps.kinds import kinds_of
from groundbeam_tools.sweeps.label_cell import read_labels, unused_labels, without_labels
from groundbeam_tools.sweeps.labels import labels_of_notebook

VERSION = 1


@dataclass(frozen=True)
class Settings:
    """The options of `groundbeam sweep` that change no result."""

    workers: int | None
    timeout_s: float
    scheduler: str | None
    cold: bool
    target: float | None
    """The β of strength that the charts mark."""


class SweepResult(NamedTuple):
    records: list[Record]
    """One for each set of parameters."""
    ran: int
    """How many of them had to be run."""
    impossible: int
    """How many of them could not be."""
    page: Path
    table: Path


def sweep_notebook(
    notebook: Notebook, grid: Sequence[Parameters], folder: Path, settings: Settings
) -> SweepResult:
    """Run a notebook once for each set of parameters in `grid`."""
    labels = labels_of_notebook(notebook.path.stem, read_labels(notebook))
    conversions = [
        kind.conversion(name)
        for name, kind in kinds_of(notebook).items()
        if kind and name in grid[0]
    ]
    notebook = without_labels(notebook).after_parameters("\n".join(filter(None, conversions)))
    runs = [Run(notebook, dict(parameters), parameters.remarks) for parameters in grid]
    about = (
        "All other parameters are the notebook's own. Read its limits before you rely on a chart."
    )
    result = run_sweep(runs, summary.Subject(notebook.path.stem, about, labels), folder, settings)
    # Only a run that has ended well tells what the results are called.
    if any(record.status == OK for record in result.records):
        recorded = dict.fromkeys(name for record in result.records for name in record.results)
        console.warn(unused_labels(labels.own, [*notebook.defaults, *recorded]))
    return result


def run_sweep(
    runs: Sequence[Run], subject: summary.Subject, folder: Path, settings: Settings
) -> SweepResult:
    """Do the runs that `folder` lacks or that are stale there, and write its table and page."""
    between(0, 1e6, timeout=settings.timeout_s)
    workers = worker_count(settings.workers)
    with ExitStack() as stack:
        client = None
        if settings.scheduler:
            client = stack.enter_context(cluster.connect(settings.scheduler))
        stack.enter_context(files.ours(folder, "sweep", VERSION, summary.FILES))
        files.require_writable(summary.replaced_files(folder))

        store = Store(folder / "runs")
        possible = [run for run in runs if run.name not in subject.impossible]
        records = store.current_records(possible)
        for name, cause in subject.impossible.items():
            records[name] = Record(NOT_RUN, f"impossible: {cause}")
        # Two rows of a table that have the same values are run once.
        missing = {run.name: run for run in possible if records[run.name].status != OK}
        # First, so that a sweep which is killed leaves no table or chart of stale results.
        summary.remove_page(folder)
        summary.write_tables(folder, runs, records)

        jobs = (
            (run, Job(run.notebook.json, run.injected, settings.timeout_s, cold=settings.cold))
            for run in missing.values()
        )
        outcomes = cluster.run_remotely(jobs, client) if client else run_all(jobs, workers)
        done = len(records) - len(missing)
        bar = tqdm(total=len(records), initial=done, unit="run", disable=None, leave=False)
        try:
            with closing(outcomes), bar:
                for run, outcome in outcomes:
                    records[run.name] = store.save(run, outcome)
                    bar.update()
        finally:
            tables = summary.write_tables(folder, runs, records)
        target = Limits.beta if settings.target is None else settings.target
        page = summary.write_page(folder, subject, runs, records, target, tables)
    return SweepResult(
        records=[records[run.name] for run in runs],
        ran=len(missing),
        impossible=len(runs) - len(possible),
        page=page,
        table=tables.csv,
    )
