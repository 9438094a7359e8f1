"""QuakeML, GeoJSON and workbooks."""

import gzip
import io
import re
import zipfile
from datetime import UTC, date, datetime, time
from importlib.resources import files

import pytest

from jmafeed.bulletin.reader import is_bulletin, read_bulletin
from jmafeed.domain.coverage import Coverage
from tests.bulletin.reading import read, refusal
from tests.bulletin.samples import magnitude, origin, quakeml, usgs_geojson, values, workbook
from tests.support.oracles import oracle

TIME, TIME_MS = datetime(2020, 1, 1, 18, 4, 5, 670_000, UTC), 1577901845670
PLACE = (TIME, 35.5, 139.75, 12.34)
EVENT = origin() + magnitude(5.1, "mb")
TITLES = ["time", "lat", "lon", "depth", "mag", "region"]


def test_quakeml_takes_the_preferred_origin_and_magnitude():
    preferred = (
        "<preferredOriginID>smi:local/o</preferredOriginID>"
        "<preferredMagnitudeID>smi:local/mb</preferredMagnitudeID>"
    )
    estimates = origin("other", 30) + origin() + magnitude(5.4, "Mw") + magnitude(5.1, "mb")
    first, second = read(quakeml(estimates + preferred, estimates)).lines
    assert first[:6] == (*PLACE, 5.1, "mb")
    assert '"other_magnitudes":[{"magnitude":5.4,"type":"Mw"}]' in first.details
    assert (second.latitude, second.magnitude, second.number) == (30, 5.4, 4)


def test_quakeml_leaves_out_deleted_events_and_reports_those_without_an_origin():
    bulletin = read(quakeml(EVENT + "<type>not existing</type>", "", EVENT, id="smi:ISC/bulletin"))
    assert ([line.number for line in bulletin.lines], bulletin.agency) == ([5], "ISC")
    assert bulletin.problems == ["f line 4: left out, as no position or time is stated"]


def test_quakeml_of_mechanisms_alone_is_a_selection():
    plane = f"<nodalPlane1>{values(strike=180, dip=30, rake=90)}</nodalPlane1>"
    credit = "<creationInfo><agencyID>gcmt</agencyID></creationInfo>"
    solved = f"{EVENT}<focalMechanism><nodalPlanes>{plane}</nodalPlanes>{credit}</focalMechanism>"
    bulletin = read(quakeml(solved))
    assert bulletin.lines[0].mechanisms[0][:11] == (180, 30, 90, 0, 60, 90, 90, 15, 270, 75, "GCMT")
    assert (bulletin.agency, bulletin.coverage) == ("GCMT", Coverage())
    assert read(quakeml(solved, EVENT)).coverage.spans


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (quakeml(EVENT).replace("?>", '?><!DOCTYPE a [<!ENTITY a "b">]>'), "DOCTYPE"),
        (quakeml("<a>" * 300 + "</a>" * 300), "nest over the limit"),
        (quakeml(f'<a xmlns="{"n" * 300}"/>'), "namespace is over the limit"),
        (quakeml("<a/>" * 400_000), "one event is over the limit"),
        (quakeml(EVENT, EVENT)[:-60], "cut short"),
        (quakeml(origin(latitude=95)), "line 3: latitude '95'"),
        (usgs_geojson(TIME_MS, TIME_MS)[:-60], "cut short"),
        (usgs_geojson(TIME_MS) * 2, "more features follow"),
        (usgs_geojson(TIME_MS // 1000), "not in milliseconds"),
        (usgs_geojson(TIME_MS).replace("Point", "Polygon"), "not a point"),
    ],
    ids=lambda value: value[:24],
)
def test_a_bad_document_is_refused_with_its_cause(content, cause):
    assert cause in refusal(content)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp932"])
def test_documents_are_read_in_any_encoding(encoding):
    named = EVENT + "<description><text>合成</text></description>"
    for content in (quakeml(named), usgs_geojson(TIME_MS, indent=2)):
        (line,) = read(gzip.compress(f"\n{content}".encode(encoding))).lines
        assert (line[:5], line.region_name) == ((*PLACE, 5.1), "合成")


@pytest.mark.parametrize(
    "content", [quakeml(*[EVENT] * 3000), usgs_geojson(*[TIME_MS] * 5000)], ids=["xml", "json"]
)
def test_lines_come_before_a_document_has_been_read_through(content):
    stream = io.BytesIO(content.encode())
    assert next(read_bulletin(stream, "f").batches())
    assert stream.tell() < len(content) / 2


def test_usgs_geojson_is_usgs_catalog_with_times_before_1970_too():
    bulletin = read(usgs_geojson(-86_400_000, *[TIME_MS] * 1500))
    assert (len(bulletin.lines), bulletin.agency) == (1501, "USGS")
    assert bulletin.lines[0].time == datetime(1969, 12, 31, tzinfo=UTC)
    assert bulletin.lines[-1][:6] == (*PLACE, 5.1, "mww")


def test_geojson_without_times_is_no_catalog():
    assert not is_bulletin(io.BytesIO(b'{"features":[{"properties":{"name":"a"}}]}'))


def test_obspys_quakeml_samples_are_read_as_obspy_reads_them():
    folder = files(obspy := oracle("obspy")) / "io/quakeml/tests/data"
    for name in ("iris_events", "neries_events", "preferred", "qml-example-1.2-RC3", "usgs_event"):
        path = folder / f"{name}.xml"
        # ObsPy drops an event whose type is not in the standard.
        standard = io.BytesIO(re.sub(rb">quarry\w*<", b">quarry blast<", path.read_bytes()))
        events = obspy.read_events(standard, "QUAKEML")
        for line, event in zip(read(path.read_bytes()).lines, events, strict=True):
            at = event.preferred_origin() or event.origins[0]
            size = event.preferred_magnitude() or event.magnitudes[0]
            assert line.time == at.time.datetime.replace(tzinfo=UTC)
            assert line[1:4] == pytest.approx((at.latitude, at.longitude, at.depth / 1000))
            assert line[4:6] == (size.mag, size.magnitude_type)


def test_a_workbook_is_read_from_its_sheet_of_earthquakes():
    rows = [["Synthetic"], [], TITLES, [TIME.replace(tzinfo=None), *PLACE[1:], 5.1, "a\tb"]]
    rows.append([datetime(2020, 1, 2), 35, 139])  # noqa: DTZ001
    first, second = read(workbook(notes=[["See the next sheet"]], list=rows)).lines
    assert (first[:5], first.region_name, first.number) == ((*PLACE, 5.1), "a b", 4)
    assert second[:5] == (datetime(2020, 1, 2, tzinfo=UTC), 35, 139, None, None)


def test_a_workbook_may_have_the_date_and_the_time_in_two_cells():
    rows = [["date", *TITLES], [date(2020, 1, 2), time(3, 4, 5, 670_000), *PLACE[1:], 5.1]]
    assert read(workbook(a=rows), time_zone="JST").lines[0][:4] == PLACE


def test_an_ambiguous_or_damaged_workbook_is_refused():
    assert "several sheets hold a catalog ('a', 'b')" in refusal(workbook(a=[TITLES], b=[TITLES]))
    for part, cause in (
        (b"<a/>", "the workbook is damaged"),
        (b"<!DOCTYPE a><a/>", "DOCTYPE"),
        (b" " * 5_000_000, "200 times its size"),
    ):
        with zipfile.ZipFile(content := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
            archive.writestr("xl/workbook.xml", part)
        assert cause in refusal(content.getvalue())
