"""What `--out` means, for every command."""

import os
import shutil
import sys
import tempfile
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path
from typing import BinaryIO

from jmafeed.domain.printable import escape_controls
from jmafeed.files.atomic import atomic_write, explain_write_errors

STDOUT = Path("-")
_MAX_LINKS = 40  # as in Linux


@contextmanager
def open_output(path: Path) -> Iterator[BinaryIO]:
    """Open the place that a user named for a result. A failure to write raises `CannotWrite`.

    `-` is stdout. An open descriptor such as /dev/stdout or /dev/fd/3, a FIFO and a device are
    written through, and never truncated or replaced. Any other path is written atomically.
    """
    with explain_write_errors("stdout" if path == STDOUT else path), _open(path) as file:
        yield file
        file.flush()


def is_stdout(path: Path) -> bool:
    """Whether `path` is a name for stdout, so that messages must go elsewhere."""
    return path == STDOUT or _descriptor(path) == 1


def _open(path: Path) -> AbstractContextManager[BinaryIO]:
    if is_stdout(path):
        return _stdout()
    if (descriptor := _descriptor(path)) is not None:
        # Opening it again by name would lose the position and the append mode that the shell set.
        return os.fdopen(descriptor, "wb", closefd=False)
    if path.exists() and not path.is_file():
        return os.fdopen(os.open(path, os.O_WRONLY), "wb")
    if path.exists() and not os.access(path.resolve().parent, os.W_OK):
        return _overwrite_in_place(path)
    return atomic_write(path)


def _descriptor(path: Path) -> int | None:
    """The number of this process's descriptor that `path` names, directly or through links."""
    descriptors = os.path.realpath("/dev/fd")
    for _ in range(_MAX_LINKS):
        if os.path.realpath(path.parent) == descriptors and path.name.isdecimal():
            return int(path.name) if path.is_symlink() or path.exists() else None
        if not path.is_symlink():
            break
        path = path.parent / path.readlink()
    return None


@contextmanager
def _stdout() -> Iterator[BinaryIO]:
    sys.stdout.flush()
    if not sys.stdout.isatty():
        yield sys.stdout.buffer
        return
    with tempfile.TemporaryFile() as draft:  # a terminal must not be steered by the data
        yield draft
        draft.seek(0)
        for line in draft:
            text = line.replace(b"\r\n", b"\n").decode(errors="backslashreplace")
            sys.stdout.buffer.write(escape_controls(text).encode())
    sys.stdout.buffer.flush()


@contextmanager
def _overwrite_in_place(path: Path) -> Iterator[BinaryIO]:
    """For a file whose folder takes no draft: the old content stays until the new one is whole."""
    with path.open("r+b") as file, tempfile.TemporaryFile() as draft:
        yield draft
        draft.seek(0)
        shutil.copyfileobj(draft, file)
        file.truncate()
