"""Bulletins that a source has downloaded. All are synthetic."""

from jmafeed.ingest.downloads import import_download
from tests.support.catalog import earthquakes, table


async def test_an_unchanged_download_does_not_undo_a_later_import(database, connection):
    for name, magnitude, in_force in (("a", 1.1, 1.1), ("b", 1.2, 1.2), ("a", 1.1, 1.2)):
        content = table(("2030-01-01T03:00:05.5Z", 35, 139, 10, magnitude)).encode()
        await import_download(database, content, f"{name}.csv")
        assert [row["magnitude"] for row in await earthquakes(connection)] == [in_force]
