"""A synthetic catalog with one of each thing that filters and formats must cope with."""

from datetime import UTC, datetime

from jmafeed.synthetic import telegram
from tests.support.catalog import add, add_bulletin

HOSTILE = '=HYPERLINK("x"),<b>&|能登'
# Each earthquake is known by its magnitude. 7.6 is also in the telegrams below.
BULLETIN = """\
time,latitude,longitude,depth,mag,magType,place,type,flag,horizontalError,depthError,timeError
2023-12-31T23:59:59.99Z,35.0,139.0,10.1,3.0,Mv,"=HYPERLINK(""x""),<b>&|能登",earthquake,K,0.4,1.1,0.05
2024-01-01T00:00:00Z,36.0,139.0,50,4.0,Mj,north,earthquake,k,2.5,,
2024-01-01T07:10:22.5Z,37.495,137.27,16,7.6,Mj,石川県能登地方,earthquake,K,0.3,,
2024-01-02T03:00:00Z,-20.5,179.5,600,6.0,Mw,west of the line,eruption,F,,,
2024-01-02T04:00:00Z,-20.5,-179.5,,-0.5,,east of the line,quarry blast,S,,,
2024-01-02T05:00:00Z,33.0,131.0,0,,,no magnitude,earthquake,,,,
"""
NOTO, LATER, UNLOCATED = "20240101161022", "20240301120000", "20240302120000"


async def fill(connection):
    """Returns a moment between the telegrams and the bulletin."""
    noto = {"latitude": 37.5, "longitude": 137.3}
    await add(
        connection,
        telegram("VXSE45", NOTO, magnitude=6.9, **noto),
        telegram(
            "VXSE53", NOTO, magnitude=7.4, stations=[("1", "A", "7"), ("2", "B", "3")], **noto
        ),
        telegram("VXSE53", LATER, latitude=43.0, magnitude=5.0, stations=[("2", "B", "5-")]),
        telegram("VXSE51", UNLOCATED, max_intensity="3"),
    )
    between = datetime.now(UTC)
    await add_bulletin(connection, BULLETIN)
    return between
