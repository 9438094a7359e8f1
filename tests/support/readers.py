"""Finding a daemon's web process, and burdening it."""

import resource
import socket
import sys
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from yarl import URL

# The command, under the usual limit on open files.
WITH_1024_FILES = ("sh", "-c", 'ulimit -n 1024 && exec "$@"', "sh", sys.executable, "-m", "jmafeed")


def web_pid(daemon):
    """None while it is being restarted."""
    for path in Path("/proc").glob("[0-9]*"):
        with suppress(OSError):
            parent = int((path / "stat").read_text().rpartition(")")[2].split()[1])
            if parent == daemon.process.pid and b"jmafeed.web\0" in (path / "cmdline").read_bytes():
                return int(path.name)
    return None


@contextmanager
def silent_connections(url, count):
    _, most = resource.getrlimit(resource.RLIMIT_NOFILE)
    resource.setrlimit(resource.RLIMIT_NOFILE, (most, most))
    with ExitStack() as stack:
        for _ in range(count):
            stack.enter_context(socket.create_connection(("127.0.0.1", URL(url).port)))
        yield
