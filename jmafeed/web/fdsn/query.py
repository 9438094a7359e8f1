"""The parameters of FDSN's event service 1.2: reading them, and describing them in WADL."""

import re
from collections.abc import Iterable
from difflib import get_close_matches
from typing import Any, NamedTuple, get_args

from lxml import etree
from lxml.builder import ElementMaker

from jmafeed.catalog.query.extract import Extract, Order
from jmafeed.domain.agencies import agency_name
from jmafeed.domain.selection import Selection, SelectionError, select
from jmafeed.domain.vocabulary import Kind
from jmafeed.export.format import ExportFormat
from jmafeed.export.geojson import GEOJSON
from jmafeed.export.quakeml import EARTHQUAKE_ID_PREFIX, EVENT_TYPES, quakeml
from jmafeed.export.tables import FDSN_TEXT

ROOT = "/fdsnws/event/1/"


class Parameter(NamedTuple):
    type: str  # of XML Schema
    meaning: str
    alias: str | None = None
    default: str | None = None
    options: tuple[str, ...] = ()


PARAMETERS = {
    "starttime": Parameter("dateTime", "On or after this time; UTC unless stated", "start"),
    "endtime": Parameter("dateTime", "On or before this time", "end"),
    "minlatitude": Parameter("double", "Southern edge", "minlat"),
    "maxlatitude": Parameter("double", "Northern edge", "maxlat"),
    "minlongitude": Parameter("double", "Western edge", "minlon"),
    "maxlongitude": Parameter("double", "Eastern edge", "maxlon"),
    "latitude": Parameter("double", "Centre of a circle", "lat", "0"),
    "longitude": Parameter("double", "Centre of a circle", "lon", "0"),
    "minradius": Parameter("double", "Least distance from the centre, in degrees"),
    "maxradius": Parameter("double", "Greatest distance from the centre, in degrees"),
    "mindepth": Parameter("double", "Least depth, in km"),
    "maxdepth": Parameter("double", "Greatest depth, in km"),
    "minmagnitude": Parameter("double", "Least magnitude", "minmag"),
    "maxmagnitude": Parameter("double", "Greatest magnitude", "maxmag"),
    "magnitudetype": Parameter("string", "The type that the limits of magnitude test", "magtype"),
    "eventtype": Parameter("string", "QuakeML event types, with commas between them"),
    "includeallorigins": Parameter("boolean", "Every origin, in QuakeML", default="false"),
    "includeallmagnitudes": Parameter("boolean", "Every magnitude, in QuakeML", default="false"),
    "includearrivals": Parameter("boolean", "The catalog holds no arrivals", default="false"),
    "eventid": Parameter("string", "An earthquake's id, present or merged, or a JMA EventID"),
    "limit": Parameter("int", "At most this many"),
    "offset": Parameter("int", "Start at this one, counted from 1", default="1"),
    "orderby": Parameter("string", "Descending unless -asc", None, "time", get_args(Order)),
    "catalog": Parameter("string", "One agency's origins alone, of those listed at catalogs"),
    "contributor": Parameter("string", "One of those listed at contributors, or an agency"),
    "updatedafter": Parameter("dateTime", "Revised after this time"),
    "format": Parameter("string", "xml is QuakeML 1.2", None, "xml", ("xml", "text", "geojson")),
    "nodata": Parameter("int", "The status when nothing is found", None, "204", ("204", "404")),
}
_NAMES = {spelt: name for name, each in PARAMETERS.items() for spelt in (name, each.alias) if spelt}
_DEFAULTS = {name: each.default for name, each in PARAMETERS.items() if each.default}
# All that the standard allows. One that this catalog never holds finds nothing, and is no error.
_EVENT_TYPES = (
    "not existing, not reported, earthquake, anthropogenic event, collapse, cavity collapse, "
    "mine collapse, building collapse, explosion, accidental explosion, chemical explosion, "
    "controlled explosion, experimental explosion, industrial explosion, mining explosion, "
    "quarry blast, road cut, blasting levee, nuclear explosion, induced or triggered event, "
    "rock burst, reservoir loading, fluid injection, fluid extraction, crash, plane crash, "
    "train crash, boat crash, other event, atmospheric event, sonic boom, sonic blast, "
    "acoustic noise, thunder, avalanche, snow avalanche, debris avalanche, hydroacoustic event, "
    "ice quake, slide, landslide, rockslide, meteorite, volcanic eruption, unknown"
)


class FdsnQuery(NamedTuple):
    extract: Extract | None  # None where the parameters alone rule every earthquake out
    format: ExportFormat
    no_data_status: int


def read_query(pairs: Iterable[tuple[str, str]]) -> FdsnQuery:
    """Raises `SelectionError`, whose message names the parameter."""
    given = {name: _value(name, text) for name, text in (_DEFAULTS | _by_name(pairs)).items()}
    filters = {name: given[name] for name in given.keys() & Selection.model_fields.keys()}
    if "eventid" in given:
        filters["eventid"] = given["eventid"].removeprefix(EARTHQUAKE_ID_PREFIX)
    if given.get("magnitudetype", "").lower() in ("all", "preferred"):
        del filters["magnitudetype"]
    if "eventtype" in given:
        filters["kind"] = _kinds(given["eventtype"])
    if not filters.keys() & {"minradius", "maxradius"}:
        # By the standard's defaults the circle is the whole Earth, wherever its centre is.
        select(**filters, maxradius=180)
        del filters["latitude"], filters["longitude"]
    named = {agency_name(given["catalog"])} if "catalog" in given else set()
    if "contributor" in given:
        if not re.fullmatch(r"[\w -]{1,64}", contributor := given["contributor"]):
            raise SelectionError(f"contributor: choose one from {ROOT}contributors")
        # Sources are spelt in lower case, and agencies are not.
        if contributor.islower():
            filters["source"] = contributor
        else:
            named.add(agency_name(contributor))
    filters["agency"] = min(named, default=None)
    selection = select(**filters)

    all_origins, all_magnitudes = given["includeallorigins"], given["includeallmagnitudes"]
    format = {
        "xml": quakeml(all_origins=all_origins, all_magnitudes=all_magnitudes),
        "text": FDSN_TEXT,
        "geojson": GEOJSON,
    }[given["format"]]
    extract = Extract(
        selection,
        given["orderby"],
        skip=given["offset"] - 1,
        limit=given.get("limit"),
        located_only=format.needs_location,
        with_mechanisms=given["format"] == "xml",
        with_other_origins=given["format"] == "xml" and (all_origins or all_magnitudes),
    )
    ruled_out = filters.get("kind") == [] or len(named) > 1
    return FdsnQuery(None if ruled_out else extract, format, given["nodata"])


def _by_name(pairs: Iterable[tuple[str, str]]) -> dict[str, str]:
    found = {}
    for spelt, text in pairs:
        if (name := _NAMES.get(spelt)) is None:
            nearest = get_close_matches(spelt[:40].lower(), PARAMETERS, n=1, cutoff=0)[0]
            # USGS has maxradiuskm. The same number under our name would take in half the Earth.
            unit = " It is in degrees, of 111.2 km each." if nearest.endswith("radius") else ""
            raise SelectionError(f"unknown parameter {spelt!r:.60}: did you mean {nearest}?{unit}")
        if name in found:
            raise SelectionError(f"{name} is given twice")
        found[name] = text
    return found


def _value(name: str, text: str) -> Any:
    """Times and real numbers stay text, for `select` to read."""
    type, options = PARAMETERS[name].type, PARAMETERS[name].options
    if options := ("true", "false") if type == "boolean" else options:
        if text.lower() not in options:
            raise SelectionError(f"{name} {text!r:.60}: choose from {', '.join(options)}")
        text = text.lower()
    if type == "int":
        if not (text.isdecimal() and len(text) <= 18 and int(text) >= 1):
            raise SelectionError(f"{name} {text!r:.60}: give a whole number, 1 or more")
        return int(text)
    return text == "true" if type == "boolean" else text


def _kinds(eventtype: str) -> list[Kind]:
    types = [each.strip() for each in eventtype.lower().split(",")]
    for type in types:
        if type not in _EVENT_TYPES.split(", "):
            ours = ", ".join(sorted(set(EVENT_TYPES.values())))
            raise SelectionError(
                f"eventtype {type!r:.60} is not QuakeML's; this catalog has {ours}"
            )
    return [kind for kind, type in EVENT_TYPES.items() if type in types]


def wadl() -> bytes:
    namespace = "http://wadl.dev.java.net/2009/02"
    nsmap: Any = {None: namespace, "xs": "http://www.w3.org/2001/XMLSchema"}
    make = ElementMaker(namespace=namespace, nsmap=nsmap)

    def resource(path: str, media_types: list[str], *request: Any) -> Any:
        forms = (make.representation(mediaType=each.partition(";")[0]) for each in media_types)
        method = make.method(*request, make.response(*forms, status="200"), name="GET", id=path)
        return make.resource(method, path=path)

    parameters = (
        make.param(
            make.doc(title=each.meaning),
            *(make.option(value=option) for option in each.options),
            {"default": each.default} if each.default else {},
            name=name,
            style="query",
            type=f"xs:{each.type}",
        )
        for name, each in PARAMETERS.items()
    )
    formats = [format.media_type for format in (quakeml(), FDSN_TEXT, GEOJSON)]
    resources = make.resources(
        resource("query", formats, make.request(*parameters)),
        resource("catalogs", ["application/xml"]),
        resource("contributors", ["application/xml"]),
        resource("version", ["text/plain"]),
        resource("application.wadl", ["application/xml"]),
        # With no host: ObsPy would take one named "workstation" for a station service.
        base=ROOT,
    )
    return etree.tostring(
        make.application(resources), xml_declaration=True, encoding="UTF-8", pretty_print=True
    )
