import pytest

from jmafeed.tables.stations import StationTableError, read_stations


@pytest.mark.parametrize(
    "head",
    [
        "code,name,latitude,longitude\n,,-,-",
        "code,name,latitude,longitude\n-,-,(deg N),(deg E)",
        "code,name,latitude,longitude\n,,degrees_north,degrees_east",
        "code,name,Latitude (deg),Longitude (deg)",
        "コード,名称,緯度(度),経度(度)",
    ],
)
def test_units_in_or_below_the_header_are_passed_over(head):
    table = read_stations(f"{head}\n0100001,架空北,43.17,141.32\n".encode(), "synthetic")
    assert table.stations == [("0100001", "架空北", 43.17, 141.32)]


def test_a_station_needs_a_code_or_a_name():
    with pytest.raises(StationTableError, match="station 1: it has neither a code nor a name"):
        read_stations(b'[{"lat": 43, "lon": 141}]', "synthetic")


def test_a_name_that_is_broken_over_two_lines_is_refused():
    with pytest.raises(StationTableError, match="line 3 has one cell"):
        read_stations(b'name,lat,lon\nA,43,141\n"B\nC",44,141\n', "synthetic")


def test_json_that_would_take_much_memory_is_refused():
    with pytest.raises(StationTableError, match="over 500,000 lists and objects"):
        read_stations(b"[" + b"{}," * 500_000 + b"{}]", "f")
