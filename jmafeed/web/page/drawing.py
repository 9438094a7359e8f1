"""The routes whose answers are made by a child process: charts and shorelines."""

import asyncio
from datetime import datetime

from aiohttp import web

from jmafeed.api.errors import ArgumentError
from jmafeed.charts.flags import ImageFormat, Option
from jmafeed.charts.kinds import KINDS
from jmafeed.tables.areas import AREAS
from jmafeed.web.context import CONTEXT
from jmafeed.web.page.children import Children
from jmafeed.web.page.plot_arguments import offered_options, plot_arguments

_CONTENT_TYPES: dict[str, str] = {
    ImageFormat.PNG: "image/png",
    ImageFormat.SVG: "image/svg+xml",
    ImageFormat.PDF: "application/pdf",
}


def add_to(app: web.Application) -> None:
    environment = app[CONTEXT].child_environment
    app.router.add_get("/page/charts", _kinds)
    app.router.add_get("/page/charts/{kind}", _Charts(Children(environment)).get, allow_head=False)
    # With a queue of its own, so that the live map does not wait behind charts.
    app.router.add_get("/page/shores", _Shores(Children(environment)).get)


async def _kinds(_: web.Request) -> web.Response:
    """What the page needs to build its form."""
    kinds = [
        {
            "name": kind.name,
            "title": {"en": kind.title_en, "ja": kind.title_ja},
            "filtered": kind.is_filtered,
            "map": kind.has_map,
            "options": [
                {
                    "name": option.name,
                    "label": {"en": option.label_en, "ja": option.label_ja},
                    "type": _field_type(option),
                    "example": option.example,
                    "choices": option.choices or None,
                }
                for option in offered_options(kind)
            ],
        }
        for kind in KINDS.values()
    ]
    return web.json_response({"kinds": kinds, "areas": list(AREAS)})


def _field_type(option: Option) -> str:
    if option.length:
        return "str"
    return "time" if option.type is datetime else option.type.__name__


class _Charts:
    def __init__(self, children: Children) -> None:
        self._children = children

    async def get(self, request: web.Request) -> web.Response:
        kind = request.match_info["kind"]
        try:
            arguments = plot_arguments(kind, request.query)
        except ArgumentError as error:
            raise web.HTTPBadRequest(text=str(error)) from None
        format = arguments.format
        return web.Response(
            body=await self._children.output_of("jmafeed.web.page.chart_process", *arguments),
            content_type=_CONTENT_TYPES[format],
            headers={"Content-Disposition": f'attachment; filename="{kind}.{format}"'},
        )


class _Shores:
    def __init__(self, children: Children) -> None:
        self._children = children
        self._making = asyncio.Lock()
        self._gzipped = b""

    async def get(self, _: web.Request) -> web.Response:
        async with self._making:
            if not self._gzipped:
                with await self._children.output_of("jmafeed.web.page.shores") as output:
                    self._gzipped = output.read()
        return web.Response(
            body=self._gzipped,
            content_type="application/json",
            headers={"Content-Encoding": "gzip", "Cache-Control": "private, max-age=3600"},
        )
