from datetime import UTC, datetime

from jmafeed.bulletin.options import ReadOptions


def test_a_date_with_an_offset_is_that_zones_midnight_as_in_a_filter():
    options = ReadOptions(covers_from="2024-01-01+09:00")
    assert options.covers_from == datetime(2023, 12, 31, 15, tzinfo=UTC)
