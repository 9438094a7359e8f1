"""What a format is, and writing one in pieces."""

from collections.abc import AsyncIterable, AsyncIterator, Callable, Mapping, Sequence
from datetime import datetime
from typing import Any, NamedTuple

# A row of the `earthquakes` view.
Earthquake = Mapping[str, Any]

CREDIT = "Earthquake data from the Japan Meteorological Agency, processed by jmafeed."

# The columns that CSV and GeoJSON hold. One that the view gains goes at the end.
COLUMNS = (
    *("id", "jma_event_id", "time", "latitude", "longitude", "depth_km", "magnitude"),
    *("magnitude_type", "region_name", "max_intensity", "quality", "kind", "revision"),
    *("updated_at", "datum", "location_note", "depth_note", "magnitude_note", "time_error_s"),
    *("horizontal_error_km", "depth_error_km", "flag", "source", "covered", "agency"),
)


class ExportFormat(NamedTuple):
    media_type: str
    head: str
    entry: Callable[[Earthquake], str]
    separator: str = ""
    tail: str = ""
    needs_location: bool = False


async def encode(
    format: ExportFormat, batches: AsyncIterable[Sequence[Earthquake]]
) -> AsyncIterator[bytes]:
    """A whole document, as one piece for each batch."""
    yield format.head.encode()
    separator = ""
    async for batch in batches:
        yield (separator + format.separator.join(map(format.entry, batch))).encode()
        separator = format.separator
    yield format.tail.encode()


def instant(time: datetime) -> str:
    """A UTC time, always with its fraction: pandas wants one form in a whole column."""
    return time.isoformat(timespec="microseconds")[:-6] + "Z"
