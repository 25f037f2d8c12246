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
from groundbeam_tools.running.kernel import EagerClient, arguments

LONGEST_SOCKET_PATH = 90


class _Fork:
    """As much of `Popen` as the kernel's manager asks for."""

    def __init__(self, pid: int) -> None:
        self.pid = pid

    def poll(self) -> int | None:
        return 1 if os.waitid(os.P_PID, self.pid, os.WEXITED | os.WNOHANG | os.WNOWAIT) else None


def _become_a_kernel(options: list[str], parent: int) -> None:
    import numpy as np
    from ipykernel.kernelapp import IPKernelApp

    os.closerange(3, 256)
    np.random.seed()  # noqa: NPY002 (a cold kernel would not share its state with others)
    # As in a cold kernel, the user's modules come after Python's own.
    installed = (i for i, path in enumerate(sys.path) if path.endswith("-packages"))
    sys.path.insert(next(installed, 0), "")
    IPKernelApp.launch_instance(options, parent_handle=parent)


def forked_kernel(job: Job, scratch: Path) -> AsyncKernelManager:
    """It talks through socket files, so it has no port to lose."""
    if len(bytes(scratch)) > LONGEST_SOCKET_PATH:
        raise OSError(f"{scratch.parent} is too long a path for a socket: set TMPDIR")
    manager = AsyncKernelManager(
        transport="ipc", ip=str(scratch / "k"), connection_file=str(scratch / "kernel.json")
    )
    manager.client_factory = EagerClient
    manager.write_connection_file()
    provisioner: Any = LocalProvisioner()
    parent = os.getpid()
    if (pid := os.fork()) == 0:
        try:
            _become_a_kernel(["-f", manager.connection_file, *arguments(job, scratch)], parent)
        except Exception as error:
            (scratch / "last-words").write_text(f"{type(error).__name__}: {error}", "utf-8")
        finally:
            os._exit(1)
    provisioner.process, manager.provisioner = _Fork(pid), provisioner
    return manager
