"""The language and time zone of a chart, and a font that can show it."""

import logging
from datetime import UTC, tzinfo
from functools import cache

from matplotlib import font_manager

from jmafeed.charts.flags import Language, Timezone
from jmafeed.domain.rows import EarthquakeRow
from jmafeed.domain.vocabulary import JST
from jmafeed.seismicity.period import instant

logger = logging.getLogger(__name__)

LATIN_FONT = "DejaVu Sans"  # comes with matplotlib
JAPANESE_FONTS = (
    *("Noto Sans CJK JP", "Noto Sans JP", "Source Han Sans JP", "Source Han Sans"),
    *("IPAexGothic", "IPAPGothic", "IPAGothic", "TakaoPGothic", "TakaoGothic", "VL PGothic"),
    *("VL Gothic", "BIZ UDPGothic", "Hiragino Sans", "Yu Gothic", "Meiryo", "MS Gothic"),
)


def japanese_font() -> str | None:
    installed = {font.name for font in font_manager.fontManager.ttflist}
    return next((name for name in JAPANESE_FONTS if name in installed), None)


@cache
def _characters(family: str) -> frozenset[int]:
    path = font_manager.findfont(font_manager.FontProperties(family=[family]))
    return frozenset(font_manager.get_font(path).get_charmap())


class Wording:
    def __init__(self, language: Language, timezone: Timezone) -> None:
        font = japanese_font()
        self.fonts = [LATIN_FONT, font] if font else [LATIN_FONT]
        self.japanese = language is Language.JAPANESE and font is not None
        if language is Language.JAPANESE and font is None:
            logger.warning(
                "No Japanese font was found, so the chart is in English. Install Noto Sans CJK "
                "or IPAex, then delete matplotlib's font list (~/.cache/matplotlib)."
            )
        self.zone: tzinfo = JST if timezone is Timezone.JST else UTC
        self.zone_name = "JST, UTC+9" if timezone is Timezone.JST else "UTC"

    def __call__(self, english: str, japanese: str) -> str:
        return japanese if self.japanese else english

    def name(self, text: str | None, otherwise: str = "") -> str:
        """Text from outside as it is, or `otherwise` if a character would be an empty box."""
        text = " ".join((text or "").split())
        if not text or not all(
            any(ord(character) in _characters(font) for font in self.fonts) for character in text
        ):
            return otherwise
        return text.replace("$", r"\$")  # matplotlib reads $...$ as a formula

    def region_text(self, earthquake: EarthquakeRow) -> str:
        """The name of its region: in English text JMA's English, where the catalog has that."""
        return (not self.japanese and earthquake.region_name_en) or earthquake.region_name or ""

    def region(self, earthquake: EarthquakeRow) -> str:
        """`region_text`, fit to be drawn."""
        return self.name(self.region_text(earthquake))

    def time(self, time_s: float, timespec: str = "minutes") -> str:
        return instant(time_s).astimezone(self.zone).replace(tzinfo=None).isoformat(" ", timespec)

    def moment(self, time_s: float) -> str:
        return f"{self.time(time_s)} ({self.zone_name})"

    def span(self, start_s: float, end_s: float) -> str:
        return f"{self.time(start_s)} – {self.moment(end_s)}"

    def intensity(self, name: str) -> str:
        return self(name, name.replace("-", "弱").replace("+", "強"))

    @property
    def time_axis(self) -> str:
        return self(f"Time ({self.zone_name})", f"時刻 ({self.zone_name})")

    @property
    def depth_axis(self) -> str:
        return self("Depth (km)", "深さ (km)")

    @property
    def magnitude_axis(self) -> str:
        return self("Magnitude", "マグニチュード")

    @property
    def unknown(self) -> str:
        return self("unknown", "不明")
