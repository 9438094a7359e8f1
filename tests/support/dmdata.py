"""A loopback stand-in for DMDATA.JP, written from its API reference.

async with serve_dmdata() as dmdata:
    settings = DmdataSettings(**dmdata.settings)
    ...
    await dmdata.connected()
    await dmdata.publish(raw)
"""

import asyncio
import base64
import gzip
import hashlib
import io
import itertools
import json
import secrets
import tarfile
import zipfile
from collections import Counter, defaultdict, deque
from contextlib import asynccontextmanager, suppress
from dataclasses import dataclass

from aiohttp import web

from jmafeed.domain.vocabulary import JST, utc_now
from tests.support.feed import serve
from tests.support.waiting import until

KEY = "AKe.synthetic-key"
LISTED = "telegram.earthquake"
TITLES = {
    "リアルタイム震度": "eew.realtime",
    "緊急地震速報（警報）": "eew.warning",
    "緊急地震速報": "eew.forecast",
}
CLASSIFICATIONS = {LISTED, *TITLES.values()}


@dataclass
class Socket:
    id: int
    ticket: str | None
    classifications: list
    app_name: str | None
    status: str = "waiting"  # an "open" one takes a slot
    endpoint: str | None = None
    websocket: web.WebSocketResponse | None = None
    transport: asyncio.Transport | None = None
    silent: bool = False


def data_frame(raw, classification=LISTED, compression="gzip", encoding="base64", format="xml"):
    packed = raw
    if compression == "gzip":
        packed = gzip.compress(raw, compresslevel=1, mtime=0)
    elif compression == "zip":
        with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
            archive.writestr("telegram.xml", raw)
        packed = buffer.getvalue()
    return {
        "type": "data",
        "version": "2.0",
        "id": hashlib.sha384(packed).hexdigest(),
        "classification": classification,
        "format": format,
        "compression": compression,
        "encoding": encoding,
        "body": (base64.b64encode(packed) if encoding == "base64" else packed).decode(),
    }


def classify(raw):
    title = raw[:1000].partition(b"<Title>")[2]
    return next((name for text, name in TITLES.items() if title.startswith(text.encode())), LISTED)


def error(status, message):
    body = {"status": "error", "error": {"code": status, "message": message}}
    return web.json_response(body, status=status)


class Dmdata:
    def __init__(self, slots, contracts, clock):
        self.origin = None
        self.slots = slots
        self.contracts = set(contracts)
        self.clock = clock
        self.refusal = 402  # for a classification not contracted; None leaves it out instead
        self.names_refused = True  # as the live service does; its reference does not
        self.forbidden = set()  # classifications that the key lacks the permission for
        self.blocked_ids = set()  # each download of one of these meets a 429
        self.page_size = 100
        self.outage = None  # a status that every HTTP request meets
        self.open = asyncio.Event()  # while it is clear, HTTP requests wait
        self.open.set()
        self.faults = defaultdict(deque)  # by route name: the next responses
        self.dead_endpoints = set()
        self.keeps_history = True  # turn off to publish without end in flat memory
        self.sockets = {}
        self.tickets = []
        self.pongs = []
        self.deleted = []
        self.requests = Counter()  # by route name
        self.history = {}  # by id, oldest first: classification, time, bytes
        self.archives = {}  # by id: classification, day, bytes
        self._ids = itertools.count(1)

    @property
    def settings(self):
        sockets = self.origin.replace("http", "ws")
        return {
            "api_key": KEY,
            "api_url": f"{self.origin}/v2",
            "data_url": f"{self.origin}/v1",
            "endpoints": [f"{sockets}/{place}/v2/websocket" for place in ("tokyo", "osaka")],
        }

    @property
    def environment(self):
        return {
            f"JMAFEED_DMDATA__{key.upper()}": value if isinstance(value, str) else json.dumps(value)
            for key, value in self.settings.items()
        }

    @property
    def live(self):
        """The sockets that frames reach."""
        return [s for s in self.sockets.values() if s.websocket is not None and not s.silent]

    async def connected(self, count=2):
        await until(lambda: len(self.live) == count)

    async def publish(self, raw, classification=None, **form):
        """Send a telegram to each entitled socket, and return how many there were."""
        classification = classification or classify(raw)
        frame = data_frame(raw, classification, **form)
        if self.keeps_history:
            self.history[frame["id"]] = classification, self.clock(), raw
        entitled = self.live if classification in self.contracts else []
        sockets = [socket for socket in entitled if classification in socket.classifications]
        await self.send(frame, sockets)
        return len(sockets)

    async def send(self, message, sockets=None):
        text = message if isinstance(message, str) else json.dumps(message)
        for socket in self.live if sockets is None else sockets:
            with suppress(ConnectionError):
                if socket.websocket is not None:
                    await socket.websocket.send_str(text)

    def cut(self, sockets=None):
        """Drop connections with no goodbye. Like the real ones, they keep their slots."""
        for socket in self.live if sockets is None else sockets:
            socket.silent = True
            socket.transport.abort()

    def silence(self, sockets=None):
        """Leave connections open, but send and answer nothing. They keep their slots."""
        for socket in self.live if sockets is None else sockets:
            socket.silent = True

    async def end(self, code, sockets=None):
        for socket in self.live if sockets is None else sockets:
            websocket, socket.status = socket.websocket, "closed"
            if websocket is not None and not socket.silent:
                socket.silent = True
                await self.send(
                    {"type": "error", "error": "", "code": code, "close": True}, [socket]
                )
                await websocket.close()

    def add_foreign_socket(self):
        """Another program's socket on the same account."""
        socket = Socket(next(self._ids), None, [LISTED], "someone else", "open")
        self.sockets[socket.id] = socket
        return socket

    def close_days(self):
        """Archive all that was published. A client looks twice an hour, and on each new socket."""
        groups = defaultdict(dict)
        for telegram_id, (classification, time, raw) in self.history.items():
            files = groups[classification, time.astimezone(JST).date()]
            files |= {f"{telegram_id}.xml": raw, f"{telegram_id}.json": b"{}"}
        self.archives = {}
        for (classification, day), files in groups.items():
            with tarfile.open(fileobj=(buffer := io.BytesIO()), mode="w:gz") as archive:
                for name, content in ({"telegrams.json": b"[]"} | files).items():
                    member = tarfile.TarInfo(name)
                    member.size = len(content)
                    archive.addfile(member, io.BytesIO(content))
            self.archives[secrets.token_urlsafe()] = classification, day, buffer.getvalue()

    @web.middleware
    async def _guard(self, request, handler):
        name = request.match_info.route.name
        self.requests[name] += 1
        await self.open.wait()
        if self.outage:
            return error(self.outage, "Refused.")
        if self.faults[name]:
            return self.faults[name].popleft()
        expected = f"Basic {base64.b64encode(f'{KEY}:'.encode()).decode()}"
        if name != "websocket" and request.headers.get("Authorization") != expected:
            return error(401, "Authentication required.")
        return await handler(request)

    def _full(self):
        return sum(socket.status == "open" for socket in self.sockets.values()) >= self.slots

    async def _start(self, request):
        asked = await request.json()
        granted = [name for name in asked["classifications"] if name in self.contracts]
        if len(asked.get("appName", "").encode()) > 24:
            return error(400, "The `appName` is up to 24 bytes.")
        if self.forbidden & set(asked["classifications"]):
            return error(403, "Insufficient scope for socket.start.")
        if not granted or (self.refusal and granted != asked["classifications"]):
            lacking = next(name for name in asked["classifications"] if name not in granted)
            named = f" [{lacking}]" if self.names_refused else ""
            return error(self.refusal or 402, f"No contract.{named}")
        if self._full():
            return error(409, "The maximum number of simultaneous connections is full.")
        ticket = f"Tik{secrets.token_hex(12)}"
        socket = Socket(next(self._ids), ticket, granted, asked.get("appName"))
        self.sockets[socket.id] = socket
        self.tickets.append(ticket)
        url = f"{self.settings['endpoints'][0]}?ticket={ticket}"
        websocket = {"id": str(socket.id), "url": url, "protocol": ["dmdata.v2"], "expiration": 300}
        reply = {"ticket": ticket, "websocket": websocket, "classifications": granted}
        return web.json_response({"status": "ok"} | reply)

    async def _close(self, request):
        socket = self.sockets.get(int(request.match_info["id"]))
        if socket is None or socket.status == "closed":
            return error(404, "Not found.")
        self.deleted.append(socket.id)
        await self.end(4808, [socket])
        return web.Response()

    async def _websocket(self, request):
        ticket, endpoint = request.query.get("ticket", ""), request.match_info["endpoint"]
        socket = next((s for s in self.sockets.values() if s.ticket == ticket), None)
        if socket:
            socket.ticket = None
        if endpoint in self.dead_endpoints:
            return web.Response(status=502)
        websocket = web.WebSocketResponse(protocols=["dmdata.v2"], timeout=0.5)
        await websocket.prepare(request)
        if socket is None or self._full():
            code = 4409 if socket else 4404
            await websocket.send_json({"type": "error", "code": code, "close": True})
            return websocket
        socket.status, socket.endpoint, socket.transport = "open", endpoint, request.transport
        socket.websocket = websocket
        try:
            await websocket.send_json({"type": "start", "socketId": socket.id})
            async for message in websocket:
                if socket.silent or message.type != web.WSMsgType.TEXT:
                    continue
                if (said := message.json())["type"] == "ping":
                    await self.send(said | {"type": "pong"}, [socket])
                else:
                    self.pongs.append(said["pingId"])
        finally:
            socket.websocket = None
            if not socket.silent:
                socket.status = "closed"
        return websocket

    async def _list_sockets(self, request):
        sockets = [s for s in self.sockets.values() if s.status == request.query["status"]]
        return page(request, [{"id": s.id, "appName": s.app_name} for s in sockets])

    async def _list_telegrams(self, request):
        if LISTED not in self.contracts:
            return error(402, "No contract.")
        items = [
            {"id": telegram_id, "receivedTime": time.isoformat()}
            for telegram_id, (classification, time, _) in self.history.items()
            if classification == LISTED
        ]
        return page(request, items, self.page_size)

    async def _list_archives(self, request):
        """DMDATA's documents and its users disagree on which end is left out, so both are."""
        first, end = request.query["datetime"].split("~")
        items = [
            {"id": archive_id, "classification": classification, "date": str(day)}
            for archive_id, (classification, day, _) in self.archives.items()
            if first < str(day) < end and classification in self.contracts
        ]
        return page(request, items)

    async def _contracts(self, request):
        items = [{"classification": c, "isValid": c in self.contracts} for c in CLASSIFICATIONS]
        return web.json_response({"status": "ok", "items": items})

    async def _download(self, request):
        if request.match_info["id"] in self.blocked_ids:
            return web.Response(status=429, text="Too many requests")
        found = (self.history | self.archives).get(request.match_info["id"])
        return web.Response(body=found[2]) if found else web.Response(status=404, text="Not found")

    async def _stations(self, request):
        network = request.match_info["network"]
        if {"earthquake": LISTED, "realtime": "eew.realtime"}[network] not in self.contracts:
            return error(402, "No contract.")
        return web.json_response({"status": "ok", "items": [{"name": f"synthetic {network}"}]})

    def application(self):
        app = web.Application(middlewares=[self._guard])
        for method, path, handler, name in [
            ("POST", "/v2/socket", self._start, "start"),
            ("GET", "/v2/socket", self._list_sockets, "sockets"),
            ("DELETE", "/v2/socket/{id}", self._close, "close"),
            ("GET", "/{endpoint}/v2/websocket", self._websocket, "websocket"),
            ("GET", "/v2/contract", self._contracts, "contracts"),
            ("GET", "/v2/telegram", self._list_telegrams, "telegrams"),
            ("GET", "/v2/archive", self._list_archives, "archives"),
            ("GET", "/v2/parameter/{network}/station", self._stations, "stations"),
            ("GET", "/v1/archive/{id}", self._download, "archive"),
            ("GET", "/v1/{id}", self._download, "telegram"),
        ]:
            app.router.add_route(method, path, handler, name=name)
        return app


def page(request, items, size=100):
    """Newest first, from a cursor that stays good while items are added."""
    end = int(request.query.get("cursorToken", len(items)))
    start = max(end - min(int(request.query.get("limit", 20)), size), 0)
    reply = {"status": "ok", "items": items[start:end][::-1]}
    return web.json_response(reply | ({"nextToken": str(start)} if start else {}))


@asynccontextmanager
async def serve_dmdata(slots=4, contracts=CLASSIFICATIONS, clock=utc_now, port=0):
    dmdata = Dmdata(slots, contracts, clock)
    async with serve(dmdata.application(), port) as dmdata.origin:
        yield dmdata
