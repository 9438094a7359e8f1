import os
from datetime import date, timedelta

import pytest
from aiohttp import web

from jmafeed.sources.bulletins.files import final_bulletin_names, pause_s
from tests.bulletin.samples import STATION_HISTORY, felt, jma_mechanism
from tests.files.test_archives import zipped
from tests.sources.bulletin_files import daily_page, final_zip
from tests.support.feed import serve_feed
from tests.support.invoking import invoke


@pytest.fixture
async def jma():
    async with serve_feed() as jma:
        yield jma


@pytest.fixture
def fetch_lists(jmafeed, jma):
    def fetch(first, end, *more):
        arguments = "fetch", "daily-lists", "--from", first, "--to", end, *more
        return jmafeed(*arguments, daily_list__url=jma.daily_list_url)

    return fetch


async def qualities(connection):
    rows = await connection.fetch("SELECT quality::text, count(*) FROM jmafeed.origins GROUP BY 1")
    return dict(map(tuple, rows))


async def test_daily_lists_are_imported_and_a_second_run_fetches_only_what_is_lacking(
    jma, fetch_lists, connection, tmp_path
):
    days = [date(2024, 1, number) for number in (1, 2, 3)]
    faults = [["half", "reset"], ["fail"] * 4, []]
    paths = list(map(jma.publish_daily_list, days, map(daily_page, days), faults))
    (folder := tmp_path / "lists").mkdir()
    (folder / "notes.txt").write_text("not for the catalog")

    first = await fetch_lists("2024-01-01", "2024-01-05", "--folder", folder)
    assert first.code == 1
    assert "2 downloaded, 0 already there, 1 not published, 1 failed" in first.err
    assert "20240102.html: HTTP 500" in first.err
    (found,) = (line for line in first.err.splitlines() if "jma-daily" in line)
    assert found.startswith("2 files: jma-daily, 6 provisional origins from 2024-01-01T")
    assert " to 2024-01-03T" in found and "covers" not in first.err
    assert await qualities(connection) == {"provisional": 6}

    jma.requests.clear()
    second = await fetch_lists("2024-01-01", "2024-01-04", "--folder", folder)
    assert (second.code, second.out) == (0, "1 new, 2 repeated, 0 ignored, 0 rejected\n")
    assert jma.requests == {paths[1]: 1}
    assert await qualities(connection) == {"provisional": 9}


async def test_asking_stops_where_the_published_lists_end(jma, fetch_lists):
    jma.publish_daily_list(day := date(2024, 1, 1), daily_page(day))
    done = await fetch_lists("2000-01-01", "2024-01-02")
    assert (done.code, len(jma.requests)) == (0, 61)
    assert f"stopped at {day - timedelta(days=60):%Y%m%d}.html" in done.err
    assert "jmafeed fetch bulletins" in done.err


async def test_a_server_that_keeps_failing_is_left_alone(jma, fetch_lists):
    jma.outage = "fail"
    done = await fetch_lists("2024-01-01", "2025-01-01")
    assert (done.code, len(jma.requests)) == (1, 3)
    assert "run the same command again" in done.err


async def test_a_bulletin_that_has_grown_is_fetched_again_and_an_unchanged_one_is_not(
    jma, jmafeed, connection
):
    jma.files = {f"/hypo/h{year}.zip": final_zip(year) for year in (2021, 2022)}
    command = "fetch", "bulletins", 2021, 2023, "--url", f"{jma.origin}/hypo"
    done = await invoke(jmafeed, *command)
    assert (done.code, await qualities(connection)) == (0, {"final": 6})
    assert "Not published: h2023.zip" in done.err

    for path in (jmafeed.data_dir / "downloads").iterdir():
        os.utime(path, (86_400, 86_400))
    jma.faults["/hypo/h2021.zip"].append(web.Response(status=304))
    jma.files["/hypo/h2022.zip"] = final_zip(2022, count=5)
    done = await invoke(jmafeed, *command)
    assert (done.code, done.out) == (0, "1 new, 1 repeated, 0 ignored, 0 rejected\n")
    assert jma.last_headers["If-Modified-Since"] == "Fri, 02 Jan 1970 00:00:00 GMT"


def test_years_are_named_as_jma_bundles_them():
    assert [final_bulletin_names(year) for year in (1919, 1950, 1951, 1966, 1982, 1983, 1997)] == [
        *(["h1919.zip"], ["h1919.zip"], ["h1951.zip"], ["h1961.zip"], ["h1967.zip"]),
        *(["h1983.zip"], ["h199701.zip", "h199710.zip"]),
    ]


def test_only_a_loopback_server_is_asked_without_a_pause():
    assert (pause_s("https://jma.invalid/"), pause_s("http://127.0.0.1:1/")) == (1, 0)


async def test_a_wrong_range_is_wrong_usage(jma, fetch_lists):
    done = await fetch_lists("2024-02-01", "2024-01-01")
    assert (done.code, jma.requests) == (2, {})
    assert "must be before --to" in done.err


async def test_intensities_come_with_stations_that_replace_no_finer_position(
    jma, jmafeed, connection
):
    await connection.execute(
        "INSERT INTO stations VALUES ('intensity', '9900001', 'a', 35.51, 139)"
    )
    year = felt(("9900001", "A"), ("9900002", "1"))
    jma.files = {
        "/shindo/i2020.zip": zipped({"i2020.dat": year.encode("cp932")}),
        "/shindo/code_p.zip": zipped({"code_p.dat": STATION_HISTORY.encode("cp932")}),
    }
    command = "fetch", "intensities", 2020, 2021, "--url", f"{jma.origin}/shindo"
    done = await invoke(jmafeed, *command)
    assert (done.code, done.out) == (0, "2 new, 0 repeated, 0 ignored, 0 rejected\n")
    assert "Not published: i2021.zip" in done.err
    rows = await connection.fetch(
        "SELECT station_name, intensity, latitude, longitude FROM jmafeed.intensities, "
        "jmafeed.station_position(station_network, station_code, station_name) ORDER BY 3"
    )
    assert list(map(tuple, rows)) == [
        ("合成市中央", "5-", 35.5, 139.75),
        ("合成町＊", "1", 36.1, 140.05),
    ]
    assert (await invoke(jmafeed, *command)).out.startswith("0 new, 2 repeated")


async def test_both_kinds_of_mechanism_are_fetched(jma, jmafeed, connection):
    jma.files = {
        "/data/cmt/cmt202001.zip": zipped({"cmt202001": jma_mechanism("C")}),
        "/data/mech/mc202001.zip": zipped({"mc202001": jma_mechanism("I")}),
    }
    done = await invoke(jmafeed, "fetch", "mechanisms", 2020, 2020, "--url", f"{jma.origin}/data")
    rows = await connection.fetch("SELECT method, preferred FROM jmafeed.mechanisms")
    assert (done.code, len(jma.requests)) == (0, 24)
    assert dict(map(tuple, rows)) == {"moment_tensor": True, "first_motion": False}
