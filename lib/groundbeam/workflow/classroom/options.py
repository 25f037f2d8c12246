"""The options of `groundbeam class`."""

from typing import Any


def add_class_commands(commands: Any) -> None:
    """Filled in with the coursework."""
