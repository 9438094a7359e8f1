"""Single values as catalogs spell them. Those with few spellings are cached."""

import math
import re
import unicodedata
from collections.abc import Callable, Sequence
from functools import cache, lru_cache, partial

from jmafeed.bulletin.errors import BadLineError, quoted
from jmafeed.domain.vocabulary import Kind
from jmafeed.files.text import UNDECODABLE, TextError, plain, to_number

YEARS = range(400, 2200)  # Japan's written record of earthquakes starts in 416
HIGHEST_KM, DEEPEST_KM = -10, 1000
# Longer than any name or code, and short enough that full caches stay small.
MAX_CELL_CHARACTERS = 500
UNKNOWN = "不明"

_MISSING = frozenset({"", "-", "--", "---", "nan", "na", "n/a", "null", "none", "\\n", "unknown"})
_ANGLE = re.compile(
    r"([+-]?)([\d.,]+) ?(?:[°度] ?(?:([\d.,]+) ?['′’分] ?(?:([\d.,]+) ?"
    r"(?:[\"秒]|′′|''))?)?)? ?(\w?)"
)
_INTENSITY = re.compile(r"(?:震度)? ?(?:([0-7])(?:\.0)?|([56]) ?(弱|強|-|\+|lower|upper))")
_KIND_WORDS = (
    (Kind.ERUPTION, "erupt|volcanic explosion"),
    (Kind.ARTIFICIAL, "artificial|anthropogenic|blast|explosion|nuclear|sonic boom"),
    (Kind.LOW_FREQUENCY, "low.frequency"),
)


@lru_cache(maxsize=1 << 12)
def is_missing(cell: str) -> bool:
    spelled = plain(_short(cell)).lower()
    return spelled in _MISSING or UNKNOWN in spelled


def _short(cell: str) -> str:
    if len(cell) > MAX_CELL_CHARACTERS:
        raise BadLineError(f"{quoted(cell)} is longer than {MAX_CELL_CHARACTERS} characters")
    return cell


def number(cell: str, name: str, least: float, most: float) -> float:
    try:
        value = to_number(cell)
    except TextError:
        cause = f"{quoted(cell.strip())} is not a number" if cell.strip() else "is empty"
        raise BadLineError(f"{name} {cause}") from None
    if not least <= value <= most:
        raise BadLineError(f"{name} {quoted(cell.strip())} is not from {least:g} to {most:g}")
    return value


@lru_cache(maxsize=1 << 12)
def latitude(cell: str) -> float:
    return _angle(cell, "latitude", "NS", -90, 90)


@lru_cache(maxsize=1 << 12)
def longitude(cell: str) -> float:
    east = _angle(cell, "longitude", "EW", -180, 360)
    return round(east - 360, 10) if east > 180 else east


def _angle(cell: str, name: str, hemispheres: str, least: int, most: int) -> float:
    """Decimal degrees, or degrees and decimal minutes: 7.6′ is not 7 minutes 6 seconds."""
    match = _ANGLE.fullmatch(plain(_short(cell)).upper())
    if match is None:
        return number(cell, name, least, most)
    sign, degrees, minutes, seconds, hemisphere = match.groups()
    if hemisphere not in hemispheres or (sign and hemisphere):
        return number(cell, name, least, most)
    angle = number(degrees, name, 0, math.inf)
    if minutes:
        angle += number(minutes, f"{name} minutes", 0, 60) / 60
    if seconds:
        angle += number(seconds, f"{name} seconds", 0, 60) / 3600
    if sign == "-" or hemisphere == hemispheres[1]:
        angle = -angle
    if not least <= angle <= most:
        raise BadLineError(f"{name} {quoted(cell.strip())} is not from {least} to {most}")
    return angle


def angles(column: Sequence[str], read: Callable[[str], float], most: int) -> list[float]:
    """A column of latitudes or longitudes, without a call of `read` where all are plain."""
    try:
        values = list(map(float, column))
    except ValueError:
        try:
            values = [float(cell.replace(",", ".")) for cell in column]
        except ValueError:
            return list(map(read, column))
    # `float` also takes "nan" and "1_0".
    sound = math.isfinite(sum(values)) and "_" not in "".join(column)
    if sound and -most <= min(values) and max(values) <= most:
        return values
    return list(map(read, column))


def stated_depth(cell: str) -> float | None:
    if is_missing(cell):
        return None
    return number(plain(cell).lower().removesuffix("km"), "depth", -math.inf, math.inf)


@cache
def depth_reader(units_per_km: int) -> Callable[[str], float | None]:
    """`units_per_km` is negative where the file counts depth upward."""
    return lru_cache(maxsize=1 << 14)(partial(_depth_km, units_per_km))


def _depth_km(units_per_km: int, cell: str) -> float | None:
    if (stated := stated_depth(cell)) is None:
        return None
    depth = stated / units_per_km + 0.0  # never -0.0
    if depth < HIGHEST_KM:
        raise BadLineError(
            f"depth {quoted(cell.strip())} is {-depth:g} km above sea level; check its sign"
        )
    if depth > DEEPEST_KM:
        raise BadLineError(
            f"depth {quoted(cell.strip())} is over {DEEPEST_KM} km; "
            "if it is in metres, title the column depth_m"
        )
    return depth


@lru_cache(maxsize=1 << 12)
def magnitude(cell: str) -> float | None:
    if is_missing(cell):
        return None
    return number(plain(cell).removeprefix("M"), "magnitude", -5, 10) + 0.0


@lru_cache(maxsize=1 << 12)
def uncertainty(cell: str) -> float | None:
    """Catalogs write a negative number for an error that was not estimated."""
    value = None if is_missing(cell) else number(cell, "error", -math.inf, 1e9)
    return None if value is None or value < 0 else value


@lru_cache(maxsize=1 << 12)
def clean_text(cell: str) -> str | None:
    """One trimmed line of text, without the quote that keeps a spreadsheet from running it."""
    if UNDECODABLE in _short(cell):
        raise BadLineError(f"{quoted(cell)} holds bytes that are not text; save the file as UTF-8")
    text = re.sub(r"[\x00-\x1f\x7f-\xa0]+", " ", unicodedata.normalize("NFC", cell)).strip()
    return re.sub(r"^'(?=[=+@-])", "", text) or None


@lru_cache(maxsize=128)
def intensity(cell: str) -> str | None:
    if is_missing(cell):
        return None
    match = _INTENSITY.fullmatch(plain(clean_text(cell) or "").lower())
    if match is None:
        raise BadLineError(f"intensity {quoted(cell.strip())} is not on JMA's scale")
    whole, split, half = match.groups()
    return whole or split + ("-" if half in ("弱", "-", "lower") else "+")


@lru_cache(maxsize=128)
def kind(cell: str) -> str:
    """From our own words, or QuakeML's event types as USGS and FDSN use them."""
    spelled = _short(cell).lower()
    found = (each for each, words in _KIND_WORDS if re.search(words, spelled))
    return next(found, Kind.EARTHQUAKE).value


def is_deleted(event_type: str) -> bool:
    """Whether this is QuakeML's type for an event that its agency has taken back."""
    return event_type.strip().lower() == "not existing"
