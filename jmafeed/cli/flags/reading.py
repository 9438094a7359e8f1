"""The flags that say how to read a bulletin, for every command that reads one."""

import functools
import inspect
from collections.abc import Callable
from enum import StrEnum
from typing import TYPE_CHECKING, Annotated, Any

import typer

if TYPE_CHECKING:
    from jmafeed.bulletin.options import ReadOptions

Command = Callable[..., None]


def flag_group(parameter: str, build: Callable[..., object]) -> Callable[[Command], Command]:
    """A decorator that gives a command the flags of `build`, and its result as `parameter`.

    It goes under `@app.command()`.
    """
    flags = inspect.signature(build).parameters

    def add_flags(command: Command) -> Command:
        @functools.wraps(command)
        def run(**arguments: Any) -> None:
            built = build(**{name: arguments.pop(name) for name in flags})
            command(**arguments, **{parameter: built})

        own = inspect.signature(command).parameters.values()
        merged = [
            each.replace(kind=inspect.Parameter.KEYWORD_ONLY)
            for each in (*own, *flags.values())
            if each.name != parameter
        ]
        # typer reads both of these.
        run.__signature__ = inspect.Signature(merged)  # type: ignore[attr-defined]
        run.__annotations__ = {each.name: each.annotation for each in merged}
        return run

    return add_flags


class DepthSign(StrEnum):
    POSITIVE = "positive"
    NEGATIVE = "negative"


class DateOrder(StrEnum):
    DMY = "dmy"
    MDY = "mdy"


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
) -> "ReadOptions":
    given = dict(locals())
    from pydantic import ValidationError

    from jmafeed.bulletin.options import ReadOptions

    try:
        return ReadOptions.model_validate(given)
    except ValidationError as error:
        first = error.errors()[0]
        flag = "--" + str(first["loc"][0]).replace("_", "-") if first["loc"] else None
        cause = first["msg"].removeprefix("Value error, ")
        raise typer.BadParameter(cause, param_hint=flag) from None


with_read_options = flag_group("read_options", _read_options)
