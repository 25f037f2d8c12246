"""The reference pages: the library's by Sphinx autodoc, and the commands' from their own help."""

import argparse
import pkgutil
import re
from collections.abc import Iterator

import groundbeam
from groundbeam import papers
from groundbeam_tools.publishing.flatten import fenced

SETTINGS = {
    "autodoc_default_options": {"members": True, "undoc-members": True},
    "autodoc_member_order": "bysource",
    "autodoc_typehints": "none",
    "autodoc_docstring_signature": False,
    "autodoc_inherit_docstrings": False,
    "autodoc_preserve_defaults": True,
    "add_module_names": False,
    "default_role": "literal",
    "toc_object_entries_show_parents": "hide",
}


def commands(top: argparse.ArgumentParser) -> Iterator[argparse.ArgumentParser]:
    groups = [a for a in top._actions if isinstance(a, argparse._SubParsersAction)]
    for sub in groups[0].choices.values() if groups else ():
        yield from commands(sub)
    if not groups:
        yield top


def _heading(text: str, rule: str) -> str:
    return f"{text}\n{rule * len(text)}"


def library_page() -> str:
    """In reStructuredText, which is what autodoc writes."""
    blocks = [
        _heading("Library", "="),
        "The names of `import groundbeam as gb` come first, and then each paper's formulas.",
        _heading("groundbeam", "-"),
        f".. automodule:: groundbeam\n   :members: {', '.join(groundbeam.__all__)}",
    ]
    for module in pkgutil.iter_modules(papers.__path__):
        blocks += [_heading(f"papers.{module.name}", "-")]
        blocks += [f".. automodule:: {papers.__name__}.{module.name}"]
    return "\n\n".join(blocks) + "\n"


def commands_page(top: argparse.ArgumentParser) -> str:
    blocks = ["# Command reference"]
    for each in commands(top):
        each.formatter_class = lambda prog: argparse.HelpFormatter(prog, width=84)
        plain = re.sub(r"\x1b\[[\d;]*m", "", each.format_help())
        blocks += [f"## {each.prog}", fenced(plain, "none")]
    return "\n\n".join(blocks) + "\n"
