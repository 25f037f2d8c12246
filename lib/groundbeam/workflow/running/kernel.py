"""One job's papermill run, on a kernel that is forked from this process or started cold."""

import logging
import os
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from queue import Empty
from typing import Any

import papermill
from jupyter_client.asynchronous.client import AsyncKernelClient
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from jupyter_client.provisioning.local_provisioner import LocalProvisioner
from nbclient.exceptions import DeadKernelError

from groundbeam.workflow.running import freshness
from groundbeam.workflow.running.jobs import FAILED, OK, Job, Outcome

ATTEMPTS = 3
NEVER_STARTED = ("Kernel died before replying", "Kernel didn't respond")
LONGEST_SOCKET_PATH = 90


def _arguments(job: Job, scratch: Path) -> list[str]:
    spy = f"__import__('importlib').import_module({freshness.__name__!r}).log_reads"
    return [
        "--IPKernelApp.log_level=CRITICAL",
        "--HistoryManager.enabled=False",
        f"--InlineBackend.figure_formats={'retina' if job.sharp else 'png'}",
        f"--IPKernelApp.code_to_run={spy}({str(scratch / 'reads')!r})",
    ]


class _Fork:
    """As much of `Popen` as the kernel's manager asks for."""

    def __init__(self, pid: int) -> None:
        self.pid = pid

    def poll(self) -> int | None:
        return 1 if os.waitid(os.P_PID, self.pid, os.WEXITED | os.WNOHANG | os.WNOWAIT) else None


class _EagerClient(AsyncKernelClient):
    async def wait_for_ready(self, timeout: float | None = None) -> None:
        """Jupyter's own ends by waiting out 0.2 s of silence. A job's timeout bounds this one."""
        while await self.is_alive():
            self.kernel_info()
            with suppress(Empty):
                await self.get_shell_msg(timeout=1)
                await self.get_iopub_msg(timeout=0.05)
                return
        raise RuntimeError(NEVER_STARTED[0])


def forked_kernel(job: Job, scratch: Path) -> AsyncKernelManager:
    """It talks through socket files, so it has no port to lose."""
    manager = AsyncKernelManager(
        transport="ipc", ip=str(scratch / "k"), connection_file=str(scratch / "kernel.json")
    )
    manager.client_factory = _EagerClient
    manager.write_connection_file()
    parent = os.getpid()
    if (pid := os.fork()) == 0:
        try:
            import numpy as np
            from ipykernel.kernelapp import IPKernelApp

            os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
            os.dup2(1, 2)
            os.closerange(3, 256)
            np.random.seed()  # noqa: NPY002 (a cold kernel would not share its state with others)
            # As in a cold kernel, the user's modules come after Python's own.
            installed = (i for i, path in enumerate(sys.path) if path.endswith("-packages"))
            sys.path.insert(next(installed, 0), "")
            options = ["-f", manager.connection_file, *_arguments(job, scratch)]
            IPKernelApp.launch_instance(options, parent_handle=parent)
        finally:
            os._exit(1)
    provisioner: Any = LocalProvisioner()
    provisioner.process, manager.provisioner = _Fork(pid), provisioner
    return manager


def cold_kernel() -> AsyncKernelManager:
    """With no folders of kernels to search, `python3` is always this interpreter."""
    return AsyncKernelManager(kernel_spec_manager=KernelSpecManager(kernel_dirs=[]))


def _cause(error: Exception) -> str:
    if isinstance(error, papermill.PapermillExecutionError):
        return f"{error.ename}: {error.evalue}"
    return "the kernel died" if isinstance(error, DeadKernelError) else f"{error!r}"


def _attempt(job: Job, scratch: Path, manager: AsyncKernelManager, cold: bool) -> None:
    from jupyter_core.utils import run_sync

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
            extra_arguments=_arguments(job, scratch),
        )
    finally:
        if cold and manager.has_kernel:
            run_sync(manager.shutdown_kernel)(now=True)


def execute(job: Job, scratch: Path, warm: bool, after_forking: Callable[[], None]) -> Outcome:
    """`after_forking` may start threads. A kernel that never answers is tried again, cold."""
    os.chdir(job.folder)
    (scratch / "in.ipynb").write_text(job.notebook, encoding="utf-8")
    warm = warm and len(bytes(scratch)) <= LONGEST_SOCKET_PATH
    manager = forked_kernel(job, scratch) if warm else cold_kernel()
    started, cause = time.time(), ""
    after_forking()
    logging.disable()
    os.dup2(sys.stdout.fileno(), 2)
    for attempt in range(ATTEMPTS):
        try:
            _attempt(job, scratch, manager, cold=attempt > 0 or not warm)
            cause = ""
        except Exception as error:
            cause = _cause(error)
            if isinstance(error, RuntimeError) and str(error).startswith(NEVER_STARTED):
                manager = cold_kernel()
                continue
        break
    notebook = ""
    with suppress(OSError):
        notebook = (scratch / "out.ipynb").read_text(encoding="utf-8")
    read = freshness.logged_reads(scratch / "reads", started)
    return Outcome(FAILED if cause else OK, cause[:500], notebook, read)
