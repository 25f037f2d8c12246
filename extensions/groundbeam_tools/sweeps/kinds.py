"""The type of each parameter, told from its default or annotation without running the notebook."""

import ast
from collections.abc import Sequence
from dataclasses import dataclass, replace

from groundbeam_tools.notebooks import Notebook

NUMBERS = ("int", "float")
SEQUENCES = ("list", "tuple", "array")
_KIND_OF_TYPE = {
    **{name: name for name in ("str", "bool", "int", "float", "list", "tuple")},
    "typing.List": "list",
    "typing.Tuple": "tuple",
    "pathlib.Path": "path",
    "numpy.ndarray": "array",
    "numpy.typing.NDArray": "array",
    "numpy.float64": "float",
}
# The kinds that JSON lacks, and what makes each from a list or a string.
_CONSTRUCTORS = {"tuple": "tuple", "array": "numpy.array", "path": "pathlib.Path"}
_ARRAYS_FROM_SEQUENCES = ("array", "asarray")
_ARRAYS_FROM_NUMBERS = ("linspace", "logspace", "geomspace", "arange", "zeros", "ones")
_CONSTANTS = ("math.pi", "math.e", "math.tau", "math.inf", "numpy.pi", "numpy.e", "numpy.inf")
_FUNCTIONS = ("sqrt", "exp", "log", "log10", "sin", "cos", "tan", "radians", "degrees", "deg2rad")


@dataclass(frozen=True)
class Kind:
    """A parameter's type, as far as a sweep needs to know it."""

    name: str
    """A value of `_KIND_OF_TYPE`, or `any` for None and for the items of an empty list."""
    items: tuple["Kind", ...] = ()
    """One for all the items, or one for each place of a mixed sequence."""
    optional: bool = False
    """Whether it may be None."""
    declared_int: bool = False
    """A default of `2` does not declare that, since it may be a short way to write `2.0`."""

    def conversion(self, parameter: str) -> str:
        """Code that gives the parameter this type, if papermill cannot pass it as JSON."""
        if self.name not in _CONSTRUCTORS:
            return ""
        constructor = _CONSTRUCTORS[self.name]
        line = f"{parameter} = {constructor}({parameter})"
        if self.optional:
            line += f" if {parameter} is not None else None"
        module = constructor.rpartition(".")[0]
        return f"import {module}\n{line}" if module else line


ANY = Kind("any", optional=True)
FLOAT = Kind("float")
INT = Kind("int")


def _sequence(name: str, items: Sequence[Kind | None]) -> Kind | None:
    """A flat sequence of these items, or None if one of them is unknown, a sequence or a path."""
    plain = [item for item in items if item and item.name not in (*SEQUENCES, "path")]
    if len(plain) < len(items):
        return None
    if not plain:
        return Kind(name, (ANY,))
    if {item.name for item in plain} == set(NUMBERS):
        return Kind(name, (FLOAT,))
    if len(set(plain)) == 1:
        return Kind(name, (plain[0],))
    return Kind(name, tuple(plain))


def _optional(kind: Kind | None) -> Kind | None:
    return None if kind is None else replace(kind, optional=True)


def _of_arithmetic(left: Kind | None, right: Kind | None) -> Kind | None:
    if left is None or right is None:
        return None
    names = {left.name, right.name}
    if names <= set(NUMBERS):
        return FLOAT if "float" in names else INT
    if names <= {"array", *NUMBERS}:
        item = _of_arithmetic(_item_or_self(left), _item_or_self(right))
        return None if item is None else Kind("array", (item,))
    # Joining strings or paths, and repeating a sequence.
    if names in ({"str"}, {"path", "str"}, {"list", "int"}, {"tuple", "int"}):
        return right if left.name in ("int", "str") else left
    return None


def _item_or_self(kind: Kind) -> Kind:
    return kind.items[0] if kind.items else kind


class _KindReader:
    """Each method returns None where it cannot tell the kind."""

    def __init__(self, imports: dict[str, str]) -> None:
        self.imports = {"np": "numpy"} | imports
        self.kinds: dict[str, Kind | None] = {}
        """Those of the parameters so far, which a later default may use."""

    def _full_name(self, node: ast.expr) -> str:
        """Such as `numpy.pi` for `np.pi`."""
        first, dot, rest = ast.unparse(node).partition(".")
        return self.imports.get(first, first) + dot + rest

    def of_annotation(self, node: ast.expr) -> Kind | None:
        match node:
            case ast.BinOp(inner, ast.BitOr(), ast.Constant(None)):
                return _optional(self.of_annotation(inner))
            case ast.Subscript(outer, inner):
                return self._of_generic(self._full_name(outer), inner)
        name = _KIND_OF_TYPE.get(self._full_name(node))
        if name is None:
            return None
        if name in SEQUENCES:
            return Kind(name, (FLOAT if name == "array" else ANY,))
        return Kind(name, declared_int=name == "int")

    def _of_generic(self, generic: str, inner: ast.expr) -> Kind | None:
        """An annotation such as `list[float]`."""
        if generic == "typing.Optional":
            return _optional(self.of_annotation(inner))
        if _KIND_OF_TYPE.get(generic) not in SEQUENCES:
            return None
        nodes = inner.elts if isinstance(inner, ast.Tuple | ast.List | ast.Set) else [inner]
        items = [self.of_annotation(node) for node in nodes if ast.unparse(node) != "..."]
        return _sequence(_KIND_OF_TYPE[generic], items)

    def of_value(self, node: ast.expr | None) -> Kind | None:
        match node:
            case ast.Constant(None):
                return ANY
            case ast.Constant(bool() | int() | float() | str() as value):
                return Kind(type(value).__name__)
            case ast.JoinedStr():
                return Kind("str")
            case ast.List(items):
                return _sequence("list", [self.of_value(item) for item in items])
            case ast.Tuple(items):
                return _sequence("tuple", [self.of_value(item) for item in items])
            case ast.UnaryOp(ast.USub() | ast.UAdd(), operand):
                return self.of_value(operand)
            case ast.BinOp(left, operator, right):
                kind = _of_arithmetic(self.of_value(left), self.of_value(right))
                divides = isinstance(operator, ast.Div) and kind != Kind("path")
                return _of_arithmetic(kind, FLOAT) if divides else kind
            case ast.Call():
                return self._of_call(node)
            case ast.Name(name) if name in self.kinds:
                return self.kinds[name]
            case ast.Name() | ast.Attribute() if self._full_name(node) in _CONSTANTS:
                return FLOAT
        return None

    def _of_call(self, call: ast.Call) -> Kind | None:
        name = self._full_name(call.func)
        module, _, function = name.rpartition(".")
        first = self.of_value(call.args[0]) if call.args else None
        if module == "numpy" and function in _ARRAYS_FROM_SEQUENCES:
            return self._array_from_sequence(call, first)
        if module == "numpy" and function in _ARRAYS_FROM_NUMBERS:
            return self._array_from_numbers(call, first, function)
        if module in ("math", "numpy") and function in _FUNCTIONS:
            return _of_arithmetic(first, FLOAT)
        if name in ("list", "tuple"):
            return Kind(name, first.items) if first and first.items else None
        if _KIND_OF_TYPE.get(name) in SEQUENCES:
            return None
        return self.of_annotation(call.func)  # such as float(…) or Path(…)

    def _array_from_sequence(self, call: ast.Call, first: Kind | None) -> Kind | None:
        if first is None or first.name in NUMBERS:
            return None
        dtype = _dtype_keyword(call)
        if dtype is None and len(call.args) > 1:
            dtype = call.args[1]
        if dtype is not None:
            return _sequence("array", [self.of_annotation(dtype)])
        if not first.items:
            return None
        return Kind("array", (FLOAT,) if first.items == (ANY,) else first.items)

    def _array_from_numbers(self, call: ast.Call, first: Kind | None, function: str) -> Kind | None:
        if first is None or first.name not in NUMBERS:
            return None
        dtype = _dtype_keyword(call)
        if dtype is not None:
            return _sequence("array", [self.of_annotation(dtype)])
        if function == "arange" and all(self.of_value(argument) == INT for argument in call.args):
            return Kind("array", (INT,))
        return Kind("array", (FLOAT,))


def _dtype_keyword(call: ast.Call) -> ast.expr | None:
    return next((keyword.value for keyword in call.keywords if keyword.arg == "dtype"), None)


def kinds_of(notebook: Notebook) -> dict[str, Kind | None]:
    """Each parameter's kind. It is None if it cannot be told, or written in a table's cell."""
    reader = _KindReader(notebook.imports)
    for name, value, annotation in notebook.assignments:
        kind = reader.of_value(value)
        declared = reader.of_annotation(annotation) if annotation else None
        if declared:
            # A bare `list` says less than a default that is one.
            is_bare = isinstance(annotation, ast.Name | ast.Attribute)
            default_says_more = is_bare and kind and kind.items and kind.name == declared.name
            if not default_says_more:
                kind = replace(declared, optional=declared.optional or kind == ANY)
        reader.kinds[name] = kind
    return reader.kinds
