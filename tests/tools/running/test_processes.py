import subprocess
import sys

import pytest

from groundbeam_tools.running.processes import kill_descendants, kill_process_tree
from scratch import has_ended, wait_until

PARENT = """
import subprocess, sys, time
child = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(600)"])
print(child.pid, flush=True)
time.sleep(600)
"""


@pytest.fixture
def family():
    """A process, and the id of its child."""
    with subprocess.Popen([sys.executable, "-c", PARENT], stdout=subprocess.PIPE) as parent:
        yield parent, int(parent.stdout.readline())
        parent.kill()


def test_killing_the_descendants_spares_the_process(family):
    parent, child = family
    kill_descendants(parent.pid)
    wait_until(lambda: has_ended(child))
    assert parent.poll() is None


def test_killing_a_tree_leaves_nothing_and_may_be_repeated(family):
    parent, child = family
    kill_process_tree(parent.pid)
    assert parent.wait(60) != 0
    wait_until(lambda: has_ended(child))
    kill_process_tree(parent.pid)
