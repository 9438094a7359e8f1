"""`jmafeed parse`: telegrams to JSON lines, with no database."""

import sys
from collections.abc import Callable
from io import BytesIO
from pathlib import Path
from typing import Annotated, TypeVar

import typer

from jmafeed.bulletin.reader import is_bulletin
from jmafeed.domain.printable import escape_controls
from jmafeed.errors import JmafeedError
from jmafeed.telegram import parser
from jmafeed.telegram.reading.document import MAX_BYTES
from jmafeed.telegram.xsd import Schema

app = typer.Typer()

T = TypeVar("T")


@app.command()
def parse(
    files: Annotated[
        list[Path],
        typer.Argument(metavar="FILE", help="Telegrams, plain or gzipped; - is standard input."),
    ],
    xsd: Annotated[
        Path | None,
        typer.Option(
            metavar="DIR",
            exists=True,
            file_okay=False,
            help="A folder of JMA's XSD files. Departures from them are added to `warnings`.",
        ),
    ] = None,
) -> None:
    """Print one line of JSON for each telegram.

    A file that is rejected is named on standard error with the cause. The rest are still read,
    and the exit status is 1.

    \b
    Example:
      jmafeed parse telegrams/*.xml | jq .hypocentre.magnitude
    """

    read_report = parser.parse if xsd is None else Schema(xsd).parse
    failed = False
    for file in files:
        try:
            report = _parsed(_read(file), read_report)
        except JmafeedError as error:
            print(f"jmafeed: {str(file)!r}: {error}", file=sys.stderr)
            failed = True
        else:
            # As bytes: JSON is UTF-8 whatever the locale.
            typer.echo(escape_controls(report.model_dump_json()).encode())
    if failed:
        raise typer.Exit(1)


def _parsed(raw: bytes, read_report: Callable[[bytes], T]) -> T:
    try:
        return read_report(raw)
    except JmafeedError:
        if is_bulletin(BytesIO(raw)):
            raise JmafeedError(
                "is a table, not a telegram: `jmafeed import` reads catalogs"
            ) from None
        raise


def _read(file: Path) -> bytes:
    """No more of the file than it takes to tell that it is too large."""

    try:
        if str(file) == "-":
            return sys.stdin.buffer.read(MAX_BYTES + 1)
        with file.open("rb") as stream:
            return stream.read(MAX_BYTES + 1)
    except IsADirectoryError:
        raise JmafeedError(f"is a folder: name the files in it, as in {file}/*.xml") from None
    except OSError as error:
        raise JmafeedError(f"cannot be read: {error.strerror}") from None
