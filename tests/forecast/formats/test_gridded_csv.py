from datetime import UTC, datetime
from io import BytesIO

import pytest

from jmafeed.forecast.errors import ForecastError
from jmafeed.forecast.formats.files import read_stream
from jmafeed.forecast.grid.schedule import Window

WINDOW = Window(datetime(2024, 2, 1, tzinfo=UTC), datetime(2024, 2, 2, tzinfo=UTC))
SYNTHETIC = """lon_min, lon_max, lat_min, lat_max, depth_min, depth_max, 3.95, 4.05, mask
139.0, 139.1, 35.0, 35.1, 0, 30, 0.5, 0.25, 1
139.1, 139.2, 35.0, 35.1, 0, 30, 2.0, 1.0, 0
"""


def read(text, window=WINDOW):
    return read_stream(BytesIO(text.encode()), "synthetic", window)


@pytest.mark.parametrize(
    "text",
    [
        SYNTHETIC,
        f"A title\n\n# {SYNTHETIC}\n# the end\n",
        SYNTHETIC.replace(",", ";").replace(".", ","),
        SYNTHETIC.replace(",", ""),
        SYNTHETIC.replace("mask", "mask\ndeg, deg, deg, deg, km, km, -, -, -"),
    ],
)
def test_titles_are_lower_edges_and_a_mask_of_0_leaves_a_cell_out(text):
    forecast = read(text)
    assert list(map(list, forecast.rows())) == [[0.5, 0.25], [0, 0]]
    assert forecast.magnitudes.centres.tolist() == pytest.approx([4.0, 4.1])
    assert forecast.region.longitude.tolist() == pytest.approx([139.05, 139.15])
    assert forecast.magnitudes.last_open and list(forecast.region.masked) == [1]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (SYNTHETIC.replace("0.25, ", ""), "line 2 has 8 columns, and the header has 9"),
        (SYNTHETIC.replace("0.25", "-1"), "line 2: the rate of bin 4.05 .* is negative"),
        (SYNTHETIC.replace("4.05", "4.O5"), "'4.O5' is not a magnitude"),
        (SYNTHETIC.replace("depth_max", "bottom"), "must name depth_max once"),
        (SYNTHETIC.partition("\n")[0], "lists no cells"),
        (
            "lon,lat,magnitude,time_string,depth,catalog_id,event_id\n139,35,4,2024-02-01,9,0,0",
            r"catalog-based forecast \(simulated catalogs\), which jmafeed does not read",
        ),
        ("tile,depth_min,depth_max,4.0\n1330,0,30,0.1", "quadtree"),
    ],
)
def test_bad_file_is_refused_with_its_cause(text, cause):
    with pytest.raises(ForecastError, match=cause):
        read(text)


def test_dates_are_asked_for():
    with pytest.raises(ForecastError, match="--start and --end"):
        read(SYNTHETIC, None)
