"""The errors that groundbeam raises, and the checks that name a bad input."""

from collections.abc import Callable, Iterable
from difflib import get_close_matches
from math import isfinite
from typing import Any

import numpy as np


class InputError(ValueError):
    """An input is impossible, unknown or outside the range of a formula."""


class ConvergenceError(ArithmeticError):
    """An integral or an iteration did not settle, so there is no number to report."""


class RunError(RuntimeError):
    """A notebook, or a tool that publishes it, failed."""


def _require(values: dict[str, Any], holds: Callable[[Any], Any], wanted: str) -> None:
    for name, value in values.items():
        if isinstance(value, float) and isfinite(value) and holds(value):
            continue  # the usual case, which is much quicker without NumPy
        array = np.asarray(value)
        if array.dtype.kind not in "iuf":  # integers and floats
            raise InputError(f"{name} must be {wanted}, not {value!r}")
        good = np.isfinite(array) & holds(array)
        if not good.all():
            raise InputError(f"{name} must be {wanted}, not {array[~good].flat[0]:g}")


def finite(**values: Any) -> None:
    """Refuse any keyword that is not a finite number, or an array of them."""
    _require(values, lambda _: True, "a finite number")


def positive(**values: Any) -> None:
    _require(values, lambda v: v > 0, "a positive number")


def non_negative(**values: Any) -> None:
    _require(values, lambda v: v >= 0, "zero or a positive number")


def between(low: float, high: float, **values: Any) -> None:
    """Refuse any keyword outside the open interval from `low` to `high`."""
    _require(values, lambda v: (v > low) & (v < high), f"above {low:g} and below {high:g}")


def count(least: int, most: int, **values: Any) -> None:
    """Refuse any keyword that is not a whole number from `least` to `most`."""
    for name, value in values.items():
        whole = isinstance(value, int | np.integer) and not isinstance(value, bool)
        if not whole or not least <= value <= most:
            raise InputError(f"{name} must be a whole number from {least} to {most}, not {value!r}")


def unknown(what: str, value: object, options: Iterable[str]) -> str:
    """The message for a name that is not among `options`, with the nearest one."""
    names = list(options)
    nearest = get_close_matches(str(value), names, n=1)
    hint = f" Did you mean {nearest[0]}?" if nearest else ""
    return f"unknown {what} {value!r}.{hint} Choose from: {', '.join(names)}"


def one_of(options: Iterable[str], **values: object) -> None:
    names = list(options)
    for name, value in values.items():
        if value not in names:
            raise InputError(unknown(name, value, names))
