"""The site, built by Sphinx so that it opens from disk with no network."""

import re
import subprocess
import sys
from argparse import ArgumentParser
from pathlib import Path
from tempfile import TemporaryDirectory

from groundbeam import __version__
from groundbeam.errors import RunError
from groundbeam.resources import DOCS, visible
from groundbeam_tools import files
from groundbeam_tools.publishing import docstrings, reference
from groundbeam_tools.publishing.flatten import Flattener, fenced, folded_code

# These lists only give the order. Any other page of docs/ joins the manual.
MANUAL = (
    "your-beam",
    "app",
    "case-file",
    "tables",
    "site-data",
    "sweeps",
    "coursework",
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
        _write_notebook_pages(source / "notebooks", executed)
        _write_other_pages(source, commands)
        _append_menus(source / "index.md", list(executed))
        _write_configuration(source)
        sphinx = [sys.executable, "-P", "-m", "sphinx", "-q", "-d", str(Path(scratch, "trees"))]
        process = subprocess.run([*sphinx, source, folder], capture_output=True)
    warnings = process.stderr.decode(errors="replace").replace(str(source), "").strip()
    if process.returncode:
        raise RunError(f"Sphinx could not build the site: {warnings[-1500:]}")
    return warnings


def _write_notebook_pages(folder: Path, executed: dict[str, str]) -> None:
    flattener = Flattener(folded_code)
    for name, notebook in executed.items():
        title, _, body = flattener.markdown(notebook).partition("\n")
        download = f"{{download}}`Download this notebook <{name}.ipynb>`"
        files.write(folder / f"{name}.md", f"{title}\n\n{download}\n{body}")
        files.write(folder / f"{name}.ipynb", notebook)
    for name, image in flattener.images.items():
        files.write(folder / name, image)


def _write_other_pages(source: Path, commands: ArgumentParser) -> None:
    for path in visible(DOCS):
        # A link to a notebook becomes a link to its page.
        content = re.sub(rb"\]\(\.\./(notebooks/\w+)\.ipynb\)", rb"](\1.md)", path.read_bytes())
        files.write(source / path.name, content)
    files.write(source / "library.rst", reference.library_page())
    files.write(source / "commands.md", reference.commands_page(commands))


def _menu(caption: str, pages: list[str]) -> str:
    return fenced(f":hidden:\n:caption: {caption}\n\n" + "\n".join(pages), "{toctree}")


def _append_menus(front_page: Path, notebooks: list[str]) -> None:
    pages = {path.stem for path in visible(DOCS, "*.md")}
    manual = [name for name in MANUAL if name in pages]
    background = [name for name in BACKGROUND if name in pages]
    unlisted = sorted(pages - {"index", "errata", *MANUAL, *BACKGROUND})
    menus = [
        _menu("Notebooks", [*(f"notebooks/{name}" for name in notebooks), "errata"]),
        _menu("Manual", [*manual, *unlisted]),
        _menu("Reference", ["commands", "library", *background]),
    ]
    with front_page.open("a", encoding="utf-8") as file:
        file.write("\n" + "\n\n".join(menus) + "\n")


def _write_configuration(source: Path) -> None:
    files.write(source / "static" / "site.css", Path(__file__).with_name("site.css").read_bytes())
    lines = [f"{name} = {value!r}\n" for name, value in SETTINGS.items()]
    files.write(source / "conf.py", "".join(lines))
