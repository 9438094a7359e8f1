"""A PostgreSQL of a test's own, on a loopback port, to crash, restart and replicate."""

import asyncio
import random
import shutil
import signal
import socket
import subprocess
from contextlib import asynccontextmanager, suppress

import asyncpg

from jmafeed.database.embedded.launcher import Launcher, remove_binary_copy
from tests.support.waiting import until


def free_port():
    """One below those that the kernel hands out, so that it stays free while its server is down."""
    while True:
        port = random.SystemRandom().randrange(15_000, 32_000)
        with suppress(OSError), socket.create_server(("127.0.0.1", port)):
            return port


def url_of(*clusters, name="postgres"):
    return f"postgresql://jmafeed@{','.join(f'127.0.0.1:{c.port}' for c in clusters)}/{name}"


class Cluster:
    def __init__(self, folder):
        folder.mkdir(parents=True)
        self.port = free_port()
        self.url = url_of(self)
        self._folder, self._home = folder, folder / "postgresql"
        self._data = self._home / "data"
        self._server = None

    def _configure(self, **settings):
        with (self._data / "postgresql.conf").open("a") as file:
            file.writelines(f"{name} = '{value}'\n" for name, value in settings.items())

    async def create(self):
        with Launcher(self._folder, self._home) as launcher:
            await asyncio.to_thread(launcher.create_cluster, self._data.name)
        # Only processes crash here, never the machine, so what is written need not be synced.
        self._configure(listen_addresses="127.0.0.1", port=self.port, fsync="off")

    async def follow(self, primary):
        """Become the synchronous standby of a primary that has not been started yet."""
        subprocess.run(["cp", "-a", primary._home, self._home], check=True)
        (self._data / "standby.signal").touch()
        conninfo = f"host=127.0.0.1 port={primary.port} user=jmafeed"
        self._configure(port=self.port, primary_conninfo=conninfo, wal_retrieve_retry_interval=100)
        primary._configure(synchronous_standby_names="*")

    async def start(self):
        with Launcher(self._folder, self._home) as launcher:
            self._server = launcher.start_server(self._data.name)
        await until(self._answers)

    async def _answers(self, sql="SELECT true"):
        assert self._server.poll() is None, (self._home / "server.log").read_text()
        with suppress(OSError, asyncpg.CannotConnectNowError, asyncpg.SerializationError):
            return await self.fetchval(sql)
        return False

    async def crash(self):
        """Stop at once, with no checkpoint: the next start has to recover."""
        if self._server:
            self._server.send_signal(signal.SIGQUIT)
            await asyncio.to_thread(self._server.wait)

    async def keep_copy(self):
        """Crash, and set aside the files as they are: a standby that gets nothing more."""
        await self.crash()
        subprocess.run(["cp", "-a", self._data, self._home / "copy"], check=True)
        await self.start()

    async def fall_back_to_copy(self):
        """Crash, and come back on the same port without what was committed since `keep_copy`."""
        await self.crash()
        shutil.rmtree(self._data)
        (self._home / "copy").rename(self._data)
        await self.start()

    async def promote(self):
        """As pg_ctl does it. A query that waited for the promotion could conflict with replay."""
        (self._data / "promote").touch()
        self._server.send_signal(signal.SIGUSR1)
        await until(lambda: self._answers("SELECT NOT pg_is_in_recovery()"))

    async def fetchval(self, sql):
        connection = await asyncpg.connect(self.url)
        try:
            return await connection.fetchval(sql)
        finally:
            connection.terminate()


@asynccontextmanager
async def own_cluster(folder):
    """Neither created nor started yet, and stopped after the block."""
    cluster = Cluster(folder)
    try:
        yield cluster
    finally:
        await cluster.crash()
        remove_binary_copy(folder)
