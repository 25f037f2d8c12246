"""The whole report: notebooks run where they are stale, then the site and the PDF."""

import re
import shutil
from argparse import ArgumentParser
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path

from tqdm import tqdm

from groundbeam import __version__
from groundbeam.errors import InputError, RunError
from groundbeam.resources import DOCS, visible
from groundbeam_tools import console, files, notebooks
from groundbeam_tools.running import freshness
from groundbeam_tools.running.jobs import OK, Job
from groundbeam_tools.running.pool import run_all, worker_count
from groundbeam_tools.running.store import Run, Store

VERSION = 1
WRITTEN = ("site", "report.pdf", "notebooks", ".runs", ".building")


def sources() -> list[Path]:
    """The shipped notebooks, each replaced by your own copy in ./notebooks if there is one."""
    pairs = [(Path("notebooks", path.name), path) for path in notebooks.shipped()]
    return [own if own.is_file() else shipped for own, shipped in pairs]


def _execute(runs: list[Run], store: Store, workers: int) -> int:
    records = store.survey(runs)
    stale = [run for run in runs if records[run.name].status != OK]
    outcomes = run_all(((run, Job(run.notebook.json, sharp=True)) for run in stale), workers)
    with closing(outcomes):
        for run, outcome in tqdm(
            outcomes, total=len(stale), unit="notebook", disable=None, leave=False
        ):
            records[run.name] = store.keep(run, outcome)
    if failed := [f"{name}: {r.cause}" for name, r in records.items() if r.status != OK]:
        raise RunError("\n".join([*failed, "The last good report, if any, is as it was."]))
    return len(stale)


def _book(executed: dict[str, str]) -> bytes:
    from groundbeam_tools.publishing.flatten import Flattener, parameters_only
    from groundbeam_tools.publishing.pdf import figure, pdf

    flattener = Flattener(parameters_only, figure, with_records=False)
    front, errata = ((DOCS / f"{n}.md").read_text(encoding="utf-8") for n in ("index", "errata"))
    front = re.sub(
        r"^# .*", "# What we found", front.partition("\n## Where to go next")[0], count=1
    )
    front = re.sub(r"!\[(.*?)\]\((.*?)\)", lambda found: figure(found[2], found[1]), front)
    text = "\n\n".join([front, *map(flattener.markdown, executed.values()), errata])
    # Paper has neither links to other pages nor sliders.
    text = re.sub(r"\[([^]]*)\]\([^)]*\.(md|ipynb)(#[^)]*)?\)", r"\1", text)
    text = text.replace(" In JupyterLab this figure has sliders.", "")
    images = flattener.images | {path.name: path.read_bytes() for path in visible(DOCS, "*.png")}
    subtitle = f"Executable papers on the reliability of foundation beams, version {__version__}"
    return pdf(text, images, "groundbeam", subtitle, book=True)


def _publish(executed: dict[str, str], folder: Path, commands: ArgumentParser) -> Path | None:
    """Build aside, and put the result in place only when all of it is there. Returns the PDF."""
    from groundbeam_tools.publishing.pdf import MissingToolError, do_without
    from groundbeam_tools.publishing.site import build_site

    building, site, usual = folder / ".building", folder / "site", folder / "report.pdf"
    if (building / "old").is_dir() and not site.exists():
        (building / "old").rename(site)
    shutil.rmtree(building, ignore_errors=True)
    pages = [*visible(DOCS), *visible(Path(__file__).parent)]
    key = freshness.digest(
        executed, sorted(map(freshness.file_digest, pages)), freshness.library_digest()
    )
    built = all(path.is_file() for path in (site / "index.html", site / ".key", usual))
    if built and (site / ".key").read_text() == key:
        return usual
    with ThreadPoolExecutor() as threads:
        warnings = threads.submit(build_site, executed, building / "site", commands)
        try:
            book: bytes | MissingToolError = _book(executed)
        except MissingToolError as error:
            book = error
    console.warn(warnings.result().splitlines())
    written = None
    if isinstance(book, MissingToolError):
        do_without(usual, book)
    elif (written := files.write_or_beside(usual, book)) == usual:
        files.write(building / "site" / ".key", key)
    if site.exists():
        site.rename(building / "old")
    (building / "site").rename(site)
    shutil.rmtree(building)
    return written


def report(
    folder: Path, commands: ArgumentParser, workers: int | None = None
) -> tuple[int, int, Path | None]:
    """Returns how many notebooks were run, how many had not changed, and the PDF if it was made."""
    paths, workers = sources(), worker_count(workers)
    if (folder / "notebooks").resolve() in {path.resolve().parent for path in paths}:
        raise InputError(f"{folder}: holds the notebooks themselves: choose another --out")
    runs, store = [Run(notebooks.Notebook.read(path)) for path in paths], Store(folder / ".runs")
    with files.ours(folder, "report", VERSION, WRITTEN):
        copies = [folder / "notebooks" / f"{run.name}.ipynb" for run in runs]
        files.require_writable([folder / "report.pdf", *copies])
        ran = _execute(runs, store, workers)
        executed = {run.name: store.notebook_of(run).read_text(encoding="utf-8") for run in runs}
        book = _publish(executed, folder, commands)
        for copy in copies:
            files.write_or_beside(copy, executed[copy.stem])
    return ran, len(runs) - ran, book
