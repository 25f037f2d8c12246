"""The command that sweeps a notebook or a case. It returns whether all of its runs succeeded."""

from argparse import Namespace
from pathlib import Path

from groundbeam import catalogue
from groundbeam.errors import InputError
from groundbeam.resources import DATA, file_or_example
from groundbeam_tools import console, notebooks
from groundbeam_tools.running.jobs import OK
from groundbeam_tools.running.store import NOT_RUN
from groundbeam_tools.sweeps.grid import runs_of
from groundbeam_tools.sweeps.sweep import Settings, SweepResult, run_sweep, sweep_notebook

MOST_FAILURES_SHOWN = 10
DEFAULT_FOLDER = Path("outputs", "sweeps")


def sweep(options: Namespace) -> bool:
    settings = Settings(
        workers=options.workers,
        timeout_s=options.timeout,
        scheduler=options.scheduler,
        cold=options.cold,
        target=options.target,
    )
    path = file_or_example(options.notebook, "cases")
    if path.suffix.lower() in (".yml", ".yaml"):
        result = _sweep_case(path, options, settings)
    else:
        result = _sweep_notebook(options, settings)

    failures = [
        f"run {number} {record.status}: {record.cause}"
        for number, record in enumerate(result.records, start=1)
        if record.status not in (OK, NOT_RUN)  # impossible variants were named before the runs
    ]
    for failure in failures[:MOST_FAILURES_SHOWN]:
        console.complain(failure)
    total = len(result.records)
    kept = total - result.ran - result.impossible
    counts = f"{result.ran} run now, {kept} already done, {len(failures)} failed"
    if result.impossible:
        counts += f", {result.impossible} left out as impossible"
    console.say(f"{total} runs: {counts}.")
    console.say(f"Read {result.page} or {result.table}")
    return not failures and not result.impossible


def _sweep_notebook(options: Namespace, settings: Settings) -> SweepResult:
    notebook = notebooks.Notebook.read(notebooks.find(options.notebook))
    if options.design or options.seed is not None:
        raise InputError("--design and --seed are for a case file. Give a notebook's seed with -p")
    table = options.table
    if table is None and not options.grid:
        table = DATA / "sweeps" / f"{notebook.path.stem}.csv"
        if not table.is_file():
            raise InputError(f"{notebook.path.name} has no ready sweep: give -p or --table")
    grid = runs_of(notebook, options.grid, table)
    _name_remark_columns(grid[0].remarks)
    console.warn(catalogue.notes_on(value for run in grid for value in run.values()))
    folder = options.out or DEFAULT_FOLDER / notebook.path.stem
    return sweep_notebook(notebook, grid, folder, settings)


def _sweep_case(path: Path, options: Namespace, settings: Settings) -> SweepResult:
    from groundbeam_tools.sweeps.cases import planned

    runs, subject, warnings = planned(
        path,
        options.grid,
        options.table,
        design=options.design,
        seed=options.seed or 0,
        target=options.target,
    )
    console.warn(warnings)
    _name_remark_columns(runs[0].remarks)
    name = f"{path.stem}-design" if options.design else path.stem
    result = run_sweep(runs, subject, options.out or DEFAULT_FOLDER / name, settings)
    warned = [record for record in result.records if record.results.get("warnings")]
    if warned:
        share = f"{len(warned)} of {len(runs)} runs"
        console.warn([f"{share} have warnings: read them with the results"])
    return result


def _name_remark_columns(remarks: dict[str, str]) -> None:
    if remarks:
        names = ", ".join(map(repr, remarks))
        console.complain(f"Not parameters, so only carried into the results: {names}.")
