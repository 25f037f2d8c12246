"""Running jobs side by side, each worker with a server of kernels.

A server stops, with all that it started, when its input closes. So a timeout, Ctrl-C and the
death of this process all end the same way, and none leaves a kernel behind.
"""

import json
import os
import subprocess
import sys
import threading
from collections.abc import Generator, Iterable
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import suppress
from dataclasses import asdict
from itertools import islice
from typing import Any, TypeVar

from groundbeam.errors import RunError, count
from groundbeam_tools import console
from groundbeam_tools.running.jobs import FAILED, FORKS, KILLED, TIMED_OUT, Job, Outcome

Tag = TypeVar("Tag")


def worker_count(wanted: int | None = None) -> int:
    if wanted is not None:
        count(1, 256, workers=wanted)
        return wanted
    return len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1


def warn_of_cold(why: str) -> None:
    console.warn([f"warm kernels do not start ({why}), so slower cold ones are used"])


class Server:
    def __init__(self, warm: bool) -> None:
        module = "groundbeam_tools.running.server"
        self.process: Any = subprocess.Popen(
            [sys.executable, "-P", "-m", module, "warm" if warm else "cold"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            # Ctrl-C is for the driver alone, on POSIX and on Windows.
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
        self.ready = self.open = False

    def close(self) -> None:
        self.open = False
        with suppress(OSError):
            self.process.stdin.close()

    def finish(self) -> None:
        self.close()
        if not self.ready:
            self.process.kill()
        self.process.wait()

    def run(self, job: Job) -> Outcome:
        if not self.ready and not self.process.stdout.readline():
            raise RunError("the process that starts kernels did not come up")
        self.ready = self.open = True
        timer = threading.Timer(job.timeout_s, self.close)
        timer.start()
        try:
            self.process.stdin.write(json.dumps(asdict(job)).encode() + b"\n")
            self.process.stdin.flush()
            outcome = Outcome(**json.loads(self.process.stdout.readline()))
        except (OSError, ValueError):
            outcome = Outcome(FAILED, KILLED)
            timed_out, self.open = not self.open, False
        else:
            timed_out = not self.open and outcome.status == FAILED
        finally:
            timer.cancel()
        if timed_out:
            return Outcome(TIMED_OUT, f"it ran past {job.timeout_s:g} s", outcome.notebook)
        return outcome


class Pool:
    """Lends each calling thread a server, and starts one only when none is idle."""

    def __init__(self) -> None:
        self._idle: dict[bool, list[Server]] = {True: [], False: []}
        self._all: list[Server] = []
        self._lock, self._closed, self._forks = threading.Lock(), False, FORKS

    def run(self, job: Job) -> Outcome:
        with self._lock:
            if self._closed:
                return Outcome(FAILED, "interrupted")
            idle = self._idle[warm := self._forks and not job.cold]
            if not idle:
                self._all.append(Server(warm))
                idle.append(self._all[-1])
            server = idle.pop()
        outcome = server.run(job)
        with self._lock:
            if outcome.why_cold and self._forks:
                self._forks = False
                warn_of_cold(outcome.why_cold)
            if server.open:
                idle.append(server)
                return outcome
            self._all.remove(server)
        server.finish()
        server.process.stdout.close()
        return outcome

    def close(self) -> None:
        with self._lock:
            self._closed, servers = True, list(self._all)
        for server in servers:
            server.close()
        for server in servers:
            server.finish()


def run_all(
    jobs: Iterable[tuple[Tag, Job]], workers: int
) -> Generator[tuple[Tag, Outcome], None, None]:
    """Each outcome as it comes. Jobs are taken one by one, so memory does not grow with them."""
    pool, waiting = Pool(), iter(jobs)
    running: dict[Future[Outcome], Tag] = {}
    with ThreadPoolExecutor(workers) as threads:
        try:
            while True:
                for tag, job in islice(waiting, workers + 1 - len(running)):
                    running[threads.submit(pool.run, job)] = tag
                if not running:
                    return
                for future in wait(running, return_when=FIRST_COMPLETED).done:
                    yield running.pop(future), future.result()
        finally:
            pool.close()
