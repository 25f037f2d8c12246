"""What goes to a kernel and what comes back. Both are plain data, so they can cross a network."""

import os
import sys
from dataclasses import dataclass, field
from typing import Any

OK, FAILED, TIMED_OUT = "ok", "failed", "timed out"
KILLED = "the process that ran it was killed"
# On macOS it is unsafe to fork once NumPy is loaded.
FORKS = sys.platform == "linux" and hasattr(os, "fork")


@dataclass(frozen=True)
class Job:
    notebook: str
    """The notebook's JSON."""
    parameters: dict[str, Any] = field(default_factory=dict)
    timeout_s: float = 600
    folder: str = "."
    """Where the kernel starts."""
    cold: bool = False
    sharp: bool = False
    """Draw figures at twice the resolution, for print."""


@dataclass(frozen=True)
class Outcome:
    status: str
    cause: str = ""
    notebook: str = ""
    """The executed notebook's JSON, as far as it got."""
    read: dict[str, str] = field(default_factory=dict)
    """The digest of each input file that the kernel opened."""
    why_cold: str = ""
    """What kept a warm kernel from starting."""
