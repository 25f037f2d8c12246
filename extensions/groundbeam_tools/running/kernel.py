"""One job's papermill run, on a warm kernel if one will start, and else on a cold one."""

import json
import logging
import os
import sys
import time
from collections.abc import Callable
from contextlib import chdir, suppress
from pathlib import Path
from typing import Any

import papermill
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from jupyter_core.utils import run_sync
from nbclient.exceptions import DeadKernelError

from groundbeam_tools.notebooks import has_tag
from groundbeam_tools.running import freshness, prelude
from groundbeam_tools.running.jobs import FAILED, LONGEST_CAUSE, OK, Job, Outcome
from groundbeam_tools.running.processes import kill_descendants
from groundbeam_tools.running.startup import (
    LAST_ERROR_FILE,
    READS_FILE,
    EagerClient,
    kernel_arguments,
)

COLD_ATTEMPTS = 3


class NeverStartedError(Exception):
    """No cell has run, so the job may be tried on another kernel."""


class _ColdManager(AsyncKernelManager):
    """A cold kernel. `finish` leaves nothing open, since one process may run thousands."""

    _client: Any = None

    def format_kernel_cmd(self, extra_arguments: list[str] | None = None) -> list[str]:
        program = [sys.executable, "-P", "-m", prelude.__name__]
        return [*program, "-f", self.connection_file, *(extra_arguments or ())]

    def client(self, **options: Any) -> Any:
        self._client = super().client(**options)
        return self._client

    def finish(self) -> None:
        if self.has_kernel:
            # Only POSIX ends a kernel's children with it.
            kill_descendants(getattr(self.provisioner, "pid"))  # noqa: B009 (a local one has it)
            run_sync(self.shutdown_kernel)(now=True)
        if self._client is not None:
            self._client.stop_channels()


def _cause(error: Exception) -> str:
    if isinstance(error, papermill.PapermillExecutionError):
        return f"{error.ename}: {error.evalue}"
    if isinstance(error, DeadKernelError):
        return "the kernel died"
    return f"{type(error).__name__}: {error}"


def _called_exit(executed: str) -> bool:
    """papermill takes `sys.exit()` for success, though the cells after it never ran."""
    for cell in json.loads(executed)["cells"]:
        errors = [output.get("ename") for output in cell.get("outputs", ())]
        if "SystemExit" in errors and not has_tag(cell, "raises-exception"):
            return True
    return False


def _run_notebook(job: Job, scratch: Path, manager: AsyncKernelManager) -> str:
    """Return why the notebook failed, or an empty string if it did not."""
    has_begun = False

    def note_start(**_: Any) -> None:
        nonlocal has_begun
        has_begun = True

    try:
        papermill.execute_notebook(
            scratch / "in.ipynb",
            scratch / "out.ipynb",
            job.parameters,
            kernel_name="python3",
            language="python",
            km=manager,
            progress_bar=False,
            request_save_on_cell_execute=False,
            extra_arguments=kernel_arguments(job, scratch),
            on_cell_start=note_start,
        )
    except Exception as error:
        if not has_begun:
            raise NeverStartedError(_cause(error)) from None
        return _cause(error)
    if _called_exit((scratch / "out.ipynb").read_text(encoding="utf-8")):
        return "SystemExit: the notebook called exit() before its end"
    return ""


def _run_on_a_cold_kernel(job: Job, scratch: Path) -> str:
    """A kernel may lose the race for its ports, so one that never answers is tried again."""
    for attempt in range(COLD_ATTEMPTS):
        # With no folders of kernels to search, no other `python3` lends its environment.
        manager = _ColdManager(
            kernel_spec_manager=KernelSpecManager(kernel_dirs=[]),
            connection_file=str(scratch / f"cold-{attempt}.json"),
        )
        if attempt == 0:
            manager.client_factory = EagerClient
        try:
            return _run_notebook(job, scratch, manager)
        except NeverStartedError as error:
            cause = f"no kernel would start: {error}"
        finally:
            manager.finish()
    return cause


def _run_on_a_warm_kernel(job: Job, scratch: Path, after_forking: Callable[[], None]) -> str:
    """Raises NeverStartedError if no warm kernel will start."""
    try:
        from groundbeam_tools.running.warm import forked_kernel

        manager = forked_kernel(job, scratch)
    except Exception as error:  # a new Jupyter may have changed any of the parts that it uses
        raise NeverStartedError(_cause(error)) from None
    finally:
        after_forking()
        logging.disable()  # only now, or the forked kernel would inherit it
    try:
        return _run_notebook(job, scratch, manager)
    except NeverStartedError as error:
        last_error = scratch / LAST_ERROR_FILE
        why = last_error.read_text("utf-8") if last_error.exists() else str(error)
        kill_descendants(os.getpid())
        raise NeverStartedError(why) from None


def execute(job: Job, scratch: Path, after_forking: Callable[[], None] | None = None) -> Outcome:
    """Run a job, keeping its working files in `scratch`.

    A warm kernel is tried only if `after_forking` is given. That function is called as soon as it
    is safe to start threads.
    """
    (scratch / "in.ipynb").write_text(job.notebook, encoding="utf-8")
    cause = None
    why_cold = ""
    # Windows cannot remove a folder while a process stands in it.
    with chdir(job.folder):
        started = time.time()
        if after_forking:
            try:
                cause = _run_on_a_warm_kernel(job, scratch, after_forking)
            except NeverStartedError as error:
                why_cold = str(error)
        if cause is None:
            logging.disable()
            cause = _run_on_a_cold_kernel(job, scratch)
        read = freshness.logged_reads(scratch / READS_FILE, started)
    notebook = ""
    with suppress(OSError):
        notebook = (scratch / "out.ipynb").read_text(encoding="utf-8")
    return Outcome(
        status=FAILED if cause else OK,
        cause=cause[:LONGEST_CAUSE],
        notebook=notebook,
        read=read,
        why_cold=why_cold[:LONGEST_CAUSE],
    )
