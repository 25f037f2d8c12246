"""Other people's machines, simulated on this one."""

import errno
import os
from pathlib import Path

import pypandoc

from scratch import saved

# As sitecustomize.py, this reaches every process of a command.
NO_FORK = "import os\ndel os.fork, os.waitid, os.setpgrp\n"


def at_every_start(monkeypatch, source):
    monkeypatch.setenv("PYTHONPATH", str(saved("hook/sitecustomize.py", source).parent.resolve()))


def hold_open(monkeypatch, name, when=lambda: True):
    """As Excel does on Windows: the file can be read, but not written, replaced or removed."""

    def refusing(real, harms):
        def call(*arguments, **options):
            if (path := harms(*arguments, **options)) and Path(path).name == name and when():
                raise PermissionError(errno.EACCES, "Permission denied", str(path))
            return real(*arguments, **options)

        return call

    def writes(path, mode="r", *_, **__):
        return set(mode) & set("wa+") and path

    monkeypatch.setattr(Path, "open", refusing(Path.open, writes))
    monkeypatch.setattr(os, "replace", refusing(os.replace, lambda _, target: target))
    monkeypatch.setattr(os, "unlink", refusing(os.unlink, lambda path, **_: path))


def lose_pandoc(monkeypatch):
    """The only one is a program for another processor."""
    (program := saved("intel/pandoc", b"\xcf\xfa\xed\xfe\x07\0\0\x01")).chmod(0o755)
    monkeypatch.setenv("PYPANDOC_PANDOC", str(program.resolve()))
    for cached in ("__pandoc_path", "__version"):
        monkeypatch.setattr(pypandoc, cached, None)
