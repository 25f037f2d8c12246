"""Writing files and spreadsheets: whole or not at all, and with text that stays text."""

import csv
import errno
import io
import json
import os
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import count
from pathlib import Path
from typing import Any

from groundbeam.errors import InputError
from groundbeam_tools import console

PARTIAL = ".partial"
Rows = Sequence[Sequence[Any]]


def _partial(path: Path) -> Path:
    return path.with_name(f".{path.name}.{os.getpid()}{PARTIAL}")


def write(path: Path, content: bytes | str) -> None:
    """Replace `path` in one step, so that a killed process leaves the old file or the new."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = _partial(path)
    try:
        with partial.open("wb") as file:
            file.write(content.encode() if isinstance(content, str) else content)
            file.flush()
            os.fsync(file.fileno())
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def _is_lock(error: OSError) -> bool:
    """Windows refuses access to a file that Excel holds, and a network share calls it busy."""
    return isinstance(error, PermissionError) or error.errno in (errno.EBUSY, errno.ETXTBSY)


def require_writable(paths: Iterable[Path]) -> None:
    """Refuse, before any long work, a target that could not be replaced. Nothing is changed."""
    for path in paths:
        if path.is_dir():
            raise InputError(f"{path}: is a folder, where a file is to be written: move it")
        try:
            if path.exists():
                path.open("r+b").close()
                path.replace(path)  # a viewer on Windows may allow writing, but not this
            else:
                folder = next(parent for parent in path.absolute().parents if parent.exists())
                (trial := _partial(folder / path.name)).touch()
                trial.unlink()
        except OSError as error:
            if path.exists() and _is_lock(error):
                raise InputError(
                    f"{path}: is open in another program, such as Excel, or is read-only: "
                    "close it, and run the command again"
                ) from None
            raise InputError(f"{path}: cannot be written: {error.strerror}") from None


def write_or_beside(path: Path, content: bytes | str) -> Path:
    """Write `path`, or a new file beside it if it is locked. Returns the one that was written."""
    try:
        write(path, content)
    except OSError as error:
        if not (_is_lock(error) and path.exists()):
            raise
        names = (path.with_stem(f"{path.stem}-{number}") for number in count(2))
        write(beside := next(name for name in names if not name.exists()), content)
        cause = f"{path} is open in another program, or read-only, and is now out of date"
        console.warn([f"{cause}. The new one is saved as {beside}"])
        return beside
    return path


def _claim(folder: Path, kind: str, version: int, names: Sequence[str]) -> None:
    marker = folder / f"{kind}.json"
    if not marker.exists():
        if taken := [name for name in names if (folder / name).exists()]:
            raise InputError(
                f"{folder / taken[0]}: was not made by a groundbeam {kind}, and would be "
                "overwritten: move it, or choose another --out"
            )
        return
    try:
        stored = json.loads(marker.read_bytes()).get("version", 1)
    except (ValueError, AttributeError):
        raise InputError(f"{marker}: is damaged, or is not groundbeam's") from None
    if stored != version:
        raise InputError(f"{marker}: is of version {stored}, and this groundbeam reads {version}")


@contextmanager
def ours(folder: Path, kind: str, version: int, names: Sequence[str]) -> Iterator[None]:
    """Hold `folder` for writing `names`, unless they are someone else's or in a later format.

    `kind`.json marks the folder as ours and gives its version. A second command is kept out,
    and what a killed `write` left is cleared away.
    """
    from filelock import FileLock, Timeout

    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder}: is a file, not a folder")
    _claim(folder, kind, version, names)
    folder.mkdir(parents=True, exist_ok=True)
    try:
        lock = FileLock(folder / f".{kind}.lock").acquire(timeout=2)
    except Timeout:
        raise InputError(f"{folder}: another groundbeam command is writing here") from None
    with lock:
        for place in (".", *names):
            for partial in (folder / place).glob(f".*[0-9]{PARTIAL}"):
                partial.unlink()
        if not (folder / f"{kind}.json").exists():
            write(folder / f"{kind}.json", json.dumps({"version": version}) + "\n")
        yield


def write_csv(path: Path, rows: Rows) -> Path:
    """Text that a spreadsheet would take for a formula gets a leading apostrophe.

    So does text after a semicolon, where a spreadsheet set to Russian splits the line.
    """

    def guarded(cell: Any) -> Any:
        formula = r"(^|[;\t\r\n])(?=[\s\"]*[=+\-@])"
        return re.sub(formula, r"\1'", cell) if isinstance(cell, str) else cell

    text = io.StringIO()
    csv.writer(text).writerows(map(guarded, row) for row in rows)
    # Excel needs the mark to read anything but ASCII.
    encoding = "ascii" if text.getvalue().isascii() else "utf-8-sig"
    return write_or_beside(path, text.getvalue().encode(encoding))


def write_xlsx(path: Path, rows: Rows) -> Path:
    from openpyxl import Workbook
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
    from openpyxl.styles import Font

    book = Workbook()
    sheet = book.worksheets[0]
    for i, row in enumerate(rows, start=1):
        for j, value in enumerate(row, start=1):
            cell = sheet.cell(i, j)
            if isinstance(value, str):
                cell.value, cell.data_type = ILLEGAL_CHARACTERS_RE.sub(" ", value), "s"
                cell.quotePrefix = value.startswith(("=", "+", "-", "@"))
            else:
                cell.value = value
            if i == 1:
                cell.font = Font(bold=True)
            column = sheet.column_dimensions[cell.column_letter]
            column.width = min(max(column.width, len(str(value or "")) + 3), 60)
    sheet.freeze_panes = "A2"
    content = io.BytesIO()
    book.save(content)
    return write_or_beside(path, content.getvalue())
