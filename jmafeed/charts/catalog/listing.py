"""The hypocentre list: a page of the largest earthquakes, or lines of text for them all."""

import logging

from jmafeed.charts.canvas.sheet import INK, Sheet
from jmafeed.charts.canvas.wording import Wording
from jmafeed.charts.options import CatalogView
from jmafeed.domain.printable import printable
from jmafeed.domain.rows import EarthquakeRow

logger = logging.getLogger(__name__)

PAGE_ROWS = 50
_ROW_IN = 0.2
# Each column's width in characters, negative where it is set to the left.
_WIDTHS = (-23, 12, 13, 12, 6, 11, -13, -46)


def chart(sheet: Sheet, view: CatalogView) -> None:
    say = sheet.say
    rows = [_headings(say)]
    rows += [[*_cells(say, each), say.region(each)[:56]] for each in view.entries]
    width_in, height_in = 11.2, _ROW_IN * len(rows)
    sheet.resize(width_in + 0.3, height_in + 0.1)
    axes = sheet.place(0.15, 0, width_in, height_in)
    axes.set(xlim=(0, sum(map(abs, _WIDTHS)) + 2 * len(_WIDTHS)), ylim=(len(rows), 0))
    axes.set_axis_off()
    axes.axhline(1, color=INK, linewidth=0.8)
    for index, cells in enumerate(rows):
        if index and index % 2 == 0:
            axes.axhspan(index, index + 1, color="#F2F2F2", linewidth=0)
        left = 0.5
        for cell, width in zip(cells, _WIDTHS, strict=True):
            axes.text(
                left + max(width, 0),
                index + 0.72,
                cell,
                ha="right" if width > 0 else "left",
                size=8,
                weight="normal" if index else "bold",
            )
            left += abs(width) + 2
    if len(view.entries) < len(view.hypocentres):
        sheet.note(
            f"The {len(view.entries)} largest are listed.",
            f"規模の大きい {len(view.entries)} 個を表示しています。",
        )
        logger.warning("the picture lists the largest earthquakes; --format txt lists them all")
    if any(each.region_name and not say.region(each) for each in view.entries):
        sheet.note(
            "Region names that no installed font can show are left blank.",
            "フォントにない文字を含む震央地名は空欄です。",
        )


def heading_line(say: Wording) -> str:
    return _line(_headings(say))


def text_line(say: Wording, entry: EarthquakeRow) -> str:
    return _line([*_cells(say, entry), printable(say.region_text(entry))])


def _line(cells: list[str]) -> str:
    padded = []
    for cell, width in zip(cells, _WIDTHS, strict=True):
        blanks = " " * (abs(width) - len(cell) - sum(character > "\u2e7f" for character in cell))
        padded.append(blanks + cell if width > 0 else cell + blanks)
    return "  ".join(padded).rstrip() + "\n"


def _headings(say: Wording) -> list[str]:
    return [
        say.time_axis,
        say("Lat. (°N)", "北緯 (°)"),
        say("Long. (°E)", "東経 (°)"),
        say.depth_axis,
        "M",
        say("Max. int.", "最大震度"),
        say("Quality", "品質"),
        say("Region", "震央地名"),
    ]


def _cells(say: Wording, entry: EarthquakeRow) -> list[str]:
    def number(value: float | None, places: int) -> str:
        return "-" if value is None else f"{value:.{places}f}"

    return [
        say.time(round(entry.time.timestamp(), 1) + 0.001, "milliseconds")[:-2],
        number(entry.latitude, 3),
        number(entry.longitude, 3),
        number(entry.depth_km, 0),
        number(entry.magnitude, 1),
        say.intensity(entry.max_intensity) if entry.max_intensity else "-",
        entry.quality,
    ]
