import gzip
import random
from datetime import UTC, datetime, timedelta

import pytest

from jmafeed.domain.coverage import Box, Coverage
from tests.bulletin.reading import jst, read, real, record, refusal
from tests.support.needs import shared

HEADER = "time,latitude,longitude,depth,mag,region\n"
# Synthetic.
SMALL = [
    "2024-03-05T01:00:00+09:00,35.5,139.7,10,3.1,A\n",
    "2024-03-06T12:00:00+09:00,36.5,140.7,50,4.4,B\n",
    "2024-03-08T20:00:00+09:00,33.5,132.7,30,3.3,C\n",
]


@pytest.fixture(scope="module")
def august():
    """The rows of every earthquake that JMA located in August 2021."""
    with gzip.open(shared("catalogs/daily-list-2021-08-to-2024-06.csv.gz"), "rt") as file:
        return [row for row in file.readlines(2_000_000) if row.startswith("2021-08")]


def covers(rows, **options):
    return read(HEADER + "".join(rows), **options).coverage


def records(start, count, minutes):
    """Synthetic records that are spread as an uncut catalog's are."""
    generator = random.Random(1)
    return "".join(
        record(
            start + timedelta(minutes=minutes * index),
            c22=f"{generator.randrange(22, 47):3}",
            c33=f"{generator.randrange(121, 149):4}",
            c45=f"{generator.randrange(500):3}",
            c53=f"{generator.randrange(30):02}" if index else "-5",
        )
        for index in range(count)
    )


def test_magnitude_cut_and_the_two_missing_days_are_found():
    assert read(real("daily-list-2021-08-to-2024-06-m2.5.csv")).coverage == Coverage(
        (
            (jst(2021, 8, 1), jst(2022, 6, 12)),
            (jst(2022, 6, 13), jst(2022, 6, 21)),
            (jst(2022, 6, 22), jst(2024, 7, 1)),
        ),
        min_magnitude=2.5,
    )


def test_depth_cut_is_found_and_quiet_days_stay_covered():
    assert read(real("unified-2000-2013-m2.5-above-20km.csv")).coverage == Coverage(
        ((jst(2000, 1, 1), jst(2013, 11, 16)),), 2.5, 20
    )


def test_box_is_found_and_quiet_months_stay_covered():
    bulletin = read(real("r-etas-1926-2007-m4.5.csv"), time_zone="JST", depth_sign="negative")
    assert bulletin.coverage == Coverage(
        ((jst(1926, 1, 8), jst(2007, 12, 30)),), 4.5, 100, Box(27, 45, 128, 145)
    )


def test_uncut_month_and_day_have_no_limits(august):
    assert covers(august) == Coverage(((jst(2021, 8, 1), jst(2021, 9, 1)),))
    day = [row for row in august if row.startswith("2021-08-10")]
    assert covers(day) == Coverage(((jst(2021, 8, 10), jst(2021, 8, 11)),))


def test_order_of_rows_does_not_matter(august):
    assert covers(random.Random(1).sample(august, len(august))) == covers(august)


def test_low_magnitude_cut_and_kanto_box_are_found(august):
    cells = [[float(cell or -9) for cell in row.split(",")[1:5]] for row in august]
    kanto = covers(
        row
        for row, (north, east, _, magnitude) in zip(august, cells, strict=True)
        if 34.5 <= north <= 37 and 138.5 <= east <= 141.5 and magnitude >= 1
    )
    assert (kanto.min_magnitude, kanto.area) == (1.0, Box(34.5, 37, 138.5, 141.5))


def test_jst_days_written_in_utc_are_still_jst_days(august):
    rows = [row.split(",", 1) for row in august[:3000] if row < "2021-08-04"]
    in_utc = [f"{datetime.fromisoformat(time).astimezone(UTC)},{rest}" for time, rest in rows]
    assert covers(in_utc).spans == ((jst(2021, 8, 1), jst(2021, 8, 4)),)


def test_file_in_utc_covers_utc_days():
    assert covers(row.replace("+09:00", "Z") for row in SMALL).spans == (
        (datetime(2024, 3, 5, tzinfo=UTC), datetime(2024, 3, 9, tzinfo=UTC)),
    )


def test_stray_row_does_not_stretch_a_dense_file_over_years(august):
    spans = covers([*august[:3000], SMALL[0]]).spans
    assert sum((end - start).days for start, end in spans) < 10


def test_table_without_magnitudes_covers_nothing():
    assert read("time,lat,lon\n2024-03-05T01:00:00Z,35,139\n").coverage == Coverage()


def test_small_file_and_its_revisions_cover_the_same():
    expected = Coverage(((jst(2024, 3, 5), jst(2024, 3, 9)),), min_magnitude=3.0)
    assert covers(SMALL) == expected
    assert covers(SMALL[::2]) == expected
    assert covers(row.replace("3.1", "3.2") for row in SMALL) == expected


@pytest.mark.parametrize("name", ["bulletin-2015-tail.txt", "bulletin-quirks.txt"])
def test_fragment_of_a_final_bulletin_covers_nothing(name):
    assert read(real(name)).coverage == Coverage()


def test_final_bulletin_covers_its_days_whatever_foreign_lines_it_has():
    whole = records(jst(2020, 1, 1), 864, minutes=5)
    foreign = record(jst(2020, 1, 4, 5), c1="U", c22="-30") + record(jst(2019, 12, 31), c96="F")
    assert read(whole).coverage == Coverage(((jst(2020, 1, 1), jst(2020, 1, 4)),))
    assert read(whole + foreign).coverage == read(whole).coverage


def test_final_bulletin_that_stops_in_mid_day_covers_its_whole_hours():
    spans = read(records(jst(2020, 1, 1), 288 + 126, minutes=5)).coverage.spans
    assert spans == ((jst(2020, 1, 1), jst(2020, 1, 2, 10)),)


def test_two_records_a_day_are_a_whole_bulletin_in_1930_and_a_sample_in_2020():
    assert read(records(jst(1930, 1, 1), 730, 720)).coverage.spans == (
        (jst(1930, 1, 1), jst(1931, 1, 1)),
    )
    assert read(records(jst(2020, 1, 1), 730, 720)).coverage == Coverage()


def test_options_replace_what_is_inferred():
    start, end, box = jst(2024, 1, 1), jst(2025, 1, 1), Box(30, 40, 130, 145)
    assert covers(
        SMALL,
        covers_from=start,
        covers_to=end,
        covers_min_magnitude=0,
        covers_max_depth_km=70,
        covers_area=box,
    ) == Coverage(((start, end),), 0, 70, box)
    assert covers(SMALL, covers_from=start).spans == ((start, jst(2024, 3, 9)),)
    assert covers(SMALL, covers_to=jst(2024, 3, 7)).spans == ((jst(2024, 3, 5), jst(2024, 3, 7)),)
    assert covers(SMALL, covers_uncut=True).min_magnitude is None
    assert covers(SMALL, covers_nothing=True) == Coverage()
    assert "give both" in refusal(HEADER + SMALL[0], covers_from=end)
