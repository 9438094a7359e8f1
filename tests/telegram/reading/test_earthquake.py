from datetime import UTC, datetime

import pytest

from jmafeed.telegram.parser import parse
from tests.support.telegram_edits import edited

COORDINATES = "<jmx_eb:Coordinate.*</jmx_eb:Coordinate>"
MAGNITUDE = "<jmx_eb:Magnitude.*</jmx_eb:Magnitude>"
ROUNDED = '<jmx_eb:Coordinate datum="日本測地系">+41.0+142.3-50000/</jmx_eb:Coordinate>'
PRECISE = '<jmx_eb:Coordinate type="震源位置（度分）">+4058.0+14217.2-54000/</jmx_eb:Coordinate>'


def with_coordinate(text):
    return parse(edited("VXSE53", {r"\+35.0\+139.0-10000/": text}))


def place(report):
    return report.hypocentre.latitude, report.hypocentre.longitude, report.hypocentre.depth_km


@pytest.mark.parametrize(
    ("text", "expected", "depth_note"),
    [
        ("+39.0+140.9-10000/", (39.0, 140.9, 10), None),
        ("+39.1+141.0-10000", (39.1, 141.0, 10), None),
        ("+39.0+140.9+0/", (39.0, 140.9, 0), "very_shallow"),
        ("+39.0+140.9-700000/", (39.0, 140.9, 700), "700_km_or_more"),
        ("+39.0+140.9/", (39.0, 140.9, None), "unknown"),
        ("-36.1-072.6-60000/", (-36.1, -72.6, 60), None),
        ("-05.1+151.3/", (-5.1, 151.3, None), "unknown"),
        ("+00.0-180.0-10000/", (0, -180, 10), None),
        ("+3729.7+13716.2-16000/", (37.495, 137.27, 16), None),
        ("-0030.0-07215.0-1000/", (-0.5, -72.25, 1), None),
        ("\n +39.0 +140.9 -10000/ ", (39.0, 140.9, 10), None),
    ],
)
def test_coordinate_forms(text, expected, depth_note):
    report = with_coordinate(text)
    assert (place(report), report.hypocentre.depth_note) == (expected, depth_note)
    assert (report.hypocentre.location_note, report.warnings) == (None, ())
    assert "-0.0," not in report.model_dump_json()


@pytest.mark.parametrize(
    "text", ["39 140", "+95.0+140.0/", "+3961.0+14000.0/", "+390+1409/", "NaN"]
)
def test_a_coordinate_that_is_no_position_loses_nothing_else(text):
    report = with_coordinate(text)
    assert place(report) == (None, None, None)
    assert (report.hypocentre.location_note, report.hypocentre.magnitude) == ("unreadable", 4.0)
    assert text in report.warnings[0]


def test_an_empty_coordinate_is_an_unknown_hypocentre():
    report = parse(edited("VXSE53", latitude=None))
    assert (place(report), report.hypocentre.location_note) == ((None, None, None), "unknown")
    assert (report.hypocentre.datum, report.warnings) == (None, ())


@pytest.mark.parametrize(("height", "depth_km"), [("-800000", 800), ("+2000", -2)])
def test_an_implausible_depth_is_kept_and_flagged(height, depth_km):
    report = with_coordinate(f"+39.0+140.9{height}/")
    assert report.hypocentre.depth_km == depth_km
    assert report.warnings == (f"depth {depth_km} km is implausible",)


def test_the_attribute_decides_the_datum():
    assert parse(edited("VXSE53", {COORDINATES: ROUNDED})).hypocentre.datum == "tokyo"
    assert parse(edited("VXSE53")).hypocentre.datum == "world"


@pytest.mark.parametrize(
    "coordinates", [ROUNDED + PRECISE, PRECISE + ROUNDED], ids=["last", "first"]
)
def test_an_update_gives_the_precise_coordinate_wherever_it_stands(coordinates):
    report = parse(edited("VXSE61", {COORDINATES: coordinates}))
    assert place(report) == pytest.approx((40 + 58 / 60, 142 + 17.2 / 60, 54))
    assert report.hypocentre.datum == "world"


def test_an_update_falls_back_on_the_rounded_coordinate_and_says_so():
    report = parse(edited("VXSE61", {COORDINATES: ROUNDED + PRECISE.replace("58.0", "xx")}))
    assert place(report) == (41.0, 142.3, 50)
    assert "+40xx" in report.warnings[0]


@pytest.mark.parametrize(
    ("text", "description", "magnitude", "note", "flagged"),
    [
        ("7.6", "Ｍ７．６", 7.6, None, False),
        ("1.0", "Ｍ１．０", 1.0, None, False),
        ("-0.3", "", -0.3, None, False),
        ("9.9", "Ｍ９．９", 9.9, None, True),
        ("NaN", "Ｍ不明", None, "unknown", False),
        ("NaN", "Ｍ８を超える巨大地震", None, "over_8", False),
        ("NaN", "M8を超える巨大地震", None, "over_8", False),
        ("INF", "", None, "unreadable", True),
        ("1e999", "", None, "unreadable", True),
        ("7_6", "", None, "unreadable", True),
    ],
)
def test_magnitude_forms(text, description, magnitude, note, flagged):
    element = f'<jmx_eb:Magnitude type="Mj" description="{description}">{text}</jmx_eb:Magnitude>'
    report = parse(edited("VXSE45", {MAGNITUDE: element}))
    assert (report.hypocentre.magnitude, report.hypocentre.magnitude_note) == (magnitude, note)
    assert bool(report.warnings) == flagged


LEVEL_METHOD = {"<OriginTime>.*?</OriginTime>": "", "<Condition>.*?</Condition>": ""}


@pytest.mark.parametrize(
    "edit",
    [{}, LEVEL_METHOD, LEVEL_METHOD | {r">1\.0<": ">NaN<"}],
    ids=["assumed", "level method", "level method with NaN"],
)
@pytest.mark.parametrize("type", ["VXSE43", "VXSE44", "VXSE45", "VXSE47"])
def test_a_placeholder_is_not_a_location(type, edit):
    report = parse(edited(type, edit, placeholder=True))
    hypocentre = report.hypocentre
    assert hypocentre.placeholder
    assert (*place(report), hypocentre.magnitude) == (None, None, None, None)
    assert (hypocentre.assumed_latitude, hypocentre.assumed_longitude) == (35.0, 139.0)
    notes = {hypocentre.location_note, hypocentre.depth_note, hypocentre.magnitude_note}
    assert notes == {"placeholder"}


def test_an_estimate_from_one_station_is_still_a_location():
    report = parse(edited("VXSE45", {'Epicenter rank="4"': 'Epicenter rank="1"'}))
    assert (report.hypocentre.placeholder, place(report)) == (False, (35.0, 139.0, 10))


def test_a_magnitude_that_was_not_calculated_is_no_magnitude():
    report = parse(edited("VXSE45", {'Calculation rank="4"': 'Calculation rank="8"'}, magnitude=1))
    assert (report.hypocentre.magnitude, report.hypocentre.latitude) == (None, 35.0)


@pytest.mark.parametrize(("type", "second"), [("VXSE45", 12), ("VXSE53", 0), ("VXSE61", 0)])
def test_only_early_reports_have_an_origin_time_to_the_second(type, second):
    origin_time = parse(edited(type)).hypocentre.origin_time
    assert origin_time == datetime(2030, 1, 1, 0, 0, second, tzinfo=UTC)


def test_an_origin_after_its_own_telegram_is_kept_and_flagged():
    report = parse(edited("VXSE53", {"<OriginTime>2030": "<OriginTime>2031"}))
    assert report.hypocentre.origin_time.year == 2031
    assert "after the telegram" in report.warnings[0]


@pytest.mark.parametrize(
    ("comment", "magnitude", "kind"),
    [
        ("架空火山で大規模な噴火が発生しました。", None, "eruption"),
        ("架空火山の噴火との関係は不明です。", 7.2, "earthquake"),
        ("津波の有無は調査中です。", None, "earthquake"),
    ],
)
def test_only_the_free_text_tells_an_eruption_from_a_distant_earthquake(comment, magnitude, kind):
    edit = {
        "(<Head.*?<Title>)[^<]*": r"\1遠地地震に関する情報",
        "</Hypocenter>": "<Source>ＰＴＷＣ</Source></Hypocenter>",
        "</Body>": f"<Comments><FreeFormComment>{comment}</FreeFormComment></Comments></Body>",
    }
    report = parse(edited("VXSE53", edit, magnitude=magnitude))
    assert (report.distant, report.kind, report.hypocentre.agency) == (True, kind, "PTWC")
    assert (report.max_intensity, report.stations, report.free_comment) == (None, (), comment)
