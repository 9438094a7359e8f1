"""Any bytes give a polygon, an overlay, station positions or scores, or else a typed rejection.

python -m fuzz.chart_files CORPUS_FOLDER -max_total_time=300
"""

import sys
from contextlib import suppress

import atheris

with atheris.instrument_imports(include=["jmafeed"]):
    from jmafeed.charts.forecasts.gain import read_scores
    from jmafeed.charts.maps.overlay import read_overlay
    from jmafeed.errors import JmafeedError
    from jmafeed.tables.areas import read_polygon
    from jmafeed.tables.stations import read_stations


def read(raw):
    for reader in (read_polygon, read_overlay, read_scores):
        with suppress(JmafeedError):
            reader(raw, "fuzzed")
    with suppress(JmafeedError):
        for station in read_stations(raw, "fuzzed").stations:
            assert abs(station.latitude) <= 90 and abs(station.longitude) <= 180
            assert (station.name or "").isprintable()


if __name__ == "__main__":
    atheris.Setup(sys.argv, read)
    atheris.Fuzz()
