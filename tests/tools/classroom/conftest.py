from types import SimpleNamespace

import pytest

from groundbeam_tools.classroom import grade
from groundbeam_tools.running.pool import Pool


@pytest.fixture(scope="module")
def shared_servers():
    """All of a file's gradings use the same servers of kernels, which are slow to start.

    Each notebook still gets a new kernel.
    """
    pool = Pool()
    kept_open = SimpleNamespace(run=pool.run, close=lambda: None)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(grade, "Pool", lambda: kept_open)
        yield
    pool.close()
