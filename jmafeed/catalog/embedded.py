"""A private PostgreSQL in the data directory, up for as long as some command needs it.

Each process that uses the server holds a shared lock on one file, and the last to let go stops
it. The kernel drops a dead process's lock, so a crash leaves nothing to clean up by hand.
"""

import fcntl
import hashlib
import logging
import os
import signal
import stat
import subprocess
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from urllib.parse import quote

from jmafeed.catalog.launcher import MAJOR_VERSION, EmbeddedError, Launcher, remove_binary_copy

log = logging.getLogger(__name__)

# Replaying the write-ahead log after a crash in mid-import can take minutes on a slow disk.
PATIENCE_S = 300
# A socket's whole path must fit in 104 bytes on the strictest system.
MAX_SOCKET_DIR_BYTES = 103 - len("/.s.PGSQL.5432")


class EmbeddedServer:
    def __init__(self, data_dir: Path) -> None:
        data_dir = data_dir.resolve()
        data_dir.mkdir(mode=0o700, parents=True, exist_ok=True)
        self._data_dir = data_dir
        self._home = data_dir / "postgresql"
        self._cluster = self._home / str(MAJOR_VERSION)
        self._keep_marker = data_dir / "postgresql.keep"
        self._child: subprocess.Popen[bytes] | None = None
        self._users = (data_dir / "postgresql.users").open("a")
        with self._in_charge():
            fcntl.flock(self._users, fcntl.LOCK_SH)
        self.url = f"postgresql://jmafeed@/postgres?host={quote(str(self._socket_dir()))}&port=5432"

    def start(self) -> None:
        """Return once the server takes connections, creating and starting it as needed."""
        with self._in_charge():
            if self._pid() is None:
                self._launch()
            self._wait(self._is_ready, "start")

    def keep(self, running: bool) -> None:
        """Say whether the server should stay up after its last user has gone."""
        if running:
            self._keep_marker.touch()
        else:
            self._keep_marker.unlink(missing_ok=True)

    def release(self) -> None:
        """Stop the server, unless another process uses it."""
        with self._in_charge(), self._users:
            try:
                fcntl.flock(self._users, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                return
            if self._keep_marker.exists():
                return
            if (pid := self._pid()) is not None:
                os.kill(pid, signal.SIGINT)
                self._wait(lambda: self._pid() is None, "stop")
            remove_binary_copy(self._data_dir)

    @contextmanager
    def _in_charge(self) -> Iterator[None]:
        with (self._data_dir / "postgresql.lock").open("a") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            yield

    def _launch(self) -> None:
        with Launcher(self._data_dir, self._home) as launcher:
            if not self._cluster.exists():
                log.info("creating the embedded database in %s", self._cluster)
                launcher.create_cluster(self._cluster.name)
            # PostgreSQL would take a lock file whose pid has been reused for a running server.
            # Its data stays guarded by shared memory for as long as any old backend lives.
            if _is_other_program(self._recorded_pid()):
                (self._cluster / "postmaster.pid").unlink()
            (self._home / ".s.PGSQL.5432.lock").unlink(missing_ok=True)
            self._child = launcher.start_server(self._cluster.name)

    def _pid_file(self) -> list[str]:
        with suppress(FileNotFoundError):
            return (self._cluster / "postmaster.pid").read_text().splitlines()
        return []

    def _recorded_pid(self) -> int | None:
        lines = self._pid_file()
        return int(lines[0]) if lines and lines[0].isdigit() else None

    def _pid(self) -> int | None:
        if self._child and self._child.poll() is None:
            return self._child.pid
        pid = self._recorded_pid()
        return pid if pid and _exists(pid) and not _is_other_program(pid) else None

    def _is_ready(self) -> bool:
        pid = self._pid()
        if pid is None:
            last_words = (self._home / "server.log").read_text(errors="replace").splitlines()[-3:]
            raise EmbeddedError(f"the embedded database did not start: {' '.join(last_words)}")
        lines = self._pid_file()
        return lines[:1] == [str(pid)] and lines[-1].strip() == "ready"

    def _wait(self, condition: Callable[[], bool], action: str) -> None:
        give_up = time.monotonic() + PATIENCE_S
        while not condition():
            if time.monotonic() > give_up:
                raise EmbeddedError(f"the embedded database did not {action}; see {self._home}")
            time.sleep(0.01)

    def _socket_dir(self) -> Path:
        """Where clients find the socket: a short link to it, if its real path will not do."""
        path = os.fsencode(self._home)
        if len(path) <= MAX_SOCKET_DIR_BYTES and b"," not in path:
            return self._home
        links = Path(f"/tmp/jmafeed-{os.geteuid()}")
        links.mkdir(mode=0o700, exist_ok=True)
        found = links.lstat()
        if found.st_uid != os.geteuid() or found.st_mode != stat.S_IFDIR | 0o700:
            raise EmbeddedError(f"{links} is not private: remove it, or use a shorter data_dir")
        link = links / hashlib.sha256(path).hexdigest()[:16]
        with suppress(FileExistsError):
            link.symlink_to(self._home)
        return link


def _exists(pid: int) -> bool:
    try:
        os.kill(pid, 0)
    except OSError:
        return False
    return True


def _is_other_program(pid: int | None) -> bool:
    """Whether `pid` is now a zombie or something else than PostgreSQL, where /proc tells."""
    try:
        status = Path(f"/proc/{pid}/stat").read_text()
    except OSError:
        return False
    return "(postgres) " not in status or "(postgres) Z" in status
