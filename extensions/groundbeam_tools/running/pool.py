"""Running jobs side by side. Each worker thread drives a process that runs `server.py`.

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
from groundbeam_tools.running.jobs import CAN_FORK, FAILED, KILLED, TIMED_OUT, Job, Outcome

Tag = TypeVar("Tag")


def worker_count(wanted: int | None = None) -> int:
    """The number that is `wanted`, once checked, or else one for each core."""
    if wanted is not None:
        count(1, 256, workers=wanted)
        return wanted
    if sys.platform == "linux":
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def warn_of_cold_kernels(why: str) -> None:
    console.warn([f"warm kernels do not start ({why}), so slower cold ones are used"])


class Server:
    """Our end of one server: a job goes to it as a line of JSON, and its outcome comes back so."""

    def __init__(self, warm: bool) -> None:
        module = "groundbeam_tools.running.server"
        self.process: Any = subprocess.Popen(
            [sys.executable, "-P", "-m", module, "warm" if warm else "cold"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            # Ctrl-C must reach only this process, on POSIX and on Windows.
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
        self.has_started = False
        self.takes_jobs = False

    def close_input(self) -> None:
        """Tell the server to stop."""
        self.takes_jobs = False
        with suppress(OSError):
            self.process.stdin.close()

    def stop_and_wait(self) -> None:
        self.close_input()
        if not self.has_started:
            self.process.kill()
        self.process.wait()

    def run(self, job: Job) -> Outcome:
        # A server prints one line when it has finished its imports.
        if not self.has_started and not self.process.stdout.readline():
            raise RunError("the process that starts kernels did not come up")
        self.has_started = True
        self.takes_jobs = True
        timer = threading.Timer(job.timeout_s, self.close_input)
        timer.start()
        try:
            self.process.stdin.write(json.dumps(asdict(job)).encode() + b"\n")
            self.process.stdin.flush()
            outcome = Outcome(**json.loads(self.process.stdout.readline()))
        except (OSError, ValueError):
            outcome = Outcome(FAILED, KILLED)
            was_stopped = not self.takes_jobs
            self.takes_jobs = False
        else:
            was_stopped = not self.takes_jobs
        finally:
            timer.cancel()
        if was_stopped and outcome.status == FAILED:
            return Outcome(TIMED_OUT, f"it ran past {job.timeout_s:g} s", outcome.notebook)
        return outcome


class Pool:
    """Lends each calling thread a server, and starts one only when none is idle."""

    def __init__(self) -> None:
        self._servers: list[Server] = []
        self._idle_warm: list[Server] = []
        self._idle_cold: list[Server] = []
        self._lock = threading.Lock()
        self._closed = False
        self._warm_kernels_work = CAN_FORK

    def run(self, job: Job) -> Outcome:
        with self._lock:
            if self._closed:
                return Outcome(FAILED, "interrupted")
            warm = self._warm_kernels_work and not job.cold
            idle = self._idle_warm if warm else self._idle_cold
            if idle:
                server = idle.pop()
            else:
                server = Server(warm)
                self._servers.append(server)

        outcome = server.run(job)

        with self._lock:
            if outcome.why_cold and self._warm_kernels_work:
                self._warm_kernels_work = False
                warn_of_cold_kernels(outcome.why_cold)
            if server.takes_jobs:
                idle.append(server)
                return outcome
            self._servers.remove(server)
        server.stop_and_wait()
        server.process.stdout.close()
        return outcome

    def close(self) -> None:
        with self._lock:
            self._closed = True
            servers = list(self._servers)
        # All are told first, so that they stop side by side.
        for server in servers:
            server.close_input()
        for server in servers:
            server.stop_and_wait()


def run_all(
    jobs: Iterable[tuple[Tag, Job]], workers: int
) -> Generator[tuple[Tag, Outcome], None, None]:
    """Yield each outcome as it comes, with its job's tag.

    Jobs are taken one by one, so memory does not grow with their number.
    """
    pool = Pool()
    waiting = iter(jobs)
    running: dict[Future[Outcome], Tag] = {}
    with ThreadPoolExecutor(workers) as threads:
        try:
            while True:
                vacancies = workers + 1 - len(running)
                for tag, job in islice(waiting, vacancies):
                    running[threads.submit(pool.run, job)] = tag
                if not running:
                    return
                for future in wait(running, return_when=FIRST_COMPLETED).done:
                    yield running.pop(future), future.result()
        finally:
            pool.close()
