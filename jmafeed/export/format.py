"""What a format is, and writing one in pieces."""

from collections.abc import AsyncIterable, AsyncIterator, Callable, Collection, Mapping, Sequence
from datetime import datetime
from typing import Any, NamedTuple

from jmafeed.domain.agencies import JMA

# A row of the `earthquakes` view.
Earthquake = Mapping[str, Any]

# The columns that CSV and GeoJSON hold: the view's, and the English name. A new one goes last.
COLUMNS = (
    *("id", "jma_event_id", "time", "latitude", "longitude", "depth_km", "magnitude"),
    *("magnitude_type", "region_name", "max_intensity", "quality", "kind", "revision"),
    *("updated_at", "datum", "location_note", "depth_note", "magnitude_note", "time_error_s"),
    *("horizontal_error_km", "depth_error_km", "flag", "source", "covered", "agency"),
    "region_name_en",
)


class ExportFormat(NamedTuple):
    media_type: str
    head: str
    entry: Callable[[Earthquake], str]
    separator: str = ""
    tail: str = ""
    needs_location: bool = False
    # Writes a `credit` before the tail, when the agencies of all the rows are known.
    attribution: Callable[[str], str] | None = None


def credit(agencies: Collection[str] = ()) -> str:
    """The sentence that credits these agencies, or JMA if there are none."""
    names = sorted(set(agencies) - {JMA})
    if JMA in agencies or not names:
        names.insert(0, "the Japan Meteorological Agency")
    return f"Earthquake data from {' and '.join(names)}, processed by jmafeed."


async def encode(
    format: ExportFormat, batches: AsyncIterable[Sequence[Earthquake]]
) -> AsyncIterator[bytes]:
    """A whole document, as one piece for each batch."""
    yield format.head.encode()
    separator, agencies = "", set[str]()
    async for batch in batches:
        if format.attribution:
            agencies.update(*map(_agencies, batch))
        yield (separator + format.separator.join(map(format.entry, batch))).encode()
        separator = format.separator
    attribution = format.attribution(credit(agencies)) if format.attribution else ""
    yield (attribution + format.tail).encode()


def _agencies(row: Earthquake) -> list[str]:
    """Whose catalogs a row's values are from. An EventID and an intensity are always JMA's."""
    found = [row.get("agency", JMA), *(each["catalog"] for each in row.get("other_origins", ()))]
    found += [each["agency"] for each in row.get("mechanisms", ())]
    return [*found, JMA] if row.get("jma_event_id") else found


def utc_text(time: datetime) -> str:
    """A UTC time, always with its fraction: pandas wants one form in a whole column."""
    return time.isoformat(timespec="microseconds")[:-6] + "Z"
