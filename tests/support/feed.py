"""A loopback stand-in for JMA's web server: both Atom feeds, their telegrams, and bulletins.

async with serve_feed() as feed:
    feed.publish(raw, faults=["fail", "html"])  # the third download succeeds
    settings = AtomSettings(**feed.settings)
"""

import asyncio
import hashlib
from collections import Counter, defaultdict, deque
from contextlib import asynccontextmanager

from aiohttp import web

ERROR_PAGE = b"<!DOCTYPE html>\n<html><head><title>Not found</title></head><body></body></html>"
SHORT, LONG = "/feed/eqvol.xml", "/feed/eqvol_l.xml"


@asynccontextmanager
async def serve(app, port=0):
    """Run an aiohttp application on loopback, and give its origin."""
    runner = web.AppRunner(app, access_log=None, shutdown_timeout=0.05, handler_cancellation=True)
    await runner.setup()
    try:
        await web.TCPSite(runner, "127.0.0.1", port).start()
        yield f"http://127.0.0.1:{runner.addresses[0][1]}"
    finally:
        await runner.cleanup()


class Feed:
    """Faults are "fail" (500), "missing" (404), "busy" (503 with Retry-After), "stall", "html",
    "empty", "half" (a short body with status 200), "reset" (the connection drops mid-body), or an
    aiohttp response to send.
    """

    def __init__(self, short_length):
        self.origin = None
        self.short_length = short_length  # how many of the newest entries the short feed holds
        self.links = []  # oldest first
        self.long_links = []
        self.files = {}  # by path
        self.faults = defaultdict(deque)  # by path: what its next requests meet
        self.outage = None  # a fault that every request meets
        self.open = asyncio.Event()  # while it is clear, HTTP requests wait
        self.open.set()
        self.retry_after = "1"
        self.requests = Counter()  # by path
        self.unchanged = Counter()  # 304 answers, by path
        self.last_headers = None

    @property
    def url(self):
        return self.origin + SHORT

    @property
    def long_url(self):
        return self.origin + LONG

    @property
    def daily_list_url(self):
        return f"{self.origin}/daily_map/"

    @property
    def settings(self):
        return {"url": self.url, "long_url": self.long_url, "interval": 0.05, "timeout_s": 2}

    @property
    def environment(self):
        return {f"JMAFEED_ATOM__{key.upper()}": str(value) for key, value in self.settings.items()}

    def publish(self, raw, faults=()):
        """List a telegram in the short feed, and return its path."""
        path = f"/data/{len(self.links):06}.xml"
        self.files[path] = raw
        self.faults[path].extend(faults)
        self.links.append(self.origin + path)
        return path

    def publish_daily_list(self, day, content, faults=()):
        path = f"/daily_map/{day:%Y%m%d}.html"
        self.files[path] = content
        self.faults[path].extend(faults)
        return path

    def regenerate_long_feed(self):
        """What JMA does once an hour."""
        self.long_links = list(self.links)

    async def handle(self, request):
        path = request.path
        self.requests[path] += 1
        self.last_headers = request.headers
        await self.open.wait()
        if path in (SHORT, LONG):
            body = atom(self.long_links if path == LONG else self.links[-self.short_length :])
        else:
            body = self.files.get(path)
        if self.outage or self.faults.get(path):
            return await self._misbehave(self.outage or self.faults[path].popleft(), request, body)
        if body is None:
            return web.Response(status=404, body=ERROR_PAGE, content_type="text/html")
        etag = f'W/"{hashlib.sha256(body).hexdigest()[:32]}"'
        if request.headers.get("If-None-Match") == etag:
            self.unchanged[path] += 1
            return web.Response(status=304, headers={"ETag": etag})
        return web.Response(body=body, content_type="text/xml", headers={"ETag": etag})

    async def _misbehave(self, fault, request, body):
        match fault:
            case "fail":
                return web.Response(status=500)
            case "missing":
                return web.Response(status=404, body=ERROR_PAGE, content_type="text/html")
            case "busy":
                return web.Response(status=503, headers={"Retry-After": self.retry_after})
            case "html":
                return web.Response(body=ERROR_PAGE, content_type="text/html")
            case "empty":
                return web.Response()
            case "half":
                return web.Response(body=body[: len(body) // 2])
            case "stall" | "reset":
                response = web.StreamResponse(headers={"Content-Length": str(len(body))})
                await response.prepare(request)
                await response.write(body[: len(body) // 2])
                if fault == "stall":
                    await asyncio.Event().wait()
                request.transport.close()
                return response
        assert isinstance(fault, web.StreamResponse), f"unknown fault {fault!r}"
        return fault


def atom(links):
    entries = "".join(
        f'<entry><id>{link}</id><link type="application/xml" href="{link}"/></entry>'
        for link in reversed(links)
    )
    return (
        '<?xml version="1.0" encoding="utf-8"?>\n<feed xmlns="http://www.w3.org/2005/Atom">'
        f"<title>synthetic</title>{entries}</feed>"
    ).encode()


@asynccontextmanager
async def serve_feed(short_length=1000, port=0):
    feed = Feed(short_length)
    app = web.Application()
    app.router.add_get("/{path:.*}", feed.handle)
    async with serve(app, port) as feed.origin:
        yield feed
