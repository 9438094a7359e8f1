"""The short form of the replay, on a synthetic sequence under Tokyo Bay."""

from datetime import timedelta

from benchmarks.replay.run import replay
from benchmarks.replay.sequence import Sequence, midnight
from jmafeed.demo.history import Shock, as_csv
from jmafeed.telegram.parser import parse
from tests.support.experiment import HOUR, MINUTE, SMALL, report
from tests.support.forecasts import DAY, START, kanto_rows

SECOND = timedelta(seconds=1)
MAIN = START + 7 * HOUR + 22 * SECOND
# The daemon starts three days before START, and fetches the lists of the 30 days before that.
LISTS_FROM = midnight((START - 33 * DAY).date())


def shock(time, magnitude, latitude=35.52, longitude=139.88, depth_km=14):
    return Shock(time, latitude, longitude, depth_km, magnitude, "synthetic")


def felt(time, magnitude, intensity="3", **content):
    return report(time, magnitude=magnitude, max_intensity=intensity, **content)


def synthetic_sequence():
    background = [
        shock(time.replace(microsecond=0), round(size, 1), north, east, round(depth_km))
        for time, east, north, depth_km, size in sorted(kanto_rows(START - 100 * DAY, 103, 900, 0))
    ]
    # Its felt report states 23:59 JST, and its line the next day.
    at_midnight = midnight((START + DAY).date())
    lines = [
        shock(START - 3 * DAY + 5 * SECOND, 4.1),
        shock(MAIN, 6.8),
        shock(MAIN + 9 * MINUTE, 5.3),
        shock(MAIN + 20 * MINUTE, 4.4),  # no telegram reports it
        shock(MAIN + HOUR, 3.9),  # reported as M4.1, and so first counted
        shock(at_midnight + SECOND, 4.6),
    ]
    telegrams = [
        felt(START - 3 * DAY, 4.0),
        report(MAIN - 3 * SECOND, "VXSE45", magnitude=5.9),  # under an EventID of its own
        report(MAIN, "VXSE51", max_intensity="6-"),
        report(MAIN, "VXSE52", magnitude=6.4),
        felt(MAIN, 6.5, "6+"),
        report(MAIN, "VXSE61", magnitude=6.7),
        felt(MAIN + 9 * MINUTE, 5.2, "4"),
        report(MAIN + 30 * MINUTE, "VXSE51"),  # never located
        report(MAIN + 40 * MINUTE, "VXSE45", magnitude=5.5, latitude=36.4),
        report(MAIN + 40 * MINUTE, "VXSE45", info_type="cancellation"),
        report(MAIN + 50 * MINUTE, "VXSE45", magnitude=4.5, latitude=34.9),  # never confirmed
        felt(MAIN + HOUR, 4.1),
        felt(MAIN + 3 * HOUR, 4.3, latitude=36.6),  # in no list
        felt(MAIN + 4 * HOUR, 8.0, "7", status="drill"),
        felt(at_midnight - SECOND, 4.5),
    ]
    return Sequence(
        history=as_csv([each for each in background if each.time < LISTS_FROM]),
        listed=sorted([*(each for each in background if each.time >= LISTS_FROM), *lines]),
        telegrams=sorted((parse(raw).issued_at, raw) for raw in telegrams),
        experiment=SMALL,
        worker_from=START - HOUR,
        hourly=(MAIN - HOUR / 2, MAIN),
        looks={"before the list": MAIN + DAY + HOUR, "after it": MAIN + 3 * DAY + 3 * HOUR},
    )


async def test_every_reader_agrees_before_and_after_the_daily_list(tmp_path, database):
    differences = {
        f"{look}: {compared.what}": compared.differences
        async for look, compared in replay(synthetic_sequence(), tmp_path, database)
        if compared.differences
    }
    assert differences == {}
