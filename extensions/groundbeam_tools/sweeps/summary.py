"""A sweep's table, as CSV and xlsx, and its page of charts."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from groundbeam.display import BETWEEN
from groundbeam_footing.display.html_page import Html, page, table, tag
from groundbeam_tools import files
from groundbeam_tools.running.jobs import OK
from groundbeam_tools.running.store import NOT_RUN, Record, Run

FILES = ("results.csv", "results.xlsx", "index.html", "charts", "runs")
MOST_ROWS_ON_PAGE = 500
# Results of a case that the page says once, and not in each row.
SENTENCES = ("warnings", "advice", "notes")


class Subject(NamedTuple):
    """What is swept."""

    name: str
    about: str
    charted: dict[str, float | None] | None = None
    """The results to chart, each with its target. By default the first few are."""


def _cell(value: Any) -> Any:
    if isinstance(value, list):
        return "; ".join(map(str, value))
    return "None" if value is None else value


def _rows(
    runs: Sequence[Run], records: dict[str, Record], without: Sequence[str] = ()
) -> list[list[Any]]:
    names, remarks = list(runs[0].parameters), list(runs[0].remarks)
    results = list({name: None for run in runs for name in records[run.name].results})
    results, header = [name for name in results if name not in without], list[str]()
    # `status` must mean one thing, so a parameter or result with a name in use gives way.
    for kind, columns in (("parameter", names), ("result", results), ("remark", remarks)):
        taken = {"run", "status", "cause", "notebook", *header}
        header += [f"{kind}_{name}" if name in taken else name for name in columns]
    rows: list[list[Any]] = [["run", *header, "status", "cause", "notebook"]]
    for number, run in enumerate(runs, start=1):
        record = records[run.name]
        values = [*map(_cell, run.parameters.values()), *map(record.results.get, results)]
        values += run.remarks.values()
        kept = "" if record.status == NOT_RUN else f"runs/{run.name}.ipynb"
        rows.append([number, *values, record.status, record.cause, kept])
    return rows


def _pictures(folder: Path) -> list[Path]:
    return [folder / "index.html", *folder.glob("charts/chart-*.png")]


def replaced(folder: Path) -> list[Path]:
    return [folder / "results.csv", folder / "results.xlsx", *_pictures(folder)]


def withdraw(folder: Path) -> None:
    for path in _pictures(folder):
        path.unlink(missing_ok=True)


def write_tables(folder: Path, runs: Sequence[Run], records: dict[str, Record]) -> list[Path]:
    """Returns the CSV and the xlsx, which have other names if Excel holds the usual ones."""
    rows = _rows(runs, records)
    return [
        files.write_csv(folder / "results.csv", rows),
        files.write_xlsx(folder / "results.xlsx", rows),
    ]


def _sentences(
    runs: Sequence[Run], records: dict[str, Record], kinds: Sequence[str]
) -> Iterator[Html]:
    for kind in kinds:
        runs_with: dict[str, list[str]] = {}
        for number, run in enumerate(runs[:MOST_ROWS_ON_PAGE], start=1):
            for line in filter(None, records[run.name].results.get(kind, "").split(BETWEEN)):
                runs_with.setdefault(line, []).append(str(number))
        rows = [
            ("all" if len(numbers) == len(runs) else ", ".join(numbers), line)
            for line, numbers in runs_with.items()
        ]
        yield from [tag("h2", kind.capitalize()), table(["runs", kind], rows)] * bool(rows)


def write_page(
    folder: Path,
    subject: Subject,
    runs: Sequence[Run],
    records: dict[str, Record],
    target: float,
    tables: list[Path],
) -> Path:
    from groundbeam.display.text import sig
    from groundbeam_tools.sweeps.charts import Point, charts

    points = [
        Point({k: _cell(v) for k, v in run.parameters.items()}, records[run.name].results)
        for run in runs
    ]
    figures = []
    for number, (image, caption) in enumerate(charts(points, target, subject.charted), start=1):
        chart = files.write_or_beside(folder / "charts" / f"chart-{number}.png", image)
        name = f"charts/{chart.name}"
        figures.append(tag("figure", tag("img", src=name, alt=caption), tag("figcaption", caption)))

    header, *rows = _rows(runs, records, apart := SENTENCES if subject.charted else ())
    given = 1 + len(runs[0].parameters)
    shown = [
        [tag("a", row[0], href=row[-1]), *row[1:given], " ".join(row[-3:-1])]
        + [sig(c) if isinstance(c, float) else "" if c is None else c for c in row[given:-3]]
        for row in sorted(rows, key=lambda row: row[-3] == OK)[:MOST_ROWS_ON_PAGE]
    ]
    good = sum(row[-3] == OK for row in rows)
    title = f"Sweep of {subject.name}"
    links = tag("a", "CSV", href=tables[0].name), " or ", tag("a", "xlsx", href=tables[1].name)
    lead = f"{good} of {len(rows)} runs have results. {subject.about}"
    content = [
        tag("h1", title),
        tag("p", lead, " The table: ", *links, "."),
        *figures,
        *_sentences(runs, records, apart[:-1]),
        tag("h2", "Runs" if len(shown) == len(rows) else f"The first {len(shown)} runs"),
        table([*header[:given], "status", *header[given:-3]], shown),
        *_sentences(runs, records, apart[-1:]),
    ]
    return files.write_or_beside(folder / "index.html", page(title, *content))
