"""Fetching what `jmafeed plot` draws. This imports matplotlib, so only that command imports it."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, BinaryIO

from jmafeed.catalog.query.contents import why_none
from jmafeed.catalog.query.hypocentre_list import count_over_8, list_entries
from jmafeed.catalog.query.hypocentres import load_hypocentres
from jmafeed.catalog.query.intensities import load_shaking
from jmafeed.charts.canvas.wording import Wording
from jmafeed.charts.catalog.listing import PAGE_ROWS, heading_line, text_line
from jmafeed.charts.catalog.view import view_of
from jmafeed.charts.kinds import ChartKind, Language, Subject, Timezone
from jmafeed.charts.maps.overlay import read_overlay
from jmafeed.charts.options import CatalogView, ChartError, ChartOptions
from jmafeed.cli.flags.options import with_catalog
from jmafeed.cli.plot_catalog import Catalog
from jmafeed.database.connections import Connection
from jmafeed.domain.rows import Network
from jmafeed.domain.selection import Selection


def chart_options(given: Mapping[str, Any], language: Language, timezone: Timezone) -> ChartOptions:
    overlays = (read_overlay(path.read_bytes(), str(path)) for path in given.get("overlay", ()))
    flags = {name.replace("-", "_"): value for name, value in given.items()}
    own = {name: flags[name] for name in flags.keys() & ChartOptions.__dataclass_fields__}
    return ChartOptions(language, timezone, overlays=tuple(overlays), **own)


def load(
    catalog: Catalog, kind: ChartKind, selection: Selection, given: Mapping[str, Any]
) -> object:
    match kind.subject:
        case Subject.CATALOG:
            return catalog.read(lambda each: _view(each, selection, listed=kind.name == "list"))
        case Subject.EARTHQUAKE:
            eventid = given.get("earthquake", selection.eventid)
            return catalog.read(lambda each: load_shaking(each, Network(kind.name), eventid))
        case Subject.EXPERIMENT:
            from jmafeed.cli.plot_forecasts import load_experiment

            return load_experiment(catalog, kind, given)


async def _view(connection: Connection, selection: Selection, *, listed: bool) -> CatalogView:
    async with connection.transaction(isolation="repeatable_read", readonly=True):
        hypocentres = await load_hypocentres(connection, selection)
        if len(hypocentres) == 0:
            raise ChartError(f"nothing to draw: {await why_none(connection, selection)}")
        view = replace(
            view_of(selection, hypocentres), over_8=await count_over_8(connection, selection)
        )
        if not listed:
            return view
        entries = [entry async for entry in list_entries(connection, selection, PAGE_ROWS)]
    return replace(view, entries=tuple(entries))


def write_list(stream: BinaryIO, selection: Selection, options: ChartOptions) -> None:
    say = Wording(options.language, options.timezone)

    async def write(connection: Connection) -> None:
        stream.write(heading_line(say).encode())
        async with connection.transaction(readonly=True):
            async for entry in list_entries(connection, selection):
                stream.write(text_line(say, entry).encode())

    with_catalog(write)
