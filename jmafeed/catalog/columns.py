"""Loading earthquakes as arrays. This imports numpy, so the daemon does not import it."""

from io import BytesIO

import numpy as np

from jmafeed.catalog.database import Connection
from jmafeed.catalog.earthquakes import earthquakes_query, load_coverage
from jmafeed.seismicity.hypocentres import Hypocentres
from jmafeed.selection import Selection
from jmafeed.vocabulary import Kind

_COLUMNS = """
    date_part('epoch', time), latitude, longitude, coalesce(depth_km, 'NaN'),
    coalesce(magnitude, 'NaN')
"""
# A row of PostgreSQL's binary COPY: the number of fields, then each one's length and value.
_ROW = np.dtype([("count", ">i2"), ("fields", [("length", ">i4"), ("value", ">f8")], 5)])
_HEADER_BYTES, _TRAILER_BYTES = 19, 2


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
    values = rows["fields"]["value"].T.astype(np.float64)
    # Sorted on every column, so that equal times do not let the order of import show.
    time_s, latitude, longitude, depth_km, magnitude = np.ascontiguousarray(
        values[:, np.lexsort(values[::-1])]
    )
    coverage = await load_coverage(connection, selection.as_of)
    return Hypocentres(time_s, latitude, longitude, depth_km, magnitude, tuple(coverage))
