"""From a request for a chart to its figure, its file or its text."""

from collections.abc import Sequence
from dataclasses import replace
from typing import BinaryIO

from jmafeed.api.as_issued import read_selected
from jmafeed.api.data import CatalogData
from jmafeed.api.filters import PLACE_FILTERS
from jmafeed.api.plot.counts import counts_in_file, stored_counts
from jmafeed.api.plot.forecasts import load_experiment
from jmafeed.api.plot.parameters import load_fit
from jmafeed.api.plot.request import ChartRequest, Loaded
from jmafeed.catalog.query.agencies import with_one_agency
from jmafeed.catalog.query.contents import is_synthetic, why_none
from jmafeed.catalog.query.hypocentre_list import count_over_8, listed_earthquakes
from jmafeed.catalog.query.hypocentres import load_hypocentres
from jmafeed.catalog.query.intensities import load_shaking
from jmafeed.catalog.query.layers import load_layers
from jmafeed.catalog.query.mechanisms import load_mechanisms
from jmafeed.charts.canvas.figure import ChartFigure
from jmafeed.charts.canvas.wording import Wording
from jmafeed.charts.catalog.listing import PAGE_ROWS, heading_line, text_line
from jmafeed.charts.catalog.view import area_of, view_of
from jmafeed.charts.flags import MECHANISM_AXES, NO_LAYERS, ImageFormat
from jmafeed.charts.kinds import ChartKind, Subject
from jmafeed.charts.maps.overlay import Overlay, read_overlay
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
    kind, selection, given = request
    if kind.name == "parameters":
        loaded = load_fit(data, given, progress)
    elif kind.subject is Subject.EXPERIMENT:
        loaded = load_experiment(data, request)
    elif "file" in given:
        zone = Wording(options.language, options.timezone).zone
        loaded = Loaded(counts_in_file(given["file"], selection, zone), given["file"].name)
    else:
        # With as_issued, this spares replaying the telegrams from before that earthquake.
        chosen = selection.model_copy(update={"eventid": _eventid(request)})
        loaded = read_selected(data, chosen, lambda connection: _load(connection, request))
    options = replace(options, agency=loaded.agency, synthetic=loaded.synthetic)
    # A chart of files alone needs no database, unless it is asked for layers.
    if kind.has_map and (loaded.from_database or "layers" in given):
        options = replace(
            options, overlays=(*options.overlays, *_layers(data, given.get("layers")))
        )
    progress("drawing", 0.5)
    return draw(kind, loaded.subject, options)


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
            async for entry in listed_earthquakes(connection, request.selection):
                file.write(text_line(say, entry).encode())

    read_selected(data, request.selection, write)


def _chart_options(request: ChartRequest) -> ChartOptions:
    given = request.options
    fields = {name: given[name] for name in given.keys() & ChartOptions.__dataclass_fields__}
    if "time_zone" in given:
        fields["timezone"] = given["time_zone"]
    overlays = (read_overlay(path.read_bytes(), str(path)) for path in given.get("overlay", ()))
    if not request.kind.is_filtered and request.selection.model_fields_set & set(PLACE_FILTERS):
        if (area := area_of(request.selection)) is None:
            raise ChartError("limit the map by an area, four edges, a polygon or a circle")
        fields["area"] = area
    return ChartOptions(overlays=tuple(overlays), **fields)


def _layers(data: CatalogData, names: Sequence[str] | None) -> list[Overlay]:
    """The stored layers of these names, or all of them."""
    if names == (NO_LAYERS,):
        return []
    stored = {layer.name: layer for layer in data.read(load_layers)}
    if missing := [name for name in names or () if name not in stored]:
        raise ChartError(
            f"no layer is named {missing[0]!r}; stored: {', '.join(stored) or 'none'} "
            "(see `jmafeed fetch layers` and `jmafeed layers`)"
        )
    return [
        replace(read_overlay(layer.geometry.encode(), layer.name), credit=layer.attribution)
        for layer in stored.values()
        if names is None or layer.name in names
    ]


def _eventid(request: ChartRequest) -> str | None:
    eventid: str | None = request.options.get("earthquake", request.selection.eventid)
    return eventid


async def _load(connection: Connection, request: ChartRequest) -> Loaded:
    kind, selection = request.kind, request.selection
    async with connection.transaction(isolation="repeatable_read", readonly=True):
        synthetic = await is_synthetic(connection)
        subject: object
        agency: str | None = JMA  # stations' readings are all JMA's
        if kind.subject is Subject.CATALOG:
            counted = await with_one_agency(connection, selection)
            agency = counted.agency
            # The subtitle names any agency but JMA.
            subject = await _view(connection, kind, selection if agency == JMA else counted)
        elif kind.subject is Subject.STATION:
            subject = await stored_counts(connection, request.options["station"], selection)
        else:
            subject = await load_shaking(connection, Network(kind.name), _eventid(request))
        return Loaded(subject, agency, from_database=True, synthetic=synthetic)


async def _view(connection: Connection, kind: ChartKind, selection: Selection) -> CatalogView:
    hypocentres = await load_hypocentres(connection, selection)
    if len(hypocentres) == 0:
        raise ChartError(f"nothing to draw: {await why_none(connection, selection)}")
    over_8 = await count_over_8(connection, selection)
    view = replace(view_of(selection, hypocentres), over_8=over_8)
    if MECHANISM_AXES in kind.options:
        return replace(view, mechanisms=tuple(await load_mechanisms(connection, selection)))
    if kind.name != "list":
        return view
    entries = [entry async for entry in listed_earthquakes(connection, selection, PAGE_ROWS)]
    return replace(view, entries=tuple(entries))
