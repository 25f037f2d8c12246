"""The command that sweeps a notebook or a case. It returns whether all of its runs succeeded."""

from argparse import Namespace
from pathlib import Path
from typing import Any

from groundbeam import catalogue
from groundbeam.errors import InputError
from groundbeam.resources import DATA, file_or_example
from groundbeam_tools import console, notebooks
from groundbeam_tools.running.jobs import OK
from groundbeam_tools.sweeps import sweep as sweeping
from groundbeam_tools.sweeps.grid import runs_of

MOST_FAILURES_SHOWN = 10


def _tell_of(remarks: dict[str, str]) -> None:
    if names := ", ".join(map(repr, remarks)):
        console.complain(f"Not parameters, so only carried into the results: {names}.")


def _of_notebook(options: Namespace, how: dict[str, Any]) -> sweeping.Swept:
    notebook, table = notebooks.Notebook.read(notebooks.find(options.notebook)), options.table
    if options.design or options.seed is not None:
        raise InputError("--design and --seed are for a case file. Give a notebook's seed with -p")
    if table is None and not options.grid:
        table = DATA / "sweeps" / f"{notebook.path.stem}.csv"
        if not table.is_file():
            raise InputError(f"{notebook.path.name} has no ready sweep: give -p or --table")
    grid = runs_of(notebook, options.grid, table)
    _tell_of(grid[0].remarks)
    console.warn(catalogue.notes_on(value for run in grid for value in run.values()))
    folder = options.out or Path("outputs", "sweeps", notebook.path.stem)
    return sweeping.sweep(notebook, grid, folder, **how)


def _of_case(path: Path, options: Namespace, how: dict[str, Any]) -> sweeping.Swept:
    from groundbeam_tools.sweeps.cases import planned

    given = {"design": options.design, "seed": options.seed or 0, "target": options.target}
    runs, subject, warnings = planned(path, options.grid, options.table, **given)
    console.warn(warnings)
    _tell_of(runs[0].remarks)
    folder = options.out or Path("outputs", "sweeps", path.stem + "-design" * options.design)
    swept = sweeping.carry_out(runs, subject, folder, **how)
    if warned := sum(bool(record.results.get("warnings")) for record in swept.records):
        console.warn([f"{warned} of {len(runs)} runs have warnings: read them with the results"])
    return swept


def sweep(options: Namespace) -> bool:
    how = {name: getattr(options, name) for name in ("workers", "scheduler", "cold")}
    how |= {"timeout_s": options.timeout}
    how |= {} if options.target is None else {"target": options.target}
    case = file_or_example(options.notebook, "cases")
    is_case = case.suffix.lower() in (".yml", ".yaml")
    records, ran, page, results = (
        _of_case(case, options, how) if is_case else _of_notebook(options, how)
    )
    kept = len(records) - ran
    failed = [(i, record) for i, record in enumerate(records, start=1) if record.status != OK]
    for number, record in failed[:MOST_FAILURES_SHOWN]:
        console.complain(f"run {number} {record.status}: {record.cause}")
    console.say(f"{len(records)} runs: {ran} run now, {kept} already done, {len(failed)} failed.")
    console.say(f"Read {page} or {results}")
    return not failed
