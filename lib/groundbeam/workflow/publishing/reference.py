"""The reference page, from the public names and the commands themselves."""

import argparse
import inspect
import re
from collections.abc import Iterator
from functools import cached_property
from typing import Any

import groundbeam
from groundbeam.workflow.publishing.flatten import fenced


def signature(name: str, thing: Any) -> str:
    """Names and defaults alone, which is what a caller relies on."""
    if inspect.isclass(thing) and issubclass(thing, Exception):
        return name
    given = inspect.signature(thing)
    bare = [p.replace(annotation=p.empty) for p in given.parameters.values() if p.name != "self"]
    return name + str(given.replace(parameters=bare, return_annotation=given.empty))


def _members(kind: type) -> Iterator[str]:
    for name, summary in re.findall(r'\n {4}(\w+): .*\n {4}"""(.*)"""', inspect.getsource(kind)):
        yield f"- `{name}` {summary}"
    for name, member in vars(kind).items():
        is_value = isinstance(member, property | cached_property)
        if not name.startswith("_") and (is_value or inspect.isfunction(member)):
            summary = " ".join((inspect.getdoc(member) or "").split())
            yield f"- `{name if is_value else signature(name, member)}` {summary}".rstrip()


def commands(top: argparse.ArgumentParser) -> Iterator[argparse.ArgumentParser]:
    groups = [a for a in top._actions if isinstance(a, argparse._SubParsersAction)]
    for sub in groups[0].choices.values() if groups else ():
        yield from commands(sub)
    if not groups:
        yield top


def library_page() -> str:
    blocks = ["# Library", "These are the names of `import groundbeam as gb`."]
    for name in groundbeam.__all__:
        thing = getattr(groundbeam, name)
        summary = inspect.getdoc(thing) or ""
        blocks += [f"## {name}", fenced(signature(f"gb.{name}", thing), "text")]
        blocks += [summary * (not summary.startswith(f"{name}("))]
        blocks += ["\n".join(_members(thing))] if inspect.isclass(thing) else []
    return "\n\n".join(filter(None, blocks)) + "\n"


def commands_page(top: argparse.ArgumentParser) -> str:
    blocks = ["# Command reference"]
    for each in commands(top):
        each.formatter_class = lambda prog: argparse.HelpFormatter(prog, width=84)
        plain = re.sub(r"\x1b\[[\d;]*m", "", each.format_help())
        blocks += [f"## {each.prog}", fenced(plain, "none")]
    return "\n\n".join(blocks) + "\n"
