"""In a student's kernel: a failed import loses only the statements that need it."""

import ast
import builtins
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

HOOK = "_groundbeam_unless_missing"


def bound(node: ast.AST) -> set[str]:
    """The names that a statement gives a value."""
    if isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef | ast.ClassDef):
        return {node.name}
    if isinstance(node, ast.alias):
        return {(node.asname or node.name).partition(".")[0]}
    if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
        return {node.id}
    if isinstance(node, ast.comprehension):
        return set()
    return set().union(*map(bound, ast.iter_child_nodes(node)))


def _wrapped(node: ast.stmt) -> ast.stmt:
    if isinstance(node, ast.ImportFrom) and node.module == "__future__":
        return node
    wrapper: Any = ast.parse(f"with {HOOK}({sorted(bound(node))}): pass").body[0]
    wrapper.body = [node]
    return wrapper


class FailedImports(ast.NodeTransformer):
    """Rewrites each cell. `failed` is told of a module that did not import, and if it is used."""

    def __init__(self, failed: Callable[[str, bool], None]) -> None:
        self.failed = failed
        self.lost: dict[str, str] = {}
        """Each name that has no value for want of a module, and that module."""
        setattr(builtins, HOOK, self._unless_missing)

    @contextmanager
    def _unless_missing(self, names: list[str]) -> Iterator[None]:
        try:
            yield
        except ImportError as error:
            part = getattr(error, "name_from", None) or str(error).partition("name '")[2]
            module = ".".join(filter(None, [error.name, part.partition("'")[0]]))[:60] or "a module"
            self.failed(module, False)
        except NameError as error:
            if error.name not in self.lost:
                raise
            module = self.lost[error.name]
            self.failed(module, True)
        else:
            return
        self.lost |= dict.fromkeys(names, module)

    def visit_Module(self, node: ast.Module) -> ast.Module:
        if self.lost or any(isinstance(n, ast.Import | ast.ImportFrom) for n in ast.walk(node)):
            self.generic_visit(node)
            node.body = list(map(_wrapped, node.body))
        return node

    def visit_Try(self, node: ast.Try) -> ast.Try:
        return node  # the student has a fallback of their own

    def visit_Import(self, node: ast.Import) -> list[ast.stmt]:
        return [_wrapped(ast.Import([name])) for name in node.names]

    def visit_ImportFrom(self, node: ast.ImportFrom) -> list[ast.stmt]:
        return [_wrapped(ast.ImportFrom(node.module, [name], node.level)) for name in node.names]
