"""Code as a set of short runs of its syntax, which renaming, comments and layout do not change."""

import ast
import re
import warnings
from collections.abc import Iterable, Iterator
from typing import NamedTuple

RUN = 8  # nodes of the syntax tree
LONGEST = 200_000  # letters of one task
_SKIPPED = (ast.expr_context, ast.Import, ast.ImportFrom, ast.Assert, ast.Raise)
_SHOWING = {"print", "display"}


class Print(NamedTuple):
    runs: frozenset[int]

    def share_in(self, other: "Print") -> float:
        return len(self.runs & other.runs) / max(len(self.runs), 1)


def parsed(source: str) -> list[ast.stmt]:
    """Without IPython's own commands, or nothing if it is still not Python."""
    try:
        with warnings.catch_warnings(action="ignore"):  # about the student's escapes
            return ast.parse(re.sub(r"(?m)^([ \t]*)[%!][a-z%].*", r"\1pass", source[:LONGEST])).body
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return []


def _is_idle(node: ast.AST) -> bool:
    if isinstance(node, ast.Expr):
        called = getattr(getattr(node.value, "func", None), "id", "")
        return isinstance(node.value, ast.Constant) or called in _SHOWING
    return isinstance(node, _SKIPPED)


def _tokens(statements: Iterable[ast.AST]) -> Iterator[str]:
    waiting = list(statements)[::-1]
    while waiting:
        if _is_idle(node := waiting.pop()):
            continue
        if isinstance(node, ast.Constant):
            number = isinstance(node.value, int | float)
            yield f"#{hash(node.value)}" if number else "text"  # so 2 and 2.0 are alike
        elif isinstance(node, ast.Name | ast.arg):
            yield f"${node.id if isinstance(node, ast.Name) else node.arg}"
        else:
            yield type(node).__name__
            hint = getattr(node, "returns", None)
            waiting += [each for each in ast.iter_child_nodes(node) if each is not hint][::-1]


def fingerprint(statements: Iterable[ast.AST]) -> Print:
    tokens, runs = list(_tokens(statements)), set()
    for start in range(len(tokens) - RUN + 1):
        run = tokens[start : start + RUN]
        # A name is known only by where it first stands in the run.
        runs.add(hash(tuple(run.index(t) if t[0] == "$" else t for t in run)))
    return Print(frozenset(runs))
