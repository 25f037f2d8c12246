"""What runs in every kernel before the notebook's first cell. As a program, it is a cold kernel."""

import gc
import os
import sys
from typing import Any

# Nobody debugs or completes code in these kernels, and Jupyter does without both.
BLOCKED_AT_START = ("debugpy", "jedi")


def prepare(log: str, frames: bool) -> None:
    """Unblock the imports, make `exit()` stop at once, and start to log the files that are read."""
    from IPython.core.getipython import get_ipython

    from groundbeam.display import FRAMES_VARIABLE
    from groundbeam_tools.running.freshness import log_reads

    for name in BLOCKED_AT_START:
        if name in sys.modules and sys.modules[name] is None:
            del sys.modules[name]
    shell: Any = get_ipython()
    # IPython's exit() lets the cell go on, and ends the kernel at some later moment.
    shell.ask_exit = sys.exit
    if frames:
        os.environ[FRAMES_VARIABLE] = "1"
    log_reads(log)


def launch() -> None:
    """Start a cold kernel."""
    # Imports make many objects and no garbage, so collecting often is wasted on them.
    gc.set_threshold(50_000)
    # Python refuses to import a module whose entry is None.
    sys.modules.update(dict.fromkeys(BLOCKED_AT_START))  # type: ignore[arg-type]
    from ipykernel.kernelapp import IPKernelApp

    IPKernelApp.launch_instance()


if __name__ == "__main__":
    launch()
