"""Writing the catalog to a file."""

import sys
from contextlib import nullcontext
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, BinaryIO

import typer

from jmafeed.cli.flags.filters import with_filters
from jmafeed.cli.flags.options import with_catalog
from jmafeed.cli.progress import progress_bar
from jmafeed.files.atomic import atomic_write

if TYPE_CHECKING:
    from jmafeed.database.connections import Connection
    from jmafeed.domain.selection import Selection
    from jmafeed.export.format import ExportFormat

app = typer.Typer()

BATCH = 2000


class FormatName(StrEnum):
    CSV = "csv"
    GEOJSON = "geojson"
    QUAKEML = "quakeml"
    ZMAP = "zmap"
    PYCSEP = "pycsep"


@app.command()
@with_filters
def export(
    format: Annotated[FormatName, typer.Option(case_sensitive=False, help="What to write.")],
    selection: "Selection",
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", dir_okay=False, help="Instead of stdout.")
    ] = None,
) -> None:
    """Write the earthquakes that pass the filters, oldest first.

    Example: jmafeed export --format csv --starttime 2024-01-01 --minmagnitude 4 --out m4.csv
    """
    from jmafeed.export import geojson, quakeml, tables

    chosen = {
        FormatName.CSV: tables.CSV,
        FormatName.GEOJSON: geojson.GEOJSON,
        FormatName.QUAKEML: quakeml.quakeml(),
        FormatName.ZMAP: tables.ZMAP,
        FormatName.PYCSEP: tables.PYCSEP,
    }[format]
    with atomic_write(out) if out else nullcontext(sys.stdout.buffer) as file:
        written, note = with_catalog(lambda c: _write(c, selection, chosen, file))
        file.flush()
    print(f"exported {written:,} earthquake{'s' * (written != 1)}{note}", file=sys.stderr)


async def _write(
    connection: "Connection", selection: "Selection", format: "ExportFormat", file: BinaryIO
) -> tuple[int, str]:
    """Returns how many earthquakes were written, and a note of why they are not more."""
    from jmafeed.catalog.query.contents import why_none
    from jmafeed.catalog.query.extract import Extract, snapshot
    from jmafeed.export.format import encode

    extract = Extract(selection, located_only=format.needs_location)
    async with snapshot(connection):
        total = await extract.count(connection)
        selected = await Extract(selection).count(connection) if extract.located_only else total
        with nullcontext() if file.isatty() else progress_bar() as show:
            done = 0
            async for piece in encode(format, extract.batches(connection, BATCH)):
                file.write(piece)
                if show:
                    show("exporting", done / max(total, 1))
                done += BATCH
    if selected == 0:
        return 0, f"; {await why_none(connection, selection)}"
    return total, f"; left out {selected - total:,} with no location" if selected > total else ""
