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


def _contents(caption: str, pages: list[str]) -> str:
    return fenced(f":hidden:\n:caption: {caption}\n\n" + "\n".join(pages), "{toctree}")


def _sources(source: Path, executed: dict[str, str], commands: ArgumentParser) -> None:
    flattener = Flattener(folded_code)
    for name, notebook in executed.items():
        title, _, rest = flattener.markdown(notebook).partition("\n")
        download = f"{{download}}`Download this notebook <{name}.ipynb>`"
        files.write(source / "notebooks" / f"{name}.md", f"{title}\n\n{download}\n{rest}")
        files.write(source / "notebooks" / f"{name}.ipynb", notebook)
    for name, image in flattener.images.items():
        files.write(source / "notebooks" / name, image)
    for path in visible(DOCS):
        content = re.sub(rb"\]\(\.\./(notebooks/\w+)\.ipynb\)", rb"](\1.md)", path.read_bytes())
        files.write(source / path.name, content)
    files.write(source / "library.rst", reference.library_page())
    files.write(source / "commands.md", reference.commands_page(commands))
    pages = {path.stem for path in visible(DOCS, "*.md")}
    others = sorted(pages - {"index", "errata", *MANUAL, *BACKGROUND})
    menus = [
        _contents("Notebooks", [*(f"notebooks/{name}" for name in executed), "errata"]),
        _contents("Manual", [*(name for name in MANUAL if name in pages), *others]),
        _contents("Reference", ["commands", "library", *(n for n in BACKGROUND if n in pages)]),
    ]
    with (source / "index.md").open("a", encoding="utf-8") as front:
        front.write("\n" + "\n\n".join(menus) + "\n")
    files.write(source / "static" / "site.css", Path(__file__).with_name("site.css").read_bytes())
    files.write(source / "conf.py", "".join(f"{k} = {v!r}\n" for k, v in SETTINGS.items()))


def build_site(executed: dict[str, str], folder: Path, commands: ArgumentParser) -> str:
    """Write the site of these notebooks, by name, and return Sphinx's warnings."""
    with TemporaryDirectory() as scratch:
        _sources(source := Path(scratch, "source"), executed, commands)
        sphinx = [sys.executable, "-P", "-m", "sphinx", "-q", "-d", Path(scratch, "trees")]
        done = subprocess.run([*map(str, sphinx), source, folder], capture_output=True)
    complaints = done.stderr.decode(errors="replace").replace(str(source), "").strip()
    if done.returncode:
        raise RunError(f"Sphinx could not build the site: {complaints[-1500:]}")
    return complaints
