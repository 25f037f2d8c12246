"""What goes to a kernel and what comes back. Both are plain data, so they can cross a network."""

import os
import sys
from dataclasses import dataclass, field
from typing import Any

OK = "ok"
FAILED = "failed"
TIMED_OUT = "timed out"
KILLED = "the process that ran it was killed"
LONGEST_CAUSE = 500
# On macOS it is unsafe to fork once NumPy is loaded.
CAN_FORK = sys.platform == "linux" and hasattr(os, "fork")


@dataclass(frozen=True)
class Job:
    notebook: str
    """The notebook's JSON."""
    parameters: dict[str, Any] = field(default_factory=dict)
    timeout_s: float = 600
    folder: str = "."
    """Where the kernel starts."""
    cold: bool = False
    """Start a new Python for the kernel, even where one could be forked."""
    high_resolution: bool = False
    """Draw figures at twice the resolution, for print."""
    frames: bool = False
    """Also draw each figure that has sliders at every position of them, for the site."""


@dataclass(frozen=True)
class Outcome:
    status: str
    """OK, FAILED or TIMED_OUT."""
    cause: str = ""
    notebook: str = ""
    """The executed notebook's JSON, as far as it got."""
    read: dict[str, str] = field(default_factory=dict)
    """The digest of each input file that the kernel opened."""
    why_cold: str = ""
    """What kept a warm kernel from starting."""
