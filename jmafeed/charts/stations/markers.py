"""Stations on a map in JMA's colours, and the list of those that cannot be placed."""

import logging
from collections import Counter
from collections.abc import Sequence
from itertools import compress

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from jmafeed.charts.canvas.sheet import INK, Sheet
from jmafeed.charts.canvas.wording import Wording
from jmafeed.charts.maps.basemap import LABELS
from jmafeed.charts.maps.frame import MapFrame, box_around
from jmafeed.charts.options import ChartError
from jmafeed.domain.rows import EarthquakeRow, Reading, Shaking

logger = logging.getLogger(__name__)

# A station that JMA believes to have reached 5-lower, but has not heard from.
_NOT_RECEIVED = "not_received_5_lower_or_more"
_UNKNOWN = "unknown"
_FELT = "felt"  # in an intensity file, with no class
# JMA's colours, in the order of drawing. It gives none to 0 or to a missing value.
# The plain 5 and 6, used until September 1996, lie between the colours of their halves.
COLOURS = {
    _UNKNOWN: "#BBBBBB",
    "0": "#FFFFFF",
    _FELT: "#DDDDDD",
    "1": "#F2F2FF",
    "2": "#00AAFF",
    "3": "#0041FF",
    "4": "#FAE696",
    _NOT_RECEIVED: "#777777",
    "5": "#FFC000",
    "5-": "#FFE600",
    "5+": "#FF9900",
    "6": "#D21410",
    "6-": "#FF2800",
    "6+": "#A50021",
    "7": "#B40068",
}
_DARK = ("3", _NOT_RECEIVED, "6", "6-", "6+", "7")
# Up to here, symbols can be large enough to bear their class, which helps where colour does not.
_MAX_NUMBERED = 120
_NUMBERED_PT = 12.0  # the same for every class, and wide enough for "5+"
# More names than this would crowd out the map. Of the weaker stations, only the number is given.
_MAX_NAMED = 100
_EPICENTRE = {"marker": "X", "ms": 11, "color": INK, "mec": "white", "mew": 0.8, "ls": ""}


def class_of(reading: Reading) -> str:
    stated = reading.intensity or reading.intensity_note
    return stated if stated in COLOURS else _UNKNOWN


def station_name(say: Wording, reading: Reading) -> str:
    return say.name(reading.station_name, say.name(reading.station_code, "?"))


def introduce(sheet: Sheet, earthquake: EarthquakeRow) -> None:
    say = sheet.say
    parts = [say.moment(earthquake.time.timestamp()), say.region(earthquake)]
    if earthquake.latitude is None or earthquake.longitude is None:
        parts.append(say("hypocentre not determined", "震源未決定"))
    else:
        north, east = earthquake.latitude, earthquake.longitude
        parts.append(f"{abs(north):.2f}°{'NS'[north < 0]} {abs(east):.2f}°{'EW'[east < 0]}")
    if earthquake.depth_km is not None:
        parts.append(f"{say('depth', '深さ')} {earthquake.depth_km:.0f} km")
    if earthquake.magnitude is not None:
        parts.append(f"M{earthquake.magnitude:.1f}")
    sheet.subtitle = "  ·  ".join(filter(None, parts))


def frame_of(sheet: Sheet, shaking: Shaking) -> MapFrame:
    if sheet.options.area:
        return MapFrame(sheet.options.area, sheet.options.projection)
    places: list[EarthquakeRow | Reading] = [shaking.earthquake, *shaking.readings]
    points = [(each.latitude, each.longitude) for each in places if each.latitude is not None]
    latitude, longitude = np.array(points, dtype=np.float64).reshape(-1, 2).T
    return MapFrame(box_around(latitude, longitude, min_span_degrees=1.5), sheet.options.projection)


def within_area(sheet: Sheet, shaking: Shaking) -> Shaking:
    """Without the stations that lie outside a map which is limited to an area."""
    if sheet.options.area is None:
        return shaking
    frame, readings = frame_of(sheet, shaking), shaking.readings
    points = np.array([(each.longitude, each.latitude) for each in readings], dtype=np.float64)
    outside = ~frame.shows(*frame.project(*points.T)) & ~np.isnan(points[:, 0])
    if outside.all():
        raise ChartError("no station of this earthquake lies in the area")
    if count := len({each.station_code for each in compress(readings, outside)}):
        sheet.note(f"Stations outside the map: {count:,}.", f"地図の範囲外の観測点: {count:,}")
    return shaking._replace(readings=list(compress(readings, ~outside)))


def draw_stations(
    axes: Axes,
    frame: MapFrame,
    earthquake: EarthquakeRow,
    readings: Sequence[Reading],
    scale: float = 1.0,
) -> None:
    placed = [each for each in readings if each.latitude is not None]
    numbered = len(placed) <= _MAX_NUMBERED * scale**2
    size_pt = _NUMBERED_PT if numbered else scale * max(3.5, 45 * len(placed) ** -0.33)
    for layer, (name, colour) in enumerate(COLOURS.items()):
        points = [(each.longitude, each.latitude) for each in placed if class_of(each) == name]
        if not points:
            continue
        x, y = frame.project(*np.array(points).T)
        zorder = LABELS + layer / 20
        style = {"color": colour, "ms": size_pt, "mec": INK, "mew": 0.3, "zorder": zorder}
        if not numbered:
            axes.plot(x, y, "o", **style)  # type: ignore[arg-type]
            continue
        # One by one, so that a symbol hides the figure of the one under it.
        ink, text = "white" if name in _DARK else "black", name if len(name) <= 2 else "?"
        for east, north in zip(x, y, strict=True):
            axes.plot(east, north, "o", clip_on=False, in_layout=False, **style)  # type: ignore[arg-type]
            axes.text(east, north, text, color=ink, size=7, ha="center", va="center_baseline").set(
                zorder=zorder, in_layout=False
            )
    if earthquake.latitude is not None:
        x, y = frame.project(np.array([earthquake.longitude]), np.array([earthquake.latitude]))
        cross = _EPICENTRE | {"ms": 5 + 6 * scale}
        axes.plot(x, y, zorder=LABELS + 1, **cross)  # type: ignore[arg-type]


def legend_entries(say: Wording, shaking: Shaking, tallies: bool) -> list[Artist]:
    counts = Counter(map(class_of, shaking.readings))
    entries: list[Artist] = []
    for name in filter(counts.get, reversed(COLOURS)):
        label = _label(say, name) + (f"  ({counts[name]:,})" if tallies else "")
        entries.append(
            Line2D([], [], ls="", marker="o", ms=8, c=COLOURS[name], mec=INK, mew=0.3, label=label)
        )
    if shaking.earthquake.latitude is not None:
        entries.append(Line2D([], [], label=say("Epicentre", "震央"), **_EPICENTRE))  # type: ignore[arg-type]
    return entries


def count_borrowed(readings: Sequence[Reading]) -> int:
    return len({each.station_code for each in readings if each.borrowed_position})


def list_unplaced(sheet: Sheet, readings: Sequence[Reading]) -> None:
    """Name the stations that have no position, each under the highest class that it reached."""
    order = list(COLOURS)
    highest = {
        (each.station_code, each.station_name): each
        for each in sorted(readings, key=lambda each: order.index(class_of(each)))
        if each.latitude is None
    }
    if not highest:
        return
    sheet.note(
        f"Stations with no known position: {len(highest):,}.",
        f"位置が不明の観測点: {len(highest):,}",
    )
    logger.warning(
        "stations with no known position: %d; `jmafeed stations` imports positions", len(highest)
    )
    room = _MAX_NAMED
    for name in reversed(order):
        names = [station_name(sheet.say, r) for r in highest.values() if class_of(r) == name]
        if len(names) > room:
            names[room:] = [f"… ({len(names):,})"]
        if names:
            room = max(room - len(names), 0)
            line = f"{_label(sheet.say, name)}: {', '.join(names)}"
            sheet.note(f"Intensity {line}", f"震度{line}")


def _label(say: Wording, name: str) -> str:
    if name == _NOT_RECEIVED:
        return say("≥ 5-, not received", "5弱以上未入電")
    if name == _FELT:
        return say("felt", "有感")
    return say.unknown if name == _UNKNOWN else say.intensity(name)
