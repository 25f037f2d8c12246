"""The commands that run or copy notebooks. Each returns whether all of its work was done."""

import shutil
from argparse import Namespace
from pathlib import Path

from groundbeam.cli.arguments import parser
from groundbeam.errors import InputError
from groundbeam.inputs.resources import DATA, visible
from groundbeam.workflow import console, notebooks
from groundbeam.workflow.running.jobs import OK

MOST_FAILURES_SHOWN = 10


def report(options: Namespace) -> bool:
    from groundbeam.workflow.publishing.report import report

    ran, unchanged, book = report(options.out, parser(), options.workers)
    console.say(f"Ran {ran} notebooks; {unchanged} had not changed. Read them in:")
    for path in filter(
        None, [options.out / "site" / "index.html", book, options.out / "notebooks"]
    ):
        console.say(f"  {path}")
    return book is not None


def init(options: Namespace) -> bool:
    copies = [(path, Path("notebooks", path.name)) for path in notebooks.shipped()]
    for kind in ("cases", "measurements", "sweeps"):
        copies += [(path, Path(kind, path.name)) for path in visible(DATA / kind)]
    kept = 0
    for source, name in copies:
        (target := options.folder / name).parent.mkdir(parents=True, exist_ok=True)
        try:
            with source.open("rb") as original, target.open("xb") as copy:
                shutil.copyfileobj(original, copy)
        except FileExistsError:
            kept += 1
            console.say(f"kept your {target}")
    console.say(f"Wrote {len(copies) - kept} files. In {options.folder}, try:")
    console.say("  groundbeam check cases/t-footing.yml\n  groundbeam report")
    return True


def sweep(options: Namespace) -> bool:
    from groundbeam.inputs import catalogue
    from groundbeam.workflow.sweeps.grid import runs_of
    from groundbeam.workflow.sweeps.sweep import sweep

    notebook, table = notebooks.Notebook.read(notebooks.find(options.notebook)), options.table
    if table is None and not options.grid:
        table = DATA / "sweeps" / f"{notebook.path.stem}.csv"
        if not table.is_file():
            raise InputError(f"{notebook.path.name} has no ready sweep: give -p or --table")
    folder = options.out or Path("outputs", "sweeps", notebook.path.stem)
    grid = runs_of(notebook, options.grid, table)
    if remarks := ", ".join(map(repr, grid[0].remarks)):
        console.complain(f"Not parameters, so only carried into the results: {remarks}.")
    console.warn(catalogue.notes_on(value for run in grid for value in run.values()))
    records, ran, page, results = sweep(
        notebook,
        grid,
        folder,
        workers=options.workers,
        timeout_s=options.timeout,
        target=options.target,
        scheduler=options.scheduler,
        cold=options.cold,
    )
    kept = len(records) - ran
    failed = [(i, record) for i, record in enumerate(records, start=1) if record.status != OK]
    for number, record in failed[:MOST_FAILURES_SHOWN]:
        console.complain(f"run {number} {record.status}: {record.cause}")
    console.say(f"{len(records)} runs: {ran} run now, {kept} already done, {len(failed)} failed.")
    console.say(f"Read {page} or {results}")
    return not failed
