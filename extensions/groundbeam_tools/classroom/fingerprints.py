"""Fingerprints of code, which renaming, comments and layout do not change.

The syntax tree is read out as a sequence of tokens, one for each node. The fingerprint is the set
of its n-grams, which are all of its stretches of `NGRAM_LENGTH` tokens in a row.
"""

import ast
import re
import warnings
from collections.abc import Iterable, Iterator

NGRAM_LENGTH = 8
LONGEST_SOURCE = 200_000  # letters of one task

Fingerprint = frozenset[int]
"""The hashes of the n-grams."""

_IGNORED_NODES = (ast.expr_context, ast.Import, ast.ImportFrom, ast.Assert, ast.Raise)
_OUTPUT_FUNCTIONS = {"print", "display"}
_IPYTHON_COMMAND = re.compile(r"(?m)^([ \t]*)[%!][a-z%].*")
_NAME_PREFIX = "$"


def parse(source: str) -> list[ast.stmt]:
    """A cell's statements without IPython's own commands, or none if it is still not Python."""
    try:
        with warnings.catch_warnings(action="ignore"):  # about the student's escapes
            return ast.parse(_IPYTHON_COMMAND.sub(r"\1pass", source[:LONGEST_SOURCE])).body
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return []


def _computes_nothing(node: ast.AST) -> bool:
    """Whether it is a docstring, output, an import or the like, which a copier can add at will."""
    if not isinstance(node, ast.Expr):
        return isinstance(node, _IGNORED_NODES)
    if isinstance(node.value, ast.Call) and isinstance(node.value.func, ast.Name):
        return node.value.func.id in _OUTPUT_FUNCTIONS
    return isinstance(node.value, ast.Constant)


def _tokens(statements: Iterable[ast.AST]) -> Iterator[str]:
    """Walk the tree depth first. A stack does this, as deep code would exhaust recursion."""
    stack = list(statements)[::-1]
    while stack:
        node = stack.pop()
        if _computes_nothing(node):
            continue
        if isinstance(node, ast.Constant):
            is_number = isinstance(node.value, int | float)
            yield f"#{hash(node.value)}" if is_number else "text"  # so 2 and 2.0 are alike
        elif isinstance(node, ast.Name):
            yield _NAME_PREFIX + node.id
        elif isinstance(node, ast.arg):
            yield _NAME_PREFIX + node.arg
        else:
            yield type(node).__name__
            return_annotation = getattr(node, "returns", None)
            children = [
                child for child in ast.iter_child_nodes(node) if child is not return_annotation
            ]
            stack.extend(reversed(children))


def fingerprint(statements: Iterable[ast.AST]) -> Fingerprint:
    tokens = list(_tokens(statements))
    hashes = set()
    for start in range(len(tokens) - NGRAM_LENGTH + 1):
        ngram = tokens[start : start + NGRAM_LENGTH]
        # A name is known only by where it first stands in the n-gram.
        nameless = [ngram.index(token) if token[0] == _NAME_PREFIX else token for token in ngram]
        hashes.add(hash(tuple(nameless)))
    return frozenset(hashes)


def share_within(inner: Fingerprint, outer: Fingerprint) -> float:
    """The share of the n-grams of `inner` that `outer` has too."""
    return len(inner & outer) / max(len(inner), 1)
