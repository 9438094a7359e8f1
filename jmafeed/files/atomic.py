"""Writing a file whole or not at all, since half of a table looks like a whole one."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from jmafeed.errors import JmafeedError


class CannotWrite(JmafeedError, OSError):
    """Names the file that was asked for, and not its draft."""

    def __init__(self, path: Path, cause: OSError) -> None:
        super().__init__(f"cannot write {path}: {cause.strerror}")
        self.strerror = cause.strerror


@contextmanager
def atomic_write(path: Path) -> Iterator[BinaryIO]:
    """Leaves either the old file or the whole new one, whatever happens."""
    if path.exists() and not path.is_file():  # a pipe or a device
        with path.open("wb") as file:
            yield file
        return
    target = path.resolve()
    draft = target.with_name(f".{target.name}.{os.getpid()}.part")
    try:
        with draft.open("wb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        draft.replace(target)
    except JmafeedError:
        raise
    except OSError as error:
        raise CannotWrite(path, error) from error
    finally:
        with suppress(OSError):
            draft.unlink()
