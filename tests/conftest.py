import os

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import pytest
from hypothesis import settings

from groundbeam_tools.cli import main
from groundbeam_tools.notebooks import skip_slow_import

skip_slow_import()
settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=30, database=None)
settings.load_profile("seeded")


@pytest.fixture
def here(tmp_path, monkeypatch):
    """An empty current folder, with a space and Cyrillic in its name."""
    (folder := tmp_path / "моя папка").mkdir()
    monkeypatch.chdir(folder)
    return folder


@pytest.fixture
def cli(here, capsys):
    """Run a command, check its exit status, and return what it printed and complained of."""

    def run(*arguments, status=0):
        try:
            exit_status = main([str(argument) for argument in arguments])
        except SystemExit as stop:
            exit_status = stop.code
        printed = capsys.readouterr()
        assert exit_status == status, printed.err
        return printed

    return run
