"""QuakeML 1.2. What it has no element for goes in a namespace of our own."""

import re
from collections.abc import Mapping
from functools import lru_cache, partial
from typing import Any
from xml.sax.saxutils import escape

from jmafeed.domain.mechanisms import NodalPlane
from jmafeed.domain.vocabulary import Kind, Quality
from jmafeed.export.format import Earthquake, ExportFormat, utc_text

# A row of the `origins` view, or an earthquake, which has its preferred origin's values.
OriginRow = Mapping[str, Any]

EARTHQUAKE_ID_PREFIX = "smi:jmafeed/earthquake/"
EVENT_TYPES = {
    Kind.EARTHQUAKE: "earthquake",
    Kind.LOW_FREQUENCY: "earthquake",
    Kind.ERUPTION: "volcanic eruption",
    Kind.ARTIFICIAL: "anthropogenic event",
}

_STATUSES = {Quality.REVIEWED: "reviewed", Quality.FINAL: "final"}
_OUR_COLUMNS = (
    *("jma_event_id", "max_intensity", "quality", "kind", "datum", "flag", "source"),
    *("location_note", "depth_note", "magnitude_note"),
)
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
# The schema's limits, in characters.
_LONGEST_TYPE, _LONGEST_AGENCY = 32, 64

_HEAD = """<?xml version="1.0" encoding="UTF-8"?>
<q:quakeml xmlns:q="http://quakeml.org/xmlns/quakeml/1.2" \
xmlns="http://quakeml.org/xmlns/bed/1.2" xmlns:jmafeed="urn:jmafeed:quakeml">
<eventParameters publicID="smi:jmafeed/catalog">
"""


def quakeml(*, all_origins: bool = False, all_magnitudes: bool = False) -> ExportFormat:
    """With either option, each earthquake must come with its `other_origins`."""
    entry = partial(_event, all_origins=all_origins, all_magnitudes=all_magnitudes)
    return ExportFormat(
        "application/xml",
        _HEAD,
        entry,
        attribution=partial(_element, "description"),
        tail="\n</eventParameters>\n</q:quakeml>\n",
    )


def _event(earthquake: Earthquake, *, all_origins: bool, all_magnitudes: bool) -> str:
    id = f"{EARTHQUAKE_ID_PREFIX}{earthquake['id']}"
    # An identifier must keep its meaning, and the preferred values change with the revision.
    preferred = f"{id}/revision/{earthquake['revision']}"
    parts = [f'<event publicID="{id}">']
    if origin := _origin(preferred, earthquake):
        parts.append(f"<preferredOriginID>{preferred}/origin</preferredOriginID>{origin}")
    if magnitude := _magnitude(preferred, earthquake, with_origin=bool(origin)):
        parts.append(
            f"<preferredMagnitudeID>{preferred}/magnitude</preferredMagnitudeID>{magnitude}"
        )
    for other in earthquake["other_origins"] if all_origins or all_magnitudes else ():
        estimate = f"smi:jmafeed/estimate/{other['id']}"
        parts.append(origin := _origin(estimate, other) if all_origins else "")
        if all_magnitudes:
            parts.append(_magnitude(estimate, other, with_origin=bool(origin)))
    for place, mechanism in enumerate(earthquake.get("mechanisms", ()), 1):
        solution = f"{id}/bulletin/{mechanism['bulletin_id']}/mechanism/{place}"
        if mechanism["preferred"]:
            parts.append(_element("preferredFocalMechanismID", solution))
        parts.append(_focal_mechanism(solution, mechanism))
    if name := _element("text", earthquake["region_name"]):
        parts.append(f"<description>{name}<type>region name</type></description>")
    parts.append(
        f"<type>{EVENT_TYPES[earthquake['kind']]}</type>"
        f"<creationInfo><creationTime>{utc_text(earthquake['updated_at'])}</creationTime>"
        f"<version>{earthquake['revision']}</version></creationInfo>"
    )
    parts += [_element(f"jmafeed:{column}", earthquake[column]) for column in _OUR_COLUMNS]
    parts.append(_element("jmafeed:region_name_en", earthquake.get("region_name_en")))
    parts.append(_element("jmafeed:covered", "true" if earthquake["covered"] else "false"))
    if earthquake["latitude"] is None:
        parts.append(f"<jmafeed:time>{utc_text(earthquake['time'])}</jmafeed:time>")
    return "".join(parts) + "</event>\n"


def _origin(estimate: str, origin: OriginRow) -> str:
    """Nothing without a location, which QuakeML demands of an origin."""
    if origin["latitude"] is None:
        return ""
    parts = [
        f'<origin publicID="{estimate}/origin">',
        _quantity("time", utc_text(origin["time"]), origin["time_error_s"]),
        _quantity("latitude", origin["latitude"]),
        _quantity("longitude", origin["longitude"]),
        _quantity("depth", _metres(origin["depth_km"]), _metres(origin["depth_error_km"])),
    ]
    if (error_m := _metres(origin["horizontal_error_km"])) is not None:
        parts.append(
            f"<originUncertainty><horizontalUncertainty>{error_m}</horizontalUncertainty>"
            "<preferredDescription>horizontal uncertainty</preferredDescription>"
            "</originUncertainty>"
        )
    return "".join(parts) + _provenance(origin) + "</origin>"


def _magnitude(estimate: str, origin: OriginRow, *, with_origin: bool) -> str:
    if origin["magnitude"] is None:
        return ""
    return (
        f'<magnitude publicID="{estimate}/magnitude">'
        + _quantity("mag", origin["magnitude"])
        + _element("type", origin["magnitude_type"], _LONGEST_TYPE)
        + (f"<originID>{estimate}/origin</originID>" if with_origin else "")
        + _provenance(origin)
        + "</magnitude>"
    )


def _focal_mechanism(id: str, mechanism: Mapping[str, Any]) -> str:
    """Without `principalAxes`, which demands eigenvalues. The planes fix the axes."""
    planes = (
        f"<nodalPlane{number}>"
        + "".join(_quantity(angle, mechanism[prefix + angle]) for angle in NodalPlane._fields)
        + f"</nodalPlane{number}>"
        for number, prefix in ((1, ""), (2, "auxiliary_"))
    )
    method = mechanism["method"]
    return (
        f'<focalMechanism publicID="{id}"><nodalPlanes>{"".join(planes)}</nodalPlanes>'
        + _element("methodID", method and f"smi:jmafeed/method/{method}")
        + f"<creationInfo>{_element('agencyID', mechanism['agency'], _LONGEST_AGENCY)}"
        + "</creationInfo></focalMechanism>"
    )


def _provenance(origin: OriginRow) -> str:
    issued_at = origin.get("issued_at")
    return (
        ("<evaluationMode>automatic</evaluationMode>" if origin["quality"] == Quality.EARLY else "")
        + _element("evaluationStatus", _STATUSES.get(origin["quality"], "preliminary"))
        + "<creationInfo>"
        + _element("agencyID", origin.get("agency"), _LONGEST_AGENCY)
        + _element("author", origin["source"])
        + (f"<creationTime>{utc_text(issued_at)}</creationTime>" if issued_at else "")
        + "</creationInfo>"
    )


def _quantity(name: str, value: float | str | None, uncertainty: float | None = None) -> str:
    if value is None:
        return ""
    stated = "" if uncertainty is None else f"<uncertainty>{uncertainty}</uncertainty>"
    return f"<{name}><value>{value}</value>{stated}</{name}>"


def _metres(km: float | None) -> float | None:
    return None if km is None else round(km * 1000, 6)


@lru_cache(maxsize=1 << 10)
def _element(name: str, text: str | None, longest: int | None = None) -> str:
    return f"<{name}>{escape(_NOT_XML.sub(' ', text[:longest]))}</{name}>" if text else ""
