"""Writing selected earthquakes in another program's format."""

from enum import StrEnum
from typing import BinaryIO, NamedTuple

from jmafeed.api.as_issued import read_selected
from jmafeed.api.data import CatalogData
from jmafeed.catalog.query.contents import why_none
from jmafeed.catalog.query.extract import Extract, snapshot
from jmafeed.database.connections import Connection
from jmafeed.domain.progress import Progress, no_progress
from jmafeed.domain.selection import Selection
from jmafeed.export import geojson, quakeml, tables
from jmafeed.export.format import encode

BATCH = 2000


class FormatName(StrEnum):
    CSV = "csv"
    GEOJSON = "geojson"
    QUAKEML = "quakeml"
    ZMAP = "zmap"
    PYCSEP = "pycsep"


class Exported(NamedTuple):
    written: int
    note: str | None = None  # why they are not more


def export_earthquakes(
    data: CatalogData,
    selection: Selection,
    name: FormatName,
    file: BinaryIO,
    progress: Progress = no_progress,
) -> Exported:
    """Write the selected earthquakes to `file`, oldest first."""
    format = {
        FormatName.CSV: tables.CSV,
        FormatName.GEOJSON: geojson.GEOJSON,
        FormatName.QUAKEML: quakeml.quakeml(),
        FormatName.ZMAP: tables.ZMAP,
        FormatName.PYCSEP: tables.PYCSEP,
    }[name]
    extract = Extract(selection, located_only=format.needs_location)

    async def write(connection: Connection) -> Exported:
        async with snapshot(connection):
            total = await extract.count(connection)
            selected = await Extract(selection).count(connection) if extract.located_only else total
            done = 0
            async for piece in encode(format, extract.batches(connection, BATCH)):
                file.write(piece)
                progress("exporting", done / max(total, 1))
                done += BATCH
        if selected == 0:
            return Exported(0, await why_none(connection, selection))
        if selected > total:
            return Exported(total, f"left out {selected - total:,} with no location")
        return Exported(total)

    return read_selected(data, selection, write)
