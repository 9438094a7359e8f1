import json

import pytest
from typer.main import get_command

from jmafeed.api.errors import ArgumentError
from jmafeed.charts.kinds import KINDS
from jmafeed.cli import app
from jmafeed.domain.selection import Selection
from jmafeed.web.page.plot_arguments import offered_options, plot_arguments
from jmafeed.web.page.routes import STATIC


def test_values_are_written_anew_and_each_stays_one_argument():
    given = {
        "starttime": "2024-01-01T16:10 09:00",
        "polygon": "136,37; 138,37; 1e-7,38",
        "felt-at": "--out, 1720520",
        "event-kind": "eruption",
        "azimuth": "-4.5e1",
        "maxdepth": " ",
        "format": "svg",
    }
    kind, format, keywords = plot_arguments("section", given)
    assert (kind, format) == ("section", "svg")
    assert json.loads(keywords) == {
        "azimuth": -45.0,
        "starttime": "2024-01-01T07:10:00Z",
        "polygon": [[136, 37], [138, 37], [1e-7, 38]],
        "felt_at": ["--out", "1720520"],
        "event_kind": ["eruption"],
    }


@pytest.mark.parametrize(
    "kind, name, value, cause",
    [
        ("--help", "area", "kanto", "kind: choose from map"),
        ("map", "out", "chart.png", "map takes no 'out'"),
        ("map", "config", "settings.toml", "map takes no 'config'"),
        ("map", "overlay", "faults.json", "map takes no 'overlay'"),
        ("forecast", "file", "forecast.xml", "forecast takes no 'file'"),
        ("forecast", "catalog", "list.csv", "forecast takes no 'catalog'"),
        ("forecast", "region", "../nodes.txt", "write a name"),
        ("forecast", "forecast-id", "9" * 400, "write a whole number"),
        ("forecast", "minmagnitude", "3", "forecast takes no 'minmagnitude'"),
        ("map", "polygon", "corners.txt", "polygon"),
        ("map", "format", "txt", "choose from png, svg, pdf"),
        ("map", "area", "mars", "choose from japan"),
        ("map", "source", "a\0b", "source"),
        ("section", "azimuth", "nan", "write a number"),
        ("omori", "mainshock", "yesterday", "write a time"),
    ],
)
def test_files_and_senseless_values_are_refused_with_the_cause(kind, name, value, cause):
    with pytest.raises(ArgumentError, match=cause):
        plot_arguments(kind, {name: value})


def test_the_form_offers_every_flag_of_the_command_that_names_no_file():
    flags = {each.opts[0].removeprefix("--") for each in get_command(app).commands["plot"].params}
    options = {option.name for kind in KINDS.values() for option in offered_options(kind)}
    form = (STATIC / "chart-fields.js").read_text()
    filters = {flag for flag in flags - options if f'"{flag}"' in form} - {"name"}
    files, set_elsewhere = (
        {"out", "overlay", "file", "catalog"},
        {"format", "language", "time-zone"},
    )
    assert flags - options - filters == {"name"} | files | set_elsewhere
    assert len(filters) == len(Selection.model_fields) + 1  # and --area
