"""What a run depends on, so that it is done again exactly when any of that has changed.

A run depends on groundbeam's code and tables, on the versions of the numerical libraries, and on
the user's files that its kernel read. Each is remembered by its SHA-256 digest.
"""

import hashlib
import json
import os
import re
import site
import sys
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

from groundbeam.resources import DATA, visible
from groundbeam_tools.packages import FOLDERS

# Matplotlib opens the machine's fonts, and its own list of them, wherever they are kept.
FONT = re.compile(r".*\.(tt[fc]|ot[fc]|afm|pf[ab]|dfont|woff2?)|fontlist-.*\.json", re.IGNORECASE)
SYSTEM_FOLDERS = ("/proc", "/sys", "/dev", "/usr")
SETTINGS_FOLDERS = (".cache", ".config", ".ipython", ".local", ".matplotlib")


def digest(*parts: Any) -> str:
    """One digest of any values that JSON can hold."""
    return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()


def file_digest(path: str | Path) -> str:
    try:
        with Path(path).open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:
        return "missing"


def _text_digest(path: Path) -> str:
    # Git may have changed the line ends of a checkout on Windows.
    return hashlib.sha256(path.read_bytes().replace(b"\r\n", b"\n")).hexdigest()


@cache
def library_digest() -> str:
    """A digest of the three packages and their tables, each file under its own name.

    The examples in `data` are left out, since one is an input only to the runs that read it.
    """
    sources = [(name, folder, "**/*.py") for name, folder in FOLDERS.items()]
    sources += [("data", DATA, "*.csv"), ("data", DATA, "printed/*")]
    digests = {}
    for name, folder, pattern in sources:
        for path in visible(folder, pattern):
            digests[f"{name}/{path.relative_to(folder).as_posix()}"] = _text_digest(path)
    return digest(digests)


@cache
def environment_digest() -> str:
    return digest(library_digest(), [version(name) for name in ("numpy", "scipy", "matplotlib")])


def unchanged(digests: dict[str, str]) -> bool:
    """Whether each of these files still has its digest."""
    return all(file_digest(path) == expected for path, expected in digests.items())


def log_reads(log: str) -> None:
    """In a kernel, log each file that Python opens from now on, and whether it is for writing."""
    handle = os.open(log, os.O_WRONLY | os.O_CREAT | os.O_APPEND)

    def hook(event: str, arguments: tuple[Any, ...]) -> None:
        if event != "open":
            return
        file, flags = arguments[0], arguments[2]
        if isinstance(file, str | bytes | os.PathLike):
            writes = bool(flags & (os.O_WRONLY | os.O_RDWR))
            path = os.path.abspath(os.fsdecode(file))  # noqa: PTH100 (no system calls)
            os.write(handle, json.dumps([path, writes]).encode() + b"\n")

    sys.addaudithook(hook)


def logged_reads(log: Path, started: float) -> dict[str, str]:
    """The digest of each of the user's own files that a kernel read and did not write."""
    ignored = _ignored_folders(log.parent)
    digests = {}
    for name in _only_read(log):
        path = _source_of(Path(name))
        if not path.is_file() or FONT.fullmatch(path.name):
            continue
        if any(path.is_relative_to(folder) for folder in ignored):
            continue
        if path.stat().st_mtime < started:
            digests[str(path)] = file_digest(path)
        else:
            digests[str(path)] = "changed while it ran"
    return digests


def _only_read(log: Path) -> set[str]:
    lines = log.read_text().splitlines() if log.is_file() else []
    # A kernel that was killed may have left its last line unfinished.
    opened = [json.loads(line) for line in lines if line.endswith("]")]
    written = {path for path, writes in opened if writes}
    return {path for path, _ in opened} - written


def _source_of(path: Path) -> Path:
    """Python may import a module by opening only its compiled copy."""
    if path.parent.name == "__pycache__":
        module = path.name.partition(".")[0]
        return path.parents[1] / f"{module}.py"
    return path


def _ignored_folders(scratch: Path) -> list[Path]:
    """The folders that hold no inputs: Python's, groundbeam's, the system's and the settings."""
    folders = [
        scratch,
        *map(Path, [sys.prefix, sys.base_prefix, site.getusersitepackages(), *SYSTEM_FOLDERS]),
        *(folder.resolve() for folder in FOLDERS.values()),
        *(Path.home() / name for name in SETTINGS_FOLDERS),
    ]
    # The user's folder may itself lie within one of those.
    return [folder for folder in folders if not Path.cwd().is_relative_to(folder)]
