"""A sweep's table, as CSV and xlsx, and its page of charts."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from groundbeam.display import BETWEEN
from groundbeam_footing.display.html_page import Html, page, table, tag
from groundbeam_tools import console, files
from groundbeam_tools.running.jobs import OK
from groundbeam_tools.running.store import NOT_RUN, Record, Run
from groundbeam_tools.sweeps.labels import Labels

FILES = ("results.csv", "results.xlsx", "index.html", "charts", "runs")
MOST_ROWS_ON_PAGE = 500
# A second number is that of a file which was saved beside a locked one.
CHART_FILE = re.compile(r"chart-\d+(-\d+)?\.(png|svg|pdf)")
# Results of a case that the page says once, above or below its table, and not in each row.
SENTENCES_ABOVE = ("warnings", "advice")
SENTENCES_BELOW = ("notes",)


@dataclass(frozen=True)
class Subject:
    """What is swept."""

    name: str
    about: str
    labels: Labels
    charted: dict[str, float | None] | None = None
    """The results to chart, each with its target. By default the first few are."""
    impossible: Mapping[str, str] = field(default_factory=dict)
    """The cause for each run that cannot be made, by the run's name."""
    usual_spelling: Callable[[str, Any], Any] | None = None
    """Gives a parameter's value as the charts show it, where the table keeps it as it was typed."""


class Tables(NamedTuple):
    csv: Path
    xlsx: Path


class _Row(NamedTuple):
    number: int
    parameters: list[Any]
    outputs: list[Any]
    """The results, and then the remarks."""
    status: str
    cause: str
    notebook: str


class _Table(NamedTuple):
    parameter_titles: list[str]
    output_titles: list[str]
    rows: list[_Row]


def _as_cell(value: Any) -> Any:
    if isinstance(value, list):
        return "; ".join(map(str, value))
    return "None" if value is None else value


def _titles(kind: str, names: Sequence[str], earlier: Sequence[str]) -> list[str]:
    """A column such as `status` must mean one thing, so a name in use gets its kind in front."""
    taken = {"run", "status", "cause", "notebook", *earlier}
    return [f"{kind}_{name}" if name in taken else name for name in names]


def _tabulate(
    runs: Sequence[Run], records: dict[str, Record], without: Sequence[str] = ()
) -> _Table:
    all_results = dict.fromkeys(name for run in runs for name in records[run.name].results)
    results = [name for name in all_results if name not in without]
    parameter_titles = _titles("parameter", list(runs[0].parameters), [])
    result_titles = _titles("result", results, parameter_titles)
    remark_titles = _titles("remark", list(runs[0].remarks), parameter_titles + result_titles)
    rows = []
    for number, run in enumerate(runs, start=1):
        record = records[run.name]
        row = _Row(
            number=number,
            parameters=[_as_cell(value) for value in run.parameters.values()],
            outputs=[*(record.results.get(name) for name in results), *run.remarks.values()],
            status=record.status,
            cause=record.cause,
            notebook="" if record.status == NOT_RUN else f"runs/{run.name}.ipynb",
        )
        rows.append(row)
    return _Table(parameter_titles, result_titles + remark_titles, rows)


def _page_files(folder: Path) -> list[Path]:
    charts = [path for path in folder.glob("charts/*") if CHART_FILE.fullmatch(path.name)]
    return [folder / "index.html", *charts]


def replaced_files(folder: Path) -> list[Path]:
    """The files that a sweep into this folder overwrites or removes."""
    return [folder / "results.csv", folder / "results.xlsx", *_page_files(folder)]


def remove_page(folder: Path) -> None:
    for path in _page_files(folder):
        path.unlink(missing_ok=True)


def write_tables(folder: Path, runs: Sequence[Run], records: dict[str, Record]) -> Tables:
    """Returns the paths written, which have other names if Excel holds the usual ones."""
    parameter_titles, output_titles, rows = _tabulate(runs, records)
    lines: list[list[Any]] = [
        ["run", *parameter_titles, *output_titles, "status", "cause", "notebook"]
    ]
    for row in rows:
        lines.append(
            [row.number, *row.parameters, *row.outputs, row.status, row.cause, row.notebook]
        )
    return Tables(
        csv=files.write_csv(folder / "results.csv", lines),
        xlsx=files.write_xlsx(folder / "results.xlsx", lines),
    )


def write_page(
    folder: Path,
    subject: Subject,
    runs: Sequence[Run],
    records: dict[str, Record],
    target: float,
    tables: Tables,
) -> Path:
    above = SENTENCES_ABOVE if subject.charted else ()
    below = SENTENCES_BELOW if subject.charted else ()
    title = f"Sweep of {subject.name}"
    succeeded = sum(records[run.name].status == OK for run in runs)
    lead = tag(
        "p",
        f"{succeeded} of {len(runs)} runs have results. {subject.about}",
        " The table: ",
        tag("a", "CSV", href=tables.csv.name),
        " or ",
        tag("a", "xlsx", href=tables.xlsx.name),
        ".",
    )
    content = [
        tag("h1", title),
        lead,
        *_write_charts(folder, subject, runs, records, target),
        *_sentences(runs, records, above),
        *_table_of_runs(_tabulate(runs, records, without=(*above, *below))),
        *_sentences(runs, records, below),
    ]
    return files.write_or_beside(folder / "index.html", page(title, *content))


def _write_charts(
    folder: Path, subject: Subject, runs: Sequence[Run], records: dict[str, Record], target: float
) -> list[Html]:
    """Write the images, and return the figures that show them."""
    from groundbeam_tools.sweeps.chart_data import Point
    from groundbeam_tools.sweeps.chart_files import missing_characters
    from groundbeam_tools.sweeps.charts import charts

    points = [
        Point(_as_charted(run, subject), records[run.name].results, run.name in subject.impossible)
        for run in runs
    ]
    figures = []
    missing: set[str] = set()
    for number, chart in enumerate(charts(points, subject.labels, target, subject.charted), 1):
        links = {}
        for suffix, content in chart.files.items():
            path = files.write_or_beside(folder / "charts" / f"chart-{number}.{suffix}", content)
            links[suffix] = f"charts/{path.name}"
        figures.append(_figure(links, chart.caption))
        missing |= missing_characters(chart.files["svg"])
    if missing:
        console.warn([f"the charts' font lacks {' '.join(sorted(missing))}: they show as boxes"])
    return figures


def _as_charted(run: Run, subject: Subject) -> dict[str, Any]:
    parameters = {}
    for name, value in run.parameters.items():
        if isinstance(value, list):
            value = _as_cell(value)
        elif subject.usual_spelling:
            value = subject.usual_spelling(name, value)
        parameters[name] = value
    return parameters


def _figure(links: dict[str, str], caption: str) -> Html:
    picture = tag("img", src=links["png"], alt=caption)
    svg = tag("a", "SVG", href=links["svg"])
    pdf = tag("a", "PDF", href=links["pdf"])
    return tag("figure", picture, tag("figcaption", caption, " Also as ", svg, " and ", pdf, "."))


def _table_of_runs(results: _Table) -> list[Html]:
    failures_first = sorted(results.rows, key=lambda row: row.status == OK)
    lines = [
        [
            tag("a", row.number, href=row.notebook) if row.notebook else row.number,
            *row.parameters,
            f"{row.status}, {row.cause}" if row.cause else row.status,
            *map(_rounded, row.outputs),
        ]
        for row in failures_first[:MOST_ROWS_ON_PAGE]
    ]
    heading = "Runs" if len(lines) == len(results.rows) else f"The first {len(lines)} runs"
    header = ["run", *results.parameter_titles, "status", *results.output_titles]
    return [tag("h2", heading), table(header, lines)]


def _rounded(value: Any) -> Any:
    from groundbeam.display.text import sig

    if isinstance(value, float):
        return sig(value)
    return "" if value is None else value


def _sentences(runs: Sequence[Run], records: dict[str, Record], kinds: Sequence[str]) -> list[Html]:
    """For each kind, such as warnings, a table of its sentences and of the runs that have each."""
    content = []
    for kind in kinds:
        runs_with: dict[str, list[str]] = {}
        for number, run in enumerate(runs[:MOST_ROWS_ON_PAGE], start=1):
            for sentence in records[run.name].results.get(kind, "").split(BETWEEN):
                if sentence:
                    runs_with.setdefault(sentence, []).append(str(number))
        rows = [
            ("all" if len(numbers) == len(runs) else ", ".join(numbers), sentence)
            for sentence, numbers in runs_with.items()
        ]
        if rows:
            content += [tag("h2", kind.capitalize()), table(["runs", kind], rows)]
    return content
