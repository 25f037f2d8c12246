"""In a student's kernel: a failed import loses only the statements that need it.

An error would stop the whole cell. So each import, and each of the cell's outermost statements,
is rewritten to stand in a `with` block of its own. That block swallows an ImportError, and a
NameError for a name that an earlier failed import left undefined.
"""

import ast
import builtins
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

CONTEXT_MANAGER = "_groundbeam_skip_failed_import"
LONGEST_MODULE_NAME = 60


def names_defined_by(node: ast.AST) -> set[str]:
    """The names to which a statement gives a value."""
    if isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef | ast.ClassDef):
        return {node.name}
    if isinstance(node, ast.alias):
        return {(node.asname or node.name).partition(".")[0]}
    if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
        return {node.id}
    if isinstance(node, ast.comprehension):
        return set()
    names = set()
    for child in ast.iter_child_nodes(node):
        names |= names_defined_by(child)
    return names


def _wrapped(statement: ast.stmt) -> ast.stmt:
    if isinstance(statement, ast.ImportFrom) and statement.module == "__future__":
        return statement
    names = sorted(names_defined_by(statement))
    with_block: Any = ast.parse(f"with {CONTEXT_MANAGER}({names}): pass").body[0]
    with_block.body = [statement]
    return with_block


def _missing_module(error: ImportError) -> str:
    """What could not be imported, such as `pandas` or `scipy.stats.nrom`."""
    # Before Python 3.12, only the message has the member: "cannot import name 'nrom' from ...".
    member = getattr(error, "name_from", None) or str(error).partition("name '")[2]
    member = member.partition("'")[0]
    dotted_name = ".".join(filter(None, [error.name, member]))
    return dotted_name[:LONGEST_MODULE_NAME] or "a module"


class FailedImports(ast.NodeTransformer):
    """Rewrites each cell before it runs.

    `on_failure(module, used)` is called with `used` false when an import fails, and with `used`
    true when a later statement needs that module.
    """

    def __init__(self, on_failure: Callable[[str, bool], None]) -> None:
        self.on_failure = on_failure
        self.needed_modules: dict[str, str] = {}
        """For each name that a failed import left undefined, the module that it needed."""
        setattr(builtins, CONTEXT_MANAGER, self._skip_failed_import)

    @contextmanager
    def _skip_failed_import(self, defined_names: list[str]) -> Iterator[None]:
        try:
            yield
        except ImportError as error:
            module = _missing_module(error)
            self.on_failure(module, False)
        except NameError as error:
            if error.name not in self.needed_modules:
                raise
            module = self.needed_modules[error.name]
            self.on_failure(module, True)
        else:
            return
        self.needed_modules |= dict.fromkeys(defined_names, module)

    def visit_Module(self, node: ast.Module) -> ast.Module:
        has_import = any(isinstance(child, ast.Import | ast.ImportFrom) for child in ast.walk(node))
        if self.needed_modules or has_import:
            self.generic_visit(node)
            node.body = [_wrapped(statement) for statement in node.body]
        return node

    def visit_Try(self, node: ast.Try) -> ast.Try:
        return node  # the student has a fallback of their own

    def visit_Import(self, node: ast.Import) -> list[ast.stmt]:
        return [_wrapped(ast.Import([name])) for name in node.names]

    def visit_ImportFrom(self, node: ast.ImportFrom) -> list[ast.stmt]:
        return [_wrapped(ast.ImportFrom(node.module, [name], node.level)) for name in node.names]
