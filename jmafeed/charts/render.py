"""From a kind of chart and its subject to the bytes of a file."""

import io
import pkgutil
from collections.abc import Iterator
from contextlib import contextmanager

import matplotlib.style
from matplotlib.figure import Figure

from jmafeed.charts.canvas.sheet import STYLE, Sheet
from jmafeed.charts.canvas.wording import Wording
from jmafeed.charts.kinds import ChartKind, ImageFormat
from jmafeed.charts.options import CatalogView, ChartOptions
from jmafeed.seismicity.caveats import coverage_caveats, unmeasured_great


def render(
    kind: ChartKind, subject: object, options: ChartOptions, file_format: ImageFormat
) -> bytes:
    output = io.BytesIO()
    with drawn(kind, subject, options) as figure:
        if file_format is ImageFormat.PNG:
            # The default level takes three times as long, for a file a tenth smaller.
            figure.savefig(output, format="png", pil_kwargs={"compress_level": 2})
        else:
            undated = "Date" if file_format is ImageFormat.SVG else "CreationDate"
            figure.savefig(output, format=file_format.value, dpi=250, metadata={undated: None})
    return output.getvalue()


@contextmanager
def drawn(kind: ChartKind, subject: object, options: ChartOptions) -> Iterator[Figure]:
    """The figure, with our style in force and the user's matplotlibrc set aside."""
    say = Wording(options.language, options.timezone)
    with matplotlib.style.context(["default", STYLE | {"font.family": say.fonts}]):
        sheet = Sheet(options, say, say(kind.title_en, kind.title_ja))
        if isinstance(subject, CatalogView):
            _introduce(sheet, subject)
        pkgutil.resolve_name(f"jmafeed.charts.{kind.drawn_by}")(sheet, subject)
        yield sheet.finish()


def _introduce(sheet: Sheet, view: CatalogView) -> None:
    span = sheet.say.span(view.period.start_s, view.period.end_s)
    conditions = (sheet.say.name(sheet.say(*wordings), "?") for wordings in view.conditions)
    sheet.subtitle = "  ·  ".join([span, f"N = {len(view.hypocentres):,}", *conditions])
    sheet.caveats(unmeasured_great(view.over_8))
    sheet.caveats(coverage_caveats(view.period, view.min_magnitude))
