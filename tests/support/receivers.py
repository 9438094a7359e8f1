"""What sinks deliver to: a webhook receiver, and a real nats-server. Both can be restarted."""

import asyncio
import base64
import json
import socket
from contextlib import suppress

from aiohttp import web
from standardwebhooks import Webhook

from tests.support.needs import program
from tests.support.waiting import until

SECRET = "whsec_" + base64.b64encode(b"a synthetic secret for the tests").decode()


class Receiver:
    """Takes only what the reference library verifies. `replies` come before the usual 204s."""

    def __init__(self, *replies, secret=SECRET):
        self.replies, self.tries, self.events = list(replies), [], []
        self.open = asyncio.Event()
        self.open.set()
        self._secret, self._runner = secret, None
        # Bound for good, so that no other test is given the port while this one is down.
        self._reservation = socket.socket()
        self._reservation.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        self._reservation.bind(("127.0.0.1", 0))
        self._port = self._reservation.getsockname()[1]
        self.url = f"http://127.0.0.1:{self._port}/hook/synthetic-path-token"

    @property
    def seqs(self):
        return [event["seq"] for event in self.events]

    async def _take(self, request):
        event = Webhook(self._secret).verify(await request.read(), dict(request.headers))
        assert request.content_type == "application/cloudevents+json"
        assert request.headers["webhook-id"] == event["id"]
        self.tries.append(event["seq"])
        await self.open.wait()
        if self.replies:
            return self.replies.pop(0)
        self.events.append(event)
        return web.Response(status=204)

    async def start(self):
        app = web.Application()
        app.router.add_route("*", "/{path:.*}", self._take)
        self._runner = web.AppRunner(app, shutdown_timeout=0.1, access_log=None)
        await self._runner.setup()
        await web.TCPSite(self._runner, "127.0.0.1", self._port, reuse_address=True).start()

    async def stop(self):
        await self._runner.cleanup()

    async def __aenter__(self):
        await self.start()
        return self

    async def __aexit__(self, *_):
        await self.stop()
        self._reservation.close()


class NatsServer:
    PASSWORD = "synthetic-password"

    def __init__(self, folder, jetstream=True):
        self._folder, self._port, self._jetstream = folder, -1, jetstream
        self._program = program("nats-server")

    @property
    def url(self):
        return f"nats://user:{self.PASSWORD}@127.0.0.1:{self._port}"

    async def start(self):
        self._process = await asyncio.create_subprocess_exec(
            *(self._program, "-a", "127.0.0.1", "-p", str(self._port)),
            *(("-js", "-sd", self._folder) if self._jetstream else ()),
            *("--user", "user", "--pass", self.PASSWORD, "--ports_file_dir", self._folder),
            stderr=asyncio.subprocess.DEVNULL,
        )

        def port():
            with suppress(FileNotFoundError, ValueError):
                ports = self._folder / f"nats-server_{self._process.pid}.ports"
                return int(json.loads(ports.read_text())["nats"][0].rpartition(":")[2])

        self._port = await until(port)

    async def stop(self):
        with suppress(ProcessLookupError):
            self._process.terminate()
        await self._process.wait()

    async def messages(self, stream="jmafeed"):
        import nats

        async with await nats.connect(self.url) as client:
            context = client.jetstream(timeout=30)
            try:
                count = (await context.stream_info(stream)).state.messages
            except nats.js.errors.NotFoundError:
                return []
            return [await context.get_msg(stream, n + 1) for n in range(count)]

    async def seqs(self):
        return [json.loads(message.data)["seq"] for message in await self.messages()]

    async def __aenter__(self):
        await self.start()
        return self

    async def __aexit__(self, *_):
        await self.stop()
