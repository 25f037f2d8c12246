"""What an assignment's hidden tests ask for. Notebooks import this as `groundbeam.marking`.

The tests only collect answers. The right ones come from the master's own solution, and the two
are compared outside the student's kernel, which sees that solution only once the answers are in.
"""

import builtins
import copy
import os
import sys
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from types import FrameType
from typing import Any

import numpy as np

from groundbeam import _forwarding
from groundbeam_tools.packages import FOLDERS

__all__ = ["Choice", "Formula", "Number", "report"]

Names = dict[str, Any]
"""A notebook's global variables."""

_LIBRARY_PATHS = tuple(f"{folder}{os.sep}" for folder in FOLDERS.values())
# The forwarding of old names runs during any import, and this folder is the marker itself. So
# neither is a call that the student made.
_EXEMPT_PATHS = (_forwarding.__file__, f"{Path(__file__).parent}{os.sep}")
_LONGEST_CHOICE = 100  # letters
_MOST_RESULTS = 10  # numbers from one call of a formula


@dataclass(frozen=True)
class Number:
    """A variable that must be right within a relative `tolerance`.

    Unless `varies` is false, variants are drawn so that no two answers are that close. `slips` maps
    a hint to an expression, in the solution's names, for the wrong answer that deserves it.
    """

    name: str
    points: float
    tolerance: float = 1e-3
    varies: bool = True
    slips: Mapping[str, str] = field(default_factory=dict)

    def answer(self, value: Any) -> Any:
        if isinstance(value, str | bool):
            raise TypeError
        return float(np.real_if_close(value).item())


@dataclass(frozen=True)
class Choice:
    """A decision. It could be guessed, so it counts only with the answer that it `needs`."""

    name: str
    points: float
    needs: str

    def answer(self, value: Any) -> Any:
        if isinstance(value, str):
            return value[:_LONGEST_CHOICE]
        return float(np.asarray(value).item())


class LibraryCallError(Exception):
    """A formula that the student was to write called groundbeam."""


def _is_library_file(path: str) -> bool:
    return path.startswith(_LIBRARY_PATHS) and not path.startswith(_EXEMPT_PATHS)


def _as_numbers(result: Any) -> list[float]:
    return np.real_if_close(np.ravel(result)[:_MOST_RESULTS]).astype(float).tolist()


@dataclass(frozen=True)
class Formula:
    """A function that must be right on each of `probes`, without calling groundbeam.

    A probe is the arguments of one call. `slips` maps a hint to an expression for the wrong
    function that deserves it.
    """

    name: str
    points: float
    probes: Sequence[Sequence[Any]]
    tolerance: float = 1e-3
    slips: Mapping[str, str] = field(default_factory=dict)

    def answer(self, value: Any) -> Any:
        """The results of the function `value`, as a list of numbers for each probe."""
        library_calls = []

        def watch(frame: FrameType, event: str, _: Any) -> None:
            if event == "call" and _is_library_file(frame.f_code.co_filename):
                library_calls.append(frame.f_code.co_filename)

        earlier_profiler = sys.getprofile()
        sys.setprofile(watch)
        try:
            results = [value(*copy.deepcopy(probe)) for probe in self.probes]
        finally:
            sys.setprofile(earlier_profiler)
            if library_calls:  # this outranks any error that the function raised
                raise LibraryCallError
        return [_as_numbers(result) for result in results]


Item = Number | Choice | Formula


def error_name(error: BaseException) -> str:
    """The name of the error's nearest built-in class, or "library" for a call of groundbeam.

    The message, or the name of the student's own class, could carry a hidden test's inputs.
    """
    if isinstance(error, LibraryCallError):
        return "library"
    classes = type(error).__mro__
    return next(cls.__name__ for cls in classes if vars(builtins).get(cls.__name__) is cls)


def answer(item: Item, names: Names) -> dict[str, Any]:
    """The answer to `item` under the key `value`, or why there is none under `error`."""
    if names.get(item.name) is None:
        return {"error": "missing"}
    try:
        return {"value": item.answer(names[item.name])}
    except Exception as error:
        return {"error": error_name(error)}


listeners: list[Callable[[Item, Names], None]] = []


def report(names: Names, *items: Item) -> None:
    """Offer `items` for marking, from a notebook's `globals()`. With no marker, it does nothing."""
    for listener in listeners:
        for item in items:
            listener(item, names)
