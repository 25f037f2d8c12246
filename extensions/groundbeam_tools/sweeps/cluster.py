"""The same runs on a Dask cluster. Each carries its notebook and files, so no disk is shared."""

import time
from collections import Counter
from collections.abc import Generator, Iterable
from dataclasses import replace
from functools import cache
from itertools import islice
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from groundbeam.errors import InputError, RunError
from groundbeam_tools import extras, files
from groundbeam_tools.running import freshness
from groundbeam_tools.running.jobs import FAILED, LONGEST_CAUSE, Job, Outcome
from groundbeam_tools.running.pool import Pool, warn_of_cold_kernels
from groundbeam_tools.running.store import Run

CONNECT_S = 10
WAIT_FOR_WORKERS_S = 3600
MOST_FETCHES = 3


@cache
def _pool() -> Pool:
    """A worker's own pool, which lasts from one run to the next."""
    return Pool()


def run_on_a_worker(job: Job, inputs: dict[str, bytes], library_digest: str) -> Outcome:
    """Run a job in a new folder that holds its `inputs`, if our code is that of the sender."""
    if library_digest != freshness.library_digest():
        return Outcome(FAILED, "the worker has another groundbeam: install the same one on all")
    with TemporaryDirectory() as folder:
        for name, content in inputs.items():
            files.write(Path(folder, name), content)
        outcome = _pool().run(replace(job, folder=folder))
    # What it read was sent with it, and is already in the run's key.
    return replace(outcome, read={})


def _pack(run: Run, job: Job) -> tuple[Job, dict[str, bytes]]:
    """The job to send, and the content of each of its input files by name.

    A file outside the current folder travels under a new name, which its parameter takes.
    """
    inputs = {}
    new_names = {}
    for index, name in enumerate(run.input_files):
        path = Path(name)
        if path.is_absolute() or ".." in path.parts:
            new_names[name] = f"input-{index}/{path.name}"
        inputs[new_names.get(name, name)] = path.read_bytes()
    parameters = dict(job.parameters)
    for parameter, value in (run.notebook.defaults | run.injected).items():
        if isinstance(value, str) and value in new_names:
            parameters[parameter] = new_names[value]
    return replace(job, parameters=parameters), inputs


def connect(address: str) -> Any:
    extras.require("distributed", "dask", "--scheduler")
    from distributed import Client

    try:
        return Client(address, timeout=CONNECT_S, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"no Dask scheduler answers at {address}: {error}") from None


def _fetch(future: Any) -> Outcome | None:
    """A run's outcome, or None if it did not come in time, as when its worker has just died."""
    try:
        return future.result(timeout=CONNECT_S)
    except Exception as error:
        # Dask raises the same error for its own wait as for a run that raised it.
        if isinstance(error, TimeoutError) and future.status != "error":
            return None
        return Outcome(FAILED, f"on the cluster: {error!r}"[:LONGEST_CAUSE])


def _thread_count(client: Any) -> int:
    try:
        return sum(client.nthreads().values())
    except Exception as error:
        raise RunError(f"the scheduler was lost ({error}): run the command again") from None


def run_remotely(
    jobs: Iterable[tuple[Run, Job]], client: Any
) -> Generator[tuple[Run, Outcome], None, None]:
    """Yield each outcome as it comes. Dask gives the runs of a lost worker to the others."""
    waiting = iter(jobs)
    running: dict[Any, Run] = {}
    failed_fetches: Counter[Any] = Counter()
    last_had_workers = time.monotonic()
    while True:
        threads = _thread_count(client)
        if threads:
            last_had_workers = time.monotonic()
        elif time.monotonic() - last_had_workers > WAIT_FOR_WORKERS_S:
            raise RunError("the scheduler has had no workers for an hour")

        vacancies = max(2 * threads + 2 - len(running), 0)
        for run, job in islice(waiting, vacancies):
            packed_job, inputs = _pack(run, job)
            library_digest = freshness.library_digest()
            future = client.submit(run_on_a_worker, packed_job, inputs, library_digest, pure=False)
            running[future] = run
        if not running:
            return

        time.sleep(0.1)
        finished = [future for future in running if future.done()]
        for future in finished:
            outcome = _fetch(future)
            if outcome is None:
                failed_fetches[future] += 1
                if failed_fetches[future] < MOST_FETCHES:
                    continue
                cause = f"its result could not be fetched from the worker in {MOST_FETCHES} tries"
                outcome = Outcome(FAILED, f"on the cluster: {cause}")
            del failed_fetches[future]
            if outcome.why_cold:  # each worker finds it once
                warn_of_cold_kernels(outcome.why_cold)
            yield running.pop(future), outcome
