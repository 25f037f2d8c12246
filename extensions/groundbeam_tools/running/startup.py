"""What warm and cold kernels share as they start: their arguments, and the client that waits."""

import time
from contextlib import suppress
from pathlib import Path
from queue import Empty

from jupyter_client.asynchronous.client import AsyncKernelClient

from groundbeam_tools.running import prelude
from groundbeam_tools.running.jobs import Job

# In a job's scratch folder: the files that its kernel opened, and why a forked one did not start.
READS_FILE = "reads"
LAST_ERROR_FILE = "last-error"


def kernel_arguments(job: Job, scratch: Path) -> list[str]:
    # One expression, which leaves no name behind for the notebook to see.
    prepare = f"__import__('importlib').import_module({prelude.__name__!r}).prepare"
    return [
        "--IPKernelApp.log_level=CRITICAL",
        "--HistoryManager.enabled=False",
        f"--InlineBackend.figure_formats={'retina' if job.high_resolution else 'png'}",
        f"--IPKernelApp.code_to_run={prepare}({str(scratch / READS_FILE)!r}, {job.frames})",
    ]


class EagerClient(AsyncKernelClient):
    async def wait_for_ready(self, timeout: float | None = None) -> None:
        """Return as soon as the kernel answers. Jupyter's own method waits 0.2 s longer."""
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
