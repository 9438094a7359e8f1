"""The intensities that stations observed in one earthquake."""

from jmafeed.charts.canvas.legend import side_legend
from jmafeed.charts.canvas.sheet import Sheet
from jmafeed.charts.maps.basemap import draw_basemap, single_map
from jmafeed.charts.stations.markers import (
    count_borrowed,
    draw_stations,
    frame_of,
    introduce,
    legend_entries,
    list_unplaced,
    within_area,
)
from jmafeed.domain.rows import Shaking


def chart(sheet: Sheet, shaking: Shaking) -> None:
    introduce(sheet, shaking.earthquake)
    shaking = within_area(sheet, shaking)
    frame = frame_of(sheet, shaking)
    axes = single_map(sheet, frame)
    overlays = draw_basemap(sheet, axes, frame)
    draw_stations(axes, frame, shaking.earthquake, shaking.readings)
    title = sheet.say("Intensity (stations)", "震度（観測点数）")
    side_legend(axes, [(title, legend_entries(sheet.say, shaking, tallies=True)), ("", overlays)])
    if borrowed := count_borrowed(shaking.readings):
        sheet.note(
            f"Stations placed by name, since the table lacks their code: {borrowed:,}.",
            f"コードが表になく、名称で位置を定めた観測点: {borrowed:,}",
        )
    list_unplaced(sheet, shaking.readings)
