"""The page's long work, in a process of its own."""

import atexit
import json
import os
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from tempfile import TemporaryDirectory, TemporaryFile
from typing import Any

from groundbeam_footing.page.background import Message
from groundbeam_tools.running.processes import kill_process_tree


class Task:
    """One order to `worker`, in a process of its own that can be stopped at any time."""

    def __init__(self, order: Message, on_message: Callable[["Task", Message], None]) -> None:
        """`on_message` gets each of the worker's messages, and an empty one when it has ended."""
        self.order = order
        self._on_message = on_message
        self._was_stopped = False
        self._scratch = TemporaryDirectory(prefix="gb", ignore_cleanup_errors=True)
        self._stderr = TemporaryFile()  # noqa: SIM115 (closed as the task ends)
        self._process: Any = subprocess.Popen(
            [sys.executable, "-P", "-m", "groundbeam_tools.app.worker"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._stderr,
            # What a stopped task leaves behind goes with its folder.
            env={"OPENBLAS_NUM_THREADS": "1", **os.environ, "TMPDIR": self._scratch.name},
        )
        atexit.register(self.stop)
        threading.Thread(target=self._run, daemon=True).start()

    def _run(self) -> None:
        """Send the order, and pass on the worker's messages until it ends."""
        with self._scratch, self._stderr, suppress(OSError), self._process:
            with self._process.stdin:
                self._process.stdin.write(json.dumps(self.order).encode())
            for line in self._process.stdout:
                with suppress(json.JSONDecodeError):  # a line that `stop` cut short
                    self._on_message(self, json.loads(line))
            if self._process.wait() != 0 and not self._was_stopped:
                self._on_message(self, {"error": self._describe_crash()})
        atexit.unregister(self.stop)
        self._on_message(self, {})

    def _describe_crash(self) -> str:
        self._stderr.seek(0)
        lines = self._stderr.read().decode(errors="replace").splitlines()
        description = "its process ended early."
        if lines:
            description += f" {lines[-1]}"
        return description

    def stop(self) -> None:
        self._was_stopped = True
        if self._process.poll() is None:
            kill_process_tree(self._process.pid)
