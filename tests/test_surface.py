"""A program written against a release keeps working."""

import json
import tomllib
from importlib import import_module
from pathlib import Path

import pytest
from jsonschema import Draft202012Validator, ValidationError

import jmafeed
from jmafeed.catalog.log import read_events
from jmafeed.synthetic import telegram
from jmafeed.telegram.reports import MODELLED_TYPES
from schemas import surface
from schemas.json_keys import SAMPLES
from tests.support.catalog import add, add_bulletin, table

ID = "20300101120010"


def validator(name):
    path = Path(__file__).parents[1] / "schemas" / f"{name}.json"
    return Draft202012Validator(json.loads(path.read_text(encoding="utf-8")))


async def test_no_released_name_is_removed_or_changed(database, connection):
    assert "column earthquakes.magnitude double precision" in surface.recorded()
    current = await surface.current(database, connection)
    assert surface.recorded() - current == set()
    with_json = {line.split()[2] for line in current if line.endswith(" --json")}
    assert with_json == SAMPLES.keys()
    # A sample that left these empty would promise nothing of them.
    assert {
        "json stats omori.p",
        "json evaluate tests.T.passed",
        "json backtest skipped[].reason",
        "json forecasts [].tests.N.passed",
        "json status catalog.held_up_jobs[].cause",
    } <= current


# The modules that define 0.1.0's exported names, that its manual names, or that its models import.
RELEASED_MODULES = {
    "catalog.dossier": "dossier_listing",
    "catalog.event_types": "Event",
    "catalog.neighbourhood": "lock_days",
    "catalog.revision": "changes",
    "catalog.telegrams": "append",
    "events.follow": "follow_events",
    "forecast.gridded": "GriddedForecast",
    "forecast.models": "Model make_forecast",
    "synthetic": "telegram",
    "telegram.errors": "TelegramRejected",
    "telegram.parser": "parse",
    "telegram.reports": "Report EarthquakeReport RealtimeIntensity",
    "telegram.values": "Hypocentre Station",
}


@pytest.mark.parametrize("path", RELEASED_MODULES)
def test_a_released_module_stays_at_its_path(path):
    assert set(RELEASED_MODULES[path].split()) <= set(dir(import_module(f"jmafeed.{path}")))


def test_the_version_is_the_projects():
    project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text())
    assert jmafeed.__version__ == project["project"]["version"]


@pytest.mark.parametrize("type", MODELLED_TYPES)
def test_reports_fit_their_published_schema(type):
    report = jmafeed.parse(telegram(type, ID, stations=[("1", "One", "3")]))
    stated = json.loads(report.model_dump_json())
    validator("report").validate(stated)
    with pytest.raises(ValidationError):
        validator("report").validate(stated | {"issued_at": None})


async def test_events_fit_their_published_schema(connection):
    await add(
        connection,
        telegram("VXSE47", "20300101120008", stations=[("1", "One", "3", 2.9)]),
        telegram("VXSE45", "20300101120008"),
        telegram("VXSE53", ID),
        telegram("VXSE53", "20300102120000"),
        telegram("VXSE53", "20300102120000", info_type="cancellation"),
        b"no telegram",
    )
    await add_bulletin(connection, table(("2030-01-05T00:00:01Z", 35, 139, 10, 1)))
    events = [json.loads(event.model_dump_json()) for event in await read_events(connection, 0)]
    assert len({event["type"] for event in events}) == 9
    for event in events:
        validator("event").validate(event)
        with pytest.raises(ValidationError):
            validator("event").validate(event | {"data": {}})


def test_the_example_settings_fit_their_published_schema():
    validator("settings").validate({"atom": {"interval": 60}, "http": {"listen": "[::1]:80"}})
    with pytest.raises(ValidationError):
        validator("settings").validate({"atom": {"intervall": 60}})
