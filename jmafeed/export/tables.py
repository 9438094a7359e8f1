"""The formats with one line for each earthquake: CSV, FDSN text, ZMAP and pyCSEP's."""

import calendar
import re
from collections.abc import Callable, Sequence
from datetime import UTC, datetime, timedelta
from functools import lru_cache
from typing import Any

from jmafeed.export.format import COLUMNS, Earthquake, ExportFormat, utc_text
from jmafeed.export.quakeml import EVENT_TYPES

_FORMULA = re.compile(r"\s*[=+@-]")
_NEEDS_QUOTES = re.compile(r'[",;\t\r\n]')
_BREAKS_FDSN_TEXT = re.compile(r'[|"\x00-\x1f\x85\u2028\u2029]')


def _inert(text: str) -> str:
    """A spreadsheet would run a name that starts like a formula."""
    return "'" + text if _FORMULA.match(text) else text


@lru_cache(maxsize=1 << 10)
def _csv_text(text: str) -> str:
    text = _inert(text)
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text


def _fdsn_text(text: str) -> str:
    """The format has no quoting."""
    return _inert(_BREAKS_FDSN_TEXT.sub(" ", text))


def _line(
    separator: str,
    cells: Callable[[Earthquake], list[Any]],
    text: Callable[[str], str],
    unknown: str,
) -> Callable[[Earthquake], str]:
    by_type: dict[type, Callable[[Any], str]] = {str: text, datetime: utc_text}

    def line(earthquake: Earthquake) -> str:
        written = [
            unknown if cell is None else by_type.get(type(cell), str)(cell)
            for cell in cells(earthquake)
        ]
        return separator.join(written) + "\n"

    return line


def csv_format(columns: Sequence[str]) -> ExportFormat:
    """CSV with these columns of each row."""
    line = _line(",", lambda row: [row[column] for column in columns], _csv_text, "")
    return ExportFormat("text/csv", ",".join(columns) + "\n", line)


def _fdsn_cells(e: Earthquake) -> list[Any]:
    return [
        *(e["id"], e["time"], e["latitude"], e["longitude"], e["depth_km"]),
        *(e["agency"], e["agency"], e["source"], e["jma_event_id"]),
        *(e["magnitude_type"], e["magnitude"], None if e["magnitude"] is None else e["agency"]),
        *(e["region_name"], EVENT_TYPES[e["kind"]]),
    ]


def _zmap_cells(e: Earthquake) -> list[Any]:
    time: datetime = e["time"]
    elapsed = time - datetime(time.year, 1, 1, tzinfo=UTC)
    year = time.year + elapsed / timedelta(days=365 + calendar.isleap(time.year))
    return [
        *(e["longitude"], e["latitude"], year, time.month, time.day, e["magnitude"], e["depth_km"]),
        *(time.hour, time.minute, (time.second * 10**6 + time.microsecond) / 10**6),
    ]


def _pycsep_cells(e: Earthquake) -> list[Any]:
    time = utc_text(e["time"]).removesuffix("Z")  # pyCSEP refuses an offset
    return [e["longitude"], e["latitude"], e["magnitude"], time, e["depth_km"], 0, e["id"]]


CSV = csv_format(COLUMNS)
FDSN_TEXT = ExportFormat(
    "text/plain; charset=utf-8",
    "#EventID|Time|Latitude|Longitude|Depth/km|Author|Catalog|Contributor|ContributorID|"
    "MagType|Magnitude|MagAuthor|EventLocationName|EventType\n",
    _line("|", _fdsn_cells, _fdsn_text, ""),
    needs_location=True,
)
ZMAP = ExportFormat("text/plain", "", _line("\t", _zmap_cells, str, "NaN"), needs_location=True)
PYCSEP = ExportFormat(
    "text/csv",
    "lon,lat,mag,time_string,depth,catalog_id,event_id\n",
    _line(",", _pycsep_cells, str, "nan"),
    needs_location=True,
)
