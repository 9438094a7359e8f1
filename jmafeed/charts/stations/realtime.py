"""One earthquake's VXSE47 sequence: each station's course, and a map for each serial."""

import math
from collections import defaultdict

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from jmafeed.charts.canvas.legend import side_legend
from jmafeed.charts.canvas.sheet import GREY, INK, Sheet
from jmafeed.charts.maps.basemap import draw_basemap, single_map
from jmafeed.charts.options import ChartError
from jmafeed.charts.stations.markers import (
    COLOURS,
    class_of,
    count_borrowed,
    draw_stations,
    frame_of,
    introduce,
    legend_entries,
    list_unplaced,
    station_name,
    within_area,
)
from jmafeed.domain.rows import Reading, Shaking

# The sequence of a great earthquake runs to forty or fifty serials.
_MAX_MAPS = 60
_WIDTH_IN, _COURSE_IN = 10.0, 3.0


def chart(sheet: Sheet, shaking: Shaking) -> None:
    say, wanted = sheet.say, sheet.options.serial
    shaking = within_area(sheet, shaking)
    serials: dict[int, list[Reading]] = defaultdict(list)
    for reading in shaking.readings:
        serials[reading.serial or 0].append(reading)
    introduce(sheet, shaking.earthquake)
    if any(reading.cancelled for reading in shaking.readings):
        sheet.subtitle += f"  ·  {say('CANCELLED', '取消')}"
        sheet.note(
            "JMA cancelled this series of VXSE47 telegrams.",
            "このリアルタイム震度（VXSE47）は気象庁により取り消されました。",
        )
    sheet.note(
        "Values on engineering bedrock, as used for early warnings. "
        "They are not the intensities observed at the surface.",
        "緊急地震速報に用いる工学的基盤上の値です。地表で観測された震度ではありません。",
    )
    if wanted is None:
        axes, overlays = _draw_sequence(sheet, shaking, serials)
    elif wanted in serials:
        frame = frame_of(sheet, shaking)
        shaking = shaking._replace(readings=serials[wanted])
        axes = single_map(sheet, frame)
        overlays = draw_basemap(sheet, axes, frame)
        draw_stations(axes, frame, shaking.earthquake, shaking.readings)
        sheet.subtitle += f"  ·  {_heading(sheet, serials[wanted])}"
    else:
        raise ChartError(
            f"serial {wanted} lists no station; these do: {', '.join(map(str, serials))}"
        )
    title = say("Bedrock intensity", "工学的基盤の震度")
    side_legend(axes, [(title, legend_entries(say, shaking, tallies=False)), ("", overlays)])
    if borrowed := count_borrowed(shaking.readings):
        sheet.note(
            f"Stations placed by name, or by an intensity station's code: {borrowed:,}.",
            f"名称、または同じコードの震度観測点の位置で表示した観測点: {borrowed:,}",
        )
    list_unplaced(sheet, shaking.readings)


def _draw_sequence(
    sheet: Sheet, shaking: Shaking, serials: dict[int, list[Reading]]
) -> tuple[Axes, list[Artist]]:
    """Returns the panel that takes the legend, and the legend's entries for overlays."""
    overlays: list[Artist] = []
    course = sheet.place(0.7, 0.05, _WIDTH_IN, _COURSE_IN)
    _draw_course(sheet, course, shaking)
    height_in = _COURSE_IN + 0.6
    if any(each.latitude is not None for each in shaking.readings):
        picks = np.linspace(0, len(serials) - 1, min(len(serials), _MAX_MAPS)).round().astype(int)
        columns = 2 if len(picks) <= 4 else 4 if len(picks) <= 16 else 6
        frame, pitch_in = frame_of(sheet, shaking), (_WIDTH_IN + 0.1) / columns
        wide_in = pitch_in - 0.1
        row_in = wide_in * frame.aspect + 0.3
        for index, pick in enumerate(picks):
            readings = list(serials.values())[pick]
            row, column = divmod(index, columns)
            left_in, top_in = 0.7 + column * pitch_in, height_in + 0.25 + row * row_in
            axes = sheet.place(left_in, top_in, wide_in, row_in - 0.3)
            overlays = draw_basemap(sheet, axes, frame, ticks=3 if columns > 4 else 5)
            axes.tick_params(labelleft=column == 0, labelbottom=index + columns >= len(picks))
            draw_stations(axes, frame, shaking.earthquake, readings, scale=wide_in / 7)
            axes.set_title(_heading(sheet, readings), size=8, pad=3)
        height_in += math.ceil(len(picks) / columns) * row_in + 0.3
    sheet.resize(_WIDTH_IN + 2.6, height_in)
    return course, overlays


def _draw_course(sheet: Sheet, axes: Axes, shaking: Shaking) -> None:
    """Each station's value against the serial, which needs no positions."""
    say = sheet.say
    measured = [each for each in shaking.readings if each.k is not None]
    stations: dict[str | None, list[Reading]] = defaultdict(list)
    for reading in measured:
        stations[reading.station_code].append(reading)
    for readings in stations.values():
        axes.plot(*_points(readings), color=GREY, linewidth=0.5, alpha=0.5)
    for name, colour in COLOURS.items():
        points = _points([each for each in measured if class_of(each) == name])
        axes.plot(*points, "o", color=colour, markersize=6, mec=INK, mew=0.3)
    if measured:
        top = max(measured, key=lambda each: each.k or 0)
        axes.annotate(
            f"{station_name(say, top)} {top.k:.1f}",
            (top.serial or 0, top.k or 0),
            (0, 6),
            textcoords="offset points",
            ha="center",
            size=8,
        )
    numbers = [each.serial or 0 for each in shaking.readings]
    margin = max(0.5, 0.05 * (max(numbers) - min(numbers)))
    axes.set_xlim(min(numbers) - margin, max(numbers) + margin)
    axes.margins(y=0.15)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    axes.set_xlabel(say("Serial", "報数"))
    axes.set_ylabel(say("Instrumental intensity on bedrock", "リアルタイム震度（工学的基盤）"))
    axes.grid(True)


def _points(readings: list[Reading]) -> tuple[list[int], list[float]]:
    return [each.serial or 0 for each in readings], [each.k or 0 for each in readings]


def _heading(sheet: Sheet, readings: list[Reading]) -> str:
    say, first = sheet.say, readings[0]
    clock = f"{first.issued_at.astimezone(say.zone):%H:%M:%S %Z}" if first.issued_at else ""
    return say(f"Serial {first.serial}, {clock}", f"第{first.serial}報 {clock}")
