"""A formula's code, read from the library so that it can stand beside its equation."""

import ast
import inspect
from textwrap import dedent
from typing import Any

from groundbeam import errors
from groundbeam.display.text import Text


def _is_aside(node: ast.stmt) -> bool:
    """A docstring or a check of the inputs: the text around a listing says as much."""
    match node:
        case ast.Expr(ast.Constant()) | ast.If(body=[ast.Raise()], orelse=[]):
            return True
        case ast.Expr(ast.Call(ast.Name(name))):
            return hasattr(errors, name)
    return False


def _listed(function: Any, inner: str | None) -> str:
    source = dedent(inspect.getsource(function))
    defined = [node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.FunctionDef)]
    by_name = {node.name: node for node in defined}
    errors.one_of(by_name, inner=inner or defined[0].name)
    node, lines = by_name[inner or defined[0].name], source.splitlines()
    start = node.body[0].lineno - 1
    while lines[start - 1].lstrip().startswith("#"):
        start -= 1
    asides = [range(s.lineno - 1, s.end_lineno or 0) for s in node.body if _is_aside(s)]
    kept = [i for i in range(start, node.end_lineno or 0) if not any(i in a for a in asides)]
    for argument in ast.walk(node.args):
        if isinstance(argument, ast.arg):
            argument.annotation = None
    body = "\n".join(lines[i][node.col_offset :] for i in kept).strip("\n")
    return f"def {node.name}({ast.unparse(node.args)}):\n{body}"


def code(*functions: Any, inner: str | None = None) -> Text:
    """The functions' lines under their file's name, without docstrings, types or input checks.

    Methods and properties serve too. `inner` picks a function that is defined inside the one given.
    """
    blocks, last = [], ""
    for given in functions:
        function = inspect.unwrap(getattr(given, "fget", getattr(given, "func", given)))
        place = f"# {function.__module__.replace('.', '/')}.py"
        if owner := function.__qualname__ if inner else function.__qualname__.rpartition(".")[0]:
            place += f", in {owner}"
        blocks.append(f"{place}\n" * (place != last) + _listed(function, inner))
        last = place
    return Text("```python\n" + "\n\n".join(blocks) + "\n```")
