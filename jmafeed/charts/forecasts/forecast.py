"""A forecast as a map, in depth slices if it has them, under the earthquakes that came."""

import math
from datetime import datetime
from typing import NamedTuple

import matplotlib
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm
from matplotlib.lines import Line2D

from jmafeed.charts.canvas.legend import side_legend
from jmafeed.charts.canvas.sheet import Sheet
from jmafeed.charts.maps.basemap import LABELS, draw_basemap, single_map
from jmafeed.charts.maps.cells import colour_bar, draw_cells
from jmafeed.charts.maps.frame import MapFrame
from jmafeed.charts.options import ChartError
from jmafeed.domain.coverage import Box
from jmafeed.domain.hypocentres import Floats, Hypocentres
from jmafeed.forecast.evaluation.observed import observe
from jmafeed.forecast.evaluation.suite import covered_share
from jmafeed.forecast.grid.gridded import GriddedForecast
from jmafeed.forecast.grid.region import ForecastRegion

# More layers than this are added up into thicker slices.
_MAX_SLICES = 10
# A model's floor can be so low that it would leave no colours for the rates that matter.
_MAX_DECADES = 5
_OBSERVED = "#003A70"


class ForecastWithCatalog(NamedTuple):
    """A forecast, and a catalog that holds what has happened in its window so far."""

    forecast: GriddedForecast
    catalog: Hypocentres
    now: datetime


def introduce(sheet: Sheet, forecast: GriddedForecast) -> None:
    say, region = sheet.say, forecast.region
    window = say.span(*(edge.timestamp() for edge in forecast.window))
    names = [say.name(forecast.model, "?")[:60], say.name(region.label, "?")[:60]]
    sheet.subtitle = "  ·  ".join([*names, f"M ≥ {forecast.magnitudes.first:g}", window])
    note_research(sheet)


def note_research(sheet: Sheet) -> None:
    sheet.note(
        "Research output. This is not a JMA forecast or warning.",
        "研究目的の計算結果です。気象庁の予報・警報ではありません。",
    )


def note_coverage(sheet: Sheet, covered_share: float, elapsed_share: float) -> None:
    if covered_share < elapsed_share - 1e-6:
        percent = f"{math.floor(100 * covered_share)}%"
        sheet.note(
            f"Bulletins are complete for {percent} of the window, so earthquakes may be missing.",
            f"震源カタログが揃っているのは予測期間の {percent} で、観測に漏れがあり得ます。",
        )


def chart(sheet: Sheet, outcome: ForecastWithCatalog) -> None:
    say, forecast = sheet.say, outcome.forecast
    region, observed = forecast.region, observe(outcome.catalog, forecast.round)
    if forecast.expected == 0:
        raise ChartError("every rate of this forecast is zero, so there is nothing to draw")
    introduce(sheet, forecast)
    sheet.subtitle += say(
        f"  ·  expected {forecast.expected:.3g}, observed {len(observed):,}",
        f"  ·  期待値 {forecast.expected:.3g}、観測 {len(observed):,}",
    )
    if outcome.now < forecast.window.end:
        sheet.note(
            "The window has not ended. The number expected is for all of it.",
            "予測期間は終了していません。期待値は期間全体の値です。",
        )
    start, end = forecast.window
    elapsed = min((outcome.now - start) / (end - start), 1)
    note_coverage(sheet, covered_share(outcome.catalog, forecast.round), elapsed)

    thickness = math.ceil(region.layers / _MAX_SLICES)
    tops = range(0, region.layers, thickness)
    rates = np.add.reduceat(forecast.rates.by_cell().reshape(region.shape), list(tops))
    frame = MapFrame(sheet.options.area or region_box(region), sheet.options.projection)
    shown = _shown_rates(sheet, frame, region, rates)
    highest = float(shown.max())
    lowest = min(max(float(shown.min()), highest / 10**_MAX_DECADES), highest / 10)
    panels = _panels(sheet, frame, len(tops))
    for index, (axes, top) in enumerate(zip(panels, tops, strict=True)):
        overlays = draw_basemap(sheet, axes, frame, ticks=8 if len(tops) == 1 else 4)
        cells = draw_cells(
            axes,
            frame,
            (region.longitude, region.latitude),
            (region.cell_longitude_deg, region.cell_latitude_deg),
            rates[index],
            matplotlib.colormaps["YlOrRd"],
            LogNorm(lowest, highest),
        )
        here = observed.earthquakes.where(observed.cell // region.nodes // thickness == index)
        sizes = _diameter_pt(here.magnitude - forecast.magnitudes.first) ** 2
        x, y = frame.project(here.longitude, here.latitude)
        for colour, width in (("white", 1.9), (_OBSERVED, 0.9)):
            axes.scatter(x, y, sizes, facecolors="none", edgecolors=colour, lw=width, zorder=LABELS)
        edges = region.depth_edges_km[top : top + thickness + 1]
        depths = f"{say('Depth', '深さ')} {edges[0]:g}–{edges[-1]:g} km"
        if len(tops) == 1:
            sheet.subtitle += f"  ·  {depths}"
        else:
            axes.set_title(depths, pad=3)

    keys: list[Artist] = [
        Line2D(
            [], [], ls="", marker="o", mfc="none", mec=_OBSERVED, label=f"M{magnitude:g}",
            ms=float(_diameter_pt(np.array(magnitude - forecast.magnitudes.first))),
        )
        for magnitude in np.unique(np.floor(observed.earthquakes.magnitude + 0.5))[::-1]
    ]  # fmt: skip
    last_of_row = panels[min(len(panels), _columns(len(panels))) - 1]
    side_legend(last_of_row, [(say("Observed", "観測された地震"), keys), ("", overlays)])
    label = say("Expected earthquakes per cell", "格子あたりの地震数の期待値")
    extend = "min" if shown.min() < lowest else "neither"
    colour_bar(sheet, cells, label, extend)


def _shown_rates(sheet: Sheet, frame: MapFrame, region: ForecastRegion, rates: Floats) -> Floats:
    """The rates above zero that lie on the map, which are those that the colours must span."""
    inside = frame.shows(*frame.project(region.longitude, region.latitude))
    shown = rates[:, inside]
    if not shown.any():
        raise ChartError("this forecast expects no earthquake in the area")
    if not inside.all():
        sheet.note(
            f"The numbers above are for the whole region. Expected on this map: {shown.sum():.3g}.",
            f"上記の個数は予測領域全体の値です。この地図の範囲の期待値: {shown.sum():.3g}",
        )
    return np.asarray(shown[shown > 0])


def region_box(region: ForecastRegion) -> Box:
    """The region's box, or a narrower one across the date line."""
    east = region.longitude % 360
    if np.ptp(east) > np.ptp(region.longitude) - 1:
        return region.box
    half = region.cell_longitude_deg / 2
    return region.box._replace(min_longitude=east.min() - half, max_longitude=east.max() + half)


def _diameter_pt(above_first: Floats) -> Floats:
    return np.asarray(4.5 + 3 * above_first.clip(min=0))


def _columns(slices: int) -> int:
    return math.ceil(slices / math.ceil(slices / 4))


def _panels(sheet: Sheet, frame: MapFrame, slices: int) -> list[Axes]:
    if slices == 1:
        return [single_map(sheet, frame)]
    columns = _columns(slices)
    wide_in = 10.4 / columns - 0.15
    high_in = wide_in * frame.aspect
    sheet.resize(13.2, max(math.ceil(slices / columns) * (high_in + 0.35) + 0.3, 5))
    panels = []
    for index in range(slices):
        row, column = divmod(index, columns)
        left_in, top_in = 0.75 + column * (wide_in + 0.15), 0.25 + row * (high_in + 0.35)
        panels.append(axes := sheet.place(left_in, top_in, wide_in, high_in))
        axes.tick_params(labelleft=column == 0, labelbottom=index + columns >= slices)
    return panels
