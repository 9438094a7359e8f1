from datetime import UTC, datetime

import pytest
from pydantic import TypeAdapter, ValidationError

from jmafeed.telegram.errors import TelegramRejected
from jmafeed.telegram.parser import parse
from jmafeed.telegram.reports import MODELLED_TYPES, AnyReport, OtherReport
from tests.support.telegram_edits import EVENT_ID, edited

STATIONS = [("0120200", "Synthetic A", "5+", 5.3)]


@pytest.mark.parametrize("type", MODELLED_TYPES)
def test_each_type_is_told_from_its_title_and_survives_json(type):
    report = parse(edited(type, stations=STATIONS))
    assert (report.type, report.jma_event_id, report.warnings) == (type, EVENT_ID, ())
    assert "SYNTHETIC" in report.headline
    adapter = TypeAdapter(AnyReport)
    assert adapter.validate_json(report.model_dump_json()) == report
    assert adapter.validate_python(report.model_dump()) == report
    assert adapter.validate_python(dict(report)) == report


def test_reports_cannot_be_changed():
    report = parse(edited("VXSE53", stations=STATIONS))
    with pytest.raises(ValidationError):
        report.hypocentre.magnitude = 9.0
    with pytest.raises(AttributeError):
        report.stations[0].intensity = "7"


@pytest.mark.parametrize("column", [{"intensity": ["8"]}, {"k": [float("nan")]}, {"code": [None]}])
def test_stations_are_validated(column):
    report = parse(edited("VXSE47"))
    columns = {"code": ["1"], "name": ["a"]}
    assert report.model_validate(dict(report, stations=columns)).stations[0].code == "1"
    with pytest.raises(ValidationError):
        report.model_validate(dict(report, stations=columns | column))


@pytest.mark.parametrize(
    ("text", "status"), [("通常", "live"), ("訓練", "drill"), ("試験", "test"), ("CCA", "other")]
)
def test_only_the_usual_status_is_live(text, status):
    report = parse(edited("VXSE53", {"通常": text}))
    assert (report.status, report.status_text) == (status, text)


@pytest.mark.parametrize(
    ("text", "info_type"),
    [("発表", "issue"), ("訂正", "correction"), ("遅延", "delayed"), ("未定義", "other")],
)
def test_every_info_type_but_a_cancellation_keeps_its_content(text, info_type):
    report = parse(edited("VXSE53", {"発表": text}))
    assert (report.info_type, report.info_type_text, report.cancelled) == (info_type, text, False)
    assert report.hypocentre.magnitude == 4.0
    assert bool(report.warnings) == (info_type == "other")


@pytest.mark.parametrize("type", MODELLED_TYPES)
def test_a_cancellation_has_no_content_even_if_its_body_does(type):
    for raw in edited(type, info_type="cancellation"), edited(type, {"発表": "取消"}):
        report = parse(raw)
        assert (report.cancelled, report.hypocentre, report.max_intensity) == (True, None, None)


def test_an_empty_body_cannot_replace_a_report():
    with pytest.raises(TelegramRejected, match="no Earthquake and no Intensity"):
        parse(edited("VXSE53", {"取消": "発表"}, info_type="cancellation"))


@pytest.mark.parametrize(
    ("text", "serial", "flagged"),
    [("", None, False), (" 359 ", 359, False), ("x", None, True), ("9" * 5000, None, True)],
    ids=["empty", "padded", "text", "huge"],
)
def test_serial(text, serial, flagged):
    report = parse(edited("VXSE45", {"<Serial>1": f"<Serial>{text}"}))
    assert (report.serial, bool(report.warnings)) == (serial, flagged)


def test_times_are_utc_and_one_without_an_offset_is_read_in_jmas_zone_and_flagged():
    report = parse(edited("VXSE45", {"Z</": "</", r"\+09:00</Report": "</Report"}))
    assert report.issued_at == report.reported_at == datetime(2030, 1, 1, 0, 0, 17, tzinfo=UTC)
    assert report.target_time.tzinfo is UTC
    assert len(report.warnings) == 2


@pytest.mark.parametrize(
    ("edit", "cause"),
    [
        ({"<Title>.*?</Title>": ""}, "Control/Title is missing"),
        ({"<DateTime>.*?<": "<DateTime>2030-01-01<"}, "Control/DateTime '2030-01-01'"),
        ({"<DateTime>.*?<": "<DateTime>0001-01-01T00:00:00+09:00<"}, "Control/DateTime"),
        ({EVENT_ID: ""}, "EventID"),
        ({EVENT_ID: "1" * 5000}, "EventID"),
    ],
)
def test_a_telegram_that_cannot_be_placed_in_a_series_is_rejected(edit, cause):
    with pytest.raises(TelegramRejected, match=cause):
        parse(edited("VXSE53", edit))


def test_half_width_brackets_in_a_title_do_not_hide_the_type():
    assert parse(edited("VXSE43", {"（警報）": "(警報)"})).type == "VXSE43"


@pytest.mark.parametrize(("title", "type"), [("津波情報a", "VTSE51"), ("未定義の情報", None)])
def test_an_unmodelled_telegram_is_read_even_with_no_head(title, type):
    report = parse(edited("VXSE51", {"震度速報": title, "<Head.*</Head>": ""}))
    assert isinstance(report, OtherReport)
    assert (report.type, report.title, report.jma_event_id) == (type, title, None)
