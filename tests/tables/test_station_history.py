"""A synthetic code_p.dat."""

import pytest

from jmafeed.tables.station_history import read_station_history
from jmafeed.tables.stations import StationTableError
from tests.bulletin.samples import STATION_HISTORY


@pytest.mark.parametrize(
    "raw",
    [
        STATION_HISTORY.encode("cp932"),
        f"A title\n{STATION_HISTORY}".replace("\t", ";").encode("utf-16"),
        STATION_HISTORY.replace("3530", "3530.0").replace("9900001", "９９００００１").encode(),
    ],
    ids=["as published", "titled, with semicolons", "retyped"],
)
def test_positions_are_degrees_and_minutes_and_zeros_are_none(raw):
    table = read_station_history(raw, "f")
    assert table.stations == [
        ("9900001", "合成市中央", 35.5, 139.75),
        ("9900002", "合成町＊", 36.1, 140.05),
    ]
    assert table.unplaced == ["9999999"]


def test_a_damaged_line_is_named():
    with pytest.raises(StationTableError, match="f line 2 is not a code"):
        read_station_history(STATION_HISTORY.replace("3606", "3666").encode(), "f")
