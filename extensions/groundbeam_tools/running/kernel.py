"""One job's papermill run, on a warm kernel if one will start, and else on a cold one."""

import json
import logging
import os
import sys
import time
from collections.abc import Callable
from contextlib import chdir, suppress
from pathlib import Path
from queue import Empty
from typing import Any

import papermill
from jupyter_client.asynchronous.client import AsyncKernelClient
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from jupyter_core.utils import run_sync
from nbclient.exceptions import DeadKernelError

from groundbeam_tools.running import freshness, prelude
from groundbeam_tools.running.jobs import FAILED, OK, Job, Outcome
from groundbeam_tools.running.processes import kill_descendants

COLD_ATTEMPTS = 3


class NeverStartedError(Exception):
    """No cell has run, so the job may be tried on another kernel."""


def arguments(job: Job, scratch: Path) -> list[str]:
    prepare = f"__import__('importlib').import_module({prelude.__name__!r}).prepare"
    return [
        "--IPKernelApp.log_level=CRITICAL",
        "--HistoryManager.enabled=False",
        f"--InlineBackend.figure_formats={'retina' if job.sharp else 'png'}",
        f"--IPKernelApp.code_to_run={prepare}({str(scratch / 'reads')!r})",
    ]


class EagerClient(AsyncKernelClient):
    async def wait_for_ready(self, timeout: float | None = None) -> None:
        """Jupyter's own ends by waiting out 0.2 s of silence."""
        deadline = time.monotonic() + (timeout or float("inf"))
        while await self.is_alive():
            if time.monotonic() > deadline:
                raise RuntimeError(f"the kernel did not answer in {timeout:g} s")
            self.kernel_info()
            with suppress(Empty):
                await self.get_shell_msg(timeout=1)
                await self.get_iopub_msg(timeout=0.05)
                return
        raise RuntimeError("the kernel died as it started")


class _ColdManager(AsyncKernelManager):
    """It can leave nothing open, since one process may run thousands of these."""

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
    died = isinstance(error, DeadKernelError)
    return "the kernel died" if died else f"{type(error).__name__}: {error}"


def _exited(executed: str) -> bool:
    """papermill takes `sys.exit()` for success, though the cells after it never ran."""
    return any(
        output.get("ename") == "SystemExit"
        for cell in json.loads(executed)["cells"]
        if "raises-exception" not in cell["metadata"].get("tags", ())
        for output in cell.get("outputs", ())
    )


def _attempt(job: Job, scratch: Path, manager: AsyncKernelManager) -> str:
    """Why the notebook failed, or nothing."""
    begun: list[bool] = []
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
            extra_arguments=arguments(job, scratch),
            on_cell_start=lambda **_: begun.append(True),
        )
    except Exception as error:
        if not begun:
            raise NeverStartedError(_cause(error)) from None
        return _cause(error)
    exited = _exited((scratch / "out.ipynb").read_text(encoding="utf-8"))
    return "SystemExit: the notebook called exit() before its end" if exited else ""


def _on_a_cold_kernel(job: Job, scratch: Path) -> str:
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
            return _attempt(job, scratch, manager)
        except NeverStartedError as error:
            cause = f"no kernel would start: {error}"
        finally:
            manager.finish()
    return cause


def _warm_kernel(job: Job, scratch: Path) -> tuple[AsyncKernelManager | None, str]:
    try:
        from groundbeam_tools.running.warm import forked_kernel

        return forked_kernel(job, scratch), ""
    except Exception as error:  # a new Jupyter may have changed any of the parts that it uses
        return None, _cause(error)


def execute(job: Job, scratch: Path, after_forking: Callable[[], None] | None = None) -> Outcome:
    """The kernel is warm if there is an `after_forking`, which may start threads."""
    (scratch / "in.ipynb").write_text(job.notebook, encoding="utf-8")
    # Windows cannot remove a folder while a process stands in it.
    with chdir(job.folder):
        started, cause, manager, why_cold = time.time(), None, None, ""
        if after_forking:
            manager, why_cold = _warm_kernel(job, scratch)
            after_forking()
        logging.disable()  # only now, or a forked kernel would inherit it
        if manager:
            try:
                cause = _attempt(job, scratch, manager)
            except NeverStartedError as error:
                last_words = scratch / "last-words"
                why_cold = last_words.read_text("utf-8") if last_words.exists() else str(error)
                kill_descendants(os.getpid())
        if cause is None:
            cause = _on_a_cold_kernel(job, scratch)
        read = freshness.logged_reads(scratch / "reads", started)
    notebook = ""
    with suppress(OSError):
        notebook = (scratch / "out.ipynb").read_text(encoding="utf-8")
    return Outcome(FAILED if cause else OK, cause[:500], notebook, read, why_cold[:500])
