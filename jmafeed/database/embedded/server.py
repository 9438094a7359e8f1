"""A private PostgreSQL in the data directory, up for as long as some command needs it.

Each process that uses the server holds a shared lock on one file, and the last to let go stops
it. The kernel drops a dead process's lock, so a crash leaves nothing to clean up by hand.
"""

import errno
import fcntl
import hashlib
import logging
import os
import signal
import socket
import stat
import subprocess
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO
from urllib.parse import quote

from jmafeed.database.embedded.launcher import (
    MAJOR_VERSION,
    EmbeddedError,
    Launcher,
    is_in_use,
    remove_binary_copy,
)
from jmafeed.errors import JmafeedError

log = logging.getLogger(__name__)

# Replaying the write-ahead log after a crash in mid-import can take minutes on a slow disk.
PATIENCE_S = 300
SILENT_WAIT_S = 10
# A server that takes longer to stop, or is frozen, is left to stop by itself.
STOP_PATIENCE_S = 15
# A socket's whole path must fit in 104 bytes on the strictest system.
MAX_SOCKET_DIR_BYTES = 103 - len("/.s.PGSQL.5432")


class EmbeddedServer:
    """One that is created with `durable` off is quicker, and may not survive a power cut."""

    def __init__(self, data_dir: Path, *, durable: bool = True) -> None:
        self._durable = durable
        data_dir = data_dir.resolve()
        prepare_data_dir(data_dir)
        self._data_dir = data_dir
        self._home = data_dir / "postgresql"
        self._cluster = self._home / str(MAJOR_VERSION)
        self._keep_marker = data_dir / "postgresql.keep"
        self._child: subprocess.Popen[bytes] | None = None
        self._users = open_lock(data_dir / "postgresql.users")
        with self._in_charge():
            fcntl.flock(self._users, fcntl.LOCK_SH)
        self.url = f"postgresql://jmafeed@/postgres?host={quote(str(self._socket_dir()))}&port=5432"

    def start(self) -> None:
        """Return once the server takes connections, creating and starting it as needed."""
        with self._in_charge():
            launched = False
            for _ in self._patiently():
                if self._is_running():
                    if self._is_ready():
                        return
                elif launched:
                    raise EmbeddedError(
                        f"the embedded database did not start: {self._last_words()}"
                    )
                else:
                    self._launch()
                    launched = True

    def keep(self, running: bool) -> None:
        """Say whether the server should stay up after its last user has gone."""
        if running:
            self._keep_marker.touch()
        else:
            self._keep_marker.unlink(missing_ok=True)

    def release(self) -> bool:
        """Stop the server, unless something else needs it. Returns whether it is down."""
        with self._in_charge(), self._users:
            try:
                fcntl.flock(self._users, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                return False
            if self._keep_marker.exists():
                return False
            if self._is_running():
                if (pid := self._pid()) is None:
                    return False
                os.kill(pid, signal.SIGINT)
                give_up_at = time.monotonic() + STOP_PATIENCE_S
                while self._is_running():
                    if time.monotonic() > give_up_at:
                        log.warning("the embedded database was told to stop, and has not yet")
                        return False
                    time.sleep(0.01)
            self._reap()
            remove_binary_copy(self._data_dir)
            return True

    @contextmanager
    def _in_charge(self) -> Iterator[None]:
        with open_lock(self._data_dir / "postgresql.lock") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            yield

    def _launch(self) -> None:
        self._reap()
        with Launcher(self._data_dir, self._home) as launcher:
            if not self._cluster.exists():
                log.info("creating the embedded database in %s", self._cluster)
                launcher.create_cluster(self._cluster.name, durable=self._durable)
            # After a power cut PostgreSQL would take whatever has its old pid for itself.
            (self._cluster / "postmaster.pid").unlink(missing_ok=True)
            (self._home / ".s.PGSQL.5432.lock").unlink(missing_ok=True)
            self._child = launcher.start_server(self._cluster.name)

    def _is_running(self) -> bool:
        if is_in_use(self._home):
            return True
        with suppress(OSError):  # one that was started by hand holds no lock
            return self._cluster.samefile(f"/proc/{self._pid()}/cwd")
        return False

    def _reap(self) -> None:
        if self._child:
            self._child.wait()

    def _pid_file(self) -> list[str]:
        with suppress(FileNotFoundError):
            return (self._cluster / "postmaster.pid").read_text().splitlines()
        return []

    def _pid(self) -> int | None:
        """None if the server's main process is dead, or in another container."""
        lines = self._pid_file()
        return int(lines[0]) if lines and lines[0].isdigit() and _is_postgres(lines[0]) else None

    def _is_ready(self) -> bool:
        """It has said so, and has not died since."""
        if [line.strip() for line in self._pid_file()[-1:]] != ["ready"]:
            return False
        with socket.socket(socket.AF_UNIX) as probe:
            probe.setblocking(False)
            error = probe.connect_ex(str(self._socket_dir() / ".s.PGSQL.5432"))
        return error not in (errno.ECONNREFUSED, errno.ENOENT)

    def _last_words(self) -> str:
        logs = [self._home / "server.log", *self._cluster.glob("log/*.log")]
        lines = [
            line
            for path in sorted(logs, key=lambda path: path.stat().st_mtime)[-2:]
            for line in path.read_text(errors="replace").splitlines()[-8:]
        ]
        causes = [line for line in lines if "FATAL" in line or "PANIC" in line] or lines
        # Without its time and pid, the same failure reads the same at each try.
        cause = causes[-1].rpartition("] ")[2] if causes else "it wrote no log: is the disk full?"
        return f"{cause} (see {self._home})"

    def _patiently(self) -> Iterator[None]:
        yield
        began, told = time.monotonic(), False
        while (waited_s := time.monotonic() - began) < PATIENCE_S:
            if waited_s >= SILENT_WAIT_S and not told:
                log.info("waiting for the embedded database to start")
                told = True
            time.sleep(0.01)
            yield
        raise EmbeddedError(f"the embedded database did not start; see {self._home}")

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


def prepare_data_dir(data_dir: Path) -> None:
    """Create it if need be, or say why it cannot be used."""
    try:
        data_dir.mkdir(mode=0o700, parents=True, exist_ok=True)
    except FileExistsError:
        problem = "is not a folder: choose another"
    except OSError as error:
        problem = (
            f"cannot be created ({error.strerror}): create it for this user, or choose another"
        )
    else:
        if os.access(data_dir, os.R_OK | os.W_OK | os.X_OK):
            return
        problem = "cannot be written by this user: run as its owner, or choose another"
    raise JmafeedError(f"data_dir {data_dir} {problem}")


def open_lock(path: Path) -> BinaryIO:
    """For reading only, so that a file that was created under sudo still serves its usual user."""
    return os.fdopen(os.open(path, os.O_RDONLY | os.O_CREAT | os.O_NOFOLLOW, 0o644), "rb")


def _is_postgres(pid: str) -> bool:
    if not Path("/proc/self").exists():
        return True
    with suppress(OSError):
        status = Path(f"/proc/{pid}/stat").read_text()
        return "(postgres) " in status and "(postgres) Z" not in status
    return False
