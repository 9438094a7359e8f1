"""From a kind of chart and its subject to its figure."""

import pkgutil

from jmafeed.charts.canvas.figure import ChartFigure, styled
from jmafeed.charts.canvas.sheet import STYLE, Sheet
from jmafeed.charts.canvas.wording import Wording
from jmafeed.charts.kinds import ChartKind
from jmafeed.charts.options import CatalogView, ChartError, ChartOptions
from jmafeed.domain.agencies import JMA
from jmafeed.seismicity.caveats import coverage_caveats, unmeasured_great


def draw(kind: ChartKind, subject: object, options: ChartOptions) -> ChartFigure:
    say = Wording(options.language, options.timezone)
    style = STYLE | {"font.family": say.fonts}
    with styled(style):
        sheet = Sheet(options, say, say(kind.title_en, kind.title_ja), style)
        if isinstance(subject, CatalogView):
            _introduce(sheet, subject)
        _credit_data(sheet)
        pkgutil.resolve_name(f"jmafeed.charts.{kind.drawn_by}")(sheet, subject)
        _set_ranges(sheet)
        return sheet.finish()


def _introduce(sheet: Sheet, view: CatalogView) -> None:
    span = sheet.say.span(view.period.start_s, view.period.end_s)
    conditions = (sheet.say.name(sheet.say(*wordings), "?") for wordings in view.conditions)
    sheet.subtitle = "  ·  ".join([span, f"N = {len(view.hypocentres):,}", *conditions])
    sheet.caveats(unmeasured_great(view.over_8))
    sheet.caveats(coverage_caveats(view.period, view.min_magnitude, sheet.options.agency or JMA))


def _credit_data(sheet: Sheet) -> None:
    """JMA's licence asks for its name, and for a statement that its data was processed."""
    say, agency = sheet.say, sheet.options.agency
    if agency and not sheet.options.synthetic:
        name = (
            say("Japan Meteorological Agency", "気象庁") if agency == JMA else say.name(agency, "?")
        )
        sheet.credit(say(f"Data: {name}, processed by jmafeed", f"出典: {name}（jmafeed で加工）"))


def _set_ranges(sheet: Sheet) -> None:
    axes, options = sheet.figure.axes[0], sheet.options
    for flag, ends, scale, set_ends in (
        ("--x-range", options.x_range, axes.get_xscale(), axes.set_xlim),
        ("--y-range", options.y_range, axes.get_yscale(), axes.set_ylim),
    ):
        if ends and scale == "log" and ends[0] <= 0:
            raise ChartError(f"this axis is logarithmic, so {flag} must start above zero")
        if ends:
            set_ends(ends)
