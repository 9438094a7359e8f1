"""Made-up telegrams in JMA's form, for the demo and for tests. Each says so in its headline."""

from collections.abc import Sequence
from datetime import UTC, datetime, timedelta
from typing import NamedTuple
from xml.sax.saxutils import escape

from jmafeed.domain.vocabulary import JST, Intensity
from jmafeed.telegram import terms

LABEL = "SYNTHETIC telegram made by jmafeed. Not issued by JMA; no such earthquake occurred."

# Code, name, intensity class and, for VXSE47, the instrumental value K.
StationRow = tuple[str, str, str] | tuple[str, str, str, float | None]


class Area(NamedTuple):
    """The class observed in an area, or the classes from `lower` to `intensity` predicted."""

    code: str
    name: str
    intensity: str | None
    stations: Sequence[StationRow] = ()
    lower: str | None = None
    warning: bool = False


_TYPES_WITHOUT_SERIAL = ("VXSE51", "VXSE52", "VXSE61")
_USUAL_DELAY_SECONDS = {"VXSE51": 90, "VXSE52": 150, "VXSE53": 240, "VXSE61": 7200, "VXSE62": 600}
_JMA_WORDS: dict[str, str] = {
    english: japanese for japanese, english in (*terms.STATUSES.items(), *terms.INFO_TYPES.items())
}


def telegram(
    type: str,
    event_id: str,
    *,
    issued_at: datetime | None = None,
    serial: int | None = None,
    status: str = "live",
    info_type: str = "issue",
    origin_time: datetime | None = None,
    latitude: float | None = 35.0,
    longitude: float | None = 139.0,
    depth_km: float | None = 10,
    magnitude: float | None = 4.0,
    region_name: str = "Synthetic region",
    placeholder: bool = False,
    final: bool = False,
    stations: Sequence[StationRow] = (),
    max_intensity: str | None = None,
    areas: Sequence[Area] = (),
) -> bytes:
    """A telegram of one of the nine modelled types, rounded as JMA rounds that type.

    The origin time defaults to the EventID read as JST. The issue time defaults to the type's
    usual delay after it, and is later for a later serial, a correction or a cancellation.
    `max_intensity` defaults to the strongest station's; in an early warning it is the forecast.
    All `stations` lie in one area. To have several, give `areas` in their place.
    None gives JMA's form for an unknown position, depth or magnitude.
    """
    early = type in terms.EARLY_TYPES
    if origin_time is None:
        origin_time = datetime.strptime(event_id, "%Y%m%d%H%M%S").replace(tzinfo=JST)
    if serial is None and type not in _TYPES_WITHOUT_SERIAL:
        serial = 1
    if issued_at is None:
        steps = (serial or 1) - 1 + {"correction": 1, "cancellation": 2}.get(info_type, 0)
        seconds = 5 + steps if early else _USUAL_DELAY_SECONDS[type] + 60 * steps
        issued_at = origin_time + timedelta(seconds=seconds)

    if info_type == "cancellation":
        body = _element("Text", LABEL)
    else:
        body = _intensity(type, stations, areas, max_intensity)
        if type != "VXSE51":
            if placeholder:
                depth_km, magnitude = 10, 1.0
            coordinates = _coordinates(type, latitude, longitude, depth_km)
            when = _jst(origin_time, early)
            body = _earthquake(when, region_name, coordinates, magnitude, early, placeholder) + body
        if final:
            body += _element("NextAdvisory", terms.FINAL_REPORT)

    return f"""<?xml version="1.0" encoding="UTF-8"?>
<Report xmlns="{terms.ROOT_NAMESPACE}">
<Control>
<Title>{terms.MODELLED_TITLES[type]}</Title>
<DateTime>{issued_at.astimezone(UTC):%Y-%m-%dT%H:%M:%SZ}</DateTime>
{_element("Status", _JMA_WORDS.get(status, status))}
<EditorialOffice>気象庁本庁</EditorialOffice>
<PublishingOffice>jmafeed (synthetic)</PublishingOffice>
</Control>
<Head xmlns="{terms.HEAD_NAMESPACE}">
<Title>{terms.MODELLED_TITLES[type]}</Title>
<ReportDateTime>{_jst(issued_at, early)}</ReportDateTime>
<TargetDateTime>{_jst(origin_time if type == "VXSE51" else issued_at, early)}</TargetDateTime>
{_element("EventID", event_id)}
{_element("InfoType", _JMA_WORDS.get(info_type, info_type))}
<Serial>{"" if serial is None else serial}</Serial>
<InfoKind>Synthetic</InfoKind>
<InfoKindVersion>1.0_0</InfoKindVersion>
<Headline><Text>{LABEL}</Text></Headline>
</Head>
<Body xmlns="{terms.BODY_NAMESPACE}" xmlns:jmx_eb="{terms.ELEMENT_NAMESPACE}">
{body}
</Body>
</Report>
""".encode()


def _element(name: str, text: object) -> str:
    return "" if text is None else f"<{name}>{escape(str(text))}</{name}>"


def _jst(time: datetime, with_seconds: bool) -> str:
    local = time.astimezone(JST)
    return local.replace(second=local.second if with_seconds else 0, microsecond=0).isoformat()


def _coordinates(
    type: str, latitude: float | None, longitude: float | None, depth_km: float | None
) -> str:
    if latitude is None or longitude is None:
        return '<jmx_eb:Coordinate description="震源要素不明"/>'

    def height(step_km: int) -> str:
        return "" if depth_km is None else f"{-round(depth_km / step_km) * step_km * 1000:+d}"

    text = f"{latitude:+05.1f}{longitude:+06.1f}{height(10)}/"
    rounded = f"<jmx_eb:Coordinate>{text}</jmx_eb:Coordinate>"
    if type != "VXSE61":
        return rounded
    text = f"{_in_minutes(latitude, 2)}{_in_minutes(longitude, 3)}{height(1)}/"
    precise = f'<jmx_eb:Coordinate type="{terms.DEGREES_AND_MINUTES}">{text}</jmx_eb:Coordinate>'
    return f"{rounded}\n{precise}"


def _in_minutes(angle: float, degree_digits: int) -> str:
    degrees, tenths = divmod(round(abs(angle) * 600), 600)
    return f"{'-' if angle < 0 else '+'}{degrees:0{degree_digits}d}{tenths / 10:04.1f}"


def _earthquake(
    time: str,
    region_name: str,
    coordinates: str,
    magnitude: float | None,
    early: bool,
    placeholder: bool,
) -> str:
    rank, magnitude_rank = (1, 8) if placeholder else (4, 4)
    accuracy = f"""<Accuracy>
<Epicenter rank="{rank}" rank2="{rank}">NaN</Epicenter><Depth rank="{rank}">NaN</Depth>
<MagnitudeCalculation rank="{magnitude_rank}">NaN</MagnitudeCalculation>
<NumberOfMagnitudeCalculation>{rank}</NumberOfMagnitudeCalculation>
</Accuracy>"""
    size = f' condition="{terms.UNKNOWN}">NaN' if magnitude is None else f">{magnitude:.1f}"
    return f"""<Earthquake>
<OriginTime>{time}</OriginTime>
<ArrivalTime>{time}</ArrivalTime>
{_element("Condition", terms.ASSUMED_HYPOCENTRE if placeholder else None)}
<Hypocenter>
<Area>{_element("Name", region_name)}<Code type="震央地名">999</Code>
{coordinates}
</Area>
{accuracy if early else ""}
</Hypocenter>
<jmx_eb:Magnitude type="Mj"{size}</jmx_eb:Magnitude>
</Earthquake>
"""


def _intensity(
    type: str, stations: Sequence[StationRow], areas: Sequence[Area], max_intensity: str | None
) -> str:
    if max_intensity is None:
        stated = {station[2] for station in stations} | {area.intensity for area in areas}
        max_intensity = next((each for each in reversed(Intensity) if each in stated), None)
    if type == "VXSE51":
        max_intensity = max_intensity or Intensity.THREE
    if type in ("VXSE52", "VXSE61") or (max_intensity is None and not stations):
        return ""
    if type in ("VXSE43", "VXSE44", "VXSE45"):
        content = _limits(max_intensity, max_intensity) + "".join(map(_predicted, areas))
        return f"<Intensity><Forecast>{content}</Forecast></Intensity>"
    areas = areas or [Area("999", "Synthetic Area", max_intensity, stations)]
    return f"<Intensity>{_observation(type, areas, max_intensity)}</Intensity>"


def _limits(lower: str | None, upper: str | None) -> str:
    return f"<ForecastInt>{_element('From', lower)}{_element('To', upper)}</ForecastInt>"


def _predicted(area: Area) -> str:
    kind = f"<Name>Synthetic Kind</Name><Code>{'10' if area.warning else '00'}</Code>"
    return f"""<Pref><Name>Synthetic Pref</Name><Code>9990</Code>
<Area>{_element("Name", area.name)}{_element("Code", area.code)}
<Category><Kind>{kind}</Kind></Category>{_limits(area.lower or area.intensity, area.intensity)}
</Area></Pref>"""


def _observation(type: str, areas: Sequence[Area], max_intensity: str | None) -> str:
    def maximum(intensity: str | None) -> str:
        return "" if type == "VXSE47" else _element("MaxInt", intensity)

    def region(tag: str, name: str, code: str, intensity: str | None, content: str) -> str:
        heading = _element("Name", name) + _element("Code", code) + maximum(intensity)
        return f"<{tag}>{heading}\n{content}</{tag}>"

    def observed(area: Area) -> str:
        content = "" if type == "VXSE51" else "".join(_station(*row) for row in area.stations)
        if content and type != "VXSE62":
            content = region("City", "Synthetic City", f"{area.code}9900", area.intensity, content)
        return region("Area", area.name, area.code, area.intensity, content)

    content = region("Pref", "Synthetic Pref", "99", max_intensity, "".join(map(observed, areas)))
    return f"<Observation>{maximum(max_intensity)}\n{content}</Observation>"


def _station(code: str, name: str, intensity: str, k: float | None = None) -> str:
    fields = {"Name": name, "Code": code, "Int": intensity, "K": k}
    content = "".join(_element(*field) for field in fields.items())
    return f"<IntensityStation>{content}</IntensityStation>\n"
