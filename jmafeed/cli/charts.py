"""The commands for looking at the catalog."""

import typer

from jmafeed.cli.commands import plot, stations, stats

app = typer.Typer()
for group in (stats, plot, stations):
    app.add_typer(group.app)
