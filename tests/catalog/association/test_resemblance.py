"""Which line a report joins, on synthetic telegrams and lines, with no database."""

import json
import random
from datetime import datetime, timedelta

import pytest

from jmafeed.catalog.association import dossier
from jmafeed.catalog.association.candidates import CROWD, ListingIndex
from jmafeed.catalog.association.grouping import associate
from jmafeed.catalog.association.land import circles_of, outside_km
from jmafeed.catalog.association.listing import Listing, Origin, State, line_footprint
from jmafeed.catalog.association.resemblance import log_odds
from jmafeed.domain.vocabulary import JST
from jmafeed.synthetic import telegram
from jmafeed.telegram.parser import examine
from tests.support.catalog import IZU, NEMURO, flash
from tests.support.needs import shared

NOON = datetime(2030, 1, 1, 12, tzinfo=JST)


def at(seconds):
    return NOON + timedelta(seconds=seconds)


def event_id(seconds):
    return f"{at(seconds):%Y%m%d%H%M%S}"


def report(id, raw):
    digest, parsed, _ = examine(raw)
    in_force = {parsed.type: dossier.summarise(parsed, id, digest)}
    return dossier.dossier_listing(id, parsed.jma_event_id, in_force)


def line(id, seconds, magnitude, latitude=35.0, longitude=139.0, depth_km=10, file="a", **more):
    stated = dict.fromkeys(Origin._fields) | {
        "time": at(seconds),
        "latitude": latitude,
        "longitude": longitude,
        "depth_km": depth_km,
        "magnitude": magnitude,
    }
    origin = Origin(**stated)
    return Listing(id, None, State.LISTED, origin, frozenset(file), line_footprint(origin), **more)


def linked(*listings):
    """The ids of each earthquake that has several listings."""
    index = ListingIndex(listings)
    candidates = {listing.id: index.candidates(listing) for listing in listings}
    groups = associate(list(listings), candidates, {}).groups
    return sorted(sorted(x.id for x in g.listings) for g in groups if len(g.listings) > 1)


@pytest.mark.parametrize("earlier_s", [15, 35, 58])
def test_an_event_id_can_be_an_earlier_trigger(earlier_s):
    felt = telegram("VXSE53", event_id(70 - earlier_s), origin_time=at(70), max_intensity="3")
    assert linked(report(1, felt), line(2, 70.2, 4.0)) == [[1, 2]]


def test_the_line_that_explains_the_report_beats_a_smaller_one_at_the_event_id():
    felt = telegram("VXSE53", event_id(20), magnitude=4.5, max_intensity="4")
    assert linked(report(1, felt), line(2, 17.8, 4.0), line(3, 38.5, 4.5)) == [[1, 3]]


def test_far_offshore_the_event_id_lags_and_the_depth_is_far_out():
    felt = telegram("VXSE53", event_id(58), latitude=45, longitude=150, depth_km=150, magnitude=6.1)
    assert linked(report(1, felt), line(2, 5.5, 6.3, 45.4, 150.2, 30)) == [[1, 2]]


def test_a_twin_line_with_no_magnitude_is_no_rival():
    felt = telegram("VXSE53", event_id(20))
    assert linked(report(1, felt), line(2, 17.5, None), line(3, 18.1, 4.2)) == [[1, 3]]


@pytest.mark.parametrize(
    ("codes", "magnitude", "expected"),
    [
        (IZU, 4.5, [[1, 2]]),
        (IZU, 1.5, []),
        (IZU, None, []),
        (NEMURO, 4.5, []),
        (("99", "999"), 4.5, []),
    ],
)
def test_a_flash_joins_only_what_can_have_shaken_its_areas(codes, magnitude, expected):
    assert linked(report(1, flash(event_id(20), codes, "4")), line(2, 17.5, magnitude)) == expected


def test_a_flash_joins_a_great_earthquake_far_offshore():
    offshore = line(2, -20.5, 7.8, latitude=44, longitude=149, depth_km=40)
    assert linked(report(1, flash(event_id(20), NEMURO, "4")), offshore) == [[1, 2]]


def test_a_flash_that_an_older_version_stored_is_not_linked():
    digest, parsed, _ = examine(flash(event_id(20), IZU, "4"))
    summary = dossier.summarise(parsed, 1, digest)
    del summary["strongest_areas"]
    stored = dossier.dossier_listing(1, parsed.jma_event_id, {"VXSE51": summary})
    assert linked(stored, line(2, 17.5, 4.5)) == []


def test_a_series_with_only_a_placeholder_joins_the_located_series():
    assumed = telegram("VXSE47", event_id(-30), origin_time=at(21), placeholder=True, latitude=35.1)
    located = [telegram("VXSE45", event_id(s), origin_time=at(18), magnitude=6) for s in (20, 21)]
    assert linked(report(1, assumed), report(2, located[0])) == [[1, 2]]
    assert linked(report(1, located[0]), report(2, located[1])) == []


def test_another_agency_can_time_a_great_earthquake_from_an_earlier_onset():
    foreign = line(2, 5.5, 7.7, latitude=35.1, file="b", agency="USGS")
    assert linked(line(1, 19.5, 7.8), foreign) == [[1, 2]]


def test_another_agency_does_not_join_what_jma_lists_apart():
    ours = line(1, 10.5, 5.0), line(2, 16.5, 5.0, latitude=35.5, file="b")
    assert linked(*ours) == []
    assert linked(*ours, line(3, 12.5, 5.0, latitude=35.2, file="c", agency="USGS")) == [[1, 3]]


def test_lines_that_crowd_one_instant_are_linked_only_with_their_copies():
    crowd = [line(n, 0, 4.0, latitude=30 + n // 2) for n in range(CROWD + 1)]
    copies = [line(100 + n, 0, 4.0, latitude=30, file="b") for n in range(2)]
    alike = line(200, 0, 4.1, latitude=30 + CROWD // 2, file="b")
    assert linked(*crowd, *copies, alike) == [[0, 100], [1, 101]]


def test_the_odds_are_the_same_either_way_round():
    chance = random.Random(0)
    listings = [report(0, flash(event_id(9), IZU, "3"))]
    for id in range(1, 40):
        seconds, size = chance.randint(0, 20), chance.choice([None, 3.5, 4.0])
        latitude, type = chance.choice([35.0, 35.1]), chance.choice(["VXSE45", "VXSE53", None])
        listings.append(
            report(id, telegram(type, event_id(seconds), magnitude=size, latitude=latitude))
            if type
            else line(id, seconds, size, latitude)
        )
    for one in listings:
        for other in listings:
            if not (one.jma_event_id and one.lists == other.lists):
                assert log_odds(one, other) == log_odds(other, one)


def test_nearly_every_station_lies_in_the_circles_of_its_area():
    stations = json.loads(shared("tables/stations.json").read_bytes())
    gaps_km = sorted(
        outside_km(
            float(each["lat"]),
            float(each["lon"]),
            circles_of(f"{int(each['pref']['code']):02}", each["area"]["code"]),
        )
        for each in stations
    )
    assert gaps_km[len(gaps_km) * 99 // 100] < 10
    assert gaps_km[-1] < 40
