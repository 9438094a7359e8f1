"""How a chart is to be drawn, and what a chart of the catalog is drawn from."""

from dataclasses import dataclass
from datetime import datetime

from jmafeed.charts.flags import ColorBy, CountStyle, Language, MechanismAxes, Projection, Timezone
from jmafeed.charts.maps.overlay import Overlay
from jmafeed.domain.coverage import Box
from jmafeed.domain.hypocentres import Floats, Hypocentres
from jmafeed.domain.mechanisms import PlacedMechanism
from jmafeed.domain.rows import EarthquakeRow
from jmafeed.errors import JmafeedError
from jmafeed.seismicity.period import Period


class ChartError(JmafeedError):
    """There is too little to draw, or it cannot be drawn in the way that was asked."""


@dataclass(frozen=True, slots=True)
class ChartOptions:
    """The flags of `flags.Option`. None leaves the choice to the chart."""

    language: Language = Language.ENGLISH
    timezone: Timezone = Timezone.UTC
    projection: Projection | None = None
    overlays: tuple[Overlay, ...] = ()
    color_by: ColorBy | None = None
    azimuth: float | None = None
    interval: str | None = None
    window_events: int | None = None
    cell_degrees: float | None = None
    mainshock: datetime | None = None
    max_distance_km: float | None = None
    serial: int | None = None
    line: tuple[float, float, float, float] | None = None
    width_km: float | None = None
    true_scale: bool = False
    mechanism_axes: MechanismAxes = MechanismAxes.BOTH
    depth_breaks: tuple[float, ...] | None = None
    time_breaks: tuple[datetime, ...] | None = None
    symbol_sizes: tuple[float, float] | None = None
    symbol_magnitudes: tuple[int, int] | None = None
    depth_range: tuple[float, float] | None = None
    x_range: tuple[float, float] | None = None
    y_range: tuple[float, float] | None = None
    style: CountStyle = CountStyle.HISTOGRAM
    # These have no flag of their own.
    area: Box | None = None  # of a map of stations or of a forecast
    agency: str | None = None  # whose data is drawn, or else the name of the file that holds it
    synthetic: bool = False  # the catalog is the demo's


@dataclass(frozen=True, slots=True)
class CatalogView:
    """The selected earthquakes, with as much of the selection as a chart shows.

    `outlines` are the rings of the selecting polygon, as rows of longitude and latitude.
    `conditions` are the other filters, worded in English and Japanese. `entries` are the rows of
    the hypocentre list. `over_8` counts the great earthquakes that have no magnitude yet.
    """

    hypocentres: Hypocentres
    period: Period
    min_magnitude: float | None = None
    box: Box | None = None
    outlines: tuple[Floats, ...] = ()
    conditions: tuple[tuple[str, str], ...] = ()
    entries: tuple[EarthquakeRow, ...] = ()
    over_8: int = 0
    mechanisms: tuple[PlacedMechanism, ...] = ()
