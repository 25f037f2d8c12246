"""A formula's code, read from the library so that it can stand beside its equation."""

import ast
import inspect
from textwrap import dedent
from typing import Any

from groundbeam import errors
from groundbeam.display.text import Text


def _is_docstring_or_check(statement: ast.stmt) -> bool:
    """A listing leaves these out, because the text around it says as much."""
    match statement:
        case ast.Expr(ast.Constant()) | ast.If(body=[ast.Raise()], orelse=[]):
            return True
        case ast.Expr(ast.Call(ast.Name(name))):
            return hasattr(errors, name)  # such as positive(…)
    return False


def _body(definition: ast.FunctionDef, lines: list[str]) -> str:
    """The lines to show of a function's body, with their comments."""
    first = definition.body[0].lineno - 1
    while lines[first - 1].lstrip().startswith("#"):
        first -= 1
    shown = set(range(first, definition.end_lineno or 0))
    for statement in filter(_is_docstring_or_check, definition.body):
        shown -= set(range(statement.lineno - 1, statement.end_lineno or 0))
    return "\n".join(lines[i][definition.col_offset :] for i in sorted(shown)).strip("\n")


def _listing(function: Any, inner: str | None) -> str:
    source = dedent(inspect.getsource(function))
    nodes = [node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.FunctionDef)]
    definitions = {node.name: node for node in nodes}
    name = inner or nodes[0].name  # the outermost comes first
    errors.one_of(definitions, inner=name)
    definition = definitions[name]
    for argument in ast.walk(definition.args):
        if isinstance(argument, ast.arg):
            argument.annotation = None
    return f"def {name}({ast.unparse(definition.args)}):\n{_body(definition, source.splitlines())}"


def _unwrapped(function: Any) -> Any:
    """The plain function behind a property (`fget`), a cached one (`func`) or a decorator."""
    return inspect.unwrap(getattr(function, "fget", getattr(function, "func", function)))


def code(*functions: Any, inner: str | None = None) -> Text:
    """The functions' lines under their file's name, without docstrings, types or input checks.

    Methods and properties serve too. `inner` picks a function that is defined inside the one given.
    """
    blocks = []
    last_heading = ""
    for function in map(_unwrapped, functions):
        heading = f"# {function.__module__.replace('.', '/')}.py"
        owner = function.__qualname__ if inner else function.__qualname__.rpartition(".")[0]
        if owner:
            heading += f", in {owner}"
        listing = _listing(function, inner)
        blocks.append(listing if heading == last_heading else f"{heading}\n{listing}")
        last_heading = heading
    return Text("```python\n" + "\n\n".join(blocks) + "\n```")
