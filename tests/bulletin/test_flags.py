from datetime import UTC, datetime

import pytest
import typer
from typer.testing import CliRunner

from jmafeed.bulletin.options import ReadOptions
from jmafeed.cli.flags.reading import with_read_options


def run(arguments):
    app, calls = typer.Typer(rich_markup_mode=None), []

    @app.command()
    @with_read_options
    def command(file: str, read_options: "ReadOptions", count: int = 1):
        calls.append((file, count, read_options))

    return CliRunner().invoke(app, ["a.csv", *arguments.split()]), calls


def test_command_gets_its_own_arguments_and_the_options():
    _, calls = run(
        "--count 2 --time-zone JST --depth-sign negative --covers-from 2024-01-01 "
        "--covers-area 34.5,37,138.5,141.5"
    )
    expected = ReadOptions(
        time_zone="JST",
        depth_sign="negative",
        covers_from=datetime(2024, 1, 1, tzinfo=UTC),
        covers_area=(34.5, 37, 138.5, 141.5),
    )
    assert calls == [("a.csv", 2, expected)]


def test_every_option_has_a_flag():
    result, _ = run("--help")
    for field in ReadOptions.model_fields:
        assert "--" + field.replace("_", "-") in result.output


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("--time-zone Mars", "--time-zone: 'Mars' is not a time zone"),
        ("--time-zone Asia", "is not a time zone"),
        ("--covers-from 2024", "is not a time like"),
        ("--covers-area 138,141,34,37", "SOUTH,NORTH,WEST,EAST"),
        ("--covers-area 1,2", "SOUTH,NORTH,WEST,EAST"),
        ("--covers-min-magnitude nan", "finite"),
        ("--covers-from 2024-01-02 --covers-to 2024-01-01", "must be later"),
        ("--covers-nothing --covers-uncut", "contradicts"),
    ],
)
def test_wrong_value_is_wrong_usage(arguments, cause):
    result, calls = run(arguments)
    assert (result.exit_code, calls) == (2, [])
    assert cause in result.output
