"""A process that imports everything once, and then forks for each job that comes on its input.

Every job starts from the same untouched state, so none can affect the next. Where it cannot
fork, it serves one job on a cold kernel.
"""

import gc
import json
import os
import signal
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from dataclasses import asdict
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory

from groundbeam.workflow.notebooks import skip_slow_import
from groundbeam.workflow.running.jobs import FAILED, FORKS, KILLED, Job, Outcome

PRELOADED = """
ipykernel.kernelapp ipykernel.debugger matplotlib.pyplot matplotlib.backends.backend_agg
IPython.core.debugger IPython.core.completerlib IPython.core.oinspect IPython.core.pylabtools
PIL.PngImagePlugin PIL.JpegImagePlugin PIL.GifImagePlugin
groundbeam.display.drawings groundbeam.reliability.response
groundbeam.papers.one_section groundbeam.reliability.whole_beam groundbeam.inputs.catalogue
"""


def stop_with_the_driver() -> None:
    """Nothing more comes on the input during a job, so a read returns only when it closes."""

    def watch() -> None:
        import psutil

        os.read(0, 1)
        for child in psutil.Process().children(recursive=True):
            with suppress(psutil.Error):
                child.kill()
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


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


def serve(job: Job, scratch: Path) -> Outcome:
    from groundbeam.workflow.running.kernel import execute

    def work() -> None:
        outcome = execute(job, scratch, FORKS and not job.cold, stop_with_the_driver)
        (scratch / "outcome").write_text(json.dumps(asdict(outcome)))

    in_a_fork(work) if FORKS else work()
    try:
        return Outcome(**json.loads((scratch / "outcome").read_text()))
    except (OSError, ValueError):
        return Outcome(FAILED, KILLED)


def main() -> None:
    replies = os.fdopen(os.dup(1), "w")
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    os.environ["PYDEVD_DISABLE_FILE_VALIDATION"] = "1"
    os.environ["MPLBACKEND"] = "module://matplotlib_inline.backend_inline"
    skip_slow_import()
    import_module("groundbeam.workflow.running.kernel")
    for module in PRELOADED.split() if FORKS else ():
        import_module(module)
    import_module("nbformat.v4").new_notebook()  # which compiles its validator
    gc.freeze()  # or each fork would copy every page that the collector looks at
    with suppress(BrokenPipeError):
        print("ready", file=replies, flush=True)
        for line in sys.stdin.buffer:
            if not line.endswith(b"\n"):
                break
            with TemporaryDirectory(prefix="gb", ignore_cleanup_errors=True) as scratch:
                outcome = serve(Job(**json.loads(line)), Path(scratch))
            print(json.dumps(asdict(outcome)), file=replies, flush=True)
            if not FORKS:
                break
    os._exit(0)


if __name__ == "__main__":
    main()
