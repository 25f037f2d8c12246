"""One beam's calculation to hand in: notebook 7 on its case, as a notebook, a page and a PDF."""

import base64
import re
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

from groundbeam import __version__
from groundbeam.display.text import plain
from groundbeam.errors import RunError
from groundbeam.resources import NOTEBOOKS
from groundbeam_footing.display import html_page
from groundbeam_tools import files, notebooks
from groundbeam_tools.publishing.flatten import Flattener, linked_image, no_code
from groundbeam_tools.publishing.pdf import MissingToolError, converted, do_without, figure, pdf
from groundbeam_tools.running.jobs import OK, Job
from groundbeam_tools.running.pool import Pool

VERSION = 1
DOCUMENTS = ("calculation.ipynb", "calculation.html", "calculation.pdf")
WRITTEN = (*DOCUMENTS, "input")
TIMEOUT_S = 3600


def _notebook(notes: Sequence[str]) -> notebooks.Notebook:
    notebook = notebooks.Notebook.read(NOTEBOOKS / "07_your_beam.ipynb")
    lead, *rest = notebook.cells
    source = "\n\n**Note.** ".join([lead["source"], *map(plain, notes)])
    return replace(notebook, cells=[lead | {"source": source}, *rest])


def _text(flattener: Flattener, executed: str) -> str:
    """On its own, it is no longer the seventh of anything."""
    return re.sub(
        r"^# .*", "# Reliability of a foundation beam", flattener.markdown(executed), count=1
    )


def _html(markdown: str) -> str:
    try:
        return converted(markdown, "html")
    except MissingToolError:  # the same page, but with any formula left as TeX
        from markdown_it import MarkdownIt
        from mdit_py_plugins.dollarmath import dollarmath_plugin

        return MarkdownIt().enable("table").use(dollarmath_plugin).render(markdown)


def _page(executed: str, name: str) -> str:
    flattener = Flattener(no_code, linked_image, with_records=False)
    body = _html(_text(flattener, executed))
    for file, image in flattener.images.items():
        inline = base64.b64encode(image).decode()
        body = body.replace(f'<img src="{file}"', f'<img src="data:image/png;base64,{inline}"')
    return html_page.page(name, html_page.Html(body))


def _publish(executed: str, title: str, seed: int, folder: Path) -> list[Path]:
    notebook, page, book = (folder / name for name in DOCUMENTS)
    made = {notebook: executed.encode(), page: _page(executed, title).encode()}
    flattener = Flattener(no_code, figure, with_records=False)
    text, footer = _text(flattener, executed), f"groundbeam {__version__}, seed {seed}"
    try:
        made[book] = pdf(text, flattener.images, title, footer, book=False)
    except MissingToolError as error:
        do_without(book, error)
    return [files.write_or_beside(path, content) for path, content in made.items()]


@contextmanager
def writing_calculation(
    case: Path,
    name: str,
    seed: int,
    folder: Path,
    notes: Sequence[str] = (),
    tables: Sequence[Path] = (),
) -> Iterator[list[Path]]:
    """Run the notebook beside the body of the `with`, and write it out if both succeed.

    The list then holds the documents that were made, with the best one to read last.
    """
    copies = {f"input/{path.name}": path.read_bytes() for path in (case, *tables)}
    written = list[Path]()
    with files.ours(folder, "calculation", VERSION, WRITTEN):
        files.require_writable(folder / file for file in (*DOCUMENTS, *copies))
        with (
            TemporaryDirectory() as scratch,
            ThreadPoolExecutor() as threads,
            closing(Pool()) as pool,
        ):
            for copy, content in copies.items():
                files.write(Path(scratch, copy), content)
            given = {"case": f"input/{case.name}", "seed": seed}
            job = Job(_notebook(notes).json, given, TIMEOUT_S, scratch, sharp=True)
            running = threads.submit(pool.run, job)
            yield written
            outcome = running.result()
        if outcome.status != OK:
            raise RunError(f"the calculation's notebook {outcome.status}: {outcome.cause}")
        title = "".join(c if c.isprintable() else " " for c in name)
        written += _publish(notebooks.tidied(outcome.notebook), title, seed, folder)
        for copy, content in copies.items():
            files.write_or_beside(folder / copy, content)
