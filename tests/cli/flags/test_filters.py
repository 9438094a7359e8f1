import pytest

from tests.support.commands import Jmafeed
from tests.support.invoking import invoke
from tests.support.small_catalog import NOTO, fill

# Of the earthquakes that count, which the fixture tells apart by magnitude.
SELECTED = {
    (): "3.0 4.0 7.6 - 5.0",
    ("--starttime", "2024-01-01T09:00+09:00", "--endtime", "2024-01-02"): "4.0 7.6",
    ("--area", "Noto"): "7.6",
    ("--area", "kanto", "--minlatitude", "35.5"): "4.0",
    ("--polygon", "138,34 140,34 139,35.5"): "3.0",
    ("--latitude", "35", "--longitude", "139", "--maxradius", "1.01"): "3.0 4.0",
    ("--minmagnitude", "-9", "--maxmagnitude", "4"): "3.0 4.0",
    ("--mindepth", "16", "--maxdepth", "50"): "4.0 7.6",
    ("--max-error-km", "0.4"): "3.0 7.6",
    ("--flag", "k,A"): "4.0",
    ("--source", "telegram"): "5.0",
    ("--event-kind", "eruption,artificial"): "6.0 -0.5",
    ("--felt-at", "2", "--min-intensity", "4"): "5.0",
    ("--eventid", NOTO): "7.6",
}


async def test_each_filter_selects_its_earthquakes(jmafeed, connection):
    await fill(connection)
    found = {}
    for flags in SELECTED:
        listed = (await invoke(jmafeed, "plot", "list", *flags)).out.splitlines()[1:]
        found[flags] = " ".join(line.split()[5] for line in listed)
    assert found == SELECTED


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (("--starttime", "yesterday"), "write a time like"),
        (("--mindepth", "30", "--maxdepth", "10"), "mindepth 30.0 is beyond maxdepth"),
        (("--minmagnitude", "nan"), "finite"),
        (("--area", "atlantis"), "choose from japan, hokkaido"),
        (("--maxradius", "1"), "its centre"),
        (("--polygon", "137,37 138,37 138"), "LONGITUDE,LATITUDE"),
        (("--polygon", "nowhere.csv"), "cannot read the polygon nowhere.csv"),
        (("--max-distance-km", "nan"), "write a number from 0.1"),
    ],
)
async def test_wrong_value_is_a_usage_error(tmp_path, flags, cause):
    done = await invoke(Jmafeed(tmp_path), "stats", *flags)
    assert done.code == 2 and cause in done.err
