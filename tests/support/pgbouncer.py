"""A real PgBouncer on a loopback port, in front of a database."""

import asyncio
import os
import socket
import tempfile
from contextlib import asynccontextmanager, suppress
from pathlib import Path
from urllib.parse import urlsplit

from tests.support.cluster import free_port
from tests.support.needs import program
from tests.support.waiting import until


@asynccontextmanager
async def pgbouncer(server_url, **settings):
    """Gives its URL."""
    port, server = settings.get("listen_port") or free_port(), urlsplit(server_url)
    settings = {"listen_addr": "127.0.0.1", "listen_port": port, "unix_socket_dir": ""} | settings
    lines = [
        "[databases]",
        f"postgres = host=127.0.0.1 port={server.port} dbname={server.path[1:]} user=jmafeed",
        "[pgbouncer]",
        "auth_type = any",
        *(f"{name} = {value}" for name, value in settings.items()),
    ]

    def listens():
        with suppress(OSError), socket.create_connection(("127.0.0.1", port)):
            return True

    with tempfile.NamedTemporaryFile("w", suffix=".ini") as file:
        Path(file.name).write_text("\n".join(lines))
        Path(file.name).chmod(0o644)
        user = ["--user", "nobody"] if os.geteuid() == 0 else []  # it refuses to run as root
        process = await asyncio.create_subprocess_exec(program("pgbouncer"), "-q", *user, file.name)
        try:
            await until(listens)
            yield f"postgresql://jmafeed@127.0.0.1:{port}/postgres"
        finally:
            process.kill()
            await process.wait()
