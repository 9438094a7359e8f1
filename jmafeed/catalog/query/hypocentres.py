"""Loading earthquakes as arrays. This imports numpy, so the daemon does not import it."""

from dataclasses import replace
from io import BytesIO

import numpy as np
from numpy.typing import NDArray

from jmafeed.catalog.query.agencies import with_one_agency
from jmafeed.catalog.query.coverage import load_coverage
from jmafeed.catalog.query.earthquakes import MAGNITUDE_OR_8_SQL, counted_query
from jmafeed.database.connections import Connection
from jmafeed.domain.coverage import Coverage
from jmafeed.domain.hypocentres import Floats, Hypocentres
from jmafeed.domain.selection import Selection

_COLUMNS = "time, latitude, longitude, coalesce(depth_km, 'NaN'), coalesce({magnitude}, 'NaN')"
# A row of PostgreSQL's binary COPY: the number of fields, then each one's length and value.
_ROW = np.dtype([("count", ">i2"), ("fields", [("length", ">i4"), ("value", ">f8")], 5)])
_HEADER_BYTES, _TRAILER_BYTES = 19, 2
# A time comes as whole microseconds since 2000, which the server sends with no conversion.
_MICROSECONDS_TO_2000 = 946_684_800 * 10**6


async def load_hypocentres(connection: Connection, selection: Selection) -> Hypocentres:
    """The located earthquakes that count for statistics, and their agency's whole coverage.

    Call this in a repeatable-read transaction to tie the result to one `seq`.
    """
    return await _load(connection, selection, "e.magnitude")


async def load_forecast_catalog(
    connection: Connection, selection: Selection, condition: str = "true"
) -> Hypocentres:
    """The earthquakes that forecasts learn from and are tested on.

    Unlike in `load_hypocentres`, "over M8" counts as M8.0: a forecast cannot wait for the figure.
    The coverage claims no earthquake below the selection's `minmagnitude`. `condition` is SQL
    that each earthquake `e` must also meet.
    """
    loaded = await _load(connection, selection, MAGNITUDE_OR_8_SQL, condition)
    if (least := selection.minmagnitude) is None:
        return loaded
    coverage = (
        each if each.shortfall(least) else replace(each, min_magnitude=least)
        for each in loaded.coverage
    )
    return replace(loaded, coverage=tuple(coverage))


async def _load(
    connection: Connection, selection: Selection, magnitude: str, condition: str = "true"
) -> Hypocentres:
    selection = await with_one_agency(connection, selection)
    sql, arguments = counted_query(selection)
    copied = BytesIO()

    async def collect(data: bytes) -> None:
        copied.write(data)

    await connection.copy_from_query(
        f"SELECT {_COLUMNS.format(magnitude=magnitude)} FROM ({sql}) e WHERE {condition}",
        *arguments,
        output=collect,
        format="binary",
    )
    rows = np.frombuffer(copied.getbuffer()[_HEADER_BYTES:-_TRAILER_BYTES], _ROW)
    stated = rows["fields"]["value"].T
    values = np.empty(stated.shape)
    values[0], values[1:] = (stated[0].view(">i8") + _MICROSECONDS_TO_2000) / 1e6, stated[1:]
    coverage = await load_coverage(connection, selection.as_of, agency=selection.agency)
    return in_time_order(values, coverage)


def in_time_order(values: Floats, coverage: list[Coverage]) -> Hypocentres:
    """Hypocentres from an array that has one row for each of their columns."""
    time_s, latitude, longitude, depth_km, magnitude = values.take(_order(values), axis=1)
    return Hypocentres(time_s, latitude, longitude, depth_km, magnitude, tuple(coverage))


def _order(values: Floats) -> NDArray[np.intp]:
    """By time, and equal times by the other columns, so that the order of import does not show."""
    order = np.argsort(values[0], kind="stable")
    same = np.flatnonzero(np.diff(values[0, order]) == 0)
    tied = np.union1d(same, same + 1)
    order[tied] = order[tied][np.lexsort(values[::-1, order[tied]])]
    return order
