"""Writing a file whole or not at all, since half of a table looks like a whole one."""

import errno
import os
import secrets
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from jmafeed.errors import JmafeedError

DRAFT_SUFFIX = ".part"
# A file's name may have 255 bytes, and a character may take four.
_DRAFT_NAME_CHARACTERS = 56


class CannotWrite(JmafeedError, OSError):
    """Names the file that was asked for, and not its draft."""

    def __init__(self, path: Path | str, cause: OSError) -> None:
        super().__init__(f"cannot write {path}: {cause.strerror or cause}")
        self.strerror = cause.strerror


@contextmanager
def explain_write_errors(path: Path | str) -> Iterator[None]:
    """Turn an `OSError` into `CannotWrite`. A reader that left, as `head` does, is no fault."""
    try:
        yield
    except (JmafeedError, BrokenPipeError):
        raise
    except OSError as error:
        raise CannotWrite(path, error) from error


@contextmanager
def atomic_write(path: Path, *, durable: bool = True) -> Iterator[BinaryIO]:
    """Write a hidden draft beside `path`, which replaces it if the block ends without an error.

    A symbolic link is followed. An old file's mode is kept, and its owner where that is allowed;
    a new file obeys the umask. A `durable` file survives a power cut once the block has ended.
    For a path that a user chose, which may be a pipe, call `files.output.open_output`.
    """
    with explain_write_errors(path):
        target = Path(os.path.realpath(path))
        try:
            old = target.stat()
        except FileNotFoundError:
            old = None
        name = f".{target.name[:_DRAFT_NAME_CHARACTERS]}.{secrets.token_hex(4)}{DRAFT_SUFFIX}"
        draft = target.parent / name
        try:
            flags = os.O_WRONLY | os.O_CREAT | os.O_EXCL
            with os.fdopen(os.open(draft, flags, 0o600 if old else 0o666), "wb") as file:
                if old:
                    _copy_permissions(old, file.fileno())
                yield file
                file.flush()
                if durable:
                    os.fsync(file.fileno())
            draft.replace(target)
        except BaseException:
            with suppress(OSError):
                draft.unlink()
            raise
        if durable:
            sync_folder(target.parent)


def atomic_write_bytes(path: Path, content: bytes) -> None:
    """Write `content` with `atomic_write`, making the folder if it is missing."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with atomic_write(path) as file:
        file.write(content)


def sync_folder(folder: Path) -> None:
    """Make the names in a folder survive a power cut, where the system offers that."""
    try:
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
    except OSError as error:
        # A drop box cannot be opened, and some network file systems cannot sync a folder.
        if error.errno not in (errno.EACCES, errno.EINVAL):
            raise


def _copy_permissions(old: os.stat_result, descriptor: int) -> None:
    # Apart, since only root may give a file away, while a member of its group may keep the group.
    for user, group in ((-1, old.st_gid), (old.st_uid, -1)):
        with suppress(OSError):
            os.fchown(descriptor, user, group)
    with suppress(PermissionError):  # FAT has no modes
        os.fchmod(descriptor, stat.S_IMODE(old.st_mode))
