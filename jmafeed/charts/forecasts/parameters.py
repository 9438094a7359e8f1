"""The parameters of a `hist-etas` fit as maps, in depth slices if the fit has three dimensions."""

import math
from typing import NamedTuple

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm, Normalize
from matplotlib.ticker import LogLocator, NullFormatter, StrMethodFormatter

from jmafeed.charts.canvas.legend import side_legend
from jmafeed.charts.canvas.sheet import Sheet
from jmafeed.charts.canvas.wording import Wording
from jmafeed.charts.forecasts.forecast import note_research, region_box
from jmafeed.charts.maps.basemap import draw_basemap
from jmafeed.charts.maps.cells import draw_cells
from jmafeed.charts.maps.frame import MapFrame
from jmafeed.domain.hypocentres import Floats
from jmafeed.forecast.grid.bins import Indexes
from jmafeed.forecast.grid.region import ForecastRegion
from jmafeed.forecast.grid.rounds import Round
from jmafeed.forecast.models.hist_etas.fitted import HistFitted

# More layers than this are averaged into thicker slices.
_MAX_SLICES = 5
_MAX_DECADES = 4
# Scales are at least this wide, so that a flat parameter looks flat.
_LEAST_FACTOR, _LEAST_P_RANGE = 2.0, 0.1
_WIDTH_IN, _LEFT_IN, _GAP_IN, _BAR_IN = 13.2, 0.75, 0.15, 0.95


class FitWithRound(NamedTuple):
    fitted: HistFitted
    round: Round


class _Parameter(NamedTuple):
    """`values` has a row for each slice."""

    label: str
    values: Floats
    colours: str
    scale: Normalize


def chart(sheet: Sheet, fit: FitWithRound) -> None:
    say, region, fitted = sheet.say, fit.round.region, fit.fitted
    edges = np.append(
        np.arange(0, region.layers, math.ceil(region.layers / _MAX_SLICES)), region.layers
    )
    learned = say(
        f"{fitted.earthquakes:,} earthquakes of M ≥ {fitted.min_magnitude:g}",
        f"M ≥ {fitted.min_magnitude:g} の地震 {fitted.earthquakes:,} 個",
    )
    window = say.span(*(edge.timestamp() for edge in fit.round.window))
    sheet.subtitle = "  ·  ".join(
        [say.name(region.label, "?")[:60], learned, say(f"for {window}", f"予測期間 {window}")]
    )
    sheet.note(
        "Where there are few earthquakes, a value follows from its surroundings.",
        "地震の少ない場所の値は、周囲から滑らかに補ったものです。",
    )
    note_research(sheet)

    frame = MapFrame(sheet.options.area or region_box(region), sheet.options.projection)
    parameters = _parameters(say, fitted, region, edges)
    panels = _panels(sheet, frame, len(parameters), len(edges) - 1)
    for parameter, (maps, bar) in zip(parameters, panels, strict=True):
        for axes, values, top, bottom in zip(
            maps, parameter.values, edges, edges[1:], strict=False
        ):
            overlays = draw_basemap(sheet, axes, frame, ticks=4)
            cells = draw_cells(
                axes,
                frame,
                (region.longitude, region.latitude),
                (region.cell_longitude_deg, region.cell_latitude_deg),
                values,
                matplotlib.colormaps[parameter.colours],
                parameter.scale,
            )
            top_km, bottom_km = region.depth_edges_km[top], region.depth_edges_km[bottom]
            axes.set_title(f"{say('Depth', '深さ')} {top_km:g}–{bottom_km:g} km", pad=3)
        sheet.figure.colorbar(cells, cax=bar, label=parameter.label, orientation="horizontal")
        if isinstance(parameter.scale, LogNorm):
            _label_plainly(bar)
    if overlays:
        side_legend(maps[-1], [("", overlays)])


def _parameters(
    say: Wording, fitted: HistFitted, region: ForecastRegion, edges: Indexes
) -> list[_Parameter]:
    def sums(by_cell: Floats) -> Floats:
        return np.add.reduceat(by_cell.reshape(region.shape), edges[:-1].tolist())

    def means(by_cell: Floats) -> Floats:
        return np.asarray(sums(by_cell) / np.diff(edges)[:, None])

    assert fitted.productivity_map is not None
    per_year = 365.25 * fitted.background_per_day
    background = sums(fitted.mesh_background_map) * per_year * 100 / region.area_km2
    highest = float(background.max())
    lowest = min(max(float(background.min()), highest / 10**_MAX_DECADES), highest / 10)
    productivity, p = means(fitted.productivity_map), fitted.triggering.p * means(fitted.decay_map)
    factor = max(float(np.exp(np.abs(np.log(productivity)).max())), _LEAST_FACTOR)
    p_range = max(float(np.abs(p - fitted.triggering.p).max()), _LEAST_P_RANGE)
    return [
        _Parameter(
            say("Background, per year and 100 km²", "背景地震活動度（1年・100 km² あたり）"),
            background,
            "YlOrRd",
            LogNorm(lowest, highest),
        ),
        _Parameter(
            say("Productivity, over its mean", "余震の生産性（平均に対する比）"),
            productivity,
            "RdBu_r",
            LogNorm(1 / factor, factor),
        ),
        _Parameter(
            say("Decay exponent p", "減衰指数 p"),
            p,
            "PuOr_r",
            Normalize(fitted.triggering.p - p_range, fitted.triggering.p + p_range),
        ),
    ]


def _panels(
    sheet: Sheet, frame: MapFrame, parameters: int, slices: int
) -> list[tuple[list[Axes], Axes]]:
    """Each parameter's maps and its colour bar: side by side, or with slices one row for each."""
    columns = parameters if slices == 1 else slices
    room_in = _WIDTH_IN - _LEFT_IN - (2.2 if sheet.options.overlays else 0.1)
    wide_in = room_in / max(columns, parameters) - _GAP_IN
    high_in = wide_in * frame.aspect
    row_in = high_in + 0.25 + _BAR_IN
    sheet.resize(_WIDTH_IN, row_in * (1 if slices == 1 else parameters))
    panels = []
    for index in range(parameters):
        row, first = divmod(index * slices, columns)
        lefts_in = [_LEFT_IN + (first + each) * (wide_in + _GAP_IN) for each in range(slices)]
        top_in = 0.25 + row * row_in
        maps = [sheet.place(left_in, top_in, wide_in, high_in) for left_in in lefts_in]
        for column, axes in enumerate(maps, first):
            axes.tick_params(labelleft=column == 0)
        panels.append((maps, sheet.place(lefts_in[0] + 0.1, top_in + high_in + 0.32, 3.0, 0.12)))
    return panels


def _label_plainly(bar: Axes) -> None:
    low, high = bar.get_xlim()
    bar.xaxis.set_major_locator(LogLocator(subs=(1,) if high / low > 300 else (1, 2, 5)))
    bar.xaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
    bar.xaxis.set_minor_formatter(NullFormatter())
