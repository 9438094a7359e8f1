import pytest

from jmafeed.telegram.parser import MAX_WARNINGS, parse
from tests.support.telegram_edits import edited

NOT_RECEIVED = "震度５弱以上未入電"
TWO = [("0120200", "A＊", "3", 2.5), ("0120201", "B", "5+", 5.3)]


def test_stations_keep_their_leading_zeros_marks_and_city():
    report = parse(edited("VXSE53", stations=TWO))
    assert [s[:4] for s in report.stations] == [
        ("0120200", "A＊", "9999900", "3"),
        ("0120201", "B", "9999900", "5+"),
    ]
    regions = (*report.prefectures, *report.areas, *report.cities)
    assert [(r.code, r.parent_code, r.max_intensity) for r in regions] == [
        ("99", None, "5+"),
        ("999", "99", "5+"),
        ("9999900", "999", "5+"),
    ]
    assert report.max_intensity == "5+"


@pytest.mark.parametrize(
    ("text", "intensity", "note"),
    [
        ("0", "0", None),
        ("4 ", "4", None),
        ("５－", "5-", None),
        ("不明", None, "unknown"),
        ("", None, "unknown"),
        (NOT_RECEIVED, None, "not_received_5_lower_or_more"),
        ("5", None, "unreadable"),
    ],
)
@pytest.mark.parametrize("type", ["VXSE47", "VXSE53"])
def test_one_stations_intensity_does_not_touch_the_next(type, text, intensity, note):
    report = parse(edited(type, stations=[("1", "A", text), ("2", "B", "3")]))
    read = [(station.intensity, station.intensity_note) for station in report.stations]
    assert read == [(intensity, note), ("3", None)]
    assert bool(report.warnings) == (note == "unreadable")


def test_a_city_that_has_not_reported_has_no_intensity():
    edit = {"(9999900</Code>)": rf"\1<Condition>{NOT_RECEIVED}</Condition>"}
    report = parse(edited("VXSE53", edit, stations=[("1", "A", NOT_RECEIVED)]))
    (city,) = report.cities
    assert (city.max_intensity, city.intensity_note) == (None, "not_received_5_lower_or_more")
    assert (report.max_intensity, report.areas[0].max_intensity) == (None, None)


def test_a_city_can_have_both_an_intensity_and_a_silent_station():
    edit = {"(9999900</Code>)": rf"\1<Condition>{NOT_RECEIVED}</Condition>"}
    (city,) = parse(edited("VXSE53", edit, stations=TWO[:1])).cities
    assert (city.max_intensity, city.intensity_note) == ("3", "not_received_5_lower_or_more")


def test_revise_marks_its_own_entry_and_is_no_correction():
    edit = {r"(<Int>5\+</Int>)": r"\1<Revise>上方修正</Revise>"}
    report = parse(edited("VXSE53", edit, stations=TWO))
    assert [station.revision for station in report.stations] == [None, "raised"]
    assert (report.cities[0].revision, report.info_type) == (None, "issue")


@pytest.mark.parametrize(
    ("text", "k", "flagged"),
    [
        (-0.4, -0.4, False),
        (0, 0, False),
        (None, None, False),
        ("NaN", None, False),
        ("x", None, True),
        (99, 99, True),
    ],
)
def test_realtime_k(text, k, flagged):
    report = parse(edited("VXSE47", stations=[("12A456B", "A", "0", text), TWO[1]]))
    assert [(s.code, s.k) for s in report.stations] == [("12A456B", k), ("0120201", 5.3)]
    assert bool(report.warnings) == flagged


def test_bedrock_values_are_never_an_observed_maximum():
    edit = {"<Observation>": "<Observation><MaxInt>7</MaxInt>"}
    assert parse(edited("VXSE47", edit, stations=TWO)).max_intensity is None


def test_a_realtime_report_may_have_nothing_to_report():
    report = parse(edited("VXSE47"))
    assert (report.stations, report.final, report.warnings) == ((), False, ())


def test_the_final_report_is_found_wherever_next_advisory_stands():
    advisory = "<NextAdvisory>この情報をもって、緊急地震速報：最終報とします。</NextAdvisory>"
    assert parse(edited("VXSE47", {"<Earthquake>": advisory + "<Earthquake>"})).final
    assert parse(edited("VXSE47", final=True)).final


def test_fields_are_read_by_name_and_tags_not_yet_defined_are_passed_over():
    station = (
        "<K>2.5</K><Sensor><Name>x</Name><Code>9</Code><Int>7</Int><K>7</K></Sensor><Int>3</Int>"
        '<Code>0120200</Code><Name>A＊</Name><Int xmlns="urn:other">6+</Int><Pga>1</Pga>'
    )
    report = parse(edited("VXSE47", {"<Name>A＊.*?</K>": station}, stations=TWO))
    assert report == parse(edited("VXSE47", stations=TWO))


def test_a_station_inside_an_unknown_element_is_not_taken_for_an_observation():
    edit = {"(<IntensityStation>.*?</IntensityStation>)": r"<Estimated>\1</Estimated>"}
    report = parse(edited("VXSE53", edit, stations=TWO))
    assert [station.name for station in report.stations] == ["B"]
    assert "passed over" in report.warnings[0]


def test_a_station_with_no_code_does_not_lose_the_report():
    report = parse(
        edited("VXSE53", {"<Code>0120200</Code>": "", "<Name>B</Name>": ""}, stations=TWO)
    )
    assert [(s.code, s.name, s.intensity) for s in report.stations] == [("0120201", "", "5+")]
    assert report.warnings == ("IntensityStation 'A＊' has no usable Code: passed over",)


def test_an_endless_code_is_not_copied_into_every_child():
    report = parse(edited("VXSE53", {"9999900": "9" * 10_000}, stations=TWO))
    assert (report.cities, [station.parent_code for station in report.stations]) == ((), [None] * 2)


def test_a_repeated_station_is_kept_and_flagged():
    report = parse(edited("VXSE53", stations=[TWO[0], TWO[0]]))
    assert len(report.stations) == 2
    assert report.warnings == ("IntensityStation '0120200' is listed 2 times",)


def test_a_line_break_in_a_name_becomes_a_space():
    (station,) = parse(edited("VXSE53", stations=[(" 1\n", "A\r\n\tB", "3")])).stations
    assert (station.code, station.name) == ("1", "A B")


def test_warnings_are_capped():
    report = parse(edited("VXSE53", stations=[(str(n), "A", "x") for n in range(MAX_WARNINGS + 7)]))
    assert report.warnings[MAX_WARNINGS:] == ("and 7 more warnings",)


def test_a_flash_has_areas_and_no_hypocentre():
    report = parse(edited("VXSE51", max_intensity="6-"))
    assert (report.hypocentre, report.stations, report.serial) == (None, (), None)
    assert report.max_intensity == report.areas[0].max_intensity == "6-"


def test_long_period_values_are_placed_by_band_and_need_no_intensity():
    values = (
        '<LgInt>2</LgInt><LgIntPerPeriod PeriodicBand="7">0</LgIntPerPeriod><Sva>20.5</Sva>'
        '<LgIntPerPeriod PeriodicBand="1">2</LgIntPerPeriod>'
        '<SvaPerPeriod PeriodicBand="2">20.5</SvaPerPeriod>'
    )
    station, _ = parse(edited("VXSE62", {"<Int>3</Int>": values}, stations=TWO)).stations
    assert (station.parent_code, station.intensity) == ("999", None)
    assert dict(station.long_period) == {
        "max_class": 2,
        "max_sva_cm_s": 20.5,
        "class_by_band": (2, None, None, None, None, None, 0),
        "sva_cm_s_by_band": (None, 20.5, None, None, None, None, None),
    }
