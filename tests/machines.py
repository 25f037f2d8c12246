"""Other people's machines, simulated on this one."""

import errno
import os
from pathlib import Path

import pypandoc

from scratch import saved

# As sitecustomize.py, this reaches every process of a command.
NO_FORK = "import os\ndel os.fork, os.waitid, os.setpgrp\n"


def at_every_start(monkeypatch, source):
    """Make every new Python process run `source` first."""
    hook = saved("hook/sitecustomize.py", source)
    monkeypatch.setenv("PYTHONPATH", str(hook.parent.resolve()))


def hold_open(monkeypatch, name, when=lambda: True):
    """As Excel does on Windows: the file can be read, but not written, replaced or removed."""
    real_open = Path.open
    real_replace = os.replace
    real_unlink = os.unlink

    def refuse_if_held(path):
        if Path(path).name == name and when():
            raise PermissionError(errno.EACCES, "Permission denied", str(path))

    def open_unless_held(path, mode="r", *arguments, **options):
        if set(mode) & set("wa+"):
            refuse_if_held(path)
        return real_open(path, mode, *arguments, **options)

    def replace_unless_held(source, target):
        refuse_if_held(target)
        return real_replace(source, target)

    def unlink_unless_held(path, **options):
        refuse_if_held(path)
        return real_unlink(path, **options)

    monkeypatch.setattr(Path, "open", open_unless_held)
    monkeypatch.setattr(os, "replace", replace_unless_held)
    monkeypatch.setattr(os, "unlink", unlink_unless_held)


def lose_pandoc(monkeypatch):
    """Leave only a pandoc that was built for another processor."""
    program = saved("intel/pandoc", b"\xcf\xfa\xed\xfe\x07\0\0\x01")
    program.chmod(0o755)
    monkeypatch.setenv("PYPANDOC_PANDOC", str(program.resolve()))
    for cached in ("__pandoc_path", "__version"):
        monkeypatch.setattr(pypandoc, cached, None)
