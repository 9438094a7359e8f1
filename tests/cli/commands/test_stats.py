import json

import pytest

from jmafeed.catalog.query.hypocentres import load_hypocentres
from jmafeed.domain.selection import Selection
from jmafeed.seismicity.period import instant
from jmafeed.synthetic import telegram
from tests.support.catalog import add, add_bulletin, table
from tests.support.invoking import invoke
from tests.support.needs import shared
from tests.support.sequences import aftershock_sequence
from tests.support.small_catalog import fill


async def test_known_b_and_p_come_back_through_the_database(jmafeed, connection):
    made = aftershock_sequence(2000, p=1.2)
    times = (instant(time_s).isoformat() for time_s in made.time_s)
    rows = zip(times, made.latitude, made.longitude, made.depth_km, made.magnitude, strict=True)
    await add_bulletin(connection, table(*rows), covers_from="2020-01-01", covers_to="2020-05-01")

    summary = json.loads((await jmafeed("stats", "--json", "--minmagnitude", 2)).out)
    assert (summary["count"], summary["cutoff_magnitude"]) == (2001, 2)
    assert summary["b_value"] == pytest.approx(1.0, abs=0.07)
    assert summary["omori"]["p"] == pytest.approx(1.2, abs=0.06)

    text = (await invoke(jmafeed, "stats", "--cell-degrees", 1)).out
    assert "M7.5" in text and "Cell 37.5, 137.5" in text and "none:" not in text


async def test_daily_list_gives_kanto_its_known_b(jmafeed, connection):
    content = shared("catalogs/daily-list-2021-08-to-2024-06-m2.5.csv").read_bytes()
    await add_bulletin(connection, content)
    done = await invoke(jmafeed, "stats", "--json", "--area", "kanto", "--minmagnitude", 2.5)
    assert json.loads(done.out)["b_value"] == pytest.approx(0.76, abs=0.01)


async def test_few_felt_earthquakes_give_reasons_and_a_warning(jmafeed, connection):
    assert "the catalog is empty" in (await invoke(jmafeed, "stats")).out
    await add(connection, telegram("VXSE53", "20240101161022"))
    text = (await invoke(jmafeed, "stats", "--endtime", "9999-12-31T23:59:59.9999")).out
    assert "none: too few known magnitudes" in text and "only felt earthquakes" in text


async def test_great_earthquake_without_a_figure_is_not_passed_over(jmafeed, connection):
    great = telegram("VXSE53", "20240101161022", magnitude=None)
    await add(
        connection, great.replace(b">NaN", ' description="Ｍ８を超える巨大地震">NaN'.encode())
    )
    summary = json.loads((await invoke(jmafeed, "stats", "--json", "--minmagnitude", 7)).out)
    assert summary["count"] == 1 and any("over M8" in note for note in summary["notes"])


async def test_earthquakes_at_one_time_load_in_an_order_of_their_own(connection):
    days = ("03", 35), ("02", 37), ("02", 36), ("01", 38), ("03", 34)
    rows = [(f"2024-01-{day}T00:00:01Z", north, 139, 10, 3) for day, north in days]
    await add_bulletin(connection, table(*rows))
    assert list((await load_hypocentres(connection, Selection())).latitude) == [38, 36, 37, 34, 35]


@pytest.mark.parametrize("command", ["stats", "export --format csv", "plot map --out -"])
async def test_empty_selection_is_told_apart_from_a_catalog_not_yet_filled(
    jmafeed, connection, command
):
    await fill(connection)
    for flags, cause in (
        ("--minmagnitude 9", "no earthquake matches the filters"),
        ("--as-of 2020-01-01", "still empty at that --as-of"),
    ):
        done = await invoke(jmafeed, *command.split(), *flags.split())
        assert cause in done.out + done.err


async def test_name_of_a_magnitude_type_selects_the_final_bulletins_letters(connection):
    rows = (
        f"2024-01-01T00:0{size}:00Z,35,139,10,{size},{name}\n"
        for size, name in enumerate(("Mj", "D", "v", "W", "B"))
    )
    await add_bulletin(connection, "time,lat,lon,depth,mag,magType\n" + "".join(rows))
    for name, sizes in {"Mj": [0, 1, 2], "MJMA": [0, 1, 2], "Mw": [3], "mb": [4], "D": [1]}.items():
        found = await load_hypocentres(connection, Selection(magnitudetype=name))
        assert list(found.magnitude) == sizes
