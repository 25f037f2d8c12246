"""The type of each parameter, told from its default or annotation without running the notebook."""

import ast
from collections.abc import Sequence
from dataclasses import dataclass, replace

from groundbeam_tools.notebooks import Notebook

NUMBERS = ("int", "float")
SEQUENCES = ("list", "tuple", "array")
_TYPES = {name: name for name in ("str", "bool", "int", "float", "list", "tuple")}
_TYPES |= {"typing.List": "list", "typing.Tuple": "tuple", "pathlib.Path": "path"}
_TYPES |= {"numpy.ndarray": "array", "numpy.typing.NDArray": "array", "numpy.float64": "float"}
_RANGES = ("linspace", "logspace", "geomspace", "arange", "zeros", "ones")
_CONSTANTS = ("math.pi", "math.e", "math.tau", "math.inf", "numpy.pi", "numpy.e", "numpy.inf")
_FUNCTIONS = ("sqrt", "exp", "log", "log10", "sin", "cos", "tan", "radians", "degrees", "deg2rad")


@dataclass(frozen=True)
class Kind:
    name: str
    """A key of `_TYPES`'s values, or `open` for None and the items of an empty list."""
    items: tuple["Kind", ...] = ()
    """One for all the items, or one for each place of a mixed sequence."""
    optional: bool = False
    whole: bool = False
    """Declared an int. A default of `2` may only be a short way to write `2.0`."""

    def conversion(self, name: str) -> str:
        """Code that gives the parameter this type. papermill can pass only JSON's."""
        calls = {"tuple": "tuple", "array": "numpy.array", "path": "pathlib.Path"}
        if self.name not in calls:
            return ""
        module = calls[self.name].rpartition(".")[0]
        line = f"{name} = {calls[self.name]}({name})"
        line = f"{line} if {name} is not None else None" if self.optional else line
        return f"import {module}\n{line}" if module else line


OPEN, FLOAT = Kind("open", optional=True), Kind("float")


def _sequence(name: str, items: Sequence[Kind | None]) -> Kind | None:
    known = [item for item in items if item and item.name not in (*SEQUENCES, "path")]
    if len(known) < len(items):
        return None
    if {item.name for item in known} == set(NUMBERS):
        known = [FLOAT]
    return Kind(name, tuple(known[:1] if len(set(known)) == 1 else known) or (OPEN,))


class _Reader:
    def __init__(self, imports: dict[str, str]) -> None:
        self.imports = {"np": "numpy"} | imports
        self.known: dict[str, Kind | None] = {}

    def dotted(self, node: ast.expr) -> str:
        first, dot, rest = ast.unparse(node).partition(".")
        return self.imports.get(first, first) + dot + rest

    def annotated(self, node: ast.expr) -> Kind | None:
        match node:
            case ast.BinOp(inner, ast.BitOr(), ast.Constant(None)):
                return (kind := self.annotated(inner)) and replace(kind, optional=True)
            case ast.Subscript(outer, inner) if self.dotted(outer) == "typing.Optional":
                return (kind := self.annotated(inner)) and replace(kind, optional=True)
            case ast.Subscript(outer, inner) if _TYPES.get(self.dotted(outer)) in SEQUENCES:
                items = [e for e in getattr(inner, "elts", [inner]) if ast.unparse(e) != "..."]
                return _sequence(_TYPES[self.dotted(outer)], [*map(self.annotated, items)])
        if (name := _TYPES.get(self.dotted(node))) is None:
            return None
        if name in SEQUENCES:
            return Kind(name, (FLOAT if name == "array" else OPEN,))
        return Kind(name, whole=name == "int")

    def called(self, call: ast.Call) -> Kind | None:
        name = self.dotted(call.func)
        module, _, function = name.rpartition(".")
        first = self.of(call.args[0]) if call.args else None
        if module == "numpy" and function in ("array", "asarray", *_RANGES):
            items = first.items if first and function not in _RANGES else (FLOAT,)
            if first is None or (function in _RANGES) != (first.name in NUMBERS):
                return None
            if function == "arange" and all(self.of(a) == Kind("int") for a in call.args):
                items = (Kind("int"),)
            dtypes = [keyword.value for keyword in call.keywords if keyword.arg == "dtype"]
            if dtypes := dtypes or call.args[1 : 1 + (function not in _RANGES)]:
                return _sequence("array", [self.annotated(dtypes[0])])
            return Kind("array", (FLOAT,) if items == (OPEN,) else items) if items else None
        if module in ("math", "numpy") and function in _FUNCTIONS and first:
            return self.combined(first, FLOAT)
        if name in ("list", "tuple"):
            return Kind(name, first.items) if first and first.items else None
        return None if _TYPES.get(name) in SEQUENCES else self.annotated(call.func)

    def combined(self, one: Kind | None, other: Kind | None) -> Kind | None:
        """The result of arithmetic."""
        if one is None or other is None:
            return None
        names = {one.name, other.name}
        if names <= set(NUMBERS):
            return FLOAT if "float" in names else Kind("int")
        if names <= {"array", *NUMBERS}:
            item = self.combined(*(k.items[0] if k.items else k for k in (one, other)))
            return item and Kind("array", (item,))
        if names in ({"str"}, {"path", "str"}, {"list", "int"}, {"tuple", "int"}):
            return other if one.name in ("int", "str") else one
        return None

    def of(self, node: ast.expr | None) -> Kind | None:
        match node:
            case ast.Constant(None):
                return OPEN
            case ast.Constant(bool() | int() | float() | str() as value):
                return Kind(type(value).__name__)
            case ast.JoinedStr():
                return Kind("str")
            case ast.List(items) | ast.Tuple(items):
                return _sequence(type(node).__name__.lower(), [*map(self.of, items)])
            case ast.UnaryOp(ast.USub() | ast.UAdd(), operand):
                return self.of(operand)
            case ast.BinOp(left, operator, right):
                kind = self.combined(self.of(left), self.of(right))
                divides = isinstance(operator, ast.Div) and kind != Kind("path")
                return self.combined(kind, FLOAT) if divides else kind
            case ast.Call():
                return self.called(node)
            case ast.Name(name) if name in self.known:
                return self.known[name]
            case ast.Name() | ast.Attribute() if self.dotted(node) in _CONSTANTS:
                return FLOAT
        return None


def kinds_of(notebook: Notebook) -> dict[str, Kind | None]:
    """None where the type cannot be told, or cannot be written in a cell of a table."""
    reader = _Reader(notebook.imports)
    for name, value, annotation in notebook.assignments:
        default, declared = reader.of(value), annotation and reader.annotated(annotation)
        # A bare `list` says less than a default that is one.
        vague = isinstance(annotation, ast.Name | ast.Attribute) and default and default.items
        if declared and not (vague and default and default.name == declared.name):
            default = replace(declared, optional=declared.optional or default == OPEN)
        reader.known[name] = default
    return reader.known
