"""From a request for a chart to its figure, its file or its text."""

from dataclasses import replace
from typing import BinaryIO

from jmafeed.api.as_issued import read_selected
from jmafeed.api.data import CatalogData
from jmafeed.api.plot.forecasts import load_experiment
from jmafeed.api.plot.request import ChartRequest
from jmafeed.catalog.query.agencies import with_one_agency
from jmafeed.catalog.query.contents import is_synthetic, why_none
from jmafeed.catalog.query.hypocentre_list import count_over_8, list_entries
from jmafeed.catalog.query.hypocentres import load_hypocentres
from jmafeed.catalog.query.intensities import load_shaking
from jmafeed.charts.canvas.figure import ChartFigure
from jmafeed.charts.canvas.wording import Wording
from jmafeed.charts.catalog.listing import PAGE_ROWS, heading_line, text_line
from jmafeed.charts.catalog.view import view_of
from jmafeed.charts.kinds import ImageFormat, Subject
from jmafeed.charts.maps.overlay import read_overlay
from jmafeed.charts.options import CatalogView, ChartError, ChartOptions
from jmafeed.charts.render import draw
from jmafeed.database.connections import Connection
from jmafeed.domain.agencies import JMA
from jmafeed.domain.progress import Progress, no_progress
from jmafeed.domain.rows import Network
from jmafeed.domain.selection import Selection


def figure(
    data: CatalogData, request: ChartRequest, progress: Progress = no_progress
) -> ChartFigure:
    """Load what the chart shows, and draw it."""
    options = _chart_options(request)
    progress("reading", 0)
    if request.kind.subject is Subject.EXPERIMENT:
        subject, synthetic = load_experiment(data, request)
    else:
        subject, synthetic = read_selected(
            data, request.selection, lambda connection: _load(connection, request)
        )
    progress("drawing", 0.5)
    return draw(request.kind, subject, replace(options, synthetic=synthetic))


def image(
    data: CatalogData, request: ChartRequest, format: ImageFormat, progress: Progress = no_progress
) -> bytes:
    """The chart as the content of a PNG, SVG or PDF file."""
    return figure(data, request, progress).encode(format)


def write_list(data: CatalogData, request: ChartRequest, file: BinaryIO) -> None:
    """Write the hypocentre list as text, with every selected earthquake."""
    options = _chart_options(request)
    say = Wording(options.language, options.timezone)

    async def write(connection: Connection) -> None:
        file.write(heading_line(say).encode())
        async with connection.transaction(readonly=True):
            async for entry in list_entries(connection, request.selection):
                file.write(text_line(say, entry).encode())

    read_selected(data, request.selection, write)


def _chart_options(request: ChartRequest) -> ChartOptions:
    given = request.options
    fields = {name: given[name] for name in given.keys() & ChartOptions.__dataclass_fields__}
    if "time_zone" in given:
        fields["timezone"] = given["time_zone"]
    overlays = (read_overlay(path.read_bytes(), str(path)) for path in given.get("overlay", ()))
    return ChartOptions(overlays=tuple(overlays), **fields)


async def _load(connection: Connection, request: ChartRequest) -> tuple[object, bool]:
    """The chart's subject, and whether it is the demo's synthetic data."""
    kind, selection = request.kind, request.selection
    async with connection.transaction(isolation="repeatable_read", readonly=True):
        synthetic = await is_synthetic(connection)
        if kind.subject is Subject.CATALOG:
            return await _view(connection, selection, listed=kind.name == "list"), synthetic
        eventid = request.options.get("earthquake", selection.eventid)
        return await load_shaking(connection, Network(kind.name), eventid), synthetic


async def _view(connection: Connection, selection: Selection, *, listed: bool) -> CatalogView:
    if (counted := await with_one_agency(connection, selection)).agency != JMA:
        selection = counted  # so that the chart names the agency
    hypocentres = await load_hypocentres(connection, selection)
    if len(hypocentres) == 0:
        raise ChartError(f"nothing to draw: {await why_none(connection, selection)}")
    over_8 = await count_over_8(connection, selection)
    view = replace(view_of(selection, hypocentres), over_8=over_8)
    if not listed:
        return view
    entries = [entry async for entry in list_entries(connection, selection, PAGE_ROWS)]
    return replace(view, entries=tuple(entries))
