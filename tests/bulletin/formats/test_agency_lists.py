"""The lists of the ISC, F-net and Global CMT, and JMA's mechanism and intensity files."""

import json
import zipfile
from datetime import UTC, datetime
from importlib.resources import files

import pytest

from jmafeed.domain.coverage import Coverage
from jmafeed.domain.mechanisms import NodalPlane, double_couple
from tests.bulletin.reading import jst, read, refusal
from tests.bulletin.samples import FNET, ISC, NDK, felt, jma_mechanism
from tests.support.needs import shared
from tests.support.oracles import oracle

THRUST = (180, 30, 90, 0, 60, 90, 90, 15, 270, 75)


def others(line):
    return [(x["magnitude"], x["type"]) for x in json.loads(line.details)["other_magnitudes"]]


def test_isc_rows_have_any_number_of_magnitudes():
    first, second, third = read(ISC).lines
    assert first.time == datetime(2020, 1, 1, 10, 0, 1, 500_000, UTC)
    assert (first[4:6], others(first)) == ((6.6, "MS"), [(6.1, "mb"), (6.9, "Ms")])
    assert (second[1:5], second.kind, second.agency) == ((-20, -170, 0, None), "artificial", "IDC")
    assert third[4:6] == (7.0, "MW")
    assert "cut short" in refusal(ISC.replace(",Ms,6.9", ",Ms"))


def test_an_isc_header_with_its_time_among_the_magnitudes_is_refused():
    moved = ISC.replace("TIME       ,", "").replace(",TYPE  ,MAG", ",TIME,MAG")
    assert "must have DATE, TIME, LAT and LON, and then DEPFIX" in refusal(moved)


@pytest.mark.parametrize(("zone", "hour"), [("UT", 18), ("JST", 9)])
def test_fnet_states_its_zone_and_both_planes(zone, hour):
    bulletin = read(FNET.format(zone=zone), time_zone="+03:00")
    (line,) = bulletin.lines
    assert line[:6] == (
        datetime(2020, 1, 1, hour, 4, 5, 670_000, UTC),
        35.5,
        139.75,
        12.34,
        5.5,
        "Mj",
    )
    assert line.mechanisms == [(*THRUST, None, "moment_tensor", 5.3, None, None, 14)]
    assert (bulletin.agency, bulletin.coverage) == ("NIED", Coverage())


def test_ndk_gives_the_hypocentre_with_mw_and_the_centroid_with_the_mechanism():
    bulletin = read(NDK)
    (line,) = bulletin.lines
    assert (line[1:6], others(line)) == ((35.52, 139.76, 12, 5.47, "Mw"), [(5.1, "mb")])
    assert line.mechanisms == [(*THRUST, None, "moment_tensor", 5.47, 35.6, 139.9, 115)]
    assert (bulletin.agency, bulletin.coverage) == ("GCMT", Coverage())


def test_an_ndk_event_that_lacks_a_line_does_not_spoil_the_next():
    short = NDK[: NDK.index("V10")]
    assert "f line 1: " in refusal(short + NDK)
    assert [line.number for line in read(short + NDK, skip_bad_lines=True).lines] == [5]


def test_jma_mechanisms_come_with_their_centroid_and_the_fault_first():
    bulletin = read(jma_mechanism() + jma_mechanism("I", fault="2"))
    ((tensor, first_motion),) = (line.mechanisms for line in bulletin.lines)
    assert tensor == (*THRUST, None, "moment_tensor", 5.4, 35.6, 139.8, 15)
    assert first_motion[:6] == (0, 60, 90, 180, 30, 90)
    assert (first_motion.method, bulletin.coverage) == ("first_motion", Coverage())
    assert "cut short" in refusal(jma_mechanism()[:-12])


@pytest.mark.parametrize("encoding", ["cp932", "utf-8-sig"])
def test_an_intensity_file_gives_each_earthquake_its_stations(encoding):
    first, stations = felt(("9900001", "A"), ("9900002", "9"), letter="B").split("\r\n", 1)
    second_hypocentre = felt(letter="B", time=jst(2020, 1, 2, 3, 5))
    counted = felt(("9900001", "1"), flag="D")
    old = felt(("9900001", "5"), time=jst(1950, 1, 1))
    bulletin = read(f"{first}\r\n{second_hypocentre}{stations}{counted}{old}".encode(encoding))
    assert [(x.region_name, x.max_intensity, x.intensities) for x in bulletin.lines] == [
        ("合成湾", "5-", [("9900001", "5-"), ("9900002", None)]),
        ("合成湾", "5", [("9900001", "5")]),
    ]
    assert bulletin.problems == ["f line 5: left out, as no position or time is stated"]
    assert bulletin.coverage == Coverage()


def test_a_damaged_station_record_is_named():
    assert "station record '99x0002" in refusal(felt(("9900001", "1"), ("99x0002", "1")))


def test_real_intensity_files_lose_no_station():
    for year, earthquakes in ((1995, 2006), (2018, 2179)):
        raw = zipfile.ZipFile(shared(f"intensity/i{year}.zip")).read(f"i{year}.dat")
        lines = read(raw).lines
        codes = [row[:7].decode() for row in raw.splitlines() if row[:1].isdigit()]
        assert [code for line in lines for code, _ in line.intensities] == codes
        assert len(lines) == earthquakes


def test_real_noto_mechanism():
    (line,) = read(shared("mechanisms/jma-cmt202401-excerpt.txt").read_bytes()).lines
    assert line.mechanisms[0][:10] == (47, 37, 100, 215, 54, 82, 310, 8, 93, 80)
    assert (line.magnitude, line.mechanisms[0].moment_magnitude) == (7.6, 7.5)


def test_global_cmt_is_read_as_obspy_reads_it():
    path = shared("mechanisms/gcmt-jan15.ndk")
    events = oracle("obspy").read_events(str(path), "NDK")
    for line, event in zip(read(path.read_bytes()).lines, events, strict=True):
        hypocentre, centroid = event.origins
        (ours,), theirs = line.mechanisms, event.focal_mechanisms[0]
        plane, axes = theirs.nodal_planes.nodal_plane_1, theirs.principal_axes
        assert line.time == hypocentre.time.datetime.replace(tzinfo=UTC)
        assert line[1:4] == pytest.approx(
            (hypocentre.latitude, hypocentre.longitude, hypocentre.depth / 1000)
        )
        assert line.magnitude == pytest.approx(event.preferred_magnitude().mag)
        assert ours[-3:] == pytest.approx(
            (centroid.latitude, centroid.longitude, centroid.depth / 1000)
        )
        assert ours[:3] == (plane.strike, plane.dip, plane.rake)
        assert ours[6:10] == tuple(
            x[angle] for x in (axes.p_axis, axes.t_axis) for angle in ("azimuth", "plunge")
        )
        worked_out = double_couple(NodalPlane(*ours[:3]))
        for angle in ("p_plunge", "t_plunge", "auxiliary_dip"):
            assert getattr(worked_out, angle) == pytest.approx(getattr(ours, angle), abs=1.5)


def test_fnet_is_read_as_obspy_reads_it():
    path = files(obspy := oracle("obspy")) / "io/nied/tests/data/FNETMTCATALOG"
    (line,), (event,) = read(path.read_bytes()).lines, obspy.read_events(str(path), "FNETMT")
    origin, plane = event.origins[0], event.focal_mechanisms[0].nodal_planes.nodal_plane_2
    assert line.time == origin.time.datetime.replace(tzinfo=UTC)
    assert line[1:4] == pytest.approx((origin.latitude, origin.longitude, origin.depth / 1000))
    assert line.mechanisms[0][:3] == (plane.strike, plane.dip, plane.rake)
