"""How a daemon is doing, kept in its data directory so that it can be read with no database."""

import fcntl
import shutil
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import datetime
from pathlib import Path

from pydantic import BaseModel

from jmafeed.database.embedded.server import open_lock, prepare_data_dir
from jmafeed.errors import JmafeedError
from jmafeed.files.atomic import atomic_write
from jmafeed.sources.source import Health


class DaemonStatus(BaseModel):
    version: str
    pid: int
    url: str | None
    demo: bool
    started_at: datetime
    written_at: datetime
    database_problem: str | None
    spool_problem: str | None
    spooled: int
    sources: list[Health]
    sinks: dict[str, str | None] = {}  # each one's last failure, if it has not recovered
    problems: list[str] = []  # its own: a crash loop, or a clock that jumped


@contextmanager
def daemon_lock(data_dir: Path) -> Iterator[None]:
    """Hold the data directory's lock, or raise if another daemon has it."""
    prepare_data_dir(data_dir)
    with open_lock(data_dir / "daemon.lock") as lock:
        # `is_running` takes the lock for an instant to see whether it is free.
        for _ in range(20):
            with suppress(BlockingIOError):
                fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
                break
            time.sleep(0.01)
        else:
            raise JmafeedError(f"a daemon is already running in {data_dir}: each needs a data_dir")
        (data_dir / "status.json").unlink(missing_ok=True)
        yield


def write_status(data_dir: Path, status: DaemonStatus) -> None:
    """Replace the status file. A full disk is reported where it matters, by the spool."""
    with suppress(OSError), atomic_write(data_dir / "status.json", durable=False) as file:
        file.write(status.model_dump_json().encode())


def is_running(data_dir: Path) -> bool:
    with suppress(FileNotFoundError), (data_dir / "daemon.lock").open() as lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_SH | fcntl.LOCK_NB)
        except BlockingIOError:
            return True
    return False


def read_status(data_dir: Path) -> DaemonStatus | None:
    """None unless a daemon is running there, and has written one."""
    with suppress(FileNotFoundError):
        if is_running(data_dir):
            return DaemonStatus.model_validate_json((data_dir / "status.json").read_bytes())
    return None


def free_bytes(data_dir: Path) -> float:
    try:
        return shutil.disk_usage(data_dir).free
    except OSError:
        return float("nan")
