"""The whole report: notebooks run where they are stale, then the site and the PDF."""

import shutil
from argparse import ArgumentParser
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path
from typing import NamedTuple

from tqdm import tqdm

from groundbeam.errors import InputError, RunError
from groundbeam.resources import DOCS, visible
from groundbeam_tools import console, files, notebooks
from groundbeam_tools.running import freshness
from groundbeam_tools.running.jobs import OK, Job
from groundbeam_tools.running.pool import run_all, worker_count
from groundbeam_tools.running.store import Run, Store

VERSION = 1
WRITTEN = ("site", "report.pdf", "notebooks", ".runs", ".building")
# In the site: a digest of all that it and the PDF were made from.
KEY_FILE = ".key"


class Report(NamedTuple):
    ran: int
    """How many notebooks were run."""
    unchanged: int
    pdf: Path | None
    """None if this machine cannot make one."""


def notebook_paths() -> list[Path]:
    """The shipped notebooks, each replaced by your own copy in ./notebooks if there is one."""
    paths = []
    for shipped in notebooks.shipped():
        users_copy = Path("notebooks", shipped.name)
        paths.append(users_copy if users_copy.is_file() else shipped)
    return paths


def report(folder: Path, commands: ArgumentParser, workers: int | None = None) -> Report:
    """Bring the report in `folder` up to date. The site gets the help of these `commands`."""
    paths = notebook_paths()
    workers = worker_count(workers)
    if (folder / "notebooks").resolve() in {path.resolve().parent for path in paths}:
        raise InputError(f"{folder}: holds the notebooks themselves: choose another --out")
    runs = [Run(notebooks.Notebook.read(path)) for path in paths]
    store = Store(folder / ".runs")
    with files.ours(folder, "report", VERSION, WRITTEN):
        copies = [folder / "notebooks" / f"{run.name}.ipynb" for run in runs]
        files.require_writable([folder / "report.pdf", *copies])
        ran = _execute_stale(runs, store, workers)
        executed = {run.name: store.notebook_path(run).read_text(encoding="utf-8") for run in runs}
        pdf = _publish(executed, folder, commands)
        for copy in copies:
            files.write_or_beside(copy, notebooks.without_frames(executed[copy.stem]))
    return Report(ran=ran, unchanged=len(runs) - ran, pdf=pdf)


def _execute_stale(runs: list[Run], store: Store, workers: int) -> int:
    """Returns how many were stale."""
    records = store.current_records(runs)
    stale = [run for run in runs if records[run.name].status != OK]
    # The last notebooks are the slowest. Started first, they leave no core idle at the end.
    jobs = ((run, Job(run.notebook.json, high_resolution=True, frames=True)) for run in stale[::-1])
    with closing(run_all(jobs, workers)) as outcomes:
        progress = tqdm(outcomes, total=len(stale), unit="notebook", disable=None, leave=False)
        for run, outcome in progress:
            records[run.name] = store.save(run, outcome)
    failures = [
        f"{name}: {record.cause}" for name, record in records.items() if record.status != OK
    ]
    if failures:
        raise RunError("\n".join([*failures, "The last good report, if any, is as it was."]))
    return len(stale)


def _publish(executed: dict[str, str], folder: Path, commands: ArgumentParser) -> Path | None:
    """Build aside, and put the result in place only when all of it is there. Returns the PDF."""
    from groundbeam_tools.publishing.book import typeset_book
    from groundbeam_tools.publishing.pdf import MissingToolError, explain_missing_pdf
    from groundbeam_tools.publishing.site import build_site

    site = folder / "site"
    pdf_path = folder / "report.pdf"
    building = folder / ".building"
    new_site = building / "site"
    old_site = building / "old"
    if old_site.is_dir() and not site.exists():  # the last build was killed as it swapped them
        old_site.rename(site)
    shutil.rmtree(building, ignore_errors=True)

    key = _digest_of_sources(executed)
    is_built = all(path.is_file() for path in (site / "index.html", site / KEY_FILE, pdf_path))
    if is_built and (site / KEY_FILE).read_text() == key:
        return pdf_path

    with ThreadPoolExecutor() as threads:
        site_warnings = threads.submit(build_site, executed, new_site, commands)
        try:
            book: bytes | MissingToolError = typeset_book(executed)
        except MissingToolError as error:
            book = error
    console.warn(site_warnings.result().splitlines())
    if isinstance(book, MissingToolError):
        explain_missing_pdf(pdf_path, book)
        written = None
    else:
        written = files.write_or_beside(pdf_path, book)
    # Without its key the report is built again, as it must be until the PDF is in its place.
    if written == pdf_path:
        files.write(new_site / KEY_FILE, key)

    if site.exists():
        site.rename(old_site)
    new_site.rename(site)
    shutil.rmtree(building)
    return written


def _digest_of_sources(executed: dict[str, str]) -> str:
    """The notebooks, the docs, the style sheets beside this file, and all of groundbeam's code."""
    paths = [*visible(DOCS), *visible(Path(__file__).parent)]
    file_digests = sorted(map(freshness.file_digest, paths))
    return freshness.digest(executed, file_digests, freshness.library_digest())
