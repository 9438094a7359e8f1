"""The flags that say how to read a bulletin, for every command that reads one."""

from typing import Annotated

import typer

from jmafeed.api.errors import ArgumentError
from jmafeed.api.filters import read_options_of
from jmafeed.bulletin.options import DateOrder, DepthSign, ReadOptions
from jmafeed.cli.flags.groups import flag_group


def _read_options(
    time_zone: Annotated[
        str | None,
        typer.Option(
            metavar="ZONE",
            help="Zone of a table's times that state none: JST, UTC, +09:00, Asia/Tokyo.",
        ),
    ] = None,
    depth_sign: Annotated[
        DepthSign | None,
        typer.Option(help="Sign of a depth below sea level, in a table of mostly negative depths."),
    ] = None,
    date_order: Annotated[
        DateOrder | None, typer.Option(help="How to read a date like 01/02/2024.")
    ] = None,
    agency: Annotated[
        str | None,
        typer.Option(
            metavar="NAME", help="Whose catalog a file is, where it does not say. By default JMA."
        ),
    ] = None,
    skip_bad_lines: Annotated[
        bool, typer.Option("--skip-bad-lines", help="Report a bulletin's bad lines, read the rest.")
    ] = False,
    covers_from: Annotated[
        str | None,
        typer.Option(metavar="TIME", help="The bulletin is complete from then; UTC unless stated."),
    ] = None,
    covers_to: Annotated[
        str | None, typer.Option(metavar="TIME", help="It is complete until then, exclusive.")
    ] = None,
    covers_min_magnitude: Annotated[
        float | None, typer.Option(metavar="M", help="It is complete from this magnitude up.")
    ] = None,
    covers_max_depth_km: Annotated[
        float | None, typer.Option(metavar="KM", help="It is complete down to this depth.")
    ] = None,
    covers_area: Annotated[
        str | None, typer.Option(metavar="S,N,W,E", help="It is complete in this box of degrees.")
    ] = None,
    covers_uncut: Annotated[
        bool, typer.Option("--covers-uncut", help="Infer no magnitude, depth or area limit.")
    ] = False,
    covers_nothing: Annotated[
        bool, typer.Option("--covers-nothing", help="It is a selection, complete for no day.")
    ] = False,
) -> ReadOptions:
    try:
        return read_options_of(locals())
    except ArgumentError as error:
        raise typer.BadParameter(error.cause, param_hint=error.argument) from None


with_read_options = flag_group("read_options", _read_options)
