"""Loading earthquakes as arrays. This imports numpy, so the daemon does not import it."""

from io import BytesIO

import numpy as np
from numpy.typing import NDArray

from jmafeed.catalog.query.earthquakes import earthquakes_query, load_coverage
from jmafeed.database.connections import Connection
from jmafeed.domain.hypocentres import Floats, Hypocentres
from jmafeed.domain.selection import Selection
from jmafeed.domain.vocabulary import Kind

_COLUMNS = "time, latitude, longitude, coalesce(depth_km, 'NaN'), coalesce(magnitude, 'NaN')"
# A row of PostgreSQL's binary COPY: the number of fields, then each one's length and value.
_ROW = np.dtype([("count", ">i2"), ("fields", [("length", ">i4"), ("value", ">f8")], 5)])
_HEADER_BYTES, _TRAILER_BYTES = 19, 2
# A time comes as whole microseconds since 2000, which the server sends with no conversion.
_MICROSECONDS_TO_2000 = 946_684_800 * 10**6


async def load_hypocentres(connection: Connection, selection: Selection) -> Hypocentres:
    """The located earthquakes that count for statistics, and the catalog's whole coverage.

    Unless the selection names kinds, these are natural earthquakes alone. Call this in a
    repeatable-read transaction to tie the result to one `seq`.
    """
    if not selection.kind:
        selection = selection.model_copy(update={"kind": (Kind.EARTHQUAKE,)})
    sql, arguments = earthquakes_query(selection, counted=True)
    copied = BytesIO()

    async def collect(data: bytes) -> None:
        copied.write(data)

    await connection.copy_from_query(
        f"SELECT {_COLUMNS} FROM ({sql}) e WHERE latitude IS NOT NULL",
        *arguments,
        output=collect,
        format="binary",
    )
    rows = np.frombuffer(copied.getbuffer()[_HEADER_BYTES:-_TRAILER_BYTES], _ROW)
    stated = rows["fields"]["value"].T
    values = np.empty(stated.shape)
    values[0], values[1:] = (stated[0].view(">i8") + _MICROSECONDS_TO_2000) / 1e6, stated[1:]
    time_s, latitude, longitude, depth_km, magnitude = values.take(_order(values), axis=1)
    coverage = await load_coverage(connection, selection.as_of)
    return Hypocentres(time_s, latitude, longitude, depth_km, magnitude, tuple(coverage))


def _order(values: Floats) -> NDArray[np.intp]:
    """By time, and equal times by the other columns, so that the order of import does not show."""
    order = np.argsort(values[0], kind="stable")
    same = np.flatnonzero(np.diff(values[0, order]) == 0)
    tied = np.union1d(same, same + 1)
    order[tied] = order[tied][np.lexsort(values[::-1, order[tied]])]
    return order
