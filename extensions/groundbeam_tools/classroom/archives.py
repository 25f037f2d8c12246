"""Files in `submitted`, and those inside its zips. A zip is read in place and never unpacked."""

import hashlib
import io
import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

from groundbeam.errors import InputError
from groundbeam_footing.tables.decoding import read_bytes
from groundbeam_tools import files
from groundbeam_tools.classroom.names import slug


class ZipLimit(NamedTuple):
    files: int
    bytes: int


DOWNLOAD_LIMIT = ZipLimit(files=5000, bytes=1_000_000_000)
STUDENT_ZIP_LIMIT = ZipLimit(files=500, bytes=100_000_000)
MOST_NOTEBOOK_BYTES = 20_000_000
MOST_NESTED_ZIPS = 3  # a download, a student's zip, and a zip in that

_ENCRYPTED_FLAG = 0x1
_UTF8_NAME_FLAG = 0x800
_ZIP_EPOCH = datetime(1980, 1, 1)
_SYSTEM_FILES = ("__MACOSX", "__pycache__", "Thumbs.db", "desktop.ini")


@dataclass(frozen=True)
class Entry:
    """A file that was handed in."""

    parts: tuple[str, ...]
    """The path from `submitted`, through any zips. Nothing is ever written to this path."""
    content: bytes = b""
    dates: tuple[float, ...] = ()
    """The date in seconds as each zip around the file states it, the outermost first."""
    fault: str = ""
    """Why the file could not be read, if it could not."""


def _decoded_name(member: zipfile.ZipInfo) -> str:
    """A name with no stated encoding is in UTF-8, or else comes from Russian Windows."""
    if member.flag_bits & _UTF8_NAME_FLAG:
        return member.filename
    try:
        raw_name = member.filename.encode("cp437")  # undo zipfile's own guess
    except UnicodeError:
        return member.filename
    try:
        return raw_name.decode("utf-8")
    except UnicodeError:
        return raw_name.decode("cp866")


def _path_parts(member: zipfile.ZipInfo) -> tuple[str, ...]:
    return tuple(name for name in re.split(r"[/\\]", _decoded_name(member)) if name.strip("."))


def _is_system_file(parts: tuple[str, ...]) -> bool:
    return not parts or any(name.startswith(".") or name in _SYSTEM_FILES for name in parts)


def _is_zip(parts: tuple[str, ...]) -> bool:
    return parts[-1].lower().endswith(".zip")


def _members_within(archive: zipfile.ZipFile, limit: ZipLimit) -> list[zipfile.ZipInfo]:
    """The files of a zip, without its folders. A zip that is over the limit is refused."""
    members = [member for member in archive.infolist() if not member.filename.endswith(("/", "\\"))]
    if len(members) > limit.files:
        raise InputError(f"holds more than the limit of {limit.files} files")
    # No member is read past its stated size, so the stated sizes bound the work.
    if sum(member.file_size for member in members) > limit.bytes:
        raise InputError(f"unpacks to more than the limit of {limit.bytes / 1e6:g} MB")
    return members


def _date_s(member: zipfile.ZipInfo) -> float:
    try:
        return (datetime(*member.date_time) - _ZIP_EPOCH).total_seconds()
    except ValueError:
        return 0.0


def _read_member(archive: zipfile.ZipFile, member: zipfile.ZipInfo, parent: Entry) -> Entry:
    parts = (*parent.parts, *_path_parts(member))
    dates = (*parent.dates, _date_s(member))
    most_bytes = STUDENT_ZIP_LIMIT.bytes if _is_zip(parts) else MOST_NOTEBOOK_BYTES
    if member.file_size > most_bytes:
        fault = f"is over the limit of {most_bytes / 1e6:g} MB"
    elif member.flag_bits & _ENCRYPTED_FLAG:
        fault = "needs a password"
    elif member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        fault = "is packed by an unusual method"
    else:
        try:
            with archive.open(member) as file:
                return Entry(parts, file.read(most_bytes), dates)
        except Exception:  # a damaged member fails in many ways
            fault = "is damaged"
    return Entry(parts, dates=dates, fault=fault)


def _inner_limit(members: list[zipfile.ZipInfo], parent: Entry) -> ZipLimit:
    """The limit for each zip among `members`. The zips in a student's zip share its limit."""
    is_download = not parent.dates
    if is_download:
        return STUDENT_ZIP_LIMIT
    zip_count = sum(_is_zip(_path_parts(member)) for member in members)
    return ZipLimit(STUDENT_ZIP_LIMIT.files // zip_count, STUDENT_ZIP_LIMIT.bytes // zip_count)


def _entries_in_zip(source: Path | io.BytesIO, parent: Entry, limit: ZipLimit) -> Iterator[Entry]:
    """The files in the zip `parent`. If it cannot be read, the zip itself with its fault."""
    try:
        if len(parent.dates) == MOST_NESTED_ZIPS:
            raise InputError("is a zip within too many zips")
        with zipfile.ZipFile(source) as archive:
            members = _members_within(archive, limit)
            members = [member for member in members if not _is_system_file(_path_parts(member))]
            if not members:
                raise InputError("is an empty zip")
            for member in members:
                entry = _read_member(archive, member, parent)
                if _is_zip(entry.parts) and not entry.fault:
                    inner_limit = _inner_limit(members, parent)
                    yield from _entries_in_zip(io.BytesIO(entry.content), entry, inner_limit)
                else:
                    yield entry
    except InputError as error:
        yield Entry(parent.parts, dates=parent.dates, fault=str(error))
    except (zipfile.BadZipFile, OSError, ValueError, NotImplementedError):
        yield Entry(parent.parts, dates=parent.dates, fault="is not a readable zip")


def entries(submitted: Path) -> Iterator[Entry]:
    """Every file under the folder, with a zip's files in place of the zip."""
    for path in sorted(submitted.rglob("*")):
        parts = path.relative_to(submitted).parts
        if not path.is_file() or _is_system_file(parts):
            continue
        if _is_zip(parts):
            yield from _entries_in_zip(path, Entry(parts), DOWNLOAD_LIMIT)
            continue
        try:
            yield Entry(parts, read_bytes(path, MOST_NOTEBOOK_BYTES))
        except InputError as error:
            yield Entry(parts, fault=str(error).removeprefix(f"{path}: "))


def store_download(download: Path, submitted: Path) -> str:
    """Copy a platform's zip whole into the folder, replacing no other, and give its name there."""
    if download.is_dir():
        raise InputError(
            f"{download}: is a folder: give the zip itself, or move it into {submitted}"
        )
    content = read_bytes(download, DOWNLOAD_LIMIT.bytes)
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if not _members_within(archive, DOWNLOAD_LIMIT):
                raise InputError("holds no files")
    except InputError as error:
        raise InputError(f"{download}: {error}") from None
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        raise InputError(f"{download}: is not a zip, or is cut short: download it again") from None
    if download.resolve().parent == submitted.resolve() and _is_zip(download.parts):
        return download.name

    # The name ends in a hash of the content, so that the same download is stored only once.
    ending = f"-{hashlib.sha256(content).hexdigest()[:8]}.zip"
    new_path = submitted / f"{slug(download.stem)[:30]}{ending}"
    path = next(submitted.glob(f"*{ending}"), new_path)
    if not path.exists():
        files.write(path, content)
    return path.name
