"""What monitors ask: metrics, liveness and readiness."""

from aiohttp import web
from prometheus_client import REGISTRY
from prometheus_client.exposition import choose_encoder

from jmafeed.web.context import CONTEXT

routes = web.RouteTableDef()


@routes.get("/metrics")
async def metrics(request: web.Request) -> web.Response:
    encode, content_type = choose_encoder(request.headers.get("Accept", ""))
    return web.Response(body=encode(REGISTRY), headers={"Content-Type": content_type})


@routes.get("/healthz")
async def healthz(request: web.Request) -> web.Response:
    """An outage elsewhere is no reason to restart the daemon, so this looks at nothing else."""
    if await request.app[CONTEXT].is_alive():
        return web.Response(text="ok\n")
    return web.Response(status=503, text="the pipeline is stuck\n")


@routes.get("/readyz")
async def readyz(request: web.Request) -> web.Response:
    if request.app[CONTEXT].status().database_problem:
        return web.Response(status=503, text="the database is away\n")
    return web.Response(text="ok\n")
