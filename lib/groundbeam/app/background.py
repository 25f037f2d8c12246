"""Work beside the page, so that its fields go on answering."""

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
            [sys.executable, "-P", "-m", "groundbeam.app.worker"],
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


class Latest:
    """Does `work` in one thread, on the latest thing asked for. Older ones are skipped."""

    def __init__(self, work: Callable[[Any], None]) -> None:
        self._work, self._lock, self._waiting = work, threading.Lock(), list[Any]()
        self.thread: threading.Thread | None = None

    def ask(self, given: Any) -> None:
        with self._lock:
            self._waiting = [given]
            if self.thread is None:
                self.thread = threading.Thread(target=self._serve, daemon=True)
                self.thread.start()

    def _serve(self) -> None:
        while True:
            with self._lock:
                if not self._waiting:
                    self.thread = None
                    return
                given = self._waiting.pop()
            self._work(given)
