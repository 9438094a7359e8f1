"""Whose catalog a synthetic file is taken to be."""

from io import BytesIO

import pytest

from jmafeed.bulletin.options import ReadOptions
from jmafeed.bulletin.reader import read_bulletin
from tests.bulletin.reading import record
from tests.bulletin.samples import origin, quakeml

ROW = "2030-01-01T00:00:01Z,35,139,10,4"
FDSN = "#EventID|Time|Latitude|Longitude|Depth/km|Author|Catalog|Magnitude|EventLocationName\n"


def credited(title, *names):
    return f"time,lat,lon,depth,mag,{title}\n" + "".join(f"{ROW},{name}\n" for name in names)


@pytest.mark.parametrize(
    ("content", "given", "agency", "note"),
    [
        (credited("note", "x"), None, "JMA", None),
        (credited("note", "x"), " nied", "NIED", None),
        (credited("agency", "気象庁"), None, "JMA", None),
        (credited("net", "us", "US"), None, "USGS", None),
        (credited("locationSource", "iscgem"), None, "USGS", None),
        (credited("agency", "ISC"), "NIED", "ISC", "--agency does not apply"),
        (credited("agency", "USGS", "JMA", "JMA"), None, "JMA", "several agencies"),
        (credited("agency", "USGS", "", ""), None, "JMA", "several agencies"),
        (credited("agency", "IDC", "JMA", "JMA"), "ISC", "ISC", None),
        (FDSN + "1|2030-01-01T00:00:01|35|139|10|JMA|ISC|4|Japan\n", None, "ISC", None),
        (quakeml(origin()), None, "JMA", "credits no agency"),
        (quakeml(origin()), "ISC", "ISC", None),
        ("U" + record()[1:], None, "JMA", None),
    ],
)
def test_the_content_decides_then_the_flag_then_jma(content, given, agency, note):
    content = content.encode() if isinstance(content, str) else content
    bulletin = read_bulletin(BytesIO(content), "synthetic", ReadOptions(agency=given))
    assert list(bulletin.batches())
    assert bulletin.agency == agency
    assert [note in each for each in bulletin.assumptions] == ([True] if note else [])
