"""What monitors ask: metrics, liveness and readiness, all of the ingesting process."""

from typing import NamedTuple

from aiohttp import web
from prometheus_client import Metric
from prometheus_client.exposition import choose_encoder

from jmafeed.web.context import CONTEXT
from jmafeed.web.metrics import REGISTRY

routes = web.RouteTableDef()

CHECK_PATHS = ("/healthz", "/readyz")
MONITORING_PATHS = (*CHECK_PATHS, "/metrics")


class _Collected(NamedTuple):
    families: list[Metric]

    def collect(self) -> list[Metric]:
        return self.families


@routes.get("/metrics")
async def metrics(request: web.Request) -> web.Response:
    encode, content_type = choose_encoder(request.headers.get("Accept", ""))
    families = [*await request.app[CONTEXT].daemon.metrics(), *REGISTRY.collect()]
    return web.Response(body=encode(_Collected(families)), headers={"Content-Type": content_type})


@routes.get("/healthz")
async def healthz(request: web.Request) -> web.Response:
    """An outage elsewhere is no reason to restart the daemon, so this looks at nothing else."""
    if await request.app[CONTEXT].daemon.is_alive():
        return web.Response(text="ok\n")
    return web.Response(status=503, text="the pipeline is stuck\n")


@routes.get("/readyz")
async def readyz(request: web.Request) -> web.Response:
    if (await request.app[CONTEXT].daemon.status()).database_problem:
        return web.Response(status=503, text="the database is away\n")
    return web.Response(text="ok\n")
