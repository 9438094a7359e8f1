"""The files in folders and archives, found by content and never unpacked to disk."""

import bz2
import gzip
import io
import lzma
import os
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path, PurePosixPath
from typing import IO, BinaryIO, cast

from jmafeed.domain.printable import escape_unprintable
from jmafeed.errors import JmafeedError
from jmafeed.files.signatures import GZIP_MAGIC, ZIP_MAGIC, is_workbook
from jmafeed.files.text import MAX_EXPANSION

MAX_NESTING = 3
ALWAYS_ALLOWED_BYTES = 1 << 26
# A larger member is unpacked again for each reading instead of being held.
IN_MEMORY_BYTES = 1 << 24
MAX_PIPE_BYTES = 1 << 28

_JUNK_NAMES = frozenset({"__macosx", "thumbs.db", "desktop.ini", "$recycle.bin", "@eadir"})
_UNPACKERS: dict[bytes, Callable[[BinaryIO], io.BufferedIOBase]] = {
    GZIP_MAGIC: gzip.open,
    b"BZh": bz2.open,
    b"\xfd7zXZ": lzma.open,
}
# zipfile says RuntimeError for a password and NotImplementedError, a subclass, for a feature.
_DAMAGE = (
    *(OSError, EOFError, ValueError, OverflowError, RuntimeError),
    *(zipfile.BadZipFile, tarfile.TarError, zlib.error, lzma.LZMAError),
)


class ArchiveError(JmafeedError):
    """A file or archive that cannot be read."""


@dataclass(frozen=True, slots=True)
class Member:
    """One file. It can be opened any number of times, until the next member is asked for."""

    name: str
    size: int | None
    _open: Callable[[], BinaryIO]

    def open(self) -> BinaryIO:
        """A seekable stream of the file's bytes, for the caller to close."""
        try:
            return self._open()
        except _DAMAGE as error:
            raise ArchiveError(f"{self.name}: {_cause(error)}") from error


def members(paths: Iterable[Path]) -> Iterator[Member]:
    """Every file under these paths. What cannot be read is a member whose `open` raises."""
    for path in paths:
        for file in _files(path, frozenset()):
            yield from _unpack(file, _ExpansionLimit(file.size or 0), 0)


class _ExpansionLimit:
    """The bytes that one file on disk may still expand to, nested archives included."""

    def __init__(self, packed_bytes: int) -> None:
        self._left = max(ALWAYS_ALLOWED_BYTES, MAX_EXPANSION * packed_bytes)

    def spend(self, size: int) -> None:
        self._left -= max(size, tarfile.BLOCKSIZE)
        if self._left < 0:
            raise ValueError(f"it unpacks to over {MAX_EXPANSION} times its size; unpack it first")


def _cause(error: Exception) -> str:
    return (error.strerror if isinstance(error, OSError) else None) or str(error) or "cut short"


def _unreadable(name: str, cause: str) -> Member:
    def refuse() -> BinaryIO:
        raise ValueError(cause)

    return Member(name, None, refuse)


def _is_junk(name: str) -> bool:
    return any(
        (part.startswith((".", "~$")) and part != "..") or part.lower() in _JUNK_NAMES
        for part in PurePosixPath(name).parts
    )


def _decode_name(raw: bytes) -> str:
    """A file's name as text. Japanese Windows writes names in CP932, and says nothing of it."""
    try:
        name = raw.decode()
    except UnicodeDecodeError:
        name = raw.decode("cp932", "replace")
    return escape_unprintable(name)


def _files(path: Path, parents: frozenset[Path]) -> Iterator[Member]:
    name = _decode_name(os.fsencode(path))
    try:
        size = path.stat().st_size
        if path.is_dir():
            if (real := path.resolve()) not in parents:  # a link can lead back up
                for child in sorted(path.iterdir()):
                    if not _is_junk(child.name):
                        yield from _files(child, parents | {real})
        elif path.is_file():
            yield Member(name, size, lambda: path.open("rb"))
        elif path.is_fifo() and not parents:
            with path.open("rb") as pipe:
                content = pipe.read(MAX_PIPE_BYTES + 1)
            if len(content) > MAX_PIPE_BYTES:
                raise ValueError("too much for a pipe; save it to a file first")
            yield Member(name, len(content), partial(io.BytesIO, content))
        else:
            yield _unreadable(name, "not a regular file")
    except _DAMAGE as error:
        yield _unreadable(name, _cause(error))


def _unpack(file: Member, allowance: _ExpansionLimit, nesting: int) -> Iterator[Member]:
    try:
        stream = file.open()
    except ArchiveError:
        yield file
        return
    with stream:
        try:
            inside = _contents(stream, file.name, allowance)
            if inside is not None:
                if nesting == MAX_NESTING:
                    raise ValueError(f"archives are nested more than {MAX_NESTING} deep")
                for member in inside:
                    yield from _unpack(member, allowance, nesting + 1)
                return
        except _DAMAGE as error:
            file = _unreadable(file.name, f"the archive cannot be read: {_cause(error)}")
    yield file


def _contents(stream: BinaryIO, name: str, allowance: _ExpansionLimit) -> Iterator[Member] | None:
    start = stream.read(tarfile.BLOCKSIZE)
    stream.seek(0)
    if start.startswith((ZIP_MAGIC, b"PK\x05\x06")):
        return None if is_workbook(stream) else _zip_members(stream, name, allowance)
    unpacker = next((each for magic, each in _UNPACKERS.items() if start.startswith(magic)), None)
    if unpacker is None:
        return _tar_members(stream, name, allowance) if _is_tar(start) else None

    def unpacked() -> BinaryIO:
        stream.seek(0)
        return cast(BinaryIO, unpacker(stream))

    try:
        if _is_tar(unpacked().read(tarfile.BLOCKSIZE)):
            return _tar_members(unpacked(), name, allowance)
    except _DAMAGE:
        pass  # no sign of a tar file: whoever reads it reports the damage
    # Every reader unpacks gzip for itself.
    return None if unpacker is gzip.open else _only_member(name, unpacked, allowance)


def _is_tar(start: bytes) -> bool:
    return start[257:262] == b"ustar"


def _only_member(
    name: str, unpacked: Callable[[], BinaryIO], allowance: _ExpansionLimit
) -> Iterator[Member]:
    with unpacked() as stream:
        while chunk := stream.read(1 << 20):
            allowance.spend(len(chunk))
        size = stream.tell()
    yield Member(name, size, unpacked)


def _checked(name: str, size: int, extract: Callable[[], IO[bytes]]) -> Member:
    """A member that is read through once when first opened, so that damage shows in `open`."""

    @cache
    def held() -> bytes | None:
        with extract() as stream:
            if size <= IN_MEMORY_BYTES:
                return stream.read(size + 1)
            while stream.read(1 << 20):
                pass
        return None

    def reopen() -> BinaryIO:
        content = held()
        return cast(BinaryIO, extract()) if content is None else io.BytesIO(content)

    return Member(name, size, reopen)


def _zip_members(stream: BinaryIO, name: str, allowance: _ExpansionLimit) -> Iterator[Member]:
    if not zipfile.is_zipfile(stream):
        raise ValueError("it is cut short")
    with zipfile.ZipFile(stream) as archive:
        if {"xl/workbook.bin", "META-INF/manifest.xml"} & set(archive.namelist()):
            raise ValueError("it is a spreadsheet; save the sheet as CSV or .xlsx")
        for entry in sorted(archive.infolist(), key=lambda entry: entry.filename):
            says_utf8 = entry.flag_bits & 0x800
            inner = _decode_name(
                entry.filename.encode("utf-8" if says_utf8 else "cp437", "replace")
            )
            if inner.endswith("/") or _is_junk(inner):
                continue
            allowance.spend(entry.file_size)
            if entry.flag_bits & 1:
                yield _unreadable(f"{name}/{inner}", "it needs a password; unpack it first")
            elif entry.compress_type in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                yield _checked(f"{name}/{inner}", entry.file_size, partial(archive.open, entry))
            else:  # zipfile puts no bound on what the other methods expand to
                yield _unreadable(f"{name}/{inner}", "it is not deflated; unpack it first")


class _BoundedReader:
    """tarfile reads a header of any stated size at once. This stream refuses to."""

    def __init__(self, stream: BinaryIO) -> None:
        self._stream, self.seek, self.tell = stream, stream.seek, stream.tell
        self.seekable = stream.seekable
        self.in_header = True

    def read(self, size: int) -> bytes:
        if self.in_header and not 0 <= size <= 1 << 16:
            raise ValueError("a header is absurdly long")
        return self._stream.read(size)


def _tar_members(stream: BinaryIO, name: str, allowance: _ExpansionLimit) -> Iterator[Member]:
    source = _BoundedReader(stream)
    with tarfile.open(fileobj=cast(BinaryIO, source), mode="r:") as archive:
        while entry := archive.next():
            archive.members.clear()  # type: ignore[attr-defined]  # or it keeps every header
            allowance.spend(max(entry.size, archive.offset - entry.offset))
            inner = _decode_name(os.fsencode(entry.name)).removeprefix("./")
            if entry.isfile() and not _is_junk(inner):
                extract = cast(Callable[[], IO[bytes]], partial(archive.extractfile, entry))
                source.in_header = False
                yield _checked(f"{name}/{inner}", entry.size, extract)
                source.in_header = True
        # tarfile takes a damaged or missing header for the end, and stops short of the checksum.
        if stream.tell() != archive.offset + tarfile.BLOCKSIZE:
            raise ValueError("it is cut short")
        while padding := stream.read(1 << 16):
            allowance.spend(len(padding))
            if any(padding):
                raise ValueError("a header is damaged, and the files after it were not read")
