"""One beam's calculation to hand in: notebook 7 on its case, as a notebook, a page and a PDF."""

import base64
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
from groundbeam_tools.publishing.flatten import Block, Flattener, joined, linked_image, no_code
from groundbeam_tools.publishing.pdf import (
    MissingToolError,
    explain_missing_pdf,
    paginated,
    run_pandoc,
    typeset,
    typst_figure,
)
from groundbeam_tools.running.jobs import OK, Job
from groundbeam_tools.running.pool import Pool

VERSION = 1
DOCUMENTS = ("calculation.ipynb", "calculation.html", "calculation.pdf")
WRITTEN = (*DOCUMENTS, "input")
TIMEOUT_S = 3600
# The tag of a cell that speaks to a student, and has no place in a calculation.
TEACHING = "teaching"


def _notebook_with_notes(notes: Sequence[str]) -> notebooks.Notebook:
    notebook = notebooks.Notebook.read(NOTEBOOKS / "07_your_beam.ipynb")
    cells = [cell for cell in notebook.cells if not notebooks.has_tag(cell, TEACHING)]
    introduction, *other_cells = cells
    source = introduction["source"]
    for note in notes:
        source += f"\n\n**Note.** {plain(note)}"
    return replace(notebook, cells=[introduction | {"source": source}, *other_cells])


def _blocks(flattener: Flattener, executed: str) -> list[Block]:
    # A calculation stands alone, so its heading loses the notebook's number.
    _, *blocks = flattener.blocks(executed)
    return [Block("heading", "# Reliability of a foundation beam"), *blocks]


def _html(markdown: str) -> str:
    try:
        return run_pandoc(markdown, "html")
    except MissingToolError:  # the same page, but with any formula left as TeX
        from markdown_it import MarkdownIt
        from mdit_py_plugins.dollarmath import dollarmath_plugin

        return MarkdownIt().enable("table").use(dollarmath_plugin).render(markdown)


def _page(executed: str, title: str) -> bytes:
    """One HTML file, with its images inside it."""
    flattener = Flattener(no_code, linked_image, with_records=False)
    body = _html(joined(_blocks(flattener, executed)))
    for file, image in flattener.images.items():
        inline = base64.b64encode(image).decode()
        body = body.replace(f'<img src="{file}"', f'<img src="data:image/png;base64,{inline}"')
    return html_page.page(title, html_page.Html(body)).encode()


def _pdf(executed: str, title: str, seed: int) -> bytes:
    flattener = Flattener(no_code, typst_figure, with_records=False)
    text = paginated(_blocks(flattener, executed))
    footer = f"groundbeam {__version__}, seed {seed}"
    return typeset(text, flattener.images, title, footer, book=False)


def _write_documents(executed: str, title: str, seed: int, folder: Path) -> list[Path]:
    notebook_path, page_path, pdf_path = (folder / name for name in DOCUMENTS)
    contents = {notebook_path: executed.encode(), page_path: _page(executed, title)}
    try:
        contents[pdf_path] = _pdf(executed, title, seed)
    except MissingToolError as error:
        explain_missing_pdf(pdf_path, error)
    return [files.write_or_beside(path, content) for path, content in contents.items()]


@contextmanager
def writing_calculation(
    case: Path,
    name: str,
    seed: int,
    folder: Path,
    notes: Sequence[str] = (),
    tables: Sequence[Path] = (),
) -> Iterator[list[Path]]:
    """Run the notebook while the body of the `with` runs, and write it out if both succeed.

    The list is empty until then. Afterwards it holds the documents that were made, with the best
    one to read last. The case and its `tables` are copied into `folder`/input.
    """
    inputs = {f"input/{path.name}": path.read_bytes() for path in (case, *tables)}
    documents: list[Path] = []
    with files.ours(folder, "calculation", VERSION, WRITTEN):
        files.require_writable(folder / file for file in (*DOCUMENTS, *inputs))
        with (
            TemporaryDirectory() as scratch,
            ThreadPoolExecutor() as threads,
            closing(Pool()) as pool,
        ):
            for file, content in inputs.items():
                files.write(Path(scratch, file), content)
            job = Job(
                notebook=_notebook_with_notes(notes).json,
                parameters={"case": f"input/{case.name}", "seed": seed},
                timeout_s=TIMEOUT_S,
                folder=scratch,
                high_resolution=True,
            )
            running = threads.submit(pool.run, job)
            yield documents
            outcome = running.result()
        if outcome.status != OK:
            raise RunError(f"the calculation's notebook {outcome.status}: {outcome.cause}")
        title = "".join(char if char.isprintable() else " " for char in name)
        documents += _write_documents(notebooks.tidied(outcome.notebook), title, seed, folder)
        for file, content in inputs.items():
            files.write_or_beside(folder / file, content)
