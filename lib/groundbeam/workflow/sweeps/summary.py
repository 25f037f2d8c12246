"""A sweep's table, as CSV and xlsx, and its page of charts."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from groundbeam.workflow import files
from groundbeam.workflow.pages import page, table, tag
from groundbeam.workflow.running.jobs import OK
from groundbeam.workflow.running.store import NOT_RUN, Record, Run

FILES = ("results.csv", "results.xlsx", "index.html", "charts", "runs")
MOST_ROWS_ON_PAGE = 500


def _cell(value: Any) -> Any:
    return "; ".join(map(str, value)) if isinstance(value, list) else value


def _rows(runs: Sequence[Run], records: dict[str, Record]) -> list[list[Any]]:
    names = list(runs[0].parameters)
    results = list({name: None for run in runs for name in records[run.name].results})
    header: list[str] = []
    # `status` must mean one thing, so a parameter or result with a name in use gives way.
    for kind, columns in (("parameter", names), ("result", results)):
        taken = {"run", "status", "cause", "notebook", *header}
        header += [f"{kind}_{name}" if name in taken else name for name in columns]
    rows: list[list[Any]] = [["run", *header, "status", "cause", "notebook"]]
    for number, run in enumerate(runs, start=1):
        record = records[run.name]
        values = [*map(_cell, run.parameters.values()), *map(record.results.get, results)]
        kept = "" if record.status == NOT_RUN else f"runs/{run.name}.ipynb"
        rows.append([number, *values, record.status, record.cause, kept])
    return rows


def withdraw(folder: Path) -> None:
    for path in [folder / "index.html", *folder.glob("charts/chart-*.png")]:
        path.unlink(missing_ok=True)


def write_tables(folder: Path, runs: Sequence[Run], records: dict[str, Record]) -> None:
    rows = _rows(runs, records)
    files.write_csv(folder / "results.csv", rows)
    files.write_xlsx(folder / "results.xlsx", rows)


def write_page(
    folder: Path, runs: Sequence[Run], records: dict[str, Record], target: float
) -> None:
    from groundbeam.display.charts import Point, charts
    from groundbeam.display.text import sig

    points = [
        Point({k: _cell(v) for k, v in run.parameters.items()}, records[run.name].results)
        for run in runs
    ]
    figures = []
    for number, (image, caption) in enumerate(charts(points, target), start=1):
        name = f"charts/chart-{number}.png"
        files.write(folder / name, image)
        figures.append(tag("figure", tag("img", src=name, alt=caption), tag("figcaption", caption)))

    header, *rows = _rows(runs, records)
    given = 1 + len(runs[0].parameters)
    shown = [
        [tag("a", row[0], href=row[-1]), *row[1:given], " ".join(row[-3:-1])]
        + [sig(c) if isinstance(c, float) else "" if c is None else c for c in row[given:-3]]
        for row in sorted(rows, key=lambda row: row[-3] == OK)[:MOST_ROWS_ON_PAGE]
    ]
    good = sum(row[-3] == OK for row in rows)
    title = f"Sweep of {runs[0].notebook.path.stem}"
    links = tag("a", "CSV", href="results.csv"), " or ", tag("a", "xlsx", href="results.xlsx")
    lead = f"{good} of {len(rows)} runs have results. All other parameters are the notebook's own."
    content = [
        tag("h1", title),
        tag("p", lead, " Read its limits before you rely on a chart. The table: ", *links, "."),
        *figures,
        tag("h2", "Runs" if len(shown) == len(rows) else f"The first {len(shown)} runs"),
        table([*header[:given], "status", *header[given:-3]], shown),
    ]
    files.write(folder / "index.html", page(title, *content))
