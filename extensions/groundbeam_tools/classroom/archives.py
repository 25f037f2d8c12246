"""Files in `submitted`, and those inside its zips. A zip is read in place and never unpacked."""

import hashlib
import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

from groundbeam.errors import InputError
from groundbeam_footing.tables.decoding import read_bytes
from groundbeam_tools import files
from groundbeam_tools.classroom.names import slug

MOST_BYTES = 20_000_000  # of a notebook
DEEPEST = 3  # a download, a student's zip, and a zip in that


class Room(NamedTuple):
    files: int
    bytes: int


DOWNLOAD, STUDENTS_ZIP = Room(5000, 1_000_000_000), Room(500, 100_000_000)


@dataclass(frozen=True)
class Entry:
    parts: tuple[str, ...]
    """The path from `submitted`, through any zips. It is only ever read, never made."""
    content: bytes = b""
    dates: tuple[float, ...] = ()
    """As each zip around it states it, in seconds, the outermost first."""
    fault: str = ""


def _parts(info: zipfile.ZipInfo) -> tuple[str, ...]:
    name = info.filename
    if not info.flag_bits & 0x800:  # an unmarked name is UTF-8, or else from Russian Windows
        with suppress(UnicodeError):
            raw = name.encode("cp437")
            name = raw.decode("cp866")
            name = raw.decode()
    return tuple(part for part in re.split(r"[/\\]", name) if part.strip("."))


def _is_litter(parts: tuple[str, ...]) -> bool:
    litter = ("__MACOSX", "__pycache__", "Thumbs.db", "desktop.ini")
    return not parts or any(part.startswith(".") or part in litter for part in parts)


def _listed(archive: zipfile.ZipFile, room: Room) -> list[zipfile.ZipInfo]:
    found = [info for info in archive.infolist() if not info.filename.endswith(("/", "\\"))]
    if len(found) > room.files:
        raise InputError(f"holds more than the limit of {room.files} files")
    # No member is read past its stated size, so the stated sizes bound the work.
    if sum(info.file_size for info in found) > room.bytes:
        raise InputError(f"unpacks to more than the limit of {room.bytes / 1e6:g} MB")
    return found


def _is_zip(parts: tuple[str, ...]) -> bool:
    return parts[-1].lower().endswith(".zip")


def _member(archive: zipfile.ZipFile, info: zipfile.ZipInfo, outer: Entry) -> Entry:
    parts, date = (*outer.parts, *_parts(info)), 0.0
    with suppress(ValueError):
        date = (datetime(*info.date_time) - datetime(1980, 1, 1)).total_seconds()
    most, content, fault = STUDENTS_ZIP.bytes if _is_zip(parts) else MOST_BYTES, b"", ""
    if info.file_size > most:
        fault = f"is over the limit of {most / 1e6:g} MB"
    elif info.flag_bits & 1:
        fault = "needs a password"
    elif info.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        fault = "is packed by an unusual method"
    else:
        try:
            with archive.open(info) as member:
                content = member.read(most)
        except Exception:  # a damaged member fails in many ways
            fault = "is damaged"
    return Entry(parts, content, (*outer.dates, date), fault)


def _inside(source: Path | io.BytesIO, outer: Entry, room: Room) -> Iterator[Entry]:
    """A zip that cannot be read is itself the entry, with its fault."""
    try:
        if len(outer.dates) == DEEPEST:
            raise InputError("is a zip within too many zips")
        with zipfile.ZipFile(source) as archive:
            listed = [info for info in _listed(archive, room) if not _is_litter(_parts(info))]
            if not listed:
                raise InputError("is an empty zip")
            for entry in (_member(archive, info, outer) for info in listed):
                if _is_zip(entry.parts) and not entry.fault:
                    # The zips in a student's zip share its room.
                    shares = sum(_is_zip(_parts(info)) for info in listed) if outer.dates else 1
                    left = Room(*(limit // shares for limit in STUDENTS_ZIP))
                    yield from _inside(io.BytesIO(entry.content), entry, left)
                else:
                    yield entry
    except InputError as error:
        yield Entry(outer.parts, b"", outer.dates, str(error))
    except (zipfile.BadZipFile, OSError, ValueError, NotImplementedError):
        yield Entry(outer.parts, b"", outer.dates, "is not a readable zip")


def entries(top: Path) -> Iterator[Entry]:
    for path in sorted(top.rglob("*")):
        parts = path.relative_to(top).parts
        if not path.is_file() or _is_litter(parts):
            continue
        if _is_zip(parts):
            yield from _inside(path, Entry(parts), DOWNLOAD)
            continue
        try:
            yield Entry(parts, read_bytes(path, MOST_BYTES))
        except InputError as error:
            yield Entry(parts, fault=str(error).removeprefix(f"{path}: "))


def keep(download: Path, top: Path) -> str:
    """Copy a platform's zip into `top`, whole, and give its name there. No other is replaced."""
    if download.is_dir():
        raise InputError(f"{download}: is a folder: give the zip itself, or move it into {top}")
    content = read_bytes(download, DOWNLOAD.bytes)
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if not _listed(archive, DOWNLOAD):
                raise InputError("holds no files")
    except InputError as error:
        raise InputError(f"{download}: {error}") from None
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        raise InputError(f"{download}: is not a zip, or is cut short: download it again") from None
    if download.resolve().parent == top.resolve() and _is_zip(download.parts):
        return download.name
    ending = f"-{hashlib.sha256(content).hexdigest()[:8]}.zip"
    path = next(top.glob(f"*{ending}"), top / f"{slug(download.stem)[:30]}{ending}")
    if not path.exists():
        files.write(path, content)
    return path.name
