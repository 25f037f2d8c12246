"""A process that imports everything once, and then runs each job that comes on its input.

Every job gets a new kernel, so none can affect the next. A warm server forks it from an untouched
state. A cold one, which is all that there is without fork, starts a new Python.
"""

import gc
import json
import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import asdict
from importlib import import_module
from pathlib import Path
from queue import SimpleQueue
from tempfile import TemporaryDirectory
from typing import BinaryIO

from groundbeam_tools.notebooks import skip_slow_import
from groundbeam_tools.running.jobs import FAILED, KILLED, Job, Outcome

PRELOADED = """
groundbeam_tools.running.warm
ipykernel.kernelapp ipykernel.debugger matplotlib.pyplot matplotlib.backends.backend_agg
IPython.core.debugger IPython.core.completerlib IPython.core.oinspect IPython.core.pylabtools
PIL.PngImagePlugin PIL.JpegImagePlugin PIL.GifImagePlugin
groundbeam.display.drawings groundbeam.simulation.response
groundbeam.papers.one_section groundbeam_footing.check groundbeam.catalogue
groundbeam_footing.display.records groundbeam_footing.case.draft
"""
TIME_TO_TIDY_S = 20


def _kill_kernels() -> None:
    from groundbeam_tools.running.processes import kill_descendants

    kill_descendants(os.getpid())


def in_a_fork(work: Callable[[], None]) -> None:
    """Wait for `work`, and then end whatever it left running."""
    if (child := os.fork()) == 0:
        try:
            os.setpgrp()
            work()
        finally:
            os._exit(0)
    os.waitid(os.P_PID, child, os.WEXITED | os.WNOWAIT)
    with suppress(ProcessLookupError):
        os.killpg(child, signal.SIGKILL)
    os.waitpid(child, 0)


def serve_warm(job: Job, scratch: Path, orders: BinaryIO) -> Outcome:
    from groundbeam_tools.running.kernel import execute

    def stop_with_the_driver() -> None:
        # Nothing more comes during a job, so this returns only when the input closes.
        os.read(orders.fileno(), 1)
        _kill_kernels()
        os._exit(1)

    def work() -> None:
        outcome = execute(job, scratch, threading.Thread(target=stop_with_the_driver).start)
        (scratch / "outcome").write_text(json.dumps(asdict(outcome)))

    in_a_fork(work)
    try:
        return Outcome(**json.loads((scratch / "outcome").read_text()))
    except (OSError, ValueError):
        return Outcome(FAILED, KILLED)


def watched(orders: BinaryIO) -> Iterator[bytes]:
    """The lines of `orders`. Its end kills the kernel, so the job fails and tidies up as usual."""
    lines = SimpleQueue[bytes]()

    def watch() -> None:
        for line in orders:
            lines.put(line)
        lines.put(b"")
        deadline = time.monotonic() + TIME_TO_TIDY_S
        while time.monotonic() < deadline:
            _kill_kernels()
            time.sleep(0.1)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
    return iter(lines.get, b"")


def main(warm: bool) -> None:
    # The pipes move aside, where no kernel or library can read or write them.
    orders, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "w")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    os.environ["PYDEVD_DISABLE_FILE_VALIDATION"] = "1"
    os.environ["MPLBACKEND"] = "module://matplotlib_inline.backend_inline"
    skip_slow_import()
    from groundbeam_tools.running.kernel import execute

    for module in PRELOADED.split() if warm else ():
        with suppress(Exception):  # a job that needs it will name the fault
            import_module(module)
    import_module("nbformat.v4").new_notebook()  # which compiles its validator
    gc.freeze()  # or each fork would copy every page that the collector looks at
    os.dup2(1, 2)
    with suppress(OSError):
        print("ready", file=replies, flush=True)
        for line in orders if warm else watched(orders):
            if not line.endswith(b"\n"):
                break
            job = Job(**json.loads(line))
            with TemporaryDirectory(prefix="gb", ignore_cleanup_errors=True) as name:
                outcome = serve_warm(job, Path(name), orders) if warm else execute(job, Path(name))
            print(json.dumps(asdict(outcome)), file=replies, flush=True)
    os._exit(0)


if __name__ == "__main__":
    main(warm=sys.argv[1] == "warm")
