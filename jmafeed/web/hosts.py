"""Refusing requests that are addressed to another host, as those of DNS rebinding are."""

import re
from collections.abc import Collection

from aiohttp import web
from aiohttp.typedefs import Handler, Middleware


def guard(allowed_hosts: Collection[str]) -> Middleware:
    """Each allowed host is in lower case. One without a port is allowed with any."""

    @web.middleware
    async def check(request: web.Request, handler: Handler) -> web.StreamResponse:
        host = request.headers.get("Host", "").lower()
        if host in allowed_hosts or re.sub(r":[0-9]*\Z", "", host) in allowed_hosts:
            return await handler(request)
        return web.Response(status=421, text="this Host is not among http.allowed_hosts\n")

    return check
