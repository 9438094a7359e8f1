"""`jmafeed plot`."""

import textwrap
from pathlib import Path
from typing import Annotated, Any

import typer

from jmafeed.api.plot.draw import image, write_list
from jmafeed.api.plot.request import chart_request
from jmafeed.charts.flags import (
    ColorBy,
    CountStyle,
    ImageFormat,
    Language,
    MechanismAxes,
    Projection,
    Timezone,
)
from jmafeed.charts.kinds import KINDS, ChartKind
from jmafeed.cli.configured import catalog_data
from jmafeed.cli.flags.filters import Filters, with_filters
from jmafeed.cli.flags.groups import flag_group
from jmafeed.cli.flags.tuning import CellDegrees, Mainshock, MaxDistance, WindowEvents
from jmafeed.cli.progress import progress_bar
from jmafeed.files.output import STDOUT, is_stdout, open_output

app = typer.Typer()

# The flags of `flags.Option` that were given, by their keywords.
Given = dict[str, Any]


def _flag(metavar: str, help: str, *names: str, **others: Any) -> Any:
    return typer.Option(*names, metavar=metavar, help=help, **others)


def _given(
    projection: Annotated[Projection | None, typer.Option(help="[default: mercator]")] = None,
    overlay: Annotated[list[Path] | None, _flag("FILE", "GeoJSON for a map; repeatable.")] = None,
    color_by: Annotated[ColorBy | None, typer.Option(help="[default: depth]")] = None,
    layers: Annotated[
        str | None, _flag("NAMES", "Stored layers for a map, or none. [default: all]")
    ] = None,
    depth_breaks: Annotated[
        str | None, _flag("KM,...", "Up to 4 depths at which the symbol changes.")
    ] = None,
    time_breaks: Annotated[
        str | None, _flag("TIME,...", "Up to 5 times at which the colour changes.")
    ] = None,
    symbol_sizes: Annotated[
        str | None, _flag("PT,PT", "Diameters of the smallest and the largest symbol.")
    ] = None,
    symbol_magnitudes: Annotated[
        str | None, _flag("M,M", "The whole magnitudes that have those two sizes.")
    ] = None,
    mechanism_axes: Annotated[
        MechanismAxes | None,
        typer.Option(case_sensitive=False, help="P and T axes to draw. [default: both]"),
    ] = None,
    line: Annotated[str | None, _flag("POINTS", "A section's two ends: 'LON,LAT LON,LAT'.")] = None,
    width_km: Annotated[
        float | None, _flag("KM", "A section's width, half on each side. [default: no limit]")
    ] = None,
    true_scale: Annotated[
        bool | None, typer.Option("--true-scale", help="Draw depth and distance at one scale.")
    ] = None,
    depth_range: Annotated[str | None, _flag("KM,KM", "The ends of the depth axis.")] = None,
    x_range: Annotated[str | None, _flag("LOW,HIGH", "The ends of the horizontal axis.")] = None,
    y_range: Annotated[str | None, _flag("LOW,HIGH", "The ends of the vertical axis.")] = None,
    station: Annotated[str | None, _flag("CODE", "Count the earthquakes felt here.")] = None,
    style: Annotated[
        CountStyle | None,
        typer.Option(help="How a station's counts are drawn. [default: histogram]"),
    ] = None,
    azimuth: Annotated[
        float | None, _flag("DEG", "A section's direction, clockwise from north.")
    ] = None,
    interval: Annotated[
        str | None, _flag("SPAN", "The time in one bar: 15min, 1day, ... 50year.")
    ] = None,
    window_events: WindowEvents = None,
    cell_degrees: CellDegrees = None,
    mainshock: Mainshock = None,
    max_distance_km: MaxDistance = None,
    earthquake: Annotated[
        str | None, _flag("ID", "The earthquake's id or JMA EventID. [default: the newest]")
    ] = None,
    serial: Annotated[int | None, _flag("N", "One serial of the realtime chart.")] = None,
    forecast_id: Annotated[int | None, _flag("ID", "A stored forecast.")] = None,
    model: Annotated[str | None, _flag("NAME", "The newest stored forecast of this model.")] = None,
    region: Annotated[str | None, _flag("NAME", "Stored forecasts of this region.")] = None,
    class_: Annotated[
        str | None, _flag("NAME", "Stored forecasts of this class.", "--class")
    ] = None,
    file: Annotated[
        Path | None, _flag("FILE", "A forecast, a backtest's JSON, or counts to draw.")
    ] = None,
    catalog: Annotated[
        list[Path] | None, _flag("FILE", "Take a forecast's earthquakes from these files.")
    ] = None,
) -> Given:
    return {name: value for name, value in locals().items() if value not in (None, [])}


def _list_of_kinds() -> str:
    lines = [
        textwrap.fill(
            f"  {kind.name:<19}{' '.join(f'--{option.name}' for option in kind.options)}",
            width=96,
            subsequent_indent=" " * 21,
            break_on_hyphens=False,
        )
        for kind in KINDS.values()
    ]
    return "\n".join(["\b", "Kinds, and the options of each:", *lines])


@app.command(epilog=_list_of_kinds())
@with_filters
@flag_group("given", _given)
def plot(
    name: Annotated[str, typer.Argument(metavar="KIND", help="One of the kinds listed below.")],
    filters: Filters,
    given: Given,
    out: Annotated[
        Path | None,
        _flag(
            "FILE",
            "A file, or - for stdout. [default: KIND.png; for list, text on stdout]",
            readable=False,
        ),
    ] = None,
    file_format: Annotated[
        ImageFormat | None, typer.Option("--format", help="[default: by the name of the file]")
    ] = None,
    language: Annotated[Language, typer.Option(case_sensitive=False)] = Language.ENGLISH,
    time_zone: Annotated[
        Timezone, typer.Option(case_sensitive=False, help="The zone of the times shown.")
    ] = Timezone.UTC,
) -> None:
    """Draw a chart as PNG, SVG or PDF.

    Example: jmafeed plot map --area noto --starttime 2024-01-01 --out noto.png
    """
    request = chart_request(name, filters | given | {"language": language, "time_zone": time_zone})
    file_format = _format_of(request.kind, out, file_format)
    if out is None:
        out = STDOUT if file_format is ImageFormat.TEXT else Path(f"{name}.{file_format}")
    if not out.parent.is_dir():
        raise typer.BadParameter(f"there is no folder {out.parent}", param_hint="--out")
    if file_format is ImageFormat.TEXT:
        with open_output(out) as file:
            write_list(catalog_data(), request, file)
        return
    with progress_bar() as progress:
        content = image(catalog_data(), request, file_format, progress)
    with open_output(out) as file:
        file.write(content)


def _format_of(kind: ChartKind, out: Path | None, stated: ImageFormat | None) -> ImageFormat:
    is_list = kind.name == "list"
    if stated is None and (out is None or is_stdout(out)):
        return ImageFormat.TEXT if is_list else ImageFormat.PNG
    known = [each for each in ImageFormat if is_list or each is not ImageFormat.TEXT]
    wanted = stated or (out and out.suffix.lower().removeprefix("."))
    if wanted not in known:
        raise typer.BadParameter(
            f"{kind.name} is written as {', '.join(known)}: end --out so, or give --format"
        )
    return ImageFormat(wanted)
