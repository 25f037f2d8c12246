"""The site, built by Sphinx so that it opens from disk with no network."""

import re
import subprocess
import sys
from argparse import ArgumentParser
from collections.abc import Iterator
from functools import partial
from itertools import groupby
from operator import attrgetter
from pathlib import Path
from tempfile import TemporaryDirectory

from groundbeam import __version__
from groundbeam.errors import RunError
from groundbeam.resources import DOCS, visible
from groundbeam_tools import files
from groundbeam_tools.notebooks import without_frames
from groundbeam_tools.publishing import docstrings, reference, site_sliders
from groundbeam_tools.publishing.flatten import (
    Block,
    Flattener,
    fenced,
    folded,
    folded_code,
    joined,
)

_NOTEBOOK_LINK = re.compile(
    r"\]\((\.\./(?P<folder>notebooks/))?(?P<name>\w+)\.ipynb(?P<anchor>#[^)]*)?\)"
)
# Sphinx copies this folder into the site as it is.
EXTRA_FILES = "extra"

# These lists only give the order. Any other page of docs/ joins the manual.
MANUAL = (
    "sweeps",
    "coursework",
    "your-beam",
    "app",
    "case-file",
    "tables",
    "site-data",
    "installing",
)
BACKGROUND = (
    "methods",
    "ground",
    "code-check",
    "model-errors",
    "audit",
    "data",
    "benchmarks",
    "interface",
    "architecture",
)
SETTINGS = {
    "project": "groundbeam",
    "release": __version__,
    "html_title": "groundbeam",
    "extensions": [
        "myst_parser",
        "sphinx-mathjax-offline",
        "sphinx.ext.autodoc",
        docstrings.__name__,
    ],
    "myst_enable_extensions": ["dollarmath"],
    "myst_heading_anchors": 3,
    "html_theme": "furo",
    "html_static_path": ["static"],
    "html_css_files": ["site.css"],
    "html_js_files": ["sliders.js"],
    "html_extra_path": [EXTRA_FILES],
    "html_copy_source": False,
    "html_show_copyright": False,
    "html_use_index": False,
    # A summary would be fetched, which a page on disk may not do.
    "html_show_search_summary": False,
    "html_domain_indices": False,
    **reference.SETTINGS,
}


def build_site(executed: dict[str, str], folder: Path, commands: ArgumentParser) -> str:
    """Write the site of these notebooks, by name, and return Sphinx's warnings."""
    with TemporaryDirectory() as scratch:
        source = Path(scratch, "source")
        _write_notebook_pages(source, executed)
        _write_other_pages(source, commands)
        _append_menus(source / "index.md", list(executed))
        _write_configuration(source)
        sphinx = [sys.executable, "-P", "-m", "sphinx", "-q", "-d", str(Path(scratch, "trees"))]
        process = subprocess.run([*sphinx, source, folder], capture_output=True)
    warnings = process.stderr.decode(errors="replace").replace(str(source), "").strip()
    if process.returncode:
        raise RunError(f"Sphinx could not build the site: {warnings[-1500:]}")
    return warnings


def _with_site_links(markdown: str) -> str:
    """Turn the links that work in JupyterLab into links between the site's pages."""

    def to_page(link: re.Match[str]) -> str:
        # JupyterLab's anchor is the heading as written. Sphinx's is lower case, with no stops.
        anchor = re.sub(r"[^#\w-]", "", link["anchor"] or "").lower()
        return f"]({link['folder'] or ''}{link['name']}.md{anchor})"

    return _NOTEBOOK_LINK.sub(to_page, markdown).replace("](../docs/", "](../")


def _with_folded_answers(blocks: list[Block]) -> Iterator[Block]:
    for is_answer, group in groupby(blocks, attrgetter("is_answer")):
        if is_answer:
            worked = joined(block for block in group if block.kind != "heading")
            yield Block("text", folded("Show the worked answer", worked, "answer"))
        else:
            yield from group


def _write_notebook_pages(source: Path, executed: dict[str, str]) -> None:
    folder = source / "notebooks"
    with_sliders = partial(site_sliders.write_figure, source / EXTRA_FILES / "notebooks")
    flattener = Flattener(folded_code, format_sliders=with_sliders)
    for name, notebook in executed.items():
        page = joined(_with_folded_answers(flattener.blocks(notebook)))
        title, _, body = _with_site_links(page).partition("\n")
        download = f"{{download}}`Download this notebook <{name}.ipynb>`"
        files.write(folder / f"{name}.md", f"{title}\n\n{download}\n{body}")
        files.write(folder / f"{name}.ipynb", without_frames(notebook))
    for name, image in flattener.images.items():
        files.write(folder / name, image)


def _write_other_pages(source: Path, commands: ArgumentParser) -> None:
    for path in visible(DOCS):
        if path.suffix == ".md":
            files.write(source / path.name, _with_site_links(path.read_text("utf-8")))
        else:
            files.write(source / path.name, path.read_bytes())
    files.write(source / "library.rst", reference.library_page())
    files.write(source / "commands.md", reference.commands_page(commands))


def _menu(caption: str, pages: list[str]) -> str:
    return fenced(f":hidden:\n:caption: {caption}\n\n" + "\n".join(pages), "{toctree}")


def _append_menus(front_page: Path, notebooks: list[str]) -> None:
    pages = {path.stem for path in visible(DOCS, "*.md")}
    manual = [name for name in MANUAL if name in pages]
    background = [name for name in BACKGROUND if name in pages]
    unlisted = sorted(pages - {"index", "symbols", "errata", *MANUAL, *BACKGROUND})
    menus = [
        _menu("Notebooks", [*(f"notebooks/{name}" for name in notebooks), "symbols", "errata"]),
        _menu("Manual", [*manual, *unlisted]),
        _menu("Reference", ["commands", "library", *background]),
    ]
    with front_page.open("a", encoding="utf-8") as file:
        file.write("\n" + "\n\n".join(menus) + "\n")


def _write_configuration(source: Path) -> None:
    for name in ("site.css", "sliders.js"):
        files.write(source / "static" / name, Path(__file__).with_name(name).read_bytes())
    (source / EXTRA_FILES).mkdir(exist_ok=True)
    lines = [f"{name} = {value!r}\n" for name, value in SETTINGS.items()]
    files.write(source / "conf.py", "".join(lines))
