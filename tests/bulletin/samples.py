"""Synthetic files in the formats that other agencies and programs write."""

import io
import json

from openpyxl import Workbook

from tests.bulletin.reading import jst, record

WHEN = jst(2020, 1, 2, 3, 4)  # `record` adds 5.67 s, at 35.5°N 139.75°E

NDK = """\
PDEW 2020/01/01 18:04:06.1  35.52  139.76  12.0 5.1 0.0 SYNTHETIC BAY
C202001011804A   B: 10   20  40 S: 30   40  50 M:  0    0   0 CMT: 1 TRIHD:  1.0
CENTROID:      2.0 0.1  35.60 0.01  139.90 0.01 115.0  1.0 FREE S-20200401000000
24  1.000 0.010  0.000 0.010 -1.000 0.010  0.000 0.010  1.732 0.010  0.000 0.010
V10   2.000 75 270   0.000  0   0  -2.000 15  90   2.000 180 30   90   0 60   90
"""

ISC = """\
<html><body><pre>
DATA_TYPE EVENT_CATALOGUE
  EVENTID,TYPE,AUTHOR   ,DATE      ,TIME       ,LAT     ,LON      ,DEPTH,DEPFIX,AUTHOR   ,TYPE  ,MAG
        1,  ke,ISC      ,2020-01-01,10:00:01.50, 35.0000, 139.0000, 20.0,      ,ISC,mb,6.1,ISC,MS,6.6,BJI,Ms,6.9
        2,  kn,IDC      ,2020-01-02,10:00:02   ,-20.0000,-170.0000,  0.0,TRUE  ,   ,  ,
        3,  ke,ISC      ,2020-01-03,10:00:03.00, 36.0000, 140.0000, 30.0,      ,NEIC,Mww,7.1,GCMT,MW,7.0

STOP
</pre>Agencies whose data contributed, 2020</body></html>
"""  # noqa: E501

FNET = """\
Search Result
2020/01/01,??:?? <= Origin Time({zone}) <= 2020/01/31,??:??
Origin Time({zone})\tLatitude(N)\tLongitude(E)\tJMA Depth(km)\tJMA Magnitude(Mj)\tRegion\tStrike\t\
Dip\tRake\tMT Depth(km)\tMT Magnitude(Mw)
2020/01/01,18:04:05.67\t35.5\t139.75\t12.34\t5.5\tSYNTHETIC_BAY\t0;180\t60;30\t90;90\t14\t5.3
"""


def jma_mechanism(method="C", strike=180, fault=" "):
    """A thrust that dips 30° to the right of `strike`; the axes are those of the default."""
    centroid = f"{'T2020010203040900     353600     1394800     1500   54W':96}\n"
    return (
        record(c53="55D")
        + (centroid if method == "C" else "")
        + f"M{method} JMAM     {fault} 2R DS  90 15 270 75   0  0"
        + f"{strike:4} 30   90   0 60   90\nE\n"
    )


def felt(*stations, time=WHEN, letter="A", flag="K"):
    """An earthquake of an intensity file, with stations such as ("9900001", "A")."""
    hypocentre = record(time, c1=letter, c53="55D", c62=stations[0][1] if stations else " ")[:68]
    rows = [f"{code} 020304100 {value} // ///// /////".ljust(96) for code, value in stations]
    return "\r\n".join([f"{hypocentre}合成湾{'':16}{len(stations) or '':>5}{flag}", *rows, ""])


STATION_HISTORY = (
    "9900001\t合成市中央\t3530\t13945\t199604011200\t\r\n"
    "9900002\t合成町＊\t3606\t14003\t195499999999\t200303109999\r\n"
    "9999999\t合成地域\t0000\t00000\t199501179999\t199501189999\r\n"
)


def quakeml(*events, id="smi:local/synthetic"):
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n'
        '<q:quakeml xmlns:q="http://quakeml.org/xmlns/quakeml/1.2" '
        f'xmlns="http://quakeml.org/xmlns/bed/1.2"><eventParameters publicID="{id}">\n'
        + "".join(f'<event publicID="smi:local/{n}">{x}</event>\n' for n, x in enumerate(events))
        + "</eventParameters></q:quakeml>\n"
    )


def values(**quantities):
    return "".join(f"<{key}><value>{value}</value></{key}>" for key, value in quantities.items())


def origin(id="o", latitude=35.5, more=""):
    place = values(time="2020-01-01T18:04:05.67Z", latitude=latitude, longitude=139.75, depth=12340)
    return f'<origin publicID="smi:local/{id}">{place}{more}</origin>'


def magnitude(value, type):
    stated = f"{values(mag=value)}<type>{type}</type>"
    return f'<magnitude publicID="smi:local/{type}">{stated}</magnitude>'


def usgs_geojson(*times_ms, indent=None):
    features = [
        {
            "type": "Feature",
            "properties": {"mag": 5.1, "place": "合成", "time": time, "tz": None, "magType": "mww"},
            "geometry": {"type": "Point", "coordinates": [139.75, 35.5, 12.34]},
            "id": "us0synthetic",
        }
        for time in times_ms
    ]
    metadata = {"url": "https://earthquake.usgs.gov/synthetic"}
    collection = {"type": "FeatureCollection", "metadata": metadata, "features": features}
    return json.dumps(collection | {"bbox": [0, 0, 1, 1]}, indent=indent, ensure_ascii=False)


def workbook(**sheets):
    book, content = Workbook(write_only=True), io.BytesIO()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(content)
    return content.getvalue()
