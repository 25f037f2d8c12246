"""What an assignment's hidden tests ask for.

They only collect answers. The right ones come from the master's own solution, and the two are
compared outside the student's kernel, which sees that solution only once the answers are in.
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
_LIBRARY = tuple(f"{folder}{os.sep}" for folder in FOLDERS.values())
# These run during any import, or belong to the marker, so they are no call of the student's.
_MARKER = _forwarding.__file__, str(Path(__file__).parent)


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
        return value[:100] if isinstance(value, str) else float(np.asarray(value).item())


class LibraryCallError(Exception):
    """A formula that the student was to write called groundbeam."""


@dataclass(frozen=True)
class Formula:
    """A function that must be right on each of `probes`, without calling groundbeam.

    `slips` maps a hint to an expression for the wrong function that deserves it.
    """

    name: str
    points: float
    probes: Sequence[Sequence[Any]]
    tolerance: float = 1e-3
    slips: Mapping[str, str] = field(default_factory=dict)

    def answer(self, value: Any) -> Any:
        calls = []

        def watch(frame: FrameType, event: str, _: Any) -> None:
            file = frame.f_code.co_filename
            if event == "call" and file.startswith(_LIBRARY) and not file.startswith(_MARKER):
                calls.append(file)

        before = sys.getprofile()
        sys.setprofile(watch)
        try:
            results = [value(*copy.deepcopy(probe)) for probe in self.probes]
        finally:
            sys.setprofile(before)
            if calls:
                raise LibraryCallError
        return [np.real_if_close(np.ravel(each)[:10]).astype(float).tolist() for each in results]


Item = Number | Choice | Formula


def error_name(error: BaseException) -> str:
    """Only a known name is passed on, since a message could carry a hidden test's inputs."""
    known = (k for k in type(error).__mro__ if vars(builtins).get(k.__name__) is k)
    return "library" if isinstance(error, LibraryCallError) else next(known).__name__


def answer(item: Item, names: Names) -> dict[str, Any]:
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
