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
# Where a formula would start: in a cell, or after a mark at which a spreadsheet may split it.
_FORMULA_START = re.compile(r"(^|[;\t\r\n])(?=[\s\"]*[=+\-@])")
WIDEST_COLUMN = 60

Rows = Sequence[Sequence[Any]]


def _partial_path(path: Path) -> Path:
    return path.with_name(f".{path.name}.{os.getpid()}{PARTIAL}")


def write(path: Path, content: bytes | str) -> None:
    """Replace `path` in one step, so that a killed process leaves the old file or the new."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = _partial_path(path)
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


def _try_writing(path: Path) -> None:
    """Raise the OSError that writing `path` would, without changing anything."""
    if path.exists():
        path.open("r+b").close()
        path.replace(path)  # a viewer on Windows may allow writing, but not this
    else:
        folder = next(parent for parent in path.absolute().parents if parent.exists())
        trial = _partial_path(folder / path.name)
        trial.touch()
        trial.unlink()


def require_writable(paths: Iterable[Path]) -> None:
    """Refuse, before any long work, a target that could not be replaced. Nothing is changed."""
    for path in paths:
        if path.is_dir():
            raise InputError(f"{path}: is a folder, where a file is to be written: move it")
        try:
            _try_writing(path)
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
        beside = next(name for name in names if not name.exists())
        write(beside, content)
        cause = f"{path} is open in another program, or read-only, and is now out of date"
        console.warn([f"{cause}. The new one is saved as {beside}"])
        return beside
    return path


def _refuse_to_overwrite(folder: Path, kind: str, names: Sequence[str]) -> None:
    for name in names:
        if (folder / name).exists():
            raise InputError(
                f"{folder / name}: was not made by a groundbeam {kind}, and would be "
                "overwritten: move it, or choose another --out"
            )


def _require_version(marker: Path, version: int) -> None:
    try:
        stored = json.loads(marker.read_bytes()).get("version", 1)
    except (ValueError, AttributeError):
        raise InputError(f"{marker}: is damaged, or is not groundbeam's") from None
    if stored != version:
        raise InputError(f"{marker}: is of version {stored}, and this groundbeam reads {version}")


@contextmanager
def ours(folder: Path, kind: str, version: int, names: Sequence[str]) -> Iterator[None]:
    """Lock `folder` for writing `names`, unless they are someone else's or in a later format.

    The file `kind`.json marks the folder as groundbeam's and gives its version. A second command
    is kept out, and what a killed `write` left is cleared away.
    """
    from filelock import FileLock, Timeout

    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder}: is a file, not a folder")
    marker = folder / f"{kind}.json"
    if marker.exists():
        _require_version(marker, version)
    else:
        _refuse_to_overwrite(folder, kind, names)
    folder.mkdir(parents=True, exist_ok=True)
    try:
        lock = FileLock(folder / f".{kind}.lock").acquire(timeout=2)
    except Timeout:
        raise InputError(f"{folder}: another groundbeam command is writing here") from None
    with lock:
        for subfolder in (".", *names):
            for partial in (folder / subfolder).glob(f".*[0-9]{PARTIAL}"):
                partial.unlink()
        if not marker.exists():
            write(marker, json.dumps({"version": version}) + "\n")
        yield


def _without_formulas(cell: Any) -> Any:
    return _FORMULA_START.sub(r"\1'", cell) if isinstance(cell, str) else cell


def write_csv(path: Path, rows: Rows) -> Path:
    """Write a CSV file as `write_or_beside` does, and return its path.

    Text that a spreadsheet would take for a formula gets a leading apostrophe. So does such text
    after a semicolon, where a spreadsheet set to Russian splits the line.
    """
    buffer = io.StringIO()
    csv.writer(buffer).writerows(map(_without_formulas, row) for row in rows)
    text = buffer.getvalue()
    # Excel needs the byte order mark to read anything but ASCII.
    return write_or_beside(path, text.encode("ascii" if text.isascii() else "utf-8-sig"))


def write_xlsx(path: Path, rows: Rows) -> Path:
    """Write a workbook as `write_or_beside` does, and return its path. Row 1 is the header."""
    from openpyxl import Workbook
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
    from openpyxl.styles import Font

    book = Workbook()
    sheet = book.worksheets[0]
    for row_number, row in enumerate(rows, start=1):
        for column_number, value in enumerate(row, start=1):
            cell = sheet.cell(row_number, column_number)
            if isinstance(value, str):
                cell.value = ILLEGAL_CHARACTERS_RE.sub(" ", value)
                cell.data_type = "s"  # a string, even if it looks like a formula
                cell.quotePrefix = value.startswith(("=", "+", "-", "@"))
            else:
                cell.value = value
            if row_number == 1:
                cell.font = Font(bold=True)
            column = sheet.column_dimensions[cell.column_letter]
            needed_width = len(str(value or "")) + 3
            column.width = min(max(column.width, needed_width), WIDEST_COLUMN)
    sheet.freeze_panes = "A2"
    content = io.BytesIO()
    book.save(content)
    return write_or_beside(path, content.getvalue())
