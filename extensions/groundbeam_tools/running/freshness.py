"""What a run depends on, so that it is done again exactly when any of that has changed."""

import hashlib
import json
import os
import re
import site
import sys
from collections.abc import Iterable
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

from groundbeam.resources import DATA, visible
from groundbeam_tools.packages import FOLDERS

# Matplotlib opens the machine's fonts, and its own list of them, wherever they are kept.
FONT = re.compile(r".*\.(tt[fc]|ot[fc]|afm|pf[ab]|dfont|woff2?)|fontlist-.*\.json", re.IGNORECASE)


def digest(*parts: Any) -> str:
    return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()


def file_digest(path: str | Path) -> str:
    try:
        with Path(path).open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:
        return "missing"


def text_digest(path: Path) -> str:
    """The same for a checkout on Windows, where Git may have changed the line ends."""
    return hashlib.sha256(path.read_bytes().replace(b"\r\n", b"\n")).hexdigest()


@cache
def library_digest() -> str:
    """All three packages and their tables. An example is an input only to the runs that read it."""
    sources = [(name, folder, "**/*.py") for name, folder in FOLDERS.items()]
    sources += [("data", DATA, "*.csv"), ("data", DATA, "printed/*")]
    digests = {}
    for name, folder, pattern in sources:
        for path in visible(folder, pattern):
            digests[f"{name}/{path.relative_to(folder).as_posix()}"] = text_digest(path)
    return digest(digests)


@cache
def environment_digest() -> str:
    return digest(library_digest(), [version(name) for name in ("numpy", "scipy", "matplotlib")])


def unchanged(read: dict[str, str]) -> bool:
    return all(file_digest(path) == known for path, known in read.items())


def log_reads(log: str) -> None:
    """In a kernel: note each file that Python opens from now on."""
    handle = os.open(log, os.O_WRONLY | os.O_CREAT | os.O_APPEND)

    def hook(event: str, arguments: tuple[Any, ...]) -> None:
        if event == "open" and isinstance(arguments[0], str | bytes | os.PathLike):
            writes = bool(arguments[2] & (os.O_WRONLY | os.O_RDWR))
            path = os.path.abspath(os.fsdecode(arguments[0]))  # noqa: PTH100 (no system calls)
            os.write(handle, json.dumps([path, writes]).encode() + b"\n")

    sys.addaudithook(hook)


def _sources(paths: Iterable[str]) -> Iterable[Path]:
    for path in map(Path, paths):
        cached = path.parent.name == "__pycache__"
        yield path.parents[1] / f"{path.name.split('.')[0]}.py" if cached else path


def logged_reads(log: Path, started: float) -> dict[str, str]:
    """The user's own files among those that a kernel read and did not write."""
    lines = log.read_text().splitlines() if log.is_file() else []
    opened = [json.loads(line) for line in lines if line.endswith("]")]
    written = {path for path, writes in opened if writes}
    others = [sys.prefix, sys.base_prefix, log.parent, "/proc", "/sys", "/dev", "/usr"]
    others += [folder.resolve() for folder in FOLDERS.values()]
    settings = (".cache", ".config", ".ipython", ".local", ".matplotlib")
    others += [site.getusersitepackages(), *(Path.home() / name for name in settings)]
    # The user's folder may itself lie within one of those.
    others = [root for root in others if not Path.cwd().is_relative_to(str(root))]
    return {
        str(path): file_digest(path) if path.stat().st_mtime < started else "changed while it ran"
        for path in _sources({path for path, _ in opened} - written)
        if path.is_file()
        and not FONT.fullmatch(path.name)
        and not any(path.is_relative_to(str(root)) for root in others)
    }
