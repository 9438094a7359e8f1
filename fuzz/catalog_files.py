"""The target of `fuzz.bulletin`, started from a synthetic file of one format.

python -m fuzz.catalog_files FORMAT CORPUS_FOLDER -max_total_time=300
"""

import io
import sys
import zipfile
from contextlib import suppress
from pathlib import Path

import atheris

from fuzz.bulletin import read

with atheris.instrument_imports(include=["jmafeed"]):
    from jmafeed.tables.station_history import is_station_history, read_station_history
    from jmafeed.tables.stations import StationTableError
from tests.bulletin import samples

SHEET = "xl/worksheets/sheet1.xml"
ROWS = [["time", "lat", "lon", "depth", "Mw"], [samples.WHEN.replace(tzinfo=None), 35, 139, 10, 5]]
BOOK = zipfile.ZipFile(io.BytesIO(samples.workbook(list=ROWS)))
PLANES = f"<nodalPlanes><nodalPlane1>{samples.values(strike=1, dip=2, rake=3)}</nodalPlane1>"
EVENT = (
    f"{samples.origin()}{samples.magnitude(5, 'Mw')}{samples.magnitude(4, 'mb')}"
    f"<focalMechanism>{PLANES}</nodalPlanes></focalMechanism>"
)


def read_sheet(raw):
    """Changed bytes of the zip itself would fail its checksum, so they become the sheet's XML."""
    with zipfile.ZipFile(content := io.BytesIO(), "w") as book:
        for name in BOOK.namelist():
            book.writestr(name, raw if name == SHEET else BOOK.read(name))
    read(content.getvalue())


def read_stations(raw):
    is_station_history(io.BytesIO(raw))
    with suppress(StationTableError):
        for code, name, latitude, longitude in read_station_history(raw, "f").stations:
            assert 0 <= latitude <= 90 and 0 <= longitude <= 180 and "\0" not in f"{code}{name}"


TARGETS = {
    "quakeml": (read, samples.quakeml(EVENT)),
    "geojson": (read, samples.usgs_geojson(1577901845670, -1)),
    "isc": (read, samples.ISC),
    "fnet": (read, samples.FNET.format(zone="UT")),
    "ndk": (read, samples.NDK * 2),
    "jma-mechanism": (read, samples.jma_mechanism() + samples.jma_mechanism("I")),
    "jma-stations": (read, samples.felt(("9900001", "A"), ("9900002", "9")) * 2),
    "xlsx": (read_sheet, BOOK.read(SHEET).decode()),
    "station-history": (read_stations, samples.STATION_HISTORY),
}

if __name__ == "__main__":
    target, sample = TARGETS[sys.argv.pop(1)]
    (corpus := Path(sys.argv[1])).mkdir(parents=True, exist_ok=True)
    (corpus / "sample").write_text(sample, encoding="utf-8")
    atheris.Setup(sys.argv, target)
    atheris.Fuzz()
