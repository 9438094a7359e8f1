"""Writing selected earthquakes, or their readings or mechanisms, in another program's format."""

from collections.abc import AsyncIterator
from enum import StrEnum
from typing import BinaryIO, NamedTuple, cast

from jmafeed.api.as_issued import read_selected
from jmafeed.api.data import CatalogData
from jmafeed.api.errors import ArgumentError
from jmafeed.catalog.query.contents import why_none
from jmafeed.catalog.query.extract import Extract, Rows, snapshot
from jmafeed.catalog.query.views import ViewName, open_view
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


class ExportSubject(StrEnum):
    """Each is the name of a view, with a dash for the underscore."""

    EARTHQUAKES = "earthquakes"
    INTENSITIES = "intensities"
    REALTIME_INTENSITIES = "realtime-intensities"
    MECHANISMS = "mechanisms"


_ROW_FORMATS = {FormatName.CSV: tables.csv_format, FormatName.GEOJSON: geojson.geojson_format}


class Exported(NamedTuple):
    written: int
    note: str | None = None  # why they are not more, or what else the user should know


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
    extract = Extract(
        selection, located_only=format.needs_location, with_mechanisms=name is FormatName.QUAKEML
    )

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


def export_view(
    data: CatalogData, selection: Selection, what: ExportSubject, name: FormatName, file: BinaryIO
) -> Exported:
    """Write a view's rows for the selected earthquakes to `file`, with their positions."""
    if name not in _ROW_FORMATS:
        raise ArgumentError(f"{what} are written as {' or '.join(_ROW_FORMATS)}", "--format")
    view = cast(ViewName, what.replace("-", "_"))

    async def write(connection: Connection) -> Exported:
        written = unplaced = 0

        async def counting(batches: AsyncIterator[Rows]) -> AsyncIterator[Rows]:
            nonlocal written, unplaced
            async for rows in batches:
                written += len(rows)
                unplaced += sum(row["latitude"] is None for row in rows)
                yield rows

        async with snapshot(connection):
            columns, batches = await open_view(connection, view, selection, BATCH)
            format = _ROW_FORMATS[name]([column.name for column in columns])
            async for piece in encode(format, counting(batches)):
                file.write(piece)
            if not written and not await Extract(selection).count(connection, most=1):
                return Exported(0, await why_none(connection, selection))
        notes = {
            "the selected earthquakes have none": not written,
            f"{unplaced:,} have no position: see `jmafeed stations --help`": unplaced
            and what is not ExportSubject.MECHANISMS,
            "--as-of chose the earthquakes, but the readings are today's: "
            "--as-issued gives those of the time": written and selection.as_of,
        }
        return Exported(written, "; ".join(note for note, holds in notes.items() if holds) or None)

    return read_selected(data, selection, write)
