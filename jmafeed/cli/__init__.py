"""The command line. A command is imported only when it is asked for, so that `--help` is quick."""

import sys

import typer

from jmafeed.cli.ending import tidy_ending
from jmafeed.cli.flags.options import global_options, global_options_first
from jmafeed.cli.group import LazyGroup
from jmafeed.cli.streams import escape_printed_text

app = typer.Typer(
    name="jmafeed",
    cls=LazyGroup,
    no_args_is_help=True,
    add_completion=False,
    # Rich would double the time that `--help` takes, and its tracebacks print secrets in locals.
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
)
app.callback()(global_options)


def main() -> None:
    escape_printed_text()
    with tidy_ending():
        app(global_options_first(sys.argv[1:]), prog_name="jmafeed")
