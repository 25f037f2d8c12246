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
from typing import BinaryIO, TextIO

from groundbeam_tools.notebooks import skip_slow_import
from groundbeam_tools.running.jobs import FAILED, KILLED, Job, Outcome
from groundbeam_tools.running.processes import kill_descendants

# A warm server imports these once, so that no forked kernel has to.
PRELOADED = (
    "groundbeam_tools.running.warm",
    "ipykernel.kernelapp",
    "ipykernel.debugger",
    "matplotlib.pyplot",
    "matplotlib.backends.backend_agg",
    "IPython.core.debugger",
    "IPython.core.completerlib",
    "IPython.core.oinspect",
    "IPython.core.pylabtools",
    "PIL.PngImagePlugin",
    "PIL.JpegImagePlugin",
    "PIL.GifImagePlugin",
    "groundbeam.display.drawings",
    "groundbeam.simulation.response",
    "groundbeam.papers.one_section",
    "groundbeam_footing.check",
    "groundbeam.catalogue",
    "groundbeam_footing.display.records",
    "groundbeam_footing.case.draft",
)
TIME_TO_TIDY_S = 20
STDIN, STDOUT, STDERR = 0, 1, 2


def _run_in_a_fork(work: Callable[[], None]) -> None:
    """Wait for `work`, and then kill whatever it left running."""
    child = os.fork()
    if child == 0:
        try:
            os.setpgrp()
            work()
        finally:
            os._exit(0)
    # The child is reaped last, so that no other process can take its id before the kill.
    os.waitid(os.P_PID, child, os.WEXITED | os.WNOWAIT)
    with suppress(ProcessLookupError):
        os.killpg(child, signal.SIGKILL)
    os.waitpid(child, 0)


def _run_warm(job: Job, scratch: Path, requests: BinaryIO) -> Outcome:
    from groundbeam_tools.running.kernel import execute

    outcome_file = scratch / "outcome"

    def exit_when_input_closes() -> None:
        # Nothing more comes during a job, so this returns only when the input closes.
        os.read(requests.fileno(), 1)
        kill_descendants(os.getpid())
        os._exit(1)

    def work() -> None:
        watcher = threading.Thread(target=exit_when_input_closes)
        outcome = execute(job, scratch, after_forking=watcher.start)
        outcome_file.write_text(json.dumps(asdict(outcome)))

    _run_in_a_fork(work)
    try:
        return Outcome(**json.loads(outcome_file.read_text()))
    except (OSError, ValueError):
        return Outcome(FAILED, KILLED)


def _watched_lines(requests: BinaryIO) -> Iterator[bytes]:
    """The lines of a cold server's input, read by a thread that kills the kernel when they end.

    The job then fails, and tidies up as usual.
    """
    lines = SimpleQueue[bytes]()

    def watch() -> None:
        for line in requests:
            lines.put(line)
        lines.put(b"")
        deadline = time.monotonic() + TIME_TO_TIDY_S
        while time.monotonic() < deadline:
            kill_descendants(os.getpid())
            time.sleep(0.1)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
    return iter(lines.get, b"")


def _take_the_pipes() -> tuple[BinaryIO, TextIO]:
    """Move standard input and output aside, where no kernel or library can read or write them."""
    requests = os.fdopen(os.dup(STDIN), "rb")
    replies = os.fdopen(os.dup(STDOUT), "w")
    os.dup2(os.open(os.devnull, os.O_RDONLY), STDIN)
    os.dup2(os.open(os.devnull, os.O_WRONLY), STDOUT)
    return requests, replies


def _import_ahead(warm: bool) -> None:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    os.environ["PYDEVD_DISABLE_FILE_VALIDATION"] = "1"
    os.environ["MPLBACKEND"] = "module://matplotlib_inline.backend_inline"
    skip_slow_import()
    import_module("groundbeam_tools.running.kernel")
    if warm:
        for module in PRELOADED:
            with suppress(Exception):  # a job that needs it will name the fault
                import_module(module)
    import_module("nbformat.v4").new_notebook()  # which compiles its validator
    gc.freeze()  # or each fork would copy every page that the collector looks at


def _serve(requests: BinaryIO, replies: TextIO, warm: bool) -> None:
    from groundbeam_tools.running.kernel import execute

    print("ready", file=replies, flush=True)
    lines = requests if warm else _watched_lines(requests)
    for line in lines:
        if not line.endswith(b"\n"):  # the input closed in the middle of a job's text
            break
        job = Job(**json.loads(line))
        with TemporaryDirectory(prefix="gb", ignore_cleanup_errors=True) as folder:
            scratch = Path(folder)
            outcome = _run_warm(job, scratch, requests) if warm else execute(job, scratch)
        print(json.dumps(asdict(outcome)), file=replies, flush=True)


def main(warm: bool) -> None:
    requests, replies = _take_the_pipes()
    _import_ahead(warm)
    os.dup2(STDOUT, STDERR)  # silenced only now, so that a failure to start is shown
    with suppress(OSError):
        _serve(requests, replies, warm)
    os._exit(0)


if __name__ == "__main__":
    main(warm=sys.argv[1] == "warm")
