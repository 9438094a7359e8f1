"""A synthetic table with a row for each mechanism."""

import pytest

from tests.bulletin.reading import read

HEADER = "earthquake_id,agency,strike,dip,rake,time,latitude,longitude,depth_km,magnitude\n"


@pytest.mark.parametrize("count", [1, 1500], ids=["one batch", "several batches"])
def test_the_rows_of_one_earthquake_are_one_line_with_all_its_mechanisms(count):
    rows = (
        f"{n},{agency},{strike},40,90,2030-01-01T00:{n // 60:02}:{n % 60:02}Z,35,139,10,5\n"
        for n in range(count)
        for agency, strike in (("JMA", 10), ("GCMT", 20), ("NIED", 30))
    )
    lines = read(HEADER + "".join(rows)).lines
    assert [[(each.agency, each.strike) for each in line.mechanisms] for line in lines] == [
        [("JMA", 10), ("GCMT", 20), ("NIED", 30)]
    ] * count
