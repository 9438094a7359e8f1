"""The database, files and the worker give the same earthquakes. All data here is synthetic."""

import random
from datetime import timedelta

import numpy as np
import pytest

from jmafeed.bulletin.options import ReadOptions
from jmafeed.catalog.query.hypocentres import load_forecast_catalog, load_hypocentres
from jmafeed.catalog.temporary.files import read_catalog
from jmafeed.catalog.write.withdrawal import withdraw_bulletin
from jmafeed.domain.coverage import covered_spans
from jmafeed.domain.hypocentres import COLUMNS
from jmafeed.domain.selection import Selection
from jmafeed.errors import JmafeedError
from jmafeed.experiment.live_catalog import LEAST_MAGNITUDE, LiveCatalog
from tests.support.catalog import add, add_bulletin, table
from tests.support.experiment import report
from tests.support.forecasts import DAY, START

SECOND = timedelta(seconds=1)
IN_JST = {"time_zone": "JST", "covers_uncut": True}


def over_8(time):
    great = ' description="Ｍ８を超える巨大地震">NaN</jmx_eb:Magnitude>'.encode()
    return report(time, magnitude=None).replace(b">NaN</jmx_eb:Magnitude>", great)


def saved(folder, contents):
    """The files' paths. They are numbered, so that a later one is imported later."""
    folder.mkdir()
    paths = [folder / str(number) for number in range(len(contents))]
    for path, content in zip(paths, contents, strict=True):
        path.write_bytes(content.encode() if isinstance(content, str) else content)
    return paths


def assert_same(one, other):
    for name in COLUMNS:
        np.testing.assert_allclose(getattr(one, name), getattr(other, name), rtol=0, atol=1e-6)


def in_jst(quakes):
    """A list whose times are JST, and do not say so."""
    return table(*((f"{t + timedelta(hours=9):%Y-%m-%d %H:%M:%S}", *rest) for t, *rest in quakes))


def random_inputs(rng):
    """Telegrams over six days, a list of the first four, and a revised list of two of those."""
    quakes = [
        (START + s * SECOND, 35.5, 139.9, 10, rng.choice(["", 1.2, 2.5, 4.4, 5.1, 6.1]))
        for s in sorted(rng.sample(range(7, 6 * 86_400, 600), 60))
    ]
    telegrams = [over_8(START + 5 * DAY + 300 * SECOND)]
    for time, *_, magnitude in quakes:
        if magnitude and magnitude > 4:
            telegrams.append(report(time + SECOND, magnitude=magnitude))
            if rng.random() < 0.5:
                telegrams.append(report(time, "VXSE45", magnitude=magnitude))
            if rng.random() < 0.2:
                telegrams.append(report(time + SECOND, info_type="cancellation"))
    rng.shuffle(telegrams)
    first = [each for each in quakes if each[0] < START + 4 * DAY and rng.random() < 0.9]
    revised = [
        (time, north + 0.01, *rest)
        for time, north, *rest in quakes
        if START + DAY < time < START + 3 * DAY and rng.random() < 0.9
    ]
    return telegrams, in_jst(first), in_jst(revised)


@pytest.mark.parametrize("seed", [1, 2])
async def test_every_route_gives_the_same_earthquakes(connection, tmp_path, seed):
    telegrams, first, revised = random_inputs(random.Random(seed))
    worker = LiveCatalog()

    async def check(step, files=None):
        stored = await load_forecast_catalog(connection, Selection())
        kept = (await worker.current(connection)).earthquakes
        assert_same(kept, stored.where(stored.magnitude >= LEAST_MAGNITUDE))
        assert covered_spans(kept.coverage) == covered_spans(stored.coverage)
        assert not covered_spans(kept.coverage, min_magnitude=1)
        if files:
            read = read_catalog(saved(tmp_path / step, files), ReadOptions(**IN_JST))
            assert_same(read, stored)
            assert read.coverage == stored.coverage

    await add_bulletin(connection, first, "first", covers_uncut=True)
    await check("taken as UTC")
    await add_bulletin(connection, first, "first", **IN_JST)
    await check("imported again", [first])
    await add(connection, *telegrams)
    await add_bulletin(connection, revised, "revised", **IN_JST)
    await check("revised", [first, revised, *telegrams])
    await withdraw_bulletin(connection, "revised")
    await check("withdrawn", [*telegrams, first])


async def test_over_m8_counts_as_m8_for_forecasts_and_as_unknown_for_statistics(connection):
    await add(connection, over_8(START))
    large = await load_forecast_catalog(connection, Selection(minmagnitude=7))
    assert large.magnitude.tolist() == [8]
    assert np.isnan((await load_hypocentres(connection, Selection())).magnitude).tolist() == [True]


def test_an_earthquake_with_two_event_ids_counts_once_in_files(tmp_path):
    telegrams = report(START, "VXSE45", magnitude=6.3), report(START + 2 * SECOND)
    assert read_catalog(saved(tmp_path / "files", telegrams)).magnitude.tolist() == [6.5]


def test_a_file_that_is_neither_kind_is_named(tmp_path):
    with pytest.raises(JmafeedError, match="1 is neither a bulletin nor a telegram"):
        read_catalog(saved(tmp_path / "files", [report(START), "Dear colleague"]))
