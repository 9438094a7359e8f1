"""`jmafeed plot`."""

import gc
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, BinaryIO

import typer

from jmafeed.charts.kinds import (
    KINDS,
    ChartKind,
    ColorBy,
    ImageFormat,
    Language,
    Projection,
    Subject,
    Timezone,
)
from jmafeed.cli.commands.stats import (
    CellDegrees,
    Mainshock,
    MaxDistance,
    WindowEvents,
    number_between,
)
from jmafeed.cli.flags.filters import with_filters
from jmafeed.cli.flags.reading import flag_group
from jmafeed.cli.progress import progress_bar

if TYPE_CHECKING:
    from jmafeed.domain.selection import Selection

app = typer.Typer()

# The flags of `kinds.Option` that were given, by their names there.
Given = dict[str, Any]
_STDOUT = Path("-")


def _flag(metavar: str, help: str, *names: str, **others: Any) -> Any:
    return typer.Option(*names, metavar=metavar, help=help, **others)


def _given(
    projection: Annotated[Projection | None, typer.Option(help="[default: mercator]")] = None,
    overlay: Annotated[list[Path] | None, _flag("FILE", "GeoJSON for a map; repeatable.")] = None,
    color_by: Annotated[ColorBy | None, typer.Option(help="[default: depth]")] = None,
    azimuth: Annotated[
        float | None,
        _flag("DEG", "Of a section, clockwise from north.", parser=number_between(-360, 360)),
    ] = None,
    interval: Annotated[str | None, _flag("SPAN", "Of a bar: 15min, 1day, ... 50year.")] = None,
    window_events: WindowEvents = None,
    cell_degrees: CellDegrees = None,
    mainshock: Mainshock = None,
    max_distance_km: MaxDistance = None,
    earthquake: Annotated[
        str | None, _flag("ID", "Whose stations: an id or JMA EventID. [default: the newest]")
    ] = None,
    serial: Annotated[int | None, _flag("N", "One serial of the realtime chart.")] = None,
    forecast_id: Annotated[int | None, _flag("ID", "A stored forecast.")] = None,
    model: Annotated[str | None, _flag("NAME", "The newest stored forecast of this model.")] = None,
    region: Annotated[str | None, _flag("NAME", "Stored forecasts of this region.")] = None,
    class_: Annotated[str | None, _flag("NAME", "And of this test class.", "--class")] = None,
    file: Annotated[
        Path | None, _flag("FILE", "Not stored: a forecast, or for gain a backtest's JSON.")
    ] = None,
    catalog: Annotated[
        list[Path] | None, _flag("FILE", "Meet a forecast with these files, not the database.")
    ] = None,
) -> Given:
    return {
        name.rstrip("_").replace("_", "-"): value
        for name, value in locals().items()
        if value not in (None, [])
    }


def _list_of_kinds() -> str:
    lines = [
        f"  {kind.name:<19}{' '.join(f'--{option.name}' for option in kind.options)}".rstrip()
        for kind in KINDS.values()
    ]
    return "\n".join(["\b", "Kinds, and the options of each:", *lines])


@app.command(epilog=_list_of_kinds())
@with_filters
@flag_group("given", _given)
def plot(
    name: Annotated[str, typer.Argument(metavar="KIND", help="One of the kinds listed below.")],
    selection: "Selection",
    given: Given,
    out: Annotated[
        Path | None,
        _flag("FILE", "Or - for stdout. [default: KIND.png; for list, text on stdout]"),
    ] = None,
    file_format: Annotated[
        ImageFormat | None, typer.Option("--format", help="[default: by the name of the file]")
    ] = None,
    language: Annotated[Language, typer.Option(case_sensitive=False)] = Language.ENGLISH,
    time_zone: Annotated[
        Timezone, typer.Option(case_sensitive=False, help="Of the times shown.")
    ] = Timezone.UTC,
) -> None:
    """Draw a chart as PNG, SVG or PDF.

    Example: jmafeed plot map --area noto --starttime 2024-01-01 --out noto.png
    """
    if (kind := KINDS.get(name)) is None:
        raise typer.BadParameter(f"choose from {', '.join(KINDS)}", param_hint="KIND")
    _check_flags(kind, given, selection)
    file_format = _format_of(kind, out, file_format)
    if out is None:
        out = _STDOUT if file_format is ImageFormat.TEXT else Path(f"{kind.name}.{file_format}")
    if not out.parent.is_dir():
        raise typer.BadParameter(f"there is no folder {out.parent}", param_hint="--out")

    with _no_collections():
        from jmafeed.charts.render import render
        from jmafeed.cli import plot_subjects
        from jmafeed.cli.plot_catalog import Catalog

        options = plot_subjects.chart_options(given, language, time_zone)
        if file_format is ImageFormat.TEXT:
            with _opened(out) as stream:
                plot_subjects.write_list(stream, selection, options)
            return
        with progress_bar() as show:
            show("reading", 0)
            subject = plot_subjects.load(catalog := Catalog(), kind, selection, given)
            show("drawing", 0.5)
            options = replace(options, synthetic=catalog.synthetic)
            content = render(kind, subject, options, file_format)
        with _opened(out) as stream:
            stream.write(content)


def _check_flags(kind: ChartKind, given: Given, selection: "Selection") -> None:
    """A flag that would change nothing is refused, or the chart would pass for what was asked."""
    options = {option.name: option for option in kind.options}
    filters = [] if kind.subject is Subject.CATALOG else sorted(selection.model_fields_set)
    if kind.subject is Subject.EARTHQUAKE and filters == ["eventid"]:
        filters = []
    if filters:
        raise typer.BadParameter(f"{kind.name} takes no filter, such as {filters[0]}")
    for name, value in given.items():
        if name not in options:
            own = ", ".join(f"--{each}" for each in options) or "the filters"
            raise typer.BadParameter(f"{kind.name} takes only {own}", param_hint=f"--{name}")
        if (choices := options[name].choices) and value not in choices:
            raise typer.BadParameter(f"choose from {', '.join(choices)}", param_hint=f"--{name}")
    stored = sorted(given.keys() & {"forecast-id", "model", "region", "class"})
    if stored and "file" in given:
        raise typer.BadParameter(f"--{stored[0]} chooses among stored forecasts, not in a --file")
    if len(stored) > 1 and "forecast-id" in given:
        raise typer.BadParameter("--forecast-id leaves no --model, --region or --class to choose")


def _format_of(kind: ChartKind, out: Path | None, stated: ImageFormat | None) -> ImageFormat:
    is_list = kind.name == "list"
    if stated is None and out in (None, _STDOUT):
        return ImageFormat.TEXT if is_list else ImageFormat.PNG
    known = [each for each in ImageFormat if is_list or each is not ImageFormat.TEXT]
    wanted = stated or (out and out.suffix.lower().removeprefix("."))
    if wanted not in known:
        raise typer.BadParameter(
            f"{kind.name} is written as {', '.join(known)}: end --out so, or give --format"
        )
    return ImageFormat(wanted)


@contextmanager
def _opened(out: Path) -> Iterator[BinaryIO]:
    if out == _STDOUT:
        yield sys.stdout.buffer
    else:
        with out.open("wb") as stream:
            yield stream


@contextmanager
def _no_collections() -> Iterator[None]:
    """Nearly all that is made lives until exit. Searching it for garbage takes a fifth longer."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()
