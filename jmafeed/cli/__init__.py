"""The command line. Commands import what they need when they run, so that `--help` is quick."""

import sys

import typer

from jmafeed.cli import charts
from jmafeed.cli.commands import (
    backtest,
    database,
    events,
    experiment,
    export,
    fetch,
    imports,
    links,
    parse,
    service,
    status,
)
from jmafeed.cli.ending import tidy_ending
from jmafeed.cli.flags.options import global_options, global_options_first

app = typer.Typer(
    name="jmafeed",
    no_args_is_help=True,
    add_completion=False,
    # Rich would double the time that `--help` takes, and its tracebacks print secrets in locals.
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
)
app.callback()(global_options)
for group in (
    *(service, status, parse, imports, fetch, links, export, events),
    *(charts, experiment, backtest),
):
    app.add_typer(group.app)
app.add_typer(database.app, name="db")


def main() -> None:
    with tidy_ending():
        app(global_options_first(sys.argv[1:]), prog_name="jmafeed")
