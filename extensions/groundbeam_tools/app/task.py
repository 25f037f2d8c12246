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


class Task:
    """One order to `worker`, in a process of its own that can be stopped at any time."""

    def __init__(
        self, order: dict[str, Any], hear: Callable[["Task", dict[str, Any]], None]
    ) -> None:
        """`hear` gets each piece of news, and last of all an empty one."""
        self.order, self._hear, self._stopped = order, hear, False
        self._scratch = TemporaryDirectory(prefix="gb", ignore_cleanup_errors=True)
        self._complaints = TemporaryFile()  # noqa: SIM115 (closed as the task ends)
        self._process: Any = subprocess.Popen(
            [sys.executable, "-P", "-m", "groundbeam_tools.app.worker"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._complaints,
            # What a stopped task leaves behind goes with its folder.
            env={"OPENBLAS_NUM_THREADS": "1", **os.environ, "TMPDIR": self._scratch.name},
        )
        atexit.register(self.stop)
        self.thread = threading.Thread(target=self._listen, daemon=True)
        self.thread.start()

    def _listen(self) -> None:
        with self._scratch, self._complaints, suppress(OSError), self._process:
            with self._process.stdin:
                self._process.stdin.write(json.dumps(self.order).encode())
            for line in self._process.stdout:
                with suppress(json.JSONDecodeError):  # a line that `stop` cut short
                    self._hear(self, json.loads(line))
            if self._process.wait() and not self._stopped:
                self._complaints.seek(0)
                last = self._complaints.read().decode(errors="replace").splitlines()[-1:]
                self._hear(self, {"error": " ".join(["its process ended early.", *last])})
        atexit.unregister(self.stop)
        self._hear(self, {})

    def stop(self) -> None:
        import psutil

        self._stopped = True
        if self._process.poll() is None:
            with suppress(psutil.Error):
                worker = psutil.Process(self._process.pid)
                for each in [worker, *worker.children(recursive=True)]:
                    with suppress(psutil.Error):
                        each.kill()
