"""A kernel forked from a process that has imported everything.

This alone leans on private parts of Jupyter, whose versions pyproject.toml therefore caps.
"""

import os
import sys
from pathlib import Path
from typing import Any

from jupyter_client.manager import AsyncKernelManager
from jupyter_client.provisioning.local_provisioner import LocalProvisioner

from groundbeam_tools.running.jobs import Job
from groundbeam_tools.running.startup import LAST_ERROR_FILE, EagerClient, kernel_arguments

LONGEST_SOCKET_PATH = 90


class _ForkedProcess:
    """As much of `Popen` as the kernel's manager asks for."""

    def __init__(self, pid: int) -> None:
        self.pid = pid

    def poll(self) -> int | None:
        """None while the process runs, and then an exit status of 1."""
        ended = os.waitid(os.P_PID, self.pid, os.WEXITED | os.WNOHANG | os.WNOWAIT)
        return 1 if ended else None


def _become_a_kernel(options: list[str], parent: int) -> None:
    import numpy as np
    from ipykernel.kernelapp import IPKernelApp

    os.closerange(3, 256)
    np.random.seed()  # noqa: NPY002 (a cold kernel would not share its state with others)
    # As in a cold kernel, the user's modules come after Python's own.
    site_packages = [index for index, path in enumerate(sys.path) if path.endswith("-packages")]
    sys.path.insert(site_packages[0] if site_packages else 0, "")
    IPKernelApp.launch_instance(options, parent_handle=parent)


def forked_kernel(job: Job, scratch: Path) -> AsyncKernelManager:
    """Fork a kernel. It talks through socket files, so no other process can take its ports."""
    if len(bytes(scratch)) > LONGEST_SOCKET_PATH:
        raise OSError(f"{scratch.parent} is too long a path for a socket: set TMPDIR")
    manager = AsyncKernelManager(
        transport="ipc", ip=str(scratch / "k"), connection_file=str(scratch / "kernel.json")
    )
    manager.client_factory = EagerClient
    manager.write_connection_file()
    provisioner: Any = LocalProvisioner()
    parent = os.getpid()
    pid = os.fork()
    if pid == 0:
        try:
            options = ["-f", manager.connection_file, *kernel_arguments(job, scratch)]
            _become_a_kernel(options, parent)
        except Exception as error:
            (scratch / LAST_ERROR_FILE).write_text(f"{type(error).__name__}: {error}", "utf-8")
        finally:
            os._exit(1)
    provisioner.process = _ForkedProcess(pid)
    manager.provisioner = provisioner
    return manager
