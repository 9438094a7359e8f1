"""Writing the catalog to a file."""

import sys
from contextlib import nullcontext
from pathlib import Path
from typing import Annotated

import typer

from jmafeed.api.export import ExportSubject, FormatName, export_earthquakes, export_view
from jmafeed.api.filters import selection_of
from jmafeed.cli.configured import catalog_data
from jmafeed.cli.flags.filters import Filters, with_filters
from jmafeed.cli.progress import progress_bar
from jmafeed.domain.plurals import plural
from jmafeed.domain.progress import no_progress
from jmafeed.files.output import STDOUT, open_output

app = typer.Typer()


@app.command()
@with_filters
def export(
    format: Annotated[FormatName, typer.Option(case_sensitive=False, help="The form of the file.")],
    filters: Filters,
    out: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE", dir_okay=False, readable=False, help="A file. By default stdout."
        ),
    ] = None,
    what: Annotated[
        ExportSubject,
        typer.Option(
            case_sensitive=False,
            help="The earthquakes; or as csv or geojson, their stations' readings or their focal "
            "mechanisms, with positions.",
        ),
    ] = ExportSubject.EARTHQUAKES,
) -> None:
    """Write the earthquakes that pass the filters, or their readings, oldest first.

    Example: jmafeed export --format csv --starttime 2024-01-01 --minmagnitude 4 --out m4.csv
    """
    selection, data = selection_of(filters), catalog_data()
    with (
        open_output(out or STDOUT) as file,
        nullcontext(no_progress) if file.isatty() else progress_bar() as progress,
    ):
        if what == ExportSubject.EARTHQUAKES:
            written, note = export_earthquakes(data, selection, format, file, progress)
        else:
            written, note = export_view(data, selection, what, format, file)
    nouns = {ExportSubject.EARTHQUAKES: "earthquake", ExportSubject.MECHANISMS: "mechanism"}
    noun = nouns.get(what, "reading")
    summary = f"exported {plural(written, noun)}"
    print(f"{summary}; {note}" if note else summary, file=sys.stderr)
