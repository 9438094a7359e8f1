"""The peak memory of each reader that holds its whole file, at its size limit. No database."""

import subprocess
import sys
from datetime import UTC, datetime, timedelta
from itertools import count
from pathlib import Path
from pkgutil import resolve_name
from tempfile import TemporaryDirectory

from benchmarks.catalog_files import peak_mb
from jmafeed.bulletin.counts import MAX_FILE_BYTES
from jmafeed.files.table import MAX_TABLE_LINES
from jmafeed.sources.layers import MAX_LAYER_BYTES
from jmafeed.tables import documents, station_history

LINE_POSITIONS = 200


def position(n):
    return f"{130 + n % 99_991 / 1e4:.6f},{30 + n % 99_989 / 1e4:.6f}"


def hour(n):
    return f"{datetime(1900, 1, 1, tzinfo=UTC) + timedelta(hours=n):%Y-%m-%d %H:%M},{n % 50}\n"


def station(n):
    east, north = position(n).split(",")
    return f'{{"code":"{n:07}","name":"架空{n}","lat":{north},"lon":{east}}},'


def fault(n):
    line = ",".join(f"[{position(n + step)}]" for step in range(LINE_POSITIONS))
    return f'{{"type":"Feature","geometry":{{"type":"LineString","coordinates":[{line}]}}}},'


# For each file: its reader, further arguments, its limit in bytes, and its head, rows and tail.
FILES = {
    "counts": ("bulletin.counts:read_counts", [UTC], MAX_FILE_BYTES, "time,count\n", hour, ""),
    "stations-csv": (
        *("tables.stations:read_stations", [], documents.MAX_TABLE_BYTES),
        *("code,name,lon,lat\n", lambda n: f"{n:07},架空{n},{position(n)}\n", ""),
    ),
    "stations-json": (
        *("tables.stations:read_stations", [], documents.MAX_TABLE_BYTES),
        *("[", station, "]"),
    ),
    "epicentre-names": (
        *("tables.epicentre_names:read_epicentre_names", [], documents.MAX_TABLE_BYTES),
        *("{", lambda n: f'"{n}":{{"japanese":"架空{n}","english":"Nowhere {n}"}},', "}"),
    ),
    "code_p": (
        *("tables.station_history:read_station_history", [], station_history.MAX_BYTES),
        *("", lambda n: f"{n:07}\t架空{n}\t3530\t13945\t199604011200\t\n", ""),
    ),
    "polygon": (
        *("tables.areas:read_polygon", [], (MAX_TABLE_LINES - 1) * len(position(0) + "\n")),
        *("lon,lat\n", lambda n: position(n) + "\n", ""),
    ),
    "layer": (
        *("charts.maps.overlay:read_layer", [MAX_LAYER_BYTES], MAX_LAYER_BYTES),
        *('{"type":"FeatureCollection","features":[', fault, "]}"),
    ),
}


def write(path, most_bytes, head, row, tail):
    content = bytearray(head.encode())
    for text in map(row, count()):
        if len(content) + len(text.encode()) + len(tail) > most_bytes:
            break
        content += text.encode()
    path.write_bytes(content.rstrip(b",") + tail.encode())


def report_peak(name, path):
    reader, arguments, *_ = FILES[name]
    read = resolve_name(f"jmafeed.{reader}")
    before_mb = peak_mb()
    read(Path(path).read_bytes(), name, *arguments)
    size_mib = Path(path).stat().st_size / 2**20
    print(f"{name:16} {size_mib:.0f} MiB: {before_mb:.0f} MB before, {peak_mb():.0f} MB at most")


def main():
    with TemporaryDirectory() as folder:
        for name, (_, _, *layout) in FILES.items():
            write(path := Path(folder, name), *layout)
            subprocess.run([sys.executable, "-m", "benchmarks.whole_files", name, path], check=True)


if __name__ == "__main__":
    report_peak(*sys.argv[1:]) if sys.argv[1:] else main()
