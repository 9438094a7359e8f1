"""A loopback port in front of the shared test database, so that one test can lose it."""

import asyncio
from contextlib import asynccontextmanager, suppress
from urllib.parse import parse_qs, urlsplit


class Relay:
    def __init__(self, socket_path):
        self.url = None
        self.is_up = True
        self._socket_path = socket_path
        self._flowing = asyncio.Event()
        self._flowing.set()
        self._writers = []

    def cut(self):
        """Drop every connection, and each new one."""
        self.is_up = False
        while self._writers:
            self._writers.pop().transport.abort()

    def freeze(self):
        """Keep the connections, but pass nothing on."""
        self._flowing.clear()

    def restore(self):
        self.is_up = True
        self._flowing.set()

    async def accept(self, reader, writer):
        self._writers.append(writer)
        if not self.is_up:
            return self.cut()
        far_reader, far_writer = await asyncio.open_unix_connection(self._socket_path)
        self._writers.append(far_writer)
        await asyncio.gather(self._pump(reader, far_writer), self._pump(far_reader, writer))
        return None

    async def _pump(self, reader, writer):
        with suppress(ConnectionError):
            while data := await reader.read(2**16):
                await self._flowing.wait()
                writer.write(data)
        writer.close()


@asynccontextmanager
async def relayed(database_url):
    parts = urlsplit(database_url)
    relay = Relay(f"{parse_qs(parts.query)['host'][0]}/.s.PGSQL.5432")
    async with await asyncio.start_server(relay.accept, "127.0.0.1", 0) as server:
        port = server.sockets[0].getsockname()[1]
        relay.url = f"postgresql://jmafeed@127.0.0.1:{port}{parts.path}"
        try:
            yield relay
        finally:
            relay.restore()
            relay.cut()
