"""The token that guards every route but the health checks."""

import base64
import hmac

from aiohttp import web
from aiohttp.typedefs import Handler, Middleware
from pydantic import SecretStr

from jmafeed.web.health import CHECK_PATHS

# A browser cannot be made to send a bearer token, but asks for a password when offered Basic.
_CHALLENGES = [
    ("WWW-Authenticate", 'Bearer realm="jmafeed"'),
    ("WWW-Authenticate", 'Basic realm="jmafeed", charset="UTF-8"'),
]


def guard(token: SecretStr) -> Middleware:
    expected = token.get_secret_value().encode()

    @web.middleware
    async def check(request: web.Request, handler: Handler) -> web.StreamResponse:
        offered = _offered(request.headers.get("Authorization", ""))
        if request.path in CHECK_PATHS or hmac.compare_digest(offered, expected):
            return await handler(request)
        return web.Response(
            status=401,
            headers=_CHALLENGES,
            text="send http.token as a bearer token, or as the password with any user name\n",
        )

    return check


def _offered(authorization: str) -> bytes:
    scheme, _, credentials = authorization.partition(" ")
    if scheme.lower() == "bearer":
        return credentials.strip().encode(errors="replace")
    if scheme.lower() == "basic":
        try:
            return base64.b64decode(credentials).partition(b":")[2]
        except ValueError:
            return b""
    return b""
