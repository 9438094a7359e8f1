"""From a kind of chart and its subject to its figure."""

import pkgutil

from jmafeed.charts.canvas.figure import ChartFigure, styled
from jmafeed.charts.canvas.sheet import STYLE, Sheet
from jmafeed.charts.canvas.wording import Wording
from jmafeed.charts.kinds import ChartKind
from jmafeed.charts.options import CatalogView, ChartOptions
from jmafeed.seismicity.caveats import coverage_caveats, unmeasured_great


def draw(kind: ChartKind, subject: object, options: ChartOptions) -> ChartFigure:
    say = Wording(options.language, options.timezone)
    style = STYLE | {"font.family": say.fonts}
    with styled(style):
        sheet = Sheet(options, say, say(kind.title_en, kind.title_ja), style)
        if isinstance(subject, CatalogView):
            _introduce(sheet, subject)
        pkgutil.resolve_name(f"jmafeed.charts.{kind.drawn_by}")(sheet, subject)
        return sheet.finish()


def _introduce(sheet: Sheet, view: CatalogView) -> None:
    span = sheet.say.span(view.period.start_s, view.period.end_s)
    conditions = (sheet.say.name(sheet.say(*wordings), "?") for wordings in view.conditions)
    sheet.subtitle = "  ·  ".join([span, f"N = {len(view.hypocentres):,}", *conditions])
    sheet.caveats(unmeasured_great(view.over_8))
    sheet.caveats(coverage_caveats(view.period, view.min_magnitude))
