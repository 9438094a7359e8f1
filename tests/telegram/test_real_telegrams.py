"""JMA's own telegrams, against their index and against a second reading by regular expressions."""

import csv
import re
import unicodedata
from datetime import datetime

import jsonschema
import pytest
from pydantic import TypeAdapter

from jmafeed.telegram.parser import examine
from jmafeed.telegram.reports import MODELLED_TYPES, AnyReport, SeismicReport
from jmafeed.telegram.xsd import Schema
from tests.support.needs import shared


@pytest.fixture(scope="module")
def telegrams():
    """Each line of the index, with the file's bytes and what was made of them."""
    with shared("telegrams/INDEX.tsv").open(encoding="utf-8") as index:
        rows = list(csv.DictReader(index, delimiter="\t"))
    files = [shared("telegrams/" + row["file"]).read_bytes() for row in rows]
    return [(row, raw, examine(raw)) for row, raw in zip(rows, files, strict=True)]


@pytest.fixture(scope="module")
def modelled(telegrams):
    return [
        (raw.decode(), examined.report)
        for row, raw, examined in telegrams
        if row["type"] in MODELLED_TYPES
    ]


def named(telegrams, prefix):
    return [each for row, _, each in telegrams if row["file"].startswith("real/" + prefix)]


def test_every_telegram_agrees_with_the_index_and_raises_no_warning(telegrams):
    assert len(telegrams) >= 356
    for row, _, (_, report, problem) in telegrams:
        assert problem is None, row
        assert isinstance(report, SeismicReport) == (row["type"] in MODELLED_TYPES), row
        assert report.type == row["type"] or row["type"].startswith(("VP", "VXWW", "VYSE5")), row
        assert report.issued_at == datetime.fromisoformat(row["issued"]), row
        assert (report.status_text, report.info_type_text) == (row["status"], row["info_type"]), row
        assert (report.jma_event_id or "") == row["event_id"], row
        assert report.serial == (int(row["serial"]) if row["serial"] else None), row
        assert report.warnings == (), row


def test_hypocentres_agree_with_jmas_descriptions_in_words(modelled):
    checked = 0
    for text, report in modelled:
        hypocentre = report.hypocentre
        if hypocentre is None or hypocentre.placeholder:
            assert report.cancelled or report.type == "VXSE51" or 'rank="8"' in text
            continue
        *_, place, size = (
            unicodedata.normalize("NFKC", words).replace(" ", "")
            for words in re.findall(r'description="([^"]*)"', text)
        )
        angles = [
            (-1 if side in "南西" else 1) * (float(degrees) + float(minutes or 0) / 60)
            for side, degrees, minutes in re.findall(r"(.)[緯経]([\d.]+)度(?:([\d.]+)分)?", place)
        ]
        assert [hypocentre.latitude, hypocentre.longitude] == pytest.approx(angles), place
        depth = re.search(r"(\d+)km", place.replace("ごく浅い", "0km"))
        assert hypocentre.depth_km == (depth and float(depth[1])), place
        magnitude = re.fullmatch(r"M([\d.]+)", size)
        assert hypocentre.magnitude == (magnitude and float(magnitude[1])), size
        assert (hypocentre.magnitude_note == "over_8") == ("巨大" in size)
        assert (report.kind == "eruption") == ("火山で大規模な噴火" in text)
        checked += 1
    assert checked > 200


def test_stations_and_regions_agree_with_a_second_reading(modelled):
    entry = r"<{}>\s*<Name>(.*?)</Name>\s*<Code>(.*?)</Code>\s*(?:<(?:Max)?Int>([0-7][+-]?))?"
    levels = {
        "stations": "IntensityStation",
        "cities": "City",
        "areas": "Area",
        "prefectures": "Pref",
    }
    checked = 0
    for text, report in modelled:
        observation = text.partition("<Observation>")[2]
        for level, tag in levels.items():
            read = [(row[1], row[0], row[3] or "") for row in getattr(report, level, ())]
            assert read == re.findall(entry.format(tag), observation)
            checked += len(read)
        ks = [station.k for station in report.stations if station.k is not None]
        assert ks == [float(k) for k in re.findall("<K>(.*?)<", observation)]
        motions = [station.long_period for station in report.stations if station.long_period]
        svas = [sva for motion in motions for sva in motion.sva_cm_s_by_band]
        assert svas == [float(sva) for sva in re.findall(">([^<]*)</SvaPerPeriod", observation)]
        strongest = re.search(r"<MaxInt>([^< ]*)", observation)
        assert report.max_intensity == (strongest and strongest[1])
    assert checked > 40_000


def test_forecast_areas_agree_with_the_words_beside_their_codes(modelled):
    checked = 0
    for text, report in modelled:
        if forecast := getattr(report, "forecast", None):
            areas = re.findall("<Area>.*?</Area>", text.partition("<Forecast>")[2], re.DOTALL)
            for area, xml in zip(forecast.areas, areas, strict=True):
                assert (area.warning, area.arrived) == ("（警報）" in xml, "到達と推測" in xml)
                assert area.intensity.lower == re.search("<From>(.*?)<", xml)[1]
                checked += 1
    assert checked > 1000


def test_noto_is_one_telegram_in_two_layouts_and_is_then_reviewed(telegrams):
    first, second = named(telegrams, "20240101161010_VXSE53_072429")
    assert first == second
    assert (len(first.report.stations), first.report.max_intensity) == (2829, "7")
    ((_, update, _),) = named(telegrams, "20240101161010_VXSE61")
    found = update.hypocentre
    assert (found.latitude, found.longitude) == (37.495, 137.27)
    assert (found.depth_km, found.magnitude) == (16, 7.6)


def test_real_realtime_intensities_have_no_magnitude(telegrams):
    reports = [examined.report for examined in named(telegrams, "20230505215718_VXSE47")]
    assert [(r.serial, len(r.stations), r.final, r.hypocentre.magnitude) for r in reports] == [
        (1, 1, False, None),
        (9, 23, True, None),
    ]


def test_reports_match_their_json_schema(modelled):
    schema = jsonschema.Draft202012Validator(TypeAdapter(AnyReport).json_schema())
    smallest = {report.type: report for text, report in modelled if 3000 < len(text) < 20_000}
    assert len(smallest) >= 6
    for report in smallest.values():
        schema.validate(report.model_dump(mode="json"))


def test_departures_from_the_xsd_are_only_warnings(telegrams):
    schema = Schema(shared("xsd"))
    for row, raw, _ in telegrams:
        if len(raw) < 20_000:
            assert bool(schema.parse(raw).warnings) == (row["xsd"] != "valid"), row


def test_jmas_page_for_a_missing_telegram_is_rejected():
    assert "HTML page" in examine(shared("feeds/not-found-page.html").read_bytes()).problem
