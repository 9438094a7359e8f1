"""The page's routes. All but `/` lie under `/page/`, which is private to the page."""

from collections.abc import Awaitable, Callable
from pathlib import Path

from aiohttp import web

from jmafeed.web.page import drawing, readings

STATIC = Path(__file__).with_name("static")

_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; "
    "img-src 'self' blob:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; "
    "require-trusted-types-for 'script'; trusted-types 'none'"
)
_HEADERS = {
    "Content-Security-Policy": _POLICY,
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "no-referrer",
}


def add_to(app: web.Application) -> None:
    app.router.add_get("/", _file(STATIC / "index.html"))
    for path in STATIC.iterdir():
        app.router.add_get(f"/page/static/{path.name}", _file(path))
    readings.add_to(app)
    drawing.add_to(app)
    app.on_response_prepare.append(_add_headers)


def _file(path: Path) -> Callable[[web.Request], Awaitable[web.FileResponse]]:
    async def send(_: web.Request) -> web.FileResponse:
        return web.FileResponse(path)

    return send


async def _add_headers(request: web.Request, response: web.StreamResponse) -> None:
    if request.path == "/" or request.path.startswith("/page/"):
        response.headers.update(_HEADERS)
        # Or a browser could mix the modules of two releases.
        response.headers.setdefault("Cache-Control", "no-cache")
