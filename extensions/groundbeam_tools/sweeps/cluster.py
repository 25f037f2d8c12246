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
from groundbeam_tools.running.jobs import FAILED, Job, Outcome
from groundbeam_tools.running.pool import Pool, warn_of_cold
from groundbeam_tools.running.store import Run

CONNECT_S = 10
WAIT_FOR_WORKERS_S = 3600
MOST_FETCHES = 3


@cache
def _pool() -> Pool:
    return Pool()


def on_a_worker(job: Job, inputs: dict[str, bytes], library: str) -> Outcome:
    if library != freshness.library_digest():
        return Outcome(FAILED, "the worker has another groundbeam: install the same one on all")
    with TemporaryDirectory() as folder:
        for name, content in inputs.items():
            files.write(Path(folder, name), content)
        # What it read was sent with it, and is already in the run's key.
        return replace(_pool().run(replace(job, folder=folder)), read={})


def _packed(run: Run, job: Job) -> tuple[Job, dict[str, bytes]]:
    """A file outside the current folder travels under a new name, which its parameter takes."""
    inputs, moved = {}, {}
    for index, name in enumerate(run.inputs):
        if Path(name).is_absolute() or ".." in Path(name).parts:
            moved[name] = f"input-{index}/{Path(name).name}"
        inputs[moved.get(name, name)] = Path(name).read_bytes()
    values = run.notebook.defaults | run.injected
    renamed = {k: moved[v] for k, v in values.items() if isinstance(v, str) and v in moved}
    return replace(job, parameters=job.parameters | renamed), inputs


def connect(address: str) -> Any:
    extras.require("distributed", "dask", "--scheduler")
    from distributed import Client

    try:
        return Client(address, timeout=CONNECT_S, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"no Dask scheduler answers at {address}: {error}") from None


def _fetched(future: Any) -> Outcome | None:
    """None if the result did not come in time, as when its worker died and it is run again."""
    try:
        return future.result(timeout=CONNECT_S)
    except Exception as error:
        # Dask raises the same error for its own wait as for a run that raised it.
        if isinstance(error, TimeoutError) and future.status != "error":
            return None
        return Outcome(FAILED, f"on the cluster: {error!r}"[:500])


def run_remotely(
    jobs: Iterable[tuple[Run, Job]], client: Any
) -> Generator[tuple[Run, Outcome], None, None]:
    """Each outcome as it comes. Dask gives the runs of a lost worker to the others."""
    waiting, last_seen = iter(jobs), time.monotonic()
    running: dict[Any, Run] = {}
    timeouts: Counter[Any] = Counter()
    while True:
        try:
            threads = sum(client.nthreads().values())
        except Exception as error:
            raise RunError(f"the scheduler was lost ({error}): run the command again") from None
        last_seen = time.monotonic() if threads else last_seen
        if time.monotonic() - last_seen > WAIT_FOR_WORKERS_S:
            raise RunError("the scheduler has had no workers for an hour")
        for run, job in islice(waiting, max(2 * threads + 2 - len(running), 0)):
            sent = *_packed(run, job), freshness.library_digest()
            running[client.submit(on_a_worker, *sent, pure=False)] = run
        if not running:
            return
        time.sleep(0.1)
        for future in [future for future in running if future.done()]:
            if (outcome := _fetched(future)) is None:
                timeouts[future] += 1
                if timeouts[future] < MOST_FETCHES:
                    continue
                cause = f"its result could not be fetched from the worker in {MOST_FETCHES} tries"
                outcome = Outcome(FAILED, f"on the cluster: {cause}")
            del timeouts[future]
            if outcome.why_cold:  # each worker finds it once
                warn_of_cold(outcome.why_cold)
            yield running.pop(future), outcome
