import threading
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import pytest

from groundbeam_tools.running.pool import Pool


@pytest.fixture(scope="module")
def module_pool():
    with closing(Pool()) as pool:
        yield pool


@pytest.fixture
def shared_server(module_pool, monkeypatch):
    """Send every job to one server that lasts for the module, since each takes seconds to start.

    A job still gets a new kernel. This is not for tests of how servers start or stop.
    """
    run = Pool.run
    one_at_a_time = threading.Lock()

    def run_on_the_shared_server(_, job):
        # The server stays in the folder of the test that started it.
        job = replace(job, folder=str(Path(job.folder).absolute()))
        with one_at_a_time:
            return run(module_pool, job)

    monkeypatch.setattr(Pool, "run", run_on_the_shared_server)
