"""The filters that `export`, `stats` and `plot` share."""

from typing import Annotated, Any

import typer

from jmafeed.api.filters import AREA_FILTERS
from jmafeed.cli.flags.groups import flag_group

# The filters that were given, as the keywords that `jmafeed.api` takes.
Filters = dict[str, Any]


def _flag(metavar: str, help: str) -> Any:
    return typer.Option(metavar=metavar, help=help)


def _filters(
    starttime: Annotated[str | None, _flag("TIME", "From then; UTC unless stated.")] = None,
    endtime: Annotated[str | None, _flag("TIME", "Until then, inclusive.")] = None,
    minlatitude: Annotated[float | None, _flag("DEG", "Southern edge.")] = None,
    maxlatitude: Annotated[float | None, _flag("DEG", "Northern edge.")] = None,
    minlongitude: Annotated[float | None, _flag("DEG", "Western edge.")] = None,
    maxlongitude: Annotated[float | None, _flag("DEG", "Eastern edge.")] = None,
    area: Annotated[str | None, _flag("NAME", "A box by name, such as kanto or noto.")] = None,
    latitude: Annotated[float | None, _flag("DEG", "Centre of a circle.")] = None,
    longitude: Annotated[float | None, _flag("DEG", "Centre of a circle.")] = None,
    minradius: Annotated[float | None, _flag("DEG", "Least distance from the centre.")] = None,
    maxradius: Annotated[float | None, _flag("DEG", "Greatest distance from the centre.")] = None,
    polygon: Annotated[
        str | None, _flag("FILE", "GeoJSON, a table of corners, or 'LON,LAT LON,LAT LON,LAT'.")
    ] = None,
    mindepth: Annotated[float | None, _flag("KM", "Least depth.")] = None,
    maxdepth: Annotated[float | None, _flag("KM", "Greatest depth.")] = None,
    minmagnitude: Annotated[float | None, _flag("M", "Least magnitude.")] = None,
    maxmagnitude: Annotated[float | None, _flag("M", "Greatest magnitude.")] = None,
    magnitudetype: Annotated[
        str | None, _flag("TYPE", "Test the magnitude of this type, such as Mj.")
    ] = None,
    eventid: Annotated[str | None, _flag("ID", "One earthquake's id or JMA EventID.")] = None,
    updatedafter: Annotated[str | None, _flag("TIME", "Revised since then.")] = None,
    as_of: Annotated[str | None, _flag("TIME", "The catalog as it was known then.")] = None,
    as_issued: Annotated[
        str | None, _flag("TIME", "The catalog from the telegrams that JMA had issued by then.")
    ] = None,
    agency: Annotated[
        str | None, _flag("NAME", "That agency's origins alone, such as USGS.")
    ] = None,
    max_error_km: Annotated[float | None, _flag("KM", "Greatest stated epicentre error.")] = None,
    flag: Annotated[str | None, _flag("LIST", "JMA's determination flags, such as K,k,A.")] = None,
    quality: Annotated[
        str | None, _flag("LIST", "Of early, rapid, reviewed, provisional, final.")
    ] = None,
    source: Annotated[str | None, _flag("LIST", "telegram, or bulletin formats.")] = None,
    event_kind: Annotated[
        str | None, _flag("LIST", "Of earthquake, eruption, artificial, low_frequency.")
    ] = None,
    felt_at: Annotated[str | None, _flag("LIST", "Felt at any of these station codes.")] = None,
    min_intensity: Annotated[
        str | None, _flag("CLASS", "At least this (1 to 7, 5-, 6+), at those stations or anywhere.")
    ] = None,
) -> Filters:
    return {name: value for name, value in locals().items() if value is not None}


with_filters = flag_group("filters", _filters)
with_area_filters = flag_group("filters", _filters, only=(*AREA_FILTERS, "as_of", "as_issued"))
