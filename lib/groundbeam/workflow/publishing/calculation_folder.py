"""One beam's calculation to hand in: notebook 7 on its case, as a notebook, a page and a PDF."""

import base64
import re
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from groundbeam import __version__
from groundbeam.errors import RunError
from groundbeam.inputs.resources import NOTEBOOKS
from groundbeam.workflow import files, notebooks, pages
from groundbeam.workflow.publishing.flatten import Flattener, linked_image, no_code
from groundbeam.workflow.publishing.pdf import converted, figure, pdf
from groundbeam.workflow.running.jobs import OK, Job
from groundbeam.workflow.running.pool import Pool

VERSION = 1
WRITTEN = ("calculation.ipynb", "calculation.html", "calculation.pdf", "input")
TIMEOUT_S = 3600


def _text(flattener: Flattener, executed: str) -> str:
    """On its own, it is no longer the seventh of anything."""
    return re.sub(
        r"^# .*", "# Reliability of a foundation beam", flattener.markdown(executed), count=1
    )


def _page(executed: str, name: str) -> str:
    flattener = Flattener(no_code, linked_image, with_records=False)
    body = converted(_text(flattener, executed), "html")
    for file, image in flattener.images.items():
        inline = base64.b64encode(image).decode()
        body = body.replace(f'<img src="{file}"', f'<img src="data:image/png;base64,{inline}"')
    return pages.page(name, pages.Html(body))


@contextmanager
def writing_calculation(case: Path, name: str, seed: int, folder: Path) -> Iterator[None]:
    """Run the notebook beside the body of the `with`, and write it out if both succeed."""
    content, copy = case.read_bytes(), f"input/{case.name}"
    notebook = notebooks.Notebook.read(NOTEBOOKS / "07_your_beam.ipynb")
    with files.ours(folder, "calculation", VERSION, WRITTEN):
        with (
            TemporaryDirectory() as scratch,
            ThreadPoolExecutor() as threads,
            closing(Pool()) as pool,
        ):
            files.write(Path(scratch, copy), content)
            job = Job(notebook.json, {"case": copy, "seed": seed}, TIMEOUT_S, scratch, sharp=True)
            running = threads.submit(pool.run, job)
            yield
            outcome = running.result()
        if outcome.status != OK:
            raise RunError(f"the calculation's notebook {outcome.status}: {outcome.cause}")
        executed = notebooks.tidied(outcome.notebook)
        flattener = Flattener(no_code, figure, with_records=False)
        text, footer = _text(flattener, executed), f"groundbeam {__version__}, seed {seed}"
        title = "".join(c if c.isprintable() else " " for c in name)
        made = {
            "calculation.pdf": pdf(text, flattener.images, title, footer, book=False),
            "calculation.html": _page(executed, title).encode(),
            "calculation.ipynb": executed.encode(),
            copy: content,
        }
        for file, data in made.items():
            files.write(folder / file, data)
