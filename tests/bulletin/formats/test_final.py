import json

import pytest

from tests.bulletin.reading import jst, read, real, record, refusal


def test_tohoku_is_read_with_its_errors_flags_and_second_magnitude():
    bulletin = read(real("bulletin-quirks.txt"))
    line = bulletin.lines[15]
    assert (bulletin.format, bulletin.quality, len(bulletin.lines)) == ("jma-final", "final", 27)
    assert line.time == jst(2011, 3, 11, 14, 46, 18, 120000)
    assert line[1:5] == pytest.approx((38.1035, 142.861, 23.74, 9.0))
    assert line[5:9] == ("W", "FAR E OFF MIYAGI PREF", "7", "earthquake")
    # 0.56′ north is 1.04 km, and 0.87′ east at 38.1° is 1.27 km.
    assert line[9:15] == (0.26, 1.64, 2.95, "K", "JMA", True)
    details = json.loads(line.details)
    assert (details["second_magnitude"], details["second_magnitude_type"]) == (8.4, "D")
    assert (details["tsunami_class"], details["stations"]) == ("6", 39)


def test_real_records_with_blanks_signs_and_touching_fields():
    line = {each.number: each for each in read(real("bulletin-quirks.txt")).lines}
    assert line[2].time == jst(1923, 9, 1, 12, 3)
    assert (line[5].latitude, line[5].magnitude) == (pytest.approx(37 + 23.74 / 60), None)
    assert line[13][1:3] == pytest.approx((-22 - 17.9 / 60, -179 - 11.9 / 60))
    assert (line[14].time.second, line[14].time.microsecond) == (58, 400000)
    assert [line[n].depth_km for n in (15, 18, 19)] == [55.3, 0.04, 50]
    assert (line[23].latitude, line[23].agency) == (pytest.approx(-7 - 3.52 / 60), "USGS")
    assert [line[n].magnitude for n in (22, 26)] == [-0.6, -1.0]
    assert (line[22].kind, line[27].max_intensity) == ("low_frequency", "6+")


@pytest.mark.parametrize(
    ("columns", "field", "value"),
    [
        ({"c22": "- 0"}, "latitude", -0.5),
        ({"c22": " -6"}, "latitude", -6.5),
        ({"c22": " 35    "}, "latitude", 35),
        ({"c45": "4850 "}, "depth_km", 485),
        ({"c45": "   7 "}, "depth_km", 0.7),
        ({"c45": "     "}, "depth_km", None),
        ({"c53": "B3"}, "magnitude", -2.3),
        ({"c53": "C0"}, "magnitude", -3.0),
        ({"c53": " 5"}, "magnitude", 0.5),
        ({"c61": "3"}, "kind", "artificial"),
        ({"c61": "4"}, "kind", "eruption"),
        ({"c62": "A"}, "max_intensity", "5-"),
        ({"c62": "R"}, "max_intensity", None),
        ({"c60": "9"}, "located", False),
        ({"c96": "N"}, "located", False),
        ({"c14": "6000"}, "time", jst(2020, 1, 2, 3, 5)),
    ],
)
def test_field(columns, field, value):
    assert getattr(read(record(**columns)).lines[0], field) == value


@pytest.mark.parametrize(
    ("bad", "cause"),
    [
        (record(c25="6x12"), "latitude minutes '6x12' is not a number (columns 25-28)"),
        (record(c37="7500"), "longitude minutes '7500' is more than 60"),
        (record(c22=" 95"), "latitude ' 95' is more than 90"),
        (record(c6="13"), "'202013020304' is not a date and time"),
        (record(c53="X1"), "magnitude 'X1' is not a number"),
        (record(c70="\0"), "'\\x00' has no place here (column 70)"),
        (record()[:30] + "\n", "has 30 columns"),
        (record()[:-1] + record(), "has 192 columns"),
    ],
)
@pytest.mark.parametrize("good_before", [0, 3])
def test_bad_record_is_named_even_as_the_first_line(bad, cause, good_before):
    message = refusal(record() * good_before + bad + record())
    assert message.startswith(f"f line {good_before + 1}: ")
    assert cause in message


def test_title_trimmed_blanks_and_no_break_spaces_change_nothing():
    clean = record(c69=" " * 28)
    saved = "Hypocentres of 2020\n\n" + clean.rstrip().replace(" ", "\xa0") + "\r\n\r\n"
    assert read(saved).lines == [read(clean).lines[0]._replace(number=3)]


def test_record_without_a_position_is_reported_and_fails_nothing():
    bulletin = read(record() + record(c22=" " * 23))
    assert len(bulletin.lines) == 1
    assert bulletin.problems == ["f line 2: left out, as no position or time is stated"]


def test_record_that_a_spreadsheet_quoted_for_its_comma_is_read():
    clean = record(c69="BAY, SYNTHETIC")
    assert read(f'{record()}"{clean[:-1]}"\n').lines == read(record() + clean).lines
