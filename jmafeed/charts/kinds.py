"""Every kind of chart, and the flags that each takes.

The command line and the page read this list, so it imports nothing heavy.
"""

from dataclasses import dataclass
from enum import StrEnum

from jmafeed.charts import flags


class Subject(StrEnum):
    """What a chart is drawn from. Only `CATALOG` and `STATION` charts take all the filters."""

    CATALOG = "catalog"
    STATION = "station"
    EARTHQUAKE = "earthquake"
    EXPERIMENT = "experiment"


@dataclass(frozen=True, slots=True)
class ChartKind:
    """One chart. `drawn_by` is the `module:function` in this package that makes its figure."""

    name: str
    title_en: str
    title_ja: str
    drawn_by: str
    options: tuple[flags.Option, ...] = ()
    subject: Subject = Subject.CATALOG

    @property
    def is_filtered(self) -> bool:
        """Whether the filters choose its earthquakes."""
        return self.subject in (Subject.CATALOG, Subject.STATION)

    @property
    def has_map(self) -> bool:
        return flags.PROJECTION in self.options


_MAP = (flags.PROJECTION, flags.OVERLAY, flags.LAYERS)
_SYMBOLS = (
    flags.COLOR_BY,
    flags.DEPTH_BREAKS,
    flags.TIME_BREAKS,
    flags.SYMBOL_SIZES,
    flags.SYMBOL_MAGNITUDES,
)
_PROFILE = (flags.AZIMUTH, flags.LINE, flags.WIDTH, *_SYMBOLS, *_MAP)
_SECTION = (*_PROFILE, flags.TRUE_SCALE, flags.DEPTH_RANGE, flags.MECHANISM_AXES)
_BARS = (flags.INTERVAL, flags.Y_RANGE)
_RANGES = (flags.X_RANGE, flags.Y_RANGE)
_FORECAST = (flags.FORECAST_ID, flags.MODEL, flags.REGION, flags.CLASS, flags.FILE, flags.CATALOG)

_ALL = (
    ChartKind(
        "map",
        "Epicentre map",
        "震央分布図",
        "catalog.epicentres:chart",
        (*_SYMBOLS, flags.MECHANISM_AXES, *_MAP),
    ),
    ChartKind("section", "Cross-section", "断面図", "catalog.sections:section", _SECTION),
    ChartKind(
        "space-time", "Space-time diagram", "時空間分布図", "catalog.sections:space_time", _PROFILE
    ),
    ChartKind(
        "time-depth",
        "Depth over time",
        "時間深さ分布図",
        "catalog.history:time_depth",
        (*_SYMBOLS, flags.DEPTH_RANGE),
    ),
    ChartKind(
        "magnitude-time",
        "Magnitude over time",
        "M-T図",
        "catalog.history:magnitude_time",
        (flags.Y_RANGE,),
    ),
    ChartKind("count", "Number of earthquakes", "回数ヒストグラム", "catalog.history:count", _BARS),
    ChartKind(
        "cumulative-count",
        "Cumulative number",
        "回数積算図",
        "catalog.history:cumulative_count",
        (flags.Y_RANGE,),
    ),
    ChartKind(
        "energy", "Radiated energy", "エネルギーヒストグラム", "catalog.history:energy", _BARS
    ),
    ChartKind(
        "cumulative-energy",
        "Cumulative energy",
        "エネルギー積算図",
        "catalog.history:cumulative_energy",
        (flags.Y_RANGE,),
    ),
    ChartKind(
        "cumulative-moment",
        "Cumulative moment",
        "モーメント積算図",
        "catalog.history:cumulative_moment",
        (flags.Y_RANGE,),
    ),
    ChartKind(
        "b-value",
        "Magnitude distribution and b-value",
        "規模別度数分布とb値",
        "catalog.b_value:chart",
        _RANGES,
    ),
    ChartKind(
        "b-time",
        "b-value over time",
        "b値の時間変化",
        "catalog.b_time:chart",
        (flags.WINDOW, flags.Y_RANGE),
    ),
    ChartKind(
        "omori",
        "Aftershock decay",
        "余震回数の変化",
        "catalog.omori:chart",
        (flags.MAINSHOCK, *_RANGES),
    ),
    ChartKind(
        "fractal",
        "Fractal dimension",
        "フラクタル次元",
        "catalog.fractal:chart",
        (flags.MAX_DISTANCE, *_RANGES),
    ),
    ChartKind(
        "completeness",
        "Completeness magnitude",
        "検知下限マグニチュード",
        "catalog.completeness:chart",
        (flags.CELL, *_MAP),
    ),
    ChartKind(
        "overview",
        "Seismicity overview",
        "地震活動の概要",
        "catalog.overview:chart",
        (flags.INTERVAL, *_SECTION),
    ),
    ChartKind("list", "Hypocentre list", "震源リスト", "catalog.listing:chart"),
    ChartKind(
        "station-count",
        "Earthquakes counted at a station",
        "観測点の地震回数",
        "stations.counts:chart",
        (flags.STATION, flags.FILE, flags.COUNT_STYLE, *_BARS),
        Subject.STATION,
    ),
    ChartKind(
        "intensity",
        "Observed seismic intensity",
        "震度分布図",
        "stations.intensity:chart",
        (flags.EARTHQUAKE, *_MAP),
        Subject.EARTHQUAKE,
    ),
    ChartKind(
        "realtime",
        "Real-time intensity on engineering bedrock",
        "リアルタイム震度（工学的基盤）",
        "stations.realtime:chart",
        (flags.EARTHQUAKE, flags.SERIAL, *_MAP),
        Subject.EARTHQUAKE,
    ),
    ChartKind(
        "forecast",
        "Earthquake forecast",
        "地震活動の予測",
        "forecasts.forecast:chart",
        (*_FORECAST, *_MAP),
        Subject.EXPERIMENT,
    ),
    ChartKind(
        "parameters",
        "Parameters of hierarchical ETAS",
        "階層的時空間ETASモデルのパラメータ",
        "forecasts.parameters:chart",
        (flags.FORECAST_ID, flags.REGION, flags.CLASS, flags.CATALOG, *_MAP),
        Subject.EXPERIMENT,
    ),
    ChartKind(
        "tests",
        "CSEP consistency tests",
        "CSEP 整合性テスト",
        "forecasts.consistency:chart",
        _FORECAST,
        Subject.EXPERIMENT,
    ),
    ChartKind(
        "gain",
        "Information gain by round",
        "ラウンド別の情報利得",
        "forecasts.gain:chart",
        (flags.REGION, flags.CLASS, flags.FILE),
        Subject.EXPERIMENT,
    ),
)
KINDS = {kind.name: kind for kind in _ALL}
