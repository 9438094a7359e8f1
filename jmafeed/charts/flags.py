"""The flags of `jmafeed plot` other than filters, and the values that they take.

The command line and the page read these, so this module imports nothing heavy.
"""

from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum
from functools import partial
from keyword import iskeyword

from jmafeed.forecast.grid.schedule import CLASSES


class ImageFormat(StrEnum):
    PNG = "png"
    SVG = "svg"
    PDF = "pdf"
    TEXT = "txt"  # for `list` alone


class Language(StrEnum):
    ENGLISH = "en"
    JAPANESE = "ja"


class Timezone(StrEnum):
    UTC = "UTC"
    JST = "JST"


class ColorBy(StrEnum):
    DEPTH = "depth"
    TIME = "time"


class MechanismAxes(StrEnum):
    BOTH = "both"
    PRESSURE = "p"
    TENSION = "t"
    NONE = "none"


class CountStyle(StrEnum):
    HISTOGRAM = "histogram"
    LINE = "line"
    CUMULATIVE = "cumulative"


class Projection(StrEnum):
    MERCATOR = "mercator"
    CONIC = "conic"
    GAUSS_KRUGER = "gauss-kruger"
    EQUIDISTANT = "equidistant"
    EQUAL_AREA = "equal-area"
    CYLINDRICAL = "cylindrical"
    ORTHOGRAPHIC = "orthographic"
    SINUSOIDAL = "sinusoidal"


# The widths of a histogram's bar that EPOS offers.
INTERVALS = (
    *("15min", "30min", "1hour", "3hour", "6hour", "12hour"),
    *("1day", "2day", "5day", "10day", "15day", "1month", "3month", "6month"),
    *("1year", "2year", "5year", "10year", "20year", "50year"),
)


@dataclass(frozen=True, slots=True)
class Option:
    """A flag of `jmafeed plot` other than a filter. `name` is the flag without dashes."""

    name: str
    label_en: str
    label_ja: str
    type: type = str
    choices: tuple[str, ...] = ()
    # A server must not pass on a file's name that came with a request.
    names_file: bool = False
    repeats: bool = False
    bounds: tuple[float, float] = (0, 2**53)  # of a number
    # For a list, which is written with commas: the least and the greatest number of values.
    length: tuple[int, int] | None = None
    ascending: bool = False
    example: str | None = None

    @property
    def keyword(self) -> str:
        """Its name in Python."""
        return self.name.replace("-", "_") + "_" * iskeyword(self.name)


LANGUAGE = Option("language", "Language", "言語", choices=tuple(Language))
TIME_ZONE = Option("time-zone", "Time zone", "時刻系", choices=tuple(Timezone))
PROJECTION = Option("projection", "Projection", "投影法", choices=tuple(Projection))
OVERLAY = Option("overlay", "GeoJSON overlay", "重ねる GeoJSON", names_file=True, repeats=True)
COLOR_BY = Option("color-by", "Colour by", "色分け", choices=tuple(ColorBy))
AZIMUTH = Option(
    "azimuth", "Azimuth (° from north)", "方位角（北から、度）", float, bounds=(-360, 360)
)
LINE = Option(
    "line",
    "Ends of the line (longitude,latitude …)",
    "断面の両端（経度,緯度 …）",
    float,
    bounds=(-360, 360),
    length=(4, 4),
    example="136.5,37.0 137.8,37.8",
)
WIDTH = Option("width-km", "Width (km)", "断面の幅（km）", float, bounds=(0.01, 10_000))
TRUE_SCALE = Option("true-scale", "True scale", "縦横を同じ縮尺に", bool)
MECHANISM_AXES = Option("mechanism-axes", "P and T axes", "P軸・T軸", choices=tuple(MechanismAxes))
LAYERS = Option("layers", "Layers", "レイヤー", length=(1, 50), example="trenches,faults")
NO_LAYERS = "none"
_rising = partial(Option, type=float, length=(2, 2), ascending=True)
DEPTH_BREAKS = _rising(
    "depth-breaks",
    "Depth breaks (km)",
    "深さの区切り（km）",
    bounds=(-10, 1000),
    length=(1, 4),
    example="10,30,100",
)
TIME_BREAKS = _rising(
    "time-breaks",
    "Time breaks (UTC)",
    "時間の区切り（UTC）",
    type=datetime,
    length=(1, 5),
    example="2024-01-02,2024-02-01",
)
SYMBOL_SIZES = _rising(
    "symbol-sizes", "Symbol sizes (pt)", "シンボルの大きさ（pt）", bounds=(0.1, 50), example="2,14"
)
SYMBOL_MAGNITUDES = _rising(
    "symbol-magnitudes",
    "Magnitudes of those sizes",
    "その大きさの M",
    type=int,
    bounds=(-3, 10),
    example="1,7",
)
DEPTH_RANGE = _rising(
    "depth-range", "Depth axis (km)", "深さの軸（km）", bounds=(-100, 1000), example="0,30"
)
X_RANGE = _rising("x-range", "Horizontal axis", "横軸の範囲", bounds=(-1e30, 1e30), example="1,8")
Y_RANGE = _rising("y-range", "Vertical axis", "縦軸の範囲", bounds=(-1e30, 1e30), example="1,500")
STATION = Option("station", "Station code", "観測点コード", example="1720520")
COUNT_STYLE = Option("style", "Style", "形式", choices=tuple(CountStyle))
INTERVAL = Option("interval", "Interval", "時間間隔", choices=INTERVALS)
WINDOW = Option(
    "window-events", "Earthquakes in a window", "区間あたりの地震数", int, bounds=(50, 10**9)
)
CELL = Option("cell-degrees", "Cell size (°)", "格子の大きさ（度）", float, bounds=(0.01, 10))
MAINSHOCK = Option("mainshock", "Time of the mainshock", "本震の時刻", datetime)
MAX_DISTANCE = Option(
    "max-distance-km",
    "Longest distance (km)",
    "震源間距離の上限（km）",
    float,
    bounds=(0.1, 10_000),
)
EARTHQUAKE = Option("earthquake", "Earthquake id or JMA EventID", "地震 ID または EventID")
SERIAL = Option("serial", "Serial", "報数", int)
MODEL = Option("model", "Model", "モデル")
REGION = Option("region", "Forecast region", "予測領域")
CLASS = Option("class", "Test class", "テストクラス", choices=tuple(CLASSES))
FORECAST_ID = Option("forecast-id", "Forecast id", "予測 ID", int)
FILE = Option("file", "File", "ファイル", names_file=True)
CATALOG = Option("catalog", "Catalog file", "カタログファイル", names_file=True, repeats=True)
