"""Which column of a table holds what."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import tzinfo
from functools import lru_cache

from jmafeed.bulletin.errors import BulletinError, quoted
from jmafeed.bulletin.formats.delimited.scales import SCALES
from jmafeed.bulletin.options import ZONE_IN_TITLE, zone_in_titles
from jmafeed.domain.agencies import JMA
from jmafeed.files.text import (
    BLANKS,
    column_key,
    find_separator,
    is_number,
    plain,
    split,
    to_number,
)

INTENSITY_DATABASE = "jma-intensity"
FNET = "fnet"
FDSN_TEXT = "fdsn-text"
PLAIN = "csv"
USGS = "usgs"
ZMAP = "zmap"
TIME_PARTS = ("year", "month", "day", "hour", "minute", "second")
ERRORS_KM = ("horizontal_error_km", "depth_error_km")
MAX_TITLE_ROWS = 200  # ISC-GEM lists all of its releases above its header

# For each role, its titles as `column_key` spells them, the most telling first.
_TITLES = {
    "time": "time origintime datetime timestring timestamp eventtime otime origindatetime ot "
    "localtime 地震の発生時刻 発生日時 発震時刻 発生時刻 震源時 日時 時刻",
    "date": "date origindate eventdate 地震の発生日 発生日 年月日 日付",
    "year": "year yr yyyy decimalyear decyear 年",
    "month": "month mon mo 月",
    "day": "day dy dd 日",
    "hour": "hour hr hh 時",
    "minute": "minute min mi mn 分",
    "second": "second seconds sec ss 秒",
    "latitude": "latitude lat evla 緯度 北緯",
    "longitude": "longitude lon long lng longtitude evlo 経度 東経",
    "latitude_minutes": "latitudeminutes latitudemin latminutes latmin latm 緯度分 北緯分",
    "longitude_minutes": "longitudeminutes longitudemin lonminutes lonmin longmin lonm "
    "経度分 東経分",
    "latitude_seconds": "latitudeseconds latitudesec latsec 緯度秒 北緯秒",
    "longitude_seconds": "longitudeseconds longitudesec lonsec longsec 経度秒 東経秒",
    "depth": "depth dep evdp focaldepth jmadepth 深さ 震源の深さ",
    "magnitude": "magnitude mag m マグニチュード 規模",
    "Mj": "mj mjma jmamagnitudemj",
    "Mw": "mw mtmagnitudemw momentmagnitude",
    "ML": "ml",
    "mb": "mb",
    "Ms": "ms",
    "magnitude_type": "magnitudetype magtype",
    "region_name": "regionname region place eventlocationname locationname location 震央地名",
    "max_intensity": "maxintensity 最大震度",
    "kind": "kind eventtype type",
    "time_error_s": "timeerror",
    "horizontal_error_km": "horizontalerror herr",
    "depth_error_km": "deptherror zerr",
    "flag": "flag",
    "agency": "agency author locationsource net",
    "catalog": "catalog",
    "covered": "covered",
    # Beside a numbered plane, a plain "strike" may be that of the error ellipse, as in ISC-GEM.
    "strike": "strike1 str1 strike",
    "dip": "dip1 dip",
    "rake": "rake1 rake",
    "method": "method",
    "centroid_depth_km": "centroiddepth mtdepth",
    # The rest are kept as details.
    "source_id": "eventid id",
    "jma_event_id": "jmaeventid",
    "magnitude_error": "magerror magnitudeerror merr",
    "stations": "nst",
    "status": "status",
    "quality": "quality",
}

_ROLES = {
    title: (role, rank)
    for role, titles in _TITLES.items()
    for rank, title in enumerate(titles.split())
}
_UNIT = re.compile(r"(.+?)(km|m|met(?:er|re)s|deg(?:rees?)?[ne]?|[nes]|度|utc|gmt|jst)")
_HAVE_NO_LENGTH = ("magnitude_type", "kind", "flag", "agency", "status", "region_name")
_METRES = re.compile(r"(?<!k)(m|met(er|re)s)\W*$")
_ZMAP_COLUMNS = ("longitude", "latitude", *TIME_PARTS[:3], "magnitude", "depth", *TIME_PARTS[3:])
_ZMAP_ERRORS = (*ERRORS_KM, "magnitude_error")
_PYCSEP_COLUMNS = ("longitude", "latitude", "magnitude", "time", "depth", "", "source_id")
_SIGNATURES = {
    "地震の発生日": INTENSITY_DATABASE,
    "timestring": "pycsep",
    "eventlocationname": FDSN_TEXT,
    "locationsource": USGS,
    "jmamagnitudemj": FNET,
}
_AGENCY_OF_FORMAT = {INTENSITY_DATABASE: JMA, USGS: "USGS", FNET: "NIED"}
_ISC_GEM_TITLES = {"smajax", "moauth"}
_ANGLES = ("latitude", "longitude")
_LENGTHS = ("depth", *ERRORS_KM)


@dataclass(frozen=True, slots=True)
class Header:
    format: str
    separator: str
    columns: dict[str, int]  # by role
    width: int
    last_line: int  # of titles, header and units; 0 if the file starts with data
    text: str = ""  # to know it again where files were joined
    zone: tzinfo | None = None
    in_metres: frozenset[str] = frozenset()  # the roles of the lengths that are not in km
    agency: str | None = None  # whose own layout this is
    title_rows: Sequence[str] = field(default=())


def find_header(head: Sequence[str]) -> Header:
    """From the first lines of a file: its titled columns, or ZMAP's or pyCSEP's untitled ones."""
    nearest: dict[str, int] = {}
    for index, text in enumerate(head[:MAX_TITLE_ROWS]):
        for separator in ("\t", ";", "|", ",", BLANKS):
            titles = _titles(text, separator)
            columns = _columns(titles)
            if not _lacking(columns):
                return _titled(head, index, separator, titles, columns)
            nearest = max(nearest, columns, key=len)
    if len(nearest) < 3 and (header := _untitled(head)):
        return header
    if len(nearest) >= 2:
        raise BulletinError(f"no column is titled {' or '.join(_lacking(nearest))}")
    raise BulletinError(
        "this is not one of JMA's formats or ZMAP, and no row titles the columns "
        "time, latitude, longitude, depth and magnitude"
    )


def names_columns(text: str) -> bool:
    """Whether a line looks like a catalog's header, complete or not."""
    return any(len(_columns(split(text, separator))) >= 3 for separator in "\t;|,")


def _titles(text: str, separator: str) -> list[str]:
    text = text.lstrip("#% ")
    if separator == BLANKS:
        text = re.sub(r"(?<=\S) [(\[]", "(", text)  # a unit belongs to the title before it
    titles = split(text, separator)
    while titles and not titles[-1]:
        titles.pop()
    return titles


def _role(title: str) -> tuple[str, int] | None:
    key = column_key(ZONE_IN_TITLE.sub("", plain(title)))
    if key not in _ROLES and (unit := _UNIT.fullmatch(key)):
        key = unit[1]
        # "magType_m" is one of a row of yes-or-no columns, and no type in metres.
        if unit[2] == "m" and _ROLES.get(key, ("",))[0] in _HAVE_NO_LENGTH:
            return None
    return _ROLES.get(key)


@lru_cache(maxsize=16)
def find_columns(titles: tuple[str, ...]) -> Mapping[str, int]:
    """The place of each role among these titles."""
    return _columns(titles)


def _columns(titles: Sequence[str]) -> dict[str, int]:
    roles = {index: role for index, title in enumerate(titles[:500]) if (role := _role(title))}
    for index, title in enumerate(titles[:500]):
        if roles.get(index - 1, ("",))[0] == "minute" and column_key(title) == "s":
            roles[index] = "second", 0
    columns = _best_places(roles)
    # In "Lat, Min, Sec, Lon, Min, Sec", the minutes and seconds are those of the angles.
    for step, part in enumerate(("minute", "second"), 1):
        places = {columns[angle] + step: angle for angle in _ANGLES if angle in columns}
        if [roles.get(place, ("",))[0] for place in places] != [part, part]:
            break
        roles |= {place: (f"{angle}_{part}s", 0) for place, angle in places.items()}
    return _best_places(roles)


def _best_places(roles: Mapping[int, tuple[str, int]]) -> dict[str, int]:
    """Each role goes to its most telling title, and among equals to the first."""
    ranked = sorted(((role, index) for index, role in roles.items()), reverse=True)
    return {role: index for (role, _), index in ranked}


def has_column(columns: Mapping[str, int], role: str) -> bool:
    """A column of one scale, such as Mw, serves as the magnitude."""
    return role in columns or (role == "magnitude" and any(x in columns for x in SCALES))


def _lacking(columns: dict[str, int]) -> list[str]:
    has_time = {"time", "date"} & columns.keys() or set(TIME_PARTS[:5]) <= columns.keys()
    absent = [role for role in _ANGLES if role not in columns]
    return absent if has_time else ["time", *absent]


def _titled(
    head: Sequence[str], index: int, separator: str, titles: list[str], columns: dict[str, int]
) -> Header:
    keys = [column_key(title) for title in titles]
    for role in ("time", "latitude", "longitude", "depth", "magnitude", *SCALES):
        if role in columns and keys.count(keys[columns[role]]) > 1:
            raise BulletinError(f"two columns are titled {quoted(titles[columns[role]])}")
    for role, stem in (("depth", "dep"), ("magnitude", "mag")):
        unread = [title for title in titles if stem in title.lower() and not _role(title)]
        if unread and not has_column(columns, role):
            raise BulletinError(f"if the column {quoted(unread[0])} is the {role}, title it {role}")
    name = next((name for key, name in _SIGNATURES.items() if key in keys), PLAIN)
    places = {columns[x]: "magnitude" if x in SCALES else x for x in columns}
    if all(places.get(place) == role for place, role in enumerate(_ZMAP_COLUMNS[:9])):
        name = ZMAP
    if _has_row_names(head[index + 1 : index + 4], separator, titles):
        titles, columns = ["", *titles], {role: place + 1 for role, place in columns.items()}
    below = split(head[index + 1], separator) if index + 1 < len(head) else []
    has_digits = re.search(r"\d", ZONE_IN_TITLE.sub("", "".join(below)))
    has_units = sum(map(bool, below)) > 1 and not has_digits
    units = dict(enumerate(below if has_units else ()))
    for first_row in head[index + 1 + has_units :][:1]:
        row = split(first_row, separator)
        _check_minutes_are_titled(titles, columns, row)
        columns = columns | _hemisphere_columns(columns, row[: len(titles)])

    def label(role: str) -> str:
        place = columns.get(role)
        return "" if place is None else plain(f"{titles[place]} {units.get(place, '')}").lower()

    return Header(
        name,
        separator,
        columns,
        width=len(titles),
        last_line=index + 1 + has_units,
        text=head[index],
        zone=zone_in_titles(" ".join(map(label, ("time", "date", "hour")))),
        in_metres=frozenset(role for role in _LENGTHS if _METRES.search(label(role))),
        agency="ISC-GEM" if set(keys) >= _ISC_GEM_TITLES else _AGENCY_OF_FORMAT.get(name),
        title_rows=head[:index],
    )


def _check_minutes_are_titled(
    titles: Sequence[str], columns: Mapping[str, int], row: Sequence[str]
) -> None:
    """A title that was merged over degrees and minutes is saved above the degrees alone."""
    if all(
        place + 1 < min(len(titles), len(row))
        and column_key(titles[place + 1]) in ("", "m")
        and re.fullmatch(r"[+-]?\d+", plain(row[place]))
        and is_number(row[place + 1])
        for place in (columns[angle] for angle in _ANGLES)
    ):
        raise BulletinError(
            "its positions are whole degrees, with a number after each: "
            "if those are minutes, title their columns lat_min and lon_min"
        )


def _hemisphere_columns(columns: Mapping[str, int], row: Sequence[str]) -> dict[str, int]:
    """A column of N or S after the latitude, if one of E or W follows the longitude.

    Their cells tell, and not their titles, since "NS" can also be a number of stations.
    """
    found = {}
    for angle, letters in zip(_ANGLES, (("N", "S"), ("E", "W")), strict=True):
        place = 1 + max(columns.get(angle + part, 0) for part in ("", "_minutes", "_seconds"))
        if place >= len(row) or plain(row[place]).upper() not in letters:
            return {}
        found[f"{angle}_hemisphere"] = place
    return found


def _has_row_names(lines: Sequence[str], separator: str, titles: Sequence[str]) -> bool:
    """R and pandas can number the rows in a first column that the header leaves out."""
    first_role, _ = _role(titles[0]) or ("", 0)
    rows = [split(line, separator) for line in lines if line.strip()]
    return first_role in ("time", "date", "latitude", "longitude") and (
        len({row[0] for row in rows}) == len(rows) > 0
        and all(
            len(row) == len(titles) + 1 and row[-1] and re.fullmatch(r"\d{1,7}", row[0])
            for row in rows
        )
    )


def _untitled(head: Sequence[str]) -> Header | None:
    separator = find_separator(head)
    for index, text in enumerate(head[:MAX_TITLE_ROWS]):
        row = _titles(text, separator)
        roles: tuple[str, ...]
        if len(row) >= 9 and all(map(is_number, row[:5])) and 1000 < to_number(row[2]) < 2200:
            name, roles = ZMAP, _ZMAP_COLUMNS + (_ZMAP_ERRORS if len(row) == 13 else ())
        elif 5 <= len(row) <= 7 and all(map(is_number, row[:2])) and re.match(r"\d{4}-.*T", row[3]):
            name, roles, row = "pycsep", _PYCSEP_COLUMNS, split(text, separator)
        else:
            continue
        # A damaged first row is no title: it has to get its error.
        while index and sum(map(is_number, split(head[index - 1], separator))) >= 3:
            index -= 1
        columns = {role: place for place, role in enumerate(roles[: len(row)]) if role}
        return Header(name, separator, columns, len(row), index, title_rows=head[:index])
    return None
