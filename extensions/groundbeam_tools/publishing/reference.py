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


def commands(parser: argparse.ArgumentParser) -> Iterator[argparse.ArgumentParser]:
    """The parser of each command that can be run, such as `check` and `class make`."""
    for action in parser._actions:
        if isinstance(action, argparse._SubParsersAction):
            for subcommand in action.choices.values():
                yield from commands(subcommand)
            return
    yield parser


def _heading(text: str, rule: str) -> str:
    return f"{text}\n{rule * len(text)}"


def library_page() -> str:
    """The page of the library, in reStructuredText, which is what autodoc writes."""
    blocks = [
        _heading("Library", "="),
        "The names of `import groundbeam as gb` come first, and then each paper's formulas.",
        _heading("groundbeam", "-"),
        f".. automodule:: groundbeam\n   :members: {', '.join(groundbeam.__all__)}",
    ]
    for module in pkgutil.iter_modules(papers.__path__):
        blocks.append(_heading(f"papers.{module.name}", "-"))
        blocks.append(f".. automodule:: {papers.__name__}.{module.name}")
    return "\n\n".join(blocks) + "\n"


def commands_page(parser: argparse.ArgumentParser) -> str:
    blocks = ["# Command reference"]
    for command in commands(parser):
        command.formatter_class = lambda prog: argparse.HelpFormatter(prog, width=84)
        help_without_colours = re.sub(r"\x1b\[[\d;]*m", "", command.format_help())
        blocks += [f"## {command.prog}", fenced(help_without_colours, "none")]
    return "\n\n".join(blocks) + "\n"
