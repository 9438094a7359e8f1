"""A catalog with a little of each kind of input."""

from jmafeed.synthetic import telegram
from tests.support.catalog import add, add_bulletin, table


async def fill_with_a_little_of_each(connection):
    """Two reports with stations, a rejected telegram and a bulletin."""
    stations = [("9900001", "Synthetic", "4")]
    types = ("VXSE47", "VXSE53")
    await add(connection, *(telegram(t, "20310101090000", stations=stations) for t in types), b"?")
    await add_bulletin(connection, table(("2030-05-01T00:00:00Z", 36.5, 140.5, 10, 3.1)))
    return connection
