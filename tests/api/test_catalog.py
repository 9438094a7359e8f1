"""`open_catalog` as a notebook uses it: inside a running loop, through a read-only role."""

import io
import json
import os
import subprocess
import sys
from datetime import date, datetime

import matplotlib
import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

from jmafeed import ArgumentError, JmafeedError, Quality, open_catalog
from jmafeed.catalog.write.stations import store_stations
from jmafeed.domain.rows import Network
from jmafeed.domain.vocabulary import JST
from jmafeed.export.format import COLUMNS
from jmafeed.synthetic import telegram
from tests.support.catalog import add
from tests.support.experiment import HOUR, Experiment, add_history, add_list
from tests.support.figures import words_of
from tests.support.forecasts import DAY, START
from tests.support.invoking import invoke
from tests.support.shaking import NO_TSUNAMI, WARNED, commented, early_warning, long_period
from tests.support.small_catalog import BULLETIN, LATER, NOTO, fill


@pytest.fixture
async def catalog(connection, reader_url):
    await fill(connection)
    with open_catalog(reader_url) as opened:
        yield opened


async def test_earthquakes_are_the_view_with_the_same_types_even_when_empty(catalog):
    frame, empty = catalog.earthquakes(), catalog.earthquakes(minmagnitude=9)
    assert tuple(frame.columns[: len(COLUMNS)]) == COLUMNS and len(frame) == 8
    assert frame.time[2] == pd.Timestamp("2024-01-01T07:10:22.5Z")
    assert np.isnan(frame.magnitude[5]) and frame.jma_event_id[0] is pd.NA
    types = frame.dtypes[["id", "time", "magnitude", "covered"]].map(str).tolist()
    assert types == ["Int64", "datetime64[us, UTC]", "float64", "boolean"]
    assert empty.empty and empty.dtypes.equals(frame.dtypes)


async def test_filters_take_what_a_notebook_has_at_hand(catalog):
    for filters, magnitudes in (
        ({"area": "noto", "minmagnitude": np.float32(4), "maxdepth": None}, [7.6]),
        ({"starttime": date(2024, 1, 1), "endtime": np.datetime64("2024-01-02")}, [4.0, 7.6]),
        ({"endtime": datetime(2024, 1, 1, 8, 59, 59, 995_000, JST)}, [3.0]),
        ({"endtime": pd.Timestamp("2024-01-01"), "as_of": "2100-01-01"}, [3.0, 4.0]),
        ({"eventid": int(NOTO)}, [7.6]),
        ({"min_intensity": 7, "felt_at": ["1"]}, [7.6]),
        ({"polygon": [(138, 34), (140, 34), (139, 35.5)]}, [3.0]),
        ({"event_kind": ["eruption"], "quality": [Quality.PROVISIONAL]}, [6.0]),
    ):
        assert catalog.earthquakes(**filters).magnitude.tolist() == magnitudes, filters


async def test_a_wrong_argument_is_named(catalog):
    with pytest.raises(TypeError, match="'min_magnitude': did you mean 'minmagnitude'"):
        catalog.earthquakes(min_magnitude=4)
    for call, cause in (
        (lambda: catalog.earthquakes(starttime=2024), "starttime: write a time like"),
        (lambda: catalog.stats(area="mars"), "area: choose from japan"),
        (lambda: catalog.stats(window_events=3), "window_events: write a whole number from 50"),
        (lambda: catalog.plot("count", azimuth=30), "azimuth: count takes only"),
        (lambda: open_catalog("list.csv"), r"files=\[...\]"),
        (lambda: open_catalog(files=[]), "at least one file"),
        (lambda: open_catalog(time_zone="JST"), "time_zone: it says how to read `files`"),
    ):
        with pytest.raises(ArgumentError, match=cause):
            call()


async def test_intensities_are_those_of_the_selected_earthquakes(catalog, connection):
    assert catalog.intensities(area="noto").intensity.tolist() == ["7", "3"]
    assert catalog.intensities(eventid=LATER).intensity.tolist() == ["5-"]
    await add(connection, telegram("VXSE47", NOTO, stations=[("1", "A", "6+", 6.2)]))
    assert catalog.realtime_intensities(minmagnitude=7).k.tolist() == [6.2]
    assert catalog.realtime_intensities(maxmagnitude=7).empty
    assert "M7.6" in words_of(catalog.plot("realtime"))


async def test_all_that_reports_say_comes_as_frames(catalog, connection):
    warning = early_warning("VXSE45", ("901", "5-", "6-", WARNED))
    await add(
        connection, warning, long_period(3), commented("VXSE53", NO_TSUNAMI, max_intensity="4")
    )
    await store_stations(connection, Network.INTENSITY, [("9900001", "Tower", 35.5, 139.5)])
    later = {"starttime": "2030-01-01"}
    assert catalog.area_intensities(**later).level.tolist() == ["prefecture", "area"]
    assert catalog.predicted_intensities(**later).intensity_to.tolist() == ["6-"]
    assert catalog.tsunami_comments(**later).tsunami_codes.tolist() == [["0215"]]
    assert catalog.long_period_intensities()[["class", "latitude"]].values.tolist() == [[3, 35.5]]
    assert catalog.predicted_intensities(area="noto").empty


async def test_stats_and_status_are_what_the_commands_print(catalog, jmafeed):
    printed = await invoke(jmafeed, "stats", "--minmagnitude", 3, "--json")
    assert catalog.stats(minmagnitude=3) == json.loads(printed.out)
    assert catalog.status() == json.loads((await invoke(jmafeed, "status", "--json")).out)


async def test_a_figure_is_shown_and_saved_as_the_command_draws_it(catalog, jmafeed):
    figure = catalog.plot("count", interval="1day", time_zone="jst")
    assert isinstance(figure, Figure) and figure._repr_png_().startswith(b"\x89PNG")
    with matplotlib.rc_context({"font.size": 30, "svg.fonttype": "none"}):
        catalog.plot("count").savefig(
            saved := io.StringIO(), format="svg", dpi=250, metadata={"Date": None}
        )
    printed = await invoke(jmafeed, "plot", "count", "--out", "-", "--format", "svg")
    assert saved.getvalue() == printed.out
    assert "M7.6" in words_of(catalog.plot("intensity", earthquake=int(NOTO)))
    assert "137.270" in words_of(catalog.plot("list"))


async def test_a_reader_draws_the_stored_forecasts(database, connection, reader_url):
    experiment = Experiment(database, connection)
    await add_history(connection)
    await experiment.run()
    await add_list(connection, START, START + DAY, [(START + HOUR, 140.0, 35.6, 40, 4.5)])
    await experiment.run(START + DAY + HOUR)
    with open_catalog(reader_url) as catalog:
        assert "observed 1" in words_of(catalog.plot("tests", model="uniform", class_="1day"))
        assert "ri10k / uniform" in words_of(catalog.plot("gain"))


async def test_even_the_owner_neither_migrates_nor_writes(new_database_url, database_url):
    empty = open_catalog(await new_database_url("template0"))
    with pytest.raises(JmafeedError, match="holds no catalog"):
        empty.earthquakes()
    with pytest.raises(JmafeedError, match="read-only transaction"):
        open_catalog(database_url)._data.read(lambda each: each.execute("CREATE SCHEMA other"))


async def test_a_missing_grant_or_extra_says_what_to_do(catalog, connection, monkeypatch):
    await connection.execute("REVOKE SELECT ON jmafeed.intensities FROM notebook")
    with pytest.raises(JmafeedError, match="grant the role"):
        catalog.intensities()
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(ImportError, match=r"pip install 'jmafeed\[pandas\]'"):
        catalog.earthquakes()
    catalog.close()
    with pytest.raises(JmafeedError, match="closed"):
        catalog.stats()


def test_files_are_read_with_their_flags_and_leave_nothing_even_unclosed(tmp_path):
    (tmp_path / "list.csv").write_text(BULLETIN.replace("Z,", ","))
    (scratch := tmp_path / "scratch").mkdir()
    program = """import jmafeed
catalog = jmafeed.open_catalog(files="list.csv", time_zone="JST")
print(catalog.earthquakes(area="noto").time[0], catalog.stats(area="noto")["count"])"""
    environment = os.environ | {"TMPDIR": str(scratch), "JMAFEED_DATA_DIR": str(scratch / "data")}
    done = subprocess.run(
        [sys.executable, "-c", program], cwd=tmp_path, env=environment, capture_output=True
    )
    assert done.stdout == b"2023-12-31 22:10:22.500000+00:00 1\n", done.stderr
    assert list(scratch.iterdir()) == []
