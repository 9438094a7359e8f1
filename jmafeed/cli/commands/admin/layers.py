"""`jmafeed layers`."""

from pathlib import Path
from typing import Annotated

import typer

from jmafeed.api.admin.layers import add_layer, remove_layer, stored_layers
from jmafeed.cli.configured import catalog_data
from jmafeed.files.text_table import text_table

app = typer.Typer()
layers = typer.Typer(no_args_is_help=True)
app.add_typer(layers, name="layers")

Name = Annotated[str, typer.Argument(metavar="NAME", help="The layer's name, as in a legend.")]


@layers.callback()
def overview() -> None:
    """Store, list and remove the lines and points that every map shows.

    Example: jmafeed layers list
    """


@layers.command()
def add(
    name: Name,
    file: Annotated[Path, typer.Argument(exists=True, dir_okay=False, help="GeoJSON in degrees.")],
    credit: Annotated[
        str, typer.Option(metavar="TEXT", help="Who made the data. Every map shows this.")
    ],
    licence: Annotated[
        str | None, typer.Option(metavar="TEXT", help="Its terms, such as 'CC BY 4.0'.")
    ] = None,
) -> None:
    """Store a GeoJSON file as a layer. It replaces any layer of that name.

    Example: jmafeed layers add cables cables.geojson --credit 'Our survey'
    """
    layer = add_layer(catalog_data(), name, file, credit, licence)
    typer.echo(f"{layer.name}: {layer.attribution}")


@layers.command("list")
def list_layers() -> None:
    """List the stored layers, with their credits.

    Example: jmafeed layers list
    """
    if rows := [(layer.name, layer.attribution) for layer in stored_layers(catalog_data())]:
        typer.echo(text_table(rows))
    else:
        typer.echo("No layer is stored. `jmafeed fetch layers` downloads three.", err=True)


@layers.command()
def remove(name: Name) -> None:
    """Remove a stored layer.

    Example: jmafeed layers remove faults
    """
    remove_layer(catalog_data(), name)
